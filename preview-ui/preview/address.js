// Keeps the browser's address and history in step with the page of the app that is shown.
//
// The address is the URL's fragment, as in `#/Books/7`, so it works wherever the page is served.
// The app's state is the truth. An address is only a request to it, and then says what came of that.

import { NOTHING } from "../render/widgets/navigation.js";

/** @import { Renderer } from "../render/renderer.js" */

/** How many earlier addresses an entry of the history remembers. */
const LONGEST_TRAIL = 20;

/** @param {string[]} segments */
const spell = (segments) => `#/${segments.slice(0, segments.findLastIndex((it) => it !== NOTHING) + 1).join("/")}`;

/** @param {string} address */
const urlOf = (address) => location.pathname + location.search + address;

/** @param {string} address */
function readable(address) {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

/**
 * The addresses of the entries that lead up to this one.
 * @returns {string[]}
 */
const trail = () => history.state?.trail ?? [];

export class Address {
  #renderer;
  #say;
  /** An address that the app has yet to be asked for. @type {string | null} */
  #wanted = null;
  /** Counts the requests, so that one that is overtaken stops. */
  #requests = 0;
  #isOpening = false;
  /** Whether the history is on its way back to where the app already is. */
  #isReturning = false;
  /** @type {AbortController | null} */
  #following = null;

  /**
   * @param {Renderer} renderer
   * @param {(text: string) => void} say
   */
  constructor(renderer, say) {
    this.#renderer = renderer;
    this.#say = say;
  }

  /** @param {boolean} follows Whether the browser's address is this app's. */
  setFollowing(follows) {
    if (follows === (this.#following !== null)) return;
    this.#following?.abort();
    this.#following = follows ? new AbortController() : null;
    if (!this.#following) return;
    addEventListener("popstate", () => this.#moved(), { signal: this.#following.signal });
    // An app that is already drawn takes the address over from another.
    this.#wanted = (this.#renderer.isEmpty && location.hash) || null;
    if (!this.#renderer.isEmpty) this.drawn(true);
  }

  /** The connection has closed, so no answer will come. The address is asked for again. */
  interrupt() {
    if (this.#isOpening) this.#wanted = location.hash;
    this.#isOpening = false;
    this.#requests++;
  }

  /** @param {boolean} isReload Whether the frame is one that Back should not undo. */
  drawn(isReload) {
    if (!this.#following || this.#isOpening || this.#isReturning) return;
    if (this.#wanted === null) return this.#record(isReload);
    // An app may show its navigation only once it has loaded something.
    if (this.#renderer.waypoints.length === 0) return;
    if (this.#renderer.isHeldOpen) this.#refuse();
    else this.#open(this.#wanted);
  }

  /** Leaving the page would close its sheet, and lose what the user has entered there. */
  #refuse() {
    this.#wanted = null;
    if (location.hash === this.#shown) return;
    this.#say("Finish or cancel the open sheet first.");
    this.#push(this.#shown);
  }

  /** @param {string} address */
  #push(address) {
    history.pushState({ trail: [...trail(), location.hash].slice(-LONGEST_TRAIL) }, "", urlOf(address));
  }

  /** Empty for an app with nothing to navigate. */
  get #shown() {
    const { waypoints } = this.#renderer;
    return waypoints.length > 0 ? spell(waypoints.flatMap((waypoint) => waypoint.segments() ?? [])) : "";
  }

  #moved() {
    this.#wanted = this.#isReturning ? null : location.hash || null;
    const isOwn = this.#isReturning;
    this.#isReturning = this.#isOpening = false;
    this.#requests++;
    this.drawn(!isOwn);
  }

  /** @param {boolean} replaces */
  #record(replaces) {
    const [shown, known] = [this.#shown, location.hash];
    if (shown === known || this.#renderer.isEmpty) return;
    const earlier = trail().lastIndexOf(shown);
    const isAbove = known.startsWith(shown.endsWith("/") ? shown : `${shown}/`);
    if (replaces || !known || !shown) {
      history.replaceState({ trail: trail() }, "", urlOf(shown));
    } else if (isAbove && earlier >= 0 && trail().slice(earlier).every((address) => address.startsWith(shown))) {
      // The app's own back button is the browser's too, so that Forward returns to the page.
      this.#isReturning = true;
      history.go(earlier - trail().length);
    } else {
      this.#push(shown);
    }
  }

  /** @param {string} address */
  async #open(address) {
    const request = ++this.#requests;
    [this.#wanted, this.#isOpening] = [null, true];
    const segments = address.slice(1).split("/").filter(Boolean);
    const left = [...segments];
    // What each waypoint shows decides which comes next.
    for (let depth = 0; depth < this.#renderer.waypoints.length; depth++) {
      const waypoint = this.#renderer.waypoints[depth];
      const own = left.splice(0, waypoint.isLast ? Infinity : 1);
      const isThere = () => readable(spell(waypoint.segments() ?? [])) === readable(spell(own));
      if (!isThere()) await waypoint.open(own);
      if (request !== this.#requests) return;
      if (!isThere()) left.length = 0;
    }
    this.#isOpening = false;
    const [asked, shown] = [spell(segments), this.#shown].map(readable);
    if (segments.length > 0 && shown !== asked && !shown.startsWith(`${asked}/`)) {
      this.#say(`There is no page at “${asked.slice(1, 200)}”.`);
    }
    this.#record(true);
  }
}
