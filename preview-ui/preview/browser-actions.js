// Does what an app's handler asked of the browser: copies, downloads or opens something.
//
// The request comes over the network, some time after the click. Where the browser no longer counts
// it as the user's own, a notice offers a button that does it.

import { h } from "../dom.js";
import { inMebibytes } from "../render/files.js";
import { asNumber, asProps, asText, asUrl } from "../render/props.js";

/** @import { Notices } from "./notices.js" */

/** How long a browser may take to start reading a download. */
const DOWNLOAD_MS = 60_000;

/**
 * The way that works without HTTPS.
 * @param {string} text
 */
function copyBySelection(text) {
  const area = document.body.appendChild(h("textarea", { readonly: true }, text));
  area.select();
  document.execCommand("copy");
  area.remove();
}

/**
 * Resolves to whether the text is on the clipboard already.
 * @param {string} text
 * @param {Notices} notices
 */
export async function copy(text, notices) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    notices.offer("The browser needs one more click to copy.", "Copy", () => copyBySelection(text));
    return false;
  }
}

/** @type {Record<string, (value: unknown, notices: Notices) => unknown>} */
export const BROWSER_ACTIONS = {
  copy_to_clipboard: (value, notices) => copy(asText(value), notices),

  open_url(value, notices) {
    const url = asUrl(asText(value), "", ["http:", "https:", "mailto:", "tel:"]);
    if (!url) return notices.warn("Only http, https, mailto and tel links open.");
    const go = () => void open(url, "_blank", "noopener,noreferrer");
    if (navigator.userActivation?.isActive) go();
    else notices.offer(`The app wants to open ${url}`, "Open", go);
  },

  download(value, notices) {
    const { name, data, limit } = asProps(value);
    if (typeof data !== "string") {
      const most = inMebibytes(asNumber(limit) ?? 0);
      return notices.warn(`“${asText(name)}” was not saved: a download may take ${most} at most.`);
    }
    const text = atob(data);
    const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
    // With any other type, opening its address could run it as a page of this site.
    const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    h("a", { href, download: asText(name) || "download" }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
  },
};
