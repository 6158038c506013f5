// The modifiers that paint a view or style the text and controls inside it.

import { h, setAttribute } from "../../dom.js";
import { asColor, asLength, asNumber, asProps, asText, lookUp } from "../props.js";
import { styled } from "./styled.js";

/** @import { MakeLayer } from "../widget.js" */

/** Size and weight. @type {Record<string, [number, number]>} */
const TEXT_STYLES = {
  large_title: [32, 700],
  title: [26, 650],
  title2: [21, 600],
  title3: [18, 600],
  headline: [15, 600],
  body: [15, 400],
  callout: [14, 400],
  subheadline: [13.5, 400],
  footnote: [13, 400],
  caption: [12, 400],
};

/**
 * A layer that sets one attribute, for the browser or the style sheets to act on.
 * @param {string} name
 * @returns {MakeLayer}
 */
const attribute = (name) => () => {
  const element = h("div", { class: "layer" });
  return {
    element,
    update: (value) => setAttribute(element, name, typeof value === "string" ? value : !!value),
  };
};

/** @type {Record<string, MakeLayer>} */
export const LOOKS = {
  font: styled((value) => {
    const [size, weight] = lookUp(TEXT_STYLES, value) ?? [asNumber(value)];
    // `bold` may stand on either side of `font`, so a style's weight is only a default.
    return { "font-size": size && `calc(${size}px * var(--text-scale))`, "--style-weight": weight };
  }, "font"),
  font_weight: styled((value) => ({ "--weight": asNumber(value) }), "font"),
  italic: styled((on) => ({ "font-style": on ? "italic" : "" })),
  monospaced: styled((on) => ({ "font-family": on ? "ui-monospace, monospace" : "" })),
  monospaced_digit: styled((on) => ({ "font-variant-numeric": on ? "tabular-nums" : "" })),
  strikethrough: styled((on) => ({ "text-decoration": on ? "line-through" : "" })),
  underline: styled((on) => ({ "text-decoration": on ? "underline" : "" })),
  line_limit: styled((lines) => ({ "--lines": asNumber(lines) }), "line-limit"),
  text_alignment: styled((value) => ({
    "text-align": lookUp({ leading: "start", center: "center", trailing: "end" }, value),
  })),

  foreground: styled((color) => ({ color: asColor(color) }), "foreground"),
  // A variable that is set from itself is invalid.
  tint: styled(
    (color) => ({ "--accent": asColor(color).includes("--accent") ? "" : asColor(color) }),
    "tint",
  ),
  background: styled((color) => ({ "background-color": asColor(color) }), "solid"),
  // An outline is drawn over the content and takes no room, as SwiftUI's border is and does.
  border: styled((value) => {
    const { color, width } = asProps(value);
    const pixels = asNumber(width) ?? 1;
    return { outline: `${pixels}px solid ${asColor(color)}`, "outline-offset": `${-pixels}px` };
  }, "border"),
  corner_radius: styled((radius) => ({ "border-radius": asLength(radius) }), "clip"),
  clip_shape: styled(
    (shape) => ({
      "clip-path": lookUp({ circle: "circle()", ellipse: "ellipse()" }, shape),
      "border-radius": shape === "capsule" ? "9999px" : "",
    }),
    "clip",
  ),
  shadow: styled((value) => {
    const { color, radius, x, y } = asProps(value);
    return { filter: `drop-shadow(${[x, y, radius].map(asLength).join(" ")} ${asColor(color)})` };
  }),
  opacity: styled((value) => ({ opacity: asNumber(value) })),

  button_style: attribute("data-button-style"),
  labels_hidden: attribute("data-labels-hidden"),
  help: attribute("title"),
  navigation_title() {
    const element = h("div", { class: "layer" });
    return {
      element,
      update: (value) => void (element.dataset.title = asText(value)),
      afterFrame: () => void element.dispatchEvent(new Event("pagechange", { bubbles: true })),
    };
  },
  accessibility_label() {
    const element = h("div", { class: "layer" });
    let label = "";
    return {
      element,
      update: (value) => void (label = asText(value)),
      afterFrame() {
        const control = element.querySelector(
          ":scope:not(:has(.vstack, .hstack, .zstack)) :is(button, a, input)",
        );
        element.role = control ? null : "group";
        (control ?? element).ariaLabel = label;
      },
    };
  },
};
