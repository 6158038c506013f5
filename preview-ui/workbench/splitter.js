// The handle between the previews and the inspector. It sets the inspector's width.

import { h } from "../dom.js";

/** @import { Settings } from "./settings.js" */

const STEP = 24;
const LEAST = 340;
const MOST_SHARE = 0.6;

/** @param {Settings} settings */
export function splitter(settings) {
  const attributes = { role: "separator", "aria-orientation": "vertical", "aria-label": "Inspector width" };
  const element = h("div", { class: "splitter", tabindex: 0, "aria-valuemin": LEAST, ...attributes });
  const most = () => Math.max(LEAST, Math.round(innerWidth * MOST_SHARE));
  const width = () => Math.round(element.nextElementSibling?.getBoundingClientRect().width ?? LEAST);
  /** @param {number} to */
  const resize = (to) => settings.set({ inspectorWidth: Math.min(most(), Math.max(LEAST, Math.round(to))) });

  element.addEventListener("keydown", ({ key }) => {
    if (key === "ArrowLeft") resize(width() + STEP);
    if (key === "ArrowRight") resize(width() - STEP);
  });
  element.addEventListener("dblclick", () => settings.set({ inspectorWidth: null }));
  element.addEventListener("pointerdown", (down) => {
    down.preventDefault();
    const start = width();
    element.setPointerCapture(down.pointerId);
    element.onpointermove = (move) => resize(start + down.clientX - move.clientX);
  });
  element.addEventListener("lostpointercapture", () => (element.onpointermove = null));

  const announce = () => Object.assign(element, { ariaValueNow: width(), ariaValueMax: most() });
  const apply = () => {
    const { inspector, inspectorWidth } = settings.values;
    element.hidden = !inspector;
    document.body.style.setProperty(
      "--inspector-width",
      inspectorWidth === null ? "" : `${inspectorWidth}px`,
    );
    requestAnimationFrame(announce);
  };
  addEventListener("resize", announce);
  settings.listen(apply);
  apply();
  return element;
}
