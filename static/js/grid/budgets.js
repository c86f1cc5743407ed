// Shows and hides the uncertainty budget under a point's row.
import { alignDecimals } from "../decimals.js";
import { grid, gridUrl, pointOf } from "./elements.js";
import { send } from "../session.js";

/** Return the keys of the points whose budget is open. */
export function openBudgetKeys() {
  return [...grid.querySelectorAll(".opened:not([hidden])")].map((row) => pointOf(row).dataset.point);
}

export function showBudget(point, html) {
  const container = point.querySelector(".opened > td > div");
  container.innerHTML = html;
  alignDecimals(container);
}

/** Open or close a point's budget. It is fetched each time that it is opened. */
export async function toggleBudget(point, open = point.querySelector(".opened")?.hidden) {
  const row = point.querySelector(".opened");
  if (!row) return;
  row.hidden = !open;
  point.querySelector(".opener").setAttribute("aria-expanded", open);
  if (!open) return;
  const response = await send(`${gridUrl}points/${point.dataset.point}/`);
  if (response?.ok) showBudget(point, await response.text());
}
