// Says how one edit changed a text. The texts alone cannot: "aa" may come from "a" in two ways.

/** @import { TextEdit } from "../messages.js" */

/**
 * @param {string} before
 * @param {string} after
 * @param {number | null} from Where the selection began before. With none, all was replaced.
 * @param {number | null} caret Where the selection ends after.
 * @returns {TextEdit}
 */
export function editBetween(before, after, from, caret) {
  if (from === null || caret === null) {
    return before === after ? { at: 0, removed: "", inserted: "" } : { at: 0, removed: before, inserted: after };
  }
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (tail < Math.min(shorter, after.length - caret) && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  while (head < Math.min(from, shorter - tail) && before[head] === after[head]) head++;
  // Two emoji may have half of their code in common.
  if (isLowSurrogate(after[head] ?? before[head])) head--;
  if (isLowSurrogate(after[after.length - tail])) tail--;
  return {
    at: [...after.slice(0, head)].length,
    removed: before.slice(head, before.length - tail),
    inserted: after.slice(head, after.length - tail),
  };
}

const isLowSurrogate = (/** @type {string | undefined} */ unit) => /[\uDC00-\uDFFF]/.test(unit ?? "");
