// Gives an app a screen of some size, and scales it into the room that its tile has.

import { h, setAttribute } from "../dom.js";
import { SIZES } from "./settings.js";

/** @import { Values } from "./settings.js" */

/** The least room on each side of a device that is fitted. */
const MARGIN = 12;

export class Screen {
  #app;
  /** Takes the room of the app as it is scaled, which a transform alone does not. */
  #frame = h("div", { class: "screen" });
  element = h("div", { class: "viewport" }, this.#frame);
  #room = { width: 0, height: 0 };
  #resizes;

  /**
   * @param {HTMLElement} app
   * @param {() => void} onResize
   */
  constructor(app, onResize) {
    this.#app = app;
    this.#frame.append(app);
    this.#resizes = new ResizeObserver(([{ borderBoxSize }]) => {
      this.#room = { width: borderBoxSize[0].inlineSize, height: borderBoxSize[0].blockSize };
      onResize();
    });
    this.#resizes.observe(this.element, { box: "border-box" });
  }

  /**
   * Gives the size that the app has, in its own pixels, and the scale at which it is drawn.
   * @param {Values["size"]} size
   * @param {Values["zoom"]} zoom
   */
  layOut(size, zoom) {
    const device = SIZES[size];
    const scale = zoom !== "fit" ? zoom : device ? this.#scaleToFit(device) : 1;
    const [width, height] = device ?? [this.#room.width / scale, this.#room.height / scale];
    /** @param {number} length */
    const outer = (length) => (device ? `${length * scale}px` : "100%");
    /** @param {number} length */
    const inner = (length) => (device ? `${length}px` : `${100 / scale}%`);
    Object.assign(this.#frame.style, { width: outer(width), height: outer(height) });
    Object.assign(this.#app.style, {
      width: inner(width),
      height: inner(height),
      scale: scale === 1 ? "" : scale,
    });
    const scrolls = device !== null && zoom !== "fit";
    this.element.classList.toggle("device", device !== null);
    this.element.classList.toggle("scrolls", scrolls);
    setAttribute(this.element, "tabindex", scrolls && 0);
    return { width: Math.round(width), height: Math.round(height), scale };
  }

  dispose() {
    this.#resizes.disconnect();
  }

  /** @param {number[]} device */
  #scaleToFit([width, height]) {
    const room = this.#room;
    return Math.max(
      0.05,
      Math.min(1, (room.width - 2 * MARGIN) / width, (room.height - 2 * MARGIN) / height),
    );
  }
}
