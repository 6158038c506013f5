// The live app with what must be said over it: build progress, problems, notices and a lost host.
//
// Both pages are built on it, and lay out its parts. It ties one connection to one renderer. The one
// that leads marks `<html>` with the phase and the generation that are on screen.

import { fill, h, setAttribute } from "../dom.js";
import { lookUp } from "../render/props.js";
import { Renderer } from "../render/renderer.js";
import { Address } from "./address.js";
import { openSourceOnAltClick } from "./alt-click.js";
import { BROWSER_ACTIONS } from "./browser-actions.js";
import { Notices } from "./notices.js";
import { ProblemPanel } from "./problem.js";
import { buildProgress, statusBanners } from "./status.js";

/** @import { Connection } from "../connection.js" */
/** @import { JsonValue, Patch, Phase, Status, TextEdit, Traits } from "../messages.js" */

/** @typedef {Phase | "disconnected" | "waiting"} Standing `waiting` is for a place on a full server. */

export class Preview {
  /** The last status that the host sent. @type {Status | null} */
  status = null;
  /** The element whose shadow root holds the app. */
  app = h("div", { class: "app" });
  /** The box around the app, for things that are drawn over it. */
  canvas = h("div", { class: "canvas" }, this.app);
  banners = h("div", { class: "banners", role: "status" });
  /** Null until the host has answered or failed to. @type {Standing | null} */
  phase = null;
  /** Called when the status or the phase may have changed. @type {() => void} */
  onStatus = () => undefined;

  #connection;
  #address;
  #leads = false;
  /** The pace of the next frame. @type {JsonValue | undefined} */
  #animation;
  /** Why the host turned the page away. @type {string | null} */
  #rejection = null;
  #progress = h("div", { class: "build" });
  #generation = 0;
  /** Whether this connection has sent its tree. */
  #greeted = false;
  /** Whether the page shows the host's tree, and not one left from an earlier connection. */
  #current = false;
  /** @type {{ sequence: number, onAck?: () => void }[]} */
  #unacknowledged = [];

  /** @param {Connection} connection */
  constructor(connection) {
    this.#connection = connection;
    this.notices = new Notices(connection);
    this.renderer = new Renderer(this.app, {
      send: (...event) => this.#send(...event),
      lost: (what) => this.notices.warn(`${what} did not reach the app.`),
      say: (text) => this.notices.warn(text),
      advise: (text) => void (this.status?.root && this.notices.say(text)),
    });
    this.#address = new Address(this.renderer, (text) => this.notices.warn(text));
    this.problem = new ProblemPanel(() => this.notices.run({ do: "reset", view: null, ordinal: null }));
    this.canvas.append(this.#progress, this.notices.element);
    openSourceOnAltClick(this, connection);

    connection.listen({
      frame: ({ generation, patches }) => this.#draw(generation, patches),
      tree: ({ generation, elements }) => {
        // Files may have changed while there was no host to say so.
        if (this.phase === "disconnected") this.renderer.refetchAssets();
        this.#rejection = null;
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
      browser_action: ({ name, value }) => {
        if (name === "animate") this.#animation = value;
        else lookUp(BROWSER_ACTIONS, name)?.(value, this.notices);
      },
      notice: ({ text }) => this.notices.say(text),
      tasks_ended: ({ reload, text }) => this.notices.offerPutBack(text, reload),
      refusal: ({ reason }) => this.notices.warn(reason),
      changed: ({ topic }) => topic === "assets" && this.renderer.refetchAssets(),
      closed: ({ reason }) => this.#disconnected(reason),
    });
  }

  /** Whether an app is drawn, and is the one that the host has. */
  get hasPicture() {
    return this.#current && !this.renderer.isEmpty;
  }

  /** @param {boolean} leads Whether `<html>`, the title, the address and the keyboard belong to this preview. */
  setLeading(leads) {
    this.#leads = leads;
    this.#address.setFollowing(leads);
    if (leads) addEventListener("keydown", this.#onKey, { capture: true });
    else removeEventListener("keydown", this.#onKey, { capture: true });
    this.#markDocument();
  }

  /** The workbench's own controls keep their keys. */
  #onKey = (/** @type {KeyboardEvent} */ event) => {
    if (event.target === this.app || event.target === document.body) this.renderer.pressShortcut(event);
  };

  /**
   * Draws the app for this screen, and tells its views.
   * @param {Traits} traits
   */
  setTraits(traits) {
    this.renderer.setTraits(traits);
    this.#connection.setTraits(traits);
  }

  /**
   * @param {number} generation
   * @param {Patch[]} patches
   */
  #draw(generation, patches) {
    const replacing = !this.#current;
    const reloaded = replacing || generation !== this.#generation;
    const animation = this.#animation;
    this.#animation = undefined;
    this.#current = true;
    this.#setGeneration(generation);
    try {
      if (replacing) this.renderer.replace(patches);
      else this.renderer.apply(patches, animation);
    } catch (error) {
      // A half-applied frame would show something that the app never rendered.
      this.#connection.restart();
      throw error;
    }
    if (reloaded) this.renderer.resend();
    if (replacing) this.#showStatus();
    this.#address.drawn(reloaded);
    this.#showTitle();
  }

  /** @param {number} generation */
  #setGeneration(generation) {
    this.#generation = generation;
    if (this.#leads) document.documentElement.dataset.generation = String(generation);
  }

  /**
   * @param {number} element
   * @param {string} name
   * @param {JsonValue} value
   * @param {() => void} [onAck]
   * @param {TextEdit} [edit]
   */
  #send(element, name, value, onAck, edit) {
    if (!this.#current || !this.#connection.isOpen) return false;
    const sequence = this.#connection.sendEvent({ generation: this.#generation, element, name, value, edit });
    this.#unacknowledged.push({ sequence, onAck });
    return true;
  }

  /** @param {string | null} rejection */
  #disconnected(rejection) {
    // Each retry that fails ends here, and must not make the page flicker.
    if (this.phase !== null && !this.#greeted && rejection === this.#rejection) return;
    this.#rejection = rejection;
    // Controls send their values again by themselves. A click cannot be repeated safely.
    if (this.#unacknowledged.some(({ onAck }) => !onAck)) {
      this.notices.warn("The connection closed before the host confirmed your last action.");
    }
    this.#unacknowledged = [];
    this.#address.interrupt();
    this.#greeted = this.#current = false;
    this.#showStatus();
  }

  #showStatus() {
    const status = this.#greeted ? this.status : null;
    const { isEmpty } = this.renderer;
    this.phase = status?.phase ?? (this.#rejection === null ? "disconnected" : "waiting");
    this.#markDocument();
    this.app.classList.toggle("stale", !this.#current);
    this.problem.show(status, this.hasPicture);
    fill(this.banners, ...statusBanners(status, this.#rejection));
    fill(this.#progress, ...buildProgress(status, isEmpty, this.#connection.showsApp));
    this.onStatus();
  }

  #markDocument() {
    if (!this.#leads) return;
    setAttribute(document.documentElement, "data-phase", this.phase);
    setAttribute(document.documentElement, "data-generation", this.phase && this.#generation);
    this.#showTitle();
  }

  #showTitle() {
    if (!this.#leads || !this.status) return;
    // Only a host that serves the workbench tells where the source is.
    const title = `${this.renderer.title || this.status.app}${this.status.root ? " · devhost" : ""}`;
    if (document.title !== title) document.title = title;
  }
}
