// Keeps a long grid fast. Cells with short text get a fixed size, so the browser can skip those that are out of view.
import { cellsIn, grid, isReading } from "./elements.js";

const MANY_CELLS = 200;

function markIfShort(input) {
  const maxLength = isReading(input) ? 9 : 6;
  input.classList.toggle("brief", input.value.length <= maxLength);
}

function markShortCells() {
  const inputs = cellsIn(grid);
  if (inputs.length > MANY_CELLS) inputs.forEach(markIfShort);
}

new MutationObserver(markShortCells).observe(grid, { childList: true, subtree: true });
grid.addEventListener("input", ({ target }) => {
  if (target.matches(".brief")) markIfShort(target);
});
markShortCells();
