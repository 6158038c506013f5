// Starts Chromium and opens devhost's pages in it. Knows nothing of hosts or apps.

import { existsSync } from "node:fs";
import path from "node:path";
import { inspect, isDeepStrictEqual } from "node:util";
import { chromium } from "playwright-core";
import { until } from "./wait.js";

/** One step of a test, such as a click and its reply, takes this long at most on a busy machine. */
const STEP_MS = 30_000;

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
  page.setDefaultTimeout(STEP_MS);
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

/** Waits until `read()` gives a value that deeply equals `expected`. */
export async function settles(read, expected) {
  let actual;
  const matches = async () => isDeepStrictEqual((actual = await read()), expected);
  await until(matches, () => `${inspect(expected)}, and saw ${inspect(actual)}`, STEP_MS);
}

/** Waits until the page shows exactly this text. */
export const shows = (scope, text) => scope.getByText(text, { exact: true }).first().waitFor();

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });

export const control = (scope, label) => scope.getByLabel(label, { exact: true });

export const hasFocus = (locator) => locator.evaluate((element) => element.matches(":focus"));

/** A `prepare` for `openPage` that makes every message from the host arrive late. */
export const lateReplies = (ms) => (page) =>
  page.routeWebSocket(/\/ws/, (socket) => {
    socket.connectToServer().onMessage((message) => setTimeout(() => socket.send(message), ms));
  });

/**
 * A `prepare` for `openPage` that lists the page's sockets in `page.sockets`. Each has its `query`,
 * the messages that the page `sent` on it, and `isClosed()`.
 */
export function watchSockets(page) {
  page.sockets = [];
  page.on("websocket", (socket) => {
    const query = Object.fromEntries(new URL(socket.url()).searchParams);
    const record = { query, sent: [], isClosed: () => socket.isClosed() };
    socket.on("framesent", ({ payload }) => record.sent.push(JSON.parse(payload)));
    page.sockets.push(record);
  });
}

/** Opens one of the inspector's panels, and gives it. */
export async function panel(page, name) {
  await page.locator(".inspector").getByRole("tab", { name }).click();
  return page.getByRole("tabpanel", { name, exact: true });
}
