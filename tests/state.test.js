// `devhost state` and `devhost report`, with and without a host.

import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { PRELUDE, appFor } from "./support/app.js";
import { counter } from "./support/sources.js";

const NAME = "    let name = state(String::new());\n";
const BIO = "    let bio = state(String::new());\n";
const SOURCE = `${PRELUDE}
#[view]
fn root() -> impl View {
${NAME}${BIO}    let password = state(String::new());
    let big = state(u64::MAX);
    vstack![
        text_field("Name", name), text_field("Bio", bio), secure_field("Password", password),
        text(format!("{big}")),
        if name.get() == "Sam" { greeting() },
    ]
}

#[view]
fn greeting() -> impl View {
    let waves = state(0);
    button("Wave", move || waves.update(|n| *n += 1))
}
`;

for (const running of [true, false]) {
  test(running ? "with a host running" : "with no host", async (t) => {
    const app = appFor(t, SOURCE);
    const { host, client } = await app.start(["--keying", "ordinal"]);
    for (const [label, text] of Object.entries({ Name: "Sam", Bio: "Likes Rust", Password: "hunter2" })) await client.type(label, text);
    await client.click("Wave");
    await client.type("Name", "Kim");
    await client.type("Name", "Sam");
    await client.click("Wave");
    const { reload } = await client.reloadAfter(() => app.edit(NAME + BIO, BIO + NAME));
    await client.until(async () => (await client.report()).entries[0].keyings.length === 3, "the comparison");
    if (!running) await host.stop();

    const printed = [];
    async function run(...args) {
      const { code, stdout, stderr } = await app.run(...args);
      assert.equal(code, 0, stderr);
      printed.push(stdout);
      return stdout;
    }
    const value = async (name) => (await app.json("state")).values.find((value) => value.name === name).value;

    await t.test("the report has the design's shape, and compares the keyings", async () => {
      const report = JSON.parse(await run("report", "--json"));
      const { view, name, outcome, reason, before, after, keyings } = report.entries[0];
      assert.deepEqual([report.reload, report.keying], [reload, "ordinal"]);
      assert.deepEqual([view, name, outcome, reason, before, after], ["root", "bio", "crossed", "slot 0 belonged to `name`", "Likes Rust", "Sam"]);
      assert.deepEqual(keyings.map(({ outcome }) => outcome), ["kept", "crossed", "reset"]);
      assert.match(await run("report", "--compare", "--search", "waves"), /parked {2}root\/greeting.waves.*\n +tracked +unknown/);
      assert.match(await run("report", "--timeline"), /^reload 1 .*\nreload 2 .*2 crossed/);
    });

    await t.test("one value is restored, and the reload applied again under another keying", async () => {
      await run("state", "restore", "root.bio", "--reload", String(reload));
      assert.equal(await value("bio"), "Likes Rust");
      await run("state", "reapply", "tracked");
      assert.match(await run("tree"), /"Name" value="Sam"[^]*button "Wave"/);
    });

    await t.test("a value is set, and one of the wrong type is refused", async () => {
      await run("state", "set", "root.big", "18446744073709551614");
      assert.match(await run("state", "--json"), /"value": 18446744073709551614,/);
      const { code, stderr } = await app.run("state", "set", "root.big", '"many"');
      assert.deepEqual([code, /`root.big` was left as it is/.test(stderr)], [1, true]);
      assert.match((await app.run("state", "set", "root.bgi", "1")).stderr, /did you mean `root.big`/);
    });

    await t.test("a reset is undone, and the undo too", async () => {
      await run("state", "reset");
      assert.match(await run("tree"), /"Name" value=""/);
      await run("state", "undo");
      assert.equal(await value("name"), "Sam");
      await run("state", "undo");
      assert.match(await run("tree"), /"Name" value=""/);
      await run("state", "undo");
    });

    await t.test("snapshots are saved, exported, imported from UTF-16 and loaded", async () => {
      await run("state", "save", "filled in");
      await run("state", "export", "out.json", "--snapshot", "filled in");
      printed.push(app.read("out.json"));
      app.write("in.json", Buffer.from(`\uFEFF${app.read("out.json").replace('"Likes Rust"', '"Imported"').replaceAll("\n", "\r\n")}`, "utf16le"));
      await run("state", "import", "in.json");
      assert.equal(await value("bio"), "Imported");
      await run("state", "load", "filled in");
      assert.equal(await value("bio"), "Likes Rust");
    });

    await t.test("a malformed import names the cause and changes nothing", async () => {
      const before = await run("state");
      const causes = { "": /empty/, '{"devhost_state": 1,': /not valid JSON.*line 1/, "[]": /no `devhost_state`/, '{"devhost_state": 9}': /format 9/ };
      for (const [text, cause] of Object.entries(causes)) {
        app.write("bad.json", text);
        const { code, stderr } = await app.run("state", "import", "bad.json");
        assert.equal(code, 1);
        assert.match(stderr, cause);
      }
      assert.equal(await run("state"), before);
    });

    await t.test("what the running app dropped is listed with its cause and advice", async () => {
      assert.match(await run("state", "dropped"), /root\/greeting.waves = 1 {2}branch flipped[^]*pass a binding/);
    });

    await t.test("the secret was never printed", () => {
      assert.doesNotMatch(printed.join() + host.output, /hunter2/);
    });
  });
}

test("history is bounded, and stores an unchanged value once", async (t) => {
  const app = appFor(t, { "src/lib.rs": counter("A", { views: '{ let note = state(String::new()); text_field("Note", note) },' }), "devhost.toml": "history = 10" });
  const { host, client } = await app.start();
  await client.type("Note", Buffer.from(crypto.getRandomValues(new Uint8Array(60_000))).toString("hex"));
  for (let count = 0; count < 30; count++) await client.command("set", { view: 1, ordinal: 0, json: String(count) });
  assert.deepEqual((await client.timeline()).map(({ reload }) => reload), [31, 30, 29, 28, 27, 26, 25, 24, 23, 22]);
  await assert.rejects(client.command("undo", { reload: 3 }), /it holds 22 to 31/);
  await host.stop();
  assert.ok(fs.statSync(app.path(".devhost/state.db")).size < 4 * 120_000);
});

test("every kind of serde value comes back exactly", async (t) => {
  const app = appFor(t, `${PRELUDE}
use std::collections::BTreeMap;
#[derive(Debug, serde::Serialize, serde::Deserialize)] enum Plain { Unit, Pair(u8, char), Named { at: f32 } }
#[derive(Debug, serde::Serialize, serde::Deserialize)] #[serde(tag = "t")] enum Inner { A { n: u64 } }
#[derive(Debug, serde::Serialize, serde::Deserialize)] #[serde(tag = "t", content = "c")] enum Beside { A(i128) }
#[derive(Debug, serde::Serialize, serde::Deserialize)] #[serde(untagged)] enum Bare { N(f64), T(String) }
type All = ([f64; 4], u64, i128, Option<Option<u8>>, BTreeMap<(u8, i8), ()>, Vec<Plain>, Inner, Beside, Vec<Bare>);
#[view]
fn root() -> impl View {
    let all = state(None::<All>);
    vstack![text(all.with(|all| format!("{all:?}"))), button("Fill", move || all.set(Some((
        [f64::NAN, f64::INFINITY, -0.0, 5e-324], u64::MAX, i128::MIN, Some(None), [((1, -1), ())].into(),
        vec![Plain::Unit, Plain::Pair(1, 'é'), Plain::Named { at: 0.1 }], Inner::A { n: u64::MAX }, Beside::A(i128::MAX),
        vec![Bare::N(f64::NEG_INFINITY), Bare::T("1".into())],
    ))))]
}`);
  const first = await app.start();
  await first.client.click("Fill");
  const filled = first.client.texts();
  assert.match(filled[0], /^Some\(\(\[NaN, inf, -0.0, 5e-324\], 18446744073709551615, /);
  await first.host.stop("SIGKILL");
  for (const args of [["export", "all.json"], ["reset"], ["import", "all.json"]]) assert.equal((await app.run("state", ...args)).code, 0);
  const { client } = await app.start();
  assert.deepEqual([client.texts(), (await client.report()).counts], [filled, [{ outcome: "kept", count: 1 }]]);
});
