// Carries what the user was doing from one tree to the tree that replaces it.
//
// Ids mean nothing across a host restart, so elements are matched by view, key, kind and name.

import { focusedNear } from "../dom.js";

/** @import { JsonValue } from "../messages.js" */
/** @import { RenderNode } from "./node.js" */

/**
 * @typedef {object} Trace What the user left on one element.
 * @property {string} name
 * @property {JsonValue | undefined} input
 * @property {[left: number, top: number] | null} scroll
 * @property {{ control: number, selection: [number | null, number | null] | null } | null} focus
 */

/**
 * @param {RenderNode} root
 * @returns {Map<string, Trace>}
 */
export function remember(root) {
  const focused = focusedNear(root.outer);
  const nodes = bySignature(root);
  const focusedNode = [...nodes.values()].findLast((node) => node.widget.element.contains(focused));
  const memory = new Map();
  for (const [signature, node] of nodes) {
    const [{ held }, element] = [node.widget, scrollerOf(node)];
    const scrolls = element.classList.contains("scrolls") && (element.scrollTop || element.scrollLeft);
    /** @type {Trace} */
    const trace = {
      name: node.name,
      input: held?.unconfirmed,
      scroll: scrolls ? [element.scrollLeft, element.scrollTop] : null,
      focus:
        focused && node === focusedNode
          ? {
              control: controlsOf(node).indexOf(focused),
              selection: isTextControl(focused) ? [focused.selectionStart, focused.selectionEnd] : null,
            }
          : null,
    };
    if (trace.input !== undefined || trace.scroll || trace.focus) memory.set(signature, trace);
  }
  return memory;
}

/**
 * Puts each trace on its element in the new tree.
 * @param {RenderNode} root
 * @param {Map<string, Trace>} memory
 * @returns {string[]} The names of the controls that held unconfirmed input and are gone.
 */
export function recall(root, memory) {
  if (memory.size === 0) return [];
  const nodes = bySignature(root);
  const orphans = [];
  for (const [signature, { name, input, scroll, focus }] of memory) {
    const node = nodes.get(signature);
    if (!node) {
      if (input !== undefined) orphans.push(name);
      continue;
    }
    if (input !== undefined) node.widget.held?.enter(input);
    if (scroll) scrollerOf(node).scrollTo(...scroll);
    if (focus) {
      const control = controlsOf(node)[focus.control];
      control?.focus({ preventScroll: true });
      if (focus.selection && isTextControl(control)) control.setSelectionRange(...focus.selection);
    }
  }
  return orphans;
}

/**
 * Every node under a name that the same element will have in another tree. Twins count up in
 * document order.
 * @param {RenderNode} root
 */
function bySignature(root) {
  const nodes = root.subtree();
  const order = new Map([...root.outer.querySelectorAll("*")].map((element, index) => [element, index]));
  nodes.sort((a, b) => (order.get(a.outer) ?? -1) - (order.get(b.outer) ?? -1));
  /** @type {Map<string, number>} */
  const seen = new Map();
  return new Map(
    nodes.map((node) => {
      const likeness = JSON.stringify([node.view, node.key, node.kind, node.name]);
      seen.set(likeness, (seen.get(likeness) ?? 0) + 1);
      return [`${likeness}${seen.get(likeness)}`, node];
    }),
  );
}

/** @param {RenderNode} node */
const scrollerOf = ({ widget: { element, slot } }) => (slot?.classList.contains("scrolls") ? slot : element);

/** @param {RenderNode} node */
function controlsOf({ widget: { element } }) {
  return [element, .../** @type {NodeListOf<HTMLElement>} */ (element.querySelectorAll("*"))];
}

/**
 * @param {unknown} control
 * @returns {control is HTMLInputElement | HTMLTextAreaElement}
 */
function isTextControl(control) {
  const editable = control instanceof HTMLInputElement || control instanceof HTMLTextAreaElement;
  return editable && control.selectionStart !== null;
}
