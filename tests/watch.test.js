// The main job, as a user does it: the template, in Chromium.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { App } from "./support/app.js";
import { launch, openPage } from "./support/browser.js";

const app = App.copy("app-template");
let browser, host, client, page;

before(async () => {
  browser = await launch();
  ({ host, client } = await app.start());
  page = await openPage(browser, host.url);
});
after(() => Promise.all([browser.close(), app.remove()]));

const shows = (text) => page.getByText(text, { exact: true }).first().waitFor();
const phase = (name) => page.waitForSelector(`html[data-phase=${name}]`, { state: "attached" });
const nameField = () => page.getByRole("textbox", { name: "Name", exact: true });
const add = () => page.getByRole("button", { name: "Add", exact: true }).first().click();

test("an edit appears with the state, the focus and the caret intact", async () => {
  await add();
  await nameField().fill("Sam");
  await nameField().press("ArrowLeft");
  await shows("Hello, Sam");

  app.edit('format!("Hello, {name}")', 'format!("Hi {}", name.get().trim())');
  await shows("Hi Sam");
  await shows("Coffees: 1");
  assert.deepEqual(await nameField().evaluate((field) => [field.matches(":focus"), field.selectionStart]), [true, 2]);
  await host.prints(/^reload \d+ {2}src\/lib\.rs {2}\d+ ms {2}8 kept$/m);
});

test("a value that was not kept has a line in the terminal and a row in the page", async () => {
  app.edit("state(1.0)", "state(2.0)");
  await host.prints(/^ {2}reset {2}root\/basket\/row\[0\]\.kilos {2}its initial value was edited {2}1\.0 -> 2\.0$/m);
  await page.getByText("its initial value was edited").first().waitFor();
});

test("a compile error shows over a preview that stays usable, and the fix recovers", async () => {
  app.edit("*n += 1", "*n += one");
  await phase("failed");
  await page.getByText(/cannot find value .?one/).filter({ visible: true }).first().waitFor();
  await host.prints(/cannot find value `one`/);
  await add();
  await shows("Coffees: 2");

  app.edit("*n += one", "*n += 10");
  await phase("live");
  await add();
  await shows("Coffees: 12");
});

test("a panic in new code names its line, and changes nothing", async () => {
  app.edit("    let shout", '    assert!(name.with(String::is_empty) && bio.with(String::len) > 0, "oh no");\n    let shout');
  const line = app.read().split("\n").findIndex((text) => text.includes("oh no")) + 1;
  await phase("failed");
  await page.getByText(`src/lib.rs:${line}`).filter({ visible: true }).first().waitFor();
  await host.prints(new RegExp(`panic: oh no\n +--> src/lib.rs:${line}:`));
  await shows("Hi Sam");

  app.edit("assert!(name", "// assert!(name");
  await phase("live");
  await shows("Hi Sam");
});

test("state survives a refresh, and /app shows the same", async () => {
  await page.reload();
  await shows("Coffees: 12");
  const alone = await openPage(browser, new URL("/app", host.url).href);
  await alone.getByRole("button", { name: "Add" }).first().click();
  await shows("Coffees: 22");
  assert.deepEqual([...page.errors, ...alone.errors], []);
  await alone.close();
});

test("report, state and tree tell the same story", async () => {
  const report = await app.json("report");
  assert.equal(report.keying, "tracked");
  assert.equal(report.reload, (await client.timeline())[0].reload);
  const { view, outcome, before, after } = report.entries.find(({ name }) => name === "name");
  assert.deepEqual([view, outcome, before, after], ["root/profile", "kept", "Sam", "Sam"]);
  assert.match((await app.run("state")).stdout, /^root\/counter\.count: i32 = 22$/m);
  assert.match((await app.run("tree")).stdout, /^ +text "Coffees: 22"/m);
  assert.match(JSON.stringify(await app.json("tree")), /"text":"Hi Sam"/);
});

test("after kill -9 the page says so, and reconnects by itself to the same state", async () => {
  await host.stop("SIGKILL");
  await phase("disconnected");
  assert.match((await app.run("tree")).stdout, /Coffees: 22/);
  ({ host, client } = await app.start(["--port", host.port]));
  await phase("live");
  await add();
  await shows("Coffees: 32");
});

test("--fresh starts from initial values, and can be undone", async () => {
  await host.stop();
  ({ host, client } = await app.start(["--port", host.port, "--fresh"]));
  await shows("Coffees: 0");
  await client.command("undo");
  await shows("Coffees: 32");
});
