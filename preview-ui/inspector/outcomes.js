// The words and icons for outcomes, keyings and the items of the timeline.

import { h, sentence } from "../dom.js";
import { icon } from "../icon.js";

/** @import { Cause, Entry, Keying, Outcome, Summary, Way } from "../messages.js" */

/** An outcome, or a mark that stands beside one. @typedef {Outcome | "guessed" | "lost" | "waiting"} Label */

/** @type {Keying[]} */
export const KEYINGS = ["tracked", "ordinal", "source-location"];

/** @type {Record<Label | "unknown", import("../icon.js").IconName>} */
const ICONS = {
  crossed: "swap",
  reset: "reset",
  parked: "pause",
  migrated: "arrow",
  restored: "raise",
  new: "plus",
  kept: "check",
  waiting: "clock",
  guessed: "unknown",
  lost: "warning",
  unknown: "unknown",
};

/** @type {Partial<Record<Label | "unknown", string>>} */
const MEANINGS = {
  waiting: "Its view is off screen. It is checked when that next mounts",
  guessed: "The evidence left it open that this is the same value",
  lost: "Parts that you had changed did not come through",
};

/**
 * Whether the app no longer has the value that it had, or may have another's.
 * @param {Entry} entry
 */
export const isWarning = ({ outcome, guessed, lost }) =>
  outcome === "crossed" || outcome === "reset" || guessed || lost.length > 0;

/**
 * An entry's marks and its outcome. A value that waits is not yet known to be kept.
 * @param {Entry} entry
 * @returns {Label[]}
 */
export const labelsOf = ({ outcome, guessed, lost, waiting }) =>
  /** @type {(Label | false)[]} */ ([
    lost.length > 0 && "lost",
    guessed && "guessed",
    waiting && "waiting",
    !(waiting && outcome === "kept") && outcome,
  ]).filter((label) => label !== false);

/**
 * How many entries have each label, the worst first.
 * @param {Summary} summary
 * @returns {[Label, number][]}
 */
export function countsOf({ counts, guessed, lost, waiting }) {
  /** @type {[Label, number][]} */
  const all = counts.map(({ outcome, count }) => [outcome, outcome === "kept" ? count - waiting : count]);
  const losses = all.filter(([outcome]) => outcome === "crossed" || outcome === "reset").length;
  all.splice(losses, 0, ["lost", lost], ["guessed", guessed]);
  all.push(["waiting", waiting]);
  return all.filter(([, count]) => count > 0);
}

/**
 * @param {Label | null} label
 * @param {number} [count]
 */
export function outcomeBadge(label, count) {
  const word = label ?? "unknown";
  const counted = `${count?.toLocaleString("en")} ${word === "lost" ? "with parts lost" : word}`;
  const text = count !== undefined ? counted : word === "lost" ? "parts lost" : word;
  return h(
    "span",
    { class: "outcome", "data-outcome": word, title: MEANINGS[word] },
    icon(ICONS[word]),
    text,
  );
}

/** @type {Record<Cause, string>} */
const CAUSES = {
  start: "Start",
  save: "Save",
  instant: "Save",
  restart: "Restart after a crash",
  command: "Command",
};

/**
 * What set off an item of the timeline.
 * @param {Summary} summary
 */
export function causeOf({ cause, files, title }) {
  if (title || files.length === 0) return sentence(title || CAUSES[cause]);
  return [files.length > 2 ? `${files[0]} and ${files.length - 1} more` : files.join(", ")];
}

/**
 * When it happened, how long it took and under which keying.
 * @param {Summary} summary
 */
export function circumstances({ time, duration_ms, stages, keying, cause }) {
  const title = stages.map(({ name, ms }) => `${name}: ${duration(ms)}`).join("\n");
  return h(
    "span",
    { class: "facts muted" },
    clock(time),
    cause !== "command" && h("span", { title }, duration(duration_ms)),
    h("span", {}, keying),
  );
}

/** @type {Record<Way, [string, string]>} */
const WAYS = {
  no_compiler: ["instant", "Applied to the running app, with no compile"],
  patch: ["patch", "Only the edited functions were compiled"],
  whole_build: ["whole build", "The whole app was compiled"],
};

/**
 * Says how a save reached the screen. Older history knows only whether it needed the compiler.
 * @param {Summary} summary
 */
export function wayBadge({ way, cause, problem }) {
  const known = way ?? (cause === "instant" ? "no_compiler" : null);
  if (!known || problem) return null;
  const [word, title] = WAYS[known];
  return h("span", { class: "outcome", "data-outcome": known === "whole_build" ? "whole" : "instant", title }, known === "no_compiler" && icon("bolt"), word);
}

/**
 * Such as "1 body" or "1,200 bodies".
 * @param {number} count
 * @param {string} one
 */
export const countOf = (count, one, many = `${one}s`) =>
  `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

/** @param {number} ms */
export function duration(ms) {
  if (ms < 0.9995) return `${Math.round(ms * 1000)} µs`;
  return ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: "medium" });
const DATE_AND_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {number} time Milliseconds since 1970. */
export function clock(time) {
  const date = new Date(time);
  const format = date.toDateString() === new Date().toDateString() ? TIME : DATE_AND_TIME;
  return h("time", { datetime: date.toISOString() }, format.format(date));
}
