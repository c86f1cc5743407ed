// Edits the budget's points in a table, with a column for each field that differs between them. It shows one page.
import { createElement } from "../dom.js";
import { fitted, pastedRows, rowStep } from "../cells.js";
import { labels, normaliseName, setAt, splitReadings, updateOptions } from "./binding.js";

const PAGE_SIZE = 25;
const INPUT_FIELDS = [
  "value",
  "readings",
  "expanded",
  "k",
  "probability",
  "standard",
  "half_width",
  "lower",
  "upper",
  "resolution",
  "pooled_sd",
  "pooled_dof",
  "dof",
  "reliability",
  "distribution",
  "beta",
  "unit",
];
const OUTPUT_FIELDS = ["cmc", ...Object.keys(labels).filter((field) => field.startsWith("conformity."))];
const card = document.getElementById("points");
const table = card.querySelector("table");
const [quantitySelect, fieldSelect] = card.querySelectorAll("select");

/** Each column is `{ name, field }`. */
let columns = [];
/** Each point is a Map from a column to the text of its cell. */
let points = [];
let pageStart = 0;
let outputs = [];

/** Return the column for a field of a quantity. Add it if there is none. */
function columnFor(name, field) {
  let column = columns.find((candidate) => candidate.name === name && candidate.field === field);
  if (!column) {
    column = { name, field };
    columns.push(column);
  }
  return column;
}

/** Return the fields that a point changes in one quantity. The document may give only the readings or the value. */
function changedFields(change) {
  if (Array.isArray(change)) return { readings: change };
  if (typeof change === "object") return change;
  return { value: change };
}

/** Return the document's value for a cell's text. The text "none" removes the field at that point. */
function cellValue(field, text) {
  if (text === "none") return null;
  return field === "readings" ? splitReadings(text) : text;
}

/** Return the value alone if that is all that a point changes in a quantity, or else all the fields. */
function shortForm(fields) {
  const isOnlyValue = Object.keys(fields).length === 1 && fields.value;
  return isOnlyValue ? fields.value : fields;
}

/** Yield the dotted path and the text of each field. */
function* flattenFields(fields, prefix = "") {
  for (const [key, value] of Object.entries(fields)) {
    if (Array.isArray(value)) yield [prefix + key, value.join("; ")];
    else if (value && typeof value === "object") yield* flattenFields(value, `${prefix}${key}.`);
    else yield [prefix + key, value ?? "none"];
  }
}

/** Fill the table from the document's points. The columns are sorted in the order of `names`. */
export function writePoints(documentPoints, names) {
  columns = [];
  pageStart = 0;
  points = documentPoints.map((point) => {
    const cells = new Map();
    for (const [name, change] of Object.entries(point)) {
      for (const [field, text] of flattenFields(changedFields(change))) cells.set(columnFor(name, field), text);
    }
    return cells;
  });
  columns.sort((one, other) => names.indexOf(one.name) - names.indexOf(other.name));
  draw();
}

/** Return the points as the document stores them. */
export function readPoints() {
  return points.map((cells) => {
    const changes = new Map();
    for (const [{ name, field }, typed] of cells) {
      const text = typed.trim();
      if (!text) continue;
      if (!changes.has(name)) changes.set(name, {});
      setAt(changes.get(name), field, cellValue(field, text));
    }
    return Object.fromEntries([...changes].map(([name, fields]) => [name, shortForm(fields)]));
  });
}

/** Return a × button that calls `remove`. */
function removeButton(label, remove) {
  const button = createElement("button", {
    type: "button",
    className: "small quiet",
    textContent: "×",
    ariaLabel: label,
    title: label,
  });
  button.addEventListener("click", () => applyChange(remove));
  return button;
}

/** Call `change`, draw the table again, and tell the form that it has changed. */
function applyChange(change) {
  change();
  draw();
  card.dispatchEvent(new Event("input", { bubbles: true }));
}

function removeColumn(column) {
  columns = columns.filter((other) => other !== column);
  for (const cells of points) cells.delete(column);
  if (!columns.length) points = [];
}

const heading = (column) => `${column.name}: ${(labels[column.field] ?? column.field).toLowerCase()}`;

function draw() {
  pageStart = Math.max(0, Math.min(pageStart, Math.floor((points.length - 1) / PAGE_SIZE) * PAGE_SIZE));
  table.replaceChildren();
  table.hidden = !points.length;
  const head = table.createTHead().insertRow();
  const addHeading = (...content) => head.appendChild(document.createElement("th")).append(...content);
  addHeading("Point");
  for (const column of columns) {
    addHeading(
      heading(column),
      removeButton(`Remove the column ${heading(column)}`, () => removeColumn(column)),
    );
  }
  const body = table.createTBody();
  points.slice(pageStart, pageStart + PAGE_SIZE).forEach((cells, offset) => {
    const row = body.insertRow();
    const pointIndex = pageStart + offset;
    row.insertCell().append(
      `${pointIndex + 1}`,
      removeButton(`Remove point ${pointIndex + 1}`, () => points.splice(pointIndex, 1)),
    );
    columns.forEach((column, columnIndex) => {
      const input = createElement("input", {
        value: cells.get(column) ?? "",
        ariaLabel: `Point ${pointIndex + 1}, ${heading(column)}`,
      });
      input.addEventListener("input", () => cells.set(column, input.value));
      input.addEventListener("paste", (event) => paste(event, pointIndex, columnIndex));
      input.addEventListener("keydown", (event) => moveByKey(event, pointIndex, columnIndex));
      const cell = row.insertCell();
      cell.className = "field";
      cell.append(input);
    });
  });
  card.querySelector("[data-add]").hidden = !columns.length;
  card.querySelector("[data-turn='-1']").hidden = pageStart === 0;
  card.querySelector("[data-turn='1']").hidden = pageStart + PAGE_SIZE >= points.length;
  card.querySelector("[data-summary]").textContent = points.length || "one";
}

/** Turn to the page of a point and focus one of its cells. Add the point if it does not exist. */
function focusCell(pointIndex, columnIndex) {
  applyChange(() => {
    points[pointIndex] ??= new Map();
    pageStart = Math.floor(pointIndex / PAGE_SIZE) * PAGE_SIZE;
  });
  table.tBodies[0].rows[pointIndex - pageStart].cells[columnIndex + 1].firstChild.focus();
}

/** Move up or down a column. Only Enter goes past the last point, and so adds one. */
function moveByKey(event, pointIndex, columnIndex) {
  const step = rowStep(event);
  if (!step) return;
  const next = pointIndex + step;
  const addsPoint = event.key === "Enter" && next > 0;
  if (!points[next] && !addsPoint) return;
  event.preventDefault();
  focusCell(next, columnIndex);
}

function paste(event, pointIndex, columnIndex) {
  const lines = pastedRows(event);
  if (!lines.length) return;
  const targets = columns.slice(columnIndex);
  lines.forEach((texts, lineIndex) => {
    points[pointIndex + lineIndex] ??= new Map();
    const cells = points[pointIndex + lineIndex];
    for (const [position, text] of fitted(texts, targets.length).entries()) cells.set(targets[position], text);
  });
  focusCell(pointIndex, columnIndex);
}

/** Return the cell that an error's path names, if it is on this page. */
export function pointCell([pointIndex, name, ...rest]) {
  const named = columns.filter((column) => normaliseName(column.name) === normaliseName(name ?? ""));
  const column = named.find((candidate) => rest.join(".").startsWith(candidate.field)) ?? named[0];
  return table.tBodies[0].rows[pointIndex - pageStart]?.cells[Math.max(0, columns.indexOf(column)) + 1]?.firstChild;
}

function updateFieldOptions() {
  const fields = outputs.includes(quantitySelect.value) ? OUTPUT_FIELDS : INPUT_FIELDS;
  if (fieldSelect.options[0]?.value !== fields[0]) {
    fieldSelect.replaceChildren(...fields.map((field) => new Option(labels[field], field)));
  }
}

export function updateQuantityOptions(inputNames, outputNames) {
  outputs = outputNames;
  updateOptions(quantitySelect, [...inputNames, ...outputNames].filter(Boolean));
  updateFieldOptions();
}

quantitySelect.addEventListener("change", updateFieldOptions);
card.querySelector("[data-add]").addEventListener("click", () => focusCell(points.length, 0));
card.querySelector("[data-add-column]").addEventListener("click", () => {
  if (!quantitySelect.value) return;
  const column = columnFor(quantitySelect.value, fieldSelect.value);
  focusCell(pageStart, columns.indexOf(column));
});
for (const button of card.querySelectorAll("[data-turn]")) {
  button.addEventListener("click", () =>
    applyChange(() => {
      pageStart += PAGE_SIZE * Number(button.dataset.turn);
    }),
  );
}
