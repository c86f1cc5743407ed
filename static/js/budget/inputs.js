// Keeps a row for each input of the model. A row that holds anything is removed only by the user.
import { choiceOf, choicesOf, newRow, normaliseName, read, updateOptions, updateVisibility, write } from "./binding.js";

/** The first of these fields that an input has decides its type, which is the choice named "way". */
const TYPE_FIELDS = [
  "undecided",
  "from_standard",
  "from_budget",
  "readings",
  "pooled_sd",
  "expanded",
  "standard",
  "half_width",
  "lower",
  "upper",
  "resolution",
];
/** The types that are not named as the field is. */
const TYPE_OF_FIELD = { pooled_sd: "readings", upper: "lower" };
const list = document.querySelector("#inputs [data-rows]");

export const inputRows = () => [...list.children];
const controlFor = (row, name) => row.querySelector(`[data-field="${name}"]`);
export const nameOf = (row) => controlFor(row, "name").value.trim();

/** Return where an input's value comes from in a calibration: nominal, parameter, entered or fixed. */
function sourceOf(fields) {
  if ("from_point" in fields) return fields.from_point === "nominal" ? "nominal" : "parameter";
  return fields.entered ? "entered" : "fixed";
}

/** Set both drop-downs for the source. One is shown for an exact value, and one under More for the other types. */
function setSource(row, source) {
  for (const select of choicesOf(row, "source")) select.value = source;
}

list.addEventListener("input", ({ target }) => {
  if (target.dataset.choice === "source") setSource(target.closest(".entry"), target.value);
});

/** Return a new row, filled in from an input's fields. */
function createInputRow(fields) {
  const row = newRow("input-row");
  const typeField = TYPE_FIELDS.find((name) => name in fields && fields[name] !== false) ?? "exact";
  choiceOf(row, "way").value = TYPE_OF_FIELD[typeField] ?? typeField;
  setSource(row, sourceOf(fields));
  if ("pooled_sd" in fields) choiceOf(row, "scatter").value = "number";
  if ("probability" in fields && !("k" in fields)) choiceOf(row, "stated").value = "probability";
  // The default k helps a user who chooses this type. It must not be added to a document that has none.
  if (typeField === "expanded" && !("probability" in fields)) controlFor(row, "k").value = "";
  updateVisibility(row);
  const { from_point: source, ...rest } = fields;
  write(row, source === "nominal" ? rest : fields);
  if ("pooled_sd" in fields && fields.estimator === "sd") choiceOf(row, "scatter").value = "number";
  updateVisibility(row);
  row.querySelector("[data-symbol]").textContent = fields.name;
  return row;
}

/** Return the fields of the input in this row. */
export function readInput(row) {
  const fields = read(row);
  if (choiceOf(row, "way").value === "undecided") fields.undecided = true;
  const source = choiceOf(row, "source");
  if (source.closest("[hidden]")) return fields;
  if (source.value === "entered") fields.entered = true;
  if (source.value === "nominal") fields.from_point = "nominal";
  return fields;
}

export function writeInputs(inputs) {
  list.replaceChildren(...inputs.map(createInputRow));
}

export function addInput() {
  const row = list.appendChild(createInputRow({ name: "" }));
  row.classList.add("unused");
  controlFor(row, "name").focus();
}

/** Return whether a row holds nothing but its name. */
function isBlank(row) {
  const changedControls = [...row.querySelectorAll("input:not([type]), textarea")].filter(
    (control) => control.value !== control.defaultValue,
  );
  return (
    choiceOf(row, "way").value === "undecided" && changedControls.every((control) => control.dataset.field === "name")
  );
}

/** Add a row for each new name in the model, and remove unused blank rows. Return whether the rows changed. */
export function syncInputs(used, symbols) {
  const before = inputRows();
  const filled = new Set(before.filter((row) => !isBlank(row)).map((row) => normaliseName(nameOf(row))));
  const wanted = new Set(used.map(normaliseName));
  const byName = new Map();
  for (const row of before) {
    const key = normaliseName(nameOf(row));
    const isUnneeded = isBlank(row) && (!wanted.has(key) || filled.has(key));
    if (isUnneeded && !row.contains(document.activeElement)) row.remove();
    else byName.set(key, row);
  }
  let previous = null;
  for (const name of used) {
    let row = byName.get(normaliseName(name));
    if (!row) {
      row = createInputRow({ name, undecided: true });
      list.insertBefore(row, previous ? previous.nextSibling : list.firstChild);
    }
    previous = row;
  }
  const after = inputRows();
  for (const row of after) {
    const name = nameOf(row);
    row.classList.toggle("unused", !wanted.has(normaliseName(name)));
    row.setAttribute("aria-label", `Input ${name}`);
    if (symbols.has(name)) row.querySelector("[data-symbol]").innerHTML = symbols.get(name);
  }
  return after.length !== before.length || after.some((row, position) => row !== before[position]);
}

/** Offer a linked budget's outputs and shareable inputs. Return whether an output had to be chosen for the user. */
export function updateLinkOptions(row, { outputs, shareable }) {
  const select = controlFor(row, "from_budget.output");
  const needsChoice = !outputs.map(normaliseName).includes(normaliseName(select.value));
  updateOptions(select, outputs);
  if (needsChoice) select.value = outputs.at(-1);
  updateOptions(select, outputs);
  updateOptions(controlFor(row, "from_budget.shared"), shareable);
  return needsChoice;
}
