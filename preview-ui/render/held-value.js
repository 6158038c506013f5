// Keeps the app's echo of a control's value from disturbing the user who is still changing it.
//
// While an edit is on its way, or text is being composed, the control is the truth. Once the host
// has acknowledged the last edit, the app is. Where the app changes a text in between, the host
// makes the later edits to the app's text.

/** @import { JsonValue, TextEdit } from "../messages.js" */
/** @import { Outlet } from "./widget.js" */

/** @template {JsonValue} Value */
export class HeldValue {
  #outlet;
  #control;
  #event;
  /** @type {Value | undefined} */
  #fromApp;
  /** What the control held after each edit that has no acknowledgement. @type {{ value: Value }[]} */
  #edits = [];
  #composing = false;

  /**
   * @param {Outlet} outlet
   * @param {{ read(): Value, write(value: Value): void }} control
   */
  constructor(outlet, control, event = "input") {
    this.#outlet = outlet;
    this.#control = control;
    this.#event = event;
  }

  /** What the user entered that the app may not have seen. */
  get unconfirmed() {
    return this.#edits.length > 0 ? this.#control.read() : undefined;
  }

  /**
   * The user changed the control.
   * @param {TextEdit} [how]
   */
  edited(how) {
    const edit = { value: this.#control.read() };
    this.#edits.push(edit);
    const onAck = () => {
      this.#edits.splice(0, this.#edits.indexOf(edit) + 1);
      this.#catchUp(edit.value);
      this.#settle();
    };
    this.#outlet.offer(this.#event, edit.value, onAck, how);
  }

  /**
   * Enters a value on the user's behalf.
   * @param {Value} value
   */
  enter(value) {
    this.#control.write(value);
    this.edited();
  }

  /**
   * The app says that this is the value.
   * @param {Value} value
   */
  receive(value) {
    this.#fromApp = value;
    this.#settle();
  }

  /** @param {boolean} composing */
  setComposing(composing) {
    this.#composing = composing;
    this.#settle();
  }

  /**
   * Shows what the app made of a text to which the user has only added since. A fast typist would
   * else see a submitted line until they pause.
   * @param {Value} seen
   */
  #catchUp(seen) {
    const made = this.#fromApp;
    if (this.#composing || typeof seen !== "string" || typeof made !== "string" || made === seen) return;
    if (!this.#edits.every(({ value }) => String(value).startsWith(seen))) return;
    for (const edit of this.#edits) edit.value = /** @type {Value} */ (made + String(edit.value).slice(seen.length));
    const last = this.#edits.at(-1);
    if (last) this.#control.write(last.value);
  }

  #settle() {
    if (this.#composing || this.#edits.length > 0 || this.#fromApp === undefined) return;
    if (this.#control.read() !== this.#fromApp) this.#control.write(this.#fromApp);
  }
}
