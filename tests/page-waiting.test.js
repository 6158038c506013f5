// The app's page on a host that has no place for it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { appFor } from "./support/app.js";
import { launch, openPage, settles, shows, watchSockets } from "./support/browser.js";
import { counter } from "./support/sources.js";

test("the reason stays still through slow retries, until there is a place", async (t) => {
  const app = appFor(t, { "src/lib.rs": counter("A"), "devhost.toml": "max-open = 2" });
  const { host } = await app.start();
  const other = await host.connect({ variant: "other" });
  const browser = await launch();
  t.after(() => browser.close());
  const requests = [];
  const prepare = async (page) => {
    watchSockets(page);
    page.on("request", (request) => requests.push(request.url()));
    await page.clock.install();
    await page.clock.pauseAt(Date.now() + 60_000);
  };
  const page = await openPage(browser, new URL("/app?variant=mine", host.url).href, { prepare });
  const banner = await page.getByText(/which is the limit/).elementHandle();
  assert.equal(await page.locator("html").getAttribute("data-phase"), "waiting");

  await page.clock.runFor(2500);
  assert.equal(page.sockets.length, 1);
  await page.clock.runFor(500);
  await settles(() => page.sockets.map((socket) => socket.isClosed()), [true, true]);
  assert.ok(await banner.isVisible());
  assert.equal(await page.locator(".banner, .notice").count(), 1);

  other.close();
  await page.clock.resume();
  await shows(page, "A 0");
  assert.equal(await page.locator(".banner").count(), 0);
  assert.deepEqual(page.errors, []);
  assert.deepEqual(
    requests.filter((url) => /\/ui\/(workbench|inspector)/.test(url)),
    [],
  );
});
