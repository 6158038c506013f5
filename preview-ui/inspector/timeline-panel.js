// The history of reloads and commands, the newest first. Each opens its report.

import { h, sentence } from "../dom.js";
import { icon } from "../icon.js";
import { causeOf, circumstances, countsOf, outcomeBadge, wayBadge } from "./outcomes.js";
import { RowList, emptyRow } from "./row-list.js";
import { stageBar } from "./stage-bar.js";

/** @import { Summary } from "../messages.js" */
/** @import { PanelContext } from "./panel.js" */

export class TimelinePanel {
  title = "Timeline";
  triggers = /** @type {const} */ (["timeline"]);
  #context;
  #list = new RowList();
  element = h("section", {}, this.#list.element);

  /** @param {PanelContext} context */
  constructor(context) {
    this.#context = context;
  }

  async refresh() {
    const { reloads } = await this.#context.connection.command({ do: "timeline" });
    const rows = reloads.map((item) => ({
      key: String(item.reload),
      data: item,
      draw: () => this.#draw(item),
    }));
    this.#list.show(rows.length > 0 ? rows : [emptyRow("No reloads yet", "Each save appears here.")]);
  }

  /** @param {Summary} item */
  #draw(item) {
    const { reload, problem } = item;
    const { preview, showReport } = this.#context;
    const results = problem
      ? [
          h(
            "span",
            { class: "outcome", "data-outcome": "failed" },
            icon("failure"),
            h("span", {}, ...sentence(problem.title)),
          ),
        ]
      : countsOf(item).map(([label, count]) => outcomeBadge(label, count));
    const open = h(
      "button",
      { class: "opener", onclick: () => showReport(reload) },
      h(
        "span",
        { class: "bar" },
        h("strong", {}, `Reload ${reload}`),
        h("span", { class: "cause" }, ...causeOf(item)),
        wayBadge(item),
      ),
      circumstances(item),
      stageBar(item),
      item.why && h("span", { class: "why muted" }, ...sentence(item.why)),
      results.length > 0 && h("span", { class: "filters" }, ...results),
    );
    const undo = {
      class: "quiet",
      "aria-label": `Undo reload ${reload}`,
      title: "Put back the whole state from before this reload",
      onclick: () => preview.notices.run({ do: "undo", reload }),
    };
    return h("article", { class: "moment" }, open, !problem && h("button", undo, icon("undo"), "Undo"));
  }
}
