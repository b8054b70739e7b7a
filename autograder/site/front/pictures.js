/**
 * A picture that Python saves lands in the browser's storage. Offer to download or print it.
 * @import { Files } from "./storage.js"
 * @import { Lab } from "./types"
 */

import { download, element } from "./elements.js";
import { baseName } from "./work.js";

const PAPER =
  "<style>@page{size:landscape;margin:8mm}html,body{margin:0;height:100%}" +
  "img{display:block;width:100%;height:100%;object-fit:contain}</style><img>";

/** @param {Lab} lab @param {Files} files */
export function offerSavedPictures(lab, files) {
  files.contents.fileChanged.connect((_, { type, oldValue, newValue }) => {
    const path = newValue?.path ?? "";
    // ftlib writes a draft, and renames it when it is whole.
    if (type !== "rename" || !oldValue?.path?.endsWith(".tmp") || !/\.svg$/i.test(path)) return;
    const picture = async () =>
      new Blob([new Uint8Array(await files.read(path))], { type: "image/svg+xml" });
    lab.Notification.success(`${baseName(path)} is saved in this browser.`, {
      autoClose: false,
      actions: [
        { label: "Download", callback: async () => download(await picture(), baseName(path)) },
        { label: "Print", callback: async () => print(await picture()) },
      ],
    });
  });
}

/** As an image, so that nothing in it can run. @param {Blob} picture */
function print(picture) {
  document.getElementById("ft-paper")?.remove();
  const frame = element("iframe", { id: "ft-paper", srcdoc: `<!doctype html>${PAPER}` });
  frame.onload = () => {
    const [image] = frame.contentDocument?.images ?? [];
    image.onload = () => frame.contentWindow?.print();
    image.src = URL.createObjectURL(picture);
  };
  document.body.append(frame);
}
