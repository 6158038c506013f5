// The controls under the previews: size, zoom, appearance, text size and direction.

import { h } from "../dom.js";
import { icon } from "../icon.js";
import { CHOICES } from "./settings.js";

/** @import { Settings } from "./settings.js" */

/** @param {number} scale */
const percent = (scale) => `${Math.round(scale * 100)}%`;

const SIZES = { free: "Free size", phone: "Phone", tablet: "Tablet", desktop: "Desktop" };
const APPEARANCES = { auto: "Auto theme", light: "Light", dark: "Dark", both: "Light and dark" };

/** @param {Settings} settings */
export function screenBar(settings) {
  /**
   * @template {"size" | "zoom" | "appearance" | "textScale"} Name
   * @param {Name} name
   * @param {string} label
   * @param {(choice: import("./settings.js").Values[Name]) => string} describe
   */
  function menu(name, label, describe) {
    const choices = /** @type {import("./settings.js").Values[Name][]} */ ([...CHOICES[name]]);
    if (name === "textScale") choices.sort((a, b) => Number(a) - Number(b));
    const onchange = () => void settings.set({ [name]: choices[select.selectedIndex] });
    const options = choices.map((choice) => h("option", {}, describe(choice)));
    const select = h("select", { "aria-label": label, title: label, onchange }, ...options);
    select.selectedIndex = choices.indexOf(settings.values[name]);
    return select;
  }

  const flip = () => {
    settings.set({ rightToLeft: !settings.values.rightToLeft });
    direction.ariaPressed = String(settings.values.rightToLeft);
  };
  const pressed = String(settings.values.rightToLeft);
  const direction = h(
    "button",
    { class: "quiet direction", "aria-pressed": pressed, onclick: flip },
    icon("arrow"),
    "Right to left",
  );
  return h(
    "div",
    { class: "screen-bar", role: "group", "aria-label": "Screen" },
    menu("size", "Screen size", (size) => SIZES[size]),
    menu("zoom", "Zoom", (zoom) => (zoom === "fit" ? "Fit" : percent(zoom))),
    menu("appearance", "Appearance", (appearance) => APPEARANCES[appearance]),
    menu("textScale", "Text size", (scale) => `Text ${percent(scale)}`),
    direction,
  );
}
