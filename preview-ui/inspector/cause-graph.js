// Draws the steps of an update, one a row, with an edge from each cause to its effect.

import { h, sentence } from "../dom.js";
import { icon } from "../icon.js";
import { sourceLink } from "../preview/source-link.js";
import { duration } from "./outcomes.js";
import { isSlow, isWasted, ran } from "./update.js";

/** @import { Child } from "../dom.js" */
/** @import { IconName } from "../icon.js" */
/** @import { Location, Visit } from "../messages.js" */
/** @import { Step, Subject } from "./causes.js" */
/** @import { PanelContext } from "./panel.js" */

const SVG = "http://www.w3.org/2000/svg";
/** These three match `.step` in instruments.css. */
const ROW = 28;
const GUTTER = 14;
const RADIUS = 10;
const INDENT = 22;
const DEEPEST = 8;

/** @type {Record<Visit["reason"], string>} */
const REASONS = {
  mounted: "mounted",
  arguments: "ran: new arguments",
  dependency: "ran",
  literal: "ran: edited literal",
  equal_arguments: "skipped: equal arguments",
  equal_values: "skipped: equal values",
};

/** @param {Step} step */
const indentOf = ({ depth }) => GUTTER + Math.min(depth, DEEPEST) * INDENT;

/**
 * @param {Step[]} steps
 * @param {PanelContext} context
 */
export function causeGraph(steps, context) {
  const rows = steps.map((step) => {
    const { mark, name, note, micros, flags = [], view } = describe(step.subject, context);
    const outline = () => view !== undefined && context.spotlight.outline(new Set([view.id]), view.name);
    const row = h(
      "li",
      {
        class: "step",
        "data-is": step.subject.is,
        "data-mark": mark,
        "aria-level": step.depth + 1,
        onpointerenter: outline,
        onpointerleave: () => context.spotlight.clear(),
      },
      h("span", { class: "mark" }, icon(mark)),
      h("span", { class: "name" }, ...name),
      h("span", { class: "note", title: note }, note),
      ...flags,
      micros !== undefined && isSlow({ micros }) && flag("clock", "slow"),
      micros !== undefined && h("span", { class: "time" }, duration(micros / 1000)),
    );
    row.style.paddingInlineStart = `${indentOf(step)}px`;
    return row;
  });
  return h(
    "div",
    { class: "cause-graph" },
    edges(steps),
    h("ol", { "aria-label": "From cause to effect" }, ...rows),
  );
}

/**
 * A word of warning with its icon.
 * @param {IconName} name
 * @param {string} text
 */
export const flag = (name, text) =>
  h("span", { class: "outcome", "data-outcome": "caution" }, icon(name), text);

/**
 * @param {Subject} subject
 * @param {PanelContext} context
 * @returns {{ mark: IconName, name: Child[], note: string, micros?: number, flags?: Child[], view?: { id: number, name: string } }}
 */
function describe(subject, { preview }) {
  /**
   * @param {string} name
   * @param {Location | null} location
   */
  const link = (name, location) => [location ? sourceLink(preview.status, location, name) : name];
  switch (subject.is) {
    case "origin":
      return { mark: "bolt", name: sentence(subject.title), note: "" };
    case "transaction": {
      const { event, cause, committed, wrote, micros, location } = subject.transaction;
      const title = (event ?? cause).replaceAll("`", "");
      return {
        mark: "bolt",
        name: link(title.charAt(0).toUpperCase() + title.slice(1), location),
        note: committed && wrote.length === 0 ? "wrote nothing" : event ? cause.replaceAll("`", "") : "",
        flags: [!committed && flag("failure", "panicked")],
        micros,
      };
    }
    case "value": {
      const { name, kind, location } = subject.dependency;
      return { mark: "value", name: link(name, location), note: subject.written ? `${kind}, written` : kind };
    }
    case "visit": {
      const { visit } = subject;
      return {
        mark: ran(visit) ? "play" : "skip",
        name: link(visit.part ? `part of ${visit.name}` : visit.name, visit.location),
        note: REASONS[visit.reason],
        flags: [isWasted(visit) && flag("warning", "no change")],
        micros: ran(visit) ? visit.micros : undefined,
        view: { id: visit.view, name: visit.name },
      };
    }
    case "change":
      return { mark: "pencil", name: [subject.change.what], note: subject.change.detail };
  }
}

/**
 * The edge from a step's first cause runs straight down. Those from its others go round by the gutter.
 * @param {Step[]} steps
 */
function edges(steps) {
  const centres = new Map(steps.map((step, row) => [step, [indentOf(step) + RADIUS, (row + 0.5) * ROW]]));
  const paths = { first: "", other: "", heads: "" };
  for (const [step, [x, y]] of centres) {
    const tip = x - RADIUS - 1;
    step.causes.forEach((cause, index) => {
      const [fromX, fromY] = centres.get(cause) ?? [];
      if (fromX === undefined) return;
      if (index === 0 && fromX < x) paths.first += `M${fromX} ${fromY + RADIUS}V${y - 5}q0 5 5 5H${tip}`;
      else paths.other += `M${fromX - RADIUS} ${fromY}H${GUTTER / 2}V${y}H${tip}`;
    });
    if (step.causes.length > 0) paths.heads += `M${tip - 3} ${y - 3}l3 3l-3 3`;
  }
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("aria-hidden", "true");
  for (const [name, outline] of Object.entries(paths)) {
    const path = svg.appendChild(document.createElementNS(SVG, "path"));
    path.setAttribute("class", name);
    path.setAttribute("d", outline);
  }
  return svg;
}
