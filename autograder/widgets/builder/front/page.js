/** The builder's panels, and filling them with a view. @import { Gate, View } from "./types" */

import { redraw } from "./redraw.js";

const SKELETON = `
<div class="ftb-palette">
  <div class="ftb-heading">Logic gates</div>
  <div class="ftb-gates" role="group" aria-label="Add a logic gate"></div>
  <div class="ftb-choices" role="group" aria-label="Add an event"></div>
</div>
<div class="ftb-work">
  <div class="ftb-tools" role="group" aria-label="The selected box">
    <button data-tool="move" title="Put it under another gate (M), or drag it">Move</button>
    <button data-tool="share" title="The very same one under another gate too (S)">Share</button>
    <button data-tool="copy" title="An independent twin, which fails on its own (C)">Copy</button>
    <button data-tool="above" title="Put a new gate above it">Gate above</button>
    <button data-tool="delete" title="Delete it, with all under it (Delete)">Delete</button>
    <span class="ftb-space"></span>
    <button data-tool="undo" title="Ctrl+Z">Undo</button>
    <button data-tool="redo" title="Ctrl+Shift+Z">Redo</button>
    <button data-tool="fit" title="Make the tree small enough to see all of it"
      aria-pressed="false">Fit</button>
    <button data-tool="screen" title="Esc brings the notebook back">Full screen</button>
    <button data-tool="close" title="Your tree is kept until Python restarts">Close</button>
  </div>
  <div class="ftb-fields">
    <label class="ftb-wide">Name <input data-field="name" placeholder="What goes wrong?"></label>
    <label>Gate <select data-field="logic"></select></label>
    <label>k <input data-field="k" type="number" min="0"></label>
    <label>Probability <input data-field="p" size="9" placeholder="2.4e-3"></label>
    <label class="ftb-wide">Description <input data-field="label"></label>
    <label title="A tag makes it an independent twin">Copy tag
      <input data-field="tag" size="9" placeholder="none"></label>
  </div>
  <div class="ftb-canvas"></div>
  <div class="ftb-status" role="status"></div>
</div>
<div class="ftb-foot">
  <pre class="ftb-code" tabindex="0" role="group" aria-label="Your tree as code"></pre>
  <div class="ftb-finish">
    <button class="ftb-main" data-tool="finish"></button>
    <button data-tool="clipboard">Copy the code</button>
  </div>
</div>
<div class="ftb-question" role="alertdialog" aria-label="Replace your code?" hidden>
  <strong>The answer cell holds code that the builder did not write. Replace it?</strong>
  <pre></pre>
  <div>
    <button data-tool="keep">Keep my code</button>
    <button data-tool="replace">Replace it</button>
  </div>
</div>`;
const KEYS =
  "Arrow keys go through the tree. Enter names a box, M moves it, S shares it, C copies it. " +
  "G goes to the logic gates, E to the events, and Escape back.";
const SMALLEST_READABLE = 0.75;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 */
export function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/** @param {Element} root @param {string} selector */
export function part(root, selector) {
  return /** @type {HTMLElement} */ (root.querySelector(selector));
}

/** @param {Element} root @param {string} name */
export function tool(root, name) {
  return /** @type {HTMLButtonElement} */ (part(root, `[data-tool="${name}"]`));
}

/** @param {Element} root @param {string} name */
export function field(root, name) {
  return /** @type {HTMLInputElement} */ (part(root, `[data-field="${name}"]`));
}

/** @param {Gate[]} gates */
export function makePage(gates) {
  const root = element("div", "ftb");
  root.innerHTML = SKELETON;
  root.setAttribute("role", "group");
  root.setAttribute("aria-label", "Fault tree builder");
  for (const { logic, name, help, icon } of gates) {
    const button = chip({ step: "gate", logic }, name, "");
    button.insertAdjacentHTML("afterbegin", icon);
    button.title = help;
    part(root, ".ftb-gates").append(button);
    field(root, "logic").append(new Option(name, logic));
  }
  field(root, "logic").append(new Option("XOR", "XOR"));
  new ResizeObserver(() => fit(root)).observe(part(root, ".ftb-canvas"));
  return root;
}

/** @param {HTMLElement} root @param {View} view */
export function show(root, view) {
  const canvas = part(root, ".ftb-canvas");
  const hadFocus = canvas.contains(document.activeElement);
  redraw(canvas, view.picture);
  part(canvas, "svg").setAttribute("aria-description", KEYS);
  showChoices(part(root, ".ftb-choices"), view);
  showFields(root, view);
  const atTop = selectedBox(root).getAttribute("aria-level") === "1";
  const usable = { move: !atTop, share: !atTop, copy: !atTop };
  for (const [name, on] of Object.entries({ ...usable, undo: view.canUndo, redo: view.canRedo })) {
    // Not `disabled`, which would drop the keyboard's focus.
    tool(root, name).setAttribute("aria-disabled", String(!on));
  }
  tool(root, "finish").textContent = view.button;
  part(root, ".ftb-code").textContent = view.code;
  say(root, `${view.message} ${view.next}`.trim(), view.refused);
  // These measure the page, so they come last: it is then laid out once.
  fit(root);
  reveal(selectedBox(root), hadFocus);
}

/** @param {HTMLElement} root @param {string} text */
export function say(root, text, warning = false) {
  const status = part(root, ".ftb-status");
  status.textContent = warning ? `⚠ ${text}` : text;
  status.classList.toggle("ftb-warning", warning);
}

/** @param {Element} root */
export function selectedBox(root) {
  return part(root, '[aria-selected="true"]');
}

/** Scroll the canvas to a box, but never the notebook. @param {HTMLElement} box */
export function reveal(box, focus = true) {
  const canvas = /** @type {HTMLElement} */ (box.closest(".ftb-canvas"));
  const [inner, outer] = [box.getBoundingClientRect(), canvas.getBoundingClientRect()];
  const [right, bottom] = [outer.left + canvas.clientWidth, outer.top + canvas.clientHeight];
  canvas.scrollBy(
    Math.min(inner.left - outer.left, 0) + Math.max(inner.right - right, 0),
    Math.min(inner.top - outer.top, 0) + Math.max(inner.bottom - bottom, 0),
  );
  if (focus) box.focus({ preventScroll: true });
}

/** @param {HTMLElement} root */
export function fit(root) {
  const canvas = part(root, ".ftb-canvas");
  const svg = canvas.querySelector("svg");
  if (!svg || !canvas.offsetWidth) return;
  const { width, height } = svg.viewBox.baseVal;
  const whole = Math.min((canvas.offsetWidth - 4) / width, (canvas.offsetHeight - 4) / height, 1);
  const fitted = tool(root, "fit").getAttribute("aria-pressed") === "true";
  const scale = fitted ? whole : Math.max(whole, SMALLEST_READABLE);
  svg.style.width = `${width * scale}px`;
  svg.style.height = `${height * scale}px`;
  tool(root, "fit").hidden = whole >= SMALLEST_READABLE;
}

/** @param {object} step @param {string} name @param {string} detail */
function chip(step, name, detail) {
  const button = element("button", "ftb-chip");
  button.dataset.step = JSON.stringify(step);
  button.title = `${name} ${detail}`;
  button.append(element("b", "", name), " ", element("span", "", detail));
  return button;
}

/** @param {HTMLElement} list @param {View} view */
function showChoices(list, view) {
  const content = JSON.stringify([view.palette, view.ownEvents]);
  if (list.dataset.content === content) return;
  list.dataset.content = content;
  const focused = [...list.querySelectorAll("button")].find((b) => b === document.activeElement);
  /** @type {Map<string, HTMLElement[]>} */
  const groups = new Map([["Events", []]]);
  for (const { key, group, name, detail } of view.palette) {
    groups.set(group, [
      ...(groups.get(group) ?? []),
      chip({ step: "add", choice: key }, name, detail),
    ]);
  }
  list.replaceChildren(
    ...[...groups].flatMap(([group, chips]) => {
      const [heading, box] = [element("div", "ftb-heading", group), element("div", "ftb-list")];
      if (group === "Events" && view.ownEvents) {
        heading.append(chip({ step: "event" }, "New event", ""));
      }
      box.append(...chips);
      return [heading, box];
    }),
  );
  for (const button of list.querySelectorAll("button")) {
    if (button.dataset.step === focused?.dataset.step) button.focus();
  }
}

/** @param {HTMLElement} root @param {View} view */
function showFields(root, view) {
  const moved = root.dataset.selected !== view.selected;
  root.dataset.selected = view.selected;
  for (const label of root.querySelectorAll("label")) {
    const input = /** @type {HTMLInputElement} */ (label.control);
    const value = view.fields[input.dataset.field ?? ""];
    label.hidden = value === undefined;
    if (moved || input !== document.activeElement) input.value = value ?? "";
  }
}
