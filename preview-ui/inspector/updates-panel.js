// Why each body ran: the latest updates, and the chosen one as a graph from cause to effect.
//
// The host records only while this panel shows and is not paused.

import { fill, h, sentence, withCode } from "../dom.js";
import { icon } from "../icon.js";
import { causeGraph, flag } from "./cause-graph.js";
import { stepsOf } from "./causes.js";
import { clock, countOf, duration } from "./outcomes.js";
import { RowList, emptyRow } from "./row-list.js";
import { FRAME_MS, describePatches, isSlow, isWasted, missedFrame, ran, titleOf, wakerOf } from "./update.js";

/** @import { Patch } from "../messages.js" */
/** @import { PanelContext } from "./panel.js" */
/** @import { Update } from "./update.js" */

const MOST_UPDATES = 100;
const FIRST_STEPS = 80;
const MOST_FINDINGS = 5;

export class UpdatesPanel {
  title = "Updates";
  triggers = /** @type {const} */ (["trace"]);
  #context;
  /** The newest first. @type {Update[]} */
  #updates = [];
  #count = 0;
  /** The update that the user picked; null follows the latest. @type {Update | null} */
  #chosen = null;
  /** @type {Update | null} */
  #drawn = null;
  #showing = false;
  #paused = false;
  /** The last frame, whose trace comes next. @type {Patch[]} */
  #patches = [];

  #list = new RowList();
  #detail = h("div", { class: "detail", role: "group", "aria-label": "Update", tabindex: 0, hidden: true });
  #pause = h(
    "button",
    { "aria-pressed": "false", onclick: () => void this.#togglePause() },
    icon("pause"),
    "Pause",
  );
  #latest = h("button", { hidden: true, onclick: () => void this.#choose(null) }, "Show latest");
  #flash = h("input", { type: "checkbox" });

  /** @param {PanelContext} context */
  constructor(context) {
    this.#context = context;
    this.#flash.onchange = () => context.settings.set({ flash: this.#flash.checked });
    const clear = () => {
      this.#updates = [];
      this.#choose(null);
    };
    const head = h(
      "div",
      { class: "panel-head bar" },
      h("label", { class: "heading option" }, this.#flash, "Flash views that update"),
      this.#latest,
      this.#pause,
      h("button", { onclick: clear }, "Clear"),
    );
    this.element = h(
      "section",
      {},
      head,
      h("div", { class: "split updates" }, this.#list.element, this.#detail),
    );
    context.connection.listen({
      frame: ({ patches }) => void (this.#patches = this.#isRecording ? patches : []),
      trace: (message) => {
        if (!this.#isRecording) return;
        const changes = describePatches(message.patches > 0 ? this.#patches : [], context.preview.renderer);
        this.#updates.unshift({ ...message, changes, number: ++this.#count, time: Date.now() });
        this.#updates.splice(MOST_UPDATES);
      },
    });
  }

  get #isRecording() {
    return this.#showing && !this.#paused;
  }

  enter() {
    this.#showing = true;
    this.#flash.checked = this.#context.settings.values.flash;
    this.#context.connection.wantTraces(this, this.#isRecording);
  }

  leave() {
    this.#showing = false;
    this.#context.connection.wantTraces(this, false);
    this.#context.spotlight.clear();
  }

  async refresh() {
    const shown = this.#chosen ?? this.#updates[0] ?? null;
    const rows = this.#updates.map((update) => ({
      key: String(update.number),
      data: update === shown,
      draw: () => this.#row(update, update === shown),
    }));
    const nothing = this.#paused
      ? emptyRow("Paused", "Nothing is recorded until you press Pause again.")
      : emptyRow("Recording", "Use the app or save a file to see which bodies run, and why.");
    this.#list.show(rows.length > 0 ? rows : [nothing]);
    this.#latest.hidden = this.#chosen === null;
    this.#detail.hidden = shown === null;
    if (shown === this.#drawn) return;
    this.#drawn = shown;
    this.#context.spotlight.clear();
    if (shown) this.#drawDetail(shown, FIRST_STEPS);
  }

  #togglePause() {
    this.#paused = !this.#paused;
    this.#pause.ariaPressed = String(this.#paused);
    this.#context.connection.wantTraces(this, this.#isRecording);
    this.refresh();
  }

  /** @param {Update | null} update */
  #choose(update) {
    this.#chosen = update;
    this.#detail.scrollTop = 0;
    this.refresh();
  }

  /**
   * @param {Update} update
   * @param {boolean} current
   */
  #row(update, current) {
    const { visits, transactions } = update.trace;
    const wasted = visits.filter(isWasted).length;
    const slow = [...visits, ...transactions].filter(isSlow).length;
    const button = h(
      "button",
      { class: "line", "aria-current": current && "true", onclick: () => this.#choose(update) },
      h("span", { class: "number" }, String(update.number)),
      h("span", { class: "cause" }, ...sentence(titleOf(update))),
      wasted > 0 && flag("warning", `${wasted} wasted`),
      slow > 0 && flag("clock", `${slow} slow`),
      missedFrame(update) && flag("failure", `over ${FRAME_MS} ms`),
      h("span", { class: "time" }, duration(update.frame_ms)),
    );
    return h("div", {}, button);
  }

  /**
   * @param {Update} update
   * @param {number} limit How many steps to draw.
   */
  #drawDetail(update, limit) {
    const { visits, unlisted_visits, micros } = update.trace;
    const bodies = visits.filter(({ part }) => !part);
    const run = bodies.filter(ran).length;
    const facts = [
      `${countOf(run, "body", "bodies")} ran`,
      `${bodies.length - run} skipped`,
      countOf(update.patches, "patch", "patches"),
      `${duration(micros / 1000)} in the app`,
    ];
    const steps = stepsOf(update);
    const showAll = () => {
      this.#choose(update);
      this.#drawDetail(update, Infinity);
    };
    const unlisted = [
      unlisted_visits > 0 && countOf(unlisted_visits, "more body", "more bodies"),
      update.patches > update.changes.length &&
        countOf(update.patches - update.changes.length, "more patch", "more patches"),
    ].filter(Boolean);
    fill(
      this.#detail,
      h("p", { class: "facts muted" }, clock(update.time), ...facts.map((fact) => h("span", {}, fact))),
      ...findings(update).map((text) =>
        h("p", { class: "finding" }, icon("warning"), h("span", {}, ...withCode(text))),
      ),
      causeGraph(steps.slice(0, limit), this.#context),
      steps.length > limit &&
        h("button", { class: "small", onclick: showAll }, `Show all ${steps.length} steps`),
      unlisted.length > 0 && h("p", { class: "muted" }, `Not listed: ${unlisted.join(" and ")}.`),
    );
  }
}

/**
 * What deserves a look, in sentences. The rows of a list that all did the same make one.
 * @param {Update} update
 */
function findings(update) {
  const { trace } = update;
  const slow = trace.visits.filter(isSlow).sort((a, b) => b.micros - a.micros);
  /** @type {Map<string, number>} */
  const wasted = new Map();
  for (const visit of trace.visits.filter(isWasted)) {
    const waker = wakerOf(trace, visit);
    const why =
      visit.reason === "dependency"
        ? `It was woken by ${waker ? `\`${waker}\`` : "a value that it reads"}.`
        : `Its arguments differed or cannot be compared${waker ? `, after \`${waker}\` woke a view above it` : ""}.`;
    const text = `\`${visit.name}\` ran and changed nothing. ${why}`;
    wasted.set(text, (wasted.get(text) ?? 0) + 1);
  }
  return [
    ...(missedFrame(update)
      ? [`This frame took ${duration(update.frame_ms)}, and missed ${FRAME_MS} ms.`]
      : []),
    ...slow
      .slice(0, MOST_FINDINGS)
      .map(({ name, micros }) => `\`${name}\` is slow: it took ${duration(micros / 1000)}.`),
    ...[...wasted]
      .slice(0, MOST_FINDINGS)
      .map(([text, times]) => (times > 1 ? `${text} (${times} views)` : text)),
  ];
}
