// The lazy list: it places the rows that are mounted and tells the app which ones this tab needs.
//
// Rows are positioned in a box as tall as all of them, so mounting and unmounting never moves the
// scrollbar, and the rows that another tab needs simply stand far away.

import { h } from "../../dom.js";
import { FILLS } from "../growth.js";
import { asNumber, asText } from "../props.js";
import { RowHeights } from "./row-heights.js";
import { actionable, setRowInsets } from "./rows.js";

/** @import { MakeWidget, Outlet, Widget } from "../widget.js" */

/** Rows this many pixels beyond each edge are mounted too, so that scrolling shows no gap. */
const OVERSCAN = 300;

/** @type {MakeWidget} */
export const list = (outlet) => lazy(outlet, h("div", { role: "list" }));

/**
 * @param {Outlet} outlet
 * @param {HTMLElement} slot
 * @returns {Widget}
 */
export function lazy(outlet, slot) {
  const element = h("div", { class: "list scrolls", tabindex: 0, onscroll: () => layOut() }, slot);
  const heights = new RowHeights();
  const resizes = new ResizeObserver(() => layOut());
  /** @type {Set<HTMLElement>} */
  let rows = new Set();
  let typicalIsKnown = false;
  let reported = "";

  function measure() {
    const measured = [...rows].map((row) => [Number(row.dataset.index), row.offsetHeight]);
    for (const [index, height] of measured) heights.measure(index, height);
    if (!typicalIsKnown && measured.length > 0) {
      // Fixed from the first rows: a guess that kept changing would make the scrollbar jump.
      heights.typical = Math.max(1, measured.reduce((sum, [, height]) => sum + height, 0) / measured.length);
      typicalIsKnown = true;
    }
  }

  function layOut() {
    const { scrollTop, clientHeight, scrollHeight } = element;
    if (clientHeight === 0) return;
    const atEnd = scrollTop > 0 && scrollTop + clientHeight >= scrollHeight - 1;
    const anchor = heights.anchorIn(scrollTop, clientHeight);
    const anchorWas = heights.offsetOf(anchor);

    measure();
    slot.style.height = `${heights.total}px`;
    for (const row of rows) {
      row.style.top = `${heights.offsetOf(Number(row.dataset.index))}px`;
      if (row.role === "listitem") row.ariaSetSize = String(heights.count);
    }
    // Measuring rows above the viewport must not move what the user is looking at.
    const drift = heights.offsetOf(anchor) - anchorWas;
    if (atEnd) element.scrollTop = heights.total;
    else if (Math.abs(drift) >= 1) element.scrollTop = scrollTop + drift;

    const first = heights.indexAt(element.scrollTop);
    const hidden = element.scrollTop - heights.offsetOf(first);
    const viewport = {
      start: heights.walk(first, -OVERSCAN),
      end: heights.walk(first, hidden + clientHeight + OVERSCAN),
    };
    const report = JSON.stringify(viewport);
    if (report !== reported && outlet.offer("viewport", viewport)) reported = report;
  }

  let frame = 0;
  function layOutBeforePaint() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(layOut);
  }

  resizes.observe(element);
  element.addEventListener("rowmove", layOutBeforePaint);
  return {
    element,
    slot,
    update(props) {
      heights.count = asNumber(props.count) ?? 0;
      element.dataset.axes = asText(props.axes) || "vertical";
      setRowInsets(element, props);
      slot.style.height = `${heights.total}px`;
    },
    growth: () => FILLS,
    afterFrame() {
      const now = new Set(/** @type {HTMLCollectionOf<HTMLElement>} */ (slot.children));
      for (const row of rows) if (!now.has(row)) resizes.unobserve(row);
      for (const row of now) if (!rows.has(row)) resizes.observe(row);
      rows = now;
      layOutBeforePaint();
    },
    resend() {
      reported = "";
      layOutBeforePaint();
    },
    dispose: () => resizes.disconnect(),
  };
}

/**
 * @param {"listitem" | "row"} role
 * @returns {MakeWidget}
 */
export const lazyRow = (role) => (outlet) => {
  const element = h("div", { class: "list-row", role });
  const widget = actionable(outlet, element, role === "row" ? "cell" : undefined);
  return {
    ...widget,
    update(props) {
      widget.update(props);
      const index = asNumber(props.index) ?? 0;
      element.dataset.index = String(index);
      // A table's headings are its first row.
      if (role === "row") element.ariaRowIndex = String(index + 2);
      else element.ariaPosInSet = String(index + 1);
      element.dispatchEvent(new Event("rowmove", { bubbles: true }));
    },
  };
};
