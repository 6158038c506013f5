// Where a reload's time went, as one bar with a legend.

import { h } from "../dom.js";
import { duration } from "./outcomes.js";

/** @import { Summary } from "../messages.js" */

/** A stage with less of the time than this is left out of the legend. */
const NOTABLE = 0.05;

/** @param {Summary} summary */
export function stageBar({ stages, problem }) {
  /** @type {Map<string, number>} */
  const times = new Map();
  for (const { name, ms } of stages) times.set(name, (times.get(name) ?? 0) + ms);
  const total = [...times.values()].reduce((sum, ms) => sum + ms, 0);
  if (problem || times.size < 2 || total === 0) return null;

  const said = [...times].map(([name, ms]) => ({ name, ms, text: `${name} ${duration(ms)}` }));
  const parts = said.map(({ name, ms, text }) => {
    const part = h("span", { "data-stage": name, title: text });
    part.style.flexGrow = String((100 * ms) / total);
    return part;
  });
  const notable = said.filter(({ ms }) => ms >= NOTABLE * total);
  return h(
    "span",
    { class: "stages" },
    h("span", { class: "track", role: "img", "aria-label": said.map(({ text }) => text).join(", ") }, ...parts),
    h("span", { class: "legend muted", "aria-hidden": "true" }, ...notable.map(({ name, text }) => h("span", { "data-stage": name }, text))),
  );
}
