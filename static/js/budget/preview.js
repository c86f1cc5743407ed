// Asks the server for the result as the user types, and shows it. Only the answer to the latest request is shown.
import { alignDecimals } from "../decimals.js";
import { send } from "../session.js";
import { currentRows, form, readDocument, readParts, syncOutputs, updateDependentParts } from "./form.js";
import { inputRows, nameOf, syncInputs, updateLinkOptions } from "./inputs.js";
import { showErrors } from "./errors.js";

const TYPING_PAUSE_MS = 180;
const POLL_MS = 700;
const outcome = document.getElementById("outcome");
/** Which point and output the result shows. */
const selection = { point: 0, output: null };
let latestRequest = 0;
let timer;

/** Post JSON. Return a promise of the parsed answer, or of null if the request failed. */
export function post(url, body) {
  return send(url, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) })
    .then((response) => (response?.ok ? response.json() : null))
    .catch(() => null);
}

function requestPreviewAfter(delay) {
  latestRequest += 1;
  clearTimeout(timer);
  timer = setTimeout(requestPreview, delay);
}

/** Send the form's document to the server, and show the result or the errors. */
export async function requestPreview(options = {}) {
  clearTimeout(timer);
  latestRequest += 1;
  const requestNumber = latestRequest;
  const rows = currentRows();
  outcome.ariaBusy = "true";
  const answer = await post(form.dataset.preview, {
    document: readDocument(),
    about: readParts("[data-about]"),
    ...selection,
    ...options,
  });
  if (requestNumber !== latestRequest) return;
  if (answer && syncRows(answer, rows)) return requestPreview(options);
  outcome.ariaBusy = "false";
  outcome.classList.toggle("stale", !answer?.html && Boolean(outcome.querySelector(".result")));
  if (answer) showPreview(answer, rows);
}

/** Update the form's rows to match the model. Return whether any changed, which makes the answer out of date. */
function syncRows(answer, rows) {
  // A model that is half typed leaves the rows, and its last typeset form, as they are.
  if (!answer.used) return false;
  document.getElementById("typeset").innerHTML = answer.used.length || answer.defined.length ? answer.typeset : "";
  const changes = [
    ...Object.entries(answer.links).map(([position, link]) => updateLinkOptions(rows.inputs[position], link)),
    syncInputs(answer.used, new Map(answer.symbols)),
    syncOutputs(answer.defined),
  ];
  updateDependentParts();
  return changes.some(Boolean);
}

function showPreview(answer, rows) {
  showErrors(answer.errors, answer.blanks ?? [], rows);
  const remarks = new Map(answer.remarks);
  for (const row of inputRows()) row.querySelector("[data-remark]").textContent = remarks.get(nameOf(row)) ?? "";
  if (!answer.html) return;
  const focusedId = outcome.contains(document.activeElement) ? document.activeElement.id : "";
  outcome.innerHTML = answer.html;
  if (focusedId) document.getElementById(focusedId)?.focus();
  alignDecimals(outcome);
  highlightCurrentInput();
  if (answer.running) requestPreviewAfter(POLL_MS);
}

/** Highlight the budget table's row for the input that has the focus. */
function highlightCurrentInput() {
  const row = document.activeElement.closest("#inputs .entry");
  for (const tableRow of outcome.querySelectorAll("tr[data-name]")) {
    tableRow.classList.toggle("current", Boolean(row) && tableRow.dataset.name === nameOf(row));
  }
}

form.addEventListener("focusin", highlightCurrentInput);
form.addEventListener("input", ({ target }) => {
  if (target.closest("[data-about]") && !target.ariaInvalid) return;
  outcome.ariaBusy = "true";
  requestPreviewAfter(TYPING_PAUSE_MS);
});
document.addEventListener("labcal:resumed", () => requestPreview());
window.addEventListener("online", () => requestPreview());

outcome.addEventListener("click", (event) => {
  const button = event.target.closest("[data-point], [data-output], #simulate");
  if (!button) return;
  event.preventDefault();
  if (button.dataset.point) selection.point = Number(button.dataset.point);
  selection.output = button.dataset.output ?? selection.output;
  requestPreview({ simulate: button.id === "simulate" });
});
