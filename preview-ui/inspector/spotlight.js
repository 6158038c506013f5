// Connects the inspector to the preview: outlines a view there, and lets the user pick one.

import { fill, h } from "../dom.js";
import { icon } from "../icon.js";

/** @import { Preview } from "../preview/preview.js" */

const MOST_OUTLINES = 200;

export class Spotlight {
  #preview;
  #outlines = h("div", { class: "outlines", "aria-hidden": "true" });
  /** @type {AbortController | null} */
  #picking = null;
  /** @type {{ views: Set<number>, name: string } | null} */
  #outlined = null;

  /** @param {Preview} preview */
  constructor(preview) {
    this.#preview = preview;
    preview.canvas.append(this.#outlines);
    const follow = () => this.#outlined && this.outline(this.#outlined.views, this.#outlined.name);
    new ResizeObserver(follow).observe(preview.app);
    // Scrolling inside the app is not reported outside its shadow root.
    for (const root of [preview.canvas, preview.app.shadowRoot]) {
      root?.addEventListener("scroll", follow, { capture: true });
    }
  }

  get isPicking() {
    return this.#picking !== null;
  }

  /**
   * @param {Set<number>} views A view and those below it.
   * @param {string} name
   */
  outline(views, name) {
    this.#outlined = { views, name };
    const { canvas, renderer } = this.#preview;
    const elements = renderer.elementsOf(views).slice(0, MOST_OUTLINES);
    fill(this.#outlines, ...elements.map((element, index) => boxOver(element, canvas, index === 0 && name)));
  }

  clear() {
    this.#outlined = null;
    fill(this.#outlines);
  }

  /**
   * Until a view is chosen or Escape is pressed, the pointer and Enter choose and the app gets neither.
   * @param {{ point(view: number | null): void, end(view: number | null): void }} listener
   */
  startPicking({ point, end }) {
    const { app, renderer } = this.#preview;
    this.#picking = new AbortController();
    const options = { capture: true, signal: this.#picking.signal };
    const swallow = (/** @type {Event} */ event) => {
      event.preventDefault();
      event.stopPropagation();
    };
    const choose = (/** @type {Event} */ event) => {
      swallow(event);
      end(renderer.viewAt(event));
    };
    // A move from one of the app's elements to another is not reported outside its shadow root.
    for (const name of ["pointerover", "focusin"]) {
      app.shadowRoot?.addEventListener(name, (event) => point(renderer.viewAt(event)), options);
    }
    for (const name of ["pointerdown", "mousedown", "pointerup"])
      app.addEventListener(name, swallow, options);
    app.addEventListener("pointerleave", () => point(null), { signal: options.signal });
    app.addEventListener("click", choose, options);
    app.addEventListener("keydown", (event) => event.key === "Enter" && choose(event), options);
    document.addEventListener(
      "keydown",
      (event) => event.key === "Escape" && (swallow(event), end(null)),
      options,
    );
    app.classList.add("picking");
  }

  stopPicking() {
    this.#picking?.abort();
    this.#picking = null;
    this.#preview.app.classList.remove("picking");
    this.clear();
  }
}

/**
 * An outline of one of the app's elements, to be put in a layer that covers `canvas`.
 * @param {Element} element
 * @param {Element} canvas
 * @param {string | false} name
 */
export function boxOver(element, canvas, name) {
  const origin = canvas.getBoundingClientRect();
  const { left, top, width, height } = element.getBoundingClientRect();
  const box = h(
    "div",
    { class: "outline" },
    name && h("span", { class: top - origin.top < 24 && "inside" }, name),
  );
  box.style.inset = `${top - origin.top}px auto auto ${left - origin.left}px`;
  box.style.width = `${width}px`;
  box.style.height = `${height}px`;
  return box;
}

/** The button that starts and cancels picking. */
export class PickButton {
  element = h(
    "button",
    { "aria-pressed": "false", onclick: () => void this.#toggle() },
    icon("pick"),
    "Pick a view",
  );
  #spotlight;
  #listener;

  /**
   * @param {Spotlight} spotlight
   * @param {{ point(view: number | null): void, pick(view: number): void }} listener
   */
  constructor(spotlight, listener) {
    this.#spotlight = spotlight;
    this.#listener = listener;
  }

  cancel() {
    this.#spotlight.stopPicking();
    this.element.ariaPressed = "false";
  }

  #toggle() {
    if (this.#spotlight.isPicking) return this.cancel();
    this.element.ariaPressed = "true";
    this.#spotlight.startPicking({
      point: this.#listener.point,
      end: (view) => {
        this.cancel();
        if (view !== null) this.#listener.pick(view);
      },
    });
  }
}
