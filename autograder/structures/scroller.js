/** Brings a part of the practice into view: it is taller than a laptop's screen. */

/** @type {import("@anywidget/types").Render<Record<string, never>>} */
function render({ model, el }) {
  /** @param {{selector: string, block: ScrollLogicalPosition}} request */
  function reveal({ selector, block }) {
    // The changes that were sent just before this message take a moment to be drawn.
    setTimeout(() => {
      el.closest(".ft-trainer")?.querySelector(selector)?.scrollIntoView({ block });
    }, 100);
  }
  model.on("msg:custom", reveal);
  return () => model.off("msg:custom", reveal);
}

export default { render };
