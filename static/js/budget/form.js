// Converts between the whole form and a budget's document, and updates the parts of the form that depend on others.
import {
  choiceOf,
  clearStrayMarks,
  controls,
  newRow,
  normaliseName,
  read,
  updateOptions,
  updateVisibility,
  visibleControls,
  write,
} from "./binding.js";
import { addInput, inputRows, nameOf, readInput, writeInputs } from "./inputs.js";
import { readPoints, updateQuantityOptions, writePoints } from "./points.js";

export const form = document.getElementById("editor");
const findAll = (selector) => [...form.querySelectorAll(selector)];
const outputList = form.querySelector("#outputs [data-rows]");
const correlationList = form.querySelector("#correlations [data-rows]");
const nameSelect = (row) => row.querySelector("[data-field=name]");
/** The names that the model's equations define, as of the last preview. */
let definedNames = [];

/** Return a new row from a template, filled in with `fields`. */
function createRow(templateId, fields) {
  const row = newRow(templateId);
  updateVisibility(row);
  write(row, fields);
  return row;
}

/** Fill in the form from a budget's document. */
export function writeDocument(budget) {
  const outputs = budget.outputs?.length ? budget.outputs : [{}];
  definedNames = [];
  writeInputs(budget.inputs);
  outputList.replaceChildren(...outputs.map((fields) => createRow("output-row", fields)));
  correlationList.replaceChildren(...(budget.correlations ?? []).map((fields) => createRow("correlation-row", fields)));
  const names = [...budget.inputs, ...outputs].map((fields) => fields.name);
  writePoints(budget.points ?? [], names);
  writeParts("[data-settings]", budget);
  updateDependentParts();
}

/** Reset the parts of the form that match the selector, and fill them in from `fields`. */
export function writeParts(selector, fields) {
  for (const scope of findAll(selector)) {
    for (const control of controls(scope)) {
      if (control.matches("select")) control.selectedIndex = 0;
      else if (control.type === "checkbox") control.checked = false;
      else control.value = control.defaultValue;
      delete control.dataset.stated;
    }
    clearStrayMarks(scope);
    updateVisibility(scope);
    write(scope, fields);
  }
}

/** Return the fields in the parts of the form that match the selector. */
export const readParts = (selector) => findAll(selector).reduce((fields, scope) => read(scope, fields), {});

/** Return the budget's document as the form now has it. */
export function readDocument() {
  const budget = { ...readParts("[data-settings]"), inputs: inputRows().map(readInput) };
  const lists = {
    outputs: [...outputList.children]
      .map((row) => read(row))
      .filter((fields) => fields.name || Object.keys(fields).length > 1),
    correlations: [...correlationList.children].map((row) => read(row, { between: [] })),
    points: readPoints(),
  };
  for (const [field, list] of Object.entries(lists)) if (list.length) budget[field] = list;
  return budget;
}

/** Return the present rows of each list in the document, so that an answer that comes later still finds its row. */
export const currentRows = () => ({
  inputs: inputRows(),
  outputs: [...outputList.children],
  correlations: [...correlationList.children],
});

/**
 * Offer the names that the model defines as outputs. Return whether the name of any output changed.
 * A single output moves to the last equation, unless the user has chosen or filled in one that still exists.
 */
export function syncOutputs(defined) {
  const rows = [...outputList.children];
  const before = rows.map((row) => nameSelect(row).value).join();
  const known = new Set([...defined, ...inputRows().map(nameOf)].map(normaliseName));
  for (const row of rows) {
    const select = nameSelect(row);
    const isUntouched = select.value === definedNames.at(-1) && Object.keys(read(row)).length === 1;
    const shouldFollow =
      rows.length === 1 && defined.length && (isUntouched || !known.has(normaliseName(select.value)));
    updateOptions(select, defined);
    if (shouldFollow) {
      const lastName = normaliseName(defined.at(-1));
      select.value = [...select.options].find((option) => normaliseName(option.value) === lastName).value;
    }
    updateOptions(select, defined);
    row.setAttribute("aria-label", `Output ${select.value}`);
  }
  definedNames = defined;
  return rows.map((row) => nameSelect(row).value).join() !== before;
}

/** Return a control's label and value as text, or "" if it is empty or has its default. */
function describeControl(control) {
  const label = control.ariaLabel ?? control.closest("label").textContent.trim();
  if (control.type === "checkbox") {
    if (!control.checked) return "";
    return control.dataset.kind === "section" ? "on" : label;
  }
  if (control.matches("select")) return control.selectedIndex > 0 ? `${label}: ${control.selectedOptions[0].text}` : "";
  return control.value.trim() ? `${label}: ${control.value}` : "";
}

/** Return the text that a closed section shows, so that no setting that counts is out of sight. */
function summaryText(scope) {
  const visible = [...scope.querySelectorAll("select, input")].filter((control) => !control.closest("[hidden]"));
  return visible.map(describeControl).filter(Boolean).join(" · ");
}

/** Update the lists of names, the summaries of closed sections, and whether the example test point is shown. */
export function updateDependentParts() {
  const names = inputRows().map(nameOf).filter(Boolean);
  for (const row of correlationList.children) updateOptions(row.querySelector("[data-field=between]"), names);
  const outputNames = [...outputList.children].map((row) => nameSelect(row).value);
  updateQuantityOptions(names, outputNames);
  form.querySelector("#correlations [data-summary]").textContent = correlationList.children.length || "none stated";
  for (const scope of findAll("details[data-settings]")) {
    scope.querySelector("[data-summary]").textContent = summaryText(scope);
  }
  for (const more of findAll(".more")) more.firstElementChild.dataset.holds = summaryText(more);
  const point = document.getElementById("test-point");
  const needsPoint = (row) =>
    choiceOf(row, "way").value === "from_standard" || ["nominal", "parameter"].includes(choiceOf(row, "source").value);
  point.hidden =
    !inputRows().some(needsPoint) &&
    !visibleControls(point).some((control) => control.value) &&
    !point.contains(document.activeElement);
}

function announceChange() {
  form.dispatchEvent(new Event("input"));
}

function appendRow(list, row) {
  list.append(row);
  announceChange();
  row.querySelector("select, input").focus();
}

form.querySelector("#inputs [data-add]").addEventListener("click", addInput);
form.querySelector("#correlations [data-add]").addEventListener("click", () => {
  appendRow(correlationList, createRow("correlation-row", {}));
});
form.querySelector("#outputs [data-add]").addEventListener("click", () => {
  const usedNames = [...outputList.children].map((row) => nameSelect(row).value);
  appendRow(outputList, createRow("output-row", { name: definedNames.find((name) => !usedNames.includes(name)) }));
});

form.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-remove]")) return;
  target.closest(".card").querySelector("[data-add]").focus({ preventScroll: true });
  target.closest(".entry").remove();
  announceChange();
});

form.addEventListener("input", ({ target }) => {
  delete target.dataset.blank;
  if (target.dataset.choice) {
    const scope = target.closest(".entry, [data-settings]");
    clearStrayMarks(scope);
    updateVisibility(scope);
  }
  const simulate = choiceOf(form, "simulate");
  if (choiceOf(form, "coverage").value === "monte-carlo" && !simulate.checked) {
    simulate.checked = true;
    updateVisibility(simulate.closest("[data-settings]"));
  }
  updateDependentParts();
});
