// Settings under which cargo compiles every crate anew.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { promisify } from "node:util";
import { apart, appFor, manifest } from "../support/app.js";
import { counter } from "../support/sources.js";

test("features, flags, a wrapper, a target directory of its own, and cargo clean", async (t) => {
  const app = appFor(t, counter("A", { views: 'text(format!("{} {}", cfg!(feature = "loud"), cfg!(flagged))),' }));
  app.write("Cargo.toml", manifest(app.name, "[features]\nloud = []"));
  app.write(".cargo/config.toml", '[build]\nrustflags = ["--cfg", "flagged", "--check-cfg", "cfg(flagged)"]\n');
  const [wrapper, log] = ["wrapper", "log"].map((name) => path.join(app.parent, name));
  fs.writeFileSync(wrapper, `#!/bin/sh\necho "$CARGO_PKG_NAME" >> "${log}"\nexec "$@"\n`, { mode: 0o755 });
  const env = { RUSTC_WRAPPER: wrapper, ...apart(app, "flagged") };
  const target = env.CARGO_TARGET_DIR;
  const { client } = await app.start(["--features", "loud"], { env });
  await client.sees("true true");
  await client.click("Add");
  assert.ok(fs.readFileSync(log, "utf8").split("\n").includes(app.name));
  assert.deepEqual([fs.existsSync(path.join(target, "devhost")), fs.existsSync(app.path("target"))], [true, false]);

  await promisify(execFile)("cargo", ["clean", "--target-dir", target], { cwd: app.root });
  app.edit('"A"', '"cleaned"');
  await client.sees("cleaned 1");
});
