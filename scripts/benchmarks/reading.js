// What it costs to read an edit: to parse the files that changed, and to match them with the old.

import { PRELUDE } from "../../tests/support/app.js";
import { Story } from "../../tests/support/story.js";
import * as apps from "./apps.js";
import * as print from "./print.js";
import { median, rest } from "./stopwatch.js";
import { rustApp } from "./tools.js";

/** `version(size, round)` gives the files of an app. The sizes take turns. */
async function compare(heading, sizes, version, { rounds, target }) {
  const running = [];
  for (const [name, size] of Object.entries(sizes)) {
    const app = rustApp({ ...version(size, 0), "devhost.toml": "patches = false\n" });
    const { host, client } = await app.start();
    running.push({ name, size, story: new Story(app, host, client), samples: [] });
  }
  for (let round = 1; round <= rounds; round++) {
    for (const { size, story, samples } of running) {
      await story.save(version(size, round));
      const reading = story.report.stages.filter(({ name }) => name === "parse" || name === "match");
      samples.push(reading.reduce((sum, { ms }) => sum + ms, 0));
      await rest();
    }
  }
  print.heading(heading);
  for (const { name, samples } of running) print.times(name, samples);
  print.ratio("ratio", median(running[1].samples) / median(running[0].samples), target);
  await Promise.all(running.map(({ story }) => story.app.remove()));
}

const START = { literal: 100, code: 100 };

/** Renames a declaration in every view, and changes an expression beside it. */
const reworked = (text, round) => text.replaceAll(/\bcount\b/g, `count${round}`).replaceAll("*n += 1", `*n += ${round + 1}`);

function inOneFile(lines, round) {
  const parts = [];
  while (parts.join("").split("\n").length < lines) parts.push(apps.devhost.part(parts.length, START).replace("use devhost_view::prelude::*;\n", ""));
  return { "src/lib.rs": `${PRELUDE}${reworked(parts.join(""), round)}\n#[view]\nfn root() -> impl View { view0() }\n` };
}

function inManyFiles(count, round) {
  const files = Object.entries(apps.devhost.files(count * apps.PER_FILE, START));
  // The root shows one view, so that the builds between the readings are short.
  const modules = files.flatMap(([file]) => /^src\/(?!lib\.rs)(\w+)\.rs$/.exec(file)?.[1] ?? []);
  const root = `${PRELUDE}${modules.map((name) => `mod ${name};\n`).join("")}#[view]\nfn root() -> impl View { ${modules[0]}::view0() }\n`;
  return { ...Object.fromEntries(files.map(([file, text]) => [file, reworked(text, round)])), "src/lib.rs": root };
}

export async function reading() {
  const edited = (views, round) => apps.devhost.files(views, { ...START, code: START.code + round });
  await compare("Reading an edit of one file", { "among 5 views": 5, "among 500 views": 500 }, edited, { rounds: 21, target: 1.5 });
  await compare("Reading an edit of every view in a file", { "of 1,000 lines": 1000, "of 10,000 lines": 10_000 }, inOneFile, { rounds: 7, target: 12 });
}

export async function switching() {
  await compare("Reading a switch of branch", { "in 20 files": 20, "in 200 files": 200 }, inManyFiles, { rounds: 5, target: 12 });
}
