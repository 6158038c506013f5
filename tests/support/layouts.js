// What must hold however cargo lays out its build directory.

import assert from "node:assert/strict";
import fs from "node:fs";
import { appFor } from "./app.js";
import { counter } from "./sources.js";

/** Generates a text from a file outside the package. */
export const GENERATOR = {
  "../word.txt": "one",
  "build.rs": `fn main() {
    let word = std::fs::read_to_string("../word.txt").unwrap();
    std::fs::write(std::env::var("OUT_DIR").unwrap() + "/made.txt", word).unwrap();
    println!("cargo::rerun-if-changed=../word.txt");
  }`,
  "src/lib.rs": counter("A", { views: "text(WORD),", items: 'const WORD: &str = include_str!(concat!(env!("OUT_DIR"), "/made.txt"));' }),
};

/** Writes a shell script. */
export function tool(app, file, text) {
  app.write(file, `#!/bin/sh\n${text}\n`);
  fs.chmodSync(app.path(file), 0o755);
}

/** `env` chooses the layout, and `place` matches the app's `OUT_DIR` in it. */
export async function followsABuildScript(t, env, place) {
  const app = appFor(t, { ...GENERATOR, ".cargo/config.toml": 'include = ["../../team/cargo.toml"]\n', "../team/cargo.toml": "" });
  app.edit("text(WORD),", 'text(WORD), text(env!("OUT_DIR")),');
  let { host, client } = await app.start([], { env });
  assert.match(client.texts()[2], place);

  await t.test("a text edit needs no compiler", async () => {
    assert.equal((await client.reloadAfter(() => app.edit("Add", "More"))).cause, "instant");
  });

  await t.test("the script's input is followed, also across a restart", async () => {
    app.write("../word.txt", "two");
    await client.sees("two");
    await host.stop();
    app.write("../word.txt", "three");
    ({ host, client } = await app.start([], { env }));
    await client.sees("three");
    assert.deepEqual(client.status.warnings, []);
  });

  await t.test("a wrapper from an included configuration runs, and can force builds through cargo", async () => {
    tool(app, "../bin/wrapper", 'case "$*" in */devhost/apps/*) echo "error: not from here" >&2; exit 1;; esac\nexec "$@"');
    await client.reloadAfter(() => app.write("../team/cargo.toml", 'build.rustc-workspace-wrapper = "bin/wrapper"\n'));
    await host.prints(/calling rustc directly failed \(not from here\)/);
    app.edit('"A"', '"B"');
    await client.sees("B 0");
  });
}
