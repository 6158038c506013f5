// Animates the elements that one frame inserts, removes and moves.
//
// The tree changes at once. What moved is drawn sliding from where it was, and what was removed
// lives on outside the tree, inert, until it has faded.

import { h, zoomOf } from "../dom.js";
import { animateChanges, timingOf } from "./layers/animation.js";
import { asProps, lookUp, modifierIn } from "./props.js";

/** @import { JsonValue, Patch } from "../messages.js" */
/** @import { RenderNode } from "./node.js" */

/** Measuring more than this would cost the frame more than its animation is worth. */
const MOST_ELEMENTS = 500;

const prefersStillness = matchMedia("(prefers-reduced-motion: reduce)");

/** For each transition, where an element comes from and goes to, in its own widths and heights. */
const SHIFTS = {
  slide: [[-1, 0], [1, 0]],
  top: [[0, -1]],
  bottom: [[0, 1]],
  leading: [[-1, 0]],
  trailing: [[1, 0]],
};

/**
 * How an element looks when it is away; nothing if it comes and goes at once.
 * @param {unknown} transition
 * @param {boolean} isLeaving
 * @param {boolean} isMirrored
 * @returns {Keyframe | null}
 */
function away(transition, isLeaving, isMirrored) {
  if (transition === "identity") return null;
  if (transition === "scale") return { opacity: 0, transform: "scale(0)" };
  const [x, y] = lookUp(SHIFTS, transition)?.at(isLeaving ? -1 : 0) ?? [0, 0];
  return { opacity: 0, transform: `translate(${isMirrored ? -x * 100 : x * 100}%, ${y * 100}%)` };
}

/**
 * A row's or a wrapper's is that of its content.
 * @param {RenderNode | undefined} node
 * @returns {JsonValue | undefined}
 */
function transitionOf(node) {
  const isWrapper = node && ["list_row", "row", "context_menu", "overlay", "background"].includes(node.kind);
  return node?.modifier("transition") ?? (isWrapper ? transitionOf([...node.children][0]) : undefined);
}

/** @param {RenderNode | null | undefined} node */
function* outwards(node) {
  for (; node; node = node.parent) yield node;
}

/** @param {RenderNode} node */
function placeInParent({ outer, parent }) {
  const [own, around] = [outer, parent?.outer ?? outer].map((element) => element.getBoundingClientRect());
  return [own.left - around.left, own.top - around.top];
}

export class Motion {
  #stage;
  #nodes;
  #animation;
  #scopes;
  /** @type {Map<RenderNode, { place: number[], pace: JsonValue }>} */
  #staying = new Map();
  /** @type {{ node: RenderNode, box: DOMRect, style: Record<string, string>, pace: JsonValue }[]} */
  #leaving = [];
  /** @type {{ id: number, pace: JsonValue, transition?: JsonValue }[]} */
  #arriving = [];

  /**
   * Notes where things stand before a frame. Gives nothing if the frame is not animated.
   * @param {HTMLElement} stage
   * @param {Patch[]} patches
   * @param {Map<number, RenderNode>} nodes
   * @param {JsonValue} [animation] The pace of the whole frame.
   */
  static before(stage, patches, nodes, animation) {
    /** The nodes whose `animation` modifier this frame sets off. @type {Map<RenderNode, JsonValue>} */
    const scopes = new Map();
    for (const patch of patches) {
      const next = patch.op === "update" && modifierIn(patch.props, "animation");
      const node = next && nodes.get(patch.id);
      const last = node && node.modifier("animation");
      if (last && asProps(last).value !== asProps(next).value) scopes.set(node, next);
    }
    if ((!animation && scopes.size === 0) || prefersStillness.matches) return null;
    const motion = new Motion(stage, nodes, scopes, animation);
    for (const patch of patches.slice(0, MOST_ELEMENTS)) motion.#note(patch);
    return motion;
  }

  /**
   * @param {HTMLElement} stage
   * @param {Map<number, RenderNode>} nodes
   * @param {Map<RenderNode, JsonValue>} scopes
   * @param {JsonValue} [animation]
   */
  constructor(stage, nodes, scopes, animation) {
    this.#stage = stage;
    this.#nodes = nodes;
    this.#scopes = scopes;
    this.#animation = animation;
  }

  /** Runs once the frame has been applied. */
  play() {
    if (this.#animation) animateChanges(this.#stage, this.#animation);
    // A lazy list places its rows just before the paint, and has asked for that already.
    requestAnimationFrame(() => {
      const zoom = zoomOf(this.#stage);
      const staying = [...this.#staying].filter(([node]) => node.outer.isConnected);
      const shifts = staying.map(([node, { place }]) =>
        placeInParent(node).map((now, axis) => (place[axis] - now) / zoom),
      );
      staying.forEach(([node, { pace }], index) => {
        const [x, y] = shifts[index];
        if (Math.hypot(x, y) >= 1) this.#arrive(node.outer, { transform: `translate(${x}px, ${y}px)` }, pace);
      });
      for (const { id, pace, transition } of this.#arriving) {
        const node = this.#nodes.get(id);
        const from = away(transition ?? transitionOf(node), false, this.#stage.dir === "rtl");
        if (node && from) this.#arrive(node.outer, from, pace);
      }
      this.#seeOff(zoom);
    });
  }

  /** @param {RenderNode | null | undefined} node */
  #paceIn(node) {
    const scope = [...outwards(node)].find((outer) => this.#scopes.has(outer));
    return scope ? this.#scopes.get(scope) : this.#animation;
  }

  /** @param {Patch} patch */
  #note(patch) {
    const node = patch.op === "insert" ? undefined : this.#nodes.get(patch.id);
    const parent = patch.op === "insert" ? this.#nodes.get(patch.elements[0]?.parent) : node?.parent;
    const pace = this.#paceIn(patch.op === "update" ? node : parent);
    if (!pace) return;
    if (patch.op === "update") {
      const styled = "text" in patch.props && [...outwards(node)].find((it) => it.modifier("content_transition"));
      if (styled) this.#arriving.push({ id: patch.id, pace, transition: styled.modifier("content_transition") });
      return;
    }
    if (patch.op === "insert") this.#arriving.push({ id: patch.elements[0].id, pace });
    if (patch.op === "remove" && node) {
      const { color, fontSize, fontWeight } = getComputedStyle(node.outer);
      const box = node.outer.getBoundingClientRect();
      this.#leaving.push({ node, box, style: { color, fontSize, fontWeight }, pace });
    }
    for (const container of outwards(parent)) {
      const pace = this.#paceIn(container);
      if (!pace || this.#staying.size + container.children.size > MOST_ELEMENTS) break;
      for (const child of container.children) {
        if (!this.#staying.has(child)) this.#staying.set(child, { place: placeInParent(child), pace });
      }
    }
  }

  /**
   * @param {HTMLElement} element
   * @param {Keyframe} from
   * @param {JsonValue} pace
   */
  #arrive(element, from, pace) {
    element.animate([{ ...from, offset: 0 }], { ...timingOf(pace), fill: "backwards" });
  }

  /** @param {number} zoom */
  #seeOff(zoom) {
    const origin = this.#stage.getBoundingClientRect();
    for (const { node, box, style, pace } of this.#leaving) {
      const to = away(transitionOf(node), true, this.#stage.dir === "rtl");
      if (!to || box.width === 0) continue;
      const ghost = h("div", { class: "ghost", inert: true, "aria-hidden": "true" }, node.outer);
      const sides = { left: box.left - origin.left, top: box.top - origin.top, width: box.width, height: box.height };
      for (const [side, pixels] of Object.entries(sides)) ghost.style.setProperty(side, `${pixels / zoom}px`);
      Object.assign(ghost.style, style);
      this.#stage.append(ghost);
      const fading = ghost.animate([to], timingOf(pace));
      fading.onfinish = fading.oncancel = () => ghost.remove();
    }
  }
}
