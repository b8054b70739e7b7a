/**
 * The learner's files, in the browser's storage.
 * @import { Contents } from "@jupyterlab/services"
 * @import { Notebook } from "./types"
 */

export const EARLIER = "earlier";

/** @param {string} path */
export const isNotebook = (path) => path.endsWith(".ipynb");
/** @param {unknown} value */
export const asBytes = (value) => new TextEncoder().encode(JSON.stringify(value, null, 1));
/** @param {Uint8Array} bytes */
export const asJson = (bytes) => JSON.parse(new TextDecoder().decode(bytes));
/** @param {Notebook["cells"][0]} cell */
export const sourceOf = (cell) => [cell.source].flat().join("");

export class Files {
  /** @param {Contents.IManager} contents */
  constructor(contents) {
    this.contents = contents;
    /** Open notebooks, to be read in place of what is stored. @type {Map<string, unknown>} */
    this.unsaved = new Map();
  }

  /** JupyterLite takes a path for a part of an address. @param {string} path */
  #model(path, content = false) {
    return this.contents.get(path.replaceAll("%", "%25"), { content });
  }

  /** @param {string} path */
  exists(path) {
    return this.#model(path).then(Boolean, () => false);
  }

  /** @param {string} path @returns {Promise<Uint8Array>} */
  async read(path) {
    if (this.unsaved.has(path)) return asBytes(this.unsaved.get(path));
    const { format, content } = await this.#model(path, true);
    if (format === "json") return asBytes(content);
    if (format === "text") return new TextEncoder().encode(content);
    return Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
  }

  /**
   * All but notebooks are kept to the byte: as JSON, 1.0 would become 1 and large numbers change.
   * @param {string} path @param {Uint8Array} bytes
   */
  async write(path, bytes) {
    await this.makeFolder(path.split("/").slice(0, -1).join("/"));
    const letters = () => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
    /** @type {Partial<Contents.IModel>} */
    const model = isNotebook(path)
      ? { type: "notebook", format: "json", content: asJson(bytes) }
      : { type: "file", format: "base64", content: btoa(letters()) };
    await this.contents.save(path.replaceAll("%", "%25"), model);
  }

  /** @param {string} path */
  async makeFolder(path) {
    if (!path || (await this.exists(path))) return;
    await this.makeFolder(path.split("/").slice(0, -1).join("/"));
    await this.contents.save(path.replaceAll("%", "%25"), { type: "directory", format: "json" });
  }

  /** Every file under a folder. @returns {Promise<string[]>} */
  async list(folder = "") {
    /** @type {Contents.IModel[]} */
    const entries = (await this.#model(folder, true)).content;
    const found = entries.map((e) => (e.type === "directory" ? this.list(e.path) : [e.path]));
    return (await Promise.all(found)).flat();
  }

  /** Keep a copy of a file that is about to be replaced. @param {string} path @param {Date} now */
  async shelve(path, now) {
    const local = new Date(now.getTime() - 60000 * now.getTimezoneOffset());
    const moment = local.toISOString().slice(0, 19).replace("T", " ").replaceAll(":", ".");
    await this.write(`${EARLIER}/${moment}/${path}`, await this.read(path));
  }
}
