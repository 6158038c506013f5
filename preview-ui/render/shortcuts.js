// Presses the control whose keyboard shortcut a key is. view/src/modifiers/shortcut.rs spells them.

import { isComposing } from "../dom.js";

const isApple = /Mac|iPhone|iPad/.test(navigator.userAgent);

/**
 * @param {string} shortcut
 * @param {KeyboardEvent} event
 */
function matches(shortcut, event) {
  const [, held = "", key = ""] = /^((?:\w+\+)*)(.+)$/u.exec(shortcut) ?? [];
  const has = (/** @type {string} */ name) => held.split("+").includes(name);
  const pressed = event.key === " " ? "space" : event.key.toLowerCase();
  // Option and some layouts change a letter's `key`, and leave its `code`.
  const unchanged = /^[a-z\d]$/.test(pressed) ? "" : /^(?:Key|Digit)(.)$/.exec(event.code)?.[1].toLowerCase();
  // Shift may be how the keyboard makes a symbol at all.
  const isSymbol = /^[^\p{L}]$/u.test(key) && !has("shift") && key === pressed;
  return (
    (key === pressed || key === unchanged) &&
    event.metaKey === (isApple && has("mod")) &&
    event.ctrlKey === (has("ctrl") || (!isApple && has("mod"))) &&
    event.altKey === has("alt") &&
    (isSymbol || event.shiftKey === has("shift"))
  );
}

/**
 * Whether the focused control has its own use for a key.
 * @param {KeyboardEvent} event
 */
function isTaken(event) {
  const [target] = event.composedPath();
  if (isComposing(event)) return true;
  if (!(target instanceof HTMLElement) || event.ctrlKey || event.metaKey || event.altKey) return false;
  if (target.closest(".menu-items")) return true;
  if (/^(Escape|F\d+)$/.test(event.key)) return false;
  if (target.matches("button, a, .tap, .row, [type=checkbox]")) return ["Enter", " "].includes(event.key);
  return target.matches("input") ? event.key !== "Enter" : target.matches("textarea, select");
}

/**
 * @param {HTMLElement} root
 * @param {KeyboardEvent} event
 */
export function pressShortcut(root, event) {
  // Autofill raises a `keydown` with no key.
  if (!event.key || isTaken(event)) return;
  const layers = /** @type {NodeListOf<HTMLElement>} */ (root.querySelectorAll("[data-shortcut]"));
  const layer = [...layers].findLast(
    (layer) => !layer.closest("[inert]") && matches(layer.dataset.shortcut ?? "", event),
  );
  if (!layer) return;
  // Even for a disabled control, or Save would now and then open the browser's own dialog.
  event.preventDefault();
  event.stopPropagation();
  /** @type {HTMLElement | null} */
  const control = layer.querySelector("button, a[href], input");
  if (control?.matches("input:not([type=checkbox])")) control.focus();
  else if (!event.repeat) control?.click();
}
