// What the app and its previews printed, the newest last, as in a terminal.

import { arrange, h } from "../dom.js";
import { clock } from "./outcomes.js";
import { emptyRow, matcher } from "./row-list.js";

/** @import { Line } from "../messages.js" */
/** @import { PanelContext } from "./panel.js" */

/** A loop that prints would otherwise have thousands of rows drawn at each refresh. */
const PAGE = 200;

export class OutputPanel {
  title = "Output";
  triggers = /** @type {const} */ (["output"]);
  #context;
  /** By a key that stays the same from one refresh to the next. @type {Map<string, Line>} */
  #lines = new Map();
  /** @type {Set<string>} */
  #cleared = new Set();
  /** @type {Map<string, HTMLElement>} */
  #rows = new Map();
  #limit = PAGE;
  #log = h("div", {
    class: "row-list output",
    role: "log",
    "aria-live": "off",
    "aria-label": "Lines",
    tabindex: 0,
  });
  #search = h("input", {
    type: "search",
    placeholder: "Search",
    "aria-label": "Search the output",
    oninput: () => void this.#draw(),
  });
  #earlier = h("button", { class: "small", onclick: () => void this.#showEarlier() }, "Show earlier lines");

  /** @param {PanelContext} context */
  constructor(context) {
    this.#context = context;
    const clear = () => {
      this.#cleared = new Set(this.#lines.keys());
      this.#draw();
    };
    const head = h(
      "div",
      { class: "panel-head bar" },
      this.#search,
      h("button", { onclick: clear }, "Clear"),
    );
    this.element = h("section", {}, head, this.#log);
  }

  async refresh() {
    const { lines } = await this.#context.connection.command({ do: "output" });
    /** @type {Map<string, number>} */
    const repeats = new Map();
    this.#lines = new Map(
      lines.map((line) => {
        const likeness = `${line.time} ${line.preview} ${line.text}`;
        repeats.set(likeness, (repeats.get(likeness) ?? 0) + 1);
        return [`${repeats.get(likeness)} ${likeness}`, line];
      }),
    );
    this.#draw();
  }

  #showEarlier() {
    this.#limit += 5 * PAGE;
    this.#draw();
  }

  #draw() {
    const log = this.#log;
    const following = log.scrollTop + log.clientHeight >= log.scrollHeight - 4;
    const matches = matcher(this.#search.value);
    const kept = [...this.#lines].filter(([key]) => !this.#cleared.has(key));
    const found = kept.filter(([, { text, preview }]) => matches(text, preview));
    this.#rows = new Map(
      found.slice(-this.#limit).map(([key, line]) => [key, this.#rows.get(key) ?? row(line)]),
    );
    const nothing =
      kept.length > 0
        ? emptyRow("Nothing matches", "Clear the search to see every line.")
        : emptyRow("No output", "What the app prints with `println!` or `dbg!` appears here.");
    const rows = [...(found.length > this.#limit ? [this.#earlier] : []), ...this.#rows.values()];
    arrange(log, rows.length > 0 ? rows : [nothing.draw()]);
    if (following) log.scrollTop = log.scrollHeight;
  }
}

/** @param {Line} line */
const row = ({ time, preview, text }) =>
  h(
    "div",
    { class: "printed" },
    clock(time),
    h("code", {}, text),
    preview !== null && h("span", { class: "muted", title: preview }, preview.split("::").at(-1)),
  );
