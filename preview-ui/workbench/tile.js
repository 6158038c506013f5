// One open preview: its socket, its caption, and a screen of the chosen size to draw it on.

import { addressOf } from "../addresses.js";
import { Connection, sameTraits } from "../connection.js";
import { fill, h, setAttribute, setText } from "../dom.js";
import { icon } from "../icon.js";
import { Inspector } from "../inspector/inspector.js";
import { Preview } from "../preview/preview.js";
import { sourceLink } from "../preview/source-link.js";
import { copyAsTest } from "./copy-as-test.js";
import { Flash } from "./flash.js";
import { Screen } from "./screen.js";

/** @import { ColorScheme, Status, Traits } from "../messages.js" */
/** @import { Settings } from "./settings.js" */

export class Tile {
  #settings;
  #connection;
  #screen;
  #flash;
  /** @type {Inspector | null} */
  #inspector = null;
  /** @type {ColorScheme} */
  #scheme = "light";
  /** @type {Traits | null} */
  #traits = null;
  /** Whether the host has had these traits, so that others can only be from another tab. */
  #traitsTaken = false;

  #title = h("button", { class: "quiet title", title: "Inspect this preview" });
  #source = h("span", { class: "where" });
  #half = h("span", { class: "muted half" });
  #trouble = h("span", { class: "trouble" });
  #size = h("span", { class: "muted size" });
  #reclaim = h(
    "button",
    {
      class: "quiet",
      title: "Its views were last told of another tab's size and theme. Press to tell them of this one's.",
      hidden: true,
      onclick: () => void this.#connection.sendTraits(),
    },
    icon("warning"),
    "Use this screen",
  );
  #dismiss;
  #described = "";

  /**
   * @param {string} id Empty for the app.
   * @param {string | null} variant
   * @param {Settings} settings
   * @param {{ status(): void, focus(): void, dismiss(): void }} listener
   */
  constructor(id, variant, settings, listener) {
    this.id = id;
    this.variant = variant;
    this.#settings = settings;
    this.#connection = new Connection({ preview: id, variant });
    // The preview listens first, so that no other work stands between a save and the screen.
    this.preview = new Preview(this.#connection);
    this.#screen = new Screen(this.preview.app, () => this.#layOut());
    this.preview.canvas.prepend(this.#screen.element);
    this.#flash = new Flash(this.#connection, this.preview);
    this.preview.onStatus = () => {
      this.#describe();
      listener.status();
    };

    this.#dismiss = h("button", { class: "quiet", onclick: listener.dismiss }, icon("cross"));
    const facts = [this.#half, this.#source, this.#trouble, this.#reclaim, this.#size];
    const caption = h("div", { class: "caption" }, this.#title, ...facts, this.#dismiss);
    this.element = h("section", { class: "tile" }, caption, this.preview.canvas);
    // Ahead of the app's own handler, so that the inspector sees what this very click sets off.
    // Any earlier, and a problem panel could move the target from under the pointer.
    for (const name of ["click", "input"])
      this.element.addEventListener(name, listener.focus, { capture: true });
    this.#connection.open();
  }

  /** Made when it is first looked at. */
  get inspector() {
    return (this.#inspector ??= new Inspector(this.#connection, this.preview, this.#settings));
  }

  /** The page that shows it alone. */
  get address() {
    return addressOf("app", { preview: this.id, variant: this.variant });
  }

  /** @param {{ scheme: ColorScheme, focused: boolean, closable: boolean }} role */
  configure({ scheme, focused, closable }) {
    this.#scheme = scheme;
    this.#dismiss.hidden = !closable;
    setAttribute(this.element, "aria-current", focused && "true");
    this.preview.setLeading(focused);
    if (!focused) this.#inspector?.show(false);
    this.#flash.setEnabled(this.#settings.values.flash);
    this.#layOut();
    this.#describe();
  }

  copyAsTest() {
    return copyAsTest(this.#connection, this.preview);
  }

  close() {
    this.#inspector?.show(false);
    this.preview.setLeading(false);
    this.#screen.dispose();
    this.#connection.close();
  }

  #layOut() {
    const { size, zoom, textScale, rightToLeft } = this.#settings.values;
    const { width, height, scale } = this.#screen.layOut(size, zoom);
    // Before the browser has laid the tile out, it has no size to tell of.
    if (width === 0 || height === 0) return;
    setText(this.#size, `${width} × ${height}${scale === 1 ? "" : ` · ${Math.round(scale * 100)}%`}`);
    /** @type {Traits} */
    const traits = {
      color_scheme: this.#scheme,
      width,
      height,
      text_scale: textScale,
      layout_direction: rightToLeft ? "right_to_left" : "left_to_right",
    };
    if (this.#traits && sameTraits(traits, this.#traits)) return;
    this.#traits = traits;
    this.#traitsTaken = false;
    this.preview.setTraits(traits);
    this.#compareTraits();
  }

  #compareTraits() {
    const { status, phase } = this.preview;
    const agree = status !== null && this.#traits !== null && sameTraits(status.traits, this.#traits);
    this.#traitsTaken = phase !== "disconnected" && (this.#traitsTaken || agree);
    this.#reclaim.hidden = agree || !this.#traitsTaken;
  }

  #describe() {
    this.#compareTraits();
    const { status, hasPicture } = this.preview;
    const listed = status?.previews.find(({ id }) => id === this.id);
    const title = this.id ? (listed?.title ?? this.id) : "App";
    const paired = this.#settings.values.appearance === "both";
    const trouble = status && troubleOf(status, hasPicture);
    const passing = !status?.problem;
    const described = JSON.stringify([title, listed, paired, trouble, passing]);
    if (described === this.#described) return;
    this.#described = described;

    const name = paired ? `${title}, ${this.variant ?? "light"}` : title;
    this.element.ariaLabel = name;
    this.#dismiss.ariaLabel = this.#dismiss.title = `Close ${title}`;
    setText(this.#title, title);
    setText(this.#half, !paired ? "" : this.variant ? "Dark, with its own state" : "Light");
    fill(this.#source, listed && sourceLink(status, listed.location));
    this.#trouble.classList.toggle("passing", passing && trouble !== null);
    fill(this.#trouble, trouble && icon(passing ? "clock" : "failure"), trouble);
  }
}

/**
 * What is amiss with a preview, in a few words.
 * @param {Status} status
 * @param {boolean} hasPicture
 */
function troubleOf({ phase, problem }, hasPicture) {
  if (problem?.kind === "crash") return "Crashed";
  if (phase !== "live" && hasPicture) return "Older than the code on disk";
  return problem && (problem.kind === "panic" ? "Panicked" : "Failed");
}
