// Shows a stored value. It takes the host's JSON text and never parses it, so large integers stay exact.

import { h } from "../dom.js";
import { icon } from "../icon.js";

const SHORT = 140;

/**
 * The start of a value.
 * @param {string} text
 * @param {boolean} secret
 */
export const shortValue = (text, secret, length = SHORT) =>
  secret
    ? h("code", { class: "value secret" }, icon("lock"), "masked")
    : h("code", { class: "value" }, shorten(text, length));

/**
 * A value, with a button to see the whole of it if it is long.
 * @param {string | null} text
 * @param {boolean} secret
 */
export function valueText(text, secret, length = SHORT) {
  if (text === null) return h("span", { class: "muted" }, "no value");
  const value = shortValue(text, secret, length);
  if (secret || text.length <= length) return value;
  const expand = () => {
    const open = more.ariaExpanded !== "true";
    more.ariaExpanded = String(open);
    more.textContent = open ? "Less" : "More";
    value.textContent = open ? indent(text) : shorten(text, length);
  };
  const more = h("button", { class: "quiet", "aria-expanded": "false", onclick: expand }, "More");
  return h("span", {}, value, more);
}

/**
 * The start of JSON text, with spaces at which its lines can break.
 * @param {string} text
 * @param {number} length
 */
function shorten(text, length) {
  const spaced = text
    .slice(0, length)
    .replace(/"(?:[^"\\]|\\.?)*"?|([,:]) ?/g, (token, mark) => (mark ? `${mark} ` : token));
  return text.length > length ? `${spaced}…` : spaced;
}

/**
 * Lays JSON text out with one field or item a line.
 * @param {string} text
 */
export function indent(text) {
  let depth = 0;
  const newLine = () => `\n${"  ".repeat(Math.max(0, depth))}`;
  return text.replace(/"(?:[^"\\]|\\.)*"|\[\]|\{\}|[{}[\],:]|\s+/g, (token) => {
    if (token === "{" || token === "[") return (depth++, token + newLine());
    if (token === "}" || token === "]") return (depth--, newLine() + token);
    if (token === ",") return token + newLine();
    return token === ":" ? ": " : token.trim();
  });
}
