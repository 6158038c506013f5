// A form of one field that opens inside a row. It stays open, with the reason, if the host refuses.

import { Refusal } from "../connection.js";
import { fill, h, isComposing, withCode } from "../dom.js";
import { icon } from "../icon.js";

/**
 * @param {HTMLElement} field
 * @param {{ verb: string, hint?: string | false, commit(): Promise<unknown>, close(): void }} options
 */
export function rowForm(field, { verb, hint, commit, close }) {
  const refusal = h("p", { class: "refusal", role: "alert" });
  let busy = false;

  async function submit() {
    if (busy) return;
    busy = true;
    try {
      await commit();
      close();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      field.ariaInvalid = "true";
      fill(refusal, icon("failure"), h("span", {}, ...withCode(error.message)));
    } finally {
      busy = false;
    }
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    if (isComposing(event)) return;
    if (event.key === "Escape") close();
    // In a menu, Enter chooses.
    if (event.key !== "Enter" || event.shiftKey || event.target !== field || field.matches("select")) return;
    event.preventDefault();
    submit();
  }

  const buttons = h(
    "div",
    { class: "bar" },
    h("button", { class: "primary small", onclick: submit }, verb),
    h("button", { class: "small", onclick: close }, "Cancel"),
    hint && h("span", { class: "muted" }, hint),
  );
  return h("div", { class: "editor stack", onkeydown }, field, refusal, buttons);
}
