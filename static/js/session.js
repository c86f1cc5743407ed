// Sends requests, and keeps what was typed when the session has expired or the server cannot be reached.
// When the user has signed in again, "labcal:resumed" is fired on the document, so that a page can save again.

/** A form is posted with no check of the session if the last check is more recent than this. */
const CHECK_VALID_MS = 60_000;
const MAX_MESSAGE_LENGTH = 500;
const UNREACHABLE = "The server cannot be reached. What you typed is still here; try again in a moment.";
const signedOutDialog = document.getElementById("signed-out");
const errorBanner = document.getElementById("trouble");
let checkedAt = Date.now();

/** Show a message in the page's banner. An empty message hides the banner. */
function showError(message) {
  errorBanner.textContent = message;
  errorBanner.hidden = !message;
}

/** Return whether the user is signed in. If not, open the dialog that asks them to sign in again. */
async function checkSession() {
  const session = await fetch(document.body.dataset.sessionUrl)
    .then((response) => response.json())
    .catch(() => null);
  showError(session ? "" : UNREACHABLE);
  if (!session) return false;
  // Signing in again changes the token.
  document.body.dataset.csrf = session.csrf;
  for (const input of document.querySelectorAll("[name=csrfmiddlewaretoken]")) input.value = session.csrf;
  if (session.signed_in) checkedAt = Date.now();
  else if (!signedOutDialog.open) signedOutDialog.showModal();
  return session.signed_in;
}

async function resumeIfSignedIn() {
  if (!signedOutDialog.open || !(await checkSession())) return;
  signedOutDialog.close();
  document.dispatchEvent(new Event("labcal:resumed"));
}

/**
 * Call `fetch` with the CSRF token. Return the response, or null if the server cannot be reached.
 * An ended session and a server error are shown to the user in the same way as for an htmx request.
 */
export async function send(url, options = {}) {
  const headers = { "X-CSRFToken": document.body.dataset.csrf, "HX-Request": "true", ...options.headers };
  const response = await fetch(url, { ...options, headers }).catch(() => null);
  if (!response) {
    showError(UNREACHABLE);
  } else if (isAccessDenied(response.status) || response.status >= 413) {
    await showResponseError(response.status, await response.clone().text());
  } else {
    showError("");
  }
  return response;
}

function isAccessDenied(status) {
  return status === 401 || status === 403;
}

/** Tell the user why a request failed. A short body is the server's own message; a long one is an error page. */
async function showResponseError(status, body) {
  if (isAccessDenied(status) && !(await checkSession())) return;
  const isMessage = body.length > 0 && body.length < MAX_MESSAGE_LENGTH;
  showError(isMessage ? body : `The server answered ${status}. What you typed is still here.`);
}

signedOutDialog.querySelector("button").addEventListener("click", resumeIfSignedIn);
window.addEventListener("focus", resumeIfSignedIn);

// A form that is posted after the session has ended would lose what was typed, so the session is checked first.
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post" || "unchecked" in form.dataset) return;
  if (Date.now() - checkedAt <= CHECK_VALID_MS) return;
  event.preventDefault();
  if (await checkSession()) form.requestSubmit(event.submitter);
});
document.addEventListener("htmx:configRequest", ({ detail }) => {
  detail.headers["X-CSRFToken"] = document.body.dataset.csrf;
});
document.addEventListener("htmx:responseError", ({ detail }) => {
  showResponseError(detail.xhr.status, detail.xhr.responseText);
});
document.addEventListener("htmx:sendError", () => showError(UNREACHABLE));
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.successful) showError("");
});
