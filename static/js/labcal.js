// Runs on every page. Loads the shared scripts, and opens and closes the side bar and the More list.
import "./session.js";
import "./decimals.js";
import "./forms.js";

const menu = document.querySelector(".menu");
const showMenu = (isOpen) => menu.setAttribute("aria-expanded", isOpen);
menu.addEventListener("click", () => showMenu(menu.getAttribute("aria-expanded") !== "true"));

/** Close the side bar and the More list, which cover the page, unless the event is inside them. */
function closeOverlays({ target }) {
  if (!target.closest(".top, .side")) showMenu(false);
  for (const list of document.querySelectorAll(".more-actions[open]")) list.open = list.contains(target);
}
document.addEventListener("click", closeOverlays);
document.addEventListener("focusin", (event) => {
  if (event.target.id !== "main") closeOverlays(event);
});
document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  const opener = document.querySelector(".more-actions[open] > summary, .menu[aria-expanded=true]");
  if (!opener) return;
  opener.click();
  opener.focus();
});

// Keep "#main" out of the address. It would stay there after a form's redirect, and the next page would then not
// focus its first field.
document.querySelector(".skip").addEventListener("click", (event) => {
  event.preventDefault();
  document.getElementById("main").focus();
});
