// Both ways of installing give a binary that works with the checkout gone.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { promisify } from "node:util";
import { App, ENV, apart, devhost } from "../support/app.js";
import { copyOfRepository } from "../support/repository.js";

/** The same place each time, so that cargo compiles again only what has changed. */
const WORK = path.join(ENV.CARGO_TARGET_DIR, "install");
const env = {
  ...process.env,
  CARGO_TARGET_DIR: path.join(WORK, "target"),
  // What the release profile changes here is that files are embedded; speed is not under test.
  CARGO_PROFILE_RELEASE_OPT_LEVEL: "0",
};

async function exec(cwd, program, ...args) {
  return (await promisify(execFile)(program, args, { cwd, env })).stdout.trim();
}

test("an installed devhost makes an app, serves it and reloads it", async (t) => {
  const app = new App("fresh");
  t.after(() => app.remove());
  const checkout = copyOfRepository(path.join(WORK, "checkout"));
  await exec(checkout, "cargo", "install", "--locked", "--path", "host", "--root", app.parent);
  const archive = await exec(checkout, "scripts/package");
  await exec(app.parent, "tar", "-xzf", archive, "--strip-components=1");
  fs.rmSync(checkout, { recursive: true });

  for (const [way, file] of Object.entries({ "cargo install": "bin/devhost", "the archive": "devhost" })) {
    await t.test(way, async () => {
      const binary = path.join(app.parent, file);
      for (const folder of [app.root, apart(app, "new").CARGO_TARGET_DIR]) fs.rmSync(folder, { recursive: true, force: true });
      assert.equal((await devhost(["new", app.root], { binary })).code, 0);
      const { host, client } = await app.start([], { binary, env: apart(app, "new") });
      for (const route of ["/", "/ui/app.js"]) assert.equal((await fetch(new URL(route, host.url))).status, 200);
      await client.click("Add");
      app.edit("{label}: {count}", "{count} of {label}");
      await client.sees("1 of Coffees");
      await host.stop();
    });
  }
});
