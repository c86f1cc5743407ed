// Moving about the grid by keyboard, and adding and removing points.
import { toggleBudget } from "./budgets.js";
import { cellsIn, findSection, goTo, isReading, pointOf, pointsIn, root, sectionOf } from "./elements.js";
import { save } from "./saving.js";

const step = (inputs, input, by) => inputs[inputs.indexOf(input) + by];
const column = (input) => cellsIn(root).filter((other) => other.dataset.cell === input.dataset.cell);

function destination({ key, shiftKey, target: input }) {
  const [start, end, length] = [input.selectionStart, input.selectionEnd, input.value.length];
  const isWhole = start === 0 && end === length;
  // Readings come in the order that they are taken: along the row, and on to the next point.
  if (key === "Enter") return step(isReading(input) ? cellsIn(root).filter(isReading) : column(input), input, shiftKey ? -1 : 1);
  if (shiftKey) return null;
  if (key === "ArrowUp" || key === "ArrowDown") return step(column(input), input, key === "ArrowUp" ? -1 : 1);
  if (key === "ArrowLeft" && (isWhole || end === 0)) return step(cellsIn(pointOf(input)), input, -1);
  if (key === "ArrowRight" && (isWhole || start === length)) return step(cellsIn(pointOf(input)), input, 1);
  return null;
}

async function addPoint(key, cell = "nominal") {
  await save({ section: key, add: 1 });
  goTo(cellsIn(pointsIn(findSection(key)).at(-1)).find((input) => input.dataset.cell === cell));
}

root.addEventListener("keydown", (event) => {
  const input = event.target;
  if (!input.dataset.cell || event.isComposing) return;
  const isCommand = event.ctrlKey || event.metaKey;
  if (event.key === "F2") input.setSelectionRange(input.value.length, input.value.length);
  else if (event.key === "Enter" && isCommand) toggleBudget(pointOf(input));
  else if (event.key === "Enter" && event.altKey) addPoint(sectionOf(input).dataset.section);
  else if (!isCommand && !event.altKey && destination(event)) goTo(destination(event));
  else return;
  event.preventDefault();
});

root.addEventListener("click", ({ target }) => {
  if (target.matches(".adder")) addPoint(sectionOf(target).dataset.section);
  if (!target.matches(".remover button")) return;
  const point = pointOf(target);
  const hasReadings = cellsIn(point).some((input) => isReading(input) && input.value);
  if (!hasReadings || confirm(`${target.getAttribute("aria-label")}, with its readings?`)) save({ remove: point.dataset.point });
});

if (!location.hash && document.activeElement === document.body) {
  const readings = cellsIn(root).filter(isReading);
  if (readings.every((input) => !input.value)) readings[0]?.focus({ preventScroll: true });
}
