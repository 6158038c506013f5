// What each release wrote, and the library that the first one's apps carry.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { ENV, PRELUDE, REPO, appFor } from "./support/app.js";
import { Story } from "./support/story.js";

const FIXTURES = path.join(REPO, "tests/fixtures/format-1");
const fixture = (name) => fs.readFileSync(path.join(FIXTURES, name));

test("a store of format 1 opens whole", async (t) => {
  const app = appFor(t, { "src/lib.rs": fixture("lib.rs"), ".devhost/state.db": fixture("state.db") });
  const { client } = await app.start();
  assert.deepEqual(await client.values(), {
    "root.count": 3,
    "root.shape": { sides: [1.5, "NaN"], name: "kite" },
    "root.removed": "parked text",
    "root/row[1].done": false,
    "root/row[2].done": true,
  });
  const outcomes = (await client.report()).entries.map(({ outcome, guessed }) => (guessed ? "guessed" : outcome));
  assert.deepEqual(new Set(outcomes), new Set(["kept"]));
  assert.deepEqual((await client.timeline()).map(({ cause, problem }) => problem?.kind ?? cause), ["start", "save", "build", "start"]);
  assert.equal((await client.report(3)).entries[0].before, "parked text");
  assert.deepEqual((await client.command("dropped")).dropped.map(({ view, cause }) => [view, cause]), [["root/row[3]", "row_removed"]]);
  await client.command("load_snapshot", { name: "one click" });
  await client.sees("count 1");
  await client.command("undo", { reload: 3 });
  await client.sees("count 2");
});

test("a store of format 2 opens whole, and knows the source that it last saw", async (t) => {
  const source = fixture("../format-2/lib.rs").toString().replaceAll(/\bsides\b/g, "edges").replaceAll(/\bshape\b/g, "figure");
  const app = appFor(t, { "src/lib.rs": source, ".devhost/state.db": fixture("../format-2/state.db") });
  const { client } = await app.start();
  const values = await client.values();
  assert.deepEqual([values["root.count"], values["root.removed"], values["root.figure"]], [2, "parked text", { edges: [1.5, "NaN"], name: "kite" }]);
  assert.ok((await client.report()).entries.every(({ guessed }) => !guessed));
});

test("an export of format 1 opens whole", async (t) => {
  const app = appFor(t, { "src/lib.rs": fixture("lib.rs") });
  const { client } = await app.start();
  await app.json("state", "import", path.join(FIXTURES, "export.json"));
  const values = await client.values();
  assert.deepEqual([values["root.count"], values["root.removed"], values["root/row[2].done"]], [3, "parked text", true]);
  assert.ok((await client.report()).entries.every(({ outcome, guessed }) => outcome === "kept" && !guessed));
});

/** Inside an app, cargo would take it for another test's copy, since they share a target directory. */
function firstLibrary() {
  const folder = path.join(ENV.CARGO_TARGET_DIR, "..", "first-release");
  if (!fs.existsSync(path.join(folder, "Cargo.toml"))) {
    fs.mkdirSync(folder, { recursive: true });
    execFileSync("tar", ["-xzf", path.join(FIXTURES, "vendor.tar.gz")], { cwd: folder });
    fs.writeFileSync(path.join(folder, "Cargo.toml"), '[workspace]\nexclude = ["vendor"]\n');
  }
  return path.join(folder, "vendor", "devhost-view");
}

/** One of that release's own apps, on today's library. */
function firstApp(t, name) {
  const app = appFor(t, {});
  execFileSync("tar", ["-xzf", path.join(FIXTURES, "apps.tar.gz"), "--strip-components=1", name], { cwd: app.root });
  return app;
}

const useFirstLibrary = (app) => app.edit(JSON.stringify(path.join(REPO, "view")), JSON.stringify(firstLibrary()), "Cargo.toml");

test("the first release's template runs on its own library and store", async (t) => {
  const app = firstApp(t, "app-template");
  useFirstLibrary(app);
  app.write(".devhost/state.db", fixture("template.db"));
  const { client } = await app.start();
  assert.deepEqual(client.texts(), ["My first app", "Coffees: 1", "Teas: 2", "Hello, Sam", "1.0 kg", "1.0 kg", "1.0 kg"]);
  assert.ok((await client.report()).entries.every(({ outcome, guessed }) => outcome === "kept" && !guessed));
  await client.click("Add");
  await client.reloadAfter(() => app.edit("    name: String,\n}", "    name: String,\n}\n\nconst _: u8 = 0;"));
  await client.sees("Coffees: 2");
  assert.equal((await client.values())["root/profile.bio"], "Likes Rust");
});

test("the first release's gallery runs on today's library, with no warning", async (t) => {
  const { host, client } = await firstApp(t, "examples").start();
  assert.deepEqual(client.status.compiler_warnings, []);
  assert.ok(client.status.previews.length >= 8);
  for (const { id } of client.status.previews) {
    const preview = await host.connect({ preview: id });
    await preview.phase("live");
    assert.deepEqual([id, preview.status.problem, preview.elements().length > 1], [id, null, true]);
    preview.close();
  }
});

test("an app with the first release's library runs, and its state follows edits", async (t) => {
  const source = (headings, view, name) => `#[view]
fn root() -> impl View { vstack![${headings.map((heading) => `hstack![text("${heading}="), ${view}()]`).join(", ")}] }
#[view]
fn ${view}() -> impl View {
    let ${name} = state(0);
    hstack![text(format!("{${name}};")), button("Up", move || ${name}.update(|v| *v += 1))]
}`;
  const app = appFor(t, PRELUDE + source(["Billing", "Shipping"], "score", "n"));
  useFirstLibrary(app);
  const { host, client } = await app.start();
  const story = new Story(app, host, client);
  await story.click("Up", ["Up", 1], ["Up", 1]);
  assert.equal((await client.command("source", { element: client.find("Up").id })).location.line, 6);
  await assert.rejects(client.command("test"), /devhost upgrade/);
  await story.save(source(["Shipping"], "tally", "count"));
  assert.deepEqual([story.text, await story.warnings()], ["Shipping=2;", []]);
  await story.save(source(["Delivery"], "tally", "count"));
  assert.deepEqual([story.text, story.report.cause], ["Delivery=2;", "instant"]);
  assert.deepEqual((await app.json("click", "Up", "--in", "tally")).added, ['text "3;"']);
});
