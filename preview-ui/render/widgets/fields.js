// Widgets that the user types in.

import { focusedNear, h, setText } from "../../dom.js";
import { WIDE } from "../growth.js";
import { HeldValue } from "../held-value.js";
import { asText } from "../props.js";
import { editBetween } from "../text-edit.js";

/** @import { MakeWidget, Outlet, Widget } from "../widget.js" */

/** @type {MakeWidget} */
export const textField = (outlet) => field(outlet, h("input", { type: "text", autocomplete: "off" }));

/** @type {MakeWidget} */
export const secureField = (outlet) => field(outlet, h("input", { type: "password", autocomplete: "off" }));

/** @type {MakeWidget} */
export const textEditor = (outlet) => field(outlet, h("textarea", { rows: 4 }));

/**
 * @param {Outlet} outlet
 * @param {HTMLInputElement | HTMLTextAreaElement} control
 * @returns {Widget}
 */
function field(outlet, control) {
  const label = h("span", { class: "label" });
  /** The text before the next edit. */
  let known = "";
  /** Where the selection began, if a user is making that edit. @type {number | null} */
  let editedFrom = null;
  const held = new HeldValue(outlet, { read: () => control.value, write: (text) => (known = rewrite(control, text)) });
  const report = () => {
    const { value, selectionEnd } = control;
    held.edited(editBetween(known, value, editedFrom, selectionEnd));
    [known, editedFrom] = [value, null];
  };
  control.addEventListener("beforeinput", () => (editedFrom = control.selectionStart));
  control.addEventListener("input", report);
  control.addEventListener("compositionstart", () => held.setComposing(true));
  control.addEventListener("compositionend", () => {
    // Some browsers raise the last `input` after this event, and the committed text must not wait.
    report();
    held.setComposing(false);
  });
  return {
    element: h("label", { class: "field" }, label, control),
    held,
    update(props) {
      setText(label, asText(props.label));
      control.ariaLabel = asText(props.label);
      control.placeholder = asText(props.prompt);
      held.receive(asText(props.value));
    },
    growth: () => WIDE,
  };
}

/**
 * Sets a control's text, keeping the caret beside the same characters. Setting `value` alone would
 * throw it to the end each time that an app tidies what is typed. Gives what it then holds.
 * @param {HTMLInputElement | HTMLTextAreaElement} control
 * @param {string} text
 */
function rewrite(control, text) {
  const { value: old, selectionStart, selectionEnd } = control;
  control.value = text;
  if (focusedNear(control) !== control) return control.value;
  let shared = 0;
  while (shared < old.length && old[shared] === text[shared]) shared++;
  const follow = (/** @type {number | null} */ offset) =>
    offset !== null && offset <= shared && offset < old.length
      ? offset
      : Math.max(shared, text.length - (old.length - (offset ?? 0)));
  control.setSelectionRange(follow(selectionStart), follow(selectionEnd));
  return control.value;
}
