// What a row of any list or table can do: be selected, deleted and moved.

import { FOCUSABLE, h, setAttribute, zoomOf } from "../../dom.js";
import { FILLS, HUGS, WIDE, stackedAlong } from "../growth.js";
import { HeldValue } from "../held-value.js";
import { asLength, asList } from "../props.js";
import { glyph } from "./icons.js";

/** @import { Props } from "../props.js" */
/** @import { MakeWidget, Outlet, Widget } from "../widget.js" */

const CONTROLS = "button, a, label, input, select, textarea, .menu-items, .tap";

/**
 * The rows of a row's container, from the top, itself included.
 * @param {Outlet} outlet
 */
function siblingsOf({ node }) {
  const rows = [...(node.parent?.children ?? [])].filter(({ kind }) => kind === node.kind);
  const boxes = rows.map(({ widget: { element } }) => ({ element, box: element.getBoundingClientRect() }));
  return boxes.sort((a, b) => a.box.top - b.box.top);
}

/**
 * @param {Outlet} outlet
 * @param {string} icon
 * @param {string} className
 */
const tool = (outlet, icon, className) =>
  h("button", { type: "button", class: className }, glyph(outlet, icon).element);

/**
 * @param {Outlet} outlet
 * @param {HTMLElement} row
 */
function moveHandle(outlet, row) {
  const handle = tool(outlet, "grip-vertical", "grip");
  handle.title = "Drag, or press the up and down arrows";
  handle.addEventListener("keydown", (event) => {
    const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!by) return;
    event.preventDefault();
    outlet.emit("move", by);
  });
  handle.addEventListener("pointerdown", (down) => {
    if (down.button !== 0) return;
    const zoom = zoomOf(row);
    handle.setPointerCapture(down.pointerId);
    row.classList.add("lifted");
    handle.onpointermove = ({ clientY }) => (row.style.translate = `0 ${(clientY - down.clientY) / zoom}px`);
    handle.onpointerup = handle.onpointercancel = ({ type, clientY }) => {
      handle.onpointermove = handle.onpointerup = handle.onpointercancel = null;
      row.classList.remove("lifted");
      row.style.translate = "";
      const rows = siblingsOf(outlet);
      const to = Math.max(0, rows.findLastIndex(({ box }) => box.top <= clientY));
      const by = to - rows.findIndex(({ element }) => element === row);
      if (type === "pointerup" && by !== 0) outlet.emit("move", by);
    };
  });
  return handle;
}

/**
 * Makes `element` a row. It gets each control only once it needs that.
 * @param {Outlet} outlet
 * @param {HTMLElement} element
 * @param {string} [partRole] The role that its children must have.
 * @returns {Required<Pick<Widget, "element" | "update" | "afterFrame" | "growth">>}
 */
export function actionable(outlet, element, partRole) {
  const props = () => outlet.node.props;
  /** @type {{ check?: HTMLElement, tools?: HTMLElement }} */
  const parts = {};
  let offered = "";
  let isSelected = false;

  /** @param {boolean} selected */
  function showSelected(selected) {
    isSelected = selected;
    setAttribute(element, "aria-current", selected && "true");
    const box = parts.check?.querySelector("input");
    if (box) box.checked = selected;
  }
  const held = new HeldValue(outlet, { read: () => isSelected, write: showSelected }, "select");
  const select = () => held.enter(!(props().several && isSelected));

  /** @param {number} by */
  function neighbour(by) {
    const rows = siblingsOf(outlet).map((row) => row.element);
    return rows[rows.indexOf(element) + by];
  }

  /** The keyboard goes on to the next row. */
  function remove() {
    const next = neighbour(1) ?? neighbour(-1);
    if (element.querySelector(":focus-visible") || element.matches(":focus")) {
      const control = next?.matches(FOCUSABLE) ? next : next?.querySelector(".bin");
      if (control instanceof HTMLElement) control.focus();
    }
    outlet.emit("delete");
  }

  function offerControls() {
    const { several, deletable, movable } = props();
    for (const part of Object.values(parts)) part.remove();
    if (several) {
      const box = h("input", { type: "checkbox", "data-verb": "Select", onchange: select });
      parts.check = h("div", { class: "row-check", role: partRole }, box);
      element.prepend(parts.check);
      showSelected(isSelected);
    }
    if (!deletable && !movable) return;
    const [bin, grip] = [deletable && tool(outlet, "trash", "bin"), movable && moveHandle(outlet, element)];
    parts.tools = element.appendChild(h("div", { class: "row-tools", role: partRole }));
    if (bin) parts.tools.appendChild(bin).dataset.verb = "Delete";
    if (bin) bin.addEventListener("click", remove);
    if (grip) parts.tools.appendChild(grip).dataset.verb = "Move";
  }

  function nameControls() {
    const words = element.querySelector(".text, .label, .button, .navigation-link")?.textContent;
    for (const control of Object.values(parts).flatMap((part) => [...part.children])) {
      control.ariaLabel = `${control.getAttribute("data-verb")} ${words || "row"}`;
    }
  }

  element.classList.add("row");
  element.addEventListener("click", ({ target }) => {
    const control = target instanceof Element ? target.closest(CONTROLS) : null;
    if ("selected" in props() && !element.contains(control) && !element.closest("fieldset:disabled")) select();
  });
  element.addEventListener("keydown", (event) => {
    if (event.target !== element) return;
    const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (by) neighbour(by)?.focus();
    else if (["Enter", " "].includes(event.key)) select();
    else if (["Delete", "Backspace"].includes(event.key) && props().deletable && !event.repeat) remove();
    else return;
    event.preventDefault();
  });
  // Its words may change without a frame for the row itself.
  for (const name of ["focusin", "pointerenter"]) element.addEventListener(name, nameControls);
  return {
    element,
    update({ selected }) {
      setAttribute(element, "tabindex", selected !== undefined && 0);
      held.receive(selected === true);
    },
    afterFrame() {
      const { several, deletable, movable } = props();
      const needs = several || deletable || movable ? [several, deletable, movable].join() : "";
      if (needs !== offered) offerControls();
      offered = needs;
      if (needs) nameControls();
    },
    growth: stackedAlong(WIDE),
  };
}

/** @type {MakeWidget} */
export const row = (outlet) => ({ ...actionable(outlet, h("div")), growth: () => WIDE });

/** @type {MakeWidget} */
export const rowActions = () => ({ element: h("div", { class: "row-tools row-actions" }), growth: () => HUGS });

/**
 * @param {HTMLElement} list
 * @param {Props} props
 */
export function setRowInsets(list, props) {
  list.style.setProperty("--row-insets", asList(props.row_insets).map(asLength).reverse().join(" "));
}

/** @type {MakeWidget} */
export function staticList() {
  const element = h("div", { class: "list static-list scrolls", tabindex: 0 });
  return { element, update: (props) => setRowInsets(element, props), growth: () => FILLS };
}
