// Notices a socket that has gone silent without closing, as after a sleep or behind a stuck tunnel.

const QUIET_MS = 10_000;
const ANSWER_MS = 10_000;
const ANSWER_ON_WAKING_MS = 3000;
const GRACE_MS = 500;
const MOST_PATIENCE = 16;

/** After each of these, the network may not be what it was. */
const WAKINGS = ["online", "offline", "focus", "visibilitychange", "resume"];

export class Heartbeat {
  #peer;
  #nextQuestion = 0;
  /** Those of the questions that have no answer yet. @type {number[]} */
  #deadlines = [];
  #listening = new AbortController();
  /**
   * On a slow link, one large message can hold up every answer. So each socket that is given up on
   * doubles the wait, until the host has sent a whole tree.
   */
  #patience = 1;

  /** @param {{ ask(): void, giveUp(): void }} peer */
  constructor(peer) {
    this.#peer = peer;
  }

  start() {
    this.#listening = new AbortController();
    const options = { capture: true, signal: this.#listening.signal };
    const wake = (/** @type {Event} */ { target }) => {
      // The focus also moves from one control to the next.
      if (!(target instanceof Element)) this.#ask(ANSWER_ON_WAKING_MS);
    };
    for (const name of WAKINGS) addEventListener(name, wake, options);
    this.#askInTurn();
  }

  stop() {
    this.#listening.abort();
    clearTimeout(this.#nextQuestion);
    this.heard();
  }

  /** Any message is a sign of life. */
  heard() {
    for (const deadline of this.#deadlines.splice(0)) clearTimeout(deadline);
  }

  /** The largest message that a socket carries has come in time. */
  keptUp() {
    this.#patience = 1;
  }

  /** It asks even while it waits, so that the host hears from it. */
  #askInTurn() {
    this.#nextQuestion = setTimeout(() => {
      this.#ask(ANSWER_MS);
      this.#askInTurn();
    }, QUIET_MS);
  }

  /** @param {number} wait */
  #ask(wait) {
    this.#peer.ask();
    const giveUp = () => {
      this.#patience = Math.min(2 * this.#patience, MOST_PATIENCE);
      this.#peer.giveUp();
    };
    // A page that was busy or asleep has yet to read what came meanwhile.
    const lookOnceMore = () => this.#deadlines.push(setTimeout(giveUp, GRACE_MS));
    this.#deadlines.push(setTimeout(lookOnceMore, wait * this.#patience));
  }
}
