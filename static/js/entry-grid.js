// A table of inputs that grows as it is filled, moves by Enter and the arrows, and takes rows from a spreadsheet.
import { fitted, pastedRows, rowStep } from "./cells.js";

const table = document.querySelector("[data-entry-grid]");
const body = table.tBodies[0];
const rows = () => [...body.querySelectorAll("tr:not(.faults)")];
const cells = (row) => [...row.querySelectorAll("input")];
const place = (input) => [rows().indexOf(input.closest("tr")), cells(input.closest("tr")).indexOf(input)];

function keepAnEmptyRow() {
  const last = rows().at(-1);
  if (cells(last).some((input) => input.value)) {
    const fresh = last.cloneNode(true);
    for (const input of cells(fresh)) input.value = "";
    body.append(fresh);
  }
  rows().forEach((row, index) => {
    for (const input of cells(row)) input.setAttribute("aria-label", `${input.dataset.label}, row ${index + 1}`);
  });
}

body.addEventListener("input", keepAnEmptyRow);

body.addEventListener("keydown", (event) => {
  const step = rowStep(event);
  if (!step || !event.target.matches("input")) return;
  event.preventDefault();
  const [row, column] = place(event.target);
  const next = rows()[row + step];
  if (!next) return;
  // Enter at the end of a typed row starts the next one.
  const restart = event.key === "Enter" && !cells(next).some((input) => input.value);
  cells(next)[restart ? 0 : column].select();
});

// Tab passes a row's × by, so that fast typing never removes a row. The arrows reach it.
body.addEventListener("keydown", ({ key, target }) => {
  const row = target.closest("tr");
  const [last, remover] = [cells(row).at(-1), row.querySelector("[data-remove]")];
  if (key === "ArrowRight" && target === last && last.selectionStart === last.value.length) remover.focus();
  if (key === "ArrowLeft" && target === remover) last.focus();
});

body.addEventListener("paste", (event) => {
  const lines = event.target.matches("input") ? pastedRows(event) : [];
  if (!lines.length) return;
  const [top, left] = place(event.target);
  const isHeading = (line) => line.some(Boolean) && !line.some((cell) => /^\s*[±+−-]?\s*[.,]?\d/.test(cell));
  if (lines.length > 1 && isHeading(lines[0]) && !isHeading(lines[1])) lines.shift();
  lines.forEach((line, down) => {
    while (!rows()[top + down]) body.append(rows().at(-1).cloneNode(true));
    const inputs = cells(rows()[top + down]).slice(left);
    fitted(line, inputs.length).forEach((cell, across) => {
      inputs[across].value = cell;
    });
    keepAnEmptyRow();
  });
  event.target.dispatchEvent(new Event("input", { bubbles: true }));
});

body.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-remove]")) return;
  const row = target.closest("tr");
  if (row.nextElementSibling?.matches(".faults")) row.nextElementSibling.remove();
  row.nextElementSibling?.querySelector("input").focus();
  row.remove();
  keepAnEmptyRow();
});

const standardUnit = document.getElementById("id_unit");
function showStandardUnit() {
  for (const input of table.querySelectorAll("[data-unit]")) input.placeholder = standardUnit.value || "unit";
}
if (standardUnit) {
  standardUnit.addEventListener("input", showStandardUnit);
  showStandardUnit();
}
