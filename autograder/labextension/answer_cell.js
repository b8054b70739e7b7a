/**
 * Lets a workbench read, write and run the answer cell above it.
 * @import { INotebookTracker, NotebookPanel } from "@jupyterlab/notebook"
 * @import { AnswerCell, AnswerCellRequest } from "../widgets/workbench/front/types"
 * @import { Run } from "./cells.js"
 * @import { Lab } from "./plugins.js"
 */

import { codeCells, hasId, sourceOf } from "./cells.js";
import { hold } from "./in_view.js";
import { noteWork, saveForRun } from "./saving.js";

// In the answer cell's metadata: its tree, while that has gaps which code cannot hold.
const DRAFT = "ftcourse_draft";

/** @param {Lab} lab @param {Run} run @param {INotebookTracker} notebooks */
export function lendAnswerCells(lab, run, notebooks) {
  // The workbenches below a cell that has run must not keep an old tree, or call it right.
  lab.NotebookActions.executed.connect((_, { notebook, cell }) => {
    const below = notebook.widgets.slice(notebook.widgets.indexOf(cell) + 1);
    const isWaiting = below.some(
      ({ model }) => "executionState" in model && model.executionState === "running",
    );
    if (cell.model.type !== "code" || isWaiting) return;
    for (const { node } of below) {
      node.querySelector(".ft-workbench")?.dispatchEvent(new Event("ftcourse:cell-above-ran"));
    }
  });
  document.addEventListener("ftcourse:answer-cell", (event) => {
    const request = /** @type {CustomEvent<AnswerCellRequest>} */ (event).detail;
    const workbench = /** @type {HTMLElement} */ (event.target);
    const panel = notebooks.find((panel) => panel.node.contains(workbench));
    if (panel) request.cell = answerCell(run, panel, workbench, request.name);
  });
}

/**
 * @param {Run} run
 * @param {NotebookPanel} panel
 * @param {HTMLElement} workbench
 * @param {string} name
 * @returns {AnswerCell | undefined}
 */
function answerCell(run, panel, workbench, name) {
  const cells = codeCells(panel);
  const check = cells.find((cell) => cell.node.contains(workbench));
  if (!check) return undefined;
  const before = cells.slice(0, cells.indexOf(check));
  const assigns = (/** @type {string} */ line) => line.split("=")[0].trimEnd() === name;
  // An instructor's cell may have any id.
  const answer =
    before.findLast((cell) => hasId(cell, name)) ??
    before.findLast((cell) => sourceOf(cell).split("\n").some(assigns));
  if (!answer || answer.model.getMetadata("editable") === false) return undefined;
  const { model } = answer;

  /** The cell above grows as it is written, which must not move the workbench under the mouse. */
  function keepInPlace() {
    const scroller = workbench.closest(".jp-WindowedPanel-outer");
    const { top } = workbench.getBoundingClientRect();
    const adjust = () => scroller?.scrollBy(0, workbench.getBoundingClientRect().top - top);
    if (answer && workbench.contains(document.activeElement)) hold(answer.node, adjust);
    return adjust;
  }

  return {
    read() {
      const now = codeCells(panel);
      const position = now.indexOf(answer);
      return {
        answer: sourceOf(answer),
        above: now.slice(0, position).map(sourceOf),
        below: now.slice(position + 1).map(sourceOf),
        draft: model.getMetadata(DRAFT) ?? null,
      };
    },
    task() {
      const all = panel.content.widgets;
      const text = all.slice(0, all.indexOf(answer)).findLast((c) => c.model.type === "markdown");
      const page = text?.node.querySelector(".jp-RenderedMarkdown");
      const task = [...(page?.querySelectorAll(':scope > [style*="border-left"]') ?? [])].at(-1);
      if (!task) return undefined;
      const copy = document.createElement("div");
      copy.append(...task.cloneNode(true).childNodes);
      return copy;
    },
    run() {
      keepInPlace();
      return run(panel, answer);
    },
    failed: () => model.isDirty || model.outputs.toJSON().some((o) => o.output_type === "error"),
    write(code, expected, draft) {
      if (answer.isDisposed || sourceOf(answer) !== expected) return false;
      const adjust = keepInPlace();
      // An undo step of its own, so that Ctrl+Z in the cell brings the old code back.
      if (code !== expected) model.sharedModel.updateSource(0, expected.length, code);
      if (draft) model.setMetadata(DRAFT, draft);
      else model.deleteMetadata(DRAFT);
      adjust();
      noteWork(panel);
      return true;
    },
    save: () => saveForRun(panel, check),
    goOn() {
      const notebook = panel.content;
      notebook.deselectAll();
      notebook.activeCellIndex = notebook.widgets.indexOf(check) + 1;
      notebook.mode = "command";
      notebook.scrollToItem(notebook.activeCellIndex, "start").then(() => notebook.activate());
    },
  };
}
