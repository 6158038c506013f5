// What a host costs over time: a restart, memory and disk after many reloads, and idling.

import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ENV } from "../../tests/support/app.js";
import * as apps from "./apps.js";
import * as print from "./print.js";
import { cpuMilliseconds, family, memory, wakeUps } from "./processes.js";
import { median, now, quiet, rest } from "./stopwatch.js";
import * as tools from "./tools.js";

const files = (code) => apps.devhost.files(5, { literal: 0, code });

export async function restart(browser) {
  const app = tools.rustApp(files(0));
  const cargo = await tools.cargo(files(0));
  const page = await browser.newPage();
  async function load(host) {
    await page.goto(host.url, { waitUntil: "commit" });
    await page.waitForFunction(() => document.documentElement.dataset.generation > 0, null, { polling: 1 });
  }
  const samples = { restart: [], load: [], cargo: [] };
  let { host } = await app.start();
  // The figure is a small difference of two large times, so it takes many rounds to settle.
  for (let round = 0; round < 61; round++) {
    await page.goto("about:blank");
    await rest();
    await host.stop();
    const started = now();
    // On another port the browser's cache would be cold, unlike in the load that is subtracted.
    host = await app.watch(["--port", host.port]);
    await load(host);
    samples.restart.push(now() - started);

    await page.goto("about:blank");
    await rest();
    const opened = now();
    await load(host);
    samples.load.push(now() - opened);
    samples.cargo.push(await cargo.time());
  }
  print.heading("A restart with nothing changed");
  print.times("start to first frame in the page", samples.restart);
  print.times("the page's load alone", samples.load);
  print.times("cargo build with nothing to do", samples.cargo);
  print.ratio("(restart - load) / cargo build", (median(samples.restart) - median(samples.load)) / median(samples.cargo), 2);
  await Promise.all([page.close(), cargo.stop(), app.remove()]);
}

/** Hard links count once. */
function diskUse(folder) {
  const entries = fs.readdirSync(folder, { recursive: true }).map((name) => fs.lstatSync(path.join(folder, name)));
  return [...new Map(entries.map(({ ino, size }) => [ino, size])).values()].reduce((sum, size) => sum + size, 0);
}

export async function longRun() {
  await afterReloads("patches", {}, 1.25);
  await afterReloads("whole builds", { "devhost.toml": "patches = false\n" }, 1.1);
}

async function afterReloads(way, settings, target) {
  const app = tools.rustApp({ ...files(0), ...settings });
  const { host, client } = await app.start();
  const outputs = path.join(ENV.CARGO_TARGET_DIR, "devhost", "apps");
  const ours = fs.readdirSync(outputs).find((name) => app.read(".devhost/last-build.json").includes(name));
  const marks = [];
  for (let code = 1; code <= 500; code++) {
    app.write(apps.devhost.edited, apps.devhost.part(0, { literal: 0, code }));
    await client.sees(apps.codeText({ code }));
    if (code % 20 === 0) {
      await quiet(host.process.pid);
      marks.push({ memory: memory(family(host.process.pid)), disk: diskUse(path.join(outputs, ours)) });
    }
  }
  print.heading(`After 500 ${way}, beside after 20`);
  for (const [name, key] of [["memory of the host and its children", "memory"], ["disk used by the app's builds", "disk"]]) {
    const sizes = marks.map((mark) => mark[key] / 2 ** 20);
    print.figure(name, `${sizes[0].toFixed(1)} MiB to ${sizes.at(-1).toFixed(1)} MiB, at most ${Math.max(...sizes).toFixed(1)} MiB`);
    print.ratio("  ratio", sizes.at(-1) / sizes[0], target);
  }

  const processes = family(host.process.pid);
  const [cpu, woken] = [cpuMilliseconds(processes), wakeUps(processes)];
  await sleep(20_000);
  print.heading("Idle for 20 s, with a tab open");
  print.figure("wake-ups", String(wakeUps(processes) - woken));
  print.ratio("per cent of a core", (cpuMilliseconds(processes) - cpu) / 200, 0.5);
  await app.remove();
}
