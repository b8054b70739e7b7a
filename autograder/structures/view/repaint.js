// Replacing a whole SVG makes the browser lay out and paint all of it. A click changes little.

const MARK = /<(?:polygon|polyline|circle) [^>]*\/>|<text .*?<\/text>/gs;

/**
 * Returns a function that shows a picture in `holder`, keeping the elements that stay the same.
 * @param {HTMLElement} holder
 * @returns {(picture: string) => void}
 */
export function repainter(holder) {
  /** @type {{key: string, element: Element}[]} */
  let shown = [];
  return (picture) => {
    const frame = document.createElement("template");
    frame.innerHTML = picture.replace(MARK, "");
    const bare = /** @type {SVGElement} */ (frame.content.querySelector("svg"));
    if (!holder.firstChild) holder.append(frame.content);
    const svg = /** @type {SVGElement} */ (holder.querySelector("svg"));
    svg.ariaLabel = bare.ariaLabel;
    /** @type {Element} */ (svg.firstChild).textContent = bare.firstChild?.textContent ?? "";

    const group = /** @type {Element} */ (svg.querySelector("g"));
    const marks = numbered(picture.match(MARK) ?? []);
    for (const { key, element } of shown) if (!marks.has(key)) element.remove();
    const kept = shown.filter(({ key }) => marks.has(key));
    let next = 0;
    shown = [...marks].map(([key, source]) => {
      if (kept[next]?.key === key) return kept[next++];
      const before = kept[next]?.element;
      if (before) before.insertAdjacentHTML("beforebegin", source);
      else group.insertAdjacentHTML("beforeend", source);
      const element = before ? before.previousElementSibling : group.lastElementChild;
      return { key, element: /** @type {Element} */ (element) };
    });
    for (const { element } of kept.slice(next)) element.remove();
  };
}

/**
 * Each source under a key of its own, also where a line is drawn twice.
 * @param {string[]} sources
 */
function numbered(sources) {
  /** @type {Map<string, string>} */
  const marks = new Map();
  for (const source of sources) {
    let key = source;
    while (marks.has(key)) key += "+";
    marks.set(key, source);
  }
  return marks;
}
