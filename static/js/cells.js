// Helps the tables of inputs in forms to move between rows and to take cells from a spreadsheet.

/** Return 1 if a key press moves a row down, -1 if it moves a row up, and undefined for any other key. */
export function rowStep({ key, shiftKey }) {
  if (key === "Enter") return shiftKey ? -1 : 1;
  if (key === "ArrowDown") return 1;
  if (key === "ArrowUp") return -1;
  return undefined;
}

/** Return the rows of cells in a paste event. A single cell gives no rows, and the browser pastes it as usual. */
export function pastedRows(event) {
  const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
  if (!/[\t\r\n]/.test(text)) return [];
  event.preventDefault();
  return text.split(/\r\n?|\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
}

/** Return at most `room` cells. Any extra ones are joined in the last cell, so that the user sees them. */
export function fitted(cells, room) {
  if (cells.length <= room) return cells;
  return [
    ...cells.slice(0, room - 1),
    cells
      .slice(room - 1)
      .filter(Boolean)
      .join("; "),
  ];
}
