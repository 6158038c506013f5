// The shortcut that links only the app's own code, and the cases in which it stands back.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import test from "node:test";
import { appFor, manifest } from "./support/app.js";
import { counter } from "./support/sources.js";

const linksInHalves = (report) => report.stages.some(({ name }) => name === "link");

test("a global allocator in the app is the one that std uses too, through every kind of save", async (t) => {
  const items = `
use std::{alloc::*, sync::atomic::{AtomicIsize, Ordering::Relaxed}};
static LIVE: AtomicIsize = AtomicIsize::new(0);
struct Counting;
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 { LIVE.fetch_add(1, Relaxed); unsafe { System.alloc(layout) } }
    unsafe fn dealloc(&self, at: *mut u8, layout: Layout) { unsafe { System.dealloc(at, layout) } }
}
#[global_allocator] static ALLOCATOR: Counting = Counting;
fn probe() -> String {
    let before = LIVE.load(Relaxed);
    drop(std::env::current_dir());
    (LIVE.load(Relaxed) > before).to_string()
}`;
  const app = appFor(t, counter("A", { items, views: "text(probe())," }));
  const { client } = await app.start();
  assert.equal(client.texts()[1], "true");
  for (const [old, edited] of [["text(probe())", "text(probe()).bold()"], ["struct Counting;", "struct Counting; pub struct Other;"], ["before)", "before + 0)"]]) {
    const { problem } = await client.reloadAfter(() => app.edit(old, edited));
    assert.deepEqual([problem, client.texts()[1]], [null, "true"], edited);
  }
});

test("routines that the compiler calls by itself are linked", async (t) => {
  const app = appFor(t, counter("A", { views: "text((std::hint::black_box(u128::MAX) / std::hint::black_box(u128::MAX / 3)).to_string())," }));
  const { client } = await app.start();
  assert.deepEqual([client.texts()[1], linksInHalves(await client.report()), client.status.warnings], ["3", true, []]);
});

test("a symbol that only a whole link can reach makes it fall back, and say so once", async (t) => {
  const app = appFor(t, {
    "src/lib.rs": counter("A", { views: "text(unsafe { native::answer() }.to_string())," }),
    "native/Cargo.toml": '[package]\nname = "native"\nversion = "0.1.0"\nedition = "2024"\n',
    "native/src/lib.rs": '#[link(name = "answer", kind = "static")] unsafe extern "C" { pub fn answer() -> i32; }',
    "native/build.rs": 'fn main() { println!("cargo::rustc-link-search={}", env!("CARGO_MANIFEST_DIR")); }',
    "native/answer.c": "int answer(void) { return 42; }",
  });
  app.write("Cargo.toml", manifest(app.name, 'native = { path = "native" }'));
  execFileSync("sh", ["-c", "cc -c -fPIC -fvisibility=hidden answer.c && ar rc libanswer.a answer.o"], { cwd: app.path("native") });
  const { host, client } = await app.start();
  await client.sees("42");
  const report = await client.reloadAfter(() => app.edit('"A"', '"B"'));
  assert.deepEqual([report.problem, linksInHalves(report)], [null, false]);
  assert.equal(host.output.match(/linking only the app's own code failed \(undefined symbol: answer/g).length, 1);
});

test("the user's own linker does the linking", async (t) => {
  const app = appFor(t, counter("A"));
  app.write("../bin/cc", `#!/bin/sh\necho "$@" >> "${app.path("../log")}"\nexec cc "$@"\n`);
  execFileSync("chmod", ["+x", app.path("../bin/cc")]);
  // Set for this crate alone, so that the dependencies stay fresh.
  app.write("../bin/wrapper", `#!/bin/sh\ncase "$*" in *cdylib*) exec "$@" -Clinker="${app.path("../bin/cc")}";; esac\nexec "$@"\n`);
  execFileSync("chmod", ["+x", app.path("../bin/wrapper")]);
  const { client } = await app.start([], { env: { RUSTC_WORKSPACE_WRAPPER: app.path("../bin/wrapper") } });
  const report = await client.reloadAfter(() => app.edit('"A"', '"B"'));
  assert.deepEqual([client.texts()[0], linksInHalves(report), client.status.warnings], ["B 0", false, []]);
  assert.equal(app.read("../log").match(/libdevhost_view/g).length, 2);
});

test("where rustc cannot be called directly, it falls back to cargo and says so once", async (t) => {
  const app = appFor(t, counter("A"));
  app.write("../wrapper", '#!/bin/sh\ncase "$*" in */devhost/apps/*) echo "error: not from here" >&2; exit 1;; esac\nexec "$@"\n');
  execFileSync("chmod", ["+x", app.path("../wrapper")]);
  const { host, client } = await app.start([], { env: { RUSTC_WORKSPACE_WRAPPER: app.path("../wrapper") } });
  await client.click("Add");
  app.edit('"A"', '"B"');
  await client.sees("B 1");
  assert.equal(host.output.match(/calling rustc directly failed \(not from here\)/g).length, 1);
});
