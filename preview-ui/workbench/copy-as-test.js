// Puts what the user has done in a preview since its last reset on the clipboard, as a Rust test.

import { Refusal } from "../connection.js";
import { countOf } from "../inspector/outcomes.js";
import { copy } from "../preview/browser-actions.js";

/** @import { Connection } from "../connection.js" */
/** @import { Preview } from "../preview/preview.js" */

/**
 * @param {Connection} connection
 * @param {Preview} preview
 */
export async function copyAsTest(connection, preview) {
  const { notices } = preview;
  try {
    const { test } = await connection.command({ do: "test" });
    if (test.notes.length > 0) notices.warn(test.notes.join(" "));
    if (!(await copy(test.text, notices))) return;
    const message = `copied a test of ${countOf(test.steps, "step")}; paste it at the end of any of the app's files`;
    notices.done({ message, reload: null });
  } catch (error) {
    if (!(error instanceof Refusal && preview.phase === "live")) return notices.refused(error);
    notices.offer(error.message, "Reset", () => notices.run({ do: "reset", view: null, ordinal: null }));
  }
}
