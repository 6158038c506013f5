// One reload's report: every value by view, the worst first, with search, filters and undo.

import { Refusal } from "../connection.js";
import { fill, h, sentence } from "../dom.js";
import { icon } from "../icon.js";
import { problemDetails } from "../preview/problem.js";
import {
  KEYINGS,
  causeOf,
  circumstances,
  countsOf,
  wayBadge,
  isWarning,
  labelsOf,
  outcomeBadge,
} from "./outcomes.js";
import { keyingsAgree, reportEntry } from "./report-entry.js";
import { RowList, emptyRow, matcher } from "./row-list.js";
import { taskEntry } from "./task-entry.js";

/** @import { Entry, Report } from "../messages.js" */
/** @import { Label } from "./outcomes.js" */
/** @import { PanelContext } from "./panel.js" */
/** @import { Row } from "./row-list.js" */

export class ReportPanel {
  title = "Report";
  triggers = /** @type {const} */ (["timeline"]);

  #context;
  /** The reload that the user picked; null follows the latest. @type {number | null} */
  #chosen = null;
  /** @type {Report | null} */
  #report = null;
  /** @type {Set<Label>} */
  #outcomes = new Set();
  #comparing = false;

  #list = new RowList();
  #heading = h("div", { class: "heading" });
  #undo = h(
    "button",
    { title: "Put back the whole state from before this reload", onclick: () => void this.#undoReload() },
    icon("undo"),
    "Undo",
  );
  #filters = h("div", { class: "filters", role: "group", "aria-label": "Show only" });
  #search = h("input", {
    type: "search",
    placeholder: "Search",
    "aria-label": "Search the report",
    oninput: () => void this.#narrow(),
  });
  #compare = h(
    "button",
    { "aria-pressed": "false", onclick: () => void this.#toggleComparing() },
    "Compare keyings",
  );
  #reapply = h("div", { class: "bar", hidden: true });
  #tools = h(
    "div",
    { class: "stack" },
    this.#filters,
    h("div", { class: "bar" }, this.#search, this.#compare),
    this.#reapply,
  );
  #head = h(
    "div",
    { class: "panel-head stack", hidden: true },
    h("div", { class: "bar" }, this.#heading, this.#undo),
    this.#tools,
  );
  element = h("section", {}, this.#head, this.#list.element);

  /** @param {PanelContext} context */
  constructor(context) {
    this.#context = context;
    const buttons = KEYINGS.map((keying) => {
      const onclick = async () => {
        if (await context.preview.notices.run({ do: "reapply", keying })) context.showReport(null);
      };
      const label = `Apply the last save again under ${keying}`;
      return h("button", { class: "small", title: label, "aria-label": label, onclick }, keying);
    });
    fill(this.#reapply, h("span", { class: "muted" }, "Redo as"), ...buttons);
    // Whatever the user was looking at, the report of a new save must be seen.
    context.connection.listen({
      status: ({ status }) => {
        if (status.phase === "building") this.#chosen = null;
      },
    });
  }

  /** @param {number | null} reload */
  choose(reload) {
    this.#chosen = reload;
  }

  async refresh() {
    const previous = this.#report?.reload;
    try {
      ({ report: this.#report } = await this.#context.connection.command({
        do: "report",
        reload: this.#chosen,
      }));
    } catch (error) {
      if (!(error instanceof Refusal) || !this.#context.connection.isOpen) throw error;
      this.#report = null;
      this.#head.hidden = true;
      const explanation = "After each save, this shows which values survived and why.";
      this.#list.show([emptyRow("No report", this.#chosen === null ? explanation : error.message)]);
      this.#chosen = null;
      return;
    }
    if (this.#report.reload !== previous) {
      // A filter left from another reload could hide what this one lost.
      this.#outcomes.clear();
      this.#list.rewind();
    }
    // The last waiting value may have mounted, and taken its filter away.
    const labels = countsOf(this.#report).map(([label]) => label);
    for (const label of this.#outcomes) if (!labels.includes(label)) this.#outcomes.delete(label);
    this.#drawHead(this.#report);
    this.#drawRows();
  }

  /** @param {Report} report */
  #drawHead(report) {
    const follow = () => this.#context.showReport(null);
    fill(
      this.#heading,
      h(
        "div",
        { class: "bar" },
        h("h2", {}, `Reload ${report.reload}`),
        h("span", { class: "cause", title: report.files.join("\n") }, ...causeOf(report)),
        wayBadge(report),
        this.#chosen !== null && h("button", { class: "small", onclick: follow }, "Show latest"),
      ),
      circumstances(report),
    );
    fill(this.#filters, ...countsOf(report).map(([label, count]) => this.#filter(label, count)));
    this.#head.hidden = false;
    this.#tools.hidden = report.entries.length === 0;
    this.#undo.hidden = report.problem !== null;
  }

  /**
   * @param {Label} outcome
   * @param {number} count
   */
  #filter(outcome, count) {
    const onclick = () => {
      if (!this.#outcomes.delete(outcome)) this.#outcomes.add(outcome);
      button.ariaPressed = String(this.#outcomes.has(outcome));
      this.#narrow();
    };
    const pressed = String(this.#outcomes.has(outcome));
    const button = h("button", { "aria-pressed": pressed, onclick }, outcomeBadge(outcome, count));
    return button;
  }

  #narrow() {
    this.#list.rewind();
    this.#drawRows();
  }

  #toggleComparing() {
    this.#comparing = !this.#comparing;
    this.#compare.ariaPressed = String(this.#comparing);
    this.#reapply.hidden = !this.#comparing;
    this.#drawRows();
  }

  async #undoReload() {
    const { preview, showReport } = this.#context;
    if (await preview.notices.run({ do: "undo", reload: this.#report?.reload ?? null })) showReport(null);
  }

  #drawRows() {
    if (this.#report) this.#list.show(this.#rowsOf(this.#report));
  }

  /**
   * @param {Report} report
   * @returns {Row[]}
   */
  #rowsOf(report) {
    const { problem } = report;
    if (problem) {
      const title = h("strong", {}, ...sentence(problem.title));
      const details = problemDetails(this.#context.preview.status, problem);
      const note = h("p", { class: "muted" }, "This reload changed nothing.");
      return [
        {
          key: "problem",
          data: problem,
          draw: () => h("div", { class: "failure stack" }, title, ...details, note),
        },
      ];
    }
    const [ended, restarted] = [true, false].map((ended) => this.#taskRows(report, ended));
    return [...ended, ...this.#valueRows(report), ...restarted];
  }

  /**
   * @param {Report} report
   * @param {boolean} ended
   * @returns {Row[]}
   */
  #taskRows({ reload, tasks }, ended) {
    const { notices, status } = this.#context.preview;
    const matches = matcher(this.#search.value);
    const rows = tasks.flatMap((entry, task) => {
      const isWanted = matches(entry.view, entry.fate, ...entry.values.map(({ path }) => path));
      if ((entry.fate === "ended") !== ended || this.#outcomes.size > 0 || !isWanted) return [];
      const putBack = () => {
        this.#chosen = reload;
        notices.run({ do: "put_back", reload, task });
      };
      return { key: `task ${task}`, data: [reload, entry], draw: () => taskEntry(entry, status, putBack) };
    });
    const title = ended ? "Tasks that ended" : "Started again";
    const heading = { key: title, data: title, draw: () => h("h3", { class: "group" }, title) };
    return rows.length > 0 ? [heading, ...rows] : [];
  }

  /**
   * @param {Report} report
   * @returns {Row[]}
   */
  #valueRows(report) {
    const { entries } = report;
    if (entries.length === 0) return [emptyRow("No values", "This reload had no state to carry or change.")];

    const matches = matcher(this.#search.value);
    // The entries come worst first, so the views fall into the order of their worst value.
    /** @type {Map<string, Entry[]>} */
    const views = new Map();
    const ordered = this.#comparing ? entries.toSorted((a, b) => interest(b) - interest(a)) : entries;
    for (const entry of ordered) {
      if (this.#outcomes.size > 0 && !labelsOf(entry).some((label) => this.#outcomes.has(label))) continue;
      if (!matches(`${entry.view}.${entry.name}`, entry.reason, entry.before_text, entry.after_text))
        continue;
      if (!views.get(entry.view)?.push(entry)) views.set(entry.view, [entry]);
    }
    if (views.size === 0)
      return [emptyRow("Nothing matches", "Clear the search or the filters to see every value.")];
    return [...views].flatMap(([view, entries]) => [
      { key: `view ${view}`, data: view, draw: () => h("h3", { class: "group" }, view) },
      ...entries.map((entry) => this.#entryRow(report, entry)),
    ]);
  }

  /**
   * @param {Report} report
   * @param {Entry} entry
   * @returns {Row}
   */
  #entryRow({ reload, keying }, entry) {
    const { notices, status } = this.#context.preview;
    /** @type {typeof notices.run} */
    const run = (command) => {
      // A command adds to the timeline, and the user may have more to decide in this report.
      this.#chosen = reload;
      return notices.run(command);
    };
    const restore = (/** @type {string} */ part) => run({ do: "restore", reload, entry: entry.entry, part });
    const decline = () => run({ do: "decline", reload, entry: entry.entry });
    const reset = () => run({ do: "reset", view: entry.view_id, ordinal: entry.ordinal });
    return {
      key: String(entry.entry),
      data: [reload, entry, this.#comparing],
      draw: () =>
        reportEntry(entry, { status, compareWith: this.#comparing ? keying : null, restore, decline, reset }),
    };
  }
}

/**
 * In a comparison, what was lost still leads, and then comes what another keying would have treated otherwise.
 * @param {Entry} entry
 */
const interest = (entry) => (isWarning(entry) ? 2 : keyingsAgree(entry) ? 0 : 1);
