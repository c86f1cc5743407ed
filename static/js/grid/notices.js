// What the grid has to tell: that a save was refused, or that somebody else is working on the same draft.
const notices = document.getElementById("grid-notices");
const shown = new Map();

export function dismiss(id) {
  shown.get(id)?.remove();
  shown.delete(id);
}

/** `choices` are the buttons: a function for each label. */
export function notify(id, tone, text, choices = { OK: () => {} }) {
  dismiss(id);
  const notice = Object.assign(document.createElement("div"), { className: `notice job ${tone}` });
  const buttons = Object.assign(document.createElement("span"), { className: "buttons" });
  for (const [label, choose] of Object.entries(choices)) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "small", textContent: label });
    button.addEventListener("click", () => {
      dismiss(id);
      choose();
    });
    buttons.append(button);
  }
  notice.append(Object.assign(document.createElement("span"), { textContent: text }), buttons);
  notices.append(notice);
  shown.set(id, notice);
}
