// The words and icons for outcomes, keyings and the items of the timeline.

import { h, sentence } from "../dom.js";
import { icon } from "../icon.js";

/** @import { Cause, Keying, Outcome, Summary } from "../messages.js" */

/** @type {Keying[]} */
export const KEYINGS = ["tracked", "ordinal", "source-location"];

/** @type {Record<Outcome | "unknown", import("../icon.js").IconName>} */
const ICONS = {
  crossed: "swap",
  reset: "reset",
  parked: "pause",
  migrated: "arrow",
  restored: "raise",
  new: "plus",
  kept: "check",
  unknown: "unknown",
};

/**
 * Whether the app no longer has the value that it had.
 * @param {Outcome} outcome
 */
export const isLoss = (outcome) => outcome === "crossed" || outcome === "reset";

/**
 * @param {Outcome | null} outcome
 * @param {number} [count]
 */
export function outcomeBadge(outcome, count) {
  const word = outcome ?? "unknown";
  const text = count === undefined ? word : `${count.toLocaleString("en")} ${word}`;
  return h("span", { class: "outcome", "data-outcome": word }, icon(ICONS[word]), text);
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

/**
 * Marks a save that reached the screen without the compiler.
 * @param {Summary} summary
 */
export const instantBadge = ({ cause }) =>
  cause === "instant" &&
  h(
    "span",
    { class: "outcome", "data-outcome": "instant", title: "Applied to the running app, with no compile" },
    icon("bolt"),
    "instant",
  );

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
