/** Making, finding and repainting elements. */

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

/** @param {Element} root @param {string} selector */
export function parts(root, selector) {
  return /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);
}

/** The browser works out styles again after each write, also one that changes nothing.
 * @param {Element} target @param {string} name @param {string | number | boolean} value */
export function set(target, name, value) {
  if (target.getAttribute(name) !== String(value)) target.setAttribute(name, String(value));
}

/** @param {Element} target @param {string} text */
export function write(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** Plain text, in which `backticks` mark code. @param {string} text */
export function withCode(text) {
  return text.split("`").map((piece, n) => (n % 2 ? element("code", "", piece) : piece));
}

/** @type {WeakMap<Element, string>} */
const painted = new WeakMap();

/**
 * Give `holder` this content, keeping the elements that stay the same. Laying out and painting is
 * the slow part of a click, and a click changes little. What is kept also keeps the focus.
 * @param {Element} holder
 * @param {string | Node[]} content HTML, or nodes.
 */
export function repaint(holder, content) {
  const template = document.createElement("template");
  if (typeof content !== "string") template.content.append(...content);
  else if (painted.get(holder) === content) return;
  else template.innerHTML = content;
  painted.set(holder, typeof content === "string" ? content : "");
  adoptChildren(holder, template.content);
}

/** @param {Node} holder @param {Node} model */
function adoptChildren(holder, model) {
  /** @type {Map<string, ChildNode[]>} */
  const spare = new Map();
  for (const child of holder.childNodes) {
    const key = keyOf(child);
    spare.set(key, [...(spare.get(key) ?? []), child]);
  }
  const children = [...model.childNodes].map((wanted) => {
    const kept = spare.get(keyOf(wanted))?.shift();
    if (kept instanceof Element && wanted instanceof Element && isFrame(kept)) {
      for (const { name, value } of wanted.attributes) set(kept, name, value);
      adoptChildren(kept, wanted);
    }
    return kept ?? wanted;
  });
  for (const child of [...spare.values()].flat()) child.remove();
  let next = holder.firstChild;
  for (const child of children) {
    if (child === next) next = child.nextSibling;
    else holder.insertBefore(child, next);
  }
}

/** Whether it stays the same element when its content changes. @param {Element} node */
function isFrame(node) {
  return node.hasAttribute("data-key") || node.matches("div, svg:has(> desc), g");
}

/** @param {Node} node */
function keyOf(node) {
  if (!(node instanceof Element)) return `"${node.textContent}`;
  if (!isFrame(node)) return node.outerHTML;
  return `${node.tagName} ${node.getAttribute("data-key") ?? node.getAttributeNames()}`;
}
