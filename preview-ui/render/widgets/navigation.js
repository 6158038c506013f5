// Widgets that show one page of several.

import { addArrowKeys, fill, h } from "../../dom.js";
import { FILLS } from "../growth.js";
import { HeldValue } from "../held-value.js";
import { asList, asNumber, asText } from "../props.js";

/** @import { MakeWidget } from "../widget.js" */

/** @type {MakeWidget} */
export function tabView(outlet) {
  const bar = h("div", { class: "tabs", role: "tablist" });
  const slot = h("div", { class: "page", role: "tabpanel" });
  let labels = "";
  let selected = -1;

  /** @param {number} index */
  function select(index) {
    selected = index;
    bar.querySelectorAll("button").forEach((tab, at) => {
      tab.ariaSelected = String(at === index);
      tab.tabIndex = at === Math.max(index, 0) ? 0 : -1;
      if (at === index) slot.ariaLabel = tab.textContent;
    });
  }

  const held = new HeldValue(outlet, { read: () => selected, write: select });
  addArrowKeys(bar);
  return {
    element: h("div", { class: "tab-view" }, bar, slot),
    slot,
    held,
    update(props) {
      if (labels !== JSON.stringify(props.tabs)) {
        labels = JSON.stringify(props.tabs);
        const tabs = asList(props.tabs).map((label, index) =>
          h("button", { type: "button", role: "tab", onclick: () => held.enter(index) }, asText(label)),
        );
        fill(bar, ...tabs);
        select(selected);
      }
      held.receive(asNumber(props.value) ?? -1);
    },
    growth: () => FILLS,
  };
}
