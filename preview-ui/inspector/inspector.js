// The inspector of one preview. It keeps the panel that shows up to date, and spends nothing on the others.

import { Refusal } from "../connection.js";
import { addArrowKeys, fill, h } from "../dom.js";
import { icon } from "../icon.js";
import { DroppedPanel } from "./dropped-panel.js";
import { OutputPanel } from "./output-panel.js";
import { ReportPanel } from "./report-panel.js";
import { SnapshotsPanel } from "./snapshots-panel.js";
import { Spotlight } from "./spotlight.js";
import { StatePanel } from "./state-panel.js";
import { TimelinePanel } from "./timeline-panel.js";
import { UpdatesPanel } from "./updates-panel.js";
import { ViewsPanel } from "./views-panel.js";

/** @import { Connection } from "../connection.js" */
/** @import { Preview } from "../preview/preview.js" */
/** @import { Settings } from "../workbench/settings.js" */
/** @import { Panel, PanelContext, Trigger } from "./panel.js" */

// The host answers the inspector and the app in turn, so a refresh can hold up the next event. Each
// waits for a lull, which is longer the more the last one cost; an app that never rests gets it anyway.
const LULL = { times: 3, leastMs: 40, mostMs: 400 };
const PATIENCE = { times: 20, leastMs: 120, mostMs: 2000 };

/**
 * @param {number} costMs
 * @param {typeof LULL} wait
 */
const waitFor = (costMs, { times, leastMs, mostMs }) => Math.min(mostMs, Math.max(leastMs, costMs * times));

/** @param {number} ms */
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export class Inspector {
  #connection;
  #preview;
  /** @type {Map<Panel, HTMLButtonElement>} */
  #tabs = new Map();
  /** @type {Set<Panel>} */
  #outdated = new Set();
  /** Null while the inspector is out of view. @type {Panel | null} */
  #selected = null;
  #settings;
  #losses = h("span", { class: "losses", hidden: true });
  #lossesOutdated = true;
  #refreshing = false;
  /** How long each panel's last refresh took. @type {Map<Panel | null, number>} */
  #costs = new Map();
  #lastNews = 0;
  /** Whether the user has just opened the panel, and is waiting for it. */
  #urgent = false;

  /**
   * @param {Connection} connection
   * @param {Preview} preview
   * @param {Settings} settings
   */
  constructor(connection, preview, settings) {
    this.#settings = settings;
    this.#connection = connection;
    this.#preview = preview;
    /** @type {PanelContext} */
    const context = {
      connection,
      preview,
      settings,
      spotlight: new Spotlight(preview),
      showReport: (reload) => {
        report.choose(reload);
        this.#jumpTo(report);
      },
      showInGraph: (view, ordinal) => {
        views.choose(view, ordinal);
        this.#jumpTo(views);
      },
    };
    const report = new ReportPanel(context);
    const views = new ViewsPanel(context);
    /** @type {Panel[]} */
    const panels = [
      report,
      new TimelinePanel(context),
      new StatePanel(context),
      new DroppedPanel(context),
      new SnapshotsPanel(context),
      views,
      new UpdatesPanel(context),
      new OutputPanel(context),
    ];
    for (const panel of panels) {
      this.#outdated.add(panel);
      const attributes = { role: "tab", onclick: () => settings.set({ panel: panel.title }) };
      this.#tabs.set(panel, h("button", attributes, panel.title, panel === report && this.#losses));
      Object.assign(panel.element, { role: "tabpanel", ariaLabel: panel.title, className: "panel" });
    }
    const tabList = h("div", { class: "tabs", role: "tablist" }, ...this.#tabs.values());
    addArrowKeys(tabList);
    const attributes = { class: "inspector", "aria-label": "Inspector" };
    this.element = h(
      "aside",
      attributes,
      h("div", { class: "tab-bar" }, tabList),
      ...panels.map((panel) => panel.element),
    );

    connection.listen({
      // A tab that is sent a whole tree may have missed any other news too.
      tree: () => this.#changed(null),
      changed: ({ topic }) => this.#changed(topic),
      frame: () => this.#changed("frame"),
      ack: () => this.#changed("ack"),
      trace: () => this.#changed("trace"),
    });
  }

  /** @param {boolean} shown Whether it is in view, with the panel that the settings name. */
  show(shown) {
    const panels = [...this.#tabs.keys()];
    const named = panels.find(({ title }) => title === this.#settings.values.panel) ?? panels[0];
    const selected = shown ? named : null;
    if (selected === this.#selected) return;
    this.#selected?.leave?.();
    this.#selected = selected;
    for (const [panel, tab] of this.#tabs) {
      panel.element.hidden = panel !== selected;
      tab.ariaSelected = String(panel === selected);
      tab.tabIndex = panel === selected ? 0 : -1;
    }
    selected?.enter?.();
    this.#urgent = true;
    this.#refresh();
  }

  /** @param {Panel} panel */
  #jumpTo(panel) {
    this.#outdated.add(panel);
    this.#settings.set({ panel: panel.title });
    this.#tabs.get(panel)?.focus();
    this.#urgent = true;
    this.#refresh();
  }

  /** @param {Trigger | null} trigger Null for all of them. */
  #changed(trigger) {
    this.#lastNews = performance.now();
    for (const panel of this.#tabs.keys()) {
      if (trigger === null || panel.triggers.includes(trigger)) this.#outdated.add(panel);
    }
    this.#lossesOutdated ||= (trigger ?? "timeline") === "timeline";
    this.#refresh();
  }

  get #isBehind() {
    const panel = this.#selected;
    return panel !== null && this.#connection.isOpen && (this.#lossesOutdated || this.#outdated.has(panel));
  }

  async #refresh() {
    if (this.#refreshing) return;
    this.#refreshing = true;
    try {
      while (this.#isBehind) {
        await this.#lull();
        // The frame that caused the change is painted first, and a hidden tab asks for nothing.
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
        if (!this.#isBehind) break;
        this.#urgent = false;
        await this.#refreshOnce().catch((error) => this.#failed(error));
      }
    } finally {
      this.#refreshing = false;
    }
  }

  async #lull() {
    const cost = this.#costs.get(this.#selected) ?? 0;
    const began = performance.now();
    while (!this.#urgent) {
      const quietAt = Math.max(began, this.#lastNews) + waitFor(cost, LULL);
      const left = Math.min(quietAt, began + waitFor(cost, PATIENCE)) - performance.now();
      if (left <= 0) return;
      await sleep(Math.min(left, LULL.leastMs));
    }
  }

  async #refreshOnce() {
    const panel = this.#selected;
    if (panel && this.#outdated.delete(panel)) {
      const began = performance.now();
      await panel.refresh();
      this.#costs.set(panel, performance.now() - began);
    }
    if (!this.#lossesOutdated) return;
    this.#lossesOutdated = false;
    // Counted on the tab, so that a loss is seen whichever panel shows.
    const { reloads } = await this.#connection.command({ do: "timeline" });
    const latest = reloads.find(({ problem }) => !problem);
    // What a command resets is what the user asked for.
    const lost = (latest?.cause === "command" ? latest.lost : latest?.losses) ?? 0;
    const guessed = latest?.guessed ?? 0;
    const words = [lost > 0 && "lost", guessed > 0 && "guessed"].filter(Boolean).join(" or ");
    this.#losses.hidden = lost + guessed === 0;
    this.#losses.title = `The last reload: ${lost} lost, ${guessed} guessed`;
    const count = (lost + guessed).toLocaleString("en");
    fill(this.#losses, icon(lost > 0 ? "warning" : "unknown"), count, h("span", {}, ` ${words}`));
  }

  /** @param {unknown} error */
  #failed(error) {
    // The preview already says that the host is gone, and the next connection refreshes everything.
    if (!(error instanceof Refusal) || this.#connection.isOpen) this.#preview.notices.refused(error);
  }
}
