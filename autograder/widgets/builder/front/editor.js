/** What the open builder does with clicks and keys. @import { Send } from "./types" */

import { belongsToJupyter, historyOfKey, neighbour, toolOfKey } from "./keys.js";
import { field, fit, part, reveal, say, selectedBox, tool } from "./page.js";
import { followPointer } from "./pointer.js";

/**
 * @param {HTMLElement} root
 * @param {Send} toPython
 * @param {Record<string, () => unknown>} tools Those that deal with the world outside the tree.
 */
export function operate(root, toPython, tools) {
  /** "move" or "share", while the learner picks the gate for it. */
  let placing = "";

  /** @param {string} step */
  function place(step) {
    placing = step;
    root.classList.toggle("ftb-placing", Boolean(step));
  }

  /** @type {Send} */
  async function send(step) {
    place("");
    const before = root.dataset.selected;
    const reply = await toPython(step);
    const name = field(root, "name");
    const unnamed = step.step === "gate" && root.dataset.selected !== before;
    if (!reply.refused && (unnamed || step.step === "event")) {
      name.focus({ preventScroll: true });
      name.select();
    }
    return reply;
  }

  /** @param {string} at */
  function choose(at) {
    send(placing ? { step: placing, to: at } : { step: "select", at });
    reveal(part(root, `[data-place="${at}"]`));
  }

  /** @param {string} name */
  function use(name) {
    if (name in tools) {
      tools[name]();
    } else if (name === "gates" || name === "list") {
      part(root, `.ftb-${name} button`)?.focus();
    } else if (name === "fit") {
      const button = tool(root, name);
      button.setAttribute("aria-pressed", String(button.getAttribute("aria-pressed") !== "true"));
      fit(root);
    } else if (name === placing) {
      send({ step: "select" });
    } else if (["move", "share"].includes(name) && tool(root, name).ariaDisabled !== "true") {
      place(name);
      say(root, "Under which gate? Click it, or use the arrow keys and Enter. Esc cancels.");
      reveal(selectedBox(root));
    } else {
      send({ step: name });
    }
  }

  function editFirstField() {
    const input = part(root, "label:not([hidden]) input");
    if (input instanceof HTMLInputElement) {
      input.focus({ preventScroll: true });
      input.select();
    }
  }

  /** Whether the key was used. @param {KeyboardEvent} event @param {HTMLElement} box */
  function keyOnBox(event, box) {
    const next = neighbour(box, event.key);
    const sideways = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (sideways && event.shiftKey && !placing) send({ step: "shift", by: sideways });
    else if (next && placing) reveal(next);
    else if (next) choose(next.dataset.place ?? "");
    else if (placing && ["Enter", " "].includes(event.key)) choose(box.dataset.place ?? "");
    else if (["Enter", "F2"].includes(event.key)) editFirstField();
    else if (toolOfKey(event)) use(toolOfKey(event));
    else return event.key.startsWith("Arrow");
    return true;
  }

  /** @param {KeyboardEvent} event */
  function key(event) {
    const target = /** @type {HTMLElement} */ (event.target);
    const history = historyOfKey(event);
    if (target.closest(".ftb-question")) {
      if (event.key !== "Escape") return false;
      use("keep");
    } else if (target instanceof HTMLInputElement) {
      if (event.key !== "Enter") return false;
      reveal(selectedBox(root));
    } else if (event.key === "Escape" && placing) send({ step: "select" });
    else if (event.key === "Escape") reveal(selectedBox(root));
    else if (history) send({ step: history });
    else return Boolean(target.dataset.place) && keyOnBox(event, target);
    return true;
  }

  followPointer(root, send, choose);
  root.addEventListener("click", (event) => {
    const name = /** @type {HTMLElement} */ (event.target).dataset.tool;
    if (name) use(name);
  });
  root.addEventListener("dblclick", (event) => {
    const over = document.elementFromPoint(event.clientX, event.clientY);
    if (over?.closest(".ftb-box")) editFirstField();
  });
  root.addEventListener("change", (event) => {
    const { dataset, value } = /** @type {HTMLInputElement} */ (event.target);
    const step =
      dataset.field === "tag" ? { step: "tag" } : { step: "change", field: dataset.field };
    send({ ...step, value, at: root.dataset.selected });
  });
  root.addEventListener("keydown", (event) => {
    if (belongsToJupyter(event)) return;
    event.stopPropagation();
    if (key(event)) event.preventDefault();
  });
}
