// Saves cells as they are typed. Each change says what the cell held before, so the server can tell when somebody else
// has changed it meanwhile. What is not saved stays in `unsaved`, and on the page, until the user decides.
import { alignDecimals } from "../decimals.js";
import { openedKeys, showBudget, toggleBudget } from "./budgets.js";
import { cellsIn, findCell, findPoint, pointOf, pointsIn, root, sectionOf, url } from "./elements.js";
import { dismiss, notify } from "./notices.js";
import { send } from "../session.js";

const PAUSE_MS = 300;
const RETRY_MS = 5000;
const FINDINGS_MS_A_POINT = 25;
const sections = document.getElementById("grid-sections");
const state = document.getElementById("grid-state");
const unsaved = new Map();
let version = Number(sections.firstElementChild.dataset.version);
let queue = Promise.resolve();
let saveTimer, findingsTimer;

const idOf = (point, cell) => `${point} ${cell}`;

/** One request at a time, so that each is made on what the one before has stored. */
export function inTurn(work) {
  const done = queue.then(work);
  queue = done.catch(reportError);
  return done;
}

export async function post(route, message) {
  const body = JSON.stringify({ version, ...message });
  const answer = await send(`${url}${route}/`, { method: "POST", body, headers: { "Content-Type": "application/json" } });
  const content = await answer?.json().catch(() => null);
  if (content?.refusal) notify("refusal", "bad", `Not saved. ${content.refusal}`);
  else if (answer?.status === 404) notify("refusal", "bad", "Not saved. This has been deleted.");
  else if (content) dismiss("refusal");
  else saveSoon(RETRY_MS);
  return content?.refusal ? null : content;
}

function showState(text, tone = "") {
  state.textContent = text;
  state.className = tone && `badge ${tone}`;
}

function saveSoon(delay) {
  clearTimeout(saveTimer);
  saveTimer = setTimeout(save, delay);
}

export function noteChange(input) {
  const point = pointOf(input);
  const place = { point: point.dataset.point, cell: input.dataset.cell, label: input.getAttribute("aria-label") };
  const id = idOf(place.point, place.cell);
  unsaved.set(id, { old: input.defaultValue, ...unsaved.get(id), ...place, new: input.value });
  point.classList.add("stale");
  showState("Saving…");
  saveSoon(PAUSE_MS);
}

export const save = (more = {}) => inTurn(() => saveNow(more));

/** `more` may add or remove points. */
export async function saveNow(more = {}) {
  const sent = new Map([...unsaved].filter(([, change]) => !change.disputed).map(([id, change]) => [id, { ...change }]));
  if (!sent.size && !more.add && !more.remove) return;
  const answer = await post("save", { changes: [...sent.values()], opened: openedKeys(), ...more });
  if (answer) {
    version = answer.version;
    for (const [point, cell, text] of answer.stored) settle(point, cell, sent.get(idOf(point, cell)).new, text);
    for (const [point, cell, text] of answer.theirs) dispute(point, cell, text, answer.editor);
    for (const [point, cell] of answer.gone) abandon(idOf(point, cell));
    showRows(answer.rows);
    if (answer.editor) notify("editor", "busy", `${answer.editor} has also changed this. You now see those changes and your own.`);
    if (answer.editor || more.add || more.remove) await redraw();
    showFindingsSoon();
  }
  if (!unsaved.size) showState("Saved", "good");
  else if (!answer || [...unsaved.values()].some((change) => change.disputed)) showState("Not saved", "bad");
}

function settle(point, cell, sent, stored) {
  const id = idOf(point, cell);
  const input = findCell(point, cell);
  const typed = input.value;
  input.defaultValue = stored;
  if (unsaved.get(id)?.new === sent) unsaved.delete(id);
  else if (unsaved.has(id)) unsaved.get(id).old = stored;
  const wanted = unsaved.has(id) || input === document.activeElement ? typed : stored;
  if (input.value !== wanted) input.value = wanted;
}

function dispute(point, cell, theirs, editor) {
  const id = idOf(point, cell);
  const change = Object.assign(unsaved.get(id), { disputed: true });
  const put = theirs ? `has put “${theirs}” in` : "has emptied";
  notify(id, "warn", `${editor || "Somebody"} ${put} ${change.label}, where you typed “${change.new}”.`, {
    "Keep mine": () => {
      Object.assign(unsaved.get(id), { old: theirs, disputed: false });
      save();
    },
    "Take theirs": () => {
      unsaved.delete(id);
      if (!unsaved.size) showState("Saved", "good");
      inTurn(redraw);
    },
  });
}

function abandon(id) {
  const change = unsaved.get(id);
  unsaved.delete(id);
  notify(id, "warn", `Somebody has removed ${change.label}, where you typed “${change.new}”.`);
}

function showRows(rows) {
  const touched = new Set();
  for (const [key, fresh] of Object.entries(rows)) {
    const point = findPoint(key);
    const results = point.querySelectorAll(".out");
    results[0]?.insertAdjacentHTML("beforebegin", fresh.results);
    for (const cell of results) cell.remove();
    const problems = point.querySelector(".problems");
    problems.firstElementChild.innerHTML = fresh.problems;
    problems.hidden = !fresh.problems.trim();
    for (const input of cellsIn(point)) input.setAttribute("aria-invalid", fresh.faults.includes(input.dataset.cell));
    if (fresh.budget) showBudget(point, fresh.budget);
    point.classList.toggle("stale", [...unsaved.values()].some((change) => change.point === key));
    touched.add(sectionOf(point));
  }
  touched.forEach((section) => alignDecimals(section));
}

/** These take every point, so a long job waits for a longer pause in the typing. */
function showFindingsSoon() {
  clearTimeout(findingsTimer);
  findingsTimer = setTimeout(async () => {
    const asked = findingsTimer;
    const html = await send(`${url}findings/`).then((answer) => answer?.ok && answer.text());
    if (html && asked === findingsTimer) document.getElementById("grid-findings").innerHTML = html;
  }, FINDINGS_MS_A_POINT * pointsIn(root).length);
}

/** Draws the grid anew from what is stored, and puts back what is unsaved, what is open, and the caret. */
export async function redraw() {
  const answer = await send(`${url}grid/`);
  if (!answer?.ok) return;
  const fresh = Object.assign(document.createElement("template"), { innerHTML: await answer.text() }).content;
  if (unsaved.size && !fresh.querySelector(".editable")) return;
  const [opened, active] = [openedKeys(), document.activeElement];
  const caret = active.dataset.cell && [pointOf(active).dataset.point, active.dataset.cell];
  sections.replaceChildren(fresh);
  version = Number(sections.firstElementChild.dataset.version);
  for (const [id, change] of unsaved) {
    const input = findCell(change.point, change.cell);
    if (!input) abandon(id);
    else {
      input.value = change.new;
      pointOf(input).classList.add("stale");
    }
  }
  const input = caret && findCell(...caret);
  input?.focus();
  input?.setSelectionRange(active.selectionStart, active.selectionEnd);
  for (const point of opened.map(findPoint)) if (point) toggleBudget(point, true);
  alignDecimals(sections);
  showFindingsSoon();
}

/** A link or a button that leaves the page waits until everything is saved. */
function afterSaving(event, proceed) {
  if (!unsaved.size) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  save().then(() => (unsaved.size ? notify("leaving", "bad", "Some cells are not saved yet. Settle those first.") : proceed()));
}

root.addEventListener("input", ({ target }) => target.dataset.cell && noteChange(target));
root.addEventListener("change", () => save());
root.addEventListener("focusout", ({ target }) => {
  if (target.dataset.cell && !unsaved.has(idOf(pointOf(target).dataset.point, target.dataset.cell))) target.value = target.defaultValue;
});
document.addEventListener("labcal:resumed", () => save());
document.addEventListener("submit", (event) => afterSaving(event, () => event.target.requestSubmit(event.submitter)), true);
document.addEventListener("click", (event) => {
  const link = event.target.closest("main a.button");
  if (link) afterSaving(event, () => link.click());
});
window.addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());
