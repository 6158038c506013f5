// Draws an app's tree in a shadow root and keeps it current by applying patches.
//
// It knows no socket and no workbench, and shares nothing between instances but the style sheets.

import { h, inDocumentOrder } from "../dom.js";
import { AppStyles } from "./app-styles.js";
import { outdateAssets } from "./assets.js";
import { recall, remember } from "./continuity.js";
import { Motion } from "./motion.js";
import { RenderNode } from "./node.js";
import { pressShortcut } from "./shortcuts.js";
import { titleOnTop } from "./widgets/bars.js";
import { rootWidget } from "./widgets/presentation.js";
import { widgetFor } from "./widgets/vocabulary.js";

/** @import { Element as TreeElement, JsonValue, Patch, TextEdit, Traits } from "../messages.js" */
/** @import { Outlet } from "./widget.js" */

/**
 * @typedef {object} Link The renderer's way to the app.
 * @property {(element: number, name: string, value: JsonValue, onAck?: () => void, edit?: TextEdit) => boolean} send
 *   Says whether the event was sent.
 * @property {(what: string) => void} lost Something that the user did will never reach the app.
 * @property {(text: string) => void} say
 * @property {(text: string) => void} advise
 */

/** @typedef {{ node: RenderNode, parent: RenderNode | null }} Sighting */

const ROOT = 0;

export class Renderer {
  /** @type {Map<number, RenderNode>} */
  #nodes = new Map();
  /** The nodes that the current frame touched. @type {Set<RenderNode>} */
  #touched = new Set();
  /** The tops of the subtrees that the last frame removed. @type {Map<number, Sighting>} */
  #removed = new Map();
  /** The nodes that look around them after every frame. @type {Set<RenderNode>} */
  #watchers = new Set();
  #link;
  #styles;
  #root;
  #stage = h("div", { class: "stage" });

  /**
   * @param {HTMLElement} host
   * @param {Link} link
   */
  constructor(host, link) {
    this.#link = link;
    const shadow = host.attachShadow({ mode: "open" });
    this.#styles = new AppStyles(shadow, link.advise);
    this.#root = this.#create({ id: ROOT, kind: "root", view: 0, key: "" }, rootWidget);
    shadow.appendChild(this.#stage).append(this.#root.outer);
  }

  /** @param {Traits} traits The size is up to whoever lays out the host element. */
  setTraits({ color_scheme, text_scale, layout_direction }) {
    this.#stage.style.colorScheme = color_scheme;
    this.#stage.style.setProperty("--text-scale", String(text_scale));
    this.#stage.dir = layout_direction === "right_to_left" ? "rtl" : "ltr";
  }

  /** A file in the app's `assets/` has changed. */
  refetchAssets() {
    outdateAssets();
    this.#styles.refresh();
    for (const node of this.#nodes.values()) node.widget.assetsChanged?.();
  }

  /** The title of the page that the user is looking at, if it has one. */
  get title() {
    return titleOnTop(this.#root.outer);
  }

  /** Whether a sheet is open that only its own buttons may close. */
  get isHeldOpen() {
    return this.#root.outer.querySelector(".sheet.keeps-open") !== null;
  }

  /** The containers that make up the page's address, each inside the one before. */
  get waypoints() {
    const counts = (/** @type {RenderNode} */ { widget }) =>
      widget.waypoint?.segments() && !widget.element.closest(".sheet, .covered");
    const nodes = [...this.#watchers].filter(counts).sort((a, b) => inDocumentOrder(a.outer, b.outer));
    /** @type {RenderNode[]} */
    const chain = [];
    for (const node of nodes) {
      const outer = chain.at(-1)?.widget;
      if (!outer || (!outer.waypoint?.isLast && outer.element.contains(node.outer))) chain.push(node);
    }
    return chain.flatMap(({ widget }) => widget.waypoint ?? []);
  }

  /** @param {KeyboardEvent} event */
  pressShortcut(event) {
    pressShortcut(this.#root.outer, event);
  }

  get isEmpty() {
    return this.#root.children.size === 0;
  }

  /**
   * Applies a frame. Throws if a patch does not fit the tree.
   * @param {Patch[]} patches
   * @param {JsonValue} [animation] The pace of all its changes.
   */
  apply(patches, animation) {
    const motion = Motion.before(this.#stage, patches, this.#nodes, animation);
    this.#removed.clear();
    for (const patch of patches) this.#applyOne(patch);
    const touched = this.#touched;
    this.#touched = new Set();
    for (const node of touched) if (this.#isCurrent(node)) node.afterFrame();
    for (const node of this.#watchers) node.widget.afterAnyFrame?.();
    motion?.play();
  }

  /**
   * Starts again from an empty tree, carrying over focus, caret, scrolling and unconfirmed input.
   * @param {Patch[]} patches
   */
  replace(patches) {
    const memory = remember(this.#root);
    for (const child of [...this.#root.children]) this.#remove(child);
    this.apply(patches);
    for (const name of recall(this.#root, memory)) this.#link.lost(`What you entered in “${name}”`);
  }

  /** Tells the app again what this tab is looking at. */
  resend() {
    for (const node of this.#nodes.values()) node.widget.resend?.();
  }

  /**
   * The view that drew the innermost element on an event's path.
   * @param {Event} event
   */
  viewAt(event) {
    return this.nodeAt(event)?.view ?? null;
  }

  /**
   * The innermost element on an event's path.
   * @param {Event} event
   */
  nodeAt(event) {
    const nodes = new Map(
      [...this.#nodes.values()].map((node) => [/** @type {EventTarget} */ (node.outer), node]),
    );
    const node = event
      .composedPath()
      .map((target) => nodes.get(target))
      .find(Boolean);
    return node && node !== this.#root ? node : null;
  }

  /**
   * The outermost DOM elements that these views drew.
   * @param {Set<number>} views
   */
  elementsOf(views) {
    return [...this.#nodes.values()]
      .filter((node) => views.has(node.view) && !views.has(node.parent?.view ?? ROOT))
      .map((node) => node.outer);
  }

  /**
   * The nodes that these views drew themselves, without those of the views inside them.
   * @param {Set<number>} views
   */
  nodesOf(views) {
    return [...this.#nodes.values()].filter((node) => node !== this.#root && views.has(node.view));
  }

  /**
   * An element that the last frame names, even if it removed it.
   * @param {number} id
   * @returns {Sighting | undefined}
   */
  find(id) {
    const node = this.#nodes.get(id);
    return node ? { node, parent: node.parent } : this.#removed.get(id);
  }

  /** @param {Patch} patch */
  #applyOne(patch) {
    switch (patch.op) {
      case "insert":
        return this.#insert(patch.elements, patch.before);
      case "move":
        return this.#attach(this.#node(patch.id), patch.parent, patch.before);
      case "remove":
        return this.#remove(this.#node(patch.id));
      case "update":
        this.#touched.add(this.#node(patch.id));
        return this.#node(patch.id).update(patch.props);
    }
  }

  /**
   * @param {TreeElement[]} elements
   * @param {number | null} before
   */
  #insert(elements, before) {
    elements.forEach((element, index) => {
      const node = this.#create(element, widgetFor(element.kind));
      node.update(element.props);
      this.#touched.add(node);
      this.#attach(node, element.parent, index === 0 ? before : null);
    });
  }

  /**
   * @param {RenderNode} node
   * @param {number} parent
   * @param {number | null} before
   */
  #attach(node, parent, before) {
    if (node.parent) this.#touched.add(node.parent);
    this.#touched.add(this.#node(parent));
    node.attach(this.#node(parent), before === null ? null : this.#node(before));
  }

  /** @param {RenderNode} top */
  #remove(top) {
    // Forgotten first, because taking a focused field off the page can raise events on it.
    for (const node of top.subtree()) {
      this.#nodes.delete(node.id);
      this.#watchers.delete(node);
      node.widget.dispose?.();
    }
    if (top.parent) this.#touched.add(top.parent);
    this.#removed.set(top.id, { node: top, parent: top.parent });
    top.detach();
  }

  /**
   * @param {Omit<TreeElement, "parent" | "props">} element
   * @param {import("./widget.js").MakeWidget} makeWidget
   */
  #create(element, makeWidget) {
    const node = new RenderNode(element, makeWidget, (node) => this.#outletOf(node));
    this.#nodes.set(node.id, node);
    if (node.widget.afterAnyFrame || node.widget.waypoint) this.#watchers.add(node);
    return node;
  }

  /**
   * @param {RenderNode} node
   * @returns {Outlet}
   */
  #outletOf(node) {
    /** @type {Outlet["offer"]} */
    const offer = (...event) => this.#isCurrent(node) && this.#link.send(node.id, ...event);
    return {
      node,
      styles: this.#styles,
      say: this.#link.say,
      advise: this.#link.advise,
      offer,
      ask: (name, value) => new Promise((resolve) => void (offer(name, value, resolve) || resolve())),
      emit: (name, value = null) => {
        if (!this.#isCurrent(node) || this.#link.send(node.id, name, value)) return;
        this.#link.lost(node.name ? `Your ${name} on “${node.name}”` : `Your ${name}`);
      },
    };
  }

  /** @param {RenderNode} node */
  #isCurrent(node) {
    return this.#nodes.get(node.id) === node;
  }

  /** @param {number} id */
  #node(id) {
    const node = this.#nodes.get(id);
    if (!node) throw new Error(`a patch names element ${id}, which is not on the page`);
    return node;
  }
}
