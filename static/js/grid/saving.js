// Saves cells as they are typed, and shows the results that the server sends back.
//
// Each change says what the cell held before, so the server can tell when somebody else has changed it meanwhile.
// What cannot be saved stays in `unsaved`, and on the page, until the user decides.
// An input's `defaultValue` is the text that the server has stored, and its `value` is the text on the screen.
import { alignDecimals } from "../decimals.js";
import { createElement } from "../dom.js";
import { openBudgetKeys, showBudget, toggleBudget } from "./budgets.js";
import { cellsIn, findCell, findPoint, grid, gridUrl, pointOf, pointsIn, sectionOf } from "./elements.js";
import { dismiss, notify } from "./notices.js";
import { send } from "../session.js";

const TYPING_PAUSE_MS = 300;
const RETRY_MS = 5000;
const SUMMARY_DELAY_MS_PER_POINT = 25;
const sections = document.getElementById("grid-sections");
const saveState = document.getElementById("grid-state");

/** The changes that are not stored yet, by `changeId`. Each is `{ point, cell, label, old, new, disputed }`. */
const unsaved = new Map();
let version = Number(sections.firstElementChild.dataset.version);
let queue = Promise.resolve();
let saveTimer;
let summaryTimer;

const changeId = (pointKey, address) => `${pointKey} ${address}`;

// From the cell to the server

/** Remember that a cell has changed, and save it after a pause in the typing. */
export function recordChange(input) {
  const point = pointOf(input);
  const id = changeId(point.dataset.point, input.dataset.cell);
  unsaved.set(id, {
    old: input.defaultValue,
    // An earlier change of this cell keeps its `old` and `disputed`.
    ...unsaved.get(id),
    point: point.dataset.point,
    cell: input.dataset.cell,
    label: input.getAttribute("aria-label"),
    new: input.value,
  });
  point.classList.add("stale");
  showSaveState("Saving…");
  saveAfter(TYPING_PAUSE_MS);
}

function saveAfter(delay) {
  clearTimeout(saveTimer);
  saveTimer = setTimeout(save, delay);
}

/** Save when the requests before this one have finished. Return a promise of that. See `saveNow` for the argument. */
export function save(pointChanges = {}) {
  return enqueue(() => saveNow(pointChanges));
}

/**
 * Run `task` after all earlier tasks, and return a promise of its result.
 * Requests go one at a time, so that each builds on what the one before has stored.
 */
export function enqueue(task) {
  const result = queue.then(task);
  queue = result.catch(reportError);
  return result;
}

/**
 * Post the unsaved changes and show the answer. Call this only from a task of the queue.
 * `pointChanges` may also add points, as `{ section, add }`, or remove one, as `{ remove }`.
 */
export async function saveNow(pointChanges = {}) {
  // These are copies, because the user may go on typing while the request is under way.
  const sent = new Map();
  for (const [id, change] of unsaved) {
    if (!change.disputed) sent.set(id, { ...change });
  }
  const addsOrRemovesPoints = Boolean(pointChanges.add || pointChanges.remove);
  if (!sent.size && !addsOrRemovesPoints) return;

  const answer = await post("save", { changes: [...sent.values()], open_budgets: openBudgetKeys(), ...pointChanges });
  if (answer) {
    version = answer.version;
    for (const [pointKey, address, storedText] of answer.stored) {
      markStored(pointKey, address, sent.get(changeId(pointKey, address)).new, storedText);
    }
    for (const [pointKey, address, theirText] of answer.theirs) {
      showConflict(pointKey, address, theirText, answer.editor);
    }
    for (const [pointKey, address] of answer.gone) {
      dropChangeToRemovedCell(changeId(pointKey, address));
    }
    showResults(answer.rows);
    // `editor` is the name of another user who has saved since this page last did.
    if (answer.editor) {
      notify("editor", "busy", `${answer.editor} has also changed this. You now see those changes and your own.`);
    }
    if (answer.editor || addsOrRemovesPoints) await redraw();
    refreshSummarySoon();
  }
  if (!unsaved.size) showSaveState("Saved", "good");
  else if (!answer || [...unsaved.values()].some((change) => change.disputed)) showSaveState("Not saved", "bad");
}

/** Post JSON to a route under the grid's URL. Return the parsed answer, or nothing if the request failed. */
export async function post(route, data) {
  const response = await send(`${gridUrl}${route}/`, {
    method: "POST",
    body: JSON.stringify({ version, ...data }),
    headers: { "Content-Type": "application/json" },
  });
  const answer = await response?.json().catch(() => null);
  if (answer?.error) {
    notify("not-saved", "bad", `Not saved. ${answer.error}`);
    return null;
  }
  if (response?.status === 404) notify("not-saved", "bad", "Not saved. This has been deleted.");
  else if (answer) dismiss("not-saved");
  else saveAfter(RETRY_MS);
  return answer;
}

// From the server's answer to the page

function showSaveState(text, tone = "") {
  saveState.textContent = text;
  saveState.className = tone ? `badge ${tone}` : "";
}

/** Note that the server has stored a cell. If the user has typed more in it since, that stays unsaved. */
function markStored(pointKey, address, sentText, storedText) {
  const id = changeId(pointKey, address);
  const input = findCell(pointKey, address);
  const typedText = input.value;
  input.defaultValue = storedText;
  if (unsaved.get(id)?.new === sentText) unsaved.delete(id);
  else if (unsaved.has(id)) unsaved.get(id).old = storedText;
  const isBeingEdited = unsaved.has(id) || input === document.activeElement;
  const text = isBeingEdited ? typedText : storedText;
  if (input.value !== text) input.value = text;
}

/** Ask the user whose text a cell keeps, when somebody else has changed it too. It is not saved until they choose. */
function showConflict(pointKey, address, theirText, editor) {
  const id = changeId(pointKey, address);
  const change = unsaved.get(id);
  change.disputed = true;
  const theirAction = theirText ? `has put “${theirText}” in` : "has emptied";
  notify(id, "warn", `${editor || "Somebody"} ${theirAction} ${change.label}, where you typed “${change.new}”.`, {
    "Keep mine": () => {
      Object.assign(unsaved.get(id), { old: theirText, disputed: false });
      save();
    },
    "Take theirs": () => {
      unsaved.delete(id);
      if (!unsaved.size) showSaveState("Saved", "good");
      enqueue(redraw);
    },
  });
}

/** Forget a change to a cell that somebody else has removed, and tell the user what they had typed. */
function dropChangeToRemovedCell(id) {
  const change = unsaved.get(id);
  unsaved.delete(id);
  notify(id, "warn", `Somebody has removed ${change.label}, where you typed “${change.new}”.`);
}

/** Replace the results, errors and open budget of each point. `rows` has what the server rendered, by point key. */
function showResults(rows) {
  const changedSections = new Set();
  for (const [pointKey, row] of Object.entries(rows)) {
    const point = findPoint(pointKey);
    const oldResults = point.querySelectorAll(".out");
    oldResults[0]?.insertAdjacentHTML("beforebegin", row.results);
    for (const cell of oldResults) cell.remove();

    const errorRow = point.querySelector(".errors");
    errorRow.firstElementChild.innerHTML = row.errors;
    errorRow.hidden = !row.errors.trim();
    for (const input of cellsIn(point)) {
      input.setAttribute("aria-invalid", row.invalid_cells.includes(input.dataset.cell));
    }

    if (row.budget) showBudget(point, row.budget);
    const hasUnsavedCells = [...unsaved.values()].some((change) => change.point === pointKey);
    point.classList.toggle("stale", hasUnsavedCells);
    changedSections.add(sectionOf(point));
  }
  for (const section of changedSections) alignDecimals(section);
}

/**
 * Fetch the summary under the grid: the calibration's blockers, warnings and counts of verdicts.
 * The server calculates every point for it, so a long grid waits for a longer pause in the typing.
 */
function refreshSummarySoon() {
  clearTimeout(summaryTimer);
  summaryTimer = setTimeout(refreshSummary, SUMMARY_DELAY_MS_PER_POINT * pointsIn(grid).length);
}

async function refreshSummary() {
  const timer = summaryTimer;
  const response = await send(`${gridUrl}summary/`);
  if (!response?.ok) return;
  const html = await response.text();
  const isLatest = timer === summaryTimer;
  if (html && isLatest) document.getElementById("grid-summary").innerHTML = html;
}

/** Draw the whole grid again from what is stored. Keep the unsaved changes, the open budgets and the caret. */
export async function redraw() {
  const response = await send(`${gridUrl}grid/`);
  if (!response?.ok) return;
  const newSections = createElement("template", { innerHTML: await response.text() }).content;
  // A grid that has become read-only has no inputs in which to keep what was typed.
  if (unsaved.size && !newSections.querySelector(".editable")) return;

  const openKeys = openBudgetKeys();
  const focused = document.activeElement;
  const focusedPointKey = focused.dataset.cell ? pointOf(focused).dataset.point : null;
  sections.replaceChildren(newSections);
  version = Number(sections.firstElementChild.dataset.version);

  restoreUnsavedChanges();
  if (focusedPointKey) {
    const input = findCell(focusedPointKey, focused.dataset.cell);
    input?.focus();
    input?.setSelectionRange(focused.selectionStart, focused.selectionEnd);
  }
  for (const point of openKeys.map(findPoint)) {
    if (point) toggleBudget(point, true);
  }
  alignDecimals(sections);
  refreshSummarySoon();
}

function restoreUnsavedChanges() {
  for (const [id, change] of unsaved) {
    const input = findCell(change.point, change.cell);
    if (input) {
      input.value = change.new;
      pointOf(input).classList.add("stale");
    } else {
      dropChangeToRemovedCell(id);
    }
  }
}

// Events

/** Stop an event that would leave the page with unsaved cells. Save them, and then call `proceed`. */
async function saveBeforeLeaving(event, proceed) {
  if (!unsaved.size) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  await save();
  if (unsaved.size) notify("leaving", "bad", "Some cells are not saved yet. Settle those first.");
  else proceed();
}

grid.addEventListener("input", ({ target }) => {
  if (target.dataset.cell) recordChange(target);
});
grid.addEventListener("change", () => save());
// The server may store a text in another form than it was typed. The cell shows that form once the user has left it.
grid.addEventListener("focusout", ({ target }) => {
  if (!target.dataset.cell) return;
  const isSaved = !unsaved.has(changeId(pointOf(target).dataset.point, target.dataset.cell));
  if (isSaved) target.value = target.defaultValue;
});
document.addEventListener("labcal:resumed", () => save());
document.addEventListener(
  "submit",
  (event) => saveBeforeLeaving(event, () => event.target.requestSubmit(event.submitter)),
  { capture: true },
);
document.addEventListener("click", (event) => {
  const link = event.target.closest("main a.button");
  if (link) saveBeforeLeaving(event, () => link.click());
});
window.addEventListener("beforeunload", (event) => {
  if (unsaved.size) event.preventDefault();
});
