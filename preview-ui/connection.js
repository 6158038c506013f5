// The websocket to the host: it reconnects by itself, numbers events and pairs commands with replies.
//
// It touches no DOM.

/** @import { ClientMessage, Command, HostMessage, JsonValue, Reply } from "./messages.js" */

/** @typedef {HostMessage | { type: "closed" }} News */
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

  get isOpen() {
    return this.#socket?.readyState === WebSocket.OPEN;
  }

  /**
   * Listeners hear each message in the order in which they were added.
   * @param {Listener} listener
   */
  listen(listener) {
    this.#listeners.push(listener);
  }

  open() {
    const url = new URL(`/ws${location.search}`, location.href);
    url.protocol = url.protocol.replace("http", "ws");
    const socket = new WebSocket(url);
    socket.onopen = () => (this.#retries = 0);
    socket.onmessage = ({ data }) => this.#receive(JSON.parse(data));
    socket.onclose = () => this.#closed();
    this.#socket = socket;
  }

  /** Drops the socket, so that the next one starts from a full tree. */
  restart() {
    this.#socket?.close();
  }

  /**
   * Sends an event and returns the sequence number that the host will acknowledge.
   * @param {{ generation: number, element: number, name: string, value: JsonValue }} event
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
    if ((message.type === "reply" || message.type === "refusal") && message.id !== null) {
      const command = this.#commands.get(message.id);
      this.#commands.delete(message.id);
      if (message.type === "reply") command?.resolve(message.reply);
      else command?.reject(new Refusal(message.reason));
    } else {
      this.#announce(message);
    }
  }

  #closed() {
    for (const { reject } of this.#commands.values()) {
      reject(new Refusal("The connection closed before the host answered."));
    }
    this.#commands.clear();
    if (this.#retries === 0) this.#announce({ type: "closed" });
    setTimeout(() => this.open(), ++this.#retries < EAGER_RETRIES ? EAGER_RETRY_MS : PATIENT_RETRY_MS);
  }

  /** @param {News} news */
  #announce(news) {
    for (const listener of this.#listeners) listener[news.type]?.(/** @type {any} */ (news));
  }
}

/**
 * Half an emoji is a valid JavaScript string and no valid Rust one; the host would refuse the message.
 * @param {string} _key
 * @param {unknown} value
 */
function withoutLoneSurrogates(_key, value) {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\uFFFD") : value;
}
