/** Making elements, dialogs and downloads. Text always goes in as text. */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, unknown>} properties
 * @param {(Node | string)[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/**
 * Whether the learner chose `accept`. Without it, the dialog only tells something.
 * @param {string} title @param {(Node | string)[]} body
 * @returns {Promise<boolean>}
 */
export function dialog(title, body, accept = "") {
  const cancel = element("button", { type: "button" }, accept ? "Cancel" : "OK");
  const go = element("button", { value: "accept", className: "ft-main" }, accept);
  const paragraphs = body.map((part) => (typeof part === "string" ? element("p", {}, part) : part));
  const buttons = element("footer", {}, cancel, ...(accept ? [go] : []));
  const form = element(
    "form",
    { method: "dialog" },
    element("h2", {}, title),
    ...paragraphs,
    buttons,
  );
  const box = element("dialog", { className: "ft-dialog", ariaLabel: title }, form);
  cancel.onclick = () => box.close();
  document.body.append(box);
  box.showModal();
  return new Promise((resolve) => {
    box.onclose = () => {
      box.remove();
      resolve(box.returnValue === "accept");
    };
  });
}

/** @param {Blob} content @param {string} name */
export function download(content, name) {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
