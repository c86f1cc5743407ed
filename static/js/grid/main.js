// Starts the grid of test points and readings. The server calculates and renders; the scripts only save and display.
//
// The way of one reading:
//   1. The user types in an <input data-cell> (templates/certificates/parts/point.html).
//   2. saving.js: `recordChange` keeps the change, and after a short pause `saveNow` posts it to `save/` under the
//      grid's URL (certificates/views/grid.py).
//   3. The server stores the reading, calculates the point, and answers with the HTML of its results.
//   4. saving.js: `showResults` puts that HTML in the point's row.
import { toggleBudget } from "./budgets.js";
import "./fixed-width.js";
import "./pinned-columns.js";
import { grid, pointOf } from "./elements.js";

grid.addEventListener("click", ({ target }) => {
  if (target.matches(".opener")) toggleBudget(pointOf(target));
});

const isEditable = Boolean(document.getElementById("grid-state"));
// Both of these import saving.js, which starts to listen for changes.
if (isEditable) await Promise.all([import("./keyboard.js"), import("./paste.js")]);

// The browser tests wait for this attribute.
grid.dataset.ready = "";
