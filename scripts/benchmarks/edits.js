// From a save to the screen, beside the peers. The tools take turns, edit by edit.

import fs from "node:fs";
import path from "node:path";
import { REPO } from "../../tests/support/app.js";
import * as apps from "./apps.js";
import * as print from "./print.js";
import { median } from "./stopwatch.js";
import * as tools from "./tools.js";

const WARM_UP = 3;
const EDITS = Number(process.env.EDITS ?? 21);

/** `edit(tool, round)` gives the text to wait for, and the file with its new content. */
export async function race(running, edit, edits = EDITS) {
  const samples = new Map(running.map(({ name }) => [name, []]));
  for (let round = 1; round <= WARM_UP + edits; round++) {
    for (const tool of running) {
      const time = await tool.time(...edit(tool, round));
      if (round > WARM_UP) samples.get(tool.name).push(time);
    }
  }
  for (const tool of running) {
    print.times(tool.name, samples.get(tool.name));
    const byStage = ({ stages }, index) => {
      const spent = (wanted) => stages.reduce((sum, { name, ms }) => sum + (wanted && name !== wanted ? 0 : ms), 0);
      const byName = Object.fromEntries(stages.map(({ name }) => [name, spent(name)]));
      return { ...byName, "watch and page": samples.get(tool.name)[index] - spent() };
    };
    if (tool.reloads) print.stages((await tool.reloads(edits)).map(byStage));
  }
  return {
    compare(name, target, ours = running[0].name) {
      if (samples.has(name)) print.ratio(`${ours} / ${name}`, median(samples.get(ours)) / median(samples.get(name)), target);
    },
  };
}

export async function template(browser) {
  const source = fs.readFileSync(path.join(REPO, "app-template/src/lib.rs"), "utf8");
  const edited = (round) => source.replace('format!("{label}: {count}")', `format!("{label}: {}.", count.get() + ${round})`);
  const running = [await tools.devhost(browser, edited(0)), await tools.cargo(edited(0))];
  print.heading("A code edit of the template");
  const result = await race(running, (_, round) => [`Coffees: ${round}.`, ["src/lib.rs", edited(round)]]);
  result.compare("cargo build", 1);
  await Promise.all(running.map((tool) => tool.stop()));
}

export async function generated(browser, views) {
  const start = { literal: 100, code: 100 };
  const kinds = { devhost: apps.devhost, "cargo build": apps.devhost, Vite: apps.react, Dioxus: apps.dioxus };
  const save = (tool, edits) => [kinds[tool.name].edited, kinds[tool.name].part(0, edits)];
  const running = [await tools.devhost(browser, apps.devhost.files(views, start)), await tools.vite(browser, apps.react.files(views, start))];
  if (tools.hasDioxus()) running.push(await tools.dioxus(browser, apps.dioxus.files(views, start)));

  print.heading(`A literal edit, ${views} views`);
  const literal = await race(running, (tool, round) => {
    const edits = { ...start, literal: start.literal + round };
    return [apps.literalText(edits), save(tool, edits)];
  });
  literal.compare("Vite", 0.25);
  literal.compare("Dioxus", 1);

  print.heading(`A code edit, ${views} views`);
  running.push(await tools.cargo(apps.devhost.files(views, start)));
  const code = await race(running, (tool, round) => {
    const edits = { ...start, code: start.code + round };
    return [apps.codeText(edits), save(tool, edits)];
  });
  code.compare("cargo build", { 5: 0.75, 50: 0.9, 500: 0.1 }[views]);
  code.compare("Vite", 3);
  if (views === 5) code.compare("Dioxus", 0.5);

  if (tools.hasDioxus()) {
    print.heading(`An edit that inserts an element, ${views} views`);
    const markup = (tool, markup) => [apps.markupText(markup), save(tool, { ...start, code: start.code + WARM_UP + EDITS, markup })];
    (await race(running.filter(({ name }) => name === "devhost" || name === "Dioxus"), markup)).compare("Dioxus", 1);
  }
  await Promise.all(running.map((tool) => tool.stop()));
}

/** The difference is small beside the noise, so this takes more edits. */
export async function lookups(browser) {
  const start = { literal: 100, code: 100 };
  const files = apps.devhost.files(50, start);
  const off = { ".cargo/config.toml": "profile.dev.package.devhost-view-macros.debug-assertions = false\n" };
  const running = [await tools.devhost(browser, files), { ...(await tools.devhost(browser, { ...files, ...off })), name: "without lookups" }];
  print.heading("A code edit, 50 views, with and without the lookups that let literals be patched");
  const edit = (_, round) => {
    const edits = { ...start, code: start.code + round };
    return [apps.codeText(edits), [apps.devhost.edited, apps.devhost.part(0, edits)]];
  };
  (await race(running, edit, Math.min(4 * EDITS, 99))).compare("without lookups", 1.05);
  await Promise.all(running.map((tool) => tool.stop()));
}
