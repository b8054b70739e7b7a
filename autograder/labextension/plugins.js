/**
 * The course's plugins. They need no server, so JupyterLite runs them too.
 * @import { JupyterFrontEndPlugin } from "@jupyterlab/application"
 * @typedef {typeof import("@jupyterlab/apputils") & typeof import("@jupyterlab/notebook")} Lab
 */

import { lendAnswerCells } from "./answer_cell.js";
import { runOwnCells } from "./autorun.js";
import { runner } from "./cells.js";
import { saveBeforeSubmit } from "./save_first.js";

/** @param {Lab} lab @returns {JupyterFrontEndPlugin<void>[]} */
export function plugins(lab) {
  const requires = [lab.INotebookTracker, lab.INotebookCellExecutor];
  return [
    {
      id: "fault-tree-course:answer-cell",
      autoStart: true,
      requires,
      activate: (_, notebooks, executor) => lendAnswerCells(runner(executor), notebooks),
    },
    {
      id: "fault-tree-course:autorun",
      autoStart: true,
      requires,
      activate: (app, notebooks, executor) => runOwnCells(runner(executor), notebooks, app),
    },
    {
      id: "fault-tree-course:save-first",
      autoStart: true,
      requires,
      activate: (_, notebooks) => saveBeforeSubmit(lab, notebooks),
    },
  ];
}
