// The form of a CMC: only the fields of the chosen form of claim, and grids that grow and take a pasted table.
import { fitted, pastedRows, rowStep } from "./cells.js";

const claimForm = document.getElementById("id_form");

function showFields() {
  for (const part of document.querySelectorAll("[data-forms]")) {
    part.hidden = !part.dataset.forms.split(" ").includes(claimForm.value);
  }
}
claimForm.addEventListener("change", showFields);
showFields();

function emptied(copy, word, number) {
  for (const box of copy.querySelectorAll("input")) {
    box.value = "";
    box.ariaLabel = box.ariaLabel.replace(new RegExp(`(${word}) \\d+`), `$1 ${number}`);
  }
  return copy;
}

function grow(grid, way) {
  const body = grid.querySelector("tbody");
  const rows = [...body.rows];
  if (way === "column") {
    for (const row of rows) row.append(emptied(row.lastElementChild.cloneNode(true), "column", row.cells.length));
    return;
  }
  const number = rows.length + (body.matches(".crossed") ? 0 : 1);
  body.append(emptied(rows.at(-1).cloneNode(true), "row|parameter", number));
  for (const box of body.lastElementChild.querySelectorAll("input")) box.name = `${grid.dataset.grid}-${rows.length}`;
}

function paste(grid, event) {
  const table = pastedRows(event);
  if (!table.length) return;
  const body = grid.querySelector("tbody");
  const start = event.target.closest("td");
  const top = start.parentElement.sectionRowIndex;
  // The corner has no box, so a whole matrix, whose corner is empty, is pasted into the first column's heading.
  const left = body.matches(".crossed") && top === 0 && table[0][0] === "" ? 0 : start.cellIndex;
  table.forEach((texts, down) => {
    if (top + down >= body.rows.length) grow(grid, "row");
    const room = body.matches(".crossed") ? Infinity : body.rows[0].cells.length - left;
    fitted(texts, room).forEach((cellText, across) => {
      const { cells } = body.rows[top + down];
      if (left + across >= cells.length) grow(grid, "column");
      const box = cells[left + across]?.firstElementChild;
      if (box) box.value = cellText;
    });
  });
  event.target.dispatchEvent(new Event("input", { bubbles: true }));
}

function move(grid, event) {
  const [step, cell] = [rowStep(event), event.target.closest("td")];
  if (!step || !cell) return;
  event.preventDefault();
  grid
    .querySelector("tbody")
    .rows[cell.parentElement.sectionRowIndex + step]?.cells[cell.cellIndex].firstElementChild.select();
}

for (const grid of document.querySelectorAll("[data-grid]")) {
  grid.addEventListener("click", ({ target }) => target.dataset.add && grow(grid, target.dataset.add));
  grid.addEventListener("keydown", (event) => move(grid, event));
  grid.addEventListener("paste", (event) => paste(grid, event));
}
