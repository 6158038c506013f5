// What cargo, its configuration and the code that it runs can do to a build.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import test from "node:test";
import { BINARY, ENV, appFor, manifest } from "./support/app.js";
import { GENERATOR, followsABuildScript, tool } from "./support/layouts.js";
import { counter } from "./support/sources.js";

const library = (name, more = "") => `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2024"\n${more}`;

test("a build script in cargo's usual layout", (t) => followsABuildScript(t, {}, /\/out$/));

test("in a layout that it does not know, it says so and lets cargo judge", async (t) => {
  const app = appFor(t, GENERATOR);
  const cargo = execFileSync("sh", ["-c", "command -v cargo"], { encoding: "utf8" }).trim();
  tool(app, "../bin/cargo", `"${cargo}" "$@" | sed 's,"out_dir":"[^"]*,&/moved/out,'`);
  const { host, client } = await app.start([], { env: { PATH: `${app.path("../bin")}:${ENV.PATH}` } });
  await host.prints(/is not where cargo used to leave it, so each build now goes through cargo/);
  app.write("../word.txt", "two");
  await client.sees("two");
});

test("local dependencies and scripts of several kinds", async (t) => {
  const views = 'text(env!("HIDDEN")), text(mac::read!("word.txt")), text(registry::WORD), text(format!("entries {}", registry::count())),';
  const entry = '#[used] #[unsafe(link_section = "plugins")] static ENTRY: u8 = 1;';
  const app = appFor(t, {
    "src/lib.rs": counter("A", { views }),
    "devhost.toml": 'watch = ["../texts"]',
    ".cargo/config.toml": 'build.build-dir = "../theirs"',
    "data/.hidden": "hidden one",
    // One argument of this length is more than Linux takes, so cargo passes them all in a file.
    "build.rs": `fn main() {
      println!("cargo::rustc-check-cfg=cfg(long, values({:?}))", "x".repeat(140_000));
      println!("cargo::rustc-env=HIDDEN={}", std::fs::read_to_string("data/.hidden").unwrap());
      println!("cargo::rerun-if-changed=data");
    }`,
    "mac/Cargo.toml": library("mac", "[lib]\nproc-macro = true"),
    "mac/src/lib.rs": `#[proc_macro] pub fn read(name: proc_macro::TokenStream) -> proc_macro::TokenStream {
      let file = format!("{}/{}", env!("CARGO_MANIFEST_DIR"), name.to_string().trim_matches('"'));
      format!("{:?}", std::fs::read_to_string(file).unwrap()).parse().unwrap()
    }`,
    "mac/word.txt": "macro one",
    "../texts/word.txt": "outside one",
    "registry/Cargo.toml": library("registry", '[dependencies]\nmac = { path = "../mac" }'),
    "registry/src/lib.rs": `${entry}
      pub const WORD: &str = mac::read!("../../texts/word.txt");
      unsafe extern "C" { static __start_plugins: u8; static __stop_plugins: u8; }
      #[inline(never)] pub fn count() -> usize { &raw const __stop_plugins as usize - &raw const __start_plugins as usize }`,
    "gallery/src/lib.rs": 'use devhost_view::prelude::*;\n#[preview("Only here")] fn only() -> impl View { text("gallery") }',
  });
  app.write("gallery/Cargo.toml", manifest("gallery").replace("[workspace]", ""));
  app.write("Cargo.toml", manifest(app.name, ["mac", "registry", "gallery"].map((name) => `${name} = { path = "${name}" }`).join("\n")));
  execFileSync("cargo", ["check", "--package", "mac"], { cwd: app.root, env: { ...ENV, CARGO_TARGET_DIR: app.path("../target") }, stdio: "pipe" });
  const { host, client } = await app.start();

  await t.test("the arguments come in a file, and rustc is still called directly", async () => {
    assert.deepEqual([(await client.report()).stages.some(({ name }) => name === "link"), client.status.warnings], [true, []]);
  });

  await t.test("the previews of a dependency that the app never names are listed", async () => {
    await (await host.connect({ preview: "gallery::only" })).sees("gallery");
  });

  await t.test("a hidden file in a script's folder is followed, though its time is old and build-dir is set", async () => {
    const theirs = () => fs.readdirSync(app.path("../theirs"), { recursive: true });
    const before = theirs();
    app.write("../old", "hidden two");
    fs.utimesSync(app.path("../old"), 1e9, 1e9);
    execFileSync("cp", ["-p", app.path("../old"), app.path("data/.hidden")]);
    await client.sees("hidden two");
    app.write("mac/word.txt", "macro two");
    await client.sees("macro two");
    assert.deepEqual(theirs(), before);
  });

  await t.test("a folder under `watch` is followed, though a dependency's macro reads it", async () => {
    app.write("../texts/word.txt", "outside two");
    await client.sees("outside two");
  });

  await t.test("the app's entries in a dependency's linker section are gathered", async () => {
    await client.sees("entries 1");
    app.write("src/lib.rs", counter("A", { views, items: entry }));
    await client.sees("entries 2");
    await host.prints(/share the linker section `plugins`/);
  });
});

test("a log beside a script that names no inputs is named, and stops setting off builds", async (t) => {
  const log = 'std::fs::File::options().create(true).append(true).open("visits.log")';
  const views = `spacer().task(|| async { std::io::Write::write_all(&mut ${log}.unwrap(), b"started\\n").unwrap() }),`;
  const app = appFor(t, { "src/lib.rs": counter("A", { views }), "build.rs": "fn main() {}" });
  const host = await app.watch();
  const client = await host.connect();
  await host.prints(/visits\.log set off one build after another.*rerun-if-changed/s);
  await client.phase("live");
  assert.ok((await client.timeline()).length <= 4);
  await client.until(() => client.status.warnings.length === 1, "the warning");
  await client.reloadAfter(() => app.write("build.rs", 'fn main() { println!("cargo::rerun-if-changed=build.rs") }'));
  await client.until(() => client.status.warnings.length === 0, "the warning to go");
});

test("a prompt on the terminal fails the build, which says what to do", async (t) => {
  const app = appFor(t, counter("A"));
  app.write("Cargo.toml", manifest(app.name, 'private = { git = "ssh://localhost/private" }'));
  tool(app, "../ssh", "read passphrase < /dev/tty");
  const env = { GIT_SSH: app.path("../ssh"), CARGO_NET_GIT_FETCH_WITH_CLI: "true", CARGO_NET_RETRY: "0", SHELL: "/bin/sh" };
  const command = `echo "pid $$"; exec "${BINARY}" watch "${app.root}" --no-open --port 0`;
  const host = await app.serve(["-qfc", command, "/dev/null"], { binary: "script", env });
  await host.prints(/a build cannot ask for a password/);
  // `script` would linger for seconds.
  process.kill(Number(host.output.match(/pid (\d+)/)[1]));
  await host.ended;
});
