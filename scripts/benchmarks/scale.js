// How costs grow with the size of the state, and with the number of visitors.

import { PRELUDE } from "../../tests/support/app.js";
import { counter, largeList } from "../../tests/support/sources.js";
import * as print from "./print.js";
import { family, memory } from "./processes.js";
import { median, now, rest } from "./stopwatch.js";
import { rustApp } from "./tools.js";

const rows = (container, count, round = 0) => `${PRELUDE}
const ROUND: u32 = ${round};

#[view]
fn root() -> impl View {
    vstack![text(format!("round {ROUND}")), ${container}((0..${count}).collect::<Vec<u32>>(), |id| *id, |_| row())]
}

#[view]
fn row() -> impl View {
    let count = state(0);
    button(format!("Row {count}"), move || count.update(|n| *n += 1))
}
`;

async function timed(action) {
  const started = now();
  await action();
  return now() - started;
}

async function started(source) {
  const app = rustApp(source);
  return { app, ...(await app.start()), samples: [] };
}

export async function oneRow() {
  const sizes = [];
  for (const count of [100, 10_000, 100]) sizes.push(await started(rows("for_each", count)));
  sizes[2].client.socket.send(JSON.stringify({ type: "tracing", on: true }));
  const buttons = sizes.map(({ client }) => client.elements()[50]);
  await rest();
  await rest();
  for (let round = 0; round < 1000; round++) {
    for (const [index, { client, samples }] of sizes.entries()) samples.push(await timed(() => client.event(buttons[index], "click")));
  }
  print.heading("A click that changes one row's own state, to its acknowledgement");
  print.times("among 100 rows", sizes[0].samples);
  print.times("among 10,000 rows", sizes[1].samples);
  print.ratio("ratio", median(sizes[1].samples) / median(sizes[0].samples), 1.5);
  print.times("among 100 rows, while a tab records", sizes[2].samples);
  await Promise.all(sizes.map(({ app }) => app.remove()));
}

export async function largeValue() {
  const counts = [2000, 20_000];
  const sizes = [await started(largeList(counts[0])), await started(largeList(counts[1]))];
  const fields = sizes.map(({ client }) => client.find("Title"));
  await rest();
  for (let key = 0; key < 500; key++) {
    for (const [index, { client, samples }] of sizes.entries()) samples.push(await timed(() => client.event(fields[index], "input", `key ${key}`)));
  }
  print.heading("A key in one row of a stored list, to its commit and acknowledgement");
  print.times("among 2,000 rows", sizes[0].samples);
  print.times("among 20,000 rows", sizes[1].samples);
  print.ratio("ratio", median(sizes[1].samples) / median(sizes[0].samples), 2);
  print.times("the first key after a reload, among 20,000", sizes[1].samples.slice(0, 1));
  await Promise.all(sizes.map(({ app }) => app.remove()));
}

export async function lazyList() {
  const bodies = [];
  for (const count of [1000, 100_000]) {
    const { app, client } = await started(rows("list", count));
    client.socket.send(JSON.stringify({ type: "tracing", on: true }));
    await client.reloadAfter(() => app.write("src/lib.rs", rows("list", count, 1)));
    await client.event(client.elements().find(({ kind }) => kind === "list"), "viewport", { start: count / 2, end: count / 2 + 30 });
    bodies.push(client.messages.flatMap(({ trace }) => trace?.visits ?? []).filter(({ name, part }) => name === "row" && !part).length);
    await app.remove();
  }
  print.heading("Row bodies that a lazy list runs, to mount and scroll to its middle");
  print.figure("1,000 rows and 100,000 rows", bodies.join(" and "));
  print.ratio("ratio", bodies[1] / bodies[0], 1);
}

export async function reconnecting() {
  const counts = [1000, 10_000];
  const sizes = [await started(rows("for_each", counts[0])), await started(rows("for_each", counts[1]))];
  for (let round = 1; round <= 21; round++) {
    for (const [index, { app, client, samples }] of sizes.entries()) {
      app.write("src/lib.rs", rows("for_each", counts[index], round));
      await client.until(() => client.generation > round, "the reload");
      await client.command("graph");
      samples.push((await client.timeline())[0].stages.find(({ name }) => name === "render").ms);
      await rest();
    }
  }
  print.heading("Loading, reconnecting and rendering, to the first frame going out");
  print.times("1,000 values", sizes[0].samples);
  print.times("10,000 values", sizes[1].samples);
  print.ratio("ratio", median(sizes[1].samples) / median(sizes[0].samples), 12);
  const reports = [];
  for (let round = 0; round < 5; round++) reports.push(await timed(() => sizes[1].client.report()));
  print.times("fetching the report of 10,000", reports);
  await Promise.all(sizes.map(({ app }) => app.remove()));
}

export async function visitors() {
  const app = rustApp(counter("A"));
  const host = await app.serve(["run", app.root, "--no-open", "--port", "0"]);
  const [arrivals, clicks, clients] = [[], [], []];
  const everyone = (action) => Promise.all(Array.from({ length: 100 }, (_, index) => action(index)));
  await everyone(async (index) => arrivals.push(await timed(async () => (clients[index] = await host.connect()).sees("A 0"))));
  const total = await timed(() =>
    everyone(async (index) => {
      for (let click = 0; click < 100; click++) clicks.push(await timed(() => clients[index].click("Add")));
      await clients[index].sees("A 100");
    }),
  );
  print.heading("100 visitors of devhost run at once, each clicking without a pause");
  print.times("connecting to the first frame", arrivals);
  print.times("a click to its acknowledgement", clicks);
  print.figure("clicks a second", (clicks.length / (total / 1000)).toFixed(0));
  print.figure("memory of the host and its runners", `${(memory(family(host.process.pid)) / 2 ** 20).toFixed(0)} MiB`);
  await app.remove();
}
