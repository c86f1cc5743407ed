// Pastes cells from a spreadsheet into the grid. The server parses the text, as it does for an uploaded sheet.
import { cellsIn, findCell, findSection, grid, isReading, pointOf, pointsIn, sectionOf } from "./elements.js";
import { notify } from "./notices.js";
import { enqueue, post, recordChange, redraw, saveNow } from "./saving.js";

/**
 * Return a point's cells from this address on.
 * The remark is left out unless the paste starts there, because one reading too many would go unnoticed in it.
 */
function cellsFrom(point, address) {
  const inputs = cellsIn(point).filter((input) => input.dataset.cell !== "remark" || address === "remark");
  return inputs.slice(inputs.findIndex((input) => input.dataset.cell === address));
}

/** Write rows of text into the grid, starting at one cell, and save them. Add points if there are too few. */
async function fillCells({ sectionKey, pointKey, address }, pastedRows) {
  const start = findCell(pointKey, address);
  const cellCount = cellsFrom(pointOf(start), address).length;
  const points = pointsIn(findSection(sectionKey));
  // One column of readings, pasted into a section with one point, holds the repeats of that point.
  const isRepeats = isReading(start) && points.length === 1 && cellCount > 1 && pastedRows[0].length === 1;
  const rows = isRepeats ? [pastedRows.flat()] : pastedRows;
  if (rows[0].length > cellCount) {
    const reason = `${rows[0].length} cells do not fit in the ${cellCount} from here on.`;
    const advice = isReading(start) ? " Raise the section's repeats, or copy fewer." : "";
    notify("paste", "bad", `Nothing was pasted: ${reason}${advice}`);
    return;
  }

  const firstIndex = points.indexOf(pointOf(start));
  const missingPoints = firstIndex + rows.length - points.length;
  if (missingPoints > 0) await saveNow({ section: sectionKey, add: missingPoints });
  const targetPoints = pointsIn(findSection(sectionKey)).slice(firstIndex);
  if (targetPoints.length < rows.length) return;
  for (const [rowIndex, texts] of rows.entries()) {
    const inputs = cellsFrom(targetPoints[rowIndex], address);
    for (const [columnIndex, text] of texts.entries()) {
      inputs[columnIndex].value = text;
      recordChange(inputs[columnIndex]);
    }
  }
  await saveNow();
}

/**
 * Send pasted text to the server. It answers with one of:
 *   block      plain cells, which go into the grid from the `start` cell on
 *   imported   the text was a whole sheet with headings, and the server has stored it
 *   conflict   it was such a sheet, but somebody else has changed the grid, so nothing was stored
 */
function paste(start, text) {
  enqueue(async () => {
    await saveNow();
    const answer = await post("paste", { section: start.sectionKey, pasted: text });
    if (!answer) return;
    if (answer.block?.length) {
      await fillCells(start, answer.block);
      return;
    }
    if (answer.imported || answer.conflict) await redraw();
    if (answer.conflict) {
      const warning = "You now see those changes, and your sheet may replace them.";
      notify("paste", "warn", `Nothing was pasted. ${answer.conflict} ${warning}`, {
        "Paste it anyway": () => paste(start, text),
        Cancel: () => {},
      });
    }
  });
}

grid.addEventListener("paste", (event) => {
  const input = event.target;
  const text = event.clipboardData.getData("text/plain");
  const hasSeveralCells = /[\t\n]/.test(text.trim());
  if (!input.dataset.cell || !hasSeveralCells) return;
  event.preventDefault();
  const start = {
    sectionKey: sectionOf(input).dataset.section,
    pointKey: pointOf(input).dataset.point,
    address: input.dataset.cell,
  };
  paste(start, text);
});
