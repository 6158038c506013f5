// Sends a file that the user chose or dropped to the app, or says why not.

import { asList, asNumber, asProps, asText } from "./props.js";

/**
 * The extensions that the app takes; none for any.
 * @param {unknown} terms
 */
export const extensionsOf = (terms) => asList(asProps(terms).extensions).map(asText);

/** @param {number} bytes */
export const inMebibytes = (bytes) => `${bytes / 2 ** 20} MiB`;

/**
 * @param {import("./widget.js").Outlet} outlet
 * @param {string} event
 * @param {File} file
 * @param {unknown} terms
 */
export async function sendFile(outlet, event, file, terms) {
  const [extensions, limit] = [extensionsOf(terms), asNumber(asProps(terms).limit) ?? 0];
  const refuse = (/** @type {string} */ reason) => outlet.say(`“${file.name}” was not opened: ${reason}.`);
  if (extensions.length > 0 && !extensions.some((ending) => file.name.toLowerCase().endsWith(ending))) {
    return refuse(`its name must end in ${extensions.join(" or ")}`);
  }
  if (file.size > limit) return refuse(`a file may take ${inMebibytes(limit)} at most`);
  const reader = new FileReader();
  await new Promise((resolve) => {
    reader.onloadend = resolve;
    reader.readAsDataURL(file);
  });
  if (typeof reader.result !== "string") return refuse("it cannot be read");
  if (!outlet.node.outer.isConnected) return refuse("what asked for it has gone");
  const data = file.size === 0 ? "" : reader.result.slice(reader.result.lastIndexOf(",") + 1);
  outlet.emit(event, { name: file.name, data });
}
