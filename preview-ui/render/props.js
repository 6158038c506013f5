// Reads props, which come from the app and may have any shape, as values that are safe to show.
//
// No string from the app reaches a style: only numbers do, and names looked up in the page's tables.

import { hostUrl } from "../addresses.js";

/** @import { JsonValue } from "../messages.js" */
/** @typedef {{ [name in string]?: JsonValue }} Props */

/** @param {unknown} value */
export const asText = (value) => (typeof value === "string" ? value : "");

/** @param {unknown} value */
export const asNumber = (value) => (typeof value === "number" ? value : undefined);

/**
 * @param {unknown} value
 * @returns {JsonValue[]}
 */
export const asList = (value) => (Array.isArray(value) ? value : []);

/**
 * @param {unknown} value
 * @returns {Props}
 */
export const asProps = (value) => (value && typeof value === "object" ? /** @type {Props} */ (value) : {});

/**
 * A CSS length, or "" to leave it to the style sheet.
 * @param {unknown} value
 */
export const asLength = (value) => (typeof value === "number" ? `${value}px` : "");

/**
 * The table's own entry under a name that the app chose.
 * @template Entry
 * @param {Record<string, Entry>} table
 * @param {unknown} name
 */
export const lookUp = (table, name) =>
  typeof name === "string" && Object.hasOwn(table, name) ? table[name] : undefined;

/** @type {Record<string, [string, string]>} */
const ALIGNMENTS = {
  top_leading: ["start", "start"],
  top: ["start", "center"],
  top_trailing: ["start", "end"],
  leading: ["center", "start"],
  center: ["center", "center"],
  trailing: ["center", "end"],
  bottom_leading: ["end", "start"],
  bottom: ["end", "center"],
  bottom_trailing: ["end", "end"],
  first_text_baseline: ["baseline", "center"],
};

/**
 * An alignment as a CSS keyword for each axis; centred by default.
 * @param {unknown} value
 */
export function asAlignment(value) {
  const [vertical, horizontal] = lookUp(ALIGNMENTS, value) ?? ALIGNMENTS.center;
  return { vertical, horizontal };
}

const THEME_COLORS = new Set(
  `primary secondary accent background surface separator
   red orange yellow green teal blue purple pink brown gray`.split(/\s+/),
);

/**
 * A CSS colour from a theme colour's name, `[name, opacity]` or `[red, green, blue, opacity]`.
 * @param {unknown} value
 * @returns {string}
 */
export function asColor(value) {
  if (typeof value === "string") return THEME_COLORS.has(value) ? `var(--${value})` : "";
  const parts = asList(value);
  const opacity = asNumber(parts.at(-1)) ?? 1;
  if (parts.length === 4) return `rgb(${parts.slice(0, 3).map(Number).join(" ")} / ${opacity})`;
  const base = typeof parts[0] === "string" && asColor(parts[0]);
  return base ? `color-mix(in srgb, ${base} ${opacity * 100}%, transparent)` : "";
}

/**
 * An absolute URL, or null unless its scheme is one of those given.
 * @param {string} text
 * @param {string} base The route at which a relative one starts.
 * @param {string[]} schemes
 */
export function asUrl(text, base, schemes) {
  // The app does not know what path a proxy has put before the host's routes.
  const isAsset = text.startsWith("/assets/");
  const [address, from] = isAsset ? [text.slice(1), hostUrl("")] : [text, hostUrl(base)];
  if (!URL.canParse(address, from)) return null;
  const url = new URL(address, from);
  return schemes.includes(url.protocol) ? url.href : null;
}

/**
 * The value of the outermost modifier of a name among some props.
 * @param {Props} props
 * @param {string} name
 */
export const modifierIn = (props, name) =>
  asList(props.modifiers)
    .map(asList)
    .findLast(([known]) => known === name)?.[1];

/**
 * A gradient's CSS colours, and the fractions of its box at which it starts and ends.
 * @param {unknown} value
 */
export function asGradient(value) {
  const { colors, line } = asProps(value);
  const fraction = (/** @type {string} */ edge) => lookUp({ start: 0, end: 1 }, edge) ?? 0.5;
  const points = asList(line).map(asAlignment);
  return {
    colors: asList(colors).map(asColor),
    line: points.map(({ horizontal, vertical }) => [fraction(horizontal), fraction(vertical)]),
  };
}
