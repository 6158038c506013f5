// The inspector's report and timeline: what a reload did, and the ways to take it back.
//
// The tests share one app, and each leaves the code as the next one expects it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { App, PRELUDE } from "./support/app.js";
import { button, control, settles, shows } from "./support/browser.js";
import { visit } from "./support/visit.js";

const NAME = "let name = state(String::new());";
const BIO = "let bio = state(String::new());";

const site = visit(() =>
  App.from(`${PRELUDE}
#[view]
fn root() -> impl View {
    vstack![profile(), address(), door()]
}

#[view]
fn profile() -> impl View {
    ${NAME}
    ${BIO}
    vstack![text_field("Name", name), text_field("Bio", bio)]
}

#[derive(Default, serde::Serialize, serde::Deserialize)]
struct Address { city: String }

#[view]
fn address() -> impl View {
    let home = state(Address::default());
    text_field("City", field!(home.city))
}

#[view]
fn door() -> impl View {
    let open = state(false);
    let spare = state(false);
    vstack![toggle("Open", open), toggle("Spare", spare), if spare.get() { cellar() }]
}

#[view]
fn cellar() -> impl View {
    let bottles = state(3);
    text(format!("{bottles} bottles"))
}
`),
);

const open = (t) => site.open(t, "/");
const entry = (page, path) => page.getByRole("article", { name: path, exact: true });
const entries = (page) =>
  page.locator(".entry:visible").evaluateAll((all) => all.map(({ ariaLabel }) => ariaLabel));
const fields = (page) => () => Promise.all(["Name", "Bio"].map((label) => control(page, label).inputValue()));

async function save(page, change) {
  const report = await site.client.reloadAfter(change);
  await page.getByRole("heading", { name: `Reload ${report.reload}`, exact: true }).waitFor();
  return report;
}

const swap = (first, second) => () => site.app.edit(`${first}\n    ${second}`, `${second}\n    ${first}`);

let crossing;

test("under a keying chosen in the page, a swap crosses two values, and they come first", async (t) => {
  const page = await open(t);
  await site.client.type("Name", "Sam");
  await site.client.type("Bio", "Likes Rust");
  await site.client.type("City", "Oslo");
  await page.getByRole("combobox", { name: "Keying" }).selectOption("ordinal");
  await settles(() => site.client.status.keying, "ordinal");

  crossing = await save(page, swap(NAME, BIO));
  await settles(fields(page), ["Likes Rust", "Sam"]);
  assert.deepEqual((await entries(page)).slice(0, 2), ["root/profile.bio", "root/profile.name"]);
  const bio = entry(page, "root/profile.bio");
  assert.match(await bio.innerText(), /crossed[^]*slot 0 belonged to name[^]*key .*1 → .*0/);
  assert.deepEqual(await bio.locator("del, ins").allTextContents(), ['"Likes Rust"', '"Sam"']);
  await shows(page.getByRole("tab", { name: "Report" }), "2 lost");
});

test("the report is searched and filtered", async (t) => {
  const page = await open(t);
  await control(page, "Search the report").fill("root oslo");
  await settles(() => entries(page), ["root/address.home"]);
  await button(page, "2 crossed").click();
  await shows(page, "Nothing matches");
  await control(page, "Search the report").fill("");
  await settles(() => entries(page), ["root/profile.bio", "root/profile.name"]);
});

test("a value's name links to its declaration", async (t) => {
  const page = await open(t);
  const line =
    site.app
      .read()
      .split("\n")
      .findIndex((text) => text.includes(BIO)) + 1;
  const href = await entry(page, "root/profile.bio").getByRole("link").getAttribute("href");
  assert.equal(href, `vscode://file/${site.app.path("src/lib.rs")}:${line}:5`);
});

const outcomesOf = (page, path) => () =>
  entry(page, path).locator(".alternatives .outcome").allTextContents();

test("the three keyings stand side by side, and the save can be applied again under another", async (t) => {
  const page = await open(t);
  await button(page, "Compare keyings").click();
  await settles(outcomesOf(page, "root/profile.bio"), ["kept", "crossed", "reset"]);
  await shows(entry(page, "root/address.home"), "All three keyings agree.");
  await button(page, "Apply the last save again under source-location").click();
  await settles(fields(page), ["", ""]);
  await button(page, "Apply the last save again under ordinal").click();
  await settles(fields(page), ["Likes Rust", "Sam"]);
});

test("an earlier reload is undone from the timeline, and the undo is undone", async (t) => {
  const page = await open(t);
  await page.getByRole("tab", { name: "Timeline" }).click();
  await button(page, `Undo reload ${crossing.reload}`).click();
  await settles(fields(page), ["Sam", "Likes Rust"]);
  await button(page.getByRole("log"), "Undo").click();
  await settles(fields(page), ["Likes Rust", "Sam"]);
});

test("one value is restored from an earlier report", async (t) => {
  const page = await open(t);
  await page.getByRole("tab", { name: "Timeline" }).click();
  await page.getByRole("button", { name: new RegExp(`^Reload ${crossing.reload} `) }).click();
  await button(page, "Restore root/profile.name").click();
  await settles(fields(page), ["Sam", "Sam"]);
  await button(page, "Restore root/profile.bio").click();
  await settles(fields(page), ["Sam", "Likes Rust"]);
});

test("a migrated struct shows as a diff", async (t) => {
  const page = await open(t);
  await save(page, () => site.app.edit("{ city: String }", "{ city: String, floor: u8 }"));
  const home = entry(page, "root/address.home");
  await shows(home, "migrated");
  assert.deepEqual(await home.locator(".differences > .change").allTextContents(), ["floor0added"]);
});

test("where another keying would have mounted other views, its outcome is unknown", async (t) => {
  const page = await open(t);
  await control(page, "Spare").check();
  await shows(page, "3 bottles");
  await save(page, swap("let open = state(false);", "let spare = state(false);"));
  await button(page, "Compare keyings").click();
  await settles(async () => (await outcomesOf(page, "root/door/cellar.bottles")())[0], "unknown");
});

test("the compiler's warnings are counted, and listed on request", async (t) => {
  const page = await open(t);
  await save(page, () => site.app.edit("let bottles =", "let idle = 1; let bottles ="));
  await button(page, "1 warning").click();
  await page.getByText("unused variable: idle").waitFor();
});

test("a failed build shows over a usable preview, and stays in the timeline after a restart", async (t) => {
  const page = await open(t);
  const failure = await site.client.reloadAfter(() => site.app.edit("state(3)", "state(three)"));
  await page.getByRole("alert", { name: "Problem" }).getByText("cannot find value three").waitFor();
  await control(page, "Name").fill("Alex");
  await settles(() => site.client.find("Name").props.value, "Alex");
  site.app.edit("state(three)", "state(3)");
  await page.waitForSelector('html[data-phase="live"]');
  await page.close();

  await site.host.stop();
  Object.assign(site, await site.app.start());
  const later = await open(t);
  await later.getByRole("tab", { name: "Timeline" }).click();
  const item = ({ reload }) =>
    later.getByRole("button", { name: new RegExp(`^Reload ${reload} `) }).innerText();
  assert.match(await item(failure), /src\/lib\.rs[^]*failed/);
  assert.match(await item(crossing), /src\/lib\.rs[^]*\d:\d\d[^]*\d m?s[^]*ordinal[^]*2 crossed[^]*3 kept/);
});
