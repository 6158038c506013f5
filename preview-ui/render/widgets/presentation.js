// The root, and the sheets and alerts that cover it.
//
// They are not `<dialog>`s shown modally, because those would block the workbench too.

import { FOCUSABLE, focusedNear, h, isComposing, setText } from "../../dom.js";
import { HUGS } from "../growth.js";
import { asText } from "../props.js";
import { Screen } from "./bars.js";

/** @import { MakeWidget, Outlet, Widget } from "../widget.js" */

/** @type {MakeWidget} */
export function rootWidget() {
  const screen = new Screen("window", "root");
  const element = screen.page;
  /** The open dialogs, the topmost last, each with what had the focus before it. */
  const openers = /** @type {Map<Element, HTMLElement | null>} */ (new Map());
  return {
    element: screen.element,
    slot: element,
    afterAnyFrame: () => screen.showTitle(),
    afterFrame() {
      const children = /** @type {HTMLElement[]} */ ([...element.children]);
      const top = children.findLast((child) => child.matches(".backdrop"));
      if (!top && openers.size === 0) return;
      const opened = top && !openers.has(top);
      const focused = focusedNear(element);
      for (const child of [...children, screen.bar, screen.zones.bottom]) {
        child.inert = top !== undefined && child !== top;
      }
      for (const [dialog, opener] of [...openers].reverse()) {
        if (dialog.isConnected) continue;
        openers.delete(dialog);
        opener?.focus({ preventScroll: true });
      }
      if (!opened) return;
      openers.set(top, focused);
      // The user may be typing in the workbench while the app opens a dialog.
      if (focused || document.activeElement === document.body) {
        const first = ['.alert [data-role="cancel"]', `:scope .page ${FOCUSABLE}`, FOCUSABLE];
        const controls = first.flatMap((selector) => [...top.querySelectorAll(selector)]);
        const shown = controls.find((control) => control.checkVisibility()) ?? top.firstElementChild;
        /** @type {HTMLElement | null} */ (shown)?.focus();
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
    if (event.key === "Escape" && !isComposing(event) && !panel.matches(".keeps-open")) outlet.emit("dismiss");
  };
  return { element: h("div", { class: "backdrop", tabindex: -1, onkeydown }, panel), growth: () => HUGS };
}

/** @type {MakeWidget} */
export function sheet(outlet) {
  const screen = new Screen("sheet");
  const panel = screen.element;
  const dismiss = () => outlet.emit("dismiss");
  const close = h("button", { type: "button", class: "close", "aria-label": "Close", onclick: dismiss }, "×");
  panel.role = "dialog";
  panel.append(close);
  const widget = dialog(outlet, panel);
  widget.element.addEventListener("pointerdown", (event) => {
    if (event.target === widget.element && !panel.matches(".keeps-open")) dismiss();
  });
  return {
    ...widget,
    slot: screen.page,
    afterAnyFrame() {
      const keepsOpen = outlet.node.props.keeps_open === true || !!panel.querySelector("[data-keeps-open]");
      panel.classList.toggle("keeps-open", keepsOpen);
      // It makes way for the app's own Cancel, but a user must never be shut in.
      const nodes = outlet.node.subtree();
      const hasCancel = nodes.some(({ props }) => props.placement === "cancel");
      close.hidden = hasCancel || (keepsOpen && nodes.some(({ kind }) => kind === "button"));
      screen.showTitle(outlet.node.name);
      panel.ariaLabel = outlet.node.name || screen.title || "Sheet";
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
