// Widgets that only arrange others. The browser does the layout; see styles/layout.css.

import { h, setText } from "../../dom.js";
import { ACROSS, ALONG, FILLS, HUGS, TALL, WIDE, YIELDS, stackedAlong } from "../growth.js";
import { asAlignment, asLength, asNumber, asText } from "../props.js";

/** @import { MakeWidget, Widget } from "../widget.js" */

/**
 * @param {string} kind
 * @param {number} axis
 * @returns {Widget}
 */
function stack(kind, axis) {
  const element = h("div", { class: kind });
  return {
    element,
    update(props) {
      const { vertical, horizontal } = asAlignment(props.alignment);
      // A gap cannot be negative, and a margin can.
      const overlaps = (asNumber(props.spacing) ?? 0) < 0;
      element.classList.toggle("overlaps", overlaps);
      element.style.setProperty("--overlap", overlaps ? asLength(props.spacing) : "");
      element.style.gap = overlaps ? "0" : asLength(props.spacing);
      element.style.alignItems = axis === TALL ? horizontal : vertical;
    },
    growth: stackedAlong(axis),
  };
}

/** @type {MakeWidget} */
export const vstack = () => stack("vstack", TALL);

/** @type {MakeWidget} */
export const hstack = () => stack("hstack", WIDE);

/**
 * @param {string} kind
 * @returns {Widget}
 */
function cells(kind) {
  const element = h("div", { class: kind });
  return {
    element,
    update(props) {
      const { vertical, horizontal } = asAlignment(props.alignment);
      element.style.placeItems = `${vertical} ${horizontal}`;
      element.style.gap = asLength(props.spacing);
    },
    growth: (children) => children & (FILLS | YIELDS),
  };
}

/** @type {MakeWidget} */
export const zstack = () => cells("zstack");

/**
 * A view and its overlay or background. Only the view, which is the first child, decides the size.
 * @param {string} className
 * @returns {MakeWidget}
 */
export const decorated = (className) => () => ({ element: h("div", { class: className }) });

/**
 * The second child of an overlay or a background.
 * @type {MakeWidget}
 */
export const decoration = () => ({ ...cells("zstack"), growth: () => HUGS });

/** @type {MakeWidget} */
export function grid() {
  const widget = cells("grid");
  const { element } = widget;
  const fitColumns = () => {
    const rows = [...element.querySelectorAll(".grid-row")].filter((row) => row.closest(".grid") === element);
    const count = rows.reduce((most, row) => Math.max(most, row.childElementCount), 1);
    const tracks = Array.from({ length: count }, (_, column) =>
      rows.some((row) => row.children[column]?.classList.contains("wide")) ? "1fr" : "auto",
    );
    element.style.gridTemplateColumns = tracks.join(" ");
  };
  let due = false;
  element.addEventListener("rowchange", (event) => {
    event.stopPropagation();
    if (due) return;
    due = true;
    queueMicrotask(() => {
      due = false;
      fitColumns();
    });
  });
  return { ...widget, afterFrame: fitColumns };
}

/** @type {MakeWidget} */
export function gridRow() {
  const element = h("div", { class: "grid-row" });
  return {
    element,
    growth: stackedAlong(WIDE),
    afterFrame: () => void element.dispatchEvent(new Event("rowchange", { bubbles: true })),
  };
}

/** @type {MakeWidget} */
export function lazyGrid() {
  const widget = cells("grid lazy");
  return {
    element: widget.element,
    update(props) {
      widget.update?.(props);
      const narrowest = props.column_width ? `min(100%, ${asLength(props.column_width)})` : "0";
      const count = asNumber(props.columns) ?? "auto-fill";
      widget.element.style.gridTemplateColumns = `repeat(${count}, minmax(${narrowest}, 1fr))`;
    },
    growth: () => WIDE,
  };
}

/** @type {MakeWidget} */
export function geometryReader(outlet) {
  const element = h("div", { class: "zstack measured" });
  const report = () => outlet.offer("resize", { width: element.offsetWidth, height: element.offsetHeight });
  const resizes = new ResizeObserver(report);
  resizes.observe(element);
  return { element, growth: () => FILLS, resend: report, dispose: () => resizes.disconnect() };
}

/** @type {MakeWidget} */
export function spacer() {
  const element = h("div", { class: "spacer" });
  return {
    element,
    update: (props) => element.style.setProperty("--min-length", asLength(props.min_length) || "0px"),
    growth: () => ALONG,
  };
}

/** @type {MakeWidget} */
export const divider = () => ({ element: h("hr", { class: "divider" }), growth: () => ACROSS });

/** @type {MakeWidget} */
export function scrollView() {
  const slot = h("div", { class: "vstack" });
  const element = h("div", { class: "scroll-view scrolls", tabindex: 0 }, slot);
  return {
    element,
    slot,
    update: (props) => void (element.dataset.axes = asText(props.axes) || "vertical"),
    growth: () => (element.dataset.axes === "horizontal" ? WIDE : FILLS),
  };
}

/** @type {MakeWidget} */
export const form = () => ({ element: h("div", { class: "form" }), growth: (rows) => WIDE | YIELDS | (rows & TALL) });

/** @type {MakeWidget} */
export function section() {
  const heading = h("h2");
  const slot = h("div", { class: "rows" });
  const element = h("div", { class: "section", role: "group" }, heading, slot);
  return {
    element,
    slot,
    update(props) {
      setText(heading, asText(props.label));
      heading.hidden = !props.label;
      element.ariaLabel = asText(props.label);
    },
    growth: () => WIDE,
  };
}
