// Runs the benchmarks that the arguments name, or all of them.

import os from "node:os";
import { launch } from "../../tests/support/browser.js";
import * as apps from "./apps.js";
import * as edits from "./edits.js";
import * as patches from "./patches.js";
import { reading, switching } from "./reading.js";
import * as scale from "./scale.js";
import * as starting from "./starting.js";
import * as tools from "./tools.js";
import * as upkeep from "./upkeep.js";

const BENCHMARKS = {
  template: edits.template,
  ...Object.fromEntries([5, 50, 500].map((views) => [`views-${views}`, (browser) => edits.generated(browser, views)])),
  sizes: patches.sizes,
  "other-file": patches.otherFile,
  whole: patches.whole,
  mix: patches.mix,
  lookups: edits.lookups,
  reading,
  switching,
  restart: upkeep.restart,
  "long-run": upkeep.longRun,
  "one-row": scale.oneRow,
  "large-value": scale.largeValue,
  "lazy-list": scale.lazyList,
  reconnect: scale.reconnecting,
  visitors: scale.visitors,
  "from-clone": starting.fromClone,
  "second-app": starting.secondApp,
};

const [step, ...names] = process.argv.slice(2);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`there is no benchmark ${unknown}; the choices are ${Object.keys(BENCHMARKS).join(", ")}`);
  process.exit(2);
}

if (step === "install") {
  tools.install(apps.dioxus.files(5, { literal: 0, code: 0 }));
  if (names.length === 0 || names.includes("whole")) tools.firstRelease();
} else {
  console.log(`${os.availableParallelism()} cores of ${os.cpus()[0].model}; medians${tools.hasDioxus() ? "" : "; no Dioxus, since dx is not on PATH"}`);
  const browser = await launch();
  for (const name of names.length > 0 ? names : Object.keys(BENCHMARKS)) await BENCHMARKS[name](browser);
  await browser.close();
}
