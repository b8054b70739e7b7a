/**
 * A double-click on a written answer lets the learner type. JupyterLab only shows the cell's text,
 * and takes the keys that follow for commands.
 * @import { INotebookTracker, Notebook } from "@jupyterlab/notebook"
 */

import { TEXT_STUB } from "./cells.js";

/** @param {INotebookTracker} notebooks */
export function openWrittenAnswers(notebooks) {
  notebooks.widgetAdded.connect((_, { content: notebook }) => {
    // On the way down, since the notebook's own listener takes the clicked text out of the page.
    notebook.node.addEventListener("dblclick", (event) => edit(notebook, event), { capture: true });
    // Enter opens a cell too.
    notebook.stateChanged.connect((_, { name, newValue }) => {
      if (name === "mode" && newValue === "edit") selectStub(notebook);
    });
  });
}

/** @param {Notebook} notebook @param {MouseEvent} event */
function edit(notebook, event) {
  const cell = notebook.activeCell;
  const target = /** @type {Element} */ (event.target);
  if (notebook.mode === "edit" || cell?.model.type !== "markdown" || cell.readOnly) return;
  if (!cell.inputArea?.node.contains(target) || target.closest("button")) return;
  if (!notebook.widgets.some(({ model }) => model.getMetadata("nbgrader"))) return;
  notebook.mode = "edit";
  cell.editor?.focus();
  const end = cell.editor?.getPositionAt(cell.model.sharedModel.getSource().length);
  if (end) cell.editor?.setCursorPosition(end);
  selectStub(notebook);
}

/** So that the answer takes its place. @param {Notebook} notebook */
function selectStub({ activeCell: cell }) {
  const stub =
    cell?.model.type === "markdown" && TEXT_STUB.exec(cell.model.sharedModel.getSource());
  if (!stub || !cell.editor) return;
  const [start, end] = [stub.index, stub.index + stub[0].length].map((offset) =>
    cell.editor?.getPositionAt(offset),
  );
  if (start && end) cell.editor.setSelection({ start, end });
}
