// The websocket to the host: it reconnects by itself, numbers events and pairs commands with replies.
//
// It touches no DOM.

import { addressOf, hostUrl } from "./addresses.js";
import { Heartbeat } from "./heartbeat.js";

/** @import { Scope } from "./addresses.js" */
/** @import { ClientMessage, Command, HostMessage, JsonValue, Reply, TextEdit, Traits } from "./messages.js" */

/** @typedef {{ type: "closed", reason: string | null }} Closed With a reason if the host turned the page away. */
/** @typedef {HostMessage | Closed} News */
/** @typedef {{ [Type in News["type"]]?: (news: Extract<News, { type: Type }>) => void }} Listener */
/** @typedef {Command["do"] & Reply["is"]} Query */
/**
 * @template {Command} Sent
 * @typedef {Extract<Reply, { is: Sent["do"] extends Query ? Sent["do"] : "done" }>} ReplyTo
 */

// A restarted host is usually back within seconds; one that was quit should not be pestered.
const EAGER_RETRY_MS = 100;
const PATIENT_RETRY_MS = 1000;
const EAGER_RETRIES = 100;
const TURNED_AWAY_RETRY_MS = 3000;
const PROBE_MS = 2000;

/** A command that the host refused, or that never reached it. The message says why. */
export class Refusal extends Error {}

export class Connection {
  /** @type {WebSocket | null} */
  #socket = null;
  /** @type {Listener[]} */
  #listeners = [];
  /** @type {Map<number, { resolve: (reply: any) => void, reject: (refusal: Refusal) => void }>} */
  #commands = new Map();
  #lastCommand = 0;
  #lastSequence = 0;
  #retries = 0;
  #retry = 0;
  #scope;
  #heartbeat = new Heartbeat({
    ask: () => this.#socket?.readyState === WebSocket.OPEN && this.#send({ type: "ping" }),
    giveUp: () => this.restart(),
  });
  #isClosedForGood = false;
  /** Whether the host has accepted this socket. */
  #admitted = false;
  /** Why the host turned this socket away. @type {string | null} */
  #rejection = null;
  /** @type {Traits | null} */
  #traits = null;
  /** Those who want traces. @type {Set<object>} */
  #tracers = new Set();

  /** @param {Scope} scope */
  constructor(scope) {
    this.#scope = scope;
  }

  get showsApp() {
    return !this.#scope.preview;
  }

  get isOpen() {
    return this.#admitted && this.#socket?.readyState === WebSocket.OPEN;
  }

  /**
   * Listeners hear each message in the order in which they were added.
   * @param {Listener} listener
   */
  listen(listener) {
    this.#listeners.push(listener);
  }

  open() {
    const url = new URL(addressOf("ws", this.#scope), location.href);
    url.protocol = url.protocol.replace("http", "ws");
    const socket = new WebSocket(url);
    socket.onmessage = ({ data }) => this.#receive(JSON.parse(data));
    socket.onclose = () => this.restart();
    this.#socket = socket;
    this.#heartbeat.start();
  }

  /** Closes it for good, which lets the host stop a preview that no other tab shows. */
  close() {
    this.#isClosedForGood = true;
    clearTimeout(this.#retry);
    this.#dropSocket();
  }

  /**
   * Tells the views of their screen. Tabs share traits and the last one wins, so these are sent
   * when they change and when a socket opens, and never in answer to the host.
   * @param {Traits} traits
   */
  setTraits(traits) {
    if (this.#traits && sameTraits(traits, this.#traits)) return;
    this.#traits = traits;
    this.sendTraits();
  }

  sendTraits() {
    if (this.#traits && this.isOpen) this.#send({ type: "traits", traits: this.#traits });
  }

  /**
   * The host records traces for as long as anyone wants them.
   * @param {object} who
   * @param {boolean} wanted
   */
  wantTraces(who, wanted) {
    const before = this.#tracers.size > 0;
    if (wanted) this.#tracers.add(who);
    else this.#tracers.delete(who);
    const on = this.#tracers.size > 0;
    if (on !== before && this.isOpen) this.#send({ type: "tracing", on });
  }

  /** Drops the socket, so that the next one starts from a full tree. */
  restart() {
    if (!this.#socket) return;
    const reason = this.#rejection;
    this.#dropSocket();
    this.#announce({ type: "closed", reason });
    this.#retryAfter(reason === null ? this.#nextPause() : TURNED_AWAY_RETRY_MS);
  }

  /**
   * Sends an event and returns the sequence number that the host will acknowledge.
   * @param {{ generation: number, element: number, name: string, value: JsonValue, edit?: TextEdit }} event
   */
  sendEvent(event) {
    this.#send({ type: "event", sequence: ++this.#lastSequence, ...event });
    return this.#lastSequence;
  }

  /**
   * Sends a command. The promise rejects with a {@link Refusal}.
   * @template {Command} Sent
   * @param {Sent} command
   * @returns {Promise<ReplyTo<Sent>>}
   */
  command(command) {
    return new Promise((resolve, reject) => {
      if (!this.isOpen) throw new Refusal("The host is not connected, so nothing was changed.");
      this.#commands.set(++this.#lastCommand, { resolve, reject });
      this.#send({ type: "command", id: this.#lastCommand, command });
    });
  }

  /** @param {ClientMessage} message */
  #send(message) {
    this.#socket?.send(JSON.stringify(message, withoutLoneSurrogates));
  }

  /** @param {HostMessage} message */
  #receive(message) {
    this.#heartbeat.heard();
    if (message.type === "tree") this.#heartbeat.keptUp();
    if (message.type === "pong") return;
    if ((message.type === "reply" || message.type === "refusal") && message.id !== null) {
      const command = this.#commands.get(message.id);
      this.#commands.delete(message.id);
      if (message.type === "reply") command?.resolve(message.reply);
      else command?.reject(new Refusal(message.reason));
    } else if (message.type === "refusal" && !this.#admitted) {
      this.#rejection = message.reason;
    } else {
      if (!this.#admitted) this.#admit();
      this.#announce(message);
    }
  }

  #admit() {
    this.#admitted = true;
    this.#retries = 0;
    this.sendTraits();
    if (this.#tracers.size > 0) this.#send({ type: "tracing", on: true });
  }

  #nextPause() {
    return ++this.#retries < EAGER_RETRIES ? EAGER_RETRY_MS : PATIENT_RETRY_MS;
  }

  /**
   * Firefox holds a socket back for longer after each one that fails, up to a minute. So once
   * one has failed, a plain request finds out first whether the host is away.
   * @param {number} pause
   */
  #retryAfter(pause) {
    if (this.#isClosedForGood) return;
    this.#retry = setTimeout(async () => {
      const isAway = this.#retries > 1 && (await hostIsAway());
      if (!isAway && !this.#isClosedForGood) this.open();
      else this.#retryAfter(this.#nextPause());
    }, pause);
  }

  /** It does not wait for the socket to close, which a silent one never does. */
  #dropSocket() {
    if (this.#socket) this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket?.close();
    this.#heartbeat.stop();
    this.#socket = this.#rejection = null;
    this.#admitted = false;
    for (const { reject } of this.#commands.values()) {
      reject(new Refusal("The connection closed before the host answered."));
    }
    this.#commands.clear();
  }

  /** @param {News} news */
  #announce(news) {
    for (const listener of this.#listeners) listener[news.type]?.(/** @type {any} */ (news));
  }
}

/**
 * A proxy answers for a host that is away with an error of the server. Silence proves nothing: the
 * browser may have used an old connection that has died, where a socket gets a new one.
 */
function hostIsAway() {
  const signal = AbortSignal.timeout(PROBE_MS);
  return fetch(hostUrl("ui/favicon.svg"), { method: "HEAD", cache: "no-store", signal }).then(
    ({ status }) => status >= 500,
    () => !signal.aborted,
  );
}

/**
 * @param {Traits} a
 * @param {Traits} b
 */
export const sameTraits = (a, b) =>
  Object.entries(a).every(([name, value]) => b[/** @type {keyof Traits} */ (name)] === value);

/**
 * Half an emoji is a valid JavaScript string and no valid Rust one; the host would refuse the message.
 * @param {string} _key
 * @param {unknown} value
 */
function withoutLoneSurrogates(_key, value) {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\uFFFD") : value;
}
