// Widgets that show one page of several.

import { addArrowKeys, fill, focusedNear, h, setAttribute, setText } from "../../dom.js";
import { FILLS } from "../growth.js";
import { HeldValue } from "../held-value.js";
import { asList, asNumber, asText } from "../props.js";
import { Screen } from "./bars.js";

/** @import { MakeWidget } from "../widget.js" */

/** The segment of an address that says that nothing is selected. */
export const NOTHING = "-";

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
  const names = () => asList(outlet.node.props.tabs).map((label) => encodeURIComponent(asText(label)) || NOTHING);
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
    waypoint: {
      isLast: false,
      segments: () => names().slice(Number(outlet.node.props.value)).slice(0, 1),
      open: ([wanted]) => outlet.ask("input", Math.max(0, names().indexOf(wanted))),
    },
    growth: () => FILLS,
  };
}

/**
 * @param {() => void} onclick
 * @param {string} [className]
 */
function backButton(onclick, className = "back") {
  const words = h("span");
  const element = h("button", { type: "button", class: className, onclick }, words);
  return {
    element,
    /** @param {string} [title] */
    leadTo(title) {
      setText(words, title || "Back");
      element.ariaLabel = title ? `Back to ${title}` : null;
    },
  };
}

/** @type {MakeWidget} */
export function navigationStack(outlet) {
  const element = h("div", { class: "navigation-stack" });
  const pages = () => [...element.children].flatMap((page) => Screen.around(page) ?? []);
  const back = backButton(() => outlet.emit("back", pages().length - 2));
  /** @type {Screen | undefined} */
  let shown;
  /** What had the focus on each page when another covered it. @type {WeakMap<Screen, HTMLElement>} */
  const openers = new WeakMap();

  function showTopPage() {
    const all = pages();
    const top = all.at(-1);
    const focused = focusedNear(element);
    if (focused && shown?.page.contains(focused)) openers.set(shown, focused);
    const hadFocus = element.contains(focused) || document.activeElement === document.body;
    for (const page of all) {
      page.element.classList.toggle("covered", (page.element.inert = page !== top));
      page.showTitle();
    }
    back.leadTo(all.at(-2)?.title);
    if (all.length < 2) back.element.remove();
    else if (back.element.parentElement !== top?.zones.leading) top?.zones.leading.prepend(back.element);
    // The keyboard must not be left on a page that has gone.
    if (top && shown && top !== shown && hadFocus) (openers.get(top) ?? top.element).focus({ preventScroll: true });
    shown = top;
  }

  // The first release's library gives no addresses, so its pages can only be left.
  const segments = () => pages().slice(1).map((page, index) => page.element.dataset.address ?? `page-${index + 1}`);
  return {
    element,
    growth: () => FILLS,
    afterAnyFrame: showTopPage,
    waypoint: {
      isLast: true,
      segments,
      open(wanted) {
        const now = segments();
        const isBack = wanted.every((segment, index) => segment === now[index]);
        return isBack ? outlet.ask("back", wanted.length) : outlet.ask("open", wanted);
      },
    },
  };
}

/** @type {MakeWidget} */
export function navigationPage() {
  const { element, page } = new Screen("navigation-page");
  element.tabIndex = -1;
  return {
    element,
    slot: page,
    update: (props) => setAttribute(element, "data-address", asText(props.address) || null),
  };
}

/** @type {MakeWidget} */
export function splitView(outlet) {
  const slot = h("div");
  const element = h("div", { class: "split-view" }, slot);
  const back = backButton(() => chooser?.outlet.emit("open", []), "back to-sidebar");
  /** The list whose selection the detail shows. @type {import("../node.js").RenderNode | undefined} */
  let chooser;

  function showColumns() {
    const [sidebar, detail] = [...slot.children].map(Screen.around);
    if (!sidebar || !detail) return;
    const nodes = [...outlet.node.children].find(({ outer }) => outer === sidebar.element)?.subtree();
    chooser = nodes?.find(({ kind, props }) => kind !== "navigation_page" && "address" in props);
    const shows = !chooser ? "both" : chooser.props.address === NOTHING ? "sidebar" : "detail";
    const focused = focusedNear(element);
    element.dataset.shows = shows;
    // Where only one column shows, the keyboard must not be left in the other.
    const isStranded = element.contains(focused) && !focused?.checkVisibility();
    if (isStranded) (shows === "detail" ? detail : sidebar).element.focus();
    for (const column of [sidebar, detail]) column.showTitle();
    back.leadTo(sidebar.title);
    // A stack in the detail has a bar already.
    const { leading } = (Screen.around(detail.page.querySelector(".navigation-page")) ?? detail).zones;
    if (back.element.parentElement !== leading) leading.prepend(back.element);
  }

  return {
    element,
    slot,
    growth: () => FILLS,
    afterAnyFrame: showColumns,
    waypoint: {
      isLast: false,
      segments: () => (chooser ? [asText(chooser.props.address)] : null),
      open: async (wanted) => chooser?.outlet.ask("open", wanted),
    },
  };
}

/** @type {MakeWidget} */
export function splitColumn() {
  const { element, page } = new Screen("column");
  element.tabIndex = -1;
  return { element, slot: page };
}
