// A screen is a page under a bar: the window, a sheet, a navigation page or a column.
//
// A toolbar's item keeps an unseen anchor at its place in the tree, and is drawn in the bar of the
// screen that holds the anchor.

import { h, inDocumentOrder, place, setText } from "../../dom.js";
import { HUGS } from "../growth.js";
import { lookUp } from "../props.js";

/** @type {WeakMap<Element, Screen>} */
const screens = new WeakMap();
/** For each item in a bar. @type {WeakMap<Element, Element>} */
const anchors = new WeakMap();

export class Screen {
  zones = {
    leading: h("div", { class: "zone" }),
    principal: h("div", { class: "zone principal" }),
    trailing: h("div", { class: "zone trailing" }),
    search: h("div", { class: "zone finder" }),
    bottom: h("div", { class: "zone bottom-bar" }),
  };
  heading = h("h2", { hidden: true });
  bar = h("div", { class: "bar" });
  title = "";

  /**
   * @param {string} className
   * @param {string} [pageClass]
   */
  constructor(className, pageClass = "") {
    const { leading, principal, trailing, search, bottom } = this.zones;
    this.bar.append(leading, principal, this.heading, trailing, search);
    this.page = h("div", { class: `page scrolls ${pageClass}`.trim() });
    this.element = h("div", { class: `screen ${className}`.trim() }, this.bar, this.page, bottom);
    screens.set(this.element, this);
  }

  /** @param {Element | null | undefined} element */
  static around(element) {
    const found = element?.closest(".screen");
    return found ? screens.get(found) : undefined;
  }

  /** Shows the `navigation_title` of its own content, or else this. */
  showTitle(fallback = "") {
    const titled = [...this.page.querySelectorAll("[data-title]")];
    const own = titled.find((layer) => Screen.around(layer) === this);
    this.title = own?.getAttribute("data-title") ?? fallback;
    setText(this.heading, this.title);
    this.heading.hidden = !this.title;
  }
}

/**
 * The title of the innermost screen that has one, and is neither hidden nor a sheet.
 * @param {HTMLElement} root
 */
export function titleOnTop(root) {
  const shown = [root, ...root.querySelectorAll(".screen")].filter((it) => !it.closest(".sheet, .covered"));
  return shown.map((element) => screens.get(element)?.title).findLast(Boolean) ?? "";
}

/** @type {import("../widget.js").MakeWidget} */
export function barItem(outlet) {
  const element = h("div", { hidden: true });
  const slot = h("fieldset", { class: "bar-item", role: "presentation" });
  anchors.set(slot, element);
  return {
    element,
    slot,
    growth: () => HUGS,
    afterAnyFrame() {
      const zones = Screen.around(element)?.zones;
      if (!zones) return;
      const zone = lookUp({ ...zones, cancel: zones.leading }, outlet.node.props.placement) ?? zones.trailing;
      const follows = (/** @type {Element} */ other) =>
        other !== slot && anchors.has(other) && inDocumentOrder(element, anchors.get(other) ?? other) < 0;
      const next = [...zone.children].find(follows) ?? null;
      if (slot.parentElement !== zone || slot.nextElementSibling !== next) place(zone, slot, next);
      slot.disabled = element.closest("fieldset:disabled") !== null;
    },
    dispose: () => slot.remove(),
  };
}
