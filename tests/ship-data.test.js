// The data of a shipped app's users: across releases, in backups, and in reach of commands.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, before, test } from "node:test";
import { App, PRELUDE, devhost } from "./support/app.js";

const source = (seed, more) => `${PRELUDE}
#[view]
fn root() -> impl View {
    let notes = state(${seed});
    ${more}
    vstack![
        text(format!("notes {notes:?}")),
        text(format!("mood {mood}")),
        button("Add", move || notes.update(|notes| notes.push("mine".into()))),
        button("Cheer", move || ${more.includes("state") ? "mood.update(|n| *n += 1)" : "()"}),
    ]
}
`;
const FIRST = source("Vec::<String>::new()", "let mood = state(0);");
const SECOND = source('vec![String::from("Welcome")]', 'let mood = "gone";');
const THIRD = SECOND.replace("fn root() -> impl View {", "fn root() -> impl View { vstack![page()] }\n#[view]\nfn page() -> impl View {").replace(/(?<!")\bnotes\b/g, "items");

const app = App.from({ "src/lib.rs": FIRST, "devhost.toml": 'keying = "source-location"' });
const [ANN, BOB] = ["a", "b"].map((digit) => digit.repeat(32));
const folder = (name) => path.join(app.parent, name);
const program = (release) => path.join(folder(release), app.name);
const serve = (release, ...args) =>
  app.serve(["--no-open", "--port", "0", ...args], { binary: program(release) });
const command = (release, ...args) => devhost(args, { binary: program(release) });

async function json(release, ...args) {
  const { code, stdout, stderr } = await command(release, ...args, "--json");
  assert.equal(code, 0, stderr);
  return JSON.parse(stdout);
}

async function visit(host, id, others = "") {
  const client = await host.connect({}, { headers: { cookie: `${others}devhost-visitor=${id}` } });
  await client.phase("live");
  return client;
}

/** A store in which Ann has used the first release, as the flags that name it. */
async function usedStore(name) {
  const flags = ["--store", folder(name)];
  const host = await serve("first", ...flags);
  const ann = await visit(host, ANN);
  for (const label of ["Add", "Cheer"]) await ann.click(label);
  await host.stop("SIGKILL");
  return flags;
}

const valuesOf = async (...args) => (await json("second", "state", ...args)).values.map(({ value }) => value);

before(async () => {
  for (const [release, text] of Object.entries({ first: FIRST, second: SECOND, third: THIRD })) {
    app.write("src/lib.rs", text);
    const { code, stderr } = await app.run("build", "--out", folder(release));
    assert.equal(code, 0, stderr);
  }
});
after(() => app.remove());

test("a release replaces no value, is backed up, and gives back what it parked", async () => {
  const store = await usedStore("releases");
  let host = await serve("second", ...store);
  await host.prints(/backed up as .*run\.backup-1\.db/);
  const ann = await visit(host, ANN);
  await ann.sees('notes ["mine"]');
  await ann.click("Add");
  await (await visit(host, BOB)).sees('notes ["Welcome"]');
  assert.match((await command("second", "state", "recover", "1", ...store)).stderr, /being served/);
  await host.stop();

  host = await serve("first", ...store);
  assert.deepEqual((await visit(host, ANN)).texts(), ['notes ["mine", "mine"]', "mood 1"]);
  await host.stop();

  assert.match((await json("first", "state", "recover", "1", ...store)).message, /what it held is backup 3/);
  assert.deepEqual(await valuesOf(...store, "--visitor", ANN), [["mine"], 1]);
  assert.equal((await json("first", "state", "backups", ...store)).backups.length, 3);
  assert.ok(!fs.existsSync(folder("first/.devhost")) && !fs.existsSync(folder("releases/.gitignore")));
});

test("a visitor who missed releases keeps a value that was renamed and moved", async () => {
  const store = await usedStore("renames");
  for (const release of ["second", "third"]) {
    const host = await serve(release, ...store);
    await visit(host, BOB);
    if (release === "third") await (await visit(host, ANN)).sees('notes ["mine"]');
    await host.stop();
  }
});

test("commands reach one visitor, with and without the server, and name no cookie", async () => {
  const store = await usedStore("commands");
  const { visitors } = await json("first", "state", "visitors", ...store);
  const ann = [...store, "--visitor", visitors[0].id];
  assert.match((await command("first", "state", ...store)).stderr, new RegExp(`--visitor ${visitors[0].id}`));
  assert.match((await command("first", "state", ...store, "--visitor", BOB)).stderr, /no visitor/);
  assert.match((await command("first", "state", "undo", ...ann)).stderr, /nothing to undo/);
  const exported = folder("ann.json");
  assert.equal((await app.run("state", "export", exported, ...ann)).code, 0);
  await json("second", "state", "set", "root.notes", '["set"]', ...ann);
  assert.ok(fs.existsSync(folder("commands/run.backup-1.db")));

  for (let start = 0; start < 3; start++) {
    const host = await serve("second", ...store);
    await (await visit(host, ANN)).sees('notes ["set"]');
    await host.stop();
  }
  const host = await serve("second", ...store);
  const [tab, bob] = [await visit(host, ANN), await visit(host, BOB)];
  const { reloads } = await json("second", "report", "--timeline", ...ann);
  assert.deepEqual(
    reloads.map(({ cause }) => cause),
    ["command", "start", "start"],
  );
  const report = await app.json("report", "--reload", String(reloads[1].reload), ...ann);
  assert.deepEqual(
    report.entries.map(({ name, outcome }) => `${name} ${outcome}`),
    ["mood parked", "notes kept"],
  );

  await json("second", "state", "undo", ...ann);
  await tab.sees('notes ["mine"]');
  await app.json("state", "import", exported, ...store, "--visitor", BOB);
  await bob.sees('notes ["mine"]');
  const listed = await command("second", "state", "visitors", ...store);
  assert.equal(listed.stdout.match(/^[0-9a-f]{12} {2}here now$/gm).length, 2);
  assert.doesNotMatch(listed.stdout + host.output, /a{12}|b{12}/);
  await host.stop();
});

test("a visitor who claims to be the command line gets only their own page", async () => {
  const store = await usedStore("guarded");
  const [{ id }] = (await json("first", "state", "visitors", ...store)).visitors;
  const host = await serve("first", ...store);
  for (const headers of [{}, { "devhost-key": "" }, { "devhost-key": ANN }]) {
    const client = await host.connect({ role: "command", variant: id }, { headers });
    await client.sees("notes []");
    for (const name of ["state", "visitors"]) await assert.rejects(client.command(name), /no inspector/);
  }
  await host.stop();
});

test("another app's cookie that is not ASCII hides neither the visitor nor the token", async () => {
  const host = await serve("first", ...(await usedStore("cookies")), "--host", "0.0.0.0");
  const token = new URL(host.url).searchParams.get("token");
  for (const encoding of ["utf8", "latin1"]) {
    const others = `city=${Buffer.from("Kraków", encoding).toString("latin1")}; devhost-${host.port}=${token}; `;
    await (await visit(host, ANN, others)).sees("mood 1");
    assert.equal((await fetch(new URL("/", host.url), { headers: { cookie: others } })).status, 200);
  }
  await host.stop();
});

test("building over a folder leaves its state, and its running server on the old release", async () => {
  fs.cpSync(folder("first"), folder("live"), { recursive: true });
  const host = await serve("live", "--shared");
  await (await visit(host, ANN)).click("Add");
  assert.match((await app.run("build", "--out", folder("live"))).stdout, /state in .* was left as it is/);
  await app.json("state", "reset", "--only", "root", folder("live"));
  await (await visit(host, BOB)).sees("notes []");
  await json("live", "state", "undo");
  await host.stop();
  assert.deepEqual((await app.json("state", folder("live"))).values[0].value, ["mine"]);

  const refusals = { "live/assets/data": /served to everyone/, "live/devhost.toml": /is not a store/ };
  for (const [place, reason] of Object.entries(refusals)) {
    assert.match((await command("live", "--no-open", "--store", folder(place))).stderr, reason);
  }
  const moved = await serve("live", "--store", folder("new/place"));
  await moved.prints(/starts empty, and the data in .* is not used/);
  await moved.stop();
});
