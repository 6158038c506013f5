// Waits for a condition. No test waits for a fixed time.

import { setTimeout as sleep } from "node:timers/promises";

/** A first build on a cold, busy machine takes this long at most. */
export const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 300_000);

/**
 * Gives the first truthy result of `check`. `what` describes the wait, and may be a function so that
 * it can tell how things stood at the end.
 */
export async function until(check, what, patience = 60_000) {
  const deadline = Date.now() + patience;
  for (;;) {
    const result = await check();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${typeof what === "function" ? what() : what}`);
    await sleep(5);
  }
}
