// The modifiers that size and move a view.

import { FILLS, HUGS, TALL, WIDE, YIELDS } from "../growth.js";
import { asAlignment, asLength, asList, asNumber, asProps } from "../props.js";
import { styled } from "./styled.js";

/** @import { MakeLayer } from "../widget.js" */

/**
 * The grid track of one axis of a frame. A bounded frame takes its maximum where there is room.
 * @param {unknown} fixed
 * @param {unknown} max
 */
function track(fixed, max) {
  if (typeof fixed === "number") return "minmax(0, 1fr)";
  return typeof max === "number" ? `minmax(0, ${max}px)` : "";
}

const frameBox = styled((value) => {
  const frame = asProps(value);
  const { vertical, horizontal } = asAlignment(frame.alignment);
  return {
    width: asLength(frame.width),
    height: asLength(frame.height),
    "min-width": asLength(frame.min_width ?? frame.width),
    "max-width": asLength(frame.width),
    "min-height": asLength(frame.min_height),
    "--frame-height": asLength(frame.height ?? frame.max_height),
    "grid-template-columns": track(frame.width, frame.max_width),
    "grid-template-rows": track(frame.height, frame.max_height),
    "place-items": `${vertical} ${horizontal}`,
    "place-content": `${asNumber(frame.max_height) === undefined ? "stretch" : "center"} stretch`,
  };
});

/** @type {MakeLayer} */
function frame(outlet) {
  const box = frameBox(outlet);
  let fills = HUGS;
  let bounded = HUGS;
  return {
    element: box.element,
    update(value) {
      const { width, height, max_width, max_height, alignment } = asProps(value);
      // SwiftUI puts such a frame on a button's label. Here that is usually a text, which has no modifiers.
      const isButton = ["button", "file_importer"].includes(outlet.node.kind);
      box.element.classList.toggle("stretches", isButton && max_width === "infinity" && !alignment);
      fills = (max_width === "infinity" ? WIDE : HUGS) | (max_height === "infinity" ? TALL : HUGS);
      bounded =
        ((width ?? max_width) === undefined ? HUGS : WIDE) |
        ((height ?? max_height) === undefined ? HUGS : TALL);
      box.update?.(value);
    },
    // A spacer or a divider with a size of its own no longer takes one from its stack.
    growth(content) {
      // A fitted image that is given only a height takes its width from that.
      const byHeight = outlet.node.kind === "image" && content === (WIDE | YIELDS) && bounded === TALL && !fills;
      box.element.classList.toggle("by-height", byHeight);
      if (bounded === HUGS) return content;
      return byHeight ? HUGS : (content & FILLS & ~bounded) | fills | (bounded & TALL ? HUGS : content & YIELDS);
    },
  };
}

const positionBox = styled((value) => {
  const [x, y] = asList(value).map(asLength);
  return { "--x": x, "--y": y };
}, "position");

const ratioBox = styled((ratio) => ({ "aspect-ratio": asNumber(ratio) }), "ratio");

/** @type {Record<string, MakeLayer>} */
export const GEOMETRY = {
  frame,
  // CSS has no negative padding, and a negative margin does the same.
  padding: styled((value) => {
    const edges = (Array.isArray(value) ? value : Array(4).fill(value)).map((edge) => asNumber(edge) ?? 0);
    const [[top, leading, bottom, trailing], [above, before, below, after]] = [Math.max, Math.min].map((bound) =>
      edges.map((edge) => asLength(bound(edge, 0))),
    );
    const pulls = edges.some((edge) => edge < 0);
    return {
      "padding-block": `${top} ${bottom}`,
      "padding-inline": `${leading} ${trailing}`,
      "margin-block": pulls ? `${above} ${below}` : "",
      "margin-inline": pulls ? `${before} ${after}` : "",
    };
  }),
  fixed_size: (outlet) => ({ ...styled(() => ({}), "fixed-size")(outlet), growth: () => HUGS }),
  aspect_ratio: (outlet) => ({ ...ratioBox(outlet), growth: () => WIDE }),
  offset: styled((value) => ({ translate: asList(value).map(asLength).join(" ") })),
  position: (outlet) => ({ ...positionBox(outlet), growth: () => FILLS }),
  scale: styled((value) => ({ scale: asNumber(value) })),
  rotation: styled((value) => ({ rotate: `${asNumber(value) ?? 0}deg` })),
};
