// The state as a tree of views, whose values unfold into their parts; then the parked values.

import { h } from "../dom.js";
import { icon } from "../icon.js";
import { RowList, emptyRow, matcher } from "./row-list.js";
import { PickButton } from "./spotlight.js";
import { parkedHeading, valueRows, viewRow } from "./state-rows.js";

/** @import { Branch, StateValue, StateView } from "../messages.js" */
/** @import { PanelContext } from "./panel.js" */
/** @import { Item, Owner } from "./state-rows.js" */

/** How many parts an unfolded value shows at first, and adds each time. */
const PARTS = 100;

/** @implements {Owner} */
export class StatePanel {
  title = "State";
  triggers = /** @type {const} */ (["state"]);
  context;
  /** @type {StateView[]} */
  views = [];
  /** @type {Map<string, Branch>} */
  branches = new Map();
  /** @type {Owner["editing"]} */
  editing = null;
  #spotlight;
  /** How many parts to show of each unfolded path. @type {Map<string, number>} */
  #open = new Map();
  /** The long values that hold the search's words, which only the host can tell. */
  #found = new Set(/** @type {string[]} */ ([]));
  #asking = false;
  #askAgain = false;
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
      if (this.#open.size > 0 || this.views.some(({ values }) => values.some(({ cut }) => cut))) this.#ask();
    },
  });
  #pick;

  /** @param {PanelContext} context */
  constructor(context) {
    this.context = context;
    this.#spotlight = context.spotlight;
    this.#pick = new PickButton(context.spotlight, {
      point: (view) => this.outline(view),
      pick: (view) => this.#reveal(view),
    });
    const onclick = () => context.preview.notices.run({ do: "reset", view: null, ordinal: null });
    const resetAll = h("button", { onclick }, icon("reset"), "Reset all");
    const head = h("div", { class: "panel-head bar" }, this.#search, this.#pick.element, resetAll);
    this.element = h("section", {}, head, this.#list.element);
    for (const name of ["pointerleave", "focusout"]) {
      this.#list.element.addEventListener(name, () => this.#spotlight.clear());
    }
  }

  async refresh() {
    const open = [...this.#open].map(([path, count]) => ({ path, count }));
    const outline = await this.context.connection.command({
      do: "outline",
      search: this.#search.value,
      open,
    });
    this.views = outline.views;
    this.#found = new Set(outline.found);
    this.branches = new Map(outline.branches.map((branch) => [branch.path, branch]));
    this.#drawRows();
  }

  leave() {
    this.#pick.cancel();
  }

  /** @param {string} path */
  toggle(path) {
    if (!this.#open.delete(path)) this.#open.set(path, PARTS);
    this.#ask();
  }

  /** @param {string} path */
  showMore(path) {
    this.#open.set(path, (this.#open.get(path) ?? 0) + PARTS);
    this.#ask();
  }

  /** @param {Item} item */
  async edit({ path, text, cut }) {
    const { connection, preview } = this.context;
    try {
      this.editing = {
        path,
        text: cut ? (await connection.command({ do: "value", path })).text : (text ?? ""),
      };
    } catch (error) {
      return preview.notices.refused(error);
    }
    this.#drawRows();
    const field = this.#list.elementOf(path)?.querySelector("textarea, input, select");
    if (field instanceof HTMLElement) field.focus();
    if (field instanceof HTMLTextAreaElement && field.rows === 1) field.select();
  }

  /** @param {string} path */
  stopEditing(path) {
    if (this.editing?.path !== path) return;
    this.editing = null;
    this.#drawRows();
    const opener = this.#list.elementOf(path)?.querySelector(".opens");
    if (opener instanceof HTMLElement) opener.focus();
  }

  /** Refreshes for the user, with one question in flight however fast they type. */
  async #ask() {
    this.#askAgain = true;
    if (this.#asking) return;
    this.#asking = true;
    while (this.#askAgain) {
      this.#askAgain = false;
      await this.refresh().catch((error) => this.context.preview.notices.refused(error));
    }
    this.#asking = false;
  }

  /** @param {number} view */
  #reveal(view) {
    this.#picked = view;
    this.#search.value = "";
    this.#drawRows();
    if (this.#open.size > 0) this.#ask();
    this.#list.reveal(String(view));
    this.#list.elementOf(String(view))?.querySelector("a")?.focus();
  }

  /** @param {number | null} id */
  outline(id) {
    const top = this.views.find((view) => view.id === id);
    if (!top) return this.#spotlight.clear();
    const family = new Set([top.id]);
    for (const view of this.views) if (family.has(view.parent)) family.add(view.id);
    this.#spotlight.outline(family, top.name);
  }

  #drawRows() {
    const matches = matcher(this.#search.value);
    const searching = this.#search.value.trim() !== "";
    /** @type {(view: StateView, parked: boolean) => StateValue[]} */
    const valuesOf = (view, parked) =>
      view.values.filter(
        ({ path, text, presence }) =>
          (presence === "parked") === parked &&
          (this.#found.has(path) || matches(path, view.arguments, text)),
      );
    /** @type {Map<number, number>} */
    const depths = new Map();
    const live = this.views.flatMap((view) => {
      depths.set(view.id, (depths.get(view.parent) ?? -1) + 1);
      const values = valuesOf(view, false);
      if (view.presence === "parked" || (values.length === 0 && !matches(view.view, view.arguments)))
        return [];
      // What a search finds has lost its ancestors, so it shows its path and no indent.
      const depth = searching ? 0 : (depths.get(view.id) ?? 0);
      const look = { name: searching ? view.view : view.name, depth, picked: view.id === this.#picked };
      return [viewRow(this, view, look), ...values.flatMap((value) => valueRows(this, view, value, depth))];
    });
    const parked = this.views.flatMap((view) =>
      valuesOf(view, true).flatMap((value) => valueRows(this, view, value, 0)),
    );
    const count = this.views
      .flatMap(({ values }) => values)
      .filter(({ presence }) => presence === "parked").length;
    const rows = parked.length > 0 ? [...live, parkedHeading(this, count), ...parked] : live;
    const nothing = searching
      ? emptyRow("Nothing matches", "Clear the search to see the whole state.")
      : emptyRow("No state", "Views and their values appear here once the app runs.");
    this.#list.show(rows.length > 0 ? rows : [nothing]);
  }
}
