// A table: a lazy list whose rows are grids, under headings that stay in view.

import { h, setAttribute, setText } from "../../dom.js";
import { HUGS } from "../growth.js";
import { asAlignment, asList, asNumber, asProps, asText } from "../props.js";
import { lazy } from "./list.js";

/** @import { MakeWidget } from "../widget.js" */

/** On a narrow screen the table scrolls sideways, and squeezes no column below this many pixels. */
const NARROWEST = 110;

/** @param {unknown} alignment */
const justified = (alignment) => (alignment ? asAlignment(alignment).horizontal : "start");

/** @type {MakeWidget} */
export function table(outlet) {
  const widget = lazy(outlet, h("div", { role: "rowgroup" }));
  const { element } = widget;
  const head = h("div", { class: "table-head", role: "row", "aria-rowindex": 1 });
  element.classList.add("table");
  element.role = "table";
  element.prepend(head);

  /**
   * A heading is changed in place, so that it keeps the focus as it sorts.
   * @param {import("../props.js").Props} column
   * @param {number} index
   */
  function showHeading({ title, sortable, descending, alignment }, index) {
    if (index === head.childElementCount) head.append(h("div", { role: "columnheader" }));
    const cell = /** @type {HTMLElement} */ (head.children[index]);
    if (cell.firstElementChild?.localName !== (sortable ? "button" : "span")) {
      const onclick = () => outlet.emit("sort", cell.textContent);
      cell.replaceChildren(sortable ? h("button", { type: "button", onclick }) : h("span"));
    }
    setText(cell.children[0], asText(title));
    setAttribute(cell, "aria-sort", typeof descending === "boolean" && (descending ? "descending" : "ascending"));
    cell.style.justifyContent = justified(alignment);
  }

  return {
    ...widget,
    update(props) {
      widget.update?.(props);
      const columns = asList(props.columns).map(asProps);
      const widths = columns.map(({ width }) => asNumber(width));
      const tracks = widths.map((width) => (width === undefined ? "minmax(0, 1fr)" : `${width}px`));
      const least = widths.map((width) => width ?? NARROWEST).reduce((sum, width) => sum + width, 0);
      element.style.setProperty("--columns", tracks.join(" "));
      element.style.setProperty("--least-width", `${least}px`);
      element.ariaRowCount = String((asNumber(props.count) ?? 0) + 1);
      while (head.childElementCount > columns.length) head.lastElementChild?.remove();
      columns.forEach(showHeading);
    },
  };
}

/** @type {MakeWidget} */
export function tableCell() {
  const element = h("div", { class: "hstack", role: "cell" });
  return {
    element,
    update: (props) => void (element.style.justifyContent = justified(props.alignment)),
    growth: () => HUGS,
  };
}
