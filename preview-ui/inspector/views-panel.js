// The view graph as a tree. Choosing a view shows what it depends on, and a value who reads it.

import { Refusal } from "../connection.js";
import { focusedNear, h, setAttribute } from "../dom.js";
import { icon } from "../icon.js";
import { RowList, emptyRow, matcher } from "./row-list.js";
import { PickButton } from "./spotlight.js";
import { valueDetail, viewDetail } from "./view-detail.js";
import { Graph } from "./view-graph.js";

/** @import { GraphView } from "../messages.js" */
/** @import { PanelContext } from "./panel.js" */

export class ViewsPanel {
  title = "Views";
  // What a body reads can change in an event that sends no patch.
  triggers = /** @type {const} */ (["frame", "ack", "timeline"]);
  #context;
  #graph = new Graph({ views: [], dependencies: [] });
  /** The views that the tree shows. @type {GraphView[]} */
  #listed = [];
  /** @type {Set<number>} */
  #folded = new Set();
  /** @type {number | null} */
  #view = null;
  /**
   * The value that is shown in the view's place. A reload gives values other ids, so a declaration is
   * known by its slot.
   * @type {{ id: string | null, view: number | null, ordinal: number | null } | null}
   */
  #value = null;
  /** Whether the next refresh must scroll to the chosen view. */
  #revealing = false;
  /** What the detail was drawn from. */
  #drawn = "";

  #list = new RowList();
  #detail = h("div", { class: "detail", role: "group", "aria-label": "Details", tabindex: 0, hidden: true });
  #search = h("input", {
    type: "search",
    placeholder: "Search",
    "aria-label": "Search the views",
    oninput: () => {
      this.#list.rewind();
      this.#draw();
    },
  });
  #pick;

  /** @param {PanelContext} context */
  constructor(context) {
    this.#context = context;
    this.#pick = new PickButton(context.spotlight, {
      point: (view) => this.#outline(view),
      pick: (view) => {
        this.#search.value = "";
        this.#select(view);
      },
    });
    const head = h("div", { class: "panel-head bar" }, this.#search, this.#pick.element);
    this.element = h("section", {}, head, h("div", { class: "split" }, this.#list.element, this.#detail));
    this.#detail.addEventListener("pointerleave", () => context.spotlight.clear());
    this.#list.box.addEventListener("keydown", (event) => this.#move(event));
    for (const name of ["pointerleave", "focusout"]) {
      this.#list.element.addEventListener(name, () => context.spotlight.clear());
    }
  }

  /**
   * @param {number} view
   * @param {number | null} ordinal One of its declarations.
   */
  choose(view, ordinal) {
    this.#view = view;
    this.#value = ordinal === null ? null : { id: null, view, ordinal };
    this.#search.value = "";
    this.#revealing = true;
  }

  async refresh() {
    const { connection } = this.#context;
    try {
      this.#graph = new Graph((await connection.command({ do: "graph" })).graph);
    } catch (error) {
      if (!(error instanceof Refusal) || !connection.isOpen) throw error;
      this.#graph = new Graph({ views: [], dependencies: [] });
    }
    if (this.#revealing) this.#reveal();
    else this.#draw();
    this.#revealing = false;
  }

  leave() {
    this.#pick.cancel();
  }

  /** @param {number | null} id */
  #outline(id) {
    const view = this.#graph.views.get(id ?? -1);
    if (view) this.#context.spotlight.outline(this.#graph.familyOf(view.view), this.#graph.nameOf(view));
    else this.#context.spotlight.clear();
  }

  /** @param {number} view */
  #select(view) {
    this.#view = view;
    this.#value = null;
    this.#reveal();
    this.#list.elementOf(String(view))?.querySelector("button")?.focus();
  }

  #reveal() {
    const view = this.#graph.views.get(this.#view ?? -1);
    for (const above of view ? this.#graph.lineOf(view) : []) this.#folded.delete(above.parent);
    this.#draw();
    this.#list.reveal(String(this.#view), "nearest");
  }

  /**
   * @param {GraphView} view
   * @param {boolean} folded
   */
  #fold({ view }, folded) {
    if (folded) this.#folded.add(view);
    else this.#folded.delete(view);
    this.#select(view);
  }

  /** @param {KeyboardEvent} event */
  #move(event) {
    const at = this.#listed.findIndex(({ view }) =>
      this.#list.elementOf(String(view))?.contains(focusedNear(this.element)),
    );
    const view = this.#listed[at];
    if (!view) return;
    const isOpen = this.#graph.hasChildren(view) && !this.#folded.has(view.view);
    /** @param {GraphView | undefined} to */
    const go = (to) => to && this.#select(to.view);
    const action = {
      ArrowDown: () => go(this.#listed[at + 1]),
      ArrowUp: () => go(this.#listed[at - 1]),
      Home: () => go(this.#listed[0]),
      End: () => go(this.#listed.at(-1)),
      ArrowRight: () => (isOpen ? go(this.#listed[at + 1]) : this.#fold(view, false)),
      ArrowLeft: () => (isOpen ? this.#fold(view, true) : go(this.#graph.views.get(view.parent))),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }

  #draw() {
    const all = [...this.#graph.views.values()];
    const searching = this.#search.value.trim() !== "";
    const matches = matcher(this.#search.value);
    const hidden = new Set();
    for (const { view, parent } of all) if (hidden.has(parent) || this.#folded.has(parent)) hidden.add(view);
    this.#listed = all.filter((view) =>
      searching ? matches(this.#graph.nameOf(view), view.arguments) : !hidden.has(view.view),
    );
    const chosen = this.#graph.views.get(this.#view ?? -1) ?? all[0];
    const entry = this.#listed.includes(chosen) ? chosen : this.#listed[0];
    const rows = this.#listed.map((view) => {
      const looks = {
        depth: searching ? 0 : this.#graph.depthOf(view),
        open: !searching && this.#graph.hasChildren(view) ? !this.#folded.has(view.view) : null,
        selected: view === chosen,
        tabbable: view === entry,
      };
      return {
        key: String(view.view),
        data: [this.#graph.nameOf(view), view.arguments, looks],
        draw: () => this.#row(view, looks),
      };
    });
    const nothing =
      all.length > 0
        ? emptyRow("Nothing matches", "Clear the search to see every view.")
        : emptyRow("No views", "The views that are on screen appear here while the app runs.");
    setAttribute(this.#list.box, "role", rows.length > 0 && "tree");
    setAttribute(this.#list.box, "aria-label", rows.length > 0 && "Views");
    this.#list.show(rows.length > 0 ? rows : [nothing]);
    this.#detail.hidden = !chosen;
    if (chosen) this.#drawDetail(chosen);
  }

  /**
   * @param {GraphView} view
   * @param {{ depth: number, open: boolean | null, selected: boolean, tabbable: boolean }} looks
   */
  #row(view, { depth, open, selected, tabbable }) {
    const outline = () => this.#outline(view.view);
    const fold = (/** @type {Event} */ event) => {
      event.stopPropagation();
      this.#fold(view, open === true);
    };
    const item = h(
      "button",
      {
        class: "line tree-item",
        role: "treeitem",
        tabindex: tabbable ? 0 : -1,
        "aria-level": depth + 1,
        "aria-selected": String(selected),
        "aria-expanded": open !== null && String(open),
        onclick: () => this.#select(view.view),
        onpointerenter: outline,
        onfocus: outline,
      },
      h("span", { class: "fold", onclick: fold }, open !== null && icon("chevron")),
      h("span", {}, this.#graph.nameOf(view)),
      h(
        "code",
        { class: "type" },
        view.helper ? `helper: ${view.arguments}` : view.arguments && `(${view.arguments})`,
      ),
    );
    item.style.setProperty("--depth", String(depth));
    return h("div", { role: "none" }, item);
  }

  /** @param {GraphView} view */
  #drawDetail(view) {
    /** @type {import("./view-detail.js").Guide} */
    const guide = {
      graph: this.#graph,
      preview: this.#context.preview,
      outline: (id) => this.#outline(id),
      showView: (view) => this.#select(view.view),
      showValue: ({ id, kind, view, ordinal }) => {
        this.#value = { id, view, ordinal: kind === "state" ? ordinal : null };
        this.#draw();
        this.#detail.focus();
      },
    };
    const value = this.#findValue();
    const parts = value ? valueDetail(value, guide) : viewDetail(view, guide);
    // A running timer refreshes the panel all the time, and must not take a button from under the pointer.
    const drawn = JSON.stringify([
      value,
      view.view,
      view.reads,
      view.part_reads,
      parts.map((part) => part.textContent),
    ]);
    if (drawn === this.#drawn) return;
    this.#drawn = drawn;
    const focused = [...this.#detail.querySelectorAll("a, button")].findIndex((control) =>
      control.matches(":focus"),
    );
    this.#detail.replaceChildren(...parts);
    /** @type {HTMLElement | undefined} */ (this.#detail.querySelectorAll("a, button")[focused])?.focus();
  }

  #findValue() {
    if (!this.#value) return undefined;
    const { id, view, ordinal } = this.#value;
    if (view === null || ordinal === null) return this.#graph.values.get(id ?? "");
    return this.#graph.declaredBy(view).find((value) => value.ordinal === ordinal);
  }
}
