// Keeps the browser from showing an old copy of a file in the app's `assets/`.

import { hostUrl } from "../addresses.js";

/** Shared by all renderers, as the browser's cache of images is. Zero until a file changes. */
let version = 0;

export function outdateAssets() {
  // The time, so that a page that is loaded again does not repeat a number.
  version = Math.max(version + 1, Date.now());
}

/**
 * The address at which to fetch an image now.
 * @param {string} address
 */
export function currentUrl(address) {
  if (version === 0 || !address.startsWith(hostUrl("assets/").href)) return address;
  const url = new URL(address);
  url.searchParams.set("v", String(version));
  return url.href;
}

/**
 * The address at which to load a module or a style sheet now, with all that it imports.
 * @param {string} path In `assets/`.
 */
export const versionedUrl = (path) =>
  hostUrl(`assets-at/${version}/${path.split("/").map(encodeURIComponent).join("/")}`).href;
