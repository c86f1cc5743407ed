// Shows notices above the grid: for example that a save failed, or that somebody else is editing the same draft.
import { createElement } from "../dom.js";

const container = document.getElementById("grid-notices");
const noticesById = new Map();

export function dismiss(id) {
  noticesById.get(id)?.remove();
  noticesById.delete(id);
}

/** Show a notice, in place of any with the same id. `actions` maps each button's label to its function. */
export function notify(id, tone, text, actions = { OK: () => {} }) {
  dismiss(id);
  const buttons = createElement("span", { className: "buttons" });
  for (const [label, action] of Object.entries(actions)) {
    const button = createElement("button", { type: "button", className: "small", textContent: label });
    button.addEventListener("click", () => {
      dismiss(id);
      action();
    });
    buttons.append(button);
  }
  const notice = createElement("div", { className: `notice job ${tone}` });
  notice.append(createElement("span", { textContent: text }), buttons);
  container.append(notice);
  noticesById.set(id, notice);
}
