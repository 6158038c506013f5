// Times a save: from writing the file, in this process, to the DOM changing, in Chromium.

import { setTimeout as sleep } from "node:timers/promises";
import { cpuMilliseconds, family } from "./processes.js";

export const now = () => performance.timeOrigin + performance.now();

/** Long enough for every tool to finish its chores, as it would between two saves by a person. */
export const rest = () => sleep(400);

/** Waits until a process and its children have all but stopped working. */
export async function quiet(pid) {
  const used = () => {
    try {
      return cpuMilliseconds(family(pid));
    } catch {
      return NaN; // One of them ended meanwhile.
    }
  };
  for (let before = NaN; !(Math.abs(used() - before) < 2); await sleep(150)) before = used();
}

/** How far the page's clock is ahead of ours, by the quickest of many round trips. */
async function clockOffset(page) {
  const session = await page.context().newCDPSession(page);
  let best = { trip: Infinity };
  for (let round = 0; round < 60; round++) {
    const before = now();
    const { result } = await session.send("Runtime.evaluate", { expression: "performance.timeOrigin + performance.now()" });
    const trip = now() - before;
    if (trip < best.trip) best = { trip, offset: result.value - (before + trip / 2) };
  }
  await session.detach();
  return best.offset;
}

/** Runs in the page. Notes when a change to the DOM, shadow roots included, first brings `text`. */
function watchFor(text) {
  window.seen = new Promise((resolve) => {
    const brings = ({ type, target, addedNodes }) => [...(type === "childList" ? addedNodes : [target])].some((node) => node.textContent.includes(text));
    const observer = new MutationObserver((records) => {
      const time = performance.timeOrigin + performance.now();
      if (!records.some(brings)) return;
      observer.disconnect();
      resolve(time);
    });
    const shadows = [...document.querySelectorAll("*")].flatMap((element) => element.shadowRoot ?? []);
    for (const root of [document, ...shadows]) observer.observe(root, { subtree: true, childList: true, characterData: true });
  });
}

/** Gives a function that calls `save` and gives the milliseconds until the page shows `text`. */
export async function stopwatch(page) {
  const offset = await clockOffset(page);
  return async (text, save) => {
    await page.evaluate(watchFor, text);
    const seen = page.evaluate(() => window.seen);
    await rest();
    const saved = now();
    save();
    const late = sleep(120_000, null, { ref: false });
    const time = await Promise.race([seen, late]);
    if (time === null) throw new Error(`the page never showed ${text}`);
    return time - offset - saved;
  };
}

export function quantile(samples, fraction) {
  const sorted = samples.toSorted((a, b) => a - b);
  const place = (sorted.length - 1) * fraction;
  return (sorted[Math.floor(place)] + sorted[Math.ceil(place)]) / 2;
}

export const median = (samples) => quantile(samples, 0.5);
