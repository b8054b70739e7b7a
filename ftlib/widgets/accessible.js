// ipywidgets gives a slider no name and a switch no state that a screen reader can find, and
// JupyterLab takes the arrow keys and Enter for itself. This mends both, for the widgets around it.

const OWN_KEYS = ["ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight", "Home", "End", "Enter", " "];

/**
 * @param {Element | null} element
 * @param {string} name
 * @param {string} value
 */
function set(element, name, value) {
  if (element && element.getAttribute(name) !== value) element.setAttribute(name, value);
}

/** @param {Element} root */
function describe(root) {
  for (const slider of root.querySelectorAll(".widget-slider")) {
    const label = slider.querySelector(".widget-label");
    const words = new Set([label?.textContent, label?.getAttribute("title")]);
    const handle = slider.querySelector("[role=slider]");
    set(handle, "aria-label", [...words].filter(Boolean).join(": "));
    set(handle, "aria-valuetext", slider.querySelector(".widget-readout")?.textContent ?? "");
    set(slider.querySelector(".widget-readout"), "role", "textbox");
    set(slider.querySelector(".widget-readout"), "aria-label", `Value of ${label?.textContent}`);
  }
  for (const button of root.querySelectorAll(".widget-toggle-button")) {
    set(button, "aria-pressed", String(button.classList.contains("mod-active")));
  }
  for (const icon of root.querySelectorAll("button i")) set(icon, "aria-hidden", "true");
  for (const view of root.querySelectorAll(".ft-announce")) set(view, "aria-live", "polite");
}

/** @param {Event} event */
function keepKey(event) {
  if (!(event instanceof KeyboardEvent) || event.shiftKey || event.ctrlKey || event.metaKey) return;
  if (OWN_KEYS.includes(event.key)) event.stopPropagation();
}

/** @type {import("@anywidget/types").Render} */
function render({ el }) {
  let observer = new MutationObserver(() => {});
  // This element is put among its neighbours only after it has been rendered.
  const waiting = setInterval(() => {
    const root = el.closest(".ft-explorer");
    if (!root) return;
    clearInterval(waiting);
    root.addEventListener("keydown", keepKey);
    observer = new MutationObserver(() => describe(root));
    observer.observe(root, {
      subtree: true,
      childList: true,
      attributeFilter: ["class", "aria-valuetext"],
    });
    describe(root);
  }, 50);
  return () => {
    clearInterval(waiting);
    observer.disconnect();
  };
}

export default { render };
