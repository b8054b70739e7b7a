/**
 * Lets a tree builder read, write and run the answer cell above it.
 * @import { INotebookTracker, NotebookPanel } from "@jupyterlab/notebook"
 * @import { AnswerCell, AnswerCellRequest } from "../widgets/builder/front/types"
 * @import { Run } from "./cells.js"
 */

import { codeCells, hasId, sourceOf } from "./cells.js";
import { saveForRun } from "./saving.js";

/** @param {Run} run @param {INotebookTracker} notebooks */
export function lendAnswerCells(run, notebooks) {
  document.addEventListener("ftcourse:answer-cell", (event) => {
    const request = /** @type {CustomEvent<AnswerCellRequest>} */ (event).detail;
    const builder = /** @type {Node} */ (event.target);
    const panel = notebooks.find((panel) => panel.node.contains(builder));
    if (panel) request.cell = answerCell(run, panel, builder, request.name);
  });
}

/**
 * @param {Run} run
 * @param {NotebookPanel} panel
 * @param {Node} builder
 * @param {string} name
 * @returns {AnswerCell | undefined}
 */
function answerCell(run, panel, builder, name) {
  const cells = codeCells(panel);
  const check = cells.find((cell) => cell.node.contains(builder));
  if (!check) return undefined;
  const before = cells.slice(0, cells.indexOf(check));
  const assigns = (/** @type {string} */ line) => line.split("=")[0].trimEnd() === name;
  // An instructor's cell may have any id.
  const answer =
    before.findLast((cell) => hasId(cell, name)) ??
    before.findLast((cell) => sourceOf(cell).split("\n").some(assigns));
  if (!answer || answer.model.getMetadata("editable") === false) return undefined;
  const position = cells.indexOf(answer);
  return {
    read: () => ({
      answer: sourceOf(answer),
      above: cells.slice(0, position).map(sourceOf),
      below: cells.slice(position + 1).map(sourceOf),
    }),
    run: () => run(panel, answer),
    failed: () =>
      answer.model.isDirty || answer.model.outputs.toJSON().some((o) => o.output_type === "error"),
    write(code, expected) {
      if (answer.isDisposed || sourceOf(answer) !== expected) return false;
      // An undo step of its own, so that Ctrl+Z in the cell brings the old code back.
      answer.model.sharedModel.updateSource(0, expected.length, code);
      return true;
    },
    check() {
      saveForRun(panel, check);
      return run(panel, check);
    },
  };
}
