// The modifiers that size and move a view.

import { FILLS, HUGS, TALL, WIDE } from "../growth.js";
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
    "min-height": asLength(frame.min_height),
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
      const { width, height, max_width, max_height } = asProps(value);
      fills = (max_width === "infinity" ? WIDE : HUGS) | (max_height === "infinity" ? TALL : HUGS);
      bounded =
        ((width ?? max_width) === undefined ? HUGS : WIDE) |
        ((height ?? max_height) === undefined ? HUGS : TALL);
      box.update?.(value);
    },
    // A spacer or a divider with a size of its own no longer takes one from its stack.
    growth: (content) => (bounded === HUGS ? content : (content & FILLS & ~bounded) | fills),
  };
}

const positionBox = styled((value) => {
  const [x, y] = asList(value).map(asLength);
  return { "--x": x, "--y": y };
}, "position");

/** @type {Record<string, MakeLayer>} */
export const GEOMETRY = {
  frame,
  padding: styled((value) => {
    const [top, leading, bottom, trailing] = (Array.isArray(value) ? value : Array(4).fill(value)).map(
      asLength,
    );
    return { "padding-block": `${top} ${bottom}`, "padding-inline": `${leading} ${trailing}` };
  }),
  offset: styled((value) => ({ translate: asList(value).map(asLength).join(" ") })),
  position: (outlet) => ({ ...positionBox(outlet), growth: () => FILLS }),
  scale: styled((value) => ({ scale: asNumber(value) })),
  rotation: styled((value) => ({ rotate: `${asNumber(value) ?? 0}deg` })),
};
