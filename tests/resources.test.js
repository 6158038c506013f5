// Apps that own something outside their state: locks, ports, buffers and process-wide settings.

import assert from "node:assert/strict";
import { once } from "node:events";
import net from "node:net";
import { test } from "node:test";
import { PRELUDE, appFor } from "./support/app.js";

async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Each `version` needs the compiler. */
const source = (version, { items = "", setUp = "", views = "" }) => `${PRELUDE}
fn lock() -> Option<std::fs::File> {
    let file = std::fs::File::create("notes.lock").unwrap();
    file.try_lock().ok().map(|()| file)
}
${items}
#[view]
fn root() -> impl View {
    let count = state(0);
    ${setUp}
    vstack![text(format!("v{} {count}", 0${" + 1".repeat(version)})), button("Add", move || count.update(|n| *n += 1)), ${views}]
}`;

test("an app that holds a lock or a port reloads every time", async (t) => {
  const port = await freePort();
  const holders = {
    "in transient state": { setUp: 'let _held = transient(lock().expect("in use"));', views: 'text("held")' },
    "in a static, swallowing the error": {
      items: "static HELD: std::sync::LazyLock<Option<std::fs::File>> = std::sync::LazyLock::new(lock);",
      views: 'text(if HELD.is_some() { "held" } else { "in use" })',
    },
    "in a task": {
      setUp: "let status = transient(String::new());",
      views: `text(status.get()).task(move || async move {
        let listener = std::net::TcpListener::bind("127.0.0.1:${port}");
        status.set(if listener.is_ok() { "held" } else { "in use" }.into());
        std::future::pending::<()>().await
      })`,
    },
    "beside a daemon that keeps the output open": {
      items: "use std::os::unix::process::CommandExt;",
      setUp: `let _daemon = transient(std::process::Command::new("sh").args(["-c", "while [ -e Cargo.toml ]; do sleep 0.2; done"]).process_group(0).spawn());`,
      views: 'text("held")',
    },
    "as a file that its destructor deletes": {
      items: 'struct Pid; impl Drop for Pid { fn drop(&mut self) { std::fs::remove_file("pid").unwrap() } }',
      setUp: 'let _pid = transient(std::fs::File::create_new("pid").map(|_| Pid).unwrap());',
      views: 'text("held")',
    },
  };
  const app = appFor(t, source(0, {}));
  const { client } = await app.start();
  await client.click("Add");
  let version = 0;
  for (const [where, parts] of Object.entries(holders)) {
    await t.test(where, async () => {
      for (let save = 0; save < 2; save++) {
        app.write("src/lib.rs", source(++version, parts));
        await client.sees(`v${version} 1`);
        await client.sees("held");
      }
    });
  }

  await t.test("if the new code fails, the old comes back", async () => {
    const { setUp } = holders["in transient state"];
    app.write("src/lib.rs", source(++version, { setUp }));
    await client.sees(`v${version} 1`);
    app.write("src/lib.rs", source(0, { setUp, views: 'text(["zero"][count.get()])' }));
    assert.equal((await client.problem(/panicked/)).reset_helps, true);
    await client.click("Add");
    await client.sees(`v${version} 2`);
    await client.phase("failed");
    assert.equal((await app.run("state", "reset")).code, 0);
    await client.sees("zero");
  });
});

test("a preview that wants the app's lock is told who has it, and never takes it", async (t) => {
  const parts = { items: "#[preview]\nfn second() -> impl View { root() }", setUp: 'let _held = transient(lock().expect("in use"));' };
  const app = appFor(t, source(0, parts));
  const { host, client } = await app.start();
  const preview = await host.connect({ preview: client.status.previews[0].id });
  await preview.problem(/panicked/);
  for (const version of [1, 2, 3]) {
    const failure = await preview.reloadAfter(() => app.write("src/lib.rs", source(version, parts)));
    assert.equal(failure.problem?.kind, "panic");
    await client.sees(`v${version} 0`);
  }
  assert.match(preview.status.warnings.join(), /the app holds a lock on notes\.lock/);
});

test("an initialiser runs once in a process, although a timer changes the state", async (t) => {
  const parts = {
    items: `fn once() {
      static DONE: std::sync::OnceLock<()> = std::sync::OnceLock::new();
      DONE.set(()).expect("ran twice");
      std::thread::sleep(std::time::Duration::from_millis(50));
    }`,
    setUp: "let _log = transient(once()); let ticks = state(0u64);",
    views: `text("").task(move || async move {
      loop { devhost_view::tokio::time::sleep(std::time::Duration::from_millis(2)).await; ticks.update(|n| *n += 1) }
    })`,
  };
  const app = appFor(t, source(0, parts));
  const { client } = await app.start();
  for (const version of [1, 2]) {
    app.write("src/lib.rs", source(version, parts));
    await client.sees(`v${version} 0`);
  }
});

test("destructors run on a reload and on Ctrl-C, and one that hangs is reported", async (t) => {
  const parts = {
    items: "use std::io::Write;",
    setUp: `let file = std::fs::File::options().create(true).append(true).open("journal.txt").unwrap();
      let journal = transient(std::rc::Rc::new(std::cell::RefCell::new(std::io::BufWriter::new(file))));`,
    views: 'button("Log", move || write!(journal.get().borrow_mut(), "x").unwrap())',
  };
  const items = "struct Slow; impl Drop for Slow { fn drop(&mut self) { loop { std::thread::park() } } }";
  const app = appFor(t, source(0, { items, setUp: "let _slow = transient(Slow);" }));
  const { host, client } = await app.start();
  app.write("src/lib.rs", source(1, parts));
  await host.prints(/did not stop within 1 s/);
  await client.sees("v1 0");
  await client.click("Log");
  app.write("src/lib.rs", source(2, parts));
  await client.sees("v2 0");
  assert.equal(app.read("journal.txt"), "x");
  await client.click("Log");
  host.process.kill("SIGINT");
  await host.ended;
  assert.equal(app.read("journal.txt"), "xx");
  const second = await app.start();
  await second.client.click("Log");
  await second.host.stop("SIGTERM");
  assert.equal(app.read("journal.txt"), "xxx");
});

test("--verbose says why each save took the way it did", async (t) => {
  const app = appFor(t, source(0, {}));
  const { host } = await app.start(["--verbose"]);
  app.edit('"Add"', '"More"');
  await Promise.all([/no compiler: /, /takes the edit in place/].map((line) => host.prints(line)));
  app.edit("*n += 1", "*n -= 1");
  await host.prints(/compiling a patch/);
  app.write("src/lib.rs", `${app.read("src/lib.rs")}pub struct Other;`);
  await host.prints(/compiling: in src\/lib\.rs, [^]*starting a new runner/);
});
