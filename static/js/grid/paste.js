// Pasting from a spreadsheet. The server reads the text, with the reader that uploads use.
import { cellsIn, findCell, findSection, isReading, pointOf, pointsIn, root, sectionOf } from "./elements.js";
import { notify } from "./notices.js";
import { inTurn, noteChange, post, redraw, saveNow } from "./saving.js";

/** A block never runs over into the remark, where a reading too many would go unnoticed. */
function cellsFrom(point, cell) {
  const inputs = cellsIn(point).filter((input) => input.dataset.cell !== "remark" || cell === "remark");
  return inputs.slice(inputs.findIndex((input) => input.dataset.cell === cell));
}

async function fill(section, key, cell, block) {
  const start = findCell(key, cell);
  const room = cellsFrom(pointOf(start), cell).length;
  const points = pointsIn(findSection(section));
  const isSeries = isReading(start) && points.length === 1 && room > 1 && block[0].length === 1;
  if (isSeries) block = [block.flat()];
  if (block[0].length > room) {
    const advice = isReading(start) ? " Raise the section's repeats, or copy fewer." : "";
    return notify("paste", "bad", `Nothing was pasted: ${block[0].length} cells do not fit in the ${room} from here on.${advice}`);
  }
  const first = points.indexOf(pointOf(start));
  if (first + block.length > points.length) await saveNow({ section, add: first + block.length - points.length });
  const targets = pointsIn(findSection(section)).slice(first);
  if (targets.length < block.length) return;
  block.forEach((texts, row) => {
    const inputs = cellsFrom(targets[row], cell);
    texts.forEach((text, position) => noteChange(Object.assign(inputs[position], { value: text })));
  });
  await saveNow();
}

function paste(section, key, cell, pasted) {
  inTurn(async () => {
    await saveNow();
    const answer = await post("paste", { section, pasted });
    if (answer?.block?.length) return fill(section, key, cell, answer.block);
    if (answer?.imported || answer?.overtaken) await redraw();
    if (!answer?.overtaken) return;
    notify("paste", "warn", `Nothing was pasted. ${answer.overtaken} You now see those changes, and your sheet may replace them.`, {
      "Paste it anyway": () => paste(section, key, cell, pasted),
      Cancel: () => {},
    });
  });
}

root.addEventListener("paste", (event) => {
  const input = event.target;
  const pasted = event.clipboardData.getData("text/plain");
  if (!input.dataset.cell || !/[\t\n]/.test(pasted.trim())) return;
  event.preventDefault();
  paste(sectionOf(input).dataset.section, pointOf(input).dataset.point, input.dataset.cell, pasted);
});
