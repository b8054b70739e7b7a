/**
 * Put a new picture on the canvas. Laying out text is the slow part of a click, so the boxes
 * before and after the change are kept, and only moved.
 * @param {HTMLElement} canvas
 * @param {string} picture
 */
export function redraw(canvas, picture) {
  const template = document.createElement("template");
  template.innerHTML = picture;
  const next = /** @type {Element} */ (template.content.firstElementChild);
  const svg = canvas.firstElementChild;
  if (!svg) return canvas.append(next);
  const [old, wanted] = [[...svg.children], [...next.children]];
  copyAttributes(next, svg);
  while (old.length && wanted.length && keep(old[0], wanted[0])) {
    old.shift();
    wanted.shift();
  }
  let following = null;
  while (old.length && wanted.length && keep(old[old.length - 1], wanted[wanted.length - 1])) {
    following = old.pop() ?? null;
    wanted.pop();
  }
  for (const box of old) box.remove();
  for (const box of wanted) svg.insertBefore(box, following);
}

/** Whether `old` can serve as `wanted`; if so, it now does.
 * @param {Element} old @param {Element} wanted */
function keep(old, wanted) {
  const same =
    old.childElementCount === wanted.childElementCount &&
    [...old.children].every((child, n) => child.isEqualNode(wanted.children[n]));
  if (same) copyAttributes(wanted, old);
  return same;
}

/** @param {Element} from @param {Element} to */
function copyAttributes(from, to) {
  for (const { name, value } of from.attributes) {
    if (to.getAttribute(name) !== value) to.setAttribute(name, value);
  }
}
