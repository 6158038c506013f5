// Writes to parts of a large value: stored as parts, and whole again after any kind of restart.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { appFor } from "./support/app.js";
import { largeList } from "./support/sources.js";

const COUNT = 3000;

test("parts that were shown survive a kill and a reload, in the order of their writing", async (t) => {
  const app = appFor(t, largeList(COUNT));
  let { host, client } = await app.start();
  const expected = (await client.values())["root.rows"];
  const type = (row, title) => client.type("Title", (expected[row].title = title), row);
  const restart = async () => {
    await host.stop("SIGKILL");
    assert.deepEqual((await app.json("state")).values[0].value, expected);
    ({ host, client } = await app.start());
    await client.sees(`first ${expected[0].title}`);
  };

  for (const row of [1, 10, 0, 1]) await type(row, `early ${row}`);
  await restart();

  await type(2, "before the whole is written");
  await client.click("Reverse");
  expected.reverse();
  await type(0, "after");
  await client.click("Finish");
  expected[1].done = true;
  await restart();

  const starred = app
    .read()
    .replace("done: bool }", "done: bool, stars: u8 }")
    .replace("done: false", "done: false, stars: 0");
  await client.reloadAfter(() => app.write("src/lib.rs", starred));
  expected.forEach((row) => (row.stars = 0));
  await type(3, "in a new build");
  await restart();
});

test("a key adds little to the store's log", async (t) => {
  const app = appFor(t, largeList(COUNT));
  const { client } = await app.start();
  await client.until(
    async () => (await client.report()).entries[0].keyings.length > 0,
    "the last write of the start",
  );
  const logged = () => fs.statSync(app.path(".devhost/state.db-wal")).size;
  const before = logged();
  await client.type("Title", "one key");
  const whole = JSON.stringify(await client.values()).length;
  assert.ok(
    logged() > before && logged() - before < whole / 4,
    `${logged() - before} bytes for a value of ${whole}`,
  );
});
