// Draws the rows of the State panel: views, values, their parts, and parked values. It holds no state.

import { h } from "../dom.js";
import { icon } from "../icon.js";
import { sourceLink } from "../preview/source-link.js";
import { giveForm } from "./give-form.js";
import { countOf } from "./outcomes.js";
import { valueEditor } from "./value-editor.js";
import { shortValue } from "./value.js";

/** @import { Branch, Command, Part, Presence, StateValue, StateView } from "../messages.js" */
/** @import { PanelContext } from "./panel.js" */
/** @import { Row } from "./row-list.js" */

/**
 * What the rows ask of their panel.
 * @typedef {object} Owner
 * @property {PanelContext} context
 * @property {StateView[]} views
 * @property {Map<string, Branch>} branches The unfolded values and parts, by path.
 * @property {{ path: string, text: string } | null} editing The row that shows a form.
 * @property {(item: Item) => void} edit
 * @property {(path: string) => void} stopEditing
 * @property {(path: string) => void} toggle
 * @property {(path: string) => void} showMore
 * @property {(view: number) => void} outline
 */

/** @typedef {StateValue | Part} Item */

/** @type {Record<Presence, string | null>} */
const ABSENCES = {
  live: null,
  waiting: "Not on screen. It reconnects when its view next runs.",
  parked: "An edit removed it. It returns if a later edit brings it back.",
};

const FOLDED_LENGTH = 36;

/**
 * @param {Owner} owner
 * @param {StateView} view
 * @param {{ name: string, depth: number, picked: boolean }} look
 * @returns {Row}
 */
export function viewRow(owner, view, { name, depth, picked }) {
  const reset = command(owner, { do: "reset", view: view.id, ordinal: null });
  const draw = () =>
    row(
      owner,
      { class: "state-view", "aria-label": view.view, "aria-current": picked && "true" },
      { view, depth },
      h("strong", {}, sourceLink(owner.context.preview.status, view.location, name)),
      h("code", { class: "type", title: view.arguments }, view.arguments && `(${view.arguments})`),
      absence(view.presence),
      rowButton("reset", `Reset ${view.view}`, reset),
    );
  return { key: String(view.id), data: [{ ...view, values: null }, name, depth, picked], draw };
}

/**
 * @param {Owner} owner
 * @param {number} count
 * @returns {Row}
 */
export function parkedHeading(owner, count) {
  const onclick = command(owner, { do: "discard", path: null });
  const draw = () =>
    h(
      "div",
      { class: "state-parked bar" },
      h("h3", { class: "heading", title: ABSENCES.parked }, countOf(count, "parked value")),
      h("button", { class: "small", onclick }, "Discard all"),
    );
  return { key: "parked", data: count, draw };
}

/**
 * A value, followed by those of its parts that are unfolded.
 * @param {Owner} owner
 * @param {StateView} view
 * @param {StateValue} value
 * @param {number} depth
 * @returns {Row[]}
 */
export function valueRows(owner, view, value, depth) {
  /** @type {(item: Item, depth: number) => Row[]} */
  const rowsOf = (item, depth) => {
    const branch = item.parts > 0 ? owner.branches.get(item.path) : undefined;
    const editing = owner.editing?.path === item.path && value.presence !== "waiting";
    const draw = () =>
      row(
        owner,
        { class: "state-value", "aria-label": item.path },
        { view, depth },
        fold(owner, item, branch !== undefined),
        label(owner, view, value, item),
        ...(editing ? [form(owner, view, value, item)] : details(owner, view, value, item)),
      );
    // A row that is being edited ignores the app's changes, which would replace what was typed.
    const data = editing ? [value.presence] : [item, value.presence, view.presence, view.id, depth, !branch];
    const own = { key: item.path, data, draw };
    if (!branch) return [own];
    const parts = branch.parts.flatMap((part) => rowsOf(part, depth + 1));
    return [own, ...parts, ...(branch.more > 0 ? [moreRow(owner, view, branch, depth + 1)] : [])];
  };
  return rowsOf(value, depth);
}

/**
 * @param {Owner} owner
 * @param {Item} item
 * @param {boolean} open
 */
function fold(owner, { path, parts }, open) {
  if (parts === 0) return h("span", { class: "state-fold" });
  const attributes = { "aria-label": `Parts of ${path}`, "aria-expanded": String(open) };
  return h(
    "button",
    { class: "quiet state-fold", ...attributes, onclick: () => owner.toggle(path) },
    icon("chevron"),
  );
}

/** @type {(owner: Owner, view: StateView, value: StateValue, item: Item) => HTMLElement} */
function label(owner, view, value, item) {
  if (item !== value) return h("span", { class: "source" }, item.name);
  // A parked value stands apart from its view.
  const name = value.presence === "parked" ? `${view.view}.${value.name}` : value.name;
  return sourceLink(owner.context.preview.status, value.location, name);
}

/** @type {(owner: Owner, view: StateView, value: StateValue, item: Item) => import("../dom.js").Child[]} */
function details(owner, view, value, item) {
  const { path, presence, ordinal, type } = value;
  const shown = content(owner, value, item);
  if (item !== value) return [shown];
  const actions =
    presence === "parked"
      ? [
          rowButton("arrow", `Give ${path} to a declaration`, () => owner.edit(value), "decides opens"),
          rowButton("cross", `Discard ${path}`, command(owner, { do: "discard", path }), "decides"),
        ]
      : [
          presence !== view.presence && absence(presence),
          presence === "live" &&
            rowButton("eye", `Who reads ${path}`, () => owner.context.showInGraph(view.id, ordinal)),
          rowButton("reset", `Reset ${path}`, command(owner, { do: "reset", view: view.id, ordinal })),
        ];
  return [shown, h("code", { class: "type", title: type }, type), ...actions];
}

/** @type {(owner: Owner, value: StateValue, item: Item) => HTMLElement} */
function content(owner, { secret, presence }, item) {
  const { text, path, parts } = item;
  if (text === null)
    return h("span", { class: "content muted" }, presence === "live" ? "transient" : "no value");
  const shown = [
    text.startsWith("[") && parts > 0 && h("span", { class: "muted" }, countOf(parts, "item")),
    shortValue(text, secret, parts > 0 ? FOLDED_LENGTH : undefined),
  ];
  const kind = parts > 0 ? "content folded" : "content";
  if (presence !== "live") return h("span", { class: kind, title: !secret && text }, ...shown);
  return h(
    "button",
    { class: `${kind} opens`, title: `Edit ${path}`, onclick: () => owner.edit(item) },
    ...shown,
  );
}

/** @type {(owner: Owner, view: StateView, value: StateValue, item: Item) => HTMLElement} */
function form(owner, view, value, { path }) {
  const { connection, preview } = owner.context;
  const send = async (/** @type {Command & { do: "set" | "give" }} */ command) =>
    preview.notices.done(await connection.command(command));
  const close = () => owner.stopEditing(path);
  if (value.presence === "parked") {
    return giveForm(value, owner.views, { commit: (to) => send({ do: "give", from: path, to }), close });
  }
  const part = path.slice(value.path.length);
  return valueEditor(
    { text: owner.editing?.text ?? "", secret: value.secret },
    {
      label: `New value of ${path}`,
      commit: (json) => send({ do: "set", view: view.id, ordinal: value.ordinal, part, json }),
      close,
    },
  );
}

/** @type {(owner: Owner, view: StateView, branch: Branch, depth: number) => Row} */
function moreRow(owner, view, { path, more }, depth) {
  const draw = () =>
    row(
      owner,
      { class: "state-value", "aria-label": `The rest of ${path}` },
      { view, depth },
      h("span", { class: "state-fold" }),
      h("button", { class: "small", onclick: () => owner.showMore(path) }, "Show more"),
      h("span", { class: "muted" }, `${more.toLocaleString("en")} more. A search finds any of them.`),
    );
  return { key: `more ${path}`, data: [more, depth], draw };
}

/**
 * @param {Owner} owner
 * @param {import("../dom.js").Attributes} attributes
 * @param {{ view: StateView, depth: number }} place
 * @param {import("../dom.js").Child[]} children
 */
function row(owner, attributes, { view, depth }, ...children) {
  const outline = () => owner.outline(view.id);
  const element = h(
    "div",
    { ...attributes, role: "group", onpointerenter: outline, onfocusin: outline },
    ...children,
  );
  element.style.setProperty("--depth", String(depth));
  return element;
}

/**
 * @param {Owner} owner
 * @param {Parameters<PanelContext["preview"]["notices"]["run"]>[0]} command
 */
const command = (owner, command) => () => void owner.context.preview.notices.run(command);

/** @param {Presence} presence */
const absence = (presence) =>
  ABSENCES[presence] && h("span", { class: "outcome", title: ABSENCES[presence] }, icon("pause"), presence);

/**
 * @param {import("../icon.js").IconName} name
 * @param {string} label
 * @param {() => void} onclick
 */
const rowButton = (name, label, onclick, kind = "") =>
  h("button", { class: `quiet row-action ${kind}`, title: label, "aria-label": label, onclick }, icon(name));
