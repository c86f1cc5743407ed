// Starts the budget editor: loads the draft into the form, saves it, and makes sure that nothing typed is lost.
import { currentRows, form, readDocument, readParts, writeDocument, writeParts } from "./form.js";
import "./letters.js";
import { post, requestPreview } from "./preview.js";
import { showErrors } from "./errors.js";

const initialState = JSON.parse(document.getElementById("state").textContent);
const saveButton = document.getElementById("save");
const saveState = document.getElementById("save-state");
const errorNotice = document.getElementById("refusal");
const restoreNotice = document.getElementById("unsaved");
const readState = () => ({ about: readParts("[data-about]"), document: readDocument() });
let version = initialState.version;
let isChanged = false;

function writeState(state) {
  writeParts("[data-about]", state.about);
  writeDocument(state.document);
  requestPreview();
}

/** Note that there are unsaved changes, and keep a backup of them in this tab's storage. */
function markChanged() {
  isChanged = true;
  saveState.textContent = "Not saved yet";
  try {
    sessionStorage.setItem(location.pathname, JSON.stringify({ ...readState(), version }));
  } catch {
    // The draft is too large, or storage is off. The user is still warned before leaving.
  }
}

/** Show why the draft was not saved: beside the field if an error names one, or else in a notice. */
function showSaveErrors(errors) {
  const control = errors[0].path ? showErrors(errors, [], currentRows()) : null;
  if (control) {
    control.focus();
    return;
  }
  errorNotice.firstElementChild.textContent = errors.map((error) => error.message).join(" ");
  errorNotice.hidden = false;
  errorNotice.scrollIntoView({ block: "nearest" });
}

/** Save the draft, and go to its page unless `stay` is true or the user has typed more meanwhile. */
async function save({ url = location.pathname, stay = false } = {}) {
  if (saveButton.ariaDisabled === "true") return;
  saveButton.ariaDisabled = "true";
  saveState.textContent = "Saving…";
  // The rows must have caught up with the model.
  await requestPreview();
  const sent = readState();
  const answer = await post(url, { ...sent, version });
  saveButton.ariaDisabled = "false";
  errorNotice.hidden = true;
  version = answer?.version ?? version;
  if (!answer?.url) {
    saveState.textContent = "Not saved";
    if (answer) showSaveErrors(answer.errors);
    return;
  }
  sessionStorage.removeItem(location.pathname);
  history.replaceState(null, "", answer.edit_url);
  if (JSON.stringify(sent) !== JSON.stringify(readState())) {
    markChanged();
    return;
  }
  isChanged = false;
  saveState.textContent = "Saved";
  if (!stay) location.assign(answer.url);
}

writeState(initialState);

const backup = JSON.parse(sessionStorage.getItem(location.pathname));
restoreNotice.hidden = !backup;
restoreNotice.querySelector("button").addEventListener("click", () => {
  version = backup.version;
  writeState(backup);
  markChanged();
  restoreNotice.hidden = true;
});

form.addEventListener("input", markChanged);
form.addEventListener("submit", (event) => event.preventDefault());
saveButton.addEventListener("click", () => save());
errorNotice.querySelector("button")?.addEventListener("click", () => save({ url: form.dataset.new }));
document.addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  save({ stay: true });
});
window.addEventListener("beforeunload", (event) => {
  if (isChanged) event.preventDefault();
});
