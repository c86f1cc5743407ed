// Keeps a row's results at the right edge while its readings scroll. Each needs the width of those after it.
import { root } from "./elements.js";

function pin(table) {
  const widths = [...table.tHead.querySelectorAll(".pinned")].map((heading) => heading.getBoundingClientRect().width);
  const after = (position) => `${Math.floor(widths.slice(position).reduce((sum, width) => sum + width, 0))}px`;
  table.querySelectorAll(".pinned").forEach((cell, count) => (cell.style.right = after((count % widths.length) + 1)));
  table.parentElement.style.scrollPaddingRight = after(0);
}

function pinAll() {
  for (const table of root.querySelectorAll(".grid")) {
    const fits = table.offsetWidth <= table.parentElement.clientWidth;
    table.parentElement.classList.toggle("fits", fits);
    if (!fits) pin(table);
  }
}

new MutationObserver(pinAll).observe(root, { childList: true, subtree: true });
new ResizeObserver(pinAll).observe(root);
document.fonts.ready.then(pinAll);
// A box grows with what is typed in it.
root.addEventListener("input", pinAll);
