// The inspector's tabs. It keeps the panel that shows up to date, and spends nothing on the others.

import { Refusal } from "../connection.js";
import { addArrowKeys, fill, h } from "../dom.js";
import { icon } from "../icon.js";
import { DroppedPanel } from "./dropped-panel.js";
import { isLoss } from "./outcomes.js";
import { ReportPanel } from "./report-panel.js";
import { SnapshotsPanel } from "./snapshots-panel.js";
import { StatePanel } from "./state-panel.js";
import { TimelinePanel } from "./timeline-panel.js";

/** @import { Connection } from "../connection.js" */
/** @import { Topic } from "../messages.js" */
/** @import { Preview } from "../preview/preview.js" */
/** @import { Panel, PanelContext } from "./panel.js" */

const PANEL_KEY = "devhost.panel";
/** The least pause between two refreshes: a running timer changes the state many times a second. */
const REST_MS = 80;

export class Inspector {
  #connection;
  #preview;
  /** @type {Map<Panel, HTMLButtonElement>} */
  #tabs = new Map();
  /** @type {Set<Panel>} */
  #outdated = new Set();
  /** @type {Panel} */
  #selected;
  #losses = h("span", { class: "losses", hidden: true });
  #lossesOutdated = false;
  #refreshing = false;

  /**
   * @param {Connection} connection
   * @param {Preview} preview
   */
  constructor(connection, preview) {
    this.#connection = connection;
    this.#preview = preview;
    /** @type {PanelContext} */
    const context = {
      connection,
      preview,
      showReport: (reload) => {
        report.choose(reload);
        this.#outdated.add(report);
        this.#select(report);
        this.#tabs.get(report)?.focus();
      },
    };
    const report = new ReportPanel(context);
    const others = [TimelinePanel, StatePanel, DroppedPanel, SnapshotsPanel].map((Kind) => new Kind(context));
    const panels = [report, ...others];
    for (const panel of panels) {
      const attributes = { role: "tab", onclick: () => this.#select(panel) };
      this.#tabs.set(panel, h("button", attributes, panel.title, panel === report && this.#losses));
      Object.assign(panel.element, { role: "tabpanel", ariaLabel: panel.title, className: "panel" });
    }
    const tabList = h("div", { class: "tabs", role: "tablist" }, ...this.#tabs.values());
    addArrowKeys(tabList);
    const attributes = { class: "inspector", "aria-label": "Inspector" };
    this.element = h("aside", attributes, tabList, ...panels.map((panel) => panel.element));
    this.#selected = panels.find(({ title }) => title === sessionStorage.getItem(PANEL_KEY)) ?? report;
    this.#select(this.#selected);

    // A tab that is sent a whole tree may have missed any other news too.
    connection.listen({ tree: () => this.#changed(null), changed: ({ topic }) => this.#changed(topic) });
  }

  /** @param {Panel} selected */
  #select(selected) {
    if (selected !== this.#selected) this.#selected.leave?.();
    this.#selected = selected;
    sessionStorage.setItem(PANEL_KEY, selected.title);
    for (const [panel, tab] of this.#tabs) {
      panel.element.hidden = panel !== selected;
      tab.ariaSelected = String(panel === selected);
      tab.tabIndex = panel === selected ? 0 : -1;
    }
    this.#refresh();
  }

  /** @param {Topic | null} topic Null for all of them. */
  #changed(topic) {
    for (const panel of this.#tabs.keys())
      if ((topic ?? panel.topic) === panel.topic) this.#outdated.add(panel);
    this.#lossesOutdated ||= (topic ?? "timeline") === "timeline";
    this.#refresh();
  }

  async #refresh() {
    if (this.#refreshing) return;
    this.#refreshing = true;
    try {
      while (this.#connection.isOpen && (this.#lossesOutdated || this.#outdated.has(this.#selected))) {
        // The frame that caused the change is painted first.
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
        await this.#refreshOnce().catch((error) => this.#failed(error));
        await new Promise((resolve) => setTimeout(resolve, REST_MS));
      }
    } finally {
      this.#refreshing = false;
    }
  }

  async #refreshOnce() {
    if (this.#outdated.delete(this.#selected)) await this.#selected.refresh();
    if (!this.#lossesOutdated) return;
    this.#lossesOutdated = false;
    // Counted on the tab, so that a loss is seen whichever panel shows.
    const { reloads } = await this.#connection.command({ do: "timeline" });
    const latest = reloads.find(({ problem }) => !problem);
    const counts = latest && latest.cause !== "command" ? latest.counts : [];
    const lost = counts.reduce((sum, { outcome, count }) => (isLoss(outcome) ? sum + count : sum), 0);
    this.#losses.hidden = lost === 0;
    fill(this.#losses, icon("warning"), `${lost.toLocaleString("en")} lost`);
  }

  /** @param {unknown} error */
  #failed(error) {
    // The preview already says that the host is gone, and the next connection refreshes everything.
    if (!(error instanceof Refusal) || this.#connection.isOpen) this.#preview.notices.refused(error);
  }
}
