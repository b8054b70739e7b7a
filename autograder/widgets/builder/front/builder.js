/**
 * The builder's front end: it passes steps to Python, and code to the answer cell.
 * @import { AnswerCellRequest, Model, Reply, Send, View } from "./types"
 */

import { operate } from "./editor.js";
import { element, makePage, part, say, selectedBox, show, tool } from "./page.js";

const PATIENCE_MS = 2000;
/** Running the check draws the builder anew. These answers then get the focus back.
 * @type {Set<string>} */
const beingChecked = new Set();

/** @param {Model} model @param {HTMLElement} el @param {() => void} onSlow @returns {Send} */
function connect(model, el, onSlow) {
  /** @type {Map<string, (reply: Reply) => void>} */
  const waiting = new Map();
  model.on("msg:custom", (reply) => waiting.get(reply.ticket)?.(reply));
  return (step) =>
    new Promise((resolve) => {
      const ticket = String(Math.random());
      const timer = setTimeout(onSlow, PATIENCE_MS);
      waiting.set(ticket, (reply) => {
        clearTimeout(timer);
        waiting.delete(ticket);
        el.ariaBusy = String(waiting.size > 0);
        resolve(reply);
      });
      el.ariaBusy = "true";
      model.send({ ...step, ticket });
    });
}

/** @param {HTMLElement} root @param {string} code */
async function copyToClipboard(root, code) {
  getSelection()?.selectAllChildren(part(root, ".ftb-code"));
  try {
    await navigator.clipboard.writeText(code);
    return true;
  } catch {
    // Plain HTTP has no clipboard, and some editors forbid it.
    return document.execCommand("copy");
  }
}

function leaveFullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
}

/** @param {{model: Model, el: HTMLElement}} context */
function render({ model, el }) {
  const name = model.get("answer");
  const root = makePage(model.get("gates"));
  const opener = element("button", "ftb-opener", "Build with the mouse");
  const note = element("span", "ftb-note");
  const question = part(root, ".ftb-question");
  const send = connect(model, el, () => {
    const text = "Waiting for Python. If it has been restarted, run this cell again.";
    if (root.hidden) note.textContent = text;
    else say(root, text, true);
  });
  note.setAttribute("role", "status");
  el.classList.add("ftb-host");
  el.append(opener, note, root);

  function answerCell() {
    /** @type {AnswerCellRequest} */
    const detail = { name };
    if (name) el.dispatchEvent(new CustomEvent("ftcourse:answer-cell", { bubbles: true, detail }));
    return detail.cell;
  }

  function update() {
    const view = /** @type {View} */ (model.get("view"));
    root.hidden = !view.picture;
    opener.hidden = !root.hidden;
    note.textContent = "";
    if (root.hidden) return;
    const pasting = Boolean(name) && !answerCell();
    tool(root, "finish").hidden = pasting;
    tool(root, "clipboard").classList.toggle("ftb-main", pasting);
    tool(root, "screen").hidden = !document.fullscreenEnabled;
    tool(root, "close").hidden = !name;
    show(root, view);
  }

  /** @param {boolean} runFirst */
  async function open(runFirst) {
    const cell = answerCell();
    if (runFirst) await cell?.run();
    const failed = cell?.failed() ?? false;
    await send({ step: "open", cells: cell?.read() ?? null, failed });
  }

  /** @param {string | null} agreedTo The typed code that may go. */
  async function finish(agreedTo) {
    const cell = answerCell();
    if (!cell) return send({ step: "finish" });
    const source = cell.read().answer;
    const { ask, code } = await send({ step: "finish", source, agreed: source === agreedTo });
    if (ask) {
      part(question, "pre").textContent = source;
      showQuestion(true);
    } else if (code && !cell.write(code, source)) {
      say(root, "The answer cell was changed just now, so nothing was written. Try again.", true);
    } else if (code && (await cell.run())) {
      beingChecked.add(name);
      await cell.check();
    } else if (code) {
      say(root, "The code is in the answer cell, but did not run. See the message there.", true);
    }
  }

  /** @param {boolean} asking */
  function showQuestion(asking) {
    question.hidden = !asking;
    for (const panel of root.children) panel.toggleAttribute("inert", asking && panel !== question);
    tool(root, asking ? "keep" : "finish").focus({ preventScroll: true });
  }

  operate(root, send, {
    finish() {
      leaveFullScreen();
      finish(null);
    },
    screen: () => (document.fullscreenElement ? leaveFullScreen() : root.requestFullscreen()),
    keep() {
      showQuestion(false);
      say(root, "Your code is as you left it.");
    },
    replace() {
      showQuestion(false);
      finish(part(question, "pre").textContent);
    },
    async clipboard() {
      const code = name
        ? (await send({ step: "finish", source: null })).code
        : model.get("view").code;
      if (!code) return;
      const first = (await copyToClipboard(root, code))
        ? "Copied. Paste it"
        : "Press Ctrl+C, and paste it";
      say(root, `${first} into the answer cell, run that cell, and then the check.`);
    },
    async close() {
      leaveFullScreen();
      await send({ step: "close" });
      opener.focus();
    },
  });

  opener.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.shiftKey) event.stopPropagation();
  });
  opener.addEventListener("click", async () => {
    await open(true);
    root.scrollIntoView({ block: "nearest" });
    selectedBox(root)?.focus({ preventScroll: true });
  });
  model.on("change:view", update);
  update();

  // Only once it is in the page can it find its answer cell, which may have been changed by hand.
  const arrival = new ResizeObserver(async () => {
    if (!el.isConnected) return;
    arrival.disconnect();
    if (root.hidden || !name) return;
    update();
    await open(false);
    if (beingChecked.delete(name)) {
      el.closest(".jp-OutputArea")?.scrollIntoView({ block: "start" });
      tool(root, "finish").focus({ preventScroll: true });
    }
  });
  arrival.observe(el);
}

export default { render };
