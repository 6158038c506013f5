// The modifiers that take input or withhold it: gestures, focus, submit and disabled.

import { FOCUSABLE, focusedNear, h, isComposing, zoomOf } from "../../dom.js";
import { sendFile } from "../files.js";
import { HeldValue } from "../held-value.js";

/** @import { MakeLayer } from "../widget.js" */

/** How far the pointer moves before a press is a drag and no longer a tap, in pixels. */
const DRAG_THRESHOLD = 4;

/**
 * Whether a gesture on `element` should act on an event: controls inside it keep their own.
 * @param {HTMLElement} element
 * @param {Event} event
 */
function isFor(element, { target }) {
  const control = target instanceof Element ? target.closest("button, a, label, select") : null;
  return !element.closest("fieldset:disabled") && !element.contains(control);
}

/**
 * Gives where a pointer is from the top left corner that `element` has now, in the app's own pixels
 * however the workbench zooms it.
 * @param {HTMLElement} element
 */
function locator(element) {
  const { left, top } = element.getBoundingClientRect();
  const zoom = zoomOf(/** @type {HTMLElement} */ (element.closest(".stage")));
  return (/** @type {MouseEvent} */ { clientX, clientY }) => ({
    x: (clientX - left) / zoom,
    y: (clientY - top) / zoom,
  });
}

/**
 * @param {string} name
 * @param {"click" | "dblclick"} cause
 * @returns {MakeLayer}
 */
const tap = (name, cause) => (outlet) => {
  const element = h("div", { class: "layer solid tap", tabindex: 0 });
  element.addEventListener(cause, (event) => {
    if (!isFor(element, event)) return;
    // The innermost gesture wins.
    event.stopPropagation();
    outlet.emit(name, locator(element)(event));
  });
  element.addEventListener("keydown", (event) => {
    if (event.target !== element || !isFor(element, event) || !["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    outlet.emit(name, { x: element.offsetWidth / 2, y: element.offsetHeight / 2 });
  });
  return { element };
};

/** @type {MakeLayer} */
function continuousHover(outlet) {
  /** @type {HTMLElement} */
  const element = h("div", {
    class: "layer solid",
    onpointermove: (event) => outlet.offer("continuous_hover", locator(element)(event)),
    onpointerleave: () => outlet.offer("continuous_hover", null),
  });
  return { element };
}

/** @type {MakeLayer} */
function hover(outlet) {
  const element = h("div", {
    class: "layer solid",
    onpointerenter: () => outlet.offer("hover", true),
    onpointerleave: () => outlet.offer("hover", false),
  });
  return { element };
}

/** @type {MakeLayer} */
function drag(outlet) {
  const element = h("div", { class: "layer solid drag" });
  element.addEventListener("pointerdown", (down) => {
    if (down.button !== 0 || !isFor(element, down)) return;
    down.stopPropagation();
    // Measured once: the view usually follows the pointer, and must not take the origin with it.
    const locate = locator(element);
    const start = locate(down);
    const pressed = new AbortController();
    /** @type {{ x: number, y: number } | null} */
    let location = null;

    /** @param {PointerEvent} move */
    const follow = (move) => {
      if (move.pointerId !== down.pointerId) return;
      if (!location && Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) < DRAG_THRESHOLD)
        return;
      location = locate(move);
      outlet.offer("drag", { start, location });
    };
    /** @param {PointerEvent} up */
    const release = (up) => {
      if (up.pointerId !== down.pointerId) return;
      if (location) outlet.emit("drag_end", { start, location });
      // The click that follows a drag comes in this same task.
      setTimeout(() => pressed.abort());
    };
    const options = { capture: true, signal: pressed.signal };
    addEventListener("pointermove", follow, options);
    addEventListener("pointerup", release, options);
    addEventListener("pointercancel", release, options);
    addEventListener("click", (click) => location && click.stopPropagation(), options);
  });
  return { element };
}

/** @type {MakeLayer} */
function submit(outlet) {
  const onkeydown = (/** @type {KeyboardEvent} */ event) => {
    // During composition, Enter only accepts the candidate.
    if (event.key !== "Enter" || isComposing(event)) return;
    if (event.target instanceof HTMLInputElement && event.target.closest(".field")) outlet.emit("submit");
  };
  return { element: h("div", { class: "layer", onkeydown }) };
}

/** @type {MakeLayer} */
function focused(outlet) {
  const element = h("div", { class: "layer" });
  const control = {
    read: () => element.contains(focusedNear(element)),
    /** @param {boolean} wanted */
    write(wanted) {
      if (wanted) /** @type {HTMLElement | null} */ (element.querySelector(FOCUSABLE))?.focus();
      else focusedNear(element)?.blur();
    },
  };
  const held = new HeldValue(outlet, control, "focus");
  const report = (/** @type {FocusEvent} */ { relatedTarget }) => {
    if (!(relatedTarget instanceof Node && element.contains(relatedTarget))) held.edited();
  };
  element.addEventListener("focusin", report);
  element.addEventListener("focusout", report);
  let wanted = false;
  // What is not yet on the page cannot take the focus.
  return {
    element,
    update: (value) => void (wanted = value === true),
    afterFrame: () => held.receive(wanted),
  };
}

/** @type {MakeLayer} */
function disabled() {
  const element = h("fieldset", { class: "layer", role: "presentation" });
  return { element, update: (value) => void (element.disabled = value === true) };
}

/** @type {MakeLayer} */
function drop(outlet) {
  const element = h("div", { class: "layer solid" });
  /** @type {unknown} */
  let terms;
  for (const name of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    element.addEventListener(name, (event) => {
      if (!event.dataTransfer?.types.includes("Files") || element.closest("fieldset:disabled")) return;
      event.preventDefault();
      event.stopPropagation();
      element.classList.toggle("drop-here", name === "dragover");
      if (name === "drop") sendInTurn([...event.dataTransfer.files]);
    });
  }
  const sendInTurn = async (/** @type {File[]} */ files) => {
    for (const file of files) await sendFile(outlet, "drop", file, terms);
  };
  return { element, update: (value) => void (terms = value) };
}

/** @type {Record<string, MakeLayer>} */
export const INPUT = {
  drop,
  tap: tap("tap", "click"),
  double_tap: tap("double_tap", "dblclick"),
  hover,
  continuous_hover: continuousHover,
  drag,
  submit,
  focused,
  disabled,
};
