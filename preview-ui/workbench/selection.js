// Which previews are open, and which of them the inspector looks at. The URL is where it is kept.
//
// `?preview=a&preview=b&focus=b` opens two. An empty id, or none at all, is the app itself.

import { withQuery } from "../addresses.js";

export const APP = "";

export class Selection {
  /** Never empty. */
  ids = [APP];
  focus = APP;
  /** @type {(() => void)[]} */
  #listeners = [];

  constructor() {
    this.#read();
    addEventListener("popstate", () => this.#read());
  }

  /** @param {() => void} listener */
  listen(listener) {
    this.#listeners.push(listener);
  }

  /** @param {string[]} ids */
  open(ids, focus = this.focus) {
    const address = this.addressOf(ids, focus);
    if (address === this.addressOf(this.ids, this.focus)) return;
    history.pushState(null, "", address);
    this.#read();
  }

  /**
   * Adds a preview to the grid or takes it away. The last one stays.
   * @param {string} id
   */
  toggle(id) {
    if (!this.ids.includes(id)) this.open([...this.ids, id]);
    else if (this.ids.length > 1) this.open(this.ids.filter((other) => other !== id));
  }

  /** @param {string} id */
  setFocus(id) {
    this.#amend(this.ids, id);
  }

  /** @param {string} id The preview that takes the app's place, if the app is open. */
  replaceApp(id) {
    if (this.ids.includes(APP)) this.#amend([...new Set(this.ids.map((other) => other || id))], this.focus);
  }

  /** @param {Partial<Record<string, string>>} renamed The present id of each preview that an edit renamed. */
  followRenames(renamed) {
    const now = (/** @type {string} */ id) => (Object.hasOwn(renamed, id) && renamed[id]) || id;
    if (this.ids.some((id) => now(id) !== id)) this.#amend([...new Set(this.ids.map(now))], now(this.focus));
  }

  /**
   * @param {string[]} ids
   * @param {string} focus
   */
  addressOf(ids, focus = ids[0]) {
    const query = new URLSearchParams(location.search);
    for (const name of ["preview", "focus"]) query.delete(name);
    if (ids.length > 1 || ids[0] !== APP) for (const id of ids) query.append("preview", id);
    if (ids.indexOf(focus) > 0) query.set("focus", focus);
    return withQuery(location.pathname, query);
  }

  /**
   * A change that the Back button need not stop at.
   * @param {string[]} ids
   * @param {string} focus
   */
  #amend(ids, focus) {
    history.replaceState(null, "", this.addressOf(ids, focus));
    this.#read();
  }

  #read() {
    const query = new URLSearchParams(location.search);
    this.ids = query.has("preview") ? [...new Set(query.getAll("preview"))] : [APP];
    this.focus = this.ids.find((id) => id === query.get("focus")) ?? this.ids[0];
    for (const listener of this.#listeners) listener();
  }
}
