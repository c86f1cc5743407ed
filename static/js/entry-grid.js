// Tables of text boxes in a form: Enter and the arrows move between rows, and cells are pasted from a spreadsheet.
// labcal/lab/forms/grid.py describes the two kinds, a list of records and a field's grid.
import { fitted, pastedRows, rowStep } from "./cells.js";

const inputsIn = (row) => [...row.querySelectorAll("input")];
const isEmpty = (row) => inputsIn(row).every((input) => !input.value);

/** Return a copy of a row or a cell, with its boxes emptied. */
function emptyCopy(element) {
  const copy = element.cloneNode(true);
  for (const input of inputsIn(copy)) input.value = "";
  return copy;
}

/** Return whether a pasted line has text but no number. */
function isHeading(line) {
  return line.some(Boolean) && !line.some((text) => /^\s*[±+−-]?\s*[.,]?\d/.test(text));
}

class EntryGrid {
  constructor(element) {
    this.body = element.querySelector("tbody");
    /** The name of the field that the grid belongs to. A list of records has none. */
    this.fieldName = element.dataset.entryGrid;
    this.isList = !this.fieldName;
    this.isMatrix = this.body.matches(".crossed");
    element.addEventListener("click", ({ target }) => this.click(target));
    this.body.addEventListener("input", () => this.update());
    this.body.addEventListener("keydown", (event) => this.moveBetweenRows(event));
    this.body.addEventListener("keydown", (event) => this.moveToRemoveButton(event));
    this.body.addEventListener("paste", (event) => this.paste(event));
  }

  get rows() {
    return [...this.body.querySelectorAll("tr:not(.row-errors)")];
  }

  /** Return the row and the column of a box, both counted from zero. */
  positionOf(input) {
    const row = input.closest("tr");
    return [this.rows.indexOf(row), inputsIn(row).indexOf(input)];
  }

  addRow() {
    this.body.append(emptyCopy(this.rows.at(-1)));
  }

  addColumn() {
    for (const row of this.rows) row.append(emptyCopy(row.lastElementChild));
  }

  /** Keep an empty row at the end of a list, and give every box the label and the name of its position. */
  update() {
    if (this.isList && !isEmpty(this.rows.at(-1))) this.addRow();
    this.rows.forEach((row, position) => {
      // The first row of a matrix holds its headings, and is not counted.
      const rowNumber = this.isMatrix ? position : position + 1;
      inputsIn(row).forEach((input, column) => {
        input.ariaLabel = input.dataset.label.replace("{row}", rowNumber).replace("{column}", column) || null;
        if (this.fieldName) input.name = `${this.fieldName}-${position}`;
      });
    });
  }

  click(target) {
    if (target.matches("[data-add=row]")) this.addRow();
    else if (target.matches("[data-add=column]")) this.addColumn();
    else if (target.matches("[data-remove]")) this.removeRow(target.closest("tr"));
    else return;
    this.update();
  }

  removeRow(row) {
    if (row.nextElementSibling?.matches(".row-errors")) row.nextElementSibling.remove();
    row.nextElementSibling?.querySelector("input").focus();
    row.remove();
  }

  moveBetweenRows(event) {
    const step = rowStep(event);
    if (!step || !event.target.matches("input")) return;
    event.preventDefault();
    const [row, column] = this.positionOf(event.target);
    const next = this.rows[row + step];
    if (!next) return;
    // In a list, Enter goes to the start of a row that is still empty.
    const startsRow = this.isList && event.key === "Enter" && isEmpty(next);
    inputsIn(next)[startsRow ? 0 : column].select();
  }

  /** Tab skips a row's × button, so that fast typing never removes a row. The left and right arrows reach it. */
  moveToRemoveButton({ key, target }) {
    const row = target.closest("tr");
    const button = row.querySelector("[data-remove]");
    if (!button) return;
    const last = inputsIn(row).at(-1);
    if (key === "ArrowRight" && target === last && last.selectionStart === last.value.length) button.focus();
    if (key === "ArrowLeft" && target === button) last.focus();
  }

  paste(event) {
    const lines = event.target.matches("input") ? pastedRows(event) : [];
    if (!lines.length) return;
    const [top, column] = this.positionOf(event.target);
    if (this.isList && lines.length > 1 && isHeading(lines[0]) && !isHeading(lines[1])) lines.shift();
    // A matrix has no box in its corner. So a whole matrix, whose corner is empty, is pasted into a column's heading.
    const left = this.isMatrix && top === 0 && lines[0][0] === "" ? 0 : column;
    for (const [offset, texts] of lines.entries()) this.fillRow(top + offset, left, texts);
    this.update();
    event.target.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** Put texts into a row from the column `left` on. Rows are added as needed, and in a matrix columns too. */
  fillRow(position, left, texts) {
    if (position >= this.rows.length) this.addRow();
    const row = this.rows[position];
    while (this.isMatrix && row.cells.length < left + texts.length) this.addColumn();
    const inputs = inputsIn(row).slice(left);
    fitted(texts, inputs.length).forEach((text, offset) => {
      inputs[offset].value = text;
    });
  }
}

for (const element of document.querySelectorAll("[data-entry-grid]")) new EntryGrid(element);

// An empty unit box in a grid's heading means the unit that is typed in the form, so it shows that as its placeholder.
const formUnit = document.getElementById("id_unit");

function showFormUnit() {
  for (const input of document.querySelectorAll("[data-entry-grid] [data-unit]")) {
    input.placeholder = formUnit.value || "unit";
  }
}

if (formUnit) {
  formUnit.addEventListener("input", showFormUnit);
  showFormUnit();
}
