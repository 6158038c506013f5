// Turns an update into a graph from cause to effect: transactions, values, bodies and patches.
//
// It touches no DOM.

import { ran, titleOf } from "./update.js";

/** @import { Dependency, Transaction, Visit } from "../messages.js" */
/** @import { Change, Update } from "./update.js" */

/**
 * @typedef {{ is: "origin", title: string }
 *   | { is: "transaction", transaction: Transaction }
 *   | { is: "value", dependency: Dependency, written: boolean }
 *   | { is: "visit", visit: Visit }
 *   | { is: "change", change: Change }} Subject
 */
/**
 * @typedef {object} Step
 * @property {Subject} subject
 * @property {Step[]} causes It is listed under the first.
 * @property {Step[]} effects Those that are listed under it.
 * @property {number} depth
 */

/**
 * The steps in reading order: each is followed by its effects.
 * @param {Update} update
 */
export function stepsOf(update) {
  const { transactions, visits, dependencies } = update.trace;
  const known = new Map(dependencies.map((dependency) => [dependency.id, dependency]));
  /** @type {Step[]} */
  const roots = [];
  /** The latest write of each value. @type {Map<string, Step>} */
  const written = new Map();
  /** The values that followed from those writes. @type {Map<string, Step | null>} */
  const followed = new Map();

  /**
   * @param {Subject} subject
   * @param {Step[]} causes
   */
  function add(subject, causes) {
    /** @type {Step} */
    const step = { subject, causes, effects: [], depth: (causes[0]?.depth ?? -1) + 1 };
    (causes[0]?.effects ?? roots).push(step);
    return step;
  }

  /** The cause of what has no nearer one. */
  const latestRoot = () => roots.at(-1) ?? add({ is: "origin", title: titleOf(update) }, []);

  /**
   * The step for a value, if a write led to it.
   * @param {string} id
   * @returns {Step | null}
   */
  function affected(id) {
    const dependency = known.get(id);
    const step = written.get(id) ?? followed.get(id);
    if (step !== undefined || !dependency) return step ?? null;
    // Set first, so that a cycle of derived values ends.
    followed.set(id, null);
    const sources = dependency.reads.flatMap((source) => affected(source) ?? []).reverse();
    if (sources.length > 0) followed.set(id, add({ is: "value", dependency, written: false }, sources));
    return followed.get(id) ?? null;
  }

  /** @param {string} id A value that woke a body, perhaps with no write behind it, as a trait has none. */
  function waker(id) {
    const dependency = known.get(id);
    if (!affected(id) && dependency) {
      followed.set(id, add({ is: "value", dependency, written: false }, [latestRoot()]));
    }
    return affected(id);
  }

  /** @param {Transaction} transaction */
  function addTransaction(transaction) {
    const step = add({ is: "transaction", transaction }, []);
    followed.clear();
    for (const dependency of transaction.wrote.flatMap((id) => known.get(id) ?? [])) {
      written.set(dependency.id, add({ is: "value", dependency, written: true }, [step]));
    }
  }

  if (update.reload !== null || transactions.length === 0) latestRoot();
  /** @type {Step[]} */
  const visited = [];
  /** For each view, the visit that its patches are put down to. @type {Map<number, Step>} */
  const changers = new Map();
  let next = 0;
  visits.forEach((visit, index) => {
    while (transactions[next]?.visits_before <= index) addTransaction(transactions[next++]);
    const causes = [visit.woken_by && waker(visit.woken_by), visited[visit.reached_from ?? -1]].filter(
      (step) => !!step,
    );
    visited.push(add({ is: "visit", visit }, causes.length > 0 ? causes : [latestRoot()]));
    if (ran(visit) && visit.changed && !(visit.part && changers.has(visit.view))) {
      changers.set(visit.view, visited[index]);
    }
  });
  transactions.slice(next).forEach(addTransaction);
  for (const change of update.changes) {
    const cause = change.views.map((view) => changers.get(view)).find(Boolean);
    add({ is: "change", change }, [cause ?? roots[0]]);
  }
  return inOrder(roots);
}

/**
 * A body's own patches come before the bodies that it led to.
 * @param {Step[]} steps
 * @returns {Step[]}
 */
function inOrder(steps) {
  const rank = (/** @type {Step} */ step) =>
    step.subject.is === "change" && step.causes[0].subject.is === "visit" ? 0 : 1;
  return steps.toSorted((a, b) => rank(a) - rank(b)).flatMap((step) => [step, ...inOrder(step.effects)]);
}
