// What reloads, crashes and restarts do to tasks and to `on_appear`, and what is said of it.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { App, PRELUDE, appFor } from "./support/app.js";
import { launch, openPage } from "./support/browser.js";

const SOURCE = `${PRELUDE}
use std::future::pending;
use std::sync::atomic::{AtomicU32, Ordering};

static CLICKS: AtomicU32 = AtomicU32::new(0);

#[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize)]
struct Row { id: u32, saving: bool }

#[view]
fn root() -> impl View {
    let busy = state(false);
    let shown = state(true);
    let visits = state(0);
    let starts = state(0);
    let clicks = transient(0);
    let connected = transient(false);
    let rows = state((0..300).map(|id| Row { id, saving: false }).collect::<Vec<_>>());
    vstack![
        text("Title"),
        text(format!("sum {}", 1 + 1)),
        text(format!("busy {busy}")),
        text(format!("connected {connected}, visits {visits}")),
        text(format!("clicks {clicks}")),
        button("Count", move || clicks.set(CLICKS.fetch_add(1, Ordering::Relaxed) + 1)),
        button("Save", move || {
            busy.set(true);
            spawn(pending());
        }),
        button("Quick", move || {
            busy.set(true);
            spawn(async move { busy.set(false) });
        }),
        button("Save row", move || spawn(async move {
            rows.update(|rows| rows[2].saving = true);
            pending().await
        })),
        button("Drop row", move || rows.update(|rows| rows.remove(0))),
        button("Crash", || std::process::abort()),
        button("Hide", move || shown.set(false)),
        if shown.get() { child() },
    ]
    .on_appear(move || visits.update(|n| *n += 1))
    .on_appear(move || connected.set(1 > 0))
    .task(move || async move { starts.update(|n| *n += 1) })
}

#[view]
fn child() -> impl View {
    button("Wait", || spawn(pending()))
}
`;

const app = App.from(SOURCE);
let host, client;
let sum = 1;
const rebuild = () => client.reloadAfter(() => app.edit(`1 + ${sum})`, `1 + ${++sum})`));
const ended = ({ tasks }) => tasks.filter(({ fate }) => fate === "ended").map(({ values }) => values);
const BUSY = { path: "root.busy", before_text: "false", after_text: "true", put_back: false };

before(async () => ({ host, client } = await app.start()));
after(() => app.remove());

test("an edit that needs no compiler leaves tasks, statics and transient state alone", async () => {
  for (const label of ["Count", "Save"]) await client.click(label);
  const report = await client.reloadAfter(() => app.edit('"Title"', '"Other"'));
  assert.deepEqual([report.cause, report.tasks], ["instant", []]);
  await client.click("Count");
  await client.sees("clicks 2");
  assert.equal((await client.values())["root.starts"], 1);
});

test("a reload reports the task that it ends and those that it restarts, and the page puts values back", async (t) => {
  const browser = await launch();
  t.after(() => browser.close());
  const page = await openPage(browser, host.url);
  await page.getByText("busy true").waitFor();
  const report = await rebuild();
  assert.deepEqual(ended(report), [[BUSY]]);
  assert.deepEqual(report.tasks.map(({ fate }) => fate).sort(), ["ended", "reappeared", "restarted"]);
  await host.prints(/1 task ended[^]*ended {2}root {2}the task at src\/lib.rs:\d+:\d+ had not finished\n.*root.busy {2}false -> true/);
  assert.deepEqual((await app.json("report")).tasks, report.tasks);

  await page.getByRole("article", { name: "spawn in root" }).getByText("root.busy").waitFor();
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
  await page.getByRole("log", { name: "Notices" }).getByRole("button", { name: "Put back" }).click();
  await client.sees("busy false");
  assert.deepEqual(page.errors, []);
  assert.match((await app.run("state", "put-back", "--reload", String(report.reload))).stderr, /nothing to put back/);
});

test("only the on_appear that wrote transient state runs again, also when it is the one that was edited", async () => {
  await client.sees("connected true, visits 1");
  await client.reloadAfter(() => app.edit("1 > 0", "2 > 0"));
  await client.sees("connected true, visits 1");
});

test("a task that finished is not reported", async () => {
  await client.click("Quick");
  await client.sees("busy false");
  assert.deepEqual(ended(await rebuild()), []);
});

test("a row's flag is put back where the row has moved to", async () => {
  await client.click("Save row");
  await client.until(async () => (await client.values())["root.rows"][2].saving, "the flag");
  await client.click("Drop row");
  assert.deepEqual(ended(await rebuild()), [[{ ...BUSY, path: "root.rows[1].saving" }]]);
  await client.click("Drop row");
  await app.json("state", "put-back");
  const rows = (await client.values())["root.rows"];
  assert.deepEqual([rows.length, rows.filter(({ saving }) => saving)], [298, []]);
});

test("a task that goes with its view is listed as dropped", async () => {
  await client.click("Wait");
  await client.click("Hide");
  const [dropped] = (await app.json("state", "dropped")).dropped;
  assert.deepEqual([dropped.task, dropped.view, dropped.cause], [true, "root/child", "branch_flipped"]);
  assert.match((await app.run("state", "dropped")).stdout, /root\/child: the task from src\/lib.rs:\d+:\d+ was cancelled/);
});

test("a load keeps the user's change, and fetches again when a reload resets its value", async (t) => {
  const loader = (type, row, sum) => `${PRELUDE}
#[view]
fn root() -> impl View {
    let rows = state(Vec::<${type}>::new());
    let loading = state(AsyncJob::new());
    vstack![text(format!("{rows:?} {} {}", loading.is_done(), 0 + ${sum})), button("Add", move || rows.update(|all| all.push(${row})))]
        .load(rows, loading, || async { Ok::<_, String>(vec![${row}]) })
}`;
  const app = appFor(t, loader("u32", "7", 1));
  const { client } = await app.start();
  await client.sees("[7] true 1");
  await client.click("Add");
  assert.deepEqual((await client.reloadAfter(() => app.write("src/lib.rs", loader("u32", "7", 2)))).tasks, []);
  await client.sees("[7, 7] true 2");
  app.write("src/lib.rs", loader("String", '"a".to_string()', 3));
  await client.sees('["a"] true 3');
  await client.click("Add");
  await client.sees('["a", "a"] true 3');
  await app.json("state", "reset", "--only", "root.rows");
  await client.sees('["a"] true 3');
});

test("an on_appear that an edit adds runs once", async () => {
  const added = ".on_appear(move || visits.update(|n| *n += 10))";
  await client.reloadAfter(() => app.edit(".task(", `${added}.task(`));
  await client.sees("connected true, visits 11");
  await rebuild();
  await client.click("Count");
  await client.sees("connected true, visits 11");
  await client.reloadAfter(() => app.edit(added, ""));
  await app.json("state", "set", "root.visits", "1");
});

test("a loaded state reports the flag whose task is gone, and it can be put back", async () => {
  await client.click("Save");
  await app.json("state", "save", "midway");
  const { reload } = await rebuild();
  await app.json("state", "put-back");
  for (const command of [["undo", "--reload", String(reload)], ["load", "midway"]]) {
    await client.sees("busy false");
    await app.json("state", ...command);
    await client.sees("busy true");
    assert.deepEqual(ended(await client.report()), [[BUSY]]);
    await app.json("state", "put-back");
  }
  await client.sees("busy false");
  await client.sees("connected true, visits 1");
});

test("a destructor's panic is printed, and a command that new code fails on goes to the code on screen", async (t) => {
  const app = appFor(t, `${PRELUDE}
struct Log;
impl Drop for Log { fn drop(&mut self) { panic!("flush {}", "failed") } }

#[view]
fn root() -> impl View {
    let _log = transient(Log);
    let count = state(0);
    let busy = state(false);
    // check
    vstack![
        text(format!("{count} {busy}")),
        button("Add", move || count.set(1)),
        button("Save", move || { busy.set(true); spawn(std::future::pending()) }),
    ]
}`);
  const { host, client } = await app.start();
  for (const label of ["Add", "Save"]) await client.click(label);
  app.edit("// check", "assert!(count.get() == 0);");
  await client.problem(/panick/);
  await host.prints(/flush failed/);
  await host.prints(/1 task ended/);
  await app.json("state", "put-back");
  await client.sees("1 false");
});

test("a crash reports the task that it ends", async () => {
  await client.click("Save");
  assert.deepEqual(ended(await client.reloadAfter(() => client.click("Crash"))), [[BUSY]]);
  await client.sees("connected true, visits 1");
  await app.json("state", "put-back");
  await client.sees("busy false");
});

test("a start after a kill reports it too, and runs every on_appear", async () => {
  await client.click("Save");
  await host.stop("SIGKILL");
  ({ host, client } = await app.start());
  await client.sees("connected true, visits 2");
  assert.deepEqual(ended(await client.report()), [[BUSY]]);
  await host.stop();
  await app.json("state", "put-back");
  assert.equal((await app.run("state", "get", "root.busy")).stdout.trim(), "false");
});
