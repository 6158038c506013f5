// Short messages over the preview: what a command did, why it was refused, what the host mentions.

import { Refusal } from "../connection.js";
import { h, sentence } from "../dom.js";
import { icon } from "../icon.js";

/** @import { Connection } from "../connection.js" */
/** @import { Command } from "../messages.js" */

const SHOWN_MS = 6000;
const MOST = 3;

export class Notices {
  element = h("div", { class: "notices", role: "log", "aria-label": "Notices" });
  #connection;

  /** @param {Connection} connection */
  constructor(connection) {
    this.#connection = connection;
  }

  /**
   * Runs a command that changes something, and shows what came of it. Resolves to whether it worked.
   * @param {Exclude<Command, { do: import("../connection.js").Query }>} command
   */
  async run(command) {
    try {
      this.done(await this.#connection.command(command));
      return true;
    } catch (error) {
      this.refused(error);
      return false;
    }
  }

  /**
   * Shows what a command did, with a way to undo it if it changed the state.
   * @param {{ message: string, reload: number | null }} reply
   */
  done({ message, reload }) {
    const undo = () => {
      notice.remove();
      this.run({ do: "undo", reload });
    };
    const notice = this.#add("check", message, reload !== null && h("button", { onclick: undo }, "Undo"));
    this.#fade(notice);
  }

  /**
   * Stays until the user decides, since the app may be stuck on what the tasks left.
   * @param {string} text
   * @param {number} reload
   */
  offerPutBack(text, reload) {
    this.offer(text, "Put back", () => this.run({ do: "put_back", reload, task: null }));
  }

  /**
   * Shows a message with a button, until the user presses that or closes it.
   * @param {string} text
   * @param {string} label
   * @param {() => unknown} action
   */
  offer(text, label, action) {
    const onclick = () => {
      notice.remove();
      action();
    };
    const notice = this.#add("warning", text, h("button", { onclick }, label));
  }

  /** @param {unknown} error */
  refused(error) {
    if (!(error instanceof Refusal)) throw error;
    this.warn(error.message);
  }

  /** @param {string} text */
  say(text) {
    this.#fade(this.#add("warning", text));
  }

  /**
   * Shows a message until the user closes it.
   * @param {string} text
   */
  warn(text) {
    this.#add("failure", text);
  }

  /**
   * @param {import("../icon.js").IconName} name
   * @param {string} text
   * @param {import("../dom.js").Child} [action]
   */
  #add(name, text, action) {
    const close = { class: "quiet", "aria-label": "Dismiss notice", onclick: () => void notice.remove() };
    const message = h("span", {}, ...sentence(text));
    const notice = h(
      "div",
      { class: "notice" },
      icon(name),
      message,
      action,
      h("button", close, icon("cross")),
    );
    for (const other of [...this.element.children]) {
      if (other.querySelector("span")?.textContent === message.textContent) other.remove();
    }
    this.element.append(notice);
    if (this.element.childElementCount > MOST) this.element.firstElementChild?.remove();
    return notice;
  }

  /** @param {HTMLElement} notice */
  #fade(notice) {
    setTimeout(
      () => (notice.matches(":hover, :focus-within") ? this.#fade(notice) : notice.remove()),
      SHOWN_MS,
    );
  }
}
