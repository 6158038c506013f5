// `devhost check`: mounting, tree files, and stored state tried on other code.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { App, PRELUDE, REPO } from "./support/app.js";

const SHOP = `${PRELUDE}
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
struct Address { city: String, floor: u32 }

#[view]
fn root() -> impl View {
    let page = state(0);
    let note = state(String::new());
    let spare = state(1);
    let pin = state(String::from("hunter2"));
    vstack![
        text_field("Note", note),
        secure_field("PIN", pin),
        text(format!("{spare} {pin} in {}", env!("CARGO_MANIFEST_DIR"))),
        billing(),
        tab_view(page, [tab("Rows", list(0..2000, |n| *n, |n| row(n))).keep_state(), tab("Post", post()).keep_state()]),
    ]
}

#[view]
fn row(number: u32) -> impl View {
    let stars = state(0_i64);
    button(format!("Star {number}"), move || stars.set(300))
}

#[view]
fn post() -> impl View {
    let address = state(Address::default());
    button("Fill", move || address.update(|it| *it = Address { city: "Oslo".into(), floor: 3 }))
}

#[view]
fn billing() -> impl View {
    let payer = state(Address::default());
    button("Bill", move || payer.set(Address { city: "Oslo".into(), floor: 3 }))
}

#[preview]
fn sky() -> impl View {
    text(if environment::<ColorScheme>() == ColorScheme::Dark { "Moon" } else { "Sun" })
}
`;

const app = App.from({ "src/lib.rs": SHOP, "devhost.toml": "timeout = 5" });
after(() => app.remove());
const CRATE = app.name.replaceAll("-", "_");
const treeFile = (name) => `tests/trees/${name}.txt`;
const SKY = `${CRATE}-sky`;

async function check(...args) {
  const { code, stdout, stderr } = await app.run("check", "--json", ...args);
  assert.ok(stdout, stderr);
  const results = JSON.parse(stdout);
  assert.equal(code, Math.min(results.findings, 1), stderr);
  return results;
}

const contents = (folder) =>
  Object.fromEntries(fs.readdirSync(folder).filter((name) => /\.db/.test(name)).map((name) => [name, fs.readFileSync(path.join(folder, name))]));
const fates = ({ values }) => values.map((it) => [it.fate, it.value, it.for.length, ...it.lost]);

test("trees are written without secrets or paths, and compared however they were checked out", async () => {
  assert.equal((await check("--update")).findings, 0);
  assert.deepEqual(fs.readdirSync(app.path("tests/trees")).sort(), ["app.txt", `${SKY}.dark.txt`, `${SKY}.txt`]);
  assert.match(app.read(treeFile("app")), /text "1 •+ in \$APP"/);
  assert.doesNotMatch(app.read(treeFile("app")), /hunter2/);

  app.write(treeFile("app"), `\uFEFF${app.read(treeFile("app")).replaceAll("\n", "\r\n")}`);
  app.edit("Moon", "Stars\u001b[2J", treeFile(`${SKY}.dark`));
  app.write(treeFile("gone"), app.read(treeFile(SKY)));
  app.write(treeFile("README"), "Not devhost's.");
  const { code, stdout, stderr } = await app.run("check");
  assert.equal(code, 1);
  assert.match(stdout, /^ok +app$/m);
  assert.match(stdout, /-text "Stars\\u\{1b\}\[2J"\n +\+text "Moon"/);
  assert.match(stdout, /gone\.txt +its view is gone/);
  assert.match(stderr, /2 findings/);

  await check("--update");
  assert.deepEqual([app.has(treeFile("gone")), app.has(treeFile("README")), app.has(".devhost")], [false, true, false]);
  assert.match(app.read(treeFile(`${SKY}.dark`)), /Moon/);
  fs.rmSync(app.path("tests"), { recursive: true });
});

test("a store is tried on other code, off screen too, and neither it nor its host is disturbed", async () => {
  const { host, client } = await app.start();
  // A host keeps a variant as `run` keeps a visitor, under a name of this shape.
  const cookies = ["a", "b", "c"].map((digit) => digit.repeat(32));
  const [ann, bob] = await Promise.all(cookies.map((variant) => host.connect({ variant })));
  for (const visitor of [ann, bob]) {
    await visitor.phase("live");
    await visitor.type("Note", "private words");
  }
  await bob.click("Bill");
  const ofKind = (kind) => ann.elements().find((element) => element.kind === kind);
  await ann.event(ofKind("list"), "viewport", { start: 1500, end: 1501 });
  await ann.click("Star 1500");
  await ann.event(ofKind("tab_view"), "input", 1);
  await ann.click("Fill");
  await ann.event(ofKind("tab_view"), "input", 0);
  await app.run("state", "export", app.path("export.json"));

  const [same] = (await check("--against", ".")).against;
  assert.deepEqual([same.states, same.visitors, same.values, same.failures], [4, 3, [], []]);
  await client.reloadAfter(() => app.edit("stars.set(300)", "stars.set(150 * 2)"));
  assert.equal(client.status.phase, "live");
  await host.stop("SIGKILL");

  const before = contents(app.path(".devhost"));
  assert.ok(before["state.db-wal"].length > 0);
  app.write("src/lib.rs", SHOP.replace("let note = state(String::new());", "").replace('text_field("Note", note),', "")
    .replace("let spare = state(1);", "let spare = 1;").replace("state(0_i64)", "state(0_u8)").replace("300", "3")
    .replace(", floor: u32", "").replaceAll(", floor: 3", "").replace("billing(),", "if page.get() > 5 { billing() },")
    .replaceAll("city", "town"));
  const results = await check("--against", ".devhost/state.db", "--against", "export.json");
  assert.deepEqual(fates(results.against[0]).sort(), [
    ["parked", "root.note", 2],
    ["parts_lost", "root/billing.payer", 1, "floor"],
    ["parts_lost", "root/post[*].address", 1, "floor"],
    ["reset", "root/row[*].stars", 1],
    ["untouched", "root.spare", 4],
  ]);
  assert.deepEqual([results.findings, results.against[1].states], [4, 1]);
  assert.doesNotMatch(JSON.stringify(results), /private words|Oslo|aaaaaaaa/);
  assert.deepEqual(contents(app.path(".devhost")), before);
});

test("a key of app_storage that is gone is parked, and an export's secrets are unchecked", async () => {
  const source = (key) => `${PRELUDE}#[view] fn root() -> impl View {
    let pin = state(String::new());
    vstack![text_field("Note", app_storage("${key}", String::new())), secure_field("PIN", pin), button("Log", || app_storage("log", 0).set(1))]
}`;
  fs.rmSync(app.path(".devhost"), { recursive: true, force: true });
  app.write("src/lib.rs", source("note"));
  const { host, client } = await app.start();
  for (const label of ["Note", "PIN"]) await client.type(label, "words");
  await client.click("Log");
  const { cause, entries } = await client.reloadAfter(() => app.edit('"Note"', '"Notes"'));
  assert.deepEqual([cause, entries.find(({ view }) => view === "app_storage[note]").reason], ["instant", "same key"]);
  await app.run("state", "export", app.path("keys.json"));
  await host.stop();
  app.write("src/lib.rs", source("memo"));
  const [parked, log] = [["parked", "app_storage[note].value", 1], ["unchecked", "app_storage[log].value", 1]];
  const { against } = await check("--against", ".", "--against", "keys.json");
  assert.deepEqual(against.map(fates), [[parked, log], [parked, ["unchecked", "root.pin", 1], log]]);
  app.write("src/lib.rs", `${source("memo")}#[preview] fn sky() -> impl View { text("") }`);
  assert.match((await app.run("check", "--against", ".", "--preview", `${CRATE}::sky`)).stderr, /nothing was tried/);
});

test("the first release's store and export are tried as they are", async () => {
  const fixtures = path.join(REPO, "tests/fixtures/format-1");
  const before = contents(fixtures);
  const source = fs.readFileSync(path.join(fixtures, "lib.rs"), "utf8");
  app.write("src/lib.rs", source.replace("let done = state(false);", "").replace('toggle("Done", done)', "spacer()"));
  const { code, stdout } = await app.run("check", "--against", fixtures, "--against", path.join(fixtures, "export.json"));
  assert.equal(code, 1);
  assert.equal(stdout.match(/parked +root\/row\[\*\]\.done +for 1 of 1 state/g)?.length, 2, stdout);
  assert.deepEqual(contents(fixtures), before);
});

test("no failure hides another", async () => {
  app.write("src/lib.rs", `${PRELUDE}
#[view] fn root() -> impl View { text("fine") }
#[preview] fn at_night() -> impl View { assert!(environment::<ColorScheme>() == ColorScheme::Light, "too dark"); text("") }
#[preview] fn appears() -> impl View { text("").on_appear(|| panic!("on arrival")) }
#[preview] fn in_a_task() -> impl View { text("").task(|| async { panic!("later") }) }
#[preview] fn aborts() -> impl View { text("").on_appear(|| std::process::abort()) }
#[preview] fn spins() -> impl View { while environment::<ColorScheme>() == ColorScheme::Dark { std::thread::park() } text("") }
#[preview] fn dice() -> impl View { text(std::process::id().to_string()) }`);
  const { views, findings } = await check("--update");
  const failures = views.flatMap(({ failures }) => failures.map(({ problem, ...it }) => [it.for.join(), problem.diagnostics[0]?.message ?? problem.title]));
  assert.deepEqual(failures, [
    ["dark", "too dark"],
    ["light,dark", "on arrival"],
    ["light,dark", "later"],
    ["light,dark", "the app aborted while running `on_appear`"],
    ["dark", "the app did not answer for 5 s while rendering its first frame, so it was stopped"],
  ]);
  assert.deepEqual([findings, views.at(-1).files[0].status, fs.readdirSync(app.path("tests/trees"))], [5, "unsteady", ["app.txt"]]);

  const { code, stderr } = await app.run("check", "--preview", `${CRATE}::dise`);
  assert.equal(code, 1);
  assert.match(stderr, /there is no preview .*\n.*--preview \w+::dice/);
  app.edit('text("fine")', "missing");
  assert.match((await check()).problem.diagnostics[0].message, /cannot find value `missing`/);
});

test("what is no store is refused before anything is built", async () => {
  app.write("noise.db", "noise");
  app.write("cut.db", fs.readFileSync(path.join(REPO, "tests/fixtures/format-2/state.db")).subarray(0, 5000));
  const refusals = { nowhere: /no store or export at nowhere/, src: /no store or export/, "noise.db": /no SQLite database/, "cut.db": /damaged/, "Cargo.toml": /not valid JSON/ };
  for (const [file, message] of Object.entries(refusals)) {
    const { code, stdout, stderr } = await app.run("check", "--against", file);
    assert.deepEqual([code, stdout], [1, ""]);
    assert.match(stderr, message);
  }
});
