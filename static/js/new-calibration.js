// Starting a calibration: choosing the instrument brings its usual procedure and its customer's decision rule.
import { send } from "./session.js";

const { instrument, procedure, budget, decision_rule: rule } = document.querySelector("main form").elements;
let isRuleChosen = false;
let isProcedureChosen = Boolean(procedure.value && !instrument.value);

/** With the options, since a long list holds only some of its records. */
function takeOver(select, other) {
  select.innerHTML = other.innerHTML;
  select.value = other.value;
}

rule.addEventListener("change", () => (isRuleChosen = true));
budget.addEventListener("change", () => budget.value && (procedure.value = ""));
procedure.addEventListener("change", () => {
  isProcedureChosen = Boolean(procedure.value);
  if (isProcedureChosen) budget.value = "";
});

instrument.addEventListener("change", async () => {
  const asked = instrument.value;
  const answer = await send(`?instrument=${asked}`);
  if (!answer?.ok) return;
  const usual = new DOMParser().parseFromString(await answer.text(), "text/html").querySelector("main form").elements;
  if (asked !== instrument.value) return;
  if (!isRuleChosen) takeOver(rule, usual.decision_rule);
  if (!budget.required && !budget.value && !isProcedureChosen) takeOver(procedure, usual.procedure);
});
