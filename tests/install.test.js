// Both ways of installing give a binary that works with the checkout gone.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { App, ENV, devhost } from "./support/app.js";
import { copyOfRepository } from "./support/repository.js";

/** The same place each time, so that cargo compiles again only what has changed. */
const WORK = path.join(ENV.CARGO_TARGET_DIR, "install");
const NAME = "devhost-under-test";
const env = {
  ...process.env,
  CARGO_TARGET_DIR: path.join(WORK, "target"),
  // What the release profile changes here is that files are embedded; speed is not under test.
  CARGO_PROFILE_RELEASE_OPT_LEVEL: "0",
  CARGO_PROFILE_RELEASE_LTO: "off",
  CARGO_PROFILE_RELEASE_CODEGEN_UNITS: "16",
};

async function exec(cwd, program, ...args) {
  return (await promisify(execFile)(program, args, { cwd, env })).stdout.trim();
}

/** The working tree, as a repository of one commit. */
async function checkOut() {
  const checkout = copyOfRepository(path.join(WORK, NAME));
  await exec(checkout, "git", "init");
  await exec(checkout, "git", "add", "-A");
  await exec(checkout, "git", "-c", "user.name=t", "-c", "user.email=t@example.com", "commit", "-m", "all");
  return checkout;
}

/** Cargo keeps a checkout of its own, and that is the one that it compiled. */
function deleteCheckouts(checkout) {
  fs.rmSync(checkout, { recursive: true });
  for (const kind of ["checkouts", "db"]) {
    const folder = path.join(process.env.CARGO_HOME ?? path.join(os.homedir(), ".cargo"), "git", kind);
    const ours = fs.readdirSync(folder).filter((name) => name.startsWith(`${NAME}-`));
    ours.forEach((name) => fs.rmSync(path.join(folder, name), { recursive: true }));
  }
}

test("an installed devhost makes an app, serves it and reloads it", async (t) => {
  const app = new App("fresh");
  t.after(() => app.remove());
  const checkout = await checkOut();
  // Cargo takes what it once built from a git address for current, whatever the commit.
  await exec(checkout, "cargo", "clean", "--release", ...["devhost", "devhost-literals", "devhost-protocol"].flatMap((name) => ["--package", name]));
  await exec(app.parent, "cargo", "install", "--locked", "--git", pathToFileURL(checkout).href, "devhost", "--root", app.parent);
  const archive = await exec(checkout, "scripts/package");
  await exec(app.parent, "tar", "-xzf", archive, "--strip-components=1");
  deleteCheckouts(checkout);

  for (const [way, file] of Object.entries({ "cargo install": "bin/devhost", "the archive": "devhost" })) {
    await t.test(way, async () => {
      const binary = path.join(app.parent, file);
      fs.rmSync(app.root, { recursive: true, force: true });
      assert.equal((await devhost(["new", app.root], { binary })).code, 0);
      const { host, client } = await app.start([], { binary });
      for (const route of ["/", "/ui/app.js"]) assert.equal((await fetch(new URL(route, host.url))).status, 200);
      await client.click("Add");
      app.edit("{label}: {count}", "{count} of {label}");
      await client.sees("1 of Coffees");
      await host.stop();
    });
  }
});
