/** A picture that can be zoomed and panned. It fits its pane until the learner zooms. */

import { part } from "./elements.js";

const ZOOM_STEP = 1.25;

export class Viewport {
  #scale = 1;
  /** @type {"readable" | "whole" | "chosen"} */
  #mode = "readable";

  /** @param {HTMLElement} canvas @param {number} smallest The zoom at which it is still readable. */
  constructor(canvas, smallest, largest = 1) {
    this.canvas = canvas;
    this.sheet = part(canvas, ".ftw-sheet");
    this.smallest = smallest;
    this.largest = largest;
    canvas.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => this.#pan(event));
  }

  /** The zoom at which all of it would be in view. */
  whole() {
    const { canvas, sheet } = this;
    const [across, down] = [canvas.offsetWidth - 1, canvas.offsetHeight - 1];
    return Math.min(across / sheet.offsetWidth, down / sheet.offsetHeight, this.largest);
  }

  fit() {
    if (!this.canvas.offsetWidth || !this.sheet.offsetWidth) return;
    const whole = Math.max(this.whole(), 0.1);
    // What must scroll anyway need not be small too.
    const fits = this.#mode === "whole" || whole >= this.smallest;
    if (this.#mode !== "chosen") this.#scale = fits ? whole : this.smallest * 1.2;
    const { sheet } = this;
    const [width, height] = [sheet.offsetWidth * this.#scale, sheet.offsetHeight * this.#scale];
    sheet.style.transform = `scale(${this.#scale})`;
    const room = /** @type {HTMLElement} */ (sheet.parentElement);
    Object.assign(room.style, { width: `${width}px`, height: `${height}px` });
  }

  reset() {
    this.#mode = "readable";
  }

  /** Whether it was one of its own tools. @param {string} tool */
  use(tool) {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const factor = { larger: ZOOM_STEP, smaller: 1 / ZOOM_STEP }[tool];
    if (factor) this.#zoom(factor, left + width / 2, top + height / 2);
    else if (tool !== "fit") return false;
    else {
      this.#mode = "whole";
      this.fit();
    }
    return true;
  }

  /** Scroll the pane to an element, but never the notebook. @param {Element} target */
  reveal(target) {
    const { canvas } = this;
    const [inner, outer] = [target.getBoundingClientRect(), canvas.getBoundingClientRect()];
    const [right, bottom] = [outer.left + canvas.clientWidth, outer.top + canvas.clientHeight];
    const across = Math.min(inner.left - outer.left - 4, 0) + Math.max(inner.right - right + 4, 0);
    const down = Math.min(inner.top - outer.top - 4, 0) + Math.max(inner.bottom - bottom + 4, 0);
    if (across || down) canvas.scrollBy(across, down);
  }

  /** The point (x, y) of the window stays where it is.
   * @param {number} factor @param {number} x @param {number} y */
  #zoom(factor, x, y) {
    const before = this.sheet.getBoundingClientRect();
    this.#mode = "chosen";
    this.#scale = Math.min(Math.max(this.#scale * factor, 0.2), 3);
    this.fit();
    const after = this.sheet.getBoundingClientRect();
    const grown = after.width / before.width;
    this.canvas.scrollBy(
      after.left + (x - before.left) * grown - x,
      after.top + (y - before.top) * grown - y,
    );
  }

  /** @param {WheelEvent} event */
  #onWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return; // a pinch on a touchpad comes with Ctrl too
    event.preventDefault();
    const turn = Math.max(Math.min(event.deltaY, 30), -30);
    this.#zoom(Math.exp(-turn / 150), event.clientX, event.clientY);
  }

  /** A finger scrolls it by itself. @param {PointerEvent} press */
  #pan(press) {
    const { canvas } = this;
    const target = /** @type {Element} */ (press.target);
    const onScrollbar = target === canvas && press.offsetX >= canvas.clientWidth;
    const isTaken = onScrollbar || target.closest(".ftw-box, button");
    if (press.pointerType === "touch" || press.button !== 0 || isTaken) return;
    if (target === canvas && press.offsetY >= canvas.clientHeight) return;
    const [left, top] = [canvas.scrollLeft + press.clientX, canvas.scrollTop + press.clientY];
    canvas.setPointerCapture(press.pointerId);
    canvas.onpointermove = (move) => canvas.scrollTo(left - move.clientX, top - move.clientY);
    canvas.onlostpointercapture = () => {
      canvas.onpointermove = null;
    };
  }
}
