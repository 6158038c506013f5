// Widgets that show something and hold no value: text, links, images and progress.

import { h, setAttribute, setText } from "../../dom.js";
import { currentUrl } from "../assets.js";
import { FILLS, HUGS, WIDE, YIELDS } from "../growth.js";
import { asNumber, asProps, asText, asUrl, lookUp } from "../props.js";

/** @import { MakeWidget, Widget } from "../widget.js" */

/** @type {MakeWidget} */
export function text() {
  const element = h("span", { class: "text" });
  return { element, update: (props) => setText(element, asText(props.text)) };
}

/** @type {MakeWidget} */
export function link() {
  const element = h("a", { class: "link", target: "_blank", rel: "noopener noreferrer" });
  return {
    element,
    update(props) {
      const url = asUrl(asText(props.url), "", ["http:", "https:", "mailto:", "tel:"]);
      setText(element, asText(props.label));
      setAttribute(element, "href", url);
      setAttribute(element, "title", !url && "Only http, https, mailto and tel links open.");
    },
  };
}

/** @type {MakeWidget} */
export function image(outlet) {
  const element = h("img", { class: "image", draggable: "false" });
  return {
    element,
    update(props) {
      const source = asUrl(asText(props.source), "assets/", [location.protocol, "https:", "data:"]);
      const url = source && currentUrl(source);
      if (element.getAttribute("src") !== url) setAttribute(element, "src", url);
      element.alt = asText(props.label);
      element.style.objectFit = lookUp({ fit: "contain", fill: "cover" }, props.content_mode) ?? "";
    },
    assetsChanged: () => outlet.node.update({}),
    growth: () => lookUp({ contain: WIDE | YIELDS, cover: FILLS }, element.style.objectFit) ?? HUGS,
  };
}

/** @type {MakeWidget} */
export function progress() {
  const label = h("span", { class: "label" });
  const bar = h("progress");
  return {
    element: h("label", { class: "progress" }, label, bar),
    update(props) {
      setText(label, asText(props.label));
      setAttribute(bar, "value", asNumber(props.value));
    },
    growth: () => WIDE,
  };
}

/** @type {MakeWidget} */
export const contentUnavailable = () => ({ element: h("div", { class: "unavailable" }), growth: () => FILLS });

/**
 * Stands in place of a view that panicked.
 * @type {MakeWidget}
 */
export function error() {
  const message = h("span");
  const where = h("code");
  return {
    element: h("div", { class: "error" }, h("strong", {}, "This view panicked"), message, where),
    update(props) {
      const { file, line } = asProps(props.location);
      setText(message, asText(props.text));
      setText(where, file ? `${file}:${line}` : asText(props.location));
    },
  };
}

/**
 * Stands in place of an element from a library that is newer than this page.
 * @param {string} kind
 * @returns {Widget}
 */
export function unknown(kind) {
  const advice = "The app's devhost-view is newer than this devhost.";
  return { element: h("div", { class: "error" }, h("strong", {}, `Cannot draw “${kind}”`), advice) };
}
