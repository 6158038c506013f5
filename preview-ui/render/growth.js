// SwiftUI's flexibility in CSS terms: a stack fills an axis when something inside it does.
//
// The renderer works growth out from the leaves up, and the style sheets act on the marks.

export const HUGS = 0;
export const WIDE = 1;
export const TALL = 2;
export const FILLS = WIDE | TALL;
/** Along the axis of the stack that holds it, as a spacer grows. */
export const ALONG = 4;
/** Across that axis, as a divider grows. */
export const ACROSS = 8;

/** It has a height of its own, and gives some of that up where there is less, as a form does. */
export const YIELDS = 16;

export const AXES = [WIDE, TALL, ALONG, ACROSS, YIELDS];

/**
 * @param {HTMLElement} element
 * @param {number} growth
 */
export function markGrowth(element, growth) {
  element.classList.toggle("wide", (growth & WIDE) !== 0);
  element.classList.toggle("tall", (growth & TALL) !== 0);
  element.classList.toggle("along", (growth & ALONG) !== 0);
  element.classList.toggle("across", (growth & ACROSS) !== 0);
  element.classList.toggle("yields", (growth & YIELDS) !== 0);
}

/**
 * The growth of a container that lays its children out along `axis`.
 * @param {number} axis
 */
export const stackedAlong = (axis) => (/** @type {number} */ children) =>
  (children & (FILLS | YIELDS)) | (children & ALONG ? axis : HUGS) | (children & ACROSS && axis === TALL ? WIDE : HUGS);
