// The form of a CMC: it shows only the fields of the chosen form of claim, and has two grids.
import "./entry-grid.js";

const claimForm = document.getElementById("id_form");

function showFields() {
  for (const part of document.querySelectorAll("[data-forms]")) {
    part.hidden = !part.dataset.forms.split(" ").includes(claimForm.value);
  }
}

claimForm.addEventListener("change", showFields);
showFields();
