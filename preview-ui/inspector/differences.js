// Sums up how a value changed: a renamed field is one line, and so is a change that repeats in rows.

/** @import { Difference } from "../messages.js" */

/** @typedef {Difference & { note: string | null }} Line */

/** @type {(path: string) => string} */
const fieldOf = (path) => /[^.\]]*$/.exec(path)?.[0] ?? "";

/** What a removed field shares with the added one that it became. @type {(path: string, value: string) => string} */
const holding = (path, value) => JSON.stringify([path.slice(0, path.length - fieldOf(path).length), value]);

/** @type {(differences: Difference[]) => Line[]} */
function withRenames(differences) {
  /** @type {Map<string, Difference[]>} */
  const removed = new Map();
  for (const difference of differences) {
    if (difference.before === null || difference.after !== null || !fieldOf(difference.path)) continue;
    const key = holding(difference.path, difference.before);
    removed.set(key, [...(removed.get(key) ?? []), difference]);
  }
  const renamed = new Set();
  const lines = differences.map((difference) => {
    const { path, before, after } = difference;
    if (before !== null || after === null) return { ...difference, note: after === null ? "removed" : null };
    const [old, rival] = removed.get(holding(path, after)) ?? [];
    if (!old || rival || renamed.has(old) || !fieldOf(path)) return { ...difference, note: "added" };
    renamed.add(old);
    return { path, before: null, after: null, note: `was ${fieldOf(old.path)}` };
  });
  return lines.filter((_, index) => !renamed.has(differences[index]));
}

/** @type {(differences: Difference[]) => Line[]} */
export function summarise(differences) {
  /** @type {Map<string, Line>} */
  const lines = new Map();
  for (const line of withRenames(differences)) {
    // What had a value stays apart, since each can be restored.
    const inAnyRow = line.before === null && fieldOf(line.path) ? line.path.replaceAll(/\[\d+\]/g, "[…]") : line.path;
    const key = JSON.stringify([inAnyRow, line.before, line.after, line.note]);
    lines.set(key, lines.has(key) ? { ...line, path: inAnyRow } : line);
  }
  return [...lines.values()];
}
