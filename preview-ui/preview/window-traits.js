// The traits of the real window: its size, and the theme, text size and language of its user.

/** @import { Traits } from "../messages.js" */

const USUAL_FONT_SIZE = 16;

export const prefersDark = matchMedia("(prefers-color-scheme: dark)");

/**
 * Reports the traits now, and whenever they may have changed.
 * @param {(traits: Traits) => void} report
 */
export function followWindow(report) {
  const measure = () =>
    report({
      color_scheme: prefersDark.matches ? "dark" : "light",
      width: innerWidth,
      height: innerHeight,
      text_scale: parseFloat(getComputedStyle(document.documentElement).fontSize) / USUAL_FONT_SIZE,
      layout_direction: readsRightToLeft() ? "right_to_left" : "left_to_right",
    });
  prefersDark.addEventListener("change", measure);
  addEventListener("resize", measure);
  addEventListener("languagechange", measure);
  measure();
}

function readsRightToLeft() {
  try {
    const { script } = new Intl.Locale(navigator.language).maximize();
    return ["Adlm", "Arab", "Hebr", "Nkoo", "Rohg", "Syrc", "Thaa"].includes(script ?? "");
  } catch {
    // Some systems report a language, such as `en-US@posix`, that is no valid tag.
    return false;
  }
}
