// `devhost run` and `devhost build`.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, before, test } from "node:test";
import { App, appFor } from "./support/app.js";
import { launch, openPage } from "./support/browser.js";
import { NATIVE, counter } from "./support/sources.js";

const views = `text(format!("debug {}", cfg!(debug_assertions))), button("Panic", || panic!("a detail")),
  text(format!("answer {}, {:?}", answer(), std::env::var("SHOP_SCRIPT").ok())), exporter(),
  if count.get() == 3 { broken() },`;
const items = `#[view] fn broken() -> impl View { if true { panic!("a detail") } text("") }
unsafe extern "C" { safe fn answer() -> i32; }
#[view]
fn exporter() -> impl View {
    let busy = state(false);
    let exports = state(Vec::<u32>::new());
    let connected = transient(false);
    let export = move || {
        busy.set(true);
        exports.update(|all| all.push(1));
        spawn(std::future::pending());
    };
    vstack![text(format!("connected {connected}, busy {busy}, {exports:?}")), button("Export", export)]
        .on_appear(move || connected.set(true))
}`;
const app = App.from({ ...NATIVE, "src/lib.rs": counter("A", { views, items }), "assets/a.txt": "asset" });
const run = (...args) => app.serve(["run", app.root, "--no-open", "--port", "0", ...args]);
const visit = async (host, id) => {
  const client = await host.connect({}, { headers: { cookie: `devhost-visitor=${String(id).repeat(32)}` } });
  await client.phase("live");
  return client;
};
let browser;

before(async () => (browser = await launch()));
after(() => Promise.all([browser.close(), app.remove()]));

test("each browser has its own state, apart from the development state, across restarts", async () => {
  const watching = await app.start();
  for (const label of ["Add", "Add"]) await watching.client.click(label);

  let host = await run();
  const [first, second] = [await openPage(browser, host.url), await openPage(browser, host.url)];
  await first.getByText("debug false").waitFor();
  await first.getByRole("button", { name: "Add" }).click();
  await first.getByText("A 1").waitFor();
  await second.getByText("A 0").waitFor();
  assert.deepEqual([...first.errors, ...second.errors], []);
  await Promise.all([host.stop("SIGKILL"), watching.host.stop()]);

  app.edit('"A"', '"B"');
  host = await run();
  await Promise.all([first.goto(host.url), second.goto(host.url)]);
  await first.getByText("B 1").waitFor();
  await second.getByText("B 0").waitFor();
  assert.equal((await app.json("state")).values[0].value, 2);
  await host.stop();
});

test("--shared gives all browsers one state", async () => {
  const host = await run("--shared");
  const [first, second] = [await visit(host, 1), await visit(host, 2)];
  await first.click("Add");
  await second.sees("B 1");
  await host.stop();
});

test("a visitor gets no inspector, no source path and no panic message", async () => {
  const host = await run();
  const client = await visit(host, 3);
  await assert.rejects(client.command("state"), /no inspector/);
  client.socket.send(JSON.stringify({ type: "tracing", on: true }));
  for (const label of ["Panic", "Add", "Add", "Add"]) await client.click(label);
  assert.equal(client.elements().at(-1).kind, "error");
  assert.doesNotMatch(JSON.stringify(client.messages), new RegExp(`lib\\.rs|a detail|${app.parent}`));
  await host.prints(/a detail/);
  for (const file of ["index.html", "workbench.js", "inspector/inspector.js"]) {
    assert.equal((await fetch(new URL(`/ui/${file}`, host.url))).status, 404);
  }
  await host.stop();
});

test("a visitor whose task was ended is not left busy, and keeps their rows", async () => {
  let host = await run();
  let client = await visit(host, 6);
  await client.sees('answer 42, Some("script")');
  await client.click("Export");
  await client.sees("connected true, busy true, [1]");
  await host.stop("SIGKILL");

  host = await run();
  client = await visit(host, 6);
  await client.sees("connected true, busy false, [1]");
  await client.until(() => client.messages.some(({ type, text }) => type === "notice" && /did not finish/.test(text)), "a notice");
  assert.doesNotMatch(JSON.stringify(client.messages), /lib\.rs/);
  await host.prints(/put back root\/exporter.busy {2}true -> false/);
  await host.stop();
});

test("past the limit a visitor is refused, until another leaves", async (t) => {
  app.write("devhost.toml", "max-open = 1");
  t.after(() => fs.rmSync(app.path("devhost.toml")));
  const host = await run();
  const first = await visit(host, 4);
  await first.click("Add");
  const page = await openPage(browser, host.url);
  await page.getByText(/1 visitors? .*the limit/).first().waitFor();
  first.close();
  await page.getByText("B 0").waitFor();
  assert.deepEqual([await page.title(), page.errors], [app.name, []]);
  await page.close();
  await host.stop();
});

test("the token lasts across restarts", async () => {
  const tokens = [];
  for (let start = 0; start < 2; start++) {
    const host = await run("--host", "0.0.0.0");
    tokens.push(new URL(host.url).searchParams.get("token"));
    await host.stop();
  }
  assert.match(tokens[0], /^[0-9a-f]{32}$/);
  assert.equal(tokens[0], tokens[1]);
});

test("a built folder serves the app with no toolchain and no project", async (t) => {
  const elsewhere = appFor(t, { "keep.txt": "mine" });
  const refused = await app.run("build", "--out", elsewhere.root);
  assert.deepEqual([refused.code, /holds other files/.test(refused.stderr)], [1, true]);
  assert.equal((await app.run("build")).code, 0);
  fs.renameSync(app.path("dist"), elsewhere.path("served"));
  fs.rmSync(app.root, { recursive: true });

  const binary = path.join(elsewhere.path("served"), app.name);
  const host = await elsewhere.serve(["--no-open", "--port", "0"], { binary, through: ["env", "-i"] });
  const client = await visit(host, 5);
  await client.click("Add");
  await client.sees("B 1");
  await client.sees("answer 42, None");
  assert.equal(await (await fetch(new URL("/assets/a.txt", host.url))).text(), "asset");
});
