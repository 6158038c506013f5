// A tab without a browser: it keeps the tree from the websocket, and sends events and commands.

import { once } from "node:events";
import WebSocket from "ws";
import { PATIENCE_MS, until } from "./wait.js";

export class Client {
  status = null;
  generation = 0;
  /** Every message from the host, in order. */
  messages = [];
  closed = false;
  #elements = new Map();
  #children = new Map();
  #sequence = 0;
  #waiting = new Map();

  /** `url` is the page's, with any query. `options` go to the `ws` package. */
  static async open(url, options) {
    const address = new URL(url);
    const client = new Client(new WebSocket(`ws://${address.host}/ws${address.search}`, options));
    await once(client.socket, "open", { signal: AbortSignal.timeout(PATIENCE_MS) });
    await client.until(() => client.messages.some((message) => message.type === "tree"), "the first tree");
    return client;
  }

  constructor(socket) {
    this.socket = socket;
    socket.on("message", (data) => this.#receive(JSON.parse(data)));
    socket.on("error", () => {});
    socket.on("close", () => {
      this.closed = true;
      for (const { reject } of this.#waiting.values()) reject(new Error("the socket closed"));
    });
  }

  /** The elements, in document order. */
  elements(parent = 0) {
    return (this.#children.get(parent) ?? []).flatMap((id) => [this.#elements.get(id), ...this.elements(id)]);
  }

  texts() {
    return this.elements().flatMap(({ kind, props }) => (kind === "text" ? [props.text] : []));
  }

  find(label, nth = 0) {
    const found = this.elements().filter(({ props }) => (props.label ?? props.text) === label)[nth];
    if (!found) throw new Error(`nothing is labelled ${label}; the texts are ${JSON.stringify(this.texts())}`);
    return found;
  }

  until(check, what, patience) {
    return until(check, () => `${what}; status ${JSON.stringify(this.status)}; texts ${JSON.stringify(this.texts())}`, patience);
  }

  sees(text) {
    return this.until(() => this.texts().includes(text), `the text ${JSON.stringify(text)}`, PATIENCE_MS);
  }

  phase(phase) {
    return this.until(() => this.status.phase === phase, `the phase ${phase}`, PATIENCE_MS);
  }

  /** Waits for a problem whose title matches, and gives it. */
  problem(pattern) {
    return this.until(() => pattern.test(this.status.problem?.title ?? "") && this.status.problem, `a problem like ${pattern}`);
  }

  /** Resolves when the host has acknowledged the event. */
  event(element, name, value = null, generation = this.generation) {
    return this.#ask({ type: "event", generation, sequence: ++this.#sequence, element: element.id, name, value });
  }

  click(label, nth) {
    return this.event(this.find(label, nth), "click");
  }

  type(label, text, nth) {
    return this.event(this.find(label, nth), "input", text);
  }

  /** Resolves with the reply, or rejects with the refusal. */
  command(name, fields = {}) {
    return this.#ask({ type: "command", id: ++this.#sequence, command: { do: name, ...fields } });
  }

  async report(reload = null) {
    return (await this.command("report", { reload })).report;
  }

  async timeline() {
    return (await this.command("timeline")).reloads;
  }

  /** The stored values by path, such as `root/profile.bio`. */
  async values() {
    const { views } = await this.command("state");
    return Object.fromEntries(views.flatMap(({ view, values }) => values.map(({ name, value }) => [`${view}.${name}`, value])));
  }

  /** Does `change`, waits for the reload that it causes, and gives that reload's report. */
  async reloadAfter(change) {
    const last = (await this.timeline())[0]?.reload ?? 0;
    await change();
    const next = await this.until(
      async () => this.status.phase !== "building" && (await this.timeline()).find(({ reload }) => reload > last),
      "a reload",
      PATIENCE_MS,
    );
    return this.report(next.reload);
  }

  close() {
    this.socket.terminate();
  }

  #ask(message) {
    let timer;
    return new Promise((resolve, reject) => {
      if (this.closed) throw new Error("the socket closed");
      this.#waiting.set(this.#sequence, { resolve, reject, isEvent: message.type === "event" });
      this.socket.send(JSON.stringify(message));
      timer = setTimeout(() => reject(new Error(`no answer came to ${JSON.stringify(message).slice(0, 200)}`)), PATIENCE_MS);
    }).finally(() => clearTimeout(timer));
  }

  #receive(message) {
    this.messages.push(message);
    if (message.type === "status") this.status = message.status;
    if (message.type === "tree") {
      this.#elements.clear();
      this.#children.clear();
      this.#apply({ op: "insert", before: null, elements: message.elements });
    }
    if (message.type === "frame") message.patches.forEach((patch) => this.#apply(patch));
    this.generation = message.generation ?? this.generation;

    // A client that fell behind gets one acknowledgement for all the events up to it.
    for (const [number, waiting] of this.#waiting) {
      if (waiting.isEvent ? !(message.type === "ack" && number <= message.sequence) : number !== message.id) continue;
      this.#waiting.delete(number);
      if (message.type === "refusal") waiting.reject(new Error(message.reason));
      else waiting.resolve(message.reply);
    }
  }

  #apply({ op, id, parent, before, elements, props }) {
    if (op === "insert") {
      elements.forEach((element, index) => this.#attach(structuredClone(element), index === 0 ? before : null));
      return;
    }
    const element = this.#elements.get(id);
    if (op === "update") {
      element.props = Object.fromEntries(Object.entries({ ...element.props, ...props }).filter(([, value]) => value !== null));
      return;
    }
    const siblings = this.#children.get(element.parent);
    siblings.splice(siblings.indexOf(id), 1);
    if (op === "move") this.#attach({ ...element, parent }, before);
  }

  #attach(element, before) {
    this.#elements.set(element.id, element);
    const siblings = this.#children.get(element.parent) ?? [];
    siblings.splice(before ? siblings.indexOf(before) : siblings.length, 0, element.id);
    this.#children.set(element.parent, siblings);
  }
}
