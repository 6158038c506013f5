// What a patch costs in each size of app, what a whole build costs, and how often each is needed.

import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { App } from "../../tests/support/app.js";
import { seeded } from "../../tests/support/random.js";
import { EDITS } from "../../tests/support/rust-edits.js";
import * as apps from "./apps.js";
import { race } from "./edits.js";
import * as print from "./print.js";
import * as tools from "./tools.js";

const START = { literal: 100, code: 100 };
const named = async (name, tool) => ({ ...(await tool), name });
const stop = (running) => Promise.all(running.map((tool) => tool.stop()));

function bodyEdit(round, file = 0) {
  const edits = { ...START, code: START.code + round, view: file * apps.PER_FILE };
  return [apps.codeText(edits), [`src/part${file}.rs`, apps.devhost.part(file, edits)]];
}

export async function sizes(browser) {
  const running = [];
  for (const views of [5, 500, 2000]) running.push(await named(`${views} views`, tools.devhost(browser, apps.devhost.files(views, START))));
  print.heading("A body edit, with every view on screen");
  const result = await race(running, (_, round) => bodyEdit(round));
  for (const name of ["500 views", "2000 views"]) result.compare("5 views", 1.5, name);
  await stop(running);
}

export async function otherFile(browser) {
  const tool = await tools.devhost(browser, apps.devhost.files(500, START));
  const running = ["another file", "the same file"].map((name) => ({ name, time: tool.time }));
  print.heading("A body edit, 500 views, in a file that was not edited before and in one that was");
  const result = await race(running, ({ name }, round) => (name === "another file" ? bodyEdit(100 + round, round) : bodyEdit(round)));
  result.compare("the same file", 1.5);
  await tool.stop();
}

export async function whole(browser) {
  for (const views of [5, 500]) {
    const files = apps.devhost.files(views, START);
    const running = [await tools.devhost(browser, files), await named("6dd4ad9", tools.devhost(browser, files, tools.firstRelease()))];
    print.heading(`An edit of a body and a constant, which takes a whole build, ${views} views`);
    const edit = (_, round) => {
      const [text, [file, source]] = bodyEdit(round);
      return [text, [file, `${source}\nconst _: u32 = ${round};\n`]];
    };
    (await race(running, edit, 11)).compare("6dd4ad9", 1.2);
    await stop(running);
  }
}

/** Of each hundred edits in the histories of six SwiftUI apps, how many were of these kinds. */
const MIX = [
  [5, "comment"],
  [3, "literal", "constant"],
  [19, "member", "removal", "swap"],
  [45, "expression", "handler", "declaration", "initialiser", "rename"],
  [7, "function"],
  [9, "view"],
  [12, "type"],
];

async function playMix(title, app) {
  const { client } = await app.start();
  const random = seeded(14);
  const pick = (items) => items[random(items.length)];
  const files = fs.readdirSync(app.path("src")).map((file) => `src/${file}`);
  const [rows, times] = [MIX.flatMap(([count, ...kinds]) => Array(count).fill(kinds)), {}];
  for (let step = 1; rows.length > 0; step++) {
    const [index, file] = [random(rows.length), pick(files)];
    const before = app.read(file);
    const text = EDITS[pick(rows[index])](before, random, 100 + step);
    if (text === before) continue;
    const [{ way, duration_ms, problem }] = await Promise.all([client.reloadAfter(() => app.write(file, text)), sleep(1000)]);
    if (problem) {
      await client.reloadAfter(() => app.write(file, before));
    } else {
      rows.splice(index, 1);
      (times[way] ??= []).push(duration_ms);
    }
  }
  print.heading(`100 mixed edits of ${title}, a second apart, from noticing the save to sending the frame`);
  for (const [way, samples] of Object.entries(times).sort()) print.times(`${way}: ${samples.length} edits`, samples);
  print.share("with no whole build", 1 - times.whole_build.length / 100, 0.8);
  await app.remove();
}

export async function mix() {
  await playMix("the gallery", App.copy("examples"));
  const withFunction = ([file, text]) => [file, `${text}\n#[allow(dead_code)]\nmod plain {\n    fn helper() {\n    }\n}\n`];
  await playMix("500 views", tools.rustApp(Object.fromEntries(Object.entries(apps.devhost.files(500, START)).map(withFunction))));
}
