// The state that the running app let go of, with the cause and what to do about it.

import { fill, h, withCode } from "../dom.js";
import { sourceLink } from "../preview/source-link.js";
import { clock } from "./outcomes.js";
import { RowList, emptyRow } from "./row-list.js";
import { valueText } from "./value.js";

/** @import { DropCause, Dropped } from "../messages.js" */
/** @import { PanelContext } from "./panel.js" */

/** @type {Record<DropCause, string>} */
const CAUSES = {
  branch_flipped: "branch flipped",
  id_changed: "id changed",
  row_removed: "row removed",
  tab_deselected: "tab deselected",
  dismissed: "dismissed",
  left_screen: "left the screen",
};

const NOTHING = emptyRow(
  "Nothing dropped",
  "When the running app removes a view, its state and its unfinished tasks go too. They are listed here.",
);

export class DroppedPanel {
  title = "Dropped";
  triggers = /** @type {const} */ (["dropped"]);
  #context;
  #list = new RowList();
  #advice = h("p", { class: "panel-head muted", hidden: true });
  element = h("section", {}, this.#advice, this.#list.element);

  /** @param {PanelContext} context */
  constructor(context) {
    this.#context = context;
  }

  async refresh() {
    const { dropped, advice } = await this.#context.connection.command({ do: "dropped" });
    fill(this.#advice, ...withCode(advice));
    this.#advice.hidden = dropped.length === 0;
    const rows = dropped.map((value, index) => ({
      key: String(dropped.length - index),
      data: value,
      draw: () => this.#draw(value),
    }));
    this.#list.show(rows.length > 0 ? rows : [NOTHING]);
  }

  /** @param {Dropped} dropped */
  #draw({ time, view, name, location, text, cause, task }) {
    return h(
      "article",
      { class: "entry", "aria-label": `${view}.${name}` },
      h(
        "header",
        {},
        h("strong", {}, sourceLink(this.#context.preview.status, location, name)),
        h("code", { class: "type", title: view }, view),
        h("span", { class: "outcome" }, CAUSES[cause]),
      ),
      h("div", { class: "why" }, task ? "cancelled before it finished" : valueText(text, false), clock(time)),
    );
  }
}
