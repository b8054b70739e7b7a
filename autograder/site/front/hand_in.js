/**
 * What a student may have overlooked in the work that they are about to hand in.
 * @import { Files } from "./storage.js"
 * @import { Cell, Notebook, Site } from "./types"
 * @typedef {{name: string, notebook?: Notebook, own: Cell[]}} Lesson `own`: changed or added.
 */

import { TEXT_STUB } from "../../labextension/cells.js";
import { ownCells } from "./delivery.js";
import { asJson, isNotebook, sourceOf } from "./storage.js";
import { baseName } from "./work.js";

const VARIANT_CALL = /^[^#\n]*\bcheck\.variant\(([^)\n]*)\)/gm;
const BLANK = /^\s*(\w+\s*=|return)?\s*\.\.\.\s*(#.*)?$/m;

/** @param {Files} files @param {Site} site @param {string} assignment @returns {Promise<Lesson[]>} */
export function lessonsOf(files, site, assignment) {
  const paths = Object.keys(site.files).filter((path) => path.startsWith(`${assignment}/`));
  const lessons = paths.filter(isNotebook).map(async (path) => {
    const notebook = await files.read(path).then(asJson, () => undefined);
    return { name: baseName(path), notebook, own: notebook ? await ownCells(notebook) : [] };
  });
  return Promise.all(lessons);
}

/** @param {Lesson} lesson */
export function whatIsOpen({ name, notebook, own }) {
  if (!notebook) return [`${name} is missing. Did you rename it?`];
  if (!own.length) return [`${name} has no answers yet.`];
  const notes = [];
  if (variantArguments(notebook).some((argument) => /^["'\s]*$/.test(argument))) {
    notes.push(`${name} has no id in check.variant("") yet.`);
  }
  const open = notebook.cells
    .filter((cell) => cell.metadata.nbgrader?.solution && !isAnswered(cell, own))
    .map((cell) => cell.metadata.nbgrader?.grade_id);
  if (open.length) notes.push(`${name} has no answer yet for: ${open.join(", ")}.`);
  return notes;
}

/** @param {Cell} cell @param {Cell[]} own */
function isAnswered(cell, own) {
  const text = sourceOf(cell);
  if (cell.cell_type !== "code") return own.includes(cell) && !!text.replace(TEXT_STUB, "").trim();
  if (text.includes(".result_of(")) return true; // it fetches the answer of an earlier lesson
  const code = text.replace(/^\s*#.*/gm, "").trim();
  // The dots may be left above the answer.
  const last = code.split("\n").findLast((line) => /=|\breturn\b|\.\.\./.test(line));
  return own.includes(cell) && !!code && !BLANK.test(last ?? "") && !/\breturn \.\.\./.test(code);
}

/**
 * A sentence if the lesson's variant is not that of this id: as it is typed, or as it was last run.
 * @param {Lesson} lesson @param {string} id
 */
export function otherIds({ name, notebook }, id) {
  if (!notebook) return [];
  const typed = variantArguments(notebook);
  const shown = notebook.cells
    .flatMap((cell) => cell.outputs ?? [])
    .map((output) => [output.data?.["text/plain"] ?? ""].flat().join(""))
    .map((text) => /^Variant \d+, for (.+)$/.exec(text)?.[1]);
  const other = [...typed.map(typedId), ...shown].find(
    (made) => made && plainId(made) !== plainId(id),
  );
  const number = typed.map((argument) => /\bnumber\s*=\s*(\d+)/.exec(argument)?.[1]).find(Boolean);
  const madeFor = number ? `variant number ${number}` : other && `“${other}”`;
  return madeFor ? [`${name} was made for ${madeFor}, but you hand it in as “${id}”.`] : [];
}

/** @param {Notebook} notebook */
function variantArguments(notebook) {
  const code = notebook.cells.filter((cell) => cell.cell_type === "code").map(sourceOf);
  return Array.from(code.join("\n").matchAll(VARIANT_CALL), (call) => call[1]);
}

/** Nothing if the id is in a variable. @param {string} argument */
function typedId(argument) {
  const [, , text, digits] =
    /^\s*(?:student_id\s*=\s*)?(?:(["'])(.*?)\1|(\d+))/.exec(argument) ?? [];
  return (text ?? digits ?? "").trim();
}

/** As `plain_id` in autograder/checks/variant.py. @param {string} id */
export function plainId(id) {
  const [name] = id.normalize("NFKD").toUpperCase().toLowerCase().split("@");
  return name
    .replace(/[^\p{L}\p{N}]/gu, "")
    .replace(/^(group|groep|team)(?=.)/, "")
    .replace(/(?<!\d)0+(?=\d)/g, "");
}
