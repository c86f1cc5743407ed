// Inserts Greek letters, from a button or when the user types a name such as \delta in any field.
import { form } from "./form.js";

const TEXT_FIELD = "textarea, input:not([type])";
const palette = form.querySelector(".letters");
const letters = new Map([...palette.children].map((button) => [button.dataset.letter, button.textContent]));
let field = document.getElementById("model");

/** Insert a letter at the caret of the text field that last had the focus. */
function insert(letter) {
  field.focus();
  // Unlike setRangeText, this can be undone.
  if (document.execCommand("insertText", false, letter)) return;
  field.setRangeText(letter, field.selectionStart, field.selectionEnd, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

form.addEventListener("focusin", ({ target }) => {
  if (target.matches(TEXT_FIELD)) field = target.dataset.field === "title" ? document.getElementById("model") : target;
});
// A click on a letter leaves the focus in the field.
palette.addEventListener("mousedown", (event) => event.preventDefault());
palette.addEventListener("click", ({ target }) => {
  if (target.dataset.letter) insert(target.textContent);
});

form.addEventListener("beforeinput", (event) => {
  const { target, data } = event;
  if (event.inputType !== "insertText" || !target.matches(TEXT_FIELD)) return;
  const name = /\\([A-Za-z]+)$/.exec(target.value.slice(0, target.selectionStart) + data)?.[1];
  if (!letters.has(name) || data.length > name.length) return;
  event.preventDefault();
  field = target;
  field.selectionStart -= name.length + 1 - data.length;
  insert(letters.get(name));
});
