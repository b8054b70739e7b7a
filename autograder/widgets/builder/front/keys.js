/** Finding one's way through the drawn tree by keyboard. */

/** @type {Record<string, string>} */
const TOOL_KEYS = {
  g: "gates",
  e: "list",
  m: "move",
  s: "share",
  c: "copy",
  delete: "delete",
  backspace: "delete",
};

/** The tool that a key stands for while a box has the focus. @param {KeyboardEvent} event */
export function toolOfKey(event) {
  return event.ctrlKey || event.metaKey || event.altKey ? "" : TOOL_KEYS[event.key.toLowerCase()];
}

/** @param {KeyboardEvent} event */
export function historyOfKey(event) {
  if (!event.ctrlKey && !event.metaKey) return "";
  return { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
}

/** Saving and running stay JupyterLab's. Its other keys would act on the cell, such as D, D.
 * @param {KeyboardEvent} event */
export function belongsToJupyter(event) {
  const command = event.ctrlKey || event.metaKey;
  return (command && event.key === "s") || (event.key === "Enter" && (command || event.shiftKey));
}

/**
 * Up is the gate above, down its first input; left and right stay on one level.
 * @param {HTMLElement} box
 * @param {string} key
 * @returns {HTMLElement | undefined}
 */
export function neighbour(box, key) {
  const svg = /** @type {Element} */ (box.parentElement);
  const boxes = /** @type {HTMLElement[]} */ ([...svg.querySelectorAll(".ftb-box")]);
  const level = (/** @type {Element} */ other) => Number(other.getAttribute("aria-level"));
  const [before, after] = [boxes.slice(0, boxes.indexOf(box)), boxes.slice(boxes.indexOf(box) + 1)];
  return {
    ArrowUp: before.findLast((other) => level(other) < level(box)),
    ArrowDown: after[0] && level(after[0]) > level(box) ? after[0] : undefined,
    ArrowLeft: before.findLast((other) => level(other) === level(box)),
    ArrowRight: after.find((other) => level(other) === level(box)),
    Home: boxes[0],
  }[key];
}
