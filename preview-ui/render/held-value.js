// Keeps the app's echo of a control's value from disturbing the user who is still changing it.
//
// While an edit is on its way, or text is being composed, the control is the truth. Once the host
// has acknowledged the last edit, the app is.

/** @import { JsonValue } from "../messages.js" */
/** @import { Outlet } from "./widget.js" */

/** @template {JsonValue} Value */
export class HeldValue {
  #outlet;
  #control;
  #event;
  /** @type {Value | undefined} */
  #fromApp;
  #edits = 0;
  #acknowledged = 0;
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
    return this.#acknowledged < this.#edits ? this.#control.read() : undefined;
  }

  /** The user changed the control. */
  edited() {
    const edit = ++this.#edits;
    this.#outlet.offer(this.#event, this.#control.read(), () => {
      this.#acknowledged = edit;
      this.#settle();
    });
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

  #settle() {
    if (this.#composing || this.#acknowledged < this.#edits || this.#fromApp === undefined) return;
    if (this.#control.read() !== this.#fromApp) this.#control.write(this.#fromApp);
  }
}
