// The page's icons: strokes on a 16 by 16 grid, in the colour of the text around them.

const SVG = "http://www.w3.org/2000/svg";
const RING = "M8 1.75a6.25 6.25 0 1 0 0 12.5a6.25 6.25 0 1 0 0-12.5";

const PATHS = {
  check: "M3 8.5l3.2 3.2L13 4.8",
  cross: "M4 4l8 8M12 4l-8 8",
  plus: "M8 3v10M3 8h10",
  arrow: "M3 8h10M9 4l4 4-4 4",
  swap: "M2 4.5h3l6 7h3M2 11.5h3l6-7h3M12.5 2.5l2 2-2 2M12.5 9.5l2 2-2 2",
  reset: "M2.8 6.5A5.4 5.4 0 1 1 3 10.2M2.5 2.8v3.9h3.9",
  undo: "M5.5 3L2.5 6l3 3M2.5 6h7a3.5 3.5 0 0 1 0 7H7",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  raise: "M8 11V3M4.5 6.5L8 3l3.5 3.5M3 13.5h10",
  lower: "M8 2.5v8M4.5 7L8 10.5 11.5 7M3 13.5h10",
  warning: "M8 2.2L14.5 13.5h-13zM8 6.5v3M8 11.5v.1",
  failure: `${RING}M8 4.8v3.7M8 11v.1`,
  unknown: `${RING}M6.2 6.3a1.8 1.8 0 1 1 1.8 1.9v.8M8 11.3v.1`,
  unplugged: `${RING}M3.6 3.6l8.8 8.8`,
  busy: "M8 2a6 6 0 1 1-6 6",
  chevron: "M4 6l4 4 4-4",
  pick: "M7 7l7 2.6-3 1.4-1.4 3zM4.5 12H2V2h10v2.5",
  open: "M9 2.5h4.5V7M13.5 2.5L7.5 8.5M11.5 10v3.5h-9v-9H6",
  theme: `${RING}M8 1.75v12.5M8 5h5M8 8h6M8 11h5`,
  sidebar: "M2 3h12v10H2zM6 3v10",
  inspector: "M2 3h12v10H2zM10 3v10",
  grid: "M2.5 2.5h4.5v4.5H2.5zM9 2.5h4.5v4.5H9zM2.5 9h4.5v4.5H2.5zM9 9h4.5v4.5H9z",
  bolt: "M9 1.8L3.5 9H8l-1 5.2L12.5 7H8z",
  clock: `${RING}M8 4.5V8l2.4 1.6`,
  eye: "M1.5 8Q4 3.5 8 3.5T14.5 8Q12 12.5 8 12.5T1.5 8M8 6.3a1.7 1.7 0 1 0 0 3.4a1.7 1.7 0 1 0 0-3.4",
  value: "M8 2.5L13.5 8 8 13.5 2.5 8z",
  play: "M4.5 3l8 5-8 5z",
  skip: "M3 3.5L9.5 8 3 12.5zM12.5 3.5v9",
  pencil: "M2.5 13.5l.7-3.2L11 2.5 13.5 5l-7.8 7.8z",
  copy: "M5.5 5.5h8v8h-8zM10.5 5.5v-3h-8v8h3",
  lock: "M3.5 7h9v6.5h-9zM5.5 7V5a2.5 2.5 0 0 1 5 0v2",
};

/** @typedef {keyof typeof PATHS} IconName */

/**
 * An icon. It is decoration, so a word or a label must stand beside it.
 * @param {IconName} name
 */
export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.setAttribute("class", `icon icon-${name}`);
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", PATHS[name]);
  return svg;
}
