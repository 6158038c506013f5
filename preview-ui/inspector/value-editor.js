// Edits one value as JSON text, in place. The host decides whether the text fits the value's type.

import { h } from "../dom.js";
import { rowForm } from "./row-form.js";
import { indent } from "./value.js";

const ONE_LINE = 48;
const MOST_LINES = 12;

/**
 * @param {{ text: string, secret: boolean }} value
 * @param {{ label: string, commit(json: string): Promise<unknown>, close(): void }} options
 */
export function valueEditor({ text, secret }, { label, commit, close }) {
  const attributes = { "aria-label": label, spellcheck: "false", autocomplete: "off" };
  const field = secret
    ? h("input", { ...attributes, type: "password", placeholder: "A new secret" })
    : h("textarea", attributes);
  if (field instanceof HTMLTextAreaElement) {
    field.value = text.length > ONE_LINE ? indent(text) : text;
    field.rows = Math.min(field.value.split("\n").length, MOST_LINES);
  }
  return rowForm(field, {
    verb: "Set",
    hint: !secret && "JSON. Shift+Enter adds a line.",
    // Nobody can check the quotes around text that they cannot see.
    commit: () => commit(secret ? JSON.stringify(field.value) : field.value),
    close,
  });
}
