// A scrolling list that stays quick with any number of rows, and still while it is refreshed.
//
// Rows are drawn a page at a time as the user nears the end. A row is drawn again only if it changed.

import { arrange, focusedNear, h, withCode } from "../dom.js";

/**
 * @typedef {object} Row
 * @property {string} key Names the row from one refresh to the next.
 * @property {unknown} data The row is drawn again when this changes.
 * @property {() => HTMLElement} draw
 */

const PAGE = 30;
const CONTROLS = "a[href], button, input, select, textarea";

export class RowList {
  /** The parent of the rows. */
  box = h("div");
  #end = h("div");
  element = h(
    "div",
    { class: "row-list", onscroll: () => void (this.#scrolled = true) },
    this.box,
    this.#end,
  );
  /** @type {Row[]} */
  #rows = [];
  #limit = PAGE;
  #scrolled = false;
  /** @type {Map<string, { data: string, element: HTMLElement }>} */
  #drawn = new Map();
  #nearEnd = new IntersectionObserver(
    (changes) => {
      if (!changes.at(-1)?.isIntersecting || this.#limit >= this.#rows.length) return;
      this.#limit += PAGE;
      this.#draw();
    },
    { root: this.element, rootMargin: "600px" },
  );

  /** @param {Row[]} rows */
  show(rows) {
    this.#rows = rows;
    this.#draw();
  }

  /** Goes back to the top, for rows that have nothing to do with the last ones. */
  rewind() {
    this.#limit = PAGE;
    // Setting it forces a layout of the whole page, app and all.
    if (this.#scrolled) this.element.scrollTop = 0;
    this.#scrolled = false;
  }

  /** @param {string} key */
  elementOf(key) {
    return this.#drawn.get(key)?.element;
  }

  /**
   * Draws as far as a row and scrolls to it.
   * @param {string} key
   * @param {ScrollLogicalPosition} block
   */
  reveal(key, block = "center") {
    this.#limit = Math.max(this.#limit, this.#rows.findIndex((row) => row.key === key) + PAGE);
    this.#draw();
    this.elementOf(key)?.scrollIntoView({ block });
  }

  #draw() {
    const focused = focusedNear(this.element);
    const [focusedKey, focusedRow] = [...this.#drawn].find(([, row]) => row.element.contains(focused)) ?? [];
    const old = this.#drawn;
    this.#drawn = new Map();
    for (const row of this.#rows.slice(0, this.#limit)) {
      const data = JSON.stringify(row.data);
      const same = old.get(row.key);
      this.#drawn.set(row.key, same?.data === data ? same : { data, element: row.draw() });
    }
    arrange(
      this.box,
      [...this.#drawn.values()].map((row) => row.element),
    );
    if (focused && focusedKey && focusedRow && !focused.isConnected) {
      const index = [...focusedRow.element.querySelectorAll(CONTROLS)].indexOf(focused);
      // If the row has gone, as a discarded one does, the keyboard goes on from its place.
      const rows = [...this.#drawn.values()].map((row) => row.element);
      const heir = rows[[...old.keys()].indexOf(focusedKey)] ?? rows.at(-1);
      const control =
        this.elementOf(focusedKey)?.querySelectorAll(CONTROLS)[index] ??
        (this.elementOf(focusedKey) ?? heir)?.querySelector(CONTROLS);
      if (control instanceof HTMLElement) control.focus({ preventScroll: true });
    }
    // Observing afresh reports the end again if a page was too short to push it away.
    this.#nearEnd.disconnect();
    this.#nearEnd.observe(this.#end);
  }
}

/**
 * The one row of a list that has nothing to show.
 * @param {string} title
 * @param {string} explanation
 * @returns {Row}
 */
export const emptyRow = (title, explanation) => ({
  key: "empty",
  data: [title, explanation],
  draw: () => h("div", { class: "empty" }, h("strong", {}, title), h("p", {}, ...withCode(explanation))),
});

/**
 * A test for whether some texts hold every word of a search.
 * @param {string} search
 */
export function matcher(search) {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return (/** @type {(string | null)[]} */ ...texts) => {
    if (words.length === 0) return true;
    const all = texts.join("\n").toLowerCase();
    return words.every((word) => all.includes(word));
  };
}
