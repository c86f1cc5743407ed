// Guards the entry of a proving's runs, since a run cannot be deleted. A second press of Enter does not record a run
// twice, and text with several runs goes to the form for pasting, not into one field.
window.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || !("once" in form.dataset)) return;
  if (form.dataset.once === "sent") event.preventDefault();
  form.dataset.once = "sent";
});
window.addEventListener("pageshow", () => {
  for (const form of document.querySelectorAll("[data-once]")) form.dataset.once = "";
});

document.querySelector(".run-entry")?.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text").trim();
  if (!/[\t\n;]/.test(text)) return;
  event.preventDefault();
  const pasteSection = document.querySelector(".run-paste");
  const fields = pasteSection.querySelector("form").elements;
  pasteSection.open = true;
  fields["paste-holds"].value = event.target.name === "k_factor" ? "factors" : "pulses";
  fields["paste-volume_unit"].value = event.currentTarget.elements.volume_unit.value;
  fields["paste-text"].value = text;
  fields["paste-text"].focus();
});
