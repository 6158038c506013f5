// Draws what one reload did to the tasks from one place in the source.

import { h, withCode } from "../dom.js";
import { icon } from "../icon.js";
import { sourceLink } from "../preview/source-link.js";
import { valueText } from "./value.js";

/** @import { Status, TaskEntry, TaskFate, TaskValue } from "../messages.js" */

/** @type {Record<TaskFate, { name: string, why: string }>} */
const FATES = {
  ended: { name: "spawn", why: "it had not finished, and does not start again" },
  restarted: { name: "task", why: "it began again, and may write over your changes; `load` fetches only once" },
  reappeared: { name: "on_appear", why: "it ran again, because what it set up was gone" },
};

/**
 * @param {TaskEntry} task
 * @param {Status | null} status
 * @param {() => void} putBack
 */
export function taskEntry({ fate, view, location, count, values }, status, putBack) {
  const { name, why } = FATES[fate];
  const ended = fate === "ended";
  const label = `Put back what was written for the task in ${view}`;
  return h(
    "article",
    { class: "entry", "data-warning": ended, "aria-label": `${name} in ${view}` },
    h(
      "header",
      {},
      h("strong", {}, sourceLink(status, location, name)),
      h("code", { class: "type", title: view }, count > 1 ? `${view} and ${count - 1} more` : view),
      values.some(({ put_back }) => !put_back) &&
        h("button", { class: "small", "aria-label": label, onclick: putBack }, icon("undo"), "Put back"),
      h(
        "span",
        { class: "outcome", "data-outcome": ended ? "lost" : "restored" },
        icon(ended ? "warning" : "reset"),
        ended ? "ended" : "restarted",
      ),
    ),
    ...values.map(written),
    h("p", { class: "why" }, h("span", {}, ...withCode(values.length > 0 ? `${why}; its handler wrote these` : why))),
  );
}

/** @param {TaskValue} value */
const written = ({ path, before_text, after_text }) =>
  h(
    "div",
    { class: "change" },
    h("code", {}, path),
    h("del", {}, valueText(before_text, false)),
    h("span", { class: "muted", role: "img", "aria-label": "became" }, "→"),
    h("ins", {}, valueText(after_text, false)),
  );
