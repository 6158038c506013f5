// The workbench's top bar: the app's name, its phase, the keying and the theme.

import { fill, h, setText } from "../dom.js";
import { icon } from "../icon.js";
import { CompilerWarnings } from "./compiler-warnings.js";
import { KEYINGS } from "./outcomes.js";

/** @import { IconName } from "../icon.js" */
/** @import { Phase } from "../messages.js" */
/** @import { Preview } from "../preview/preview.js" */

/** @type {Record<Phase | "disconnected", [IconName, string]>} */
const PHASES = {
  building: ["busy", "Building"],
  live: ["check", "Live"],
  failed: ["failure", "Failed"],
  disconnected: ["unplugged", "Disconnected"],
};

const THEME_KEY = "devhost.theme";

export class Toolbar {
  #preview;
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

  /** @param {Preview} preview */
  constructor(preview) {
    this.#preview = preview;
    this.element = h(
      "header",
      { class: "toolbar" },
      h("img", { src: "/ui/favicon.svg", alt: "", width: 20, height: 20 }),
      this.#name,
      h("div", { class: "standing" }, this.#phase, this.#warnings.element),
      h("label", { for: "keying", class: "muted" }, "Keying"),
      this.#keying,
      themeButton(),
      h("a", { class: "quiet", href: `/app${location.search}`, target: "_blank" }, icon("open"), "App alone"),
    );
  }

  /** @param {Phase | "disconnected"} phase */
  show(phase) {
    const { status } = this.#preview;
    if (this.#phase.dataset.is !== phase) fill(this.#phase, icon(PHASES[phase][0]), PHASES[phase][1]);
    this.#phase.dataset.is = phase;
    this.#keying.disabled = phase === "disconnected";
    if (!status) return;
    this.#warnings.show(status);
    setText(this.#name, status.app);
    this.#name.title = status.root;
    this.#keying.value = status.keying;
  }

  async #setKeying() {
    const { notices, status } = this.#preview;
    const worked = await notices.run({ do: "set_keying", keying: KEYINGS[this.#keying.selectedIndex] });
    if (!worked && status) this.#keying.value = status.keying;
  }
}

/** Flips between light and dark. Choosing the system's own theme goes back to following the system. */
function themeButton() {
  const { dataset } = document.documentElement;
  dataset.theme = localStorage.getItem(THEME_KEY) ?? "";
  const flip = () => {
    const opposite = matchMedia("(prefers-color-scheme: dark)").matches ? "light" : "dark";
    dataset.theme = dataset.theme === opposite ? "" : opposite;
    localStorage.setItem(THEME_KEY, dataset.theme);
  };
  return h(
    "button",
    { class: "quiet", title: "Switch between light and dark", onclick: flip },
    icon("theme"),
    "Theme",
  );
}
