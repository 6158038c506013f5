// The app's environment is the one that cargo gives.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import path from "node:path";
import test from "node:test";
import { promisify } from "node:util";
import { ENV, PRELUDE, appFor } from "./support/app.js";
import { NATIVE } from "./support/sources.js";

const LIST = `
pub fn variables() -> Vec<String> {
    let ours = |name: &str| ["CARGO_PKG_", "CARGO_MANIFEST_", "SHOP_"].iter().any(|start| name.starts_with(start));
    let mut all: Vec<_> = std::env::vars().filter(|it| ours(&it.0)).map(|(name, value)| format!("{name}={value}")).collect();
    all.sort();
    all
}`;

const FILES = {
  ...NATIVE,
  "src/lib.rs": `${PRELUDE}${LIST}
unsafe extern "C" { safe fn answer() -> i32; }
#[view]
fn root() -> impl View {
    vstack![text(format!("answer {}", answer())), text(variables().join("\\n"))]
}`,
  "../.cargo/config.toml": `[env]\nSHOP_OUTER = { value = "outer", relative = true }\nSHOP_DB = "hidden"\n`,
  ".cargo/config.toml": `[env]
SHOP_DB = "shop.db"
SHOP_SET = "config"
SHOP_FORCED = { value = "config", force = true }
SHOP_DATA = { value = "data", relative = true }
SHOP_SCRIPT = { value = "config", force = true }
`,
};
const SHELL = { SHOP_SET: "shell", SHOP_FORCED: "shell" };

test("the app sees cargo's variables and a build script's shared library", async (t) => {
  const app = appFor(t, FILES);
  app.edit('version = "0.1.0"', 'version = "0.1.0-rc.1"\nauthors = ["A", "B"]\nrust-version = "1.88"', "Cargo.toml");
  let { host, client } = await app.start([], { env: SHELL });
  const seen = () => client.texts()[1].split("\n");
  assert.equal(client.texts()[0], "answer 42");

  await t.test("as `cargo run` gives them", async (t) => {
    // The same package without its dependencies, which would take long to build again.
    const twin = appFor(t, { ...FILES, "src/lib.rs": "", "src/main.rs": `${LIST}\nfn main() { print!("{}", variables().join("\\n")) }` });
    twin.write("Cargo.toml", app.read("Cargo.toml").split("[dependencies]")[0]);
    const env = { ...ENV, ...SHELL, CARGO_TARGET_DIR: path.join(twin.parent, "target") };
    const { stdout } = await promisify(execFile)("cargo", ["run", "--quiet", "--offline"], { cwd: twin.root, env });
    assert.deepEqual(seen(), stdout.replaceAll(twin.parent, app.parent).split("\n"));
    assert.ok(seen().includes(`SHOP_DATA=${app.path("data")}`));
  });
  await t.test("after an edit of the configuration", async () => {
    app.edit("shop.db", "other.db", ".cargo/config.toml");
    await client.until(() => seen().includes("SHOP_DB=other.db"), "the new value");
  });
  await t.test("from the first frame of a remembered build, in another shell", async () => {
    await host.stop();
    ({ host, client } = await app.start([], { env: { SHOP_DB: "mine.db" } }));
    assert.equal(client.texts()[0], "answer 42");
    assert.ok(seen().includes("SHOP_DB=mine.db") && seen().includes("SHOP_SET=config"), client.texts()[1]);
    assert.deepEqual((await client.timeline())[0].stages.map(({ name }) => name), ["render"]);
  });
});
