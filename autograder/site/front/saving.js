/**
 * Saves each notebook a moment after it changes, and says whether all is saved.
 * @import { DocumentRegistry } from "@jupyterlab/docregistry"
 * @import { INotebookTracker } from "@jupyterlab/notebook"
 * @typedef {"saved" | "saving" | "failed"} State
 */

const MILLISECONDS = 700;

/**
 * Returns a function that saves at once, and fails if that does.
 * @param {INotebookTracker} notebooks @param {(state: State) => void} show
 */
export function saveAsYouGo(notebooks, show) {
  /** @type {Set<DocumentRegistry.Context>} */
  const changed = new Set();
  /** @type {number | undefined} */
  let timer;
  let busy = 0;
  let last = Promise.resolve();

  async function saveChanged() {
    for (const context of [...changed]) {
      changed.delete(context);
      if (context.isDisposed) continue;
      await context.save().catch((error) => {
        if (context.isDisposed) return;
        changed.add(context);
        show("failed");
        throw error;
      });
    }
    if (!changed.size) show("saved");
  }

  function save() {
    clearTimeout(timer);
    timer = undefined;
    busy++;
    last = last.then(saveChanged, saveChanged).finally(() => busy--);
    return last;
  }
  const saveQuietly = () => void save().catch(console.warn);

  notebooks.widgetAdded.connect(async (_, { context }) => {
    await context.ready;
    context.model.contentChanged.connect(() => {
      changed.add(context);
      show("saving");
      timer ??= setTimeout(saveQuietly, MILLISECONDS);
    });
  });
  document.addEventListener("visibilitychange", saveQuietly);
  addEventListener("beforeunload", (event) => {
    if (!busy && ![...changed].some((context) => !context.isDisposed)) return;
    event.preventDefault();
    saveQuietly();
  });
  // Otherwise a browser that is short of room may clear the storage unasked.
  addEventListener("input", () => navigator.storage?.persist?.(), { once: true });
  return save;
}
