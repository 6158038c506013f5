// Widgets that show one page of several.

import { addArrowKeys, fill, focusedNear, h, setText } from "../../dom.js";
import { FILLS, WIDE } from "../growth.js";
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
    // The pages share one scrolling box.
    if (index !== selected) slot.scrollTo(0, 0);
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

/** @type {MakeWidget} */
export function navigationStack(outlet) {
  const slot = h("div", { class: "pages" });
  const pages = () => /** @type {HTMLElement[]} */ ([...slot.children]);
  const back = h("button", { type: "button", onclick: () => outlet.emit("back", pages().length - 2) });
  const title = h("h2");
  const element = h("div", { class: "navigation-stack" }, h("header", {}, back, title), slot);
  /** @type {HTMLElement | undefined} */
  let shown;
  /** What had the focus on each page when another covered it. @type {WeakMap<Element, HTMLElement>} */
  const openers = new WeakMap();

  /** @param {Element | undefined} page */
  const titleOf = (page) => page?.querySelector("[data-title]")?.getAttribute("data-title") ?? "";

  function showTopPage() {
    const all = pages();
    const top = all.at(-1);
    const focused = focusedNear(element);
    if (focused && shown?.contains(focused)) openers.set(shown, focused);
    for (const page of all) page.inert = page !== top;
    back.hidden = all.length < 2;
    setText(back, titleOf(all.at(-2)) || "Back");
    back.ariaLabel = titleOf(all.at(-2)) ? `Back to ${back.textContent}` : null;
    setText(title, titleOf(top));
    // The keyboard must not be left on a page that has gone.
    if (top && shown && top !== shown && element.contains(focused)) (openers.get(top) ?? top).focus();
    shown = top;
  }

  element.addEventListener("pagechange", (event) => {
    event.stopPropagation();
    showTopPage();
  });
  return { element, slot, growth: () => FILLS, afterFrame: showTopPage };
}

/** @type {MakeWidget} */
export function navigationPage() {
  const element = h("div", { class: "page scrolls", tabindex: -1 });
  return {
    element,
    afterFrame: () => void element.dispatchEvent(new Event("pagechange", { bubbles: true })),
  };
}

/** @type {MakeWidget} */
export function navigationLink(outlet) {
  const onclick = () => outlet.emit("click");
  const element = h("button", { type: "button", class: "navigation-link", onclick });
  return { element, update: (props) => setText(element, asText(props.label)), growth: () => WIDE };
}
