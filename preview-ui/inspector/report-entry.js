// Draws what one reload did with one value, and what each keying would have done.

import { h, withCode } from "../dom.js";
import { icon } from "../icon.js";
import { sourceLink } from "../preview/source-link.js";
import { summarise } from "./differences.js";
import { KEYINGS, isWarning, labelsOf, outcomeBadge } from "./outcomes.js";
import { valueText } from "./value.js";

/** @import { Entry, Keying, Status } from "../messages.js" */

/** Makes the button that restores one part. @typedef {(part: string) => HTMLElement | false} PartButton */

const MOST_DIFFERENCES = 12;
const COLUMN_LENGTH = 32;

/** @param {Entry} entry */
export const keyingsAgree = ({ keyings }) =>
  keyings.every(
    ({ outcome, after_text }) => outcome === keyings[0].outcome && after_text === keyings[0].after_text,
  );

/**
 * @param {Entry} entry
 * @param {{ status: Status | null, compareWith: Keying | null, restore(part: string): void, decline(): void,
 *   reset(): void }} options
 *   `compareWith` is the reload's own keying, if the three are to stand side by side.
 */
export function reportEntry(entry, { status, compareWith, restore, decline, reset }) {
  const { name, outcome, before_text, after_text } = entry;
  const changed = before_text !== after_text || (entry.secret && outcome !== "kept");
  const canRestore = changed && before_text !== null && outcome !== "parked";
  const label = `Restore ${entry.view}.${name}`;
  /** @type {PartButton} */
  const restorePart = (part) => {
    const title = `${label}${/^[[.]/.test(part) ? "" : "."}${part}`;
    const attributes = { class: "quiet", title, "aria-label": title, onclick: () => restore(part) };
    return canRestore && part !== "" && h("button", attributes, icon("undo"));
  };
  return h(
    "article",
    {
      class: "entry",
      "data-outcome": outcome,
      "data-warning": isWarning(entry),
      "aria-label": `${entry.view}.${name}`,
    },
    h(
      "header",
      {},
      h("strong", {}, sourceLink(status, entry.location, name)),
      h("code", { class: "type", title: entry.type }, entry.type),
      canRestore &&
        h(
          "button",
          { class: "small", "aria-label": label, onclick: () => restore("") },
          icon("undo"),
          "Restore",
        ),
      ...labelsOf(entry).map((label) => outcomeBadge(label)),
    ),
    values(entry, restorePart),
    lostParts(entry, restorePart),
    h("p", { class: "why" }, h("span", {}, ...withCode(entry.reason)), keys(entry)),
    entry.guessed && choice(entry, "Not the same", "Parks the value, and shows the initial one.", decline),
    entry.offered && choice(entry, "Take the new initial value", "Yours stays in the history.", reset),
    compareWith && alternatives(entry, compareWith),
  );
}

/** @type {(entry: Entry, words: string, effect: string, onclick: () => void) => HTMLElement} */
const choice = ({ view, name }, words, effect, onclick) =>
  h(
    "div",
    { class: "bar" },
    h("button", { class: "small", "aria-label": `${words}: ${view}.${name}`, onclick }, words),
    h("span", { class: "why" }, effect),
  );

/**
 * @param {string | null} before
 * @param {string | null} after
 * @param {boolean} secret
 */
function change(before, after, secret) {
  if (before === after || before === null || after === null) return [valueText(after ?? before, secret)];
  const arrow = h("span", { class: "muted", role: "img", "aria-label": "became" }, "→");
  return [h("del", {}, valueText(before, secret)), arrow, h("ins", {}, valueText(after, secret))];
}

/**
 * @param {Entry} entry
 * @param {PartButton} restore
 */
function lostParts({ lost }, restore) {
  const parts = lost
    .slice(0, MOST_DIFFERENCES)
    .map((part) => h("span", {}, h("code", {}, part || "all of it"), restore(part)));
  const more = lost.length - parts.length;
  return (
    lost.length > 0 &&
    h("p", { class: "lost-parts" }, "Lost:", ...parts, more > 0 && `and ${more.toLocaleString("en")} more`)
  );
}

/**
 * @param {Entry} entry
 * @param {PartButton} restore
 */
function values({ before_text, after_text, differences, secret, lost }, restore) {
  const whole = h("div", { class: "change" }, ...change(before_text, after_text, secret));
  if (differences.length === 0 || secret) return whole;
  const lines = summarise(differences);
  const rows = lines.slice(0, MOST_DIFFERENCES).map(({ path, before, after, note }) =>
    h(
      "div",
      { class: "change" },
      h("code", { class: "path" }, path),
      ...(before === null && after === null ? [] : change(before, after, false)),
      note && h("span", { class: "muted" }, note),
      // A field that the type no longer has cannot come back by itself; a row can.
      before !== null && (after !== null || path.endsWith("]")) && !lost.includes(path) && restore(path),
    ),
  );
  const hidden = lines.length - rows.length;
  const summary = h(
    "summary",
    {},
    hidden > 0 ? `Whole value, with ${hidden} more differences` : "Whole value",
  );
  return h("div", { class: "differences" }, ...rows, h("details", {}, summary, whole));
}

/** @param {Entry} entry */
function keys({ old_key, new_key }) {
  const distinct = [...new Set([old_key, new_key])].filter((key) => key !== null);
  return distinct.length > 0 && h("span", { class: "keys" }, "key ", h("code", {}, distinct.join(" → ")));
}

/**
 * @param {Entry} entry
 * @param {Keying} used
 */
function alternatives(entry, used) {
  const { keyings, secret } = entry;
  if (keyings.length === 0) return h("p", { class: "muted" }, "No comparison for this value.");
  if (keyingsAgree(entry)) return h("p", { class: "why" }, "All three keyings agree.");
  const columns = KEYINGS.flatMap((name) => keyings.filter(({ keying }) => keying === name));
  return h(
    "div",
    { class: "alternatives" },
    ...columns.map(({ keying, outcome, reason, after_text }) =>
      h(
        "div",
        { role: "group", "aria-label": keying, "aria-current": keying === used && "true" },
        h("h3", {}, keying, keying === used && " (used)"),
        outcomeBadge(outcome),
        after_text !== null && valueText(after_text, secret, COLUMN_LENGTH),
        outcome !== "kept" && h("p", { class: "muted" }, ...withCode(reason)),
      ),
    ),
  );
}
