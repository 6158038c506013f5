// The live app with what must be said over it: build progress, problems, notices and a lost host.
//
// Both pages are built on it. It ties the connection to the renderer, and marks `<html>` with the
// phase and the generation that are on screen.

import { fill, h } from "../dom.js";
import { Renderer } from "../render/renderer.js";
import { Notices } from "./notices.js";
import { ProblemPanel } from "./problem.js";
import { buildProgress, statusBanners } from "./status.js";

/** @import { Connection } from "../connection.js" */
/** @import { JsonValue, Patch, Phase, Status } from "../messages.js" */

export class Preview {
  /** The last status that the host sent. @type {Status | null} */
  status = null;
  /** The element whose shadow root holds the app. */
  app = h("div", { class: "app" });
  /** The box around the app, for things that are drawn over it. */
  canvas = h("div", { class: "canvas" }, this.app);
  /** @type {(phase: Phase | "disconnected") => void} */
  onPhase = () => undefined;

  #connection;
  #problem;
  #banners = h("div", { class: "banners", role: "status" });
  #progress = h("div", { class: "build" });
  #generation = 0;
  /** Whether this connection has sent its tree. */
  #greeted = false;
  /** Whether the page shows the host's tree, and not one left from an earlier connection. */
  #current = false;
  /** @type {{ sequence: number, onAck?: () => void }[]} */
  #unacknowledged = [];

  /**
   * @param {HTMLElement} container
   * @param {Connection} connection
   */
  constructor(container, connection) {
    this.#connection = connection;
    this.notices = new Notices(connection);
    this.renderer = new Renderer(this.app, {
      send: (...event) => this.#send(...event),
      lost: (what) => this.notices.warn(`${what} did not reach the app.`),
    });
    this.#problem = new ProblemPanel(() => this.notices.run({ do: "reset", view: null, ordinal: null }));
    this.canvas.append(this.#progress, this.notices.element);
    container.append(this.#banners, this.canvas, this.#problem.element);

    connection.listen({
      frame: ({ generation, patches }) => this.#draw(generation, patches),
      tree: ({ generation, elements }) => {
        this.#greeted = true;
        this.#current = false;
        // A host that has just started has nothing to show yet, and the old picture is better than none.
        if (elements.length > 0 || this.status?.phase === "live") {
          this.#draw(generation, [{ op: "insert", before: null, elements }]);
        } else {
          this.#setGeneration(generation);
        }
        this.#showStatus();
      },
      ack: ({ sequence }) => {
        while (this.#unacknowledged[0]?.sequence <= sequence) this.#unacknowledged.shift()?.onAck?.();
      },
      status: ({ status }) => {
        this.status = status;
        if (!this.#greeted) return;
        if (!this.#current && status.phase === "live") this.#draw(this.#generation, []);
        this.#showStatus();
      },
      notice: ({ text }) => this.notices.say(text),
      refusal: ({ reason }) => this.notices.warn(reason),
      closed: () => this.#disconnected(),
    });
  }

  /**
   * @param {number} generation
   * @param {Patch[]} patches
   */
  #draw(generation, patches) {
    const replacing = !this.#current;
    const reloaded = replacing || generation !== this.#generation;
    this.#current = true;
    this.#setGeneration(generation);
    try {
      if (replacing) this.renderer.replace(patches);
      else this.renderer.apply(patches);
    } catch (error) {
      // A half-applied frame would show something that the app never rendered.
      this.#connection.restart();
      throw error;
    }
    if (reloaded) this.renderer.resend();
    if (replacing) this.#showStatus();
  }

  /** @param {number} generation */
  #setGeneration(generation) {
    this.#generation = generation;
    document.documentElement.dataset.generation = String(generation);
  }

  /**
   * @param {number} element
   * @param {string} name
   * @param {JsonValue} value
   * @param {() => void} [onAck]
   */
  #send(element, name, value, onAck) {
    if (!this.#current || !this.#connection.isOpen) return false;
    const sequence = this.#connection.sendEvent({ generation: this.#generation, element, name, value });
    this.#unacknowledged.push({ sequence, onAck });
    return true;
  }

  #disconnected() {
    // Controls send their values again by themselves. A click cannot be repeated safely.
    if (this.#unacknowledged.some(({ onAck }) => !onAck)) {
      this.notices.warn("The connection closed before the host confirmed your last action.");
    }
    this.#unacknowledged = [];
    this.#greeted = this.#current = false;
    this.#showStatus();
  }

  #showStatus() {
    const status = this.#greeted ? this.status : null;
    const phase = status?.phase ?? "disconnected";
    const { isEmpty } = this.renderer;
    document.documentElement.dataset.phase = phase;
    if (status) document.title = `${status.app} · devhost`;
    this.app.classList.toggle("stale", !this.#current);
    this.#problem.show(status, this.#current && !isEmpty);
    fill(this.#banners, ...statusBanners(status));
    fill(this.#progress, ...buildProgress(status, isEmpty));
    this.onPhase(phase);
  }
}
