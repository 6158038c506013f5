// How the host runs previews: each apart from the others, and only while it is open.

import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { appFor } from "./support/app.js";
import { counter } from "./support/sources.js";

const items = `
#[preview] fn first() -> impl View { println!("first is {}", std::process::id()); root() }
#[preview] fn second() -> impl View { vstack![root(), button("Crash", || std::process::abort())] }
#[preview] fn unopened() -> impl View { println!("unopened ran"); root() }`;

test("previews", async (t) => {
  const app = appFor(t, counter("A", { items }));
  const { host, client } = await app.start();
  const id = (name) => `${app.name.replace("-", "_")}::${name}`;
  async function open(name, more) {
    const preview = await host.connect({ preview: id(name), ...more });
    await preview.sees("A 0");
    return preview;
  }
  const [first, second, variant] = [await open("first"), await open("second"), await open("second", { variant: "dark" })];

  await t.test("each has its own state and report", async () => {
    for (const preview of [first, first, second]) await preview.click("Add");
    app.edit('"A"', '"B"');
    await Promise.all([client.sees("B 0"), first.sees("B 2"), second.sees("B 1"), variant.sees("B 0")]);
    assert.equal((await app.json("report", "--preview", id("first"))).entries[0].after, 2);
    await host.prints(/^\[\w+::first\] reload 2 /m);
  });

  await t.test("one that fails leaves the others alone", async () => {
    await second.click("Crash");
    await second.problem(/aborted/);
    await second.reloadAfter(() => app.edit("second() -> impl View {", 'second() -> impl View { assert!(LABEL.is_empty());'));
    await second.phase("failed");
    await Promise.all([first.phase("live"), client.phase("live")]);
    assert.deepEqual([first.status.problem, client.status.problem], [null, null]);
  });

  await t.test("only those that are open run, and a closed one keeps its state", async () => {
    assert.doesNotMatch(host.output, /unopened ran/);
    const running = () => [...host.output.matchAll(/first is (\d+)/g)].filter(([, pid]) => fs.existsSync(`/proc/${pid}`));
    assert.equal(running().length, 1);
    first.close();
    await client.until(() => running().length === 0, "its runner to end");
    await (await host.connect({ preview: id("first") })).sees("B 2");
  });

  await t.test("the list follows edits, and an unknown preview says so", async () => {
    await client.reloadAfter(() => app.edit("fn unopened", "fn renamed"));
    assert.deepEqual(client.status.previews.map(({ title }) => title), ["first", "second", "renamed"]);
    await (await host.connect({ preview: id("unopened") })).problem(/there is no preview/);
  });
});
