// What a second app on the machine takes from the first.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { App, apart, devhost } from "../support/app.js";

/** A new app with a target directory of its own, and the packages that cargo compiled for its first frame. */
async function start(t, name, change = () => {}) {
  const app = new App(name);
  t.after(() => app.remove());
  await devhost(["new", app.root]);
  change(app);
  const [wrapper, log] = ["wrapper", "log"].map((file) => path.join(app.parent, file));
  fs.writeFileSync(wrapper, `#!/bin/sh\necho "$CARGO_PKG_NAME" >> "${log}"\nexec "$@"\n`, { mode: 0o755 });
  const host = await app.watch([], { env: { RUSTC_WRAPPER: wrapper, ...apart(app, "new") } });
  const client = await host.connect();
  await host.prints(/reload 1|error/);
  return { app, client, compiled: new Set(fs.readFileSync(log, "utf8").split("\n").filter(Boolean)) };
}

test("a second new app compiles only itself, unless its library differs", async (t) => {
  await (await start(t, "first")).app.remove();

  const { app, client, compiled } = await start(t, "second");
  assert.deepEqual(compiled, new Set(["second"]));
  await client.click("Add");
  assert.equal((await client.reloadAfter(() => app.edit('{label}: {count}"', '{label}: {}", count.get() + 1'))).way, "patch");
  await client.sees("Coffees: 2");

  app.write("vendor/devhost-view/src/lib.rs", 'compile_error!("edited later");');
  assert.equal((await client.problem(/build failed/)).diagnostics[0].message, "edited later");

  const edited = await start(t, "third", (app) => app.write("vendor/devhost-view/literals/src/lib.rs", 'compile_error!("edited first");'));
  assert.equal((await edited.client.problem(/build failed/)).diagnostics[0].message, "edited first");
});

test("a crate that init gave previews serves them", async (t) => {
  const app = new App();
  t.after(() => app.remove());
  app.write("Cargo.toml", '[package]\nname = "shop"\nversion = "0.1.0"\nedition = "2021"\n');
  app.write("src/lib.rs", "pub fn price() {}");
  await app.run("init");
  const { client } = await app.start([], { env: apart(app, "new") });
  assert.deepEqual([client.status.has_root, client.status.previews.map(({ id }) => id)], [false, ["shop::previews::first"]]);
  assert.match((await app.run("tree", "--preview", "shop::previews::first")).stdout, /Clicks: 0/);
});
