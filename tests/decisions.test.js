// What the user decides: where a parked value goes, and whether a guess was right.

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { assertAccessible } from "./support/accessibility.js";
import { App, PRELUDE } from "./support/app.js";
import { button, control, panel, shows } from "./support/browser.js";
import { visit } from "./support/visit.js";

const source = (declarations, views) => `${PRELUDE}
#[derive(Default, Debug, serde::Serialize, serde::Deserialize)]
struct Point { x: i32, y: i32 }
#[derive(Default, Debug, serde::Serialize, serde::Deserialize)]
struct Line { x: i32, length: i32 }

#[view]
fn root() -> impl View {
    let name = state(String::new());
    let total = state(0_u64);
    let line = state(Line::default());
    ${declarations}
    vstack![text(format!("{name}|{total}|{line:?}")), ${views}]
}

#[view]
fn frame() -> impl View { vstack![score()] }

#[view]
fn score() -> impl View {
    let points = state(0_u8);
    button("Score", move || points.update(|n| *n += 7))
}
`;
const FULL = source(
  "let about = state(String::new()); let password = state(String::new()); let _point = state(Point { x: 1, y: 2 });",
  'text_field("About", about), secure_field("Password", password), frame()',
);
const PARKED = [
  "root.about@parked",
  "root.password@parked",
  "root._point@parked",
  "root/frame/score.points@parked",
];

const site = visit(() => App.from(FULL));
const state = (...args) => site.app.json("state", ...args);
const parked = async () =>
  (await state()).values.filter(({ presence }) => presence === "parked").map(({ path }) => path);
const valueOf = async (wanted) => (await state()).values.find(({ path }) => path === wanted).value;

async function refusal(...args) {
  const { code, stderr } = await site.app.run("state", ...args);
  assert.equal(code, 1, stderr);
  return stderr;
}

let removal;
beforeEach(async () => {
  if (!removal) {
    await site.client.type("About", "likes Rust");
    await site.client.type("Password", "hunter2");
    await site.client.click("Score");
    removal = await site.client.reloadAfter(() => site.app.write("src/lib.rs", source("", "")));
    await state("save", "parked");
  }
  await state("load", "parked");
});

test("live values come first, and no parked view that holds nothing is listed", async () => {
  assert.deepEqual(
    (await state()).values.map(({ path }) => path),
    ["root.name", "root.total", "root.line", ...PARKED],
  );
  assert.deepEqual(
    (await site.client.command("state")).views.map(({ view }) => view),
    ["root", "root/frame/score"],
  );
});

test("a parked value is given to a type that fits, refused by one that does not, and undone", async () => {
  assert.match(await refusal("give", "root.about", "root.total"), /`String`\) does not fit `root\.total`/);
  assert.match(await refusal("give", "root._point", "root.line"), /does not fit/);
  assert.match(await refusal("give", "root.name", "root.name"), /nothing is parked as `root\.name`/);
  assert.match(await refusal("give", "root.about", "root.password@parked"), /parked itself/);
  assert.match(await refusal("set", "root.about@parked", '"x"'), /is parked/);
  assert.deepEqual(await parked(), PARKED);

  await state("set", "root.total", "3");
  const { reload } = await state("give", "root/frame/score.points", "root.total");
  await site.client.sees("|7|Line { x: 0, length: 0 }");
  const entries = (await site.client.report(reload)).entries.filter(({ name }) => name === "total");
  assert.deepEqual(
    entries.map(({ outcome, before, after }) => [outcome, before, after]),
    [["restored", 3, 7]],
  );
  assert.deepEqual(await parked(), PARKED.slice(0, 3));
  await state("undo");
  assert.deepEqual([await parked(), await valueOf("root.total")], [PARKED, 3]);
});

test("a secret stays masked when it is refused, given or discarded", async () => {
  const said = [await refusal("give", "root.password", "root.total")];
  for (const args of [
    ["discard", "root.password"],
    ["undo"],
    ["give", "root.password", "root.name"],
    [],
    ["export"],
  ]) {
    const { code, stdout, stderr } = await site.app.run("state", ...args);
    assert.equal(code, 0, stderr);
    said.push(stdout);
  }
  await site.client.sees("hunter2|0|Line { x: 0, length: 0 }");
  assert.doesNotMatch(said.join() + site.host.output, /hunter2/);
});

test("the page gives and discards from the keyboard", async (t) => {
  const page = await site.open(t, "/");
  await panel(page, "State");
  await button(page, "Give root.about@parked to a declaration").press("Enter");
  const choice = control(page, "Declaration to give root.about@parked to");
  await choice.selectOption("root.total");
  await button(page, "Give").press("Enter");
  await page
    .getByRole("alert")
    .getByText(/does not fit/)
    .waitFor();
  await assertAccessible(page, "parked values");
  await choice.selectOption("root.name");
  await button(page, "Give").press("Enter");
  await shows(page, "likes Rust|0|Line { x: 0, length: 0 }");
  await button(page, "Discard root._point@parked").press("Enter");
  await shows(page, "2 parked values");
  assert.ok(await page.evaluate(() => document.activeElement.closest(".row-list") !== null));
  await button(page, "Discard all").press("Enter");
  await button(page, "Discard all").waitFor({ state: "detached" });
});

test("with no host, values are given and discarded, and that is undone", async () => {
  await site.host.stop();
  await state("give", "root.about@parked", "root.name");
  await state("set", "root.line.length", "4");
  await state("discard", "root/frame");
  assert.deepEqual([await valueOf("root.name"), await parked()], ["likes Rust", PARKED.slice(1, 3)]);
  await state("discard", "--all");
  assert.match(await refusal("discard", "--all"), /nothing is parked/);
  await state("undo");
  Object.assign(site, await site.app.start());
  await site.client.sees("likes Rust|0|Line { x: 0, length: 4 }");
  assert.deepEqual(await parked(), PARKED.slice(1, 3));
});
