// Helps with every form: searches a long drop-down, warns before typed text is lost, and focuses the first error.
import { send } from "./session.js";

const TYPING_PAUSE_MS = 200;
let searchTimer;
let hasUnsentChanges = false;

/** Fill a drop-down with the records that match the text in its search box. */
async function searchOptions(searchBox) {
  const query = searchBox.value;
  const response = await send(`${searchBox.dataset.url}?q=${encodeURIComponent(query)}`);
  if (!response?.ok || query !== searchBox.value) return;
  const select = document.getElementById(searchBox.dataset.finds);
  select.innerHTML = await response.text();
  select.dispatchEvent(new Event("change", { bubbles: true }));
}

document.addEventListener("input", ({ target }) => {
  if (!target.dataset.finds) return;
  clearTimeout(searchTimer);
  searchTimer = setTimeout(() => searchOptions(target), TYPING_PAUSE_MS);
});

document.addEventListener("input", ({ target }) => {
  if (target.closest("form[data-guarded]")) hasUnsentChanges = true;
});
document.addEventListener("submit", () => {
  hasUnsentChanges = false;
});
// The Cancel link leaves the page on purpose.
document.addEventListener("click", ({ target }) => {
  if (target.closest(".form-foot a")) hasUnsentChanges = false;
});
window.addEventListener("beforeunload", (event) => {
  if (hasUnsentChanges) event.preventDefault();
});

document.querySelector("form[method=post] [aria-invalid=true]")?.focus();
