// One app, one host and one browser for all the tests of a file.

import assert from "node:assert/strict";
import { after, before } from "node:test";
import { launch, openPage } from "./browser.js";

/**
 * Serves the app that `makeApp` gives. The result has `app`, `host` and `client` once the tests run.
 * Its `open(test, path, options)` gives a page, and fails the test if that page logs an error.
 */
export function visit(makeApp) {
  let browser;
  const site = {
    async open(test, path = "app", options = {}) {
      const page = await openPage(browser, new URL(path, site.host.url).href, options);
      test.after(async () => {
        await page.close();
        assert.deepEqual(page.errors, []);
      });
      await page.waitForSelector('html[data-phase="live"]', { state: "attached" });
      return page;
    },
  };
  before(async () => {
    site.app = makeApp();
    browser = await launch();
    Object.assign(site, await site.app.start());
  });
  after(() => Promise.all([browser?.close(), site.app?.remove()]));
  return site;
}
