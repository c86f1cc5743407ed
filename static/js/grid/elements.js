// Finds the grid's elements. A section holds points, a point is a <tbody>, and a cell is an <input>.
// Sections and points have keys. A cell has an address within its point, such as "nominal" or "reading:…".
export const grid = document.getElementById("grid");
export const gridUrl = grid.dataset.url;

export const pointOf = (element) => element.closest("[data-point]");
export const sectionOf = (element) => element.closest("[data-section]");
export const pointsIn = (element) => [...element.querySelectorAll("[data-point]")];
export const cellsIn = (element) => [...element.querySelectorAll("[data-cell]")];
export const findPoint = (key) => grid.querySelector(`[data-point="${CSS.escape(key)}"]`);
export const findSection = (key) => grid.querySelector(`[data-section="${CSS.escape(key)}"]`);
export const findCell = (pointKey, address) =>
  findPoint(pointKey)?.querySelector(`[data-cell="${CSS.escape(address)}"]`);
export const isReading = (input) => input.dataset.cell.startsWith("reading:");

/** Focus a cell, scroll it into view and select its text. Do nothing if there is no cell. */
export function focusCell(input) {
  if (!input) return;
  input.focus({ preventScroll: true });
  input.scrollIntoView({ block: "nearest", inline: "nearest" });
  input.select();
}
