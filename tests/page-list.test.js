// The lazy list: 100,000 rows of uneven height, of which the page holds a few dozen.

import assert from "node:assert/strict";
import { test } from "node:test";
import { App, PRELUDE } from "./support/app.js";
import { button, settles, shows } from "./support/browser.js";
import { visit } from "./support/visit.js";

const site = visit(() =>
  App.from(`${PRELUDE}
#[view]
fn root() -> impl View {
    list(0..100_000, |n| *n, row)
}

#[view]
fn row(number: u32) -> impl View {
    let clicks = state(0);
    button(format!("Row {number}: {clicks}"), move || clicks.update(|n| *n += 1)).height(40 + number % 3 * 30)
}
`),
);

const scrollTo = (page, fraction) =>
  page
    .locator(".list")
    .evaluate((list, fraction) => list.scrollTo(0, list.scrollHeight * fraction), fraction);

/** The numbers of the rows in view, once they cover it with no gap and no overlap. */
async function rowsInView(page) {
  const tiling = (list) => {
    const rows = [...list.querySelectorAll(".list-row")]
      .map((row) => ({ number: Number(row.dataset.index), box: row.getBoundingClientRect() }))
      .filter(({ box }) => box.bottom > 0 && box.top < list.clientHeight);
    const touches = (row, at) => at === 0 || Math.abs(row.box.top - rows[at - 1].box.bottom) < 1.5;
    const covers = rows[0]?.box.top <= 1 && rows.at(-1).box.bottom >= list.clientHeight - 1;
    return covers && rows.every(touches) && rows.map(({ number }) => number);
  };
  const found = await page.waitForFunction(tiling, await page.locator(".list").elementHandle());
  return found.jsonValue();
}

test("the scrollbar spans every row, and uneven rows meet wherever it is put", async (t) => {
  const page = await site.open(t);
  assert.equal((await rowsInView(page))[0], 0);
  await scrollTo(page, 0.5);
  const [middle] = await rowsInView(page);
  assert.ok(Math.abs(middle - 50_000) < 500, `row ${middle} is in the middle`);
  await scrollTo(page, 1);
  await settles(async () => (await rowsInView(page)).at(-1), 99_999);
  assert.ok((await page.getByRole("listitem").count()) < 60);
});

test("scrolling up into rows that were never measured moves the content by just that much", async (t) => {
  const page = await site.open(t);
  await scrollTo(page, 0.3);
  for (let step = 0; step < 5; step++) {
    const row = button(page, `Row ${(await rowsInView(page))[0]}: 0`);
    const { y } = await row.boundingBox();
    await page.locator(".list").evaluate((list) => list.scrollBy(0, -400));
    await rowsInView(page);
    const moved = (await row.boundingBox()).y - y;
    assert.ok(Math.abs(moved - 400) <= 2, `it moved ${moved} pixels`);
  }
});

test("two tabs scrolled apart each get their rows, and a closed tab's rows go", async (t) => {
  const [top, bottom] = [await site.open(t), await site.open(t)];
  await scrollTo(bottom, 1);
  await settles(async () => (await rowsInView(bottom)).at(-1), 99_999);
  assert.equal((await rowsInView(top))[0], 0);
  assert.ok((await top.getByRole("listitem").count()) < 100);
  await bottom.close();
  await button(top, "Row 99999: 0").waitFor({ state: "detached" });
});

test("a reload keeps the scroll position, and the state of a row that is off screen", async (t) => {
  const page = await site.open(t);
  await button(page, "Row 2: 0").click();
  await scrollTo(page, 0.7);
  const before = await rowsInView(page);
  await site.client.reloadAfter(() => site.app.edit("Row {number}: {clicks}", "Line {number}: {clicks}"));
  await shows(page, `Line ${before[1]}: 0`);
  assert.deepEqual(await rowsInView(page), before);
  await scrollTo(page, 0);
  await shows(page, "Line 2: 1");
});
