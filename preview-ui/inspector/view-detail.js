// Draws what is known of one view, or of one value: each name in it leads to another.

import { h } from "../dom.js";
import { icon } from "../icon.js";
import { sourceLink } from "../preview/source-link.js";

/** @import { Child } from "../dom.js" */
/** @import { Dependency, GraphView, JsonValue } from "../messages.js" */
/** @import { Preview } from "../preview/preview.js" */
/** @import { Graph } from "./view-graph.js" */

/**
 * @typedef {object} Guide
 * @property {Graph} graph
 * @property {Preview} preview
 * @property {(view: GraphView) => void} showView
 * @property {(value: Dependency) => void} showValue
 * @property {(view: number | null) => void} outline
 */

const MOST_ITEMS = 60;

/**
 * @param {GraphView} view
 * @param {Guide} guide
 */
export function viewDetail(view, guide) {
  const { graph, preview } = guide;
  /** @param {Dependency[]} values */
  const chips = (values) => some(values, (value) => valueChip(value, guide));
  const elements = preview.renderer.nodesOf(new Set([view.view]));
  const reads = chips(graph.valuesOf(view.reads));
  return [
    heading(graph.nameOf(view), view.helper ? "helper" : "view", sourceLink(preview.status, view.location)),
    h(
      "dl",
      {},
      ...fact("Identity", [
        h(
          "code",
          {},
          graph
            .lineOf(view)
            .map((above) => graph.nameOf(above))
            .join("/"),
        ),
        muted(`id ${view.view}`),
      ]),
      ...fact(view.helper ? "Result" : "Arguments", view.arguments ? [h("code", {}, view.arguments)] : []),
      ...fact("Declares", chips(graph.declaredBy(view.view))),
      ...fact("Body reads", reads.length > 0 || view.helper ? reads : [muted("Nothing")]),
      ...fact("Parts read", chips(graph.valuesOf(view.part_reads))),
      ...fact("Elements", some(elements, element)),
    ),
  ];
}

/**
 * @param {Dependency} value
 * @param {Guide} guide
 */
export function valueDetail(value, guide) {
  const { graph, preview } = guide;
  const owner = graph.views.get(value.view ?? -1);
  const readers = some(graph.readersOf(value), ({ view, part, through }) =>
    h(
      "div",
      { class: "reader" },
      viewChip(view, guide),
      muted(`${part ? "a control or list" : "its body"}${through ? ", through" : ""}`),
      through && valueChip(through, guide),
    ),
  );
  return [
    heading(value.name, value.kind, value.location && sourceLink(preview.status, value.location)),
    h(
      "dl",
      {},
      ...fact("Declared in", owner ? [viewChip(owner, guide)] : []),
      ...fact(
        "Made from",
        some(graph.valuesOf(value.reads), (source) => valueChip(source, guide)),
      ),
      ...fact("Read by", readers.length > 0 ? readers : [muted("No view, so a write reruns nothing")]),
    ),
  ];
}

/** @param {string} text */
const muted = (text) => h("span", { class: "muted" }, text);

/**
 * @param {string} name
 * @param {string} kind
 * @param {Child} link
 */
const heading = (name, kind, link) =>
  h("div", { class: "bar" }, h("h2", {}, name), h("span", { class: "muted heading" }, kind), link);

/**
 * @param {string} term
 * @param {Child[]} content With none, the fact is left out.
 */
const fact = (term, content) => (content.length > 0 ? [h("dt", {}, term), h("dd", {}, ...content)] : []);

/**
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => HTMLElement} draw
 */
function some(items, draw) {
  const more = items.length - MOST_ITEMS;
  return [...items.slice(0, MOST_ITEMS).map(draw), ...(more > 0 ? [muted(`and ${more} more`)] : [])];
}

/**
 * @param {Dependency} value
 * @param {Guide} guide
 */
const valueChip = (value, { showValue }) =>
  h(
    "button",
    { class: "small", title: value.kind, onclick: () => showValue(value) },
    icon("value"),
    value.name,
  );

/**
 * @param {GraphView} view
 * @param {Guide} guide
 */
const viewChip = (view, { graph, showView, outline }) =>
  h(
    "button",
    {
      class: "small",
      title: view.arguments,
      onclick: () => showView(view),
      onpointerenter: () => outline(view.view),
      onpointerleave: () => outline(null),
    },
    graph.nameOf(view),
  );

/**
 * An element with its modifiers, the innermost first, as they stand in the source.
 * @param {import("../render/node.js").RenderNode} node
 */
function element({ kind, name, props }) {
  const modifiers = /** @type {[string, JsonValue][]} */ (
    Array.isArray(props.modifiers) ? props.modifiers : []
  );
  return h(
    "code",
    { class: "element" },
    kind,
    name && muted(` ${JSON.stringify(name.slice(0, 60))}`),
    ...modifiers.flatMap(([modifier, value]) => [
      " ",
      h("span", { class: "modifier" }, `.${modifier}(${argument(value)})`),
    ]),
  );
}

/**
 * @param {JsonValue | undefined} value
 * @returns {string}
 */
function argument(value) {
  if (Array.isArray(value)) return value.map(argument).join(", ");
  if (typeof value === "number") return String(Number(value.toPrecision(6)));
  if (typeof value !== "object" || value === null) return String(value ?? "");
  return Object.entries(value)
    .map(([name, part]) => `${name}: ${argument(part)}`)
    .join(", ");
}
