// Widgets that the user types text in.

import { focusedNear, h, setAttribute, setText } from "../../dom.js";
import { WIDE, YIELDS } from "../growth.js";
import { HeldValue } from "../held-value.js";
import { asText } from "../props.js";
import { editBetween } from "../text-edit.js";
import { glyph } from "./icons.js";

/** @import { MakeWidget, Outlet, Widget } from "../widget.js" */

/** @typedef {HTMLInputElement | HTMLTextAreaElement} Control */

/** @type {MakeWidget} */
export const textField = (outlet) => typed(outlet, h("input", { type: "text" }));

/** @type {MakeWidget} */
export const secureField = (outlet) => typed(outlet, h("input", { type: "password" }));

/** @type {MakeWidget} */
export const textEditor = (outlet) => ({ ...typed(outlet, h("textarea", { rows: 4 })), growth: () => WIDE | YIELDS });

/** @type {MakeWidget} */
export function searchField(outlet) {
  const widget = typed(outlet, h("input", { type: "search" }));
  widget.element.classList.add("search");
  widget.element.prepend(glyph(outlet, "search").element);
  return { ...widget, update: (props) => widget.update?.({ ...props, prompt: props.label }) };
}

/**
 * A control beside its label, with the hints of the nearest modifiers around it.
 * @param {Control} control
 * @param {Record<string, string>} [defaults]
 * @returns {Required<Pick<Widget, "element" | "update" | "afterFrame" | "growth">>}
 */
export function field(control, defaults = {}) {
  const label = h("span", { class: "label" });
  function takeHints() {
    for (const name of ["inputmode", "autocomplete", "autocapitalize"]) {
      const hint = control.closest(`[data-${name}]`)?.getAttribute(`data-${name}`);
      const value = hint ?? { autocomplete: "off", ...defaults }[name] ?? null;
      if (control.getAttribute(name) !== value) setAttribute(control, name, value);
    }
  }
  control.addEventListener("focus", takeHints);
  return {
    element: h("label", { class: "field" }, label, control),
    update(props) {
      setText(label, asText(props.label));
      control.ariaLabel = asText(props.label);
      control.placeholder = asText(props.prompt);
    },
    afterFrame: takeHints,
    growth: () => WIDE,
  };
}

/**
 * @param {Outlet} outlet
 * @param {Control} control
 * @returns {Widget}
 */
function typed(outlet, control) {
  const widget = field(control);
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
    ...widget,
    held,
    update(props) {
      widget.update(props);
      held.receive(asText(props.value));
    },
  };
}

/**
 * Sets a control's text, keeping the caret beside the same characters. Setting `value` alone would
 * throw it to the end each time that an app tidies what is typed. Gives what it then holds.
 * @param {Control} control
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
