// What one trace says: its cause, its cost, the patches that it sent and the runs worth a look.
//
// It touches no DOM.

/** @import { HostMessage, Patch, Trace, Visit } from "../messages.js" */
/** @import { Renderer } from "../render/renderer.js" */

/**
 * @typedef {object} Change One patch, described while its elements were still known.
 * @property {string} what Such as `update text`.
 * @property {string} detail
 * @property {number[]} views The views that may have caused it, the likeliest first.
 */
/** @typedef {Extract<HostMessage, { type: "trace" }> & { number: number, time: number, changes: Change[] }} Update */

/** A quarter of a frame. */
export const SLOW_MICROS = 4000;
export const FRAME_MS = 16;
const MOST_CHANGES = 200;
const LONGEST_DETAIL = 120;

/** @param {Visit} visit */
export const ran = ({ reason }) => reason !== "equal_arguments" && reason !== "equal_values";

/**
 * Whether a body ran again and changed nothing.
 * @param {Visit} visit
 */
export const isWasted = ({ part, changed, reason }) =>
  !part && !changed && (reason === "dependency" || reason === "arguments");

/** @param {{ micros: number }} run A visit or a transaction. */
export const isSlow = ({ micros }) => micros >= SLOW_MICROS;

/**
 * A reload's time includes loading a build, so it is not held to a frame.
 * @param {Update} update
 */
export const missedFrame = ({ reload, frame_ms }) => reload === null && frame_ms > FRAME_MS;

/** @param {Update} update */
export function titleOf({ reload, trace }) {
  if (reload !== null) return `reload ${reload}`;
  const [first] = trace.transactions;
  return first ? (first.event ?? first.cause) : "a change from outside the app";
}

/**
 * The name of the value that woke a body, or else of the one that woke the body that called it.
 * @param {Trace} trace
 * @param {Visit} visit
 */
export function wakerOf({ visits, dependencies }, visit) {
  while (visit.woken_by === null && visit.reached_from !== null) visit = visits[visit.reached_from];
  return dependencies.find(({ id }) => id === visit.woken_by)?.name ?? null;
}

/**
 * Describes the frame that `renderer` has just applied.
 * @param {Patch[]} patches
 * @param {Renderer} renderer
 * @returns {Change[]}
 */
export function describePatches(patches, renderer) {
  return patches.slice(0, MOST_CHANGES).map((patch) => {
    const { node, parent } = renderer.find(patch.op === "insert" ? patch.elements[0].id : patch.id) ?? {};
    const views = [node?.view, parent?.view].filter((view) => view !== undefined);
    let detail = node?.name ? JSON.stringify(node.name) : "";
    if (patch.op === "insert" && patch.elements.length > 1)
      detail += ` with ${patch.elements.length - 1} inside`;
    if (patch.op === "update") {
      // An element that is gone again may have been a secure field.
      const secret = !node || node.kind === "secure_field";
      const props = Object.entries(patch.props).map(
        ([name, value]) => `${name}: ${secret && name === "value" ? "masked" : JSON.stringify(value)}`,
      );
      detail = props.join(", ");
    }
    return {
      what: `${patch.op} ${node?.kind ?? "element"}`,
      detail: detail.trim().slice(0, LONGEST_DETAIL),
      views: patch.op === "move" ? views.reverse() : views,
    };
  });
}
