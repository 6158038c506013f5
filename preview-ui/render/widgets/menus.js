// Menus and context menus. Their items are always in the tree, and a popover shows them.

import { FOCUSABLE, focusedNear, h, setAttribute } from "../../dom.js";
import { HUGS } from "../growth.js";
import { pressable } from "./buttons.js";

/** @import { MakeWidget } from "../widget.js" */

const MARGIN = 8;
const LONG_PRESS_MS = 500;
const ITEM = ".button, .navigation-link, .link, input, select";

/** Closes each open menu. @type {WeakMap<Element, () => void>} */
const closers = new WeakMap();

/** @param {HTMLElement} popover */
const itemsOf = (popover) =>
  [.../** @type {NodeListOf<HTMLElement>} */ (popover.querySelectorAll(ITEM))].filter(
    (item) => item.closest(".menu-items") === popover,
  );

/**
 * A menu's roles allow only buttons and check boxes in it.
 * @param {HTMLElement} popover
 */
function giveRoles(popover) {
  const items = itemsOf(popover);
  const isMenu = items.length > 0 && items.every((item) => item.matches("button, a, [type=checkbox]"));
  popover.role = isMenu ? "menu" : "group";
  for (const item of items) item.role = !isMenu ? null : item.matches("input") ? "menuitemcheckbox" : "menuitem";
}

/**
 * @param {HTMLElement} popover
 * @param {{ left: number, right: number, top: number, bottom: number }} beside
 * @param {HTMLElement} [opener]
 */
function open(popover, beside, opener) {
  closers.get(popover)?.();
  const [before, opened] = [opener ?? focusedNear(popover), new AbortController()];
  giveRoles(popover);
  popover.showPopover();
  const { width, height } = popover.getBoundingClientRect();
  const left = beside.left + width + MARGIN < innerWidth ? beside.left : beside.right - width;
  const top = beside.bottom + height + MARGIN < innerHeight ? beside.bottom + 2 : beside.top - height - 2;
  Object.assign(popover.style, { left: `${Math.max(MARGIN, left)}px`, top: `${Math.max(MARGIN, top)}px` });

  function close() {
    const hadFocus = popover.contains(focusedNear(popover));
    opened.abort();
    closers.delete(popover);
    for (const inner of popover.querySelectorAll(".menu-items")) closers.get(inner)?.();
    if (popover.matches(":popover-open")) popover.hidePopover();
    if (opener) opener.ariaExpanded = "false";
    if (hadFocus) before?.focus({ preventScroll: true });
  }
  const closeIfOutside = (/** @type {Event} */ event) => {
    if (!event.composedPath().some((target) => target === popover || target === opener)) close();
  };
  const options = { capture: true, signal: opened.signal };
  for (const name of ["pointerdown", "wheel"]) addEventListener(name, closeIfOutside, options);
  popover.getRootNode().addEventListener("focusin", closeIfOutside, options);
  closers.set(popover, close);
  if (opener) opener.ariaExpanded = "true";
  (itemsOf(popover).find((item) => item.matches(FOCUSABLE)) ?? popover).focus();
}

/** @type {MakeWidget} */
export function menuItems() {
  const element = h("div", { class: "menu-items", popover: "manual", tabindex: -1 });
  const close = () => closers.get(element)?.();
  element.addEventListener("click", ({ target }) => {
    if (target instanceof Element && target.closest("button:not(.menu-button), a")) close();
  });
  element.addEventListener("keydown", (event) => {
    const items = itemsOf(element).filter((item) => item.matches(FOCUSABLE));
    const at = items.findIndex((item) => item === event.target);
    const to = { ArrowUp: Math.max(at, 0) - 1, ArrowDown: (at + 1) % items.length, Home: 0, End: -1 }[event.key];
    if (event.key === "Escape") close();
    else if (to !== undefined && !items[at]?.matches("select, .field > *")) items.at(to)?.focus();
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
  return {
    element,
    growth: () => HUGS,
    afterFrame: () => void (closers.has(element) && giveRoles(element)),
    dispose: close,
  };
}

/** @param {HTMLElement | null} owner */
const popoverIn = (owner) => /** @type {HTMLElement | null} */ (owner?.querySelector(":scope > .menu-items") ?? null);

/** @type {MakeWidget} */
export const menu = () => ({ element: h("div", { class: "layer" }) });

/** @type {MakeWidget} */
export function menuButton(outlet) {
  const widget = pressable(outlet, "button menu-button", () => {
    const popover = popoverIn(element.parentElement);
    const close = popover && closers.get(popover);
    if (close) close();
    else if (popover) open(popover, element.getBoundingClientRect(), element);
  });
  const { element } = widget;
  element.ariaHasPopup = "menu";
  element.ariaExpanded = "false";
  return widget;
}

/** @type {MakeWidget} */
export function contextMenu() {
  const element = h("div", { class: "layer solid" });
  let press = 0;

  /** @param {MouseEvent} event */
  function openAt({ clientX: x, clientY: y }) {
    const popover = popoverIn(element);
    if (popover) open(popover, { left: x, right: x, top: y, bottom: y });
  }

  element.addEventListener("contextmenu", (event) => {
    event.preventDefault();
    event.stopPropagation();
    if (!event.composedPath().includes(popoverIn(element) ?? element)) openAt(event);
  });
  // Safari on a touch screen raises no `contextmenu`.
  element.addEventListener("pointerdown", (event) => {
    if (event.pointerType === "touch") press = setTimeout(() => openAt(event), LONG_PRESS_MS);
  });
  for (const name of ["pointerup", "pointercancel"]) element.addEventListener(name, () => clearTimeout(press));
  return {
    element,
    // The keyboard's own key for a context menu needs the focus to be inside.
    afterFrame() {
      const controls = [...element.querySelectorAll(FOCUSABLE)];
      setAttribute(element, "tabindex", controls.every((control) => control.closest(".menu-items")) && 0);
    },
    dispose: () => clearTimeout(press),
  };
}
