// The structure and the tree side by side. Python sends the pictures; this lays buttons over them.

import { repainter } from "./repaint.js";

/**
 * @typedef {{name: string, label: string, area: [number, number, number, number]}} Spot
 * @typedef {{action: string, title: string, width: number, height: number, shown: number,
 *   buttons: Spot[]}} Pane
 * @typedef {{pictures: string[], pressed: string[][], agree: boolean, sentence: string,
 *   remark: string}} Frame
 */

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {HTMLElement} parent
 * @param {Tag} tag
 * @param {string} className
 * @param {string} [text]
 */
function add(parent, tag, className, text = "") {
  const child = document.createElement(tag);
  child.className = className;
  child.textContent = text;
  parent.append(child);
  return child;
}

/**
 * The nearest spot in a direction, or -1.
 * @param {Spot[]} spots
 * @param {number} from
 * @param {[number, number]} direction
 */
function neighbour(spots, from, [right, down]) {
  const middles = spots.map(({ area }) => [(area[0] + area[2]) / 2, (area[1] + area[3]) / 2]);
  const distances = middles.map(([x, y]) => {
    const [dx, dy] = [x - middles[from][0], y - middles[from][1]];
    const ahead = dx * right + dy * down;
    return ahead > 0 ? ahead + 3 * Math.abs(dx * down + dy * right) : Infinity;
  });
  const least = Math.min(...distances);
  return least < Infinity ? distances.indexOf(least) : -1;
}

/**
 * A picture with its buttons. They are one stop for Tab, and the arrow keys move among them.
 * @param {HTMLElement} parent
 * @param {Pane} pane
 * @param {(name: string) => void} click
 * @returns {(picture: string, pressed: string[]) => void}
 */
function addPane(parent, pane, click) {
  const scroller = add(parent, "div", `ft-sides-pane ft-sides-${pane.action}`);
  scroller.style.flexBasis = `${pane.shown}px`;
  scroller.setAttribute("role", "group");
  scroller.setAttribute("aria-label", `${pane.title}. Arrow keys move, Space fails or mends.`);
  const sheet = add(scroller, "div", "ft-sides-sheet");
  const repaint = repainter(add(sheet, "div", ""));
  const buttons = pane.buttons.map(({ name, label, area: [left, top, right, bottom] }, place) => {
    const button = add(sheet, "button", "ft-sides-spot");
    Object.assign(button, { title: label, value: name, tabIndex: place ? -1 : 0 });
    button.setAttribute("aria-label", label);
    Object.assign(button.style, {
      left: `${(100 * (left - 2)) / pane.width}%`,
      top: `${(100 * (top - 2)) / pane.height}%`,
      width: `${(100 * (right - left + 4)) / pane.width}%`,
      height: `${(100 * (bottom - top + 4)) / pane.height}%`,
    });
    button.addEventListener("click", () => click(name));
    button.addEventListener("focus", () => {
      for (const other of buttons) other.tabIndex = other === button ? 0 : -1;
    });
    button.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      buttons[neighbour(pane.buttons, place, ARROWS[event.key])]?.focus();
    });
    return button;
  });
  return (picture, pressed) => {
    repaint(picture);
    const changed = buttons.filter((b) => (b.ariaPressed === "true") !== pressed.includes(b.value));
    // A tall tree scrolls to what has just changed, unless some of that is in sight.
    const tops = changed.map((button) => button.offsetTop - scroller.scrollTop);
    if (tops.length && !tops.some((top) => top >= 0 && top < scroller.clientHeight - 24)) {
      scroller.scrollBy({ top: tops[0] - scroller.clientHeight / 2, behavior: "smooth" });
    }
    for (const button of buttons) {
      button.setAttribute("aria-pressed", String(pressed.includes(button.value)));
    }
  };
}

/** @type {import("@anywidget/types").Render<{folded: boolean, panes: Pane[], frame: Frame}>} */
function render({ model, el }) {
  const root = add(el, "div", "ft-sides tex2jax_ignore mathjax_ignore");
  // Or JupyterLab takes Enter and the arrow keys for itself.
  root.dataset.lmSuppressShortcuts = "true";
  root.addEventListener("keydown", (event) => event.stopPropagation());

  const head = add(root, "div", "ft-sides-head");
  const status = add(head, "div", "ft-sides-status");
  status.setAttribute("role", "status");
  const [sentence, remark] = [add(status, "strong", ""), add(status, "div", "")];
  const mend = add(head, "button", "ft-sides-button ft-sides-mend", "Mend all");
  mend.addEventListener("click", () => model.send({ action: "mend" }));
  const fold = add(head, "button", "ft-sides-button");
  fold.hidden = !model.get("folded");
  let asked = false;
  fold.addEventListener("click", () => {
    asked = model.get("folded");
    model.send({ action: asked ? "open" : "fold" });
  });
  const body = add(root, "div", "ft-sides-body");

  /** @type {ReturnType<typeof addPane>[]} */
  let painters = [];
  function update() {
    const folded = model.get("folded");
    root.classList.toggle("ft-sides-folded", folded);
    fold.textContent = folded ? "Show me" : "Hide";
    fold.setAttribute("aria-expanded", String(!folded));
    const frame = model.get("frame");
    if (folded || !frame.pictures) return;
    if (!painters.length) {
      painters = model
        .get("panes")
        .map((pane) => addPane(body, pane, (name) => model.send({ action: pane.action, name })));
    }
    for (const [side, paint] of painters.entries())
      paint(frame.pictures[side], frame.pressed[side]);
    status.classList.toggle("ft-sides-disagree", !frame.agree);
    sentence.textContent = `${frame.agree ? "✓" : "✗"} ${frame.sentence}`;
    remark.textContent = frame.remark;
    if (asked) root.scrollIntoView({ block: "nearest" });
    asked = false;
  }
  model.on("change:frame", update);
  model.on("change:folded", update);
  update();
}

export default { render };
