// Answers questions about the mounted views: where each stands, and who reads what.
//
// It touches no DOM.

/** @import { Dependency, GraphView, ViewGraph } from "../messages.js" */

export class Graph {
  /** In tree order. @type {Map<number, GraphView>} */
  views;
  /** @type {Map<string, Dependency>} */
  values;
  /** @type {Map<number, number>} */
  #depths = new Map();
  /** @type {Map<number, string>} */
  #names = new Map();
  /** @type {Set<number>} */
  #parents = new Set();

  /** @param {ViewGraph} graph */
  constructor({ views, dependencies }) {
    this.views = new Map(views.map((view) => [view.view, view]));
    this.values = new Map(dependencies.map((value) => [value.id, value]));
    /** @type {Map<string, number>} */
    const twins = new Map();
    for (const { view, parent, name, ids } of views) {
      const own = name + ids.map((id) => `[${id}]`).join("");
      const count = (twins.get(`${parent} ${own}`) ?? 0) + 1;
      twins.set(`${parent} ${own}`, count);
      this.#names.set(view, count > 1 ? `${own}#${count}` : own);
      this.#depths.set(view, (this.#depths.get(parent) ?? -1) + 1);
      this.#parents.add(parent);
    }
  }

  /**
   * A view's name among its siblings, such as `row[3]` or `counter#2`.
   * @param {GraphView} view
   */
  nameOf({ view, name }) {
    return this.#names.get(view) ?? name;
  }

  /** @param {GraphView} view */
  depthOf({ view }) {
    return this.#depths.get(view) ?? 0;
  }

  /** @param {GraphView} view */
  hasChildren({ view }) {
    return this.#parents.has(view);
  }

  /**
   * The views from the root down to this one.
   * @param {GraphView} view
   */
  lineOf(view) {
    const line = [view];
    for (let above; (above = this.views.get(line[0].parent));) line.unshift(above);
    return line;
  }

  /**
   * The ids of a view and of those below it.
   * @param {number} top
   */
  familyOf(top) {
    const family = new Set([top]);
    for (const { view, parent } of this.views.values()) if (family.has(parent)) family.add(view);
    return family;
  }

  /** @param {number} id */
  declaredBy(id) {
    const own = [...this.values.values()].filter(({ view, kind }) => view === id && kind === "state");
    return own.sort((a, b) => (a.ordinal ?? 0) - (b.ordinal ?? 0));
  }

  /** @param {string[]} ids */
  valuesOf(ids) {
    return ids.flatMap((id) => this.values.get(id) ?? []);
  }

  /**
   * The views that read a value, or `through` one that is computed from it.
   * @param {Dependency} value
   * @returns {{ view: GraphView, part: boolean, through: Dependency | null }[]}
   */
  readersOf(value) {
    /** @type {Map<string, string[]>} */
    const computed = new Map();
    for (const { id, reads } of this.values.values()) {
      for (const source of reads) if (!computed.get(source)?.push(id)) computed.set(source, [id]);
    }
    const affected = new Set([value.id]);
    for (const id of affected) for (const next of computed.get(id) ?? []) affected.add(next);

    /** @param {string[]} reads */
    const find = (reads) => (reads.includes(value.id) ? value.id : reads.find((id) => affected.has(id)));
    return [...this.views.values()].flatMap((view) => {
      const byBody = find(view.reads);
      const read = byBody ?? find(view.part_reads);
      if (read === undefined) return [];
      return {
        view,
        part: byBody === undefined,
        through: read === value.id ? null : (this.values.get(read) ?? null),
      };
    });
  }
}
