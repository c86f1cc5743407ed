// Moves between the grid's cells by keyboard, and adds and removes points.
import { toggleBudget } from "./budgets.js";
import { cellsIn, findSection, focusCell, grid, isReading, pointOf, pointsIn, sectionOf } from "./elements.js";
import { save } from "./saving.js";

const neighbour = (inputs, input, step) => inputs[inputs.indexOf(input) + step];
const columnOf = (input) => cellsIn(grid).filter((other) => other.dataset.cell === input.dataset.cell);
const allReadings = () => cellsIn(grid).filter(isReading);

/** Return the cell to which a key press moves, or nothing if the key keeps its usual meaning. */
function nextCell({ key, shiftKey, target: input }) {
  if (key === "Enter") {
    // Readings come in the order that they are taken: along the row, and on to the next point.
    const inputs = isReading(input) ? allReadings() : columnOf(input);
    return neighbour(inputs, input, shiftKey ? -1 : 1);
  }
  if (shiftKey) return null;
  if (key === "ArrowUp") return neighbour(columnOf(input), input, -1);
  if (key === "ArrowDown") return neighbour(columnOf(input), input, 1);

  // Left and right move the caret, until it reaches the end of the text.
  const isAtStart = input.selectionEnd === 0;
  const isAtEnd = input.selectionStart === input.value.length;
  const isAllSelected = input.selectionStart === 0 && input.selectionEnd === input.value.length;
  if (key === "ArrowLeft" && (isAllSelected || isAtStart)) return neighbour(cellsIn(pointOf(input)), input, -1);
  if (key === "ArrowRight" && (isAllSelected || isAtEnd)) return neighbour(cellsIn(pointOf(input)), input, 1);
  return null;
}

/** Add a point at the end of a section, and focus its nominal value. */
async function addPoint(sectionKey) {
  await save({ section: sectionKey, add: 1 });
  const newPoint = pointsIn(findSection(sectionKey)).at(-1);
  focusCell(cellsIn(newPoint).find((input) => input.dataset.cell === "nominal"));
}

/** Remove the point that holds this button. Ask first if it has readings. */
function removePoint(button) {
  const point = pointOf(button);
  const hasReadings = cellsIn(point).some((input) => isReading(input) && input.value);
  if (hasReadings && !confirm(`${button.getAttribute("aria-label")}, with its readings?`)) return;
  save({ remove: point.dataset.point });
}

grid.addEventListener("keydown", (event) => {
  const input = event.target;
  if (!input.dataset.cell || event.isComposing) return;
  const isCommand = event.ctrlKey || event.metaKey;
  if (event.key === "F2") {
    input.setSelectionRange(input.value.length, input.value.length);
  } else if (event.key === "Enter" && isCommand) {
    toggleBudget(pointOf(input));
  } else if (event.key === "Enter" && event.altKey) {
    addPoint(sectionOf(input).dataset.section);
  } else {
    if (isCommand || event.altKey) return;
    const next = nextCell(event);
    if (!next) return;
    focusCell(next);
  }
  event.preventDefault();
});

grid.addEventListener("click", ({ target }) => {
  if (target.matches(".adder")) addPoint(sectionOf(target).dataset.section);
  if (target.matches(".remover button")) removePoint(target);
});

// A grid with no readings yet opens with the focus on the first one.
if (!location.hash && document.activeElement === document.body) {
  const readings = allReadings();
  if (readings.every((input) => !input.value)) readings[0]?.focus({ preventScroll: true });
}
