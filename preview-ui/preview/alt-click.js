// Opens the line that drew whatever the user clicks with Alt held. The app hears nothing of that click.

import { sourceLink } from "./source-link.js";

/** @import { Connection } from "../connection.js" */
/** @import { Preview } from "./preview.js" */

const REST_OF_A_CLICK = ["mousedown", "pointerup", "mouseup", "click", "dblclick"];

/**
 * @param {Preview} preview
 * @param {Connection} connection
 */
export function openSourceOnAltClick(preview, connection) {
  /** Whether the press in hand began with Alt, which may be let go before the button is. */
  let isTaken = false;

  /** @param {number} element */
  async function open(element) {
    try {
      const { location } = await connection.command({ do: "source", element });
      const link = sourceLink(preview.status, location);
      const where = `\`${link.textContent}\``;
      if (!link.href) return preview.notices.warn(`${where} drew that, and the \`editor\` setting is no URL.`);
      link.click();
      preview.notices.done({ message: `opening ${where} in the editor`, reload: null });
    } catch (error) {
      preview.notices.refused(error);
    }
  }

  // A disabled control gets no click, and still gets this.
  const onPress = (/** @type {PointerEvent} */ event) => {
    // Only a host that serves the workbench tells where the source is.
    isTaken = event.altKey && event.button === 0 && !!preview.status?.root;
    if (!isTaken) return;
    event.stopPropagation();
    const node = preview.renderer.nodeAt(event);
    if (node) open(node.id);
  };
  const swallow = (/** @type {Event} */ event) => {
    if (!isTaken) return;
    event.preventDefault();
    event.stopPropagation();
  };
  const options = { capture: true };
  preview.app.addEventListener("pointerdown", onPress, options);
  for (const name of REST_OF_A_CLICK) preview.app.addEventListener(name, swallow, options);
  // A key may click too, and so may a script once this press has ended.
  preview.app.addEventListener("keydown", ({ key }) => void (isTaken &&= key === "Alt"), options);
  preview.app.addEventListener("pointerup", () => setTimeout(() => (isTaken = false)), options);
}
