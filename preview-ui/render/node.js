// One element on the page: its widget, the layers that its modifiers put around it, and its growth.

import { place } from "../dom.js";
import { AXES, HUGS, markGrowth } from "./growth.js";
import { layerFor } from "./layers/vocabulary.js";
import { asList, asText, modifierIn } from "./props.js";

/** @import { Element } from "../messages.js" */
/** @import { Props } from "./props.js" */
/** @import { Layer, MakeWidget, Outlet } from "./widget.js" */

export class RenderNode {
  /** @type {RenderNode | null} */
  parent = null;
  /** @type {Set<RenderNode>} */
  children = new Set();
  /** @type {Props} */
  props = {};
  /** The innermost first. @type {Layer[]} */
  #layers = [];
  #layerNames = "";
  #growth = HUGS;
  /** How many children grow along each of the axes, so that one change among 10,000 costs little. */
  #growingChildren = AXES.map(() => 0);

  /**
   * @param {Omit<Element, "parent" | "props">} element
   * @param {MakeWidget} makeWidget
   * @param {(node: RenderNode) => Outlet} outletOf
   */
  constructor({ id, kind, view, key }, makeWidget, outletOf) {
    this.id = id;
    this.kind = kind;
    this.view = view;
    this.key = key;
    this.outlet = outletOf(this);
    this.widget = makeWidget(this.outlet);
  }

  /** The DOM element that its parent holds. */
  get outer() {
    return (this.#layers.at(-1) ?? this.widget).element;
  }

  /** What a person would call it. */
  get name() {
    return asText(this.props.label ?? this.props.text);
  }

  /**
   * The value of its outermost modifier of this name.
   * @param {string} name
   */
  modifier(name) {
    return modifierIn(this.props, name);
  }

  /** @param {Props} changes */
  update(changes) {
    for (const [name, value] of Object.entries(changes)) {
      if (value === null) delete this.props[name];
      else this.props[name] = value;
    }
    this.widget.update?.(this.props);
    if ("modifiers" in changes) this.#modify(asList(this.props.modifiers).map(asList));
    this.#regrow();
  }

  /**
   * Puts it into `parent`, from nowhere or from another place.
   * @param {RenderNode} parent
   * @param {RenderNode | null} before
   */
  attach(parent, before) {
    place(parent.widget.slot ?? parent.widget.element, this.outer, before?.outer ?? null);
    if (parent === this.parent) return;
    this.#leaveParent();
    this.parent = parent;
    parent.children.add(this);
    parent.#childRegrew(HUGS, this.#growth);
  }

  detach() {
    this.outer.remove();
    this.#leaveParent();
  }

  afterFrame() {
    this.widget.afterFrame?.();
    for (const layer of this.#layers) layer.afterFrame?.();
  }

  /** It and all the nodes below it, each parent before its children. */
  subtree() {
    /** @type {RenderNode[]} */
    const nodes = [this];
    for (const node of nodes) for (const child of node.children) nodes.push(child);
    return nodes;
  }

  #leaveParent() {
    if (!this.parent) return;
    this.parent.children.delete(this);
    this.parent.#childRegrew(this.#growth, HUGS);
    this.parent = null;
  }

  /** @param {import("../messages.js").JsonValue[][]} modifiers */
  #modify(modifiers) {
    const names = modifiers.map(([name]) => asText(name));
    if (names.join() !== this.#layerNames) this.#wrap(names.map((name) => layerFor(name)(this.outlet)));
    this.#layerNames = names.join();
    this.#layers.forEach((layer, index) => layer.update?.(modifiers[index][1]));
  }

  /**
   * The new layers go into the page before the widget goes into them, so it never leaves the page
   * and keeps its focus and scroll position.
   * @param {Layer[]} layers
   */
  #wrap(layers) {
    const { element } = this.widget;
    const old = this.outer;
    layers.slice(1).forEach((layer, index) => layer.element.append(layers[index].element));
    this.#layers = layers;
    if (layers.length > 0) {
      old.before(this.outer);
      place(layers[0].element, element, null);
    } else if (old.parentElement) {
      place(old.parentElement, element, old);
    }
    if (old !== element) old.remove();
  }

  /**
   * @param {number} before
   * @param {number} after
   */
  #childRegrew(before, after) {
    if (before === after) return;
    AXES.forEach(
      (axis, index) => (this.#growingChildren[index] += ((after & axis) - (before & axis)) / axis),
    );
    this.#regrow();
  }

  #regrow() {
    let growth = AXES.reduce((all, axis, index) => (this.#growingChildren[index] ? all | axis : all), HUGS);
    for (const box of [this.widget, ...this.#layers]) {
      growth = box.growth?.(growth) ?? growth;
      markGrowth(box.element, growth);
    }
    const before = this.#growth;
    this.#growth = growth;
    if (this.parent) this.parent.#childRegrew(before, growth);
  }
}
