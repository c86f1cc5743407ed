// Finding things in the grid.
export const root = document.getElementById("grid");
export const url = root.dataset.url;

export const pointOf = (element) => element.closest("[data-point]");
export const sectionOf = (element) => element.closest("[data-section]");
export const pointsIn = (element) => [...element.querySelectorAll("[data-point]")];
export const cellsIn = (element) => [...element.querySelectorAll("[data-cell]")];
export const findPoint = (key) => root.querySelector(`[data-point="${CSS.escape(key)}"]`);
export const findSection = (key) => root.querySelector(`[data-section="${CSS.escape(key)}"]`);
export const findCell = (key, cell) => findPoint(key)?.querySelector(`[data-cell="${CSS.escape(cell)}"]`);
export const isReading = (input) => input.dataset.cell.startsWith("reading:");

export function goTo(input) {
  input?.focus({ preventScroll: true });
  input?.scrollIntoView({ block: "nearest", inline: "nearest" });
  input?.select();
}
