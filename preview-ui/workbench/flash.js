// Flashes the views whose bodies ran, and the controls that updated without one.

import { h } from "../dom.js";
import { boxOver } from "../inspector/spotlight.js";
import { isWasted, ran } from "../inspector/update.js";

/** @import { Connection } from "../connection.js" */
/** @import { Patch, Trace } from "../messages.js" */
/** @import { Preview } from "../preview/preview.js" */

const MOST_BOXES = 100;

export class Flash {
  #connection;
  #preview;
  #layer = h("div", { class: "outlines flashes", "aria-hidden": "true" });
  #enabled = false;
  /** @type {Patch[]} */
  #patches = [];
  /** The bodies that ran since the last paint. @type {Map<number, { name: string, wasted: boolean }>} */
  #bodies = new Map();
  /** The elements that changed without them. @type {Set<number>} */
  #controls = new Set();
  #scheduled = false;

  /**
   * @param {Connection} connection
   * @param {Preview} preview
   */
  constructor(connection, preview) {
    this.#connection = connection;
    this.#preview = preview;
    preview.canvas.append(this.#layer);
    this.#layer.addEventListener("animationend", ({ target }) => /** @type {Element} */ (target).remove());
    connection.listen({
      frame: ({ patches }) => void (this.#patches = this.#enabled ? patches : []),
      trace: ({ trace, patches }) => this.#enabled && this.#note(trace, patches > 0 ? this.#patches : []),
    });
  }

  /** @param {boolean} enabled */
  setEnabled(enabled) {
    this.#enabled = enabled;
    this.#connection.wantTraces(this, enabled);
  }

  /**
   * @param {Trace} trace
   * @param {Patch[]} patches
   */
  #note({ visits }, patches) {
    const parts = new Set();
    for (const visit of visits.filter(ran)) {
      if (visit.part) parts.add(visit.view);
      else this.#bodies.set(visit.view, { name: visit.name, wasted: isWasted(visit) });
    }
    for (const patch of patches) {
      if (patch.op !== "update") continue;
      if (parts.has(this.#preview.renderer.find(patch.id)?.node.view)) this.#controls.add(patch.id);
    }
    if (this.#scheduled) return;
    this.#scheduled = true;
    // Measuring forces a layout, so it waits until the frame has been painted.
    requestAnimationFrame(() => setTimeout(() => this.#draw()));
  }

  #draw() {
    const { renderer, canvas } = this.#preview;
    const tops = renderer
      .nodesOf(new Set(this.#bodies.keys()))
      .filter((node) => node.parent?.view !== node.view);
    const controls = [...this.#controls].flatMap((id) => renderer.find(id)?.node ?? []);
    const boxes = [...tops, ...controls].slice(0, MOST_BOXES).map((node, index) => {
      const body = index < tops.length ? this.#bodies.get(node.view) : undefined;
      const box = boxOver(
        node.outer,
        canvas,
        !!body && (body.wasted ? `${body.name}: no change` : body.name),
      );
      box.classList.toggle("wasted", body?.wasted ?? false);
      return box;
    });
    this.#layer.append(...boxes);
    while (this.#layer.childElementCount > MOST_BOXES) this.#layer.firstElementChild?.remove();
    this.#bodies.clear();
    this.#controls.clear();
    this.#scheduled = false;
  }
}
