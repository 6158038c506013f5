// The modifiers that paint a view or style the text and controls inside it.

import { h, setAttribute } from "../../dom.js";
import { appClass } from "../app-styles.js";
import { asColor, asLength, asNumber, asProps, asText, lookUp } from "../props.js";
import { redrawIcons } from "../widgets/icons.js";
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

const ROUNDINGS = { circle: "50%", ellipse: "50%", capsule: "9999px" };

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
  blur: styled((radius) => ({ filter: `blur(${Math.max(0, asNumber(radius) ?? 0)}px)` })),
  row_background: styled((color) => ({ "--row-fill": asColor(color) }), "row-background"),
  text_scale: styled((scale) => ({ "--text-scale": asNumber(scale) }), "text-scale"),
  content_shape: styled((shape) => ({ "border-radius": lookUp(ROUNDINGS, shape) }), "solid"),
  opacity: styled((value) => ({ opacity: asNumber(value) })),

  button_style: attribute("data-button-style"),
  labels_hidden: attribute("data-labels-hidden"),
  label_style: attribute("data-label-style"),
  image_scale: attribute("data-image-scale"),
  control_size: attribute("data-control-size"),
  list_style: attribute("data-list-style"),
  form_style: attribute("data-form-style"),
  keyboard_type: attribute("data-inputmode"),
  content_type: attribute("data-autocomplete"),
  capitals: attribute("data-autocapitalize"),
  keeps_open: attribute("data-keeps-open"),
  shortcut: attribute("data-shortcut"),
  help: attribute("title"),
  navigation_title: attribute("data-title"),
  hit_testing: styled((allowed) => ({ "--pointer": allowed ? "" : "none" })),
  symbol_variant(outlet) {
    const layer = attribute("data-symbol-variant")(outlet);
    return { ...layer, afterFrame: () => redrawIcons(layer.element) };
  },
  class(outlet) {
    const element = h("div", { class: "layer solid" });
    /** @type {string[]} */
    let names = [];
    outlet.styles.want();
    return {
      element,
      update(value) {
        element.classList.remove(...names);
        names = asText(value).split(/\s+/).filter(Boolean).map(appClass);
        element.classList.add(...names);
      },
    };
  },
  accessibility_hidden() {
    const element = h("div", { class: "layer" });
    return { element, update: (hidden) => void (element.ariaHidden = hidden ? "true" : null) };
  },
  accessibility_element() {
    const element = h("div", { class: "layer", role: "group" });
    return { element, afterFrame: () => void (element.ariaLabelledByElements = [...element.children]) };
  },
  accessibility_label(outlet) {
    const element = h("div", { class: "layer" });
    let label = "";
    return {
      element,
      update: (value) => void (label = asText(value)),
      afterFrame() {
        const first = element.querySelector(".vstack, .hstack, .zstack, button, a, input");
        const control = first?.matches("button, a, input") ? first : null;
        element.role = control ? null : outlet.node.kind === "icon" ? "img" : "group";
        (control ?? element).ariaLabel = label;
      },
    };
  },
};
