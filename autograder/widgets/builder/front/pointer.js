/** Clicks and drags of palette entries and boxes. @import { Send } from "./types" */

import { element, part } from "./page.js";

const DRAG_STARTS_AT = 6;

/**
 * A press is followed from the root, since a new view may replace the element under it.
 * @param {HTMLElement} root
 * @param {Send} send
 * @param {(place: string) => void} clickBox
 */
export function followPointer(root, send, clickBox) {
  /** @type {{x: number, y: number, step?: string, place?: string, words: string} | null} */
  let press = null;
  const ghost = element("div", "ftb-ghost");

  /** @param {Element | null | undefined} box */
  function mark(box) {
    root.querySelector(".ftb-target")?.classList.remove("ftb-target");
    box?.classList.add("ftb-target");
  }

  function stop() {
    press = null;
    ghost.remove();
    mark(null);
  }

  /** @param {PointerEvent} event */
  function boxUnder(event) {
    const box = document.elementFromPoint(event.clientX, event.clientY)?.closest(".ftb-box");
    return box instanceof SVGElement && root.contains(box) ? box : null;
  }

  root.addEventListener("pointerdown", (event) => {
    const source = /** @type {Element} */ (event.target).closest("[data-step], [data-place]");
    if (!source || event.button !== 0) return;
    const { step, place } = /** @type {HTMLElement} */ (source).dataset;
    const words = source.querySelector("title, b")?.textContent ?? "";
    press = { x: event.clientX, y: event.clientY, step, place, words };
    root.setPointerCapture(event.pointerId);
  });

  root.addEventListener("pointermove", (event) => {
    if (!press) return;
    const distance = Math.hypot(event.clientX - press.x, event.clientY - press.y);
    if (!ghost.isConnected && distance < DRAG_STARTS_AT) return;
    const frame = root.getBoundingClientRect();
    ghost.textContent = press.words;
    ghost.style.left = `${event.clientX - frame.left + 10}px`;
    ghost.style.top = `${event.clientY - frame.top + 10}px`;
    root.append(ghost);
    mark(boxUnder(event));
  });

  root.addEventListener("pointerup", (event) => {
    if (!press) return;
    const { step, place } = press;
    const dragged = ghost.isConnected;
    const box = boxUnder(event);
    const to = box?.dataset.place;
    const over = document.elementFromPoint(event.clientX, event.clientY);
    stop();
    if (step) {
      // An unsteady click still counts, and so does a drop anywhere on the canvas.
      const onSource = over?.closest("[data-step]")?.getAttribute("data-step") === step;
      if (!dragged || onSource || over?.closest(".ftb-canvas")) {
        send({ ...JSON.parse(step), at: to });
      }
    } else if (place && (!dragged || to === place)) {
      clickBox(place);
    } else if (box) {
      const { left, width } = part(box, ".ftb-frame").getBoundingClientRect();
      send({ step: "move", at: place, to, before: event.clientX < left + width / 2 });
    }
  });

  root.addEventListener("pointercancel", stop);

  // The keyboard and screen readers click without a press.
  root.addEventListener("click", (event) => {
    const source = /** @type {Element} */ (event.target).closest("[data-step], [data-place]");
    if (!source || event.detail !== 0) return;
    const { step, place } = /** @type {HTMLElement} */ (source).dataset;
    if (step) send(JSON.parse(step));
    else if (place) clickBox(place);
  });
}
