// The page's style sheets for an app, and the app's own: those at the top of its `assets/`.
//
// The app's are loaded once it uses a class, and win over the page's. A class that the page uses
// too gets a prefix, on the element and in the app's rules, so that neither styles the other's.

import { hostUrl } from "../addresses.js";
import { h } from "../dom.js";
import { versionedUrl } from "./assets.js";

const OWN = ["theme", "layout", "controls", "fields", "containers", "bars", "rows", "layers"];
const CLASS = /\.(-?[_a-zA-Z][\w-]*)/g;

// Loaded before the first tree, so that nothing is ever drawn or measured unstyled.
const texts = await Promise.all(
  OWN.map(async (name) => (await fetch(new URL(`styles/${name}.css`, import.meta.url))).text()),
);
const ownSheet = await new CSSStyleSheet().replace(`@layer devhost {\n${texts.join("\n")}}`);
const ownClasses = new Set([...texts.join().matchAll(CLASS)].map(([, name]) => name));

/** @param {string} name */
export const appClass = (name) => (ownClasses.has(name) ? `app-${name}` : name);

/** @param {CSSRuleList} rules */
function prefixClasses(rules) {
  for (const rule of rules) {
    if (rule instanceof CSSStyleRule) {
      rule.selectorText = rule.selectorText.replace(CLASS, (_, name) => `.${appClass(name)}`);
    }
    const inner = rule instanceof CSSImportRule ? rule.styleSheet : rule;
    if (inner && "cssRules" in inner) prefixClasses(/** @type {CSSRuleList} */ (inner.cssRules));
  }
}

export class AppStyles {
  #shadow;
  #advise;
  /** @type {HTMLLinkElement[]} */
  #links = [];
  /** How many loads have begun. */
  #loads = 0;

  /**
   * @param {ShadowRoot} shadow
   * @param {(text: string) => void} advise
   */
  constructor(shadow, advise) {
    this.#shadow = shadow;
    this.#advise = advise;
    shadow.adoptedStyleSheets = [ownSheet];
  }

  /** Something on the page has a class. */
  want() {
    if (this.#loads === 0) this.#load();
  }

  /** A file in `assets/` has changed. */
  refresh() {
    if (this.#loads > 0) this.#load();
  }

  /** The old sheets stay until all the new ones are ready, so nothing flashes. */
  async #load() {
    const load = ++this.#loads;
    /** @type {string[] | null} */
    const names = await fetch(hostUrl("style-sheets"))
      .then((response) => response.json())
      .catch(() => null);
    // With no host, there is another load when it is back.
    if (!names) return;
    if (names.length === 0) this.#advise("`.class(..)` has no effect until `assets/` has a `.css` file.");
    const links = await Promise.all(names.map((name) => this.#link(name)));
    const isLatest = load === this.#loads;
    for (const link of isLatest ? this.#links : links) link.remove();
    if (!isLatest) return;
    for (const link of links) link.media = "all";
    this.#links = links;
  }

  /**
   * @param {string} name
   * @returns {Promise<HTMLLinkElement>}
   */
  #link(name) {
    const link = h("link", { rel: "stylesheet", media: "not all", href: versionedUrl(name) });
    this.#shadow.append(link);
    return new Promise((resolve) => {
      const finish = (/** @type {Event} */ { type }) => {
        if (type === "error") this.#advise(`\`assets/${name}\`, or a file that it imports, could not be loaded.`);
        try {
          if (link.sheet) prefixClasses(link.sheet.cssRules);
        } catch {
          // The rules of a sheet that failed to load cannot be read, and do not apply either.
        }
        resolve(link);
      };
      for (const name of ["load", "error"]) link.addEventListener(name, finish, { once: true });
    });
  }
}
