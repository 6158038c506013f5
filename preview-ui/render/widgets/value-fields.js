// Fields whose text stands for a number or a date.
//
// What is typed stays as it is. The app hears of it whenever it is a value, and the field shows the
// app's value again when the user leaves it with something that is none.

import { h, setAttribute, setText } from "../../dom.js";
import { HeldValue } from "../held-value.js";
import { asNumber, asText } from "../props.js";
import { field } from "./fields.js";

/** @import { MakeWidget } from "../widget.js" */

const POINT = (1.5).toLocaleString().includes(",") ? "," : ".";
const GROUPED = POINT === "," ? /^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ : /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;

/**
 * NaN unless it is a number as this user writes one. A point always works as the decimal mark,
 * except where it sets off thousands.
 * @param {string} typed
 */
function parseNumber(typed) {
  const text = typed.normalize("NFKC").replace(/\s/g, "").replace("−", "-");
  const bare = GROUPED.test(text) ? text.replaceAll(POINT === "," ? "." : ",", "") : text;
  const plain = bare.replace(POINT, ".");
  // A sign or a point alone is how a number begins.
  if (/^[-+]?\.?$/.test(plain)) return 0;
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

let complaints = 0;

/** @type {MakeWidget} */
export function numberField(outlet) {
  const complaint = h("span", { class: "complaint", id: `complaint-${++complaints}` });
  const control = h("input", { type: "text", "aria-describedby": complaint.id });
  const hints = { inputmode: "decimal" };
  const widget = field(control, hints);
  widget.element.append(complaint);
  let number = NaN;

  /** @param {string} text */
  function complain(text) {
    setText(complaint, text);
    setAttribute(control, "aria-invalid", text !== "" && "true");
  }

  /** @param {number} value */
  function write(value) {
    number = value;
    control.value = String(value).replace(".", POINT);
    complain("");
  }

  /** @param {number} value */
  function faultOf(value) {
    const { whole, min, max } = outlet.node.props;
    if (Number.isNaN(value)) return `Enter a number, such as ${whole ? "12" : `1${POINT}5`}.`;
    if (whole && !Number.isInteger(value)) return "Enter a whole number.";
    if (value < Number(min)) return `Enter at least ${min}.`;
    return value > Number(max) ? `Enter at most ${max}.` : "";
  }

  const held = new HeldValue(outlet, { read: () => number, write });
  control.addEventListener("input", () => {
    const value = parseNumber(control.value);
    complain(faultOf(value));
    if (complaint.textContent) return;
    number = value;
    held.edited();
  });
  control.addEventListener("blur", () => {
    if (!complaint.textContent || !document.hasFocus()) return;
    const typed = control.value;
    write(number);
    outlet.say(`“${outlet.node.name}” cannot be “${typed}”, so it is ${control.value}.`);
  });
  // Enter must not submit the last good value as if it were what the field shows.
  control.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && complaint.textContent) event.stopPropagation();
  });
  return {
    ...widget,
    held,
    update(props) {
      hints.inputmode = props.whole ? "numeric" : "decimal";
      widget.update(props);
      held.receive(asNumber(props.value) ?? 0);
    },
  };
}

/** @type {MakeWidget} */
export function datePicker(outlet) {
  const control = h("input", { type: "date", min: "0001-01-01", max: "9999-12-31" });
  const widget = field(control);
  /** Empty for none. */
  let date = "";
  const write = (/** @type {string | null} */ value) => void (control.value = date = value ?? "");
  const held = new HeldValue(outlet, { read: () => date || null, write });
  control.addEventListener("input", () => {
    if (!control.validity.valid || (!control.value && !outlet.node.props.optional)) return;
    date = control.value;
    held.edited();
  });
  control.addEventListener("blur", () => control.value !== date && write(date));
  return {
    ...widget,
    held,
    update(props) {
      widget.update(props);
      held.receive(asText(props.value) || null);
    },
  };
}
