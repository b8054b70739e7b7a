/**
 * The button under a check whose answer has not been run; see autograder/checks/display.py.
 * @import { INotebookTracker } from "@jupyterlab/notebook"
 * @import { Run } from "./cells.js"
 * @import { Lab } from "./plugins.js"
 */

import { codeCells } from "./cells.js";
import { holdVerdict } from "./in_view.js";
import { saveForRun } from "./saving.js";

// Only under a check that the learner has run: a stored output could be anyone's, in any disguise.
const RUN_HERE = "ft-run-here";

/** @param {Lab} lab @param {Run} run @param {INotebookTracker} notebooks */
export function offerToRunAbove(lab, run, notebooks) {
  lab.NotebookActions.executionScheduled.connect((_, { cell }) => cell.addClass(RUN_HERE));
  document.addEventListener("click", async (event) => {
    const button = /** @type {Element} */ (event.target).closest?.("button.ft-run-above");
    const panel = button && notebooks.find((panel) => panel.node.contains(button));
    if (!panel) return;
    const cells = codeCells(panel);
    const check = cells.find((cell) => cell.node.contains(button));
    if (!check?.hasClass(RUN_HERE)) return;
    Object.assign(button, { disabled: true, textContent: "Running…" });
    saveForRun(panel, check);
    let last = check;
    for (last of cells.slice(0, cells.indexOf(check) + 1)) {
      if (!(await run(panel, last))) break;
    }
    if (panel.isDisposed) return;
    // The check, which new outputs have pushed down, or the cell with an error.
    panel.content.activeCellIndex = panel.content.widgets.indexOf(last);
    await panel.content.scrollToCell(last, "center");
    await lab.NotebookActions.focusActiveCell(panel.content, { preventScroll: true });
    holdVerdict(last); // widgets above it may still be drawing
    Object.assign(button, { disabled: false, textContent: "Try again" });
  });
}
