// The root, and the sheets and alerts that cover it.
//
// They are not `<dialog>`s shown modally, because those would block the workbench too.

import { FOCUSABLE, focusedNear, h, isComposing, setText } from "../../dom.js";
import { HUGS } from "../growth.js";
import { asText } from "../props.js";

/** @import { MakeWidget, Outlet, Widget } from "../widget.js" */

/** @type {MakeWidget} */
export function rootWidget() {
  const element = h("div", { class: "root page scrolls" });
  /** The open dialogs, the topmost last, each with what had the focus before it. */
  const openers = /** @type {Map<Element, HTMLElement | null>} */ (new Map());
  return {
    element,
    afterFrame() {
      const children = /** @type {HTMLElement[]} */ ([...element.children]);
      const top = children.findLast((child) => child.matches(".backdrop"));
      if (!top && openers.size === 0) return;
      const opened = top && !openers.has(top);
      const focused = focusedNear(element);
      for (const child of children) child.inert = top !== undefined && child !== top;
      for (const [dialog, opener] of [...openers].reverse()) {
        if (dialog.isConnected) continue;
        openers.delete(dialog);
        opener?.focus({ preventScroll: true });
      }
      if (!opened) return;
      openers.set(top, focused);
      // The user may be typing in the workbench while the app opens a dialog.
      if (focused || document.activeElement === document.body) {
        const first = top.querySelector('.alert [data-role="cancel"]') ?? top.querySelector(FOCUSABLE);
        /** @type {HTMLElement | null} */ (first)?.focus();
      }
    },
  };
}

/**
 * @param {Outlet} outlet
 * @param {HTMLElement} panel
 * @returns {Pick<Widget, "element" | "growth">}
 */
function dialog(outlet, panel) {
  panel.tabIndex = -1;
  const onkeydown = (/** @type {KeyboardEvent} */ event) => {
    if (event.key === "Escape" && !isComposing(event)) outlet.emit("dismiss");
  };
  return { element: h("div", { class: "backdrop", tabindex: -1, onkeydown }, panel), growth: () => HUGS };
}

/** @type {MakeWidget} */
export function sheet(outlet) {
  const title = h("h2");
  const slot = h("div", { class: "page" });
  const dismiss = () => outlet.emit("dismiss");
  const close = h("button", { type: "button", class: "close", "aria-label": "Close", onclick: dismiss }, "×");
  const panel = h("div", { class: "sheet", role: "dialog" }, title, slot, close);
  const widget = dialog(outlet, panel);
  widget.element.addEventListener("pointerdown", (event) => event.target === widget.element && dismiss());
  return {
    ...widget,
    slot,
    update(props) {
      setText(title, asText(props.label));
      title.hidden = !props.label;
      panel.ariaLabel = asText(props.label) || "Sheet";
    },
  };
}

/** @type {MakeWidget} */
export function alert(outlet) {
  const title = h("h2");
  const message = h("p");
  const slot = h("div", { class: "actions" });
  const ok = h("button", { type: "button", class: "button", onclick: () => outlet.emit("dismiss") }, "OK");
  const panel = h("div", { class: "alert", role: "alertdialog" }, title, message, slot, ok);
  return {
    ...dialog(outlet, panel),
    slot,
    update(props) {
      setText(title, asText(props.label));
      setText(message, asText(props.text));
      panel.ariaLabel = asText(props.label);
    },
  };
}
