// The grid of points and readings. The server calculates and draws; these modules move, save and paste.
import { toggleBudget } from "./budgets.js";
import "./fixed-width.js";
import "./pinned-columns.js";
import { root } from "./elements.js";

root.addEventListener("click", ({ target }) => target.matches(".opener") && toggleBudget(target.closest("[data-point]")));
if (document.getElementById("grid-state")) await Promise.all([import("./keyboard.js"), import("./paste.js")]);
root.dataset.ready = "";
