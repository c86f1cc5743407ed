// Keeps the columns of results at the right edge of a wide grid, while its readings scroll.
import { grid } from "./elements.js";

/** Set each pinned cell's distance from the right edge, which is the width of the pinned columns after it. */
function pinColumns(table) {
  const widths = [...table.tHead.querySelectorAll(".pinned")].map((heading) => heading.getBoundingClientRect().width);
  const widthFrom = (column) => `${Math.floor(widths.slice(column).reduce((sum, width) => sum + width, 0))}px`;
  for (const [index, cell] of table.querySelectorAll(".pinned").entries()) {
    const column = index % widths.length;
    cell.style.right = widthFrom(column + 1);
  }
  table.parentElement.style.scrollPaddingRight = widthFrom(0);
}

function pinWideTables() {
  for (const table of grid.querySelectorAll(".grid")) {
    const fits = table.offsetWidth <= table.parentElement.clientWidth;
    table.parentElement.classList.toggle("fits", fits);
    if (!fits) pinColumns(table);
  }
}

new MutationObserver(pinWideTables).observe(grid, { childList: true, subtree: true });
new ResizeObserver(pinWideTables).observe(grid);
document.fonts.ready.then(pinWideTables);
// A cell grows with what is typed in it.
grid.addEventListener("input", pinWideTables);
