// `new`, `init`, `upgrade`, and the habits of the command line.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import test from "node:test";
import { App, BINARY, ENV, appFor, devhost } from "./support/app.js";
import { counter } from "./support/sources.js";

const exec = (folder, program, ...args) => execFileSync(program, args, { cwd: folder, env: ENV, stdio: "pipe", encoding: "utf8" });

function emptyApp(t, folder) {
  const app = new App(folder);
  t.after(() => app.remove());
  return app;
}

test("a new app", async (t) => {
  const app = emptyApp(t, "inside/My Café");
  app.write("../Cargo.toml", '[workspace]\nmembers = []\nresolver = "3"\n');
  const made = await devhost(["new", app.root]);
  assert.equal(made.stdout, `made my-caf; run it with:\n  devhost watch '${app.root}'\n`);

  await t.test("is an ordinary cargo project, from a fresh clone inside another workspace", () => {
    exec(app.root, "git", "init");
    exec(app.root, "git", "add", "-A");
    exec(app.root, "git", "-c", "user.name=t", "-c", "user.email=t@example.com", "commit", "-m", "first");
    exec(app.path(".."), "git", "clone", app.root, "clone");
    app.root = app.path("../clone");
    assert.match(exec(app.root, "cargo", "test"), /1 passed/);
    exec(app.root, "cargo", "clippy", "--all-targets", "--", "-D", "warnings");
    exec(app.root, "cargo", "fmt", "--all", "--check");
  });

  await t.test("is never written over", async () => {
    app.write("src/lib.rs", `// mine\n${app.read()}`);
    const { code, stderr } = await devhost(["new", app.root]);
    assert.deepEqual([code, /exists already, so nothing was written/.test(stderr)], [1, true]);
    assert.ok(app.read().startsWith("// mine"));
  });

  await t.test("gets this library from upgrade, and the old copy is kept", async () => {
    assert.match((await app.run("upgrade")).stdout, /up to date/);
    const library = "vendor/devhost-view/src/lib.rs";
    const current = app.read(library);
    app.write(library, `${current}// an older one\n`);
    app.write("vendor/devhost-view/COPIED-BY-DEVHOST", "99.0.0\n");
    assert.match((await app.run("upgrade")).stderr, /came from devhost 99.0.0/);
    app.write("vendor/devhost-view/COPIED-BY-DEVHOST", "0.0.1\n");
    const [, kept] = (await app.run("upgrade")).stdout.match(/the old copy is kept as (.*)/);
    assert.equal(app.read(library), current);
    assert.match(app.read(`${kept}/src/lib.rs`), /an older one/);
  });
});

test("upgrade leaves alone a library that devhost did not write", async (t) => {
  const { code, stderr } = await appFor(t, counter()).run("upgrade");
  assert.deepEqual([code, /left alone/.test(stderr)], [1, true]);
});

test("init adds previews to a crate, and keeps what it had", async (t) => {
  const app = emptyApp(t);
  const [manifest, source] = ['[package]\r\nname = "shop" # ours\r\nversion = "0.1.0"\r\nedition = "2021"\r\n', "pub fn price() {}"];
  app.write("Cargo.toml", manifest);
  app.write("src/lib.rs", source);
  assert.equal((await app.run("init")).code, 0);
  assert.ok(app.read("Cargo.toml").startsWith(manifest) && app.read().startsWith(source));
  assert.match((await app.run("init")).stderr, /depends on devhost-view already/);
  exec(app.root, "cargo", "fmt", "--all", "--check");
});

test("watch --json prints one event a line", async (t) => {
  const app = appFor(t, counter("A", { views: 'button("Print", || println!("hello \\x1b[2J")),' }));
  const { host, client } = await app.start(["--json"]);
  await client.click("Print");
  await host.prints(/hello/);
  await client.reloadAfter(() => app.edit("state(0)", "state(zero)"));
  await client.reloadAfter(() => app.edit("state(zero)", "state(5)"));
  assert.equal(await host.stop("SIGINT"), 0);

  const events = host.output.trimEnd().split("\n").map((line) => JSON.parse(line));
  const last = (kind) => events.findLast(({ event }) => event === kind);
  assert.deepEqual(events[0], { event: "serving", app: app.name, url: host.url });
  assert.equal(last("output").text, "hello \x1b[2J");
  assert.equal(last("problem").diagnostics[0].location.file, "src/lib.rs");
  assert.deepEqual([last("reload").files, last("reload").entries[0].outcome, last("reload").entries[0].after], [["src/lib.rs"], "reset", 5]);
});

test("with no --port it takes the next free one", async (t) => {
  const ports = [];
  for (const app of [appFor(t, counter()), appFor(t, counter())]) ports.push(Number((await app.serve(["watch", app.root, "--no-open"])).port));
  assert.ok(ports[0] >= 4400 && ports[1] > ports[0] && ports[1] <= 4500, String(ports));
});

test("colours are for a terminal, unless NO_COLOR is set", async () => {
  const inTerminal = (env) =>
    execFileSync("script", ["-qc", '"$DEVHOST" watch /nowhere', "/dev/null"], { env: { PATH: ENV.PATH, TERM: "xterm", DEVHOST: BINARY, ...env } });
  assert.deepEqual([inTerminal({}), inTerminal({ NO_COLOR: "1" })].map((output) => output.includes("\x1b")), [true, false]);
  assert.ok(!(await devhost(["watch", "/nowhere"])).stderr.includes("\x1b"));
});

test("completions know the commands and their flags", async () => {
  const { stdout } = await devhost(["completions", "bash"]);
  const script = `${stdout}\nCOMP_WORDS=(devhost watch --k); COMP_CWORD=2; _devhost devhost --k watch; echo "\${COMPREPLY[@]}"`;
  assert.equal(execFileSync("bash", { input: script, encoding: "utf8" }), "--keying\n");
});
