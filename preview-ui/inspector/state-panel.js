// The live state as a tree of views, whose values can be edited and reset.

import { h } from "../dom.js";
import { icon } from "../icon.js";
import { sourceLink } from "../preview/source-link.js";
import { RowList, emptyRow, matcher } from "./row-list.js";
import { PickButton } from "./spotlight.js";
import { valueEditor } from "./value-editor.js";
import { shortValue, valueText } from "./value.js";

/** @import { Presence, StateValue, StateView } from "../messages.js" */
/** @import { PanelContext } from "./panel.js" */
/** @import { Row } from "./row-list.js" */

/** @type {Record<Presence, string | null>} */
const ABSENCES = {
  live: null,
  waiting: "Not on screen. It reconnects when its view next runs.",
  parked: "An edit removed it. It returns if a later edit brings it back.",
};

export class StatePanel {
  title = "State";
  triggers = /** @type {const} */ (["state"]);
  #context;
  #spotlight;
  /** @type {StateView[]} */
  #views = [];
  /** The key of the row that is being edited. @type {string | null} */
  #editing = null;
  /** @type {number | null} */
  #picked = null;
  #list = new RowList();
  #search = h("input", {
    type: "search",
    placeholder: "Search",
    "aria-label": "Search the state",
    oninput: () => {
      this.#list.rewind();
      this.#drawRows();
    },
  });
  #pick;

  /** @param {PanelContext} context */
  constructor(context) {
    this.#context = context;
    this.#spotlight = context.spotlight;
    this.#pick = new PickButton(context.spotlight, {
      point: (view) => this.#outline(view),
      pick: (view) => this.#reveal(view),
    });
    const resetAll = h("button", { onclick: () => this.#reset(null, null) }, icon("reset"), "Reset all");
    const head = h("div", { class: "panel-head bar" }, this.#search, this.#pick.element, resetAll);
    this.element = h("section", {}, head, this.#list.element);
    for (const name of ["pointerleave", "focusout"]) {
      this.#list.element.addEventListener(name, () => this.#spotlight.clear());
    }
  }

  async refresh() {
    ({ views: this.#views } = await this.#context.connection.command({ do: "state" }));
    this.#drawRows();
  }

  leave() {
    this.#pick.cancel();
  }

  /**
   * @param {number | null} view
   * @param {number | null} ordinal
   */
  #reset(view, ordinal) {
    this.#context.preview.notices.run({ do: "reset", view, ordinal });
  }

  /** @param {number} view */
  #reveal(view) {
    this.#picked = view;
    this.#search.value = "";
    this.#drawRows();
    this.#list.reveal(String(view));
    this.#list.elementOf(String(view))?.querySelector("a")?.focus();
  }

  /** @param {number | null} id */
  #outline(id) {
    const top = this.#views.find((view) => view.id === id);
    if (!top) return this.#spotlight.clear();
    const family = new Set([top.id]);
    for (const view of this.#views) if (family.has(view.parent)) family.add(view.id);
    this.#spotlight.outline(family, top.name);
  }

  #drawRows() {
    const matches = matcher(this.#search.value);
    const searching = this.#search.value.trim() !== "";
    /** @type {Map<number, number>} */
    const depths = new Map();
    const rows = this.#views.flatMap((view) => {
      depths.set(view.id, (depths.get(view.parent) ?? -1) + 1);
      const values = view.values.filter(({ name, text }) =>
        matches(`${view.view}.${name}`, view.arguments, text),
      );
      if (values.length === 0 && !matches(view.view, view.arguments)) return [];
      // What a search finds has lost its ancestors, so it shows its path and no indent.
      const depth = searching ? 0 : (depths.get(view.id) ?? 0);
      const name = searching ? view.view : view.name;
      return [this.#viewRow(view, name, depth), ...values.map((value) => this.#valueRow(view, value, depth))];
    });
    const nothing = searching
      ? emptyRow("Nothing matches", "Clear the search to see the whole state.")
      : emptyRow("No state", "Views and their values appear here once the app runs.");
    this.#list.show(rows.length > 0 ? rows : [nothing]);
  }

  /**
   * @param {StateView} view
   * @param {string} name
   * @param {number} depth
   * @returns {Row}
   */
  #viewRow(view, name, depth) {
    const picked = view.id === this.#picked;
    const draw = () =>
      this.#row(
        { class: "state-view", "aria-label": view.view, "aria-current": picked && "true" },
        view.id,
        depth,
        h("strong", {}, sourceLink(this.#context.preview.status, view.location, name)),
        h("code", { class: "type", title: view.arguments }, view.arguments && `(${view.arguments})`),
        absence(view.presence),
        rowButton("reset", `Reset ${view.view}`, () => this.#reset(view.id, null)),
      );
    return { key: String(view.id), data: [{ ...view, values: null }, name, depth, picked], draw };
  }

  /**
   * @param {StateView} view
   * @param {StateValue} value
   * @param {number} depth
   * @returns {Row}
   */
  #valueRow(view, value, depth) {
    const key = `${view.id}.${value.ordinal}.${value.name}`;
    const path = `${view.view}.${value.name}`;
    const editing = key === this.#editing && value.presence === "live";
    const draw = () =>
      this.#row(
        { class: "state-value", "aria-label": path },
        view.id,
        depth + 1,
        sourceLink(this.#context.preview.status, value.location, value.name),
        editing ? this.#editor(view, value, key) : this.#content(value, key, path),
        !editing && h("code", { class: "type", title: value.type }, value.type),
        value.presence !== view.presence && absence(value.presence),
        !editing &&
          value.presence === "live" &&
          rowButton("eye", `Who reads ${path}`, () => this.#context.showInGraph(view.id, value.ordinal)),
        !editing && rowButton("reset", `Reset ${path}`, () => this.#reset(view.id, value.ordinal)),
      );
    // A row that is being edited ignores the app's changes, which would replace what was typed.
    return { key, data: editing ? "editing" : [path, value, view.presence, depth], draw };
  }

  /**
   * @param {StateValue} value
   * @param {string} key
   * @param {string} path
   */
  #content({ text, secret, presence }, key, path) {
    if (text === null)
      return h("span", { class: "content muted" }, presence === "live" ? "transient" : "no value");
    if (presence !== "live") return h("span", { class: "content" }, valueText(text, secret));
    const attributes = { class: "content", title: `Edit ${path}`, onclick: () => this.#edit(key, key) };
    return h("button", attributes, shortValue(text, secret));
  }

  /**
   * @param {StateView} view
   * @param {StateValue} value
   * @param {string} key
   */
  #editor(view, value, key) {
    const { connection, preview } = this.#context;
    return valueEditor(value, {
      label: `New value of ${view.view}.${value.name}`,
      commit: async (json) =>
        preview.notices.done(
          await connection.command({ do: "set", view: view.id, ordinal: value.ordinal, json }),
        ),
      close: () => this.#edit(null, key),
    });
  }

  /**
   * @param {string | null} editing The row to edit, if any.
   * @param {string} focused The row that gets the focus.
   */
  #edit(editing, focused) {
    this.#editing = editing;
    this.#drawRows();
    const control = this.#list.elementOf(focused)?.querySelector("textarea, input, button");
    if (control instanceof HTMLElement) control.focus();
    if (control instanceof HTMLTextAreaElement && control.rows === 1) control.select();
  }

  /**
   * @param {import("../dom.js").Attributes} attributes
   * @param {number} view
   * @param {number} depth
   * @param {import("../dom.js").Child[]} children
   */
  #row(attributes, view, depth, ...children) {
    const outline = () => this.#outline(view);
    const row = h(
      "div",
      { ...attributes, role: "group", onpointerenter: outline, onfocusin: outline },
      ...children,
    );
    row.style.setProperty("--depth", String(depth));
    return row;
  }
}

/** @param {Presence} presence */
const absence = (presence) =>
  ABSENCES[presence] && h("span", { class: "outcome", title: ABSENCES[presence] }, icon("pause"), presence);

/**
 * @param {import("../icon.js").IconName} name
 * @param {string} label
 * @param {() => void} onclick
 */
const rowButton = (name, label, onclick) =>
  h("button", { class: "quiet row-action", title: label, "aria-label": label, onclick }, icon(name));
