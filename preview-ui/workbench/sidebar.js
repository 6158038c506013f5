// Lists the app's previews by module. A name opens one alone, and its box adds it to the grid.

import { fill, h, setAttribute, withCode } from "../dom.js";
import { icon } from "../icon.js";
import { matcher } from "../inspector/row-list.js";
import { APP } from "./selection.js";

/** @import { Preview, Status } from "../messages.js" */
/** @import { Selection } from "./selection.js" */
/** @import { Settings } from "./settings.js" */

export class Sidebar {
  #selection;
  #settings;
  /** @type {Preview[]} */
  #previews = [];
  #hasRoot = true;
  #listed = "";
  /** @type {Map<string, { link: HTMLElement, box: HTMLInputElement }>} */
  #choices = new Map();
  #list = h("div");
  #search = h("input", {
    type: "search",
    placeholder: "Search previews",
    "aria-label": "Search previews",
    oninput: () => void this.#draw(),
  });
  element = h("nav", { class: "sidebar", "aria-label": "Previews", hidden: true }, this.#search, this.#list);

  /**
   * @param {Selection} selection
   * @param {Settings} settings
   */
  constructor(selection, settings) {
    this.#selection = selection;
    this.#settings = settings;
    selection.listen(() => this.#mark());
    settings.listen(() => this.#mark());
    this.#draw();
  }

  /** @param {Status} status */
  show({ previews, has_root }) {
    const listed = JSON.stringify([has_root, previews.map(({ id, title }) => [id, title])]);
    if (listed === this.#listed) return;
    this.#listed = listed;
    this.#previews = previews;
    this.#hasRoot = has_root || previews.length === 0;
    this.#draw();
  }

  #draw() {
    const matches = matcher(this.#search.value);
    const found = this.#previews.filter(({ id, title }) => matches(id, title));
    const modules = [...new Set(found.map(({ module }) => module))];
    const note =
      this.#previews.length === 0
        ? "Put `#[preview]` on a function to see its view here, with state of its own."
        : found.length === 0 && "No preview matches.";
    this.#choices.clear();
    fill(
      this.#list,
      this.#hasRoot && matches("app") && this.#choice(APP, "App"),
      ...modules.map((name) =>
        this.#module(
          name,
          found.filter(({ module }) => module === name),
        ),
      ),
      note && h("p", {}, ...withCode(note)),
    );
    this.#mark();
  }

  /**
   * @param {string} path
   * @param {Preview[]} previews
   */
  #module(path, previews) {
    // Every path starts with the crate, which says nothing where there is a module to name.
    const name = path.replace(/^[^:]*::/, "");
    const label = `Show all of ${name}`;
    const onclick = () => this.#selection.open(previews.map(({ id }) => id));
    const all = h("button", { class: "quiet", "aria-label": label, title: label, onclick }, icon("grid"));
    return h(
      "div",
      { role: "group", "aria-label": name },
      h("div", { class: "module" }, h("h2", { title: path }, name), previews.length > 1 && all),
      ...previews.map(({ id, title }) => this.#choice(id, title)),
    );
  }

  /**
   * @param {string} id
   * @param {string} title
   */
  #choice(id, title) {
    const onclick = (/** @type {MouseEvent} */ event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      this.#selection.open([id]);
    };
    const onchange = () => {
      this.#selection.toggle(id);
      this.#mark();
    };
    const link = h("a", { href: this.#selection.addressOf([id]), title: id, onclick }, title);
    const label = `Show ${title} in the grid`;
    const box = h("input", { type: "checkbox", "aria-label": label, title: label, onchange });
    this.#choices.set(id, { link, box });
    return h("div", { class: "choice" }, link, box);
  }

  #mark() {
    this.element.hidden = !(this.#settings.values.sidebar ?? this.#previews.length > 0);
    for (const [id, { link, box }] of this.#choices) {
      box.checked = this.#selection.ids.includes(id);
      setAttribute(link, "aria-current", id === this.#selection.focus && "page");
    }
  }
}
