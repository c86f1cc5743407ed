// In a long grid, boxes with short text get a fixed size, which lets the browser skip those that are out of view.
import { cellsIn, isReading, root } from "./elements.js";

const MANY_CELLS = 200;
const mark = (input) => input.classList.toggle("brief", input.value.length <= (isReading(input) ? 9 : 6));

function markAll() {
  const inputs = cellsIn(root);
  if (inputs.length > MANY_CELLS) inputs.forEach(mark);
}

new MutationObserver(markAll).observe(root, { childList: true, subtree: true });
root.addEventListener("input", ({ target }) => target.matches(".brief") && mark(target));
markAll();
