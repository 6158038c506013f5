// Makes the layers that only set styles.

import { h } from "../../dom.js";

/** @import { JsonValue } from "../../messages.js" */

/**
 * @param {(value: JsonValue | undefined) => Record<string, string | number | undefined>} styles
 *   CSS properties, the same ones for every value.
 * @param {string} [className]
 * @returns {import("../widget.js").MakeLayer}
 */
export function styled(styles, className = "") {
  return () => {
    const element = h("div", { class: `layer ${className}`.trim() });
    return {
      element,
      update(value) {
        for (const [name, style] of Object.entries(styles(value)))
          element.style.setProperty(name, String(style ?? ""));
      },
    };
  };
}
