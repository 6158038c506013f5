// Lets the browser interpolate the changes of one frame. The app sends only the end values.

import { h } from "../../dom.js";
import { asNumber, asProps, lookUp } from "../props.js";

/** A damped oscillation, sampled for CSS's `linear()`. */
const SPRING = Array.from({ length: 33 }, (_, step) => {
  const time = step / 32;
  return step === 32 ? 1 : (1 - Math.exp(-6.5 * time) * Math.cos(9 * time) * (1 + time)).toFixed(3);
});

const CURVES = {
  linear: "linear",
  ease_in: "ease-in",
  ease_out: "ease-out",
  ease_in_out: "ease-in-out",
  spring: `linear(${SPRING.join()})`,
};

/**
 * An animation's pace, with times in milliseconds.
 * @param {unknown} animation
 */
export function timingOf(animation) {
  const { curve, duration, delay } = asProps(animation);
  const milliseconds = (/** @type {unknown} */ seconds) => Math.max(0, asNumber(seconds) ?? 0) * 1000;
  return { easing: lookUp(CURVES, curve) ?? "ease", duration: milliseconds(duration), delay: milliseconds(delay) };
}

/**
 * Animates what has just changed inside `element`, and nothing that changes later.
 * @param {HTMLElement} element
 * @param {unknown} animation
 */
export function animateChanges(element, animation) {
  const { easing, duration, delay } = timingOf(animation);
  const timing = { "--curve": easing, "--duration": `${duration}ms`, "--delay": `${delay}ms` };
  for (const [name, value] of Object.entries(timing)) element.style.setProperty(name, value);
  // Measuring starts the transitions, and a running transition keeps the timing that it began with.
  element.getBoundingClientRect();
  for (const name of Object.keys(timing)) element.style.removeProperty(name);
}

/** @type {import("../widget.js").MakeLayer} */
export function animation() {
  const element = h("div", { class: "layer" });
  /** @type {import("../props.js").Props | null} */
  let current = null;
  let triggered = false;
  return {
    element,
    update(value) {
      triggered ||= current !== null && current.value !== asProps(value).value;
      current = asProps(value);
    },
    afterFrame() {
      if (triggered) animateChanges(element, current);
      triggered = false;
    },
  };
}
