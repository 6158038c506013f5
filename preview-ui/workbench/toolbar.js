// The workbench's top bar: the app's name, its phase, the keying, the theme and what is in view.

import { hostUrl } from "../addresses.js";
import { fill, h, setText } from "../dom.js";
import { icon } from "../icon.js";
import { KEYINGS } from "../inspector/outcomes.js";
import { prefersDark } from "../preview/window-traits.js";
import { CompilerWarnings } from "./compiler-warnings.js";

/** @import { IconName } from "../icon.js" */
/** @import { Standing } from "../preview/preview.js" */
/** @import { Settings } from "./settings.js" */
/** @import { Sidebar } from "./sidebar.js" */
/** @import { Tile } from "./tile.js" */

/** @type {Record<Standing, [IconName, string]>} */
const PHASES = {
  building: ["busy", "Building"],
  live: ["check", "Live"],
  failed: ["failure", "Failed"],
  disconnected: ["unplugged", "Disconnected"],
  waiting: ["pause", "Waiting"],
};

export class Toolbar {
  #settings;
  #sidebar;
  /** The one in focus. @type {Tile | null} */
  #tile = null;
  #name = h("h1", {}, "devhost");
  #phase = h("span", { class: "phase", role: "status" });
  #warnings = new CompilerWarnings();
  #keying = h(
    "select",
    {
      id: "keying",
      title: "How later reloads match stored values to declarations",
      onchange: () => void this.#setKeying(),
    },
    ...KEYINGS.map((keying) => h("option", {}, keying)),
  );
  #alone = h("a", { class: "quiet", target: "_blank" }, icon("open"), "Open alone");
  #showSidebar;
  #showInspector;

  /**
   * @param {Settings} settings
   * @param {Sidebar} sidebar
   */
  constructor(settings, sidebar) {
    this.#settings = settings;
    this.#sidebar = sidebar;
    this.#showSidebar = paneButton("sidebar", "List of previews", () =>
      settings.set({ sidebar: !!sidebar.element.hidden }),
    );
    this.#showInspector = paneButton("inspector", "Inspector", () =>
      settings.set({ inspector: !settings.values.inspector }),
    );
    const theme = {
      class: "quiet",
      title: "Switch between light and dark",
      onclick: () => this.#flipTheme(),
    };
    const test = {
      class: "quiet",
      title: "Copy what you have done since the last reset as a Rust test",
      onclick: () => this.#tile?.copyAsTest(),
    };
    this.element = h(
      "header",
      { class: "toolbar" },
      this.#showSidebar,
      h("img", { src: hostUrl("ui/favicon.svg").href, alt: "", width: 20, height: 20 }),
      this.#name,
      h("div", { class: "standing" }, this.#phase, this.#warnings.element),
      h("label", { for: "keying", class: "muted" }, "Keying"),
      this.#keying,
      h("button", test, icon("copy"), "Copy as test"),
      h("button", theme, icon("theme"), "Theme"),
      this.#alone,
      this.#showInspector,
    );
  }

  /** @param {Tile} tile The one in focus. */
  show(tile) {
    const { status, phase } = (this.#tile = tile).preview;
    const { theme, inspector } = this.#settings.values;
    const { dataset } = document.documentElement;
    if (dataset.theme !== theme) dataset.theme = theme;
    this.#showSidebar.ariaExpanded = String(!this.#sidebar.element.hidden);
    this.#showInspector.ariaExpanded = String(inspector);
    this.#alone.href = tile.address;
    if (phase === null) return;
    if (this.#phase.dataset.is !== phase) fill(this.#phase, icon(PHASES[phase][0]), PHASES[phase][1]);
    this.#phase.dataset.is = phase;
    this.#keying.disabled = phase === "disconnected" || phase === "waiting";
    if (!status) return;
    this.#warnings.show(status);
    setText(this.#name, status.app);
    this.#name.title = status.root;
    this.#keying.value = status.keying;
  }

  async #setKeying() {
    if (!this.#tile) return;
    const { notices, status } = this.#tile.preview;
    const worked = await notices.run({ do: "set_keying", keying: KEYINGS[this.#keying.selectedIndex] });
    if (!worked && status) this.#keying.value = status.keying;
  }

  /** Choosing the system's own theme goes back to following the system. */
  #flipTheme() {
    const opposite = prefersDark.matches ? "light" : "dark";
    this.#settings.set({ theme: this.#settings.values.theme === opposite ? "system" : opposite });
  }
}

/**
 * @param {IconName} name
 * @param {string} label
 * @param {() => void} onclick
 */
const paneButton = (name, label, onclick) =>
  h("button", { class: "quiet", "aria-label": label, title: label, onclick }, icon(name));
