/** The marking page's keys. The server decides what they do, and sends each screen as HTML. */

/** @typedef {{question: string, answer: string, seen?: string}} Place */
/** @typedef {Place & {html?: string, confirm?: string, problem?: string}} Reply */

const { api = "", xsrf = "" } = document.body.dataset;
const marker = crypto.getRandomValues(new Uint32Array(2)).join("-");
/** @type {Place[]} */
const visited = [];
/** @type {Place} */
let place = { question: "", answer: "" };
let [busy, names, asShown] = [false, false, ""];

/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const boxes = () =>
  /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll("input[name=met]")]);
const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("item"));

/** What the marker has entered for this answer. */
function draft() {
  const points = field("points")?.value.trim().replace(",", ".");
  return {
    met: boxes().flatMap((box) => (box.checked ? [Number(box.value)] : [])),
    points: points || null,
    comment: field("comment")?.value ?? "",
    together: field("together")?.checked ?? false,
  };
}

const unsaved = () => JSON.stringify(draft()) !== asShown;
const mayLeave = () => !unsaved() || confirm("Leave this answer without saving your changes?");

/** @param {object} request */
function post(request) {
  return fetch(api, {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-XSRFToken": xsrf },
    body: JSON.stringify({ ...place, marker, names, ...request }),
    keepalive: true,
  });
}

/** @param {object} request @returns {Promise<Reply>} */
async function ask(request) {
  const response = await post(request).catch(() => {
    throw new Error("The server does not answer. Start it again, and reload this page.");
  });
  if (response.status === 403) throw new Error("Your login has ended. Reload this page.");
  const reply = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(reply.problem ?? `The server failed (${response.status}).`);
  return reply;
}

/**
 * Send a request, and show the screen that comes back. After a failure, the old one stays.
 * @param {{action: string} & Record<string, unknown>} request
 * @param {"keep" | "back"} [way] keep what is entered; or add nothing to the way back
 */
async function send(request, way) {
  if (busy) return false;
  busy = true;
  try {
    let reply = await ask(request);
    if (reply.confirm) {
      if (!confirm(reply.confirm)) return false;
      reply = await ask({ ...request, confirmed: true });
    }
    show(reply, way);
    return true;
  } catch (error) {
    const lead = ["save", "item", "flag"].includes(request.action) ? "Not saved. " : "";
    field(dialog.open ? "item-problem" : "problem").textContent =
      lead + /** @type {Error} */ (error).message;
    return false;
  } finally {
    busy = false;
  }
}

/** @param {Reply} reply @param {"keep" | "back"} [way] */
function show({ html = "", question, answer, seen }, way) {
  const entered = way === "keep" && unsaved() ? draft() : null;
  if (!way && place.answer && answer + question !== place.answer + place.question) {
    visited.push(place);
  }
  place = { question, answer, seen };
  field("screen").innerHTML = html;
  field("problem").textContent = "";
  asShown = JSON.stringify(draft());
  if (entered) {
    for (const box of boxes()) box.checked = entered.met.includes(Number(box.value));
    field("points").value = entered.points ?? "";
    field("comment").value = entered.comment;
    if (field("together")) field("together").checked = entered.together;
  }
  addUp();
  field("answer")?.focus({ preventScroll: true });
}

function addUp() {
  if (!field("total")) return;
  const sum = boxes().reduce((n, box) => n + (box.checked ? Number(box.dataset.points) : 0), 0);
  const { most, typed } = field("total").dataset;
  const kept = typed && keepsTypedMark() ? typed : null;
  const total = Math.round(100 * Math.min(Math.max(sum, 0), Number(most))) / 100;
  field("total").textContent = draft().points ?? kept ?? String(total);
}

function keepsTypedMark() {
  const { met, points } = draft();
  return Boolean(field("total").dataset.typed) && !met.length && !points;
}

/** @param {DOMStringMap} item */
function editItem({ id = "", text = "", points = "1" }) {
  field("item-id").value = id;
  field("item-text").value = text;
  field("item-points").value = points;
  field("item-problem").textContent = "";
  field("item-remove").hidden = !id;
  dialog.showModal();
}

/** @param {string} text empty, to remove the item */
async function saveItem(text) {
  const item = Number(field("item-id").value) || null;
  const points = field("item-points").valueAsNumber || 0;
  if (await send({ action: "item", item, text, points }, "keep")) dialog.close();
}

/** @type {Record<string, (data: DOMStringMap) => unknown>} */
const actions = {
  save() {
    const entered = draft();
    if (Number.isNaN(Number(entered.points))) {
      field("problem").textContent = "Not saved. Type the points as a number, such as 1.5.";
    } else {
      send({ action: "save", ...entered, met: keepsTypedMark() ? null : entered.met });
    }
  },
  next: () => mayLeave() && send({ action: "next" }),
  async back() {
    const earlier = visited.at(-1);
    if (earlier && mayLeave() && (await send({ action: "open", ...earlier }, "back"))) {
      visited.pop();
    }
  },
  reload: () => mayLeave() && send({ action: place.answer ? "open" : "next" }, "back"),
  flag: ({ flagged }) => send({ action: "flag", flagged: !flagged }, "keep"),
  names() {
    names = !names;
    send({ action: "open" }, "keep");
  },
  reuse({ text = "" }) {
    field("comment").value = [field("comment").value.trim(), text].filter(Boolean).join(" ");
    field("comment").focus();
  },
  edit: editItem,
  remove: () => saveItem(""),
  cancel: () => dialog.close(),
};

document.addEventListener("click", (event) => {
  const target = /** @type {HTMLElement} */ (event.target);
  const button = /** @type {HTMLElement | null} */ (target.closest("[data-action]"));
  if (button) actions[button.dataset.action ?? ""](button.dataset);
  // After a click with the mouse, Enter must save and not press that button again.
  if (button && event.detail && document.activeElement === button) button.blur();
  if (target.matches("#screen img")) target.classList.toggle("large");
});

document.addEventListener("input", addUp);

document.addEventListener("change", (event) => {
  const { id, value } = /** @type {HTMLSelectElement} */ (event.target);
  if (id === "question" && mayLeave()) send({ action: "question", question: value, answer: "" });
  if (id === "jump" && mayLeave()) send({ action: "open", answer: value });
});

dialog.addEventListener("submit", (event) => {
  event.preventDefault();
  saveItem(field("item-text").value);
});

document.addEventListener("keydown", (event) => {
  const target = /** @type {HTMLElement} */ (event.target);
  if (dialog.open || event.ctrlKey || event.metaKey || event.isComposing) return;
  const typing = target.matches("textarea, input[type=text], select");
  if (event.key === "Escape") field("answer")?.focus();
  if (event.key === "Enter" && (event.shiftKey || target.matches("button, summary, a, select"))) {
    return;
  }
  if (typing && event.key !== "Enter" && !event.altKey) return;
  // By its place on the keyboard, since French ones need Shift for a digit.
  const key = /^(?:Digit|Numpad)(\d)$/.exec(event.code)?.[1] ?? event.key.toLowerCase();
  const name = CSS.escape(event.altKey ? `alt+${key}` : key);
  const control = /** @type {HTMLElement | null} */ (
    document.querySelector(`[aria-keyshortcuts="${name}" i]`)
  );
  if (!control) return;
  event.preventDefault();
  if (event.repeat || busy) return;
  if (control.matches("textarea, input[type=text]")) control.focus();
  else control.click();
});

addEventListener("beforeunload", (event) => {
  if (place.answer && (unsaved() || busy)) event.preventDefault();
});
addEventListener("pagehide", () => place.answer && post({ action: "leave" }));
setInterval(() => place.answer && !busy && post({ action: "hold" }).catch(() => {}), 60_000);

send({ action: "start" });
