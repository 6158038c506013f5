// The inspector with 10,000 values: it draws only those in reach, and finds any of them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { App, PRELUDE } from "./support/app.js";
import { control, panel, shows } from "./support/browser.js";
import { visit } from "./support/visit.js";

const site = visit(() =>
  App.from(`${PRELUDE}
#[view]
fn root() -> impl View {
    for_each(0..2000, |n| *n, row)
}

#[view]
fn row(number: u32) -> impl View {
    let _a = state(number);
    let _b = state(number);
    let _c = state(number);
    let _d = state(number);
    let _last = state(format!("needle {number}!"));
    empty_view()
}
`),
);

test("the report and the state draw a page of values, more on scrolling, and search them all", async (t) => {
  const page = await site.open(t, "/");
  await shows(page, "10,000 new");
  for (const [name, selector] of [
    ["Report", ".entry"],
    ["State", ".state-value"],
  ]) {
    await panel(page, name);
    const rows = page.locator(selector);
    await rows.first().waitFor();
    const drawn = await rows.count();
    assert.ok(drawn < 200, `${drawn} rows are drawn`);
    await rows.last().scrollIntoViewIfNeeded();
    await rows.nth(drawn).waitFor();

    await control(page, `Search the ${name.toLowerCase()}`).fill("needle 1999!");
    await shows(rows, '"needle 1999!"');
    assert.equal(await rows.count(), 1);
  }
});

test("the tree and the graph of a reload draw only what is in reach", async (t) => {
  const page = await site.open(t, "/");
  const items = (await panel(page, "Views")).getByRole("treeitem");
  await items.first().waitFor();
  assert.ok((await items.count()) < 200);
  await control(page, "Search the views").fill("[1999]");
  await shows(items, "row[1999]");

  const updates = await panel(page, "Updates");
  await site.client.command("reset", { view: null, ordinal: null });
  await shows(updates, "Not listed: 1,001 more bodies.");
  assert.ok((await updates.locator(".step").count()) < 200);
});
