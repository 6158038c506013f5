// Shapes, paths and the gradients that fill them.

import { fill, h, setAttribute } from "../../dom.js";
import { FILLS } from "../growth.js";
import { asColor, asGradient, asLength, asList, asNumber, asText } from "../props.js";

/** @import { MakeWidget } from "../widget.js" */

/** @param {unknown} value */
function cssGradient(value) {
  const { colors, line } = asGradient(value);
  if (colors.length === 0) return "";
  const stops = (colors.length === 1 ? [...colors, ...colors] : colors).join();
  if (line.length < 2) return `radial-gradient(closest-side, ${stops})`;
  const [x, y] = line[1].map((end, axis) => Math.sign(end - line[0][axis]));
  const sides = `${["left", "", "right"][x + 1]} ${["top", "", "bottom"][y + 1]}`.trim();
  return `linear-gradient(to ${sides || "bottom"}, ${stops})`;
}

/** @type {MakeWidget} */
export function shape() {
  const figure = h("div");
  const element = h("div", { class: "shape" }, figure);
  return {
    element,
    update(props) {
      const stroke = asColor(props.stroke);
      element.dataset.shape = asText(props.shape);
      figure.style.borderRadius = asLength(props.corner_radius);
      figure.style.backgroundColor = asColor(props.fill) || (stroke || props.gradient ? "transparent" : "");
      figure.style.backgroundImage = cssGradient(props.gradient);
      figure.style.border = stroke && `${asNumber(props.line_width) ?? 1}px solid ${stroke}`;
    },
    growth: () => FILLS,
  };
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function svg(tag, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) setAttribute(element, name, value);
  return element;
}

/**
 * @param {string} id
 * @param {unknown} value
 */
function svgGradient(id, value) {
  const { colors, line } = asGradient(value);
  const [x1, y1, x2, y2] = line.flat();
  const gradient = line.length < 2 ? svg("radialGradient", { id }) : svg("linearGradient", { id, x1, y1, x2, y2 });
  colors.forEach((color, index) => {
    const stop = svg("stop", { offset: index / Math.max(1, colors.length - 1) });
    gradient.appendChild(stop).style.stopColor = color;
  });
  return gradient;
}

/**
 * A step with a number that is not finite is left out. SVG would drop all the steps after it.
 * @param {unknown} steps
 */
function outlineOf(steps) {
  const sound = asList(steps)
    .map(asList)
    .filter(([letter, numbers]) => /^[MLQCAZ]$/.test(asText(letter)) && asList(numbers).every(Number.isFinite));
  const text = sound.map(([letter, numbers]) => `${letter}${asList(numbers).join(" ")}`).join("");
  return /^[ML]/.test(text) ? `M${text.slice(1)}` : text && `M0 0${text}`;
}

let paths = 0;

/** @type {MakeWidget} */
export function path() {
  const id = `gradient-${++paths}`;
  const [picture, definitions, outline] = [svg("svg", { preserveAspectRatio: "none" }), svg("defs"), svg("path")];
  picture.append(definitions, outline);
  return {
    element: h("div", { class: "shape", "aria-hidden": "true" }, picture),
    update(props) {
      const stroke = asColor(props.stroke);
      const size = asList(props.view_box).map((length) => Math.max(0, asNumber(length) ?? 0));
      setAttribute(picture, "viewBox", size.length === 2 && `0 0 ${size.join(" ")}`);
      setAttribute(outline, "d", outlineOf(props.steps));
      fill(definitions, props.gradient !== undefined && svgGradient(id, props.gradient));
      outline.style.fill = props.gradient ? `url(#${id})` : asColor(props.fill) || (stroke ? "none" : "currentcolor");
      outline.style.stroke = stroke;
      outline.style.strokeWidth = asLength(props.line_width);
    },
    growth: () => FILLS,
  };
}
