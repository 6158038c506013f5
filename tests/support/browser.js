// Starts Chromium and opens devhost's pages in it. Knows nothing of hosts or apps.

import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

function findChromium() {
  if (process.env.CHROMIUM) return process.env.CHROMIUM;
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const found = NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
  if (!found) throw new Error("Chromium is not on PATH; install it, or set CHROMIUM to its path");
  return found;
}

/** A headless Chromium that talks to nothing but the pages it is given. */
export function launch() {
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}

/**
 * Opens `url` in a context of its own and returns the page once it shows a phase.
 * Console errors and uncaught exceptions collect in `page.errors`.
 *
 * `options` go to Playwright's `newPage`, except `prepare(page)`, which runs before the page loads.
 */
export async function openPage(browser, url, { prepare, ...options } = {}) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
  page.errors = [];
  page.on("pageerror", (error) => page.errors.push(error.stack ?? error.message));
  page.on("console", (message) => {
    if (message.type() === "error") page.errors.push(message.text());
  });
  await prepare?.(page);
  await page.goto(url);
  await page.waitForSelector("html[data-phase]", { state: "attached" });
  return page;
}
