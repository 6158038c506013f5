// The lazy list: it places the rows that are mounted and tells the app which ones this tab needs.
//
// Rows are positioned in a box as tall as all of them, so mounting and unmounting never moves the
// scrollbar, and the rows that another tab needs simply stand far away.

import { h } from "../../dom.js";
import { FILLS, stackedAlong, WIDE } from "../growth.js";
import { asLength, asList, asNumber, asText } from "../props.js";
import { RowHeights } from "./row-heights.js";

/** @import { MakeWidget } from "../widget.js" */

/** Rows this many pixels beyond each edge are mounted too, so that scrolling shows no gap. */
const OVERSCAN = 300;

/** @type {MakeWidget} */
export function list(outlet) {
  const slot = h("div", { role: "list" });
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
      row.ariaSetSize = String(heights.count);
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
      element.style.setProperty("--row-insets", asList(props.row_insets).map(asLength).reverse().join(" "));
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

/** @type {MakeWidget} */
export function listRow() {
  const element = h("div", { class: "list-row", role: "listitem" });
  return {
    element,
    update(props) {
      const index = asNumber(props.index) ?? 0;
      element.dataset.index = String(index);
      element.ariaPosInSet = String(index + 1);
      element.dispatchEvent(new Event("rowmove", { bubbles: true }));
    },
    growth: stackedAlong(WIDE),
  };
}
