// Links that open a line of the app's source in the user's editor.

import { h } from "../dom.js";

/** @import { Location, Status } from "../messages.js" */

/**
 * @param {Status | null} status
 * @param {Location} location
 * @param {string} [text]
 */
export function sourceLink(status, location, text) {
  const where = `${location.file}:${location.line}`;
  const href = status && editorUrl(status, location);
  return h("a", { class: "source", href, title: `Open ${where} in the editor` }, text ?? where);
}

/**
 * @param {Status} status
 * @param {Location} location
 */
function editorUrl({ editor, root }, { file, line, column }) {
  const path = /^([/\\]|[a-z]:)/i.test(file) ? file : `${root}/${file}`;
  const url = editor
    .replaceAll("{line}", String(line))
    .replaceAll("{column}", String(column))
    .replaceAll("{path}", () => path.split(/[/\\]/).map(encodeURIComponent).join("/"));
  // The template is a setting of the project, and a cloned project is not to be trusted with scripts.
  return URL.canParse(url) && !["javascript:", "data:"].includes(new URL(url).protocol) ? url : null;
}
