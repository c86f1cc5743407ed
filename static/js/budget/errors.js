// Shows each error beside its field, and a list beside the result whose entries lead to those fields.
import { createElement } from "../dom.js";
import { choiceOf, labels, visibleControls } from "./binding.js";
import { form } from "./form.js";
import { pointCell } from "./points.js";

const list = document.getElementById("problems");
const MAX_LISTED_ERRORS = 5;

/** Return a message such as "Input m, half_width: …" with the field's label in place of its name. */
function withFieldLabel(message) {
  return message.replace(/^([^:]+, )([a-z_]+):/, (match, prefix, field) =>
    labels[field] ? `${prefix}${labels[field].toLowerCase()}:` : match,
  );
}

/** Return the visible control in these scopes that holds a dotted path, or else the first one under that path. */
function controlIn(scopes, path) {
  const visible = scopes.flatMap(visibleControls);
  const holdsPath = (control) => `${path}.`.startsWith(`${control.dataset.field}.`);
  // Take the last, since a number's field comes after the drop-down that makes it visible.
  return visible.findLast(holdsPath) ?? visible.find((control) => control.dataset.field.startsWith(`${path}.`));
}

/** Return the control for an error's path in the document, such as "inputs.2.half_width", if it has one. */
function controlAt(path, rows) {
  const [part, ...rest] = path.split(".");
  if (part === "points") return pointCell(rest) ?? form.querySelector("#points select");
  if (!(part in rows)) return controlIn([...form.querySelectorAll("[data-settings], [data-about]")], path);
  const row = rows[part][rest.shift() ?? 0];
  if (!row?.isConnected) return null;
  const control = controlIn([row], rest.join("."));
  if (part !== "inputs") return control ?? visibleControls(row)[0];
  const inputType = choiceOf(row, "way");
  if (control?.dataset.field === "name" && !row.matches(".unused")) return inputType;
  if (control) return control;
  if (rest.length) return inputType;
  // The error is about the whole input, so it goes to the field that gives its uncertainty.
  return controlIn([row], inputType.value) ?? inputType;
}

function openSectionsAround(control) {
  for (let part = control.closest("details"); part; part = part.parentElement.closest("details")) part.open = true;
}

/** Mark a control and add its message. For a field that is only blank, just screen readers get the message. */
function showBesideField(control, message, isBlank, number) {
  const note = createElement("p", { id: `problem-${number}`, className: isBlank ? "help" : "error" });
  // Beside the field there is no need to say which field it is.
  note.textContent = control.closest(".entry") ? message.replace(/^(Input|Output) [^:]*: /, "") : message;
  note.dataset.problem = "";
  control.setAttribute("aria-describedby", note.id);
  if (isBlank) control.dataset.blank = "";
  else control.setAttribute("aria-invalid", "true");
  note.classList.toggle("visually-hidden", isBlank);
  // In a grid the note takes a line of its own, under the field's line, and moves no other field.
  const fieldGroup = control.closest(".fields, .entry-head, .loose");
  if (fieldGroup) fieldGroup.after(note);
  else control.closest(".field").append(note);
  if (!isBlank) openSectionsAround(control);
}

/** Return a button that shows the message and focuses the control, or the message alone if there is no control. */
function linkTo(control, message) {
  if (!control) return message;
  const button = createElement("button", { type: "button", className: "lead", textContent: message });
  button.addEventListener("click", () => {
    openSectionsAround(control);
    (control.querySelector("input") ?? control).focus();
  });
  return button;
}

/** Show the errors, and the fields that are still blank. Return the control of the first one. */
export function showErrors(errors, blanks, rows) {
  for (const note of form.querySelectorAll("[data-problem]")) note.remove();
  for (const control of form.querySelectorAll("[aria-describedby^=problem]")) {
    for (const name of ["aria-invalid", "aria-describedby", "data-blank"]) control.removeAttribute(name);
  }
  const located = [...errors, ...blanks].map(({ path, message }, number) => {
    const control = controlAt(path, rows);
    if (control) showBesideField(control, message, number >= errors.length, number);
    return { control, message };
  });
  const notices = located.slice(0, Math.min(errors.length, MAX_LISTED_ERRORS)).map(({ control, message }) => {
    const notice = createElement("p", { className: "notice bad" });
    notice.append(linkTo(control, withFieldLabel(message)));
    return notice;
  });
  if (blanks.length) {
    const notice = createElement("p", { className: "notice" });
    notice.append("Still to fill in:");
    const firstBlankByRow = new Map(
      located
        .slice(errors.length)
        .reverse()
        .map(({ control }) => [control?.closest(".entry"), control]),
    );
    for (const [row, control] of [...firstBlankByRow].reverse()) {
      if (!row) continue;
      const button = linkTo(control, "");
      button.append(row.querySelector("[data-symbol]").cloneNode(true));
      notice.append(" ", button);
    }
    notices.push(notice);
  }
  list.replaceChildren(...notices);
  return located[0]?.control;
}
