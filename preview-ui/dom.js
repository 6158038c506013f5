// Builds and moves DOM nodes. Strings always become text nodes, never markup.

/** @typedef {Node | string | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/** Selects what the Tab key can reach. */
export const FOCUSABLE = ':is(input, textarea, select, button, a[href], [tabindex="0"]):not(:disabled)';

/**
 * An HTML element. An attribute whose value is a function, such as `onclick`, becomes a listener.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else setAttribute(element, name, value);
  }
  if (children.length > 0) fill(element, ...children);
  return element;
}

/**
 * Sets an attribute; `false` and nothing remove it.
 * @param {Element} element
 * @param {string} name
 * @param {string | number | boolean | null | undefined} value
 */
export function setAttribute(element, name, value) {
  if (value === false || value === null || value === undefined) element.removeAttribute(name);
  else element.setAttribute(name, value === true ? "" : String(value));
}

/**
 * Replaces an element's children.
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => typeof child === "string" || child instanceof Node));
}

/**
 * Sets an element's text, leaving an equal text (and the user's selection in it) alone.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * A message from the host, with the names that it puts in backticks set as code.
 * @param {string} text
 */
export const withCode = (text) =>
  text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? h("code", {}, part) : part));

/**
 * A message from the host that stands alone. The host writes for a terminal, in lower case.
 * @param {string} text
 */
export const sentence = (text) => withCode(text.charAt(0).toUpperCase() + text.slice(1));

/**
 * The focused element of the document or shadow root that holds `node`.
 * @param {Node} node
 */
export function focusedNear(node) {
  const focused = /** @type {Partial<DocumentOrShadowRoot>} */ (node.getRootNode()).activeElement;
  return focused instanceof HTMLElement ? focused : null;
}

/**
 * Whether a key is for the input method. Safari ends a composition before the `keydown` of the key
 * that ends it, which then has only this code to tell by.
 * @param {KeyboardEvent} event
 */
export const isComposing = (event) => event.isComposing || event.keyCode === 229;

/**
 * A comparison for `sort`.
 * @param {Node} a
 * @param {Node} b
 */
export const inDocumentOrder = (a, b) => (a.compareDocumentPosition(b) & Node.DOCUMENT_POSITION_FOLLOWING ? -1 : 1);

/**
 * How much larger than its own pixels an element is drawn, as when the workbench zooms the app.
 * @param {HTMLElement} element
 */
export function zoomOf(element) {
  const { width } = element.getBoundingClientRect();
  // `offsetWidth` is rounded, which alone must not count as a zoom.
  return Math.abs(width - element.offsetWidth) < 1 ? 1 : width / element.offsetWidth;
}

/**
 * Inserts or moves `node`, keeping the focus if it is inside.
 * @param {Element & { moveBefore?: (node: Node, before: Node | null) => void }} parent
 * @param {Element} node
 * @param {Node | null} before
 */
export function place(parent, node, before) {
  if (parent.moveBefore && parent.isConnected && node.isConnected) {
    parent.moveBefore(node, before);
    return;
  }
  const focused = focusedNear(node);
  parent.insertBefore(node, before);
  if (focused && node.contains(focused)) focused.focus({ preventScroll: true });
}

/**
 * Makes `children` the children of `parent`, moving as few as it can.
 * @param {Element} parent
 * @param {Element[]} children
 */
export function arrange(parent, children) {
  const wanted = new Set(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = next.nextElementSibling;
    else place(parent, child, next);
  }
}

/**
 * Makes one of a row of tabs selectable with the arrow keys, Home and End.
 * @param {HTMLElement} tabList
 */
export function addArrowKeys(tabList) {
  tabList.addEventListener("keydown", (event) => {
    const tabs = [...tabList.querySelectorAll("button")];
    const at = tabs.findIndex((tab) => tab === event.target);
    const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    tabs.at(to)?.focus();
    tabs.at(to)?.click();
  });
}
