// Fills in the form that starts a calibration. Choosing an instrument selects its usual procedure and its customer's
// decision rule, unless the user has already chosen those.
import { send } from "./session.js";

const { instrument, procedure, budget, decision_rule: rule } = document.querySelector("main form").elements;
let isRuleChosen = false;
let isProcedureChosen = Boolean(procedure.value && !instrument.value);

/** Copy a drop-down's value. Copy its options too, since a long list holds only some of its records. */
function copySelect(source, target) {
  target.innerHTML = source.innerHTML;
  target.value = source.value;
}

rule.addEventListener("change", () => {
  isRuleChosen = true;
});
budget.addEventListener("change", () => {
  if (budget.value) procedure.value = "";
});
procedure.addEventListener("change", () => {
  isProcedureChosen = Boolean(procedure.value);
  if (isProcedureChosen) budget.value = "";
});

instrument.addEventListener("change", async () => {
  const instrumentId = instrument.value;
  const response = await send(`?instrument=${instrumentId}`);
  if (!response?.ok) return;
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const defaults = page.querySelector("main form").elements;
  if (instrumentId !== instrument.value) return;
  if (!isRuleChosen) copySelect(defaults.decision_rule, rule);
  if (!budget.required && !budget.value && !isProcedureChosen) copySelect(defaults.procedure, procedure);
});
