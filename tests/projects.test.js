// Projects as people lay them out.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { promisify } from "node:util";
import { ENV, appFor, manifest } from "./support/app.js";
import { launch, openPage } from "./support/browser.js";
import { counter } from "./support/sources.js";

const library = (name, more = "") => `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2024"\n[dependencies]\n${more}`;
const showing = (expression, items = "") => counter("A", { views: `text(${expression}),`, items });
// It must not block, or the host would take the client that misses its pings for gone.
const cargo = (app, ...args) => promisify(execFile)("cargo", args, { cwd: app.root, env: ENV });
const stages = (report) => report.stages.map(({ name }) => name);

test("a member of a workspace, with a path dependency of a path dependency", async (t) => {
  const app = appFor(t, showing("near::word()"), { folder: "work space/crates/café" });
  fs.renameSync(app.path("Cargo.lock"), app.path("../../Cargo.lock"));
  app.write("../../Cargo.toml", '[workspace]\nresolver = "3"\nmembers = ["crates/*"]\n');
  app.write("Cargo.toml", manifest(app.name, 'near = { path = "../near" }').replace("[workspace]", ""));
  app.write("../near/Cargo.toml", library("near", 'far = { path = "../../../far" }'));
  app.write("../near/src/lib.rs", "pub use far::word;");
  app.write("../../../far/Cargo.toml", `${library("far")}[workspace]\n`);
  const far = (text) => app.write("../../../far/src/lib.rs", `pub fn word() -> &'static str { ${text} }`);
  far('"one"');
  const { client } = await app.start();
  await client.click("Add");

  far('"two"');
  await client.sees("two");
  far("broken");
  assert.match((await client.problem(/build failed/)).diagnostics[0].message, /cannot find value `broken`/);
  far('"three"');
  await client.sees("three");

  app.write("../../../far/old.rs", "pub fn word() -> &'static str { \"old\" }");
  fs.utimesSync(app.path("../../../far/old.rs"), 1e9, 1e9);
  fs.renameSync(app.path("../../../far/old.rs"), app.path("../../../far/src/lib.rs"));
  await client.sees("old");
  await client.phase("live");

  const report = await client.reloadAfter(() => app.edit('"A"', '"B"'));
  assert.deepEqual([report.files, report.entries[0].location.file], [["src/lib.rs"], "src/lib.rs"]);
  assert.ok(!stages(report).includes("cargo"), "a source edit replays rustc");
  await client.sees("B 1");
});

test("a project that grows while it runs", async (t) => {
  const app = appFor(t, counter("A"));
  const { host, client } = await app.start();
  await client.click("Add");

  await t.test("a module that is declared before it exists", async () => {
    app.write("src/lib.rs", showing("fresh::WORD", "mod fresh;"));
    await client.problem(/build failed/);
    app.write("src/fresh/mod.rs", 'pub const WORD: &str = "module";');
    await client.sees("module");
  });

  await t.test("a file that is included from outside src", async () => {
    app.write("src/lib.rs", showing('include_str!("../../words/word.txt")'));
    await client.problem(/build failed/);
    app.write("../words/word.txt", "included");
    await client.sees("included");
    app.write("../words/word.txt", "included again");
    await client.sees("included again");
  });

  await t.test("a source that is a link", async () => {
    for (const name of ["first", "second"]) app.write(`../shared/${name}.rs`, `pub const WORD: &str = "${name}";`);
    fs.symlinkSync("../../shared/first.rs", app.path("src/linked.rs"));
    app.write("src/lib.rs", showing("linked::WORD", "mod linked;"));
    await client.sees("first");
    app.edit("first", "edited", "../shared/first.rs");
    await client.sees("edited");
    fs.rmSync(app.path("src/linked.rs"));
    fs.symlinkSync("../../shared/second.rs", app.path("src/linked.rs"));
    await client.sees("second");
  });

  await t.test("a dependency", async () => {
    app.write("src/lib.rs", showing("serde_json::json!([1]).to_string()"));
    await client.problem(/build failed/);
    app.write("Cargo.toml", manifest(app.name, 'serde_json = "1"'));
    await client.sees("[1]");
  });

  await t.test("a manifest that does not parse", async () => {
    app.edit("[package]", "[package", "Cargo.toml");
    assert.match((await client.problem(/build failed/)).diagnostics[0].rendered, /Cargo\.toml/);
    app.edit("[package", "[package]", "Cargo.toml");
    await client.phase("live");
  });

  await t.test("a build script, which also rewrites a source with the same bytes", async () => {
    app.write("word.txt", "scripted");
    app.write("build.rs", `fn main() {
      println!("cargo::rustc-env=WORD={}", std::fs::read_to_string("word.txt").unwrap());
      std::fs::write("src/made.rs", "// the same each time").unwrap();
    }`);
    app.write("src/lib.rs", showing('env!("WORD")', "mod made;"));
    await client.sees("scripted");
    await client.phase("live");
    const first = await client.reloadAfter(() => app.write("word.txt", "scripted again"));
    await client.sees("scripted again");
    const second = await client.reloadAfter(() => app.write("word.txt", "scripted last"));
    assert.deepEqual([second.reload, second.files], [first.reload + 1, ["word.txt"]]);
  });

  await t.test("cargo check meanwhile", async () => {
    await cargo(app, "check");
    app.write("src/lib.rs", counter("checked"));
    await client.sees("checked 1");
  });
  assert.doesNotMatch(host.output, /warning/);
});

test("a project that was moved keeps its state, even by source location", async (t) => {
  const app = appFor(t, counter("A"));
  const first = await app.start(["--keying", "source-location"]);
  await first.client.click("Add");
  await first.host.stop();

  fs.renameSync(app.root, (app.root = path.join(app.parent, "moved")));
  fs.symlinkSync(app.root, (app.root = path.join(app.parent, "link")));
  const { client } = await app.start(["--keying", "source-location"]);
  await client.sees("A 1");
  app.edit('"A"', '"B"');
  await client.sees("B 1");
});

test("a first start on code that does not compile serves the error and waits", async (t) => {
  const app = appFor(t, showing("nothing"));
  const client = await (await app.watch()).connect();
  await client.phase("failed");
  assert.equal(client.status.problem.diagnostics[0].location.file, "src/lib.rs");
  app.write("src/lib.rs", counter("A"));
  await client.sees("A 0");
});

test("an image follows its file, with no build", async (t) => {
  const square = (size) => `<svg xmlns="http://www.w3.org/2000/svg" width="${size}" height="${size}"/>`;
  const app = appFor(t, { "src/lib.rs": counter("A", { views: 'image("Logo", "logo.svg"),' }), "assets/logo.svg": square(10) });
  const { host, client } = await app.start();
  const browser = await launch();
  t.after(() => browser.close());
  const page = await openPage(browser, new URL("/app", host.url).href);
  const hasWidth = (width) => client.until(() => page.locator("img").evaluate((image, width) => image.naturalWidth === width, width), `width ${width}`);
  await hasWidth(10);
  app.write("assets/logo.svg", square(20));
  await hasWidth(20);
  assert.equal((await client.timeline()).length, 1);
});

test("a warning that rustc repeats for one place is listed once", async (t) => {
  const { client } = await appFor(t, counter("A", { views: "{ let idle = state(true); spacer() }," })).start();
  const messages = client.status.compiler_warnings.map(({ message }) => message);
  assert.ok(messages.some((message) => message.includes("`idle`")));
  assert.deepEqual(messages, [...new Set(messages)]);
});

test("a lock file that cargo writes itself starts no second build", async (t) => {
  const app = appFor(t, counter("A"));
  const before = app.read("Cargo.lock");
  const { client } = await app.start();
  assert.notEqual(app.read("Cargo.lock"), before);
  assert.equal((await client.reloadAfter(() => app.edit("Add", "More"))).cause, "instant");
  const phases = client.messages.flatMap(({ status }) => status?.phase ?? []);
  assert.deepEqual([...new Set(phases.slice(phases.indexOf("live")))], ["live"]);
});
