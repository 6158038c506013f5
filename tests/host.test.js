// The host and its store, when things go wrong around them.

import assert from "node:assert/strict";
import fs from "node:fs";
import net from "node:net";
import test from "node:test";
import { appFor, devhost } from "./support/app.js";
import { seeded } from "./support/random.js";
import { counter } from "./support/sources.js";
import { until } from "./support/wait.js";

const shownCount = (client) => Number(client.texts()[0].split(" ")[1]);

/** The live processes whose working folder or command line is in the app's folder. */
function processesOf(app) {
  return fs.readdirSync("/proc").filter((pid) => {
    try {
      return /^\d+$/.test(pid) && (fs.readlinkSync(`/proc/${pid}/cwd`) + fs.readFileSync(`/proc/${pid}/cmdline`)).includes(app.parent);
    } catch {
      return false;
    }
  });
}

test("after kill -9 at 100 random moments under load, the store holds all that was shown", async (t) => {
  const app = appFor(t, counter("A"));
  const random = seeded(9);
  let shown = 0;
  for (let kill = 0; kill < 100; kill++) {
    const host = await app.watch();
    const client = await host.connect();
    await client.until(() => client.texts().length > 0, "the first frame", 300_000);
    assert.ok(shownCount(client) >= shown, `kill ${kill} lost clicks: ${shownCount(client)} < ${shown}`);
    assert.deepEqual(client.status.warnings, []);
    if (kill % 10 === 9) app.write("src/lib.rs", counter(`A${kill}`));
    const clicks = Array.from({ length: 300 }, () => client.click("Add").catch(() => {}));
    await clicks[random(200)];
    await host.stop("SIGKILL");
    shown = shownCount(client);
  }
  assert.ok(shown > 5000);
});

for (const signal of ["SIGKILL", "SIGINT"]) {
  test(`no child outlives ${signal}`, async (t) => {
    const busy = 'button("Spin", || { let _ = std::process::Command::new("sleep").arg("999").spawn(); println!("spinning"); loop {} }),';
    const app = appFor(t, { "src/lib.rs": counter("A", { views: busy }), "devhost.toml": "timeout = 600" });
    const { host, client } = await app.start();
    client.click("Spin").catch(() => {});
    await host.prints(/spinning/);
    app.write("build.rs", 'fn main() { std::fs::write("../building", "").unwrap(); std::thread::park() }');
    await until(() => fs.existsSync(app.path("../building")), "the build script");
    assert.ok(processesOf(app).length >= 5);
    assert.equal(await host.stop(signal), signal === "SIGINT" ? 0 : null);
    await until(() => processesOf(app).length === 0, "the children to end");
  });
}

test("a full disk gives a warning, the preview goes on, and saving resumes", async (t) => {
  const app = appFor(t, counter("A", { views: '{ let note = state(String::new()); text_field("Note", note) },' }));
  fs.mkdirSync(app.path(".devhost"));
  const through = ["unshare", "-Urm", "sh", "-c", 'mount -t tmpfs -o size=2m small "$0" && exec "$@"', app.path(".devhost")];
  const { host, client } = await app.start([], { through });
  const inside = (name) => `/proc/${host.process.pid}/root${app.path(`.devhost/${name}`)}`;
  assert.throws(() => fs.writeFileSync(inside("filler"), Buffer.alloc(4 << 20)), /ENOSPC/);

  await client.type("Note", "x".repeat(100_000));
  await host.prints(/warning: the state is not being saved \(database or disk is full\)/);
  await client.click("Add");
  app.edit('"A"', '"B"');
  await client.sees("B 1");

  fs.rmSync(inside("filler"));
  await client.until(() => client.click("Add").then(() => client.status.warnings.length === 0), "the warning to go");
  for (const name of ["state.db", "state.db-wal"]) fs.copyFileSync(inside(name), app.path(`.devhost/${name}`));
  await host.stop("SIGKILL");
  assert.ok((await app.json("state")).values[0].value >= shownCount(client) - 1);
});

for (const signal of ["SIGTERM", "SIGKILL"]) test(`a read-only disk gives a warning, and the state that ${signal} left`, async (t) => {
  const app = appFor(t, counter("A"));
  const first = await app.start();
  await first.client.click("Add");
  await first.host.stop(signal);
  const through = ["unshare", "-Urm", "sh", "-c", 'mount -o bind,ro "$0" "$0" && exec "$@"', app.path(".devhost")];
  const { host, client } = await app.start([], { through });
  await client.click("Add");
  await client.sees("A 2");
  await host.prints(/warning: the state is not being saved/);
});

test("a corrupt store is set aside, and one from a newer version is refused untouched", async (t) => {
  const app = appFor(t, { "src/lib.rs": counter("A"), ".devhost/state.db": "not a database ".repeat(500) });
  const { host } = await app.start();
  const [, aside] = await host.prints(/the old store is kept as (.*)/);
  assert.equal(fs.readFileSync(aside, "utf8"), "not a database ".repeat(500));
  await host.stop();

  const newer = fs.readFileSync(app.path(".devhost/state.db"));
  newer.writeUInt32BE(77, 60);
  app.write(".devhost/state.db", newer);
  const { code, stderr } = await app.run("watch", "--no-open", "--port", "0");
  assert.equal(code, 1);
  assert.match(stderr, /has format 77.*\n.*help: install a newer devhost/);
  assert.deepEqual(fs.readFileSync(app.path(".devhost/state.db")), newer);
});

test("mistakes on the command line say what to do", async (t) => {
  const app = appFor(t, counter("A"));
  const refusal = async (args, pattern, code = 1) => {
    const result = await devhost(args);
    assert.match(result.stderr, pattern);
    assert.equal(result.code, code);
  };
  await refusal(["watch", app.parent], /is not a devhost app: it has no Cargo.toml\n {2}help: make an app with `devhost new/);
  await refusal(["watch", app.root, "--keying", "ordnal"], /similar value exists: 'ordinal'/, 2);

  const taken = net.createServer().listen(0, "127.0.0.1");
  t.after(() => taken.close());
  const { port } = await until(() => taken.address(), "a port");
  await refusal(["watch", app.root, "--port", String(port)], new RegExp(`port ${port} is in use\n {2}help: `));

  app.write("devhost.toml", Buffer.from('\uFEFFopen = false\r\nkeyng = "ordinal"\r\n', "utf16le"));
  await refusal(["watch", app.root], /devhost.toml:2: unknown key `keyng`\n.*did you mean `keying`/);
  app.write("devhost.toml", Buffer.from('\uFEFFopen = false\r\nkeying = "ordinal"\r\n', "utf16le"));
  const { host, client } = await app.start();
  assert.equal(client.status.keying, "ordinal");
  await refusal(["watch", app.root], new RegExp(`already serves .* at ${host.url}`));
  assert.equal(app.read(".devhost/.gitignore"), "*\n");
});
