// Edits one value as JSON text, in place. The host decides whether the text fits the value's type.

import { Refusal } from "../connection.js";
import { fill, h, withCode } from "../dom.js";
import { icon } from "../icon.js";
import { indent } from "./value.js";

/** @import { StateValue } from "../messages.js" */

const ONE_LINE = 48;
const MOST_LINES = 12;

/**
 * @param {StateValue} value
 * @param {{ label: string, commit(json: string): Promise<unknown>, close(): void }} options
 */
export function valueEditor({ text, secret }, { label, commit, close }) {
  const attributes = { "aria-label": label, spellcheck: "false", autocomplete: "off" };
  const field = secret
    ? h("input", { ...attributes, type: "password", placeholder: "A new secret" })
    : h("textarea", attributes);
  if (field instanceof HTMLTextAreaElement && text !== null) {
    field.value = text.length > ONE_LINE ? indent(text) : text;
    field.rows = Math.min(field.value.split("\n").length, MOST_LINES);
  }
  const refusal = h("p", { class: "refusal", role: "alert" });

  async function submit() {
    try {
      // Nobody can check the quotes around text that they cannot see.
      await commit(secret ? JSON.stringify(field.value) : field.value);
      close();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      field.ariaInvalid = "true";
      fill(refusal, icon("failure"), h("span", {}, ...withCode(error.message)));
    }
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    if (event.isComposing) return;
    if (event.key === "Escape") close();
    if (event.key !== "Enter" || event.shiftKey || event.target !== field) return;
    event.preventDefault();
    submit();
  }

  const buttons = h(
    "div",
    { class: "bar" },
    h("button", { class: "primary small", onclick: submit }, "Set"),
    h("button", { class: "small", onclick: close }, "Cancel"),
    !secret && h("span", { class: "muted" }, "JSON. Shift+Enter adds a line."),
  );
  return h("div", { class: "editor stack", onkeydown }, field, refusal, buttons);
}
