// Opening a point to its full budget.
import { alignDecimals } from "../decimals.js";
import { pointOf, root, url } from "./elements.js";
import { send } from "../session.js";

export const openedKeys = () => [...root.querySelectorAll(".opened:not([hidden])")].map((row) => pointOf(row).dataset.point);

export function showBudget(point, html) {
  const holder = point.querySelector(".opened > td > div");
  holder.innerHTML = html;
  alignDecimals(holder);
}

export async function toggleBudget(point, open = point.querySelector(".opened")?.hidden) {
  const row = point.querySelector(".opened");
  if (!row) return;
  row.hidden = !open;
  point.querySelector(".opener").setAttribute("aria-expanded", open);
  if (!open) return;
  const answer = await send(`${url}points/${point.dataset.point}/`);
  if (answer?.ok) showBudget(point, await answer.text());
}
