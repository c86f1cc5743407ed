// Reads and writes the fields of a budget's document through the form's controls, which hold the only copy of what was
// typed. These attributes in the templates connect the two:
//   data-field   the dotted field that a control holds; data-kind says how, where it is not plain text
//   data-needed  the field is kept even when blank, so that an uncertainty left empty never passes for an exact value
//   data-choice  a name by which data-when refers to the control
//   data-when    "way=a|b scatter=c": shown, and read, only while each of those choices has one of its values
//   data-stray   set by `write`: shown against its data-when, because the document has a value for it
// A hidden control keeps its text, so that choosing another type of input and going back loses nothing.
import { createElement } from "../dom.js";

const GROUPED_NUMBER = /^[-+−]?\d{1,3}( \d{3})+[.,]\d[\d ]*$/;

export const labels = JSON.parse(document.getElementById("labels").textContent);

/** Return one spelling for all names that look the same, as the calculation service does. */
export const normaliseName = (name) =>
  name.normalize("NFC").replaceAll("\u00b5", "\u03bc").replaceAll("\u2206", "\u0394");

/** Return the list of readings in a typed or pasted text. */
export function splitReadings(text) {
  const cells = text
    .split(/[;\n\t]|,(?= )/)
    .map((cell) => cell.trim())
    .filter(Boolean);
  // A space separates two readings, except in 10 000.005 where that stands among others or has a leading zero.
  const isOneNumber = (cell) => GROUPED_NUMBER.test(cell) && (cells.length > 1 || / 0\d/.test(cell));
  return cells.flatMap((cell) => (isOneNumber(cell) ? [cell] : cell.split(/ +|(?<=\.\d+),(?=[-+]?\d*\.)/)));
}

/** Return an object for text such as "frequency = 1 kHz; load = 5 A". */
function splitPairs(text) {
  const pairs = text.split(/;|,(?=[^,;=]*=)/).filter((pair) => pair.trim());
  return Object.fromEntries(
    pairs.map((pair) => {
      const [, name, value] = pair.match(/^([^=]*)=?(.*)$/);
      return [name.trim(), value.trim()];
    }),
  );
}

/** How each kind of control is read and written. An empty result of `read` leaves the field out of the document. */
const KINDS = {
  text: {
    read: (control) => control.value.trim(),
    write(control, value) {
      control.value = value;
    },
  },
  readings: {
    read: (control) => splitReadings(control.value),
    write(control, readings) {
      control.value = readings.join("; ");
    },
  },
  pairs: {
    read: (control) => (control.value.trim() ? splitPairs(control.value) : ""),
    write(control, pairs) {
      control.value = Object.entries(pairs)
        .map((pair) => pair.join(" = "))
        .join("; ");
    },
  },
  flag: {
    read: (control) => (control.checked ? true : ""),
    write(control, value) {
      control.checked = value;
    },
  },
  section: {
    read: (control) => (control.checked ? {} : ""),
    write(control) {
      control.checked = true;
    },
  },
  names: {
    read: (control) => [...control.querySelectorAll(":checked")].map((checkbox) => checkbox.value),
    write(control, names) {
      for (const name of names) addCheckbox(control, name).checked = true;
    },
  },
  choice: {
    // The first option is the default, which is written to the document only if the document already stated it.
    read(select) {
      const isDefault = select.selectedIndex <= 0 && !select.dataset.offers && !("stated" in select.dataset);
      return isDefault || (select.value === "number" && !select.dataset.offers) ? "" : select.value;
    },
    write(select, value) {
      const hasOption = (wanted) => [...select.options].some((option) => option.value === wanted);
      const isNumber = !hasOption(value) && hasOption("number") && select.dataset.field !== "estimator";
      if (!hasOption(value) && !isNumber) select.add(new Option(value, value));
      select.value = isNumber ? "number" : value;
      select.dataset.stated = "";
    },
  },
};

function kindOf(control) {
  if (control.dataset.kind) return KINDS[control.dataset.kind];
  return control.matches("select") ? KINDS.choice : KINDS.text;
}

const isVisible = (control) => !control.closest("[data-when][hidden]");
export const controls = (scope) => [...scope.querySelectorAll("[data-field]")];
export const visibleControls = (scope) => controls(scope).filter(isVisible);
export const choicesOf = (scope, name) => [...scope.querySelectorAll(`[data-choice="${name}"]`)];
/** Return the visible control with this data-choice name, or the first one if none is visible. */
export const choiceOf = (scope, name) => choicesOf(scope, name).find(isVisible) ?? choicesOf(scope, name)[0];

/** Return the value at a dotted path, or undefined. */
const valueAt = (fields, path) => path.split(".").reduce((part, key) => part?.[key], fields);

/** Set the value at a dotted path, and create the objects on the way to it. */
export function setAt(fields, path, value) {
  const keys = path.split(".");
  const last = keys.pop();
  let parent = fields;
  for (const key of keys) {
    parent[key] ??= {};
    parent = parent[key];
  }
  parent[last] = value;
}

function choiceValue(control) {
  if (control.type !== "checkbox") return control.value;
  return control.checked ? "on" : "off";
}

/** Return whether all the conditions of a data-when attribute are true. A hidden choice does not count. */
function conditionsHold(scope, conditions) {
  return conditions.split(" ").every((condition) => {
    const [name, values] = condition.split("=");
    return choicesOf(scope, name).some((control) => {
      const when = control.closest("[data-when]")?.dataset.when;
      return values.split("|").includes(choiceValue(control)) && (!when || conditionsHold(scope, when));
    });
  });
}

/** Show or hide each part of `scope` according to its data-when attribute. */
export function updateVisibility(scope) {
  for (const part of scope.querySelectorAll("[data-when]")) {
    part.hidden = !("stray" in part.dataset || conditionsHold(scope, part.dataset.when));
    const list = part.querySelector("select[data-offers]");
    // A drop-down is filled when it is first shown, since a lab may have many standards and a budget many inputs.
    if (!part.hidden && list?.length === 0) {
      list.append(document.getElementById(list.dataset.offers)?.content.cloneNode(true) ?? "");
    }
  }
}

/** Add the values of the visible controls in `scope` to `fields`, and return `fields`. */
export function read(scope, fields = {}) {
  for (const control of visibleControls(scope)) {
    const value = kindOf(control).read(control);
    const isNeeded = "needed" in control.dataset && !control.closest("[data-stray]");
    if (value.length !== 0 || isNeeded) setAt(fields, control.dataset.field, value);
  }
  return fields;
}

/** Put the values of `fields` in the controls of `scope`. */
export function write(scope, fields) {
  const givenControls = controls(scope).filter((control) => valueAt(fields, control.dataset.field) !== undefined);
  const writtenFields = new Set();

  function writeControl(control) {
    const value = valueAt(fields, control.dataset.field);
    kindOf(control).write(control, value);
    // A choice of "number" leaves the number itself to the control after it.
    if (control.value !== "number" || value === "number") writtenFields.add(control.dataset.field);
    if (control.dataset.choice) updateVisibility(scope);
  }

  for (const control of givenControls) {
    if (isVisible(control)) writeControl(control);
  }
  // A field that does not go with the choices is shown all the same: it would otherwise vanish at the next save.
  for (const control of givenControls) {
    if (writtenFields.has(control.dataset.field)) continue;
    if (!isVisible(control)) control.closest("[data-when]").dataset.stray = "";
    updateVisibility(scope);
    writeControl(control);
  }
}

export function clearStrayMarks(scope) {
  for (const part of scope.querySelectorAll("[data-stray]")) delete part.dataset.stray;
}

/** Add a checkbox for a name to a fieldset, and return the checkbox. */
function addCheckbox(fieldset, name) {
  const checkbox = createElement("input", { type: "checkbox", value: name });
  fieldset.appendChild(document.createElement("label")).append(checkbox, name);
  return checkbox;
}

/** Make a drop-down or a set of checkboxes offer these names. A chosen name stays, even if it is not among them. */
export function updateOptions(control, names) {
  const items = [...control.querySelectorAll("option, input")];
  const present = new Set(items.map((item) => normaliseName(item.value)));
  const wanted = new Set(names.map(normaliseName));
  for (const item of items) {
    if (!wanted.has(normaliseName(item.value)) && !item.selected && !item.checked) {
      (item.closest("fieldset > label") ?? item).remove();
    }
  }
  for (const name of names.filter((name) => !present.has(normaliseName(name)))) {
    if (control.matches("select")) control.add(new Option(name, name));
    else addCheckbox(control, name);
  }
}

/** Return a copy of the row in the <template> with this id. */
export function newRow(templateId) {
  return document.getElementById(templateId).content.firstElementChild.cloneNode(true);
}
