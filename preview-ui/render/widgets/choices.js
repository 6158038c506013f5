// Widgets that choose a value without typing: toggle, slider, stepper and picker.

import { fill, h, setText } from "../../dom.js";
import { HUGS, WIDE } from "../growth.js";
import { HeldValue } from "../held-value.js";
import { asList, asNumber, asText } from "../props.js";
import { labelling } from "./buttons.js";

/** @import { MakeWidget } from "../widget.js" */

/** @type {MakeWidget} */
export function toggle(outlet) {
  const label = h("span", { class: "label" });
  const box = h("input", { type: "checkbox", oninput: () => void held.edited() });
  const held = new HeldValue(outlet, { read: () => box.checked, write: (on) => (box.checked = on) });
  const labelled = labelling(outlet, label, box);
  return {
    ...labelled,
    element: h("label", { class: "toggle" }, label, box),
    slot: label,
    held,
    update(props) {
      labelled.update(props);
      held.receive(props.value === true);
    },
  };
}

/** @type {MakeWidget} */
export function slider(outlet) {
  const label = h("span", { class: "label" });
  const range = h("input", { type: "range", oninput: () => void held.edited() });
  const held = new HeldValue(outlet, {
    read: () => range.valueAsNumber,
    write: (number) => (range.valueAsNumber = number),
  });
  return {
    element: h("label", { class: "slider" }, label, range),
    held,
    update(props) {
      setText(label, asText(props.label));
      range.min = String(asNumber(props.min) ?? 0);
      range.max = String(asNumber(props.max) ?? 1);
      range.step = String(asNumber(props.step) ?? "any");
      held.receive(asNumber(props.value) ?? 0);
    },
    growth: () => WIDE,
  };
}

/**
 * It sends steps and not values, so quick clicks all count however late the replies are.
 * @type {MakeWidget}
 */
export function stepper(outlet) {
  const label = h("span", { class: "label" });
  const value = h("output");
  const down = h("button", { type: "button", onclick: () => outlet.emit("decrement") }, "−");
  const up = h("button", { type: "button", onclick: () => outlet.emit("increment") }, "+");
  const element = h("div", { class: "stepper", role: "group" }, label, h("span", {}, down, value, up));
  return {
    element,
    update(props) {
      const name = asText(props.label);
      const number = asNumber(props.value) ?? 0;
      element.ariaLabel = name;
      setText(label, name);
      setText(value, String(number));
      down.ariaLabel = `Decrease ${name}`;
      up.ariaLabel = `Increase ${name}`;
      // A button that became `disabled` under the user's finger would drop the focus.
      down.ariaDisabled = String(number <= (asNumber(props.min) ?? -Infinity));
      up.ariaDisabled = String(number >= (asNumber(props.max) ?? Infinity));
    },
  };
}

/**
 * @typedef {object} Chooser One look of a picker.
 * @property {HTMLElement} element
 * @property {() => number} read
 * @property {(index: number) => void} write
 * @property {(options: string[]) => void} offer
 */

/** @type {MakeWidget} */
export function picker(outlet) {
  const label = h("span", { class: "label" });
  const element = h("div", { class: "picker", oninput: () => void held.edited() });
  const held = new HeldValue(outlet, { read: () => chooser.read(), write: (index) => chooser.write(index) });
  let chooser = menu(1);
  let options = "";
  return {
    element,
    held,
    update(props) {
      const style = asText(props.style) || "menu";
      if (style !== element.dataset.style) {
        element.dataset.style = style;
        chooser = style === "segmented" ? segments() : menu(style === "inline" ? 6 : 1);
        options = "";
        fill(element, label, chooser.element);
      }
      if (options !== JSON.stringify(props.options)) {
        options = JSON.stringify(props.options);
        chooser.offer(asList(props.options).map(asText));
      }
      setText(label, asText(props.label));
      chooser.element.ariaLabel = asText(props.label);
      held.receive(asNumber(props.value) ?? -1);
    },
    growth: () => (element.dataset.style === "inline" ? WIDE : HUGS),
  };
}

/**
 * @param {number} size How many options show at once.
 * @returns {Chooser}
 */
function menu(size) {
  const element = h("select", { size: size > 1 && size });
  return {
    element,
    read: () => element.selectedIndex,
    write: (index) => (element.selectedIndex = index),
    offer(options) {
      const selected = element.selectedIndex;
      fill(element, ...options.map((option) => h("option", {}, option)));
      element.selectedIndex = selected;
    },
  };
}

let radioGroups = 0;

/** @returns {Chooser} */
function segments() {
  const element = h("div", { class: "segments", role: "radiogroup" });
  const name = `segments-${++radioGroups}`;
  const radios = () => [...element.querySelectorAll("input")];
  return {
    element,
    read: () => radios().findIndex((radio) => radio.checked),
    write: (index) => radios().forEach((radio, at) => (radio.checked = at === index)),
    offer: (options) =>
      fill(element, ...options.map((option) => h("label", {}, h("input", { type: "radio", name }), option))),
  };
}
