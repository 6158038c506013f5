// Icons and labels. Each icon is fetched when it first shows, and drawn as a mask over the text's colour.

import { hostUrl } from "../../addresses.js";
import { h, setText } from "../../dom.js";
import { asText } from "../props.js";

/** @import { MakeWidget, Outlet } from "../widget.js" */

/** By name. @type {Map<string, Promise<{ mask: string, nearest: string | null }>>} */
const fetched = new Map();
/** @type {WeakMap<Element, () => void>} */
const redraws = new WeakMap();

/** @param {string} name */
async function fetchIcon(name) {
  const response = await fetch(hostUrl(`icon?${new URLSearchParams({ name: name.slice(0, 100) })}`));
  const mask = `url("data:image/svg+xml,${encodeURIComponent(await response.text())}")`;
  if (!response.ok) throw new Error(`the host answered ${response.status}`);
  return { mask, nearest: response.headers.get("devhost-nearest") };
}

/**
 * An icon's element, and a way to say which icon it is.
 * @param {Outlet} outlet
 * @param {string} [first]
 */
export function glyph(outlet, first) {
  const element = h("span", { class: "glyph", "aria-hidden": "true" });
  let [name, drawn] = [first ?? "", /** @type {string | null} */ (null)];

  async function draw() {
    const fills = element.closest("[data-symbol-variant]")?.getAttribute("data-symbol-variant") === "fill";
    const wanted = fills ? `${name}.fill` : name;
    if (wanted === drawn) return;
    drawn = wanted;
    const isNew = !fetched.has(wanted);
    const request = fetched.get(wanted) ?? fetchIcon(wanted);
    fetched.set(wanted, request);
    try {
      const { mask, nearest } = await request;
      if (drawn === wanted) element.style.maskImage = mask;
      if (nearest && isNew) outlet.advise(`There is no icon “${wanted}”, so the nearest is shown: “${nearest}”.`);
    } catch {
      // The host is away. The tree that it sends when it is back asks again.
      fetched.delete(wanted);
      drawn = null;
    }
  }

  redraws.set(element, draw);
  if (first) draw();
  return { element, draw, rename: (/** @type {unknown} */ to) => void (name = asText(to)) };
}

/**
 * What is around these icons has changed.
 * @param {Element} container
 */
export function redrawIcons(container) {
  for (const element of container.querySelectorAll(".glyph")) redraws.get(element)?.();
}

/** @type {MakeWidget} */
export function icon(outlet) {
  const { element, draw, rename } = glyph(outlet);
  return { element, update: (props) => rename(props.name), afterFrame: draw };
}

/** @type {MakeWidget} */
export function label(outlet) {
  const picture = glyph(outlet);
  const title = h("span", { class: "text" });
  return {
    element: h("span", { class: "titled" }, picture.element, title),
    update(props) {
      picture.rename(props.icon);
      setText(title, asText(props.text));
    },
    afterFrame: picture.draw,
  };
}
