// Draws modifiers. Each is a box around what it modifies, so their order matters as in SwiftUI.

import { h } from "../dom.js";
import { asLength } from "./props.js";

/**
 * @param {string} _name
 * @param {import("./widget.js").Outlet} _outlet
 * @returns {import("./widget.js").Layer}
 */
export function makeLayer(_name, _outlet) {
  const element = h("div", { class: "layer" });
  void [_name, _outlet];
  return { element, update: (value) => void (element.style.padding = asLength(value)) };
}
