// The middle of the workbench: a tile for each open preview, and no socket for any other.
//
// A failed build is the same in every tile, so only the one in focus has its problem spelt out.

import { arrange, h } from "../dom.js";
import { prefersDark } from "../preview/window-traits.js";
import { screenBar } from "./screen-bar.js";
import { Tile } from "./tile.js";

/** @import { Selection } from "./selection.js" */
/** @import { Settings } from "./settings.js" */

/** The instance that is the dark half of a pair. */
const DARK = "dark";

export class Board {
  /**
   * Called with the tile in focus whenever it, its status or the settings change.
   * @type {(tile: Tile) => void}
   */
  onFocus = () => undefined;

  #selection;
  #settings;
  /** @type {Tile[]} */
  #tiles = [];
  /** @type {Tile | null} */
  #focused = null;
  /** Which half of a pair has the focus. @type {string | null} */
  #variant = null;
  #grid = h("div", { class: "tiles" });
  #banners = h("div", { class: "board-banners" });
  #problem = h("div", { class: "board-problem" });

  /**
   * @param {Selection} selection
   * @param {Settings} settings
   */
  constructor(selection, settings) {
    this.#selection = selection;
    this.#settings = settings;
    const parts = [this.#banners, this.#grid, this.#problem, screenBar(settings)];
    this.element = h("main", { class: "board", "aria-label": "Preview" }, ...parts);
    selection.listen(() => this.draw());
    settings.listen(() => this.draw());
    prefersDark.addEventListener("change", () => this.draw());
  }

  draw() {
    const { ids, focus } = this.#selection;
    const paired = this.#settings.values.appearance === "both";
    const old = this.#tiles;
    if (!paired) this.#variant = null;
    this.#tiles = ids.flatMap((id) =>
      (paired ? [null, DARK] : [null]).map(
        (variant) =>
          old.find((tile) => tile.id === id && tile.variant === variant) ?? this.#open(id, variant),
      ),
    );
    for (const tile of old) if (!this.#tiles.includes(tile)) tile.close();
    this.#grid.classList.toggle("several", this.#tiles.length > 1);
    this.#grid.classList.toggle("paired", paired);
    this.#grid.dataset.size = this.#settings.values.size;
    arrange(
      this.#grid,
      this.#tiles.map((tile) => tile.element),
    );

    const focused =
      this.#tiles.find((tile) => tile.id === focus && tile.variant === this.#variant) ?? this.#tiles[0];
    this.#focused = focused;
    for (const tile of this.#tiles) {
      tile.configure({ scheme: this.#schemeOf(tile), focused: tile === focused, closable: ids.length > 1 });
    }
    arrange(this.#banners, [focused.preview.banners]);
    arrange(this.#problem, [focused.preview.problem.element]);
    this.onFocus(focused);
  }

  /**
   * @param {string} id
   * @param {string | null} variant
   */
  #open(id, variant) {
    /** @type {Tile} */
    const tile = new Tile(id, variant, this.#settings, {
      status: () => tile === this.#focused && this.onFocus(tile),
      dismiss: () => this.#selection.toggle(id),
      focus: () => {
        if (tile === this.#focused) return;
        this.#variant = variant;
        this.#selection.setFocus(id);
      },
    });
    return tile;
  }

  /**
   * @param {Tile} tile
   * @returns {import("../messages.js").ColorScheme}
   */
  #schemeOf({ variant }) {
    const { appearance, theme } = this.#settings.values;
    if (appearance === "both") return variant === DARK ? "dark" : "light";
    if (appearance !== "auto") return appearance;
    if (theme !== "system") return theme;
    return prefersDark.matches ? "dark" : "light";
  }
}
