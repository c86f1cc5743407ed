// Lines up each column of `td.num` cells on the decimal mark, which CSS cannot do.
const WHOLE_PART = /^\s*[±≤≥<>+−-]?\s*[\d\u202f]*\d/;

/** Return the width in pixels of what follows the whole part of a cell's number, or null if it holds no number. */
function widthAfterWholePart(cell) {
  const skipBlank = (node) => (node.data.trim() ? NodeFilter.FILTER_ACCEPT : NodeFilter.FILTER_SKIP);
  const text = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT, skipBlank).nextNode();
  if (!text) return null;
  const wholePart = WHOLE_PART.exec(text.data);
  if (!wholePart || cell.querySelector("input, select, div, br")) return null;
  const range = document.createRange();
  range.selectNodeContents(cell);
  range.setStart(text, wholePart[0].length);
  return range.getBoundingClientRect().width;
}

// A long grid is aligned at every save, so only new cells are measured.
let widths = new WeakMap();

function cachedWidth(cell) {
  if (!widths.get(cell)) widths.set(cell, widthAfterWholePart(cell));
  return widths.get(cell);
}

/** Align the numbers in every table under `root`, by padding each cell on the right. */
export function alignDecimals(root = document) {
  // Everything is measured before anything is changed, so that the browser lays out the page only once.
  const tables = [...root.querySelectorAll("table:has(td.num)")].map((table) =>
    [...table.querySelectorAll(":scope > * > tr > td.num:not([colspan])")]
      .map((cell) => ({ cell, column: Math.round(cell.getBoundingClientRect().right), width: cachedWidth(cell) }))
      .filter(({ width }) => width !== null),
  );
  for (const cells of tables) {
    const widest = new Map();
    for (const { column, width } of cells) widest.set(column, Math.max(width, widest.get(column) ?? 0));
    for (const { cell, column, width } of cells) {
      const gap = widest.get(column) - width;
      // A smaller gap comes from the rounding of positions, not from a digit.
      cell.style.paddingRight = gap > 0.1 ? `calc(0.7rem + ${gap.toFixed(1)}px)` : "";
    }
  }
}

function measureAgain() {
  widths = new WeakMap();
  alignDecimals();
}

document.fonts.ready.then(measureAgain);
// Turning a tablet changes the size of the type.
matchMedia("(max-width: 62rem)").addEventListener("change", measureAgain);
document.addEventListener("htmx:afterSwap", () => alignDecimals());
document.addEventListener("toggle", (event) => alignDecimals(event.target), { capture: true });
