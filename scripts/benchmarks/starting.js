// How long a newcomer waits: from a clone to the first frame, and for a first and a second app.

import fs from "node:fs";
import path from "node:path";
import { App, devhost } from "../../tests/support/app.js";
import { copyOfRepository } from "../../tests/support/repository.js";
import * as print from "./print.js";
import { now } from "./stopwatch.js";
import * as tools from "./tools.js";

const PATIENCE_MS = 3_600_000;

/** Gives the seconds until the host listens, and until its first frame. Nothing is built before. */
async function timeStart(app, options, cache) {
  const env = { CARGO_TARGET_DIR: undefined, DEVHOST_CACHE: cache };
  const started = now();
  const host = await app.watch([], { ...options, env, patience: PATIENCE_MS });
  const listening = now();
  const client = await host.connect();
  await client.until(() => client.texts().length > 0, "the first frame", PATIENCE_MS);
  const times = [listening, now()].map((time) => (time - started) / 1000);
  await host.stop();
  return times;
}

export async function fromClone() {
  print.heading("From a clone to the first frame, with the README's first command");
  const clones = { devhost: copyOfRepository(path.join(tools.CACHE, "clone")), "6dd4ad9": tools.firstReleaseSources() };
  const totals = [];
  for (const [name, clone] of Object.entries(clones)) {
    for (const folder of ["target", "app-template/.devhost"]) fs.rmSync(path.join(clone, folder), { recursive: true, force: true });
    const app = Object.assign(new App(), { root: "app-template" });
    const through = ["env", "-C", clone, "cargo", "run", "--quiet", "--release"];
    const [built, total] = await timeStart(app, { through, binary: "--" }, path.join(app.parent, "cache"));
    print.figure(name, `${total.toFixed(0)} s, of which ${built.toFixed(0)} s build devhost`);
    totals.push(total);
    await app.remove();
  }
  print.ratio("devhost / 6dd4ad9", totals[0] / totals[1], 0.7);
}

export async function secondApp() {
  print.heading("From `devhost watch` to the first frame of a new app");
  const apps = [new App("first"), new App("second")];
  const times = [];
  for (const app of apps) {
    await devhost(["new", app.root]);
    times.push((await timeStart(app, {}, path.join(apps[0].parent, "cache")))[1]);
    print.figure(`the ${path.basename(app.root)} on the machine`, `${times.at(-1).toFixed(1)} s`);
  }
  print.ratio("second / first", times[1] / times[0], 0.25);
  await Promise.all(apps.map((app) => app.remove()));
}
