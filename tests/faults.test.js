// User code that misbehaves: the host stays up, says what happened, and keeps the state.

import assert from "node:assert/strict";
import test from "node:test";
import { PRELUDE, appFor } from "./support/app.js";
import { counter } from "./support/sources.js";

const SOURCE = `${PRELUDE}
struct Bomb;
impl Drop for Bomb {
    fn drop(&mut self) { panic!("in drop") }
}

#[derive(serde::Deserialize)]
struct Touchy(bool);
impl serde::Serialize for Touchy {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if self.0 { panic!("in serde") }
        to.serialize_bool(false)
    }
}

fn deep(n: u64) -> u64 { if n == u64::MAX { 0 } else { std::hint::black_box(deep(n + 1)) + 1 } }
fn doomed() -> u32 { panic!("in initialiser") }

#[view] fn in_body() -> impl View { if true { panic!("in body") } text("never") }
#[view] fn in_initialiser() -> impl View { let n = state(doomed()); text(format!("{n}")) }
#[view] fn in_task() -> impl View { text("task").task(|| async { panic!("in task") }) }
#[view] fn in_drop() -> impl View { let _bomb = transient(Bomb); text("armed") }
#[view] fn chain() -> impl View {
    let n = state(0);
    text("chain").on_appear(move || n.set(1)).on_change(n.get(), move |_, _| n.update(|n| *n += 1))
}

#[view]
fn root() -> impl View {
    let count = state(0);
    let shown = state(String::new());
    let touchy = state(Touchy(false));
    let then = move |label: &str, misbehave: fn()| button(label, move || { count.set(999); misbehave() });
    vstack![
        text(format!("count {count}")),
        button("Add", move || count.update(|n| *n += 1)),
        text_field("Show", shown),
        button("serde", move || { count.set(999); touchy.set(Touchy(true)) }),
        then("handler", || panic!("in handler")),
        then("abort", || std::process::abort()),
        then("exit", || std::process::exit(3)),
        then("overflow", || { deep(0); }),
        then("loop", || loop { std::hint::spin_loop() }),
        button("flood", || for n in 0..300_000 { println!("line {n} \\x1b]0;title\\x07") }),
        match shown.get().as_str() {
            "body" => in_body(),
            "initialiser" => in_initialiser(),
            "task" => in_task(),
            "drop" => in_drop(),
            "chain" => chain(),
            _ => empty_view(),
        },
    ]
}
`;

const lineOf = (text) => SOURCE.split("\n").findIndex((line) => line.includes(text)) + 1;

test("a running app that misbehaves", async (t) => {
  const app = appFor(t, { "src/lib.rs": SOURCE, "devhost.toml": "timeout = 3" });
  const { host, client } = await app.start();
  let count = 0;
  async function stillWorks() {
    await client.click("Add");
    await client.sees(`count ${++count}`);
  }
  async function panics(where) {
    const panic = () => client.status.problem?.diagnostics.find(({ message }) => message.includes(`in ${where}`));
    const { location } = await client.until(panic, `a panic in ${where}`);
    assert.deepEqual([location.file, location.line], ["src/lib.rs", lineOf(`"in ${where}"`)]);
  }

  for (const where of ["handler", "serde"]) {
    await t.test(`a panic in a ${where} commits none of its writes`, async () => {
      await client.click(where);
      await panics(where);
      await stillWorks();
    });
  }
  for (const where of ["body", "initialiser"]) {
    await t.test(`a panic in a view's ${where} shows in its own place`, async () => {
      await client.type("Show", where);
      await panics(where);
      assert.equal(client.elements().at(-1).kind, "error");
      await stillWorks();
    });
  }
  await t.test("a panic in a task", async () => {
    await client.type("Show", "task");
    await panics("task");
    await stillWorks();
  });
  await t.test("a panic in Drop", async () => {
    await client.type("Show", "drop");
    await client.type("Show", "");
    await panics("drop");
    await stillWorks();
  });
  await t.test("an endless chain of updates", async () => {
    await client.type("Show", "chain");
    const { diagnostics } = await client.problem(/./);
    assert.equal(diagnostics[0].location.line, lineOf('text("chain")'));
    await client.type("Show", "");
    await stillWorks();
  });
  const endings = { abort: "aborted", exit: "exited \\(exit status: 3\\)", overflow: "overflowed its stack", loop: "did not answer for 3 s" };
  for (const [label, words] of Object.entries(endings)) {
    await t.test(label, async () => {
      await client.click(label);
      await client.problem(new RegExp(`${words} while handling click on button "${label}" in \`root\``));
      await client.phase("live");
      await stillWorks();
    });
  }
  await t.test("a flood of output is cut short, and stays text", async () => {
    await client.click("flood");
    await host.prints(/the app prints over 1000 lines a second/);
    assert.ok(host.output.includes("line 0 \\u{1b}]0;title") && !host.output.includes("\x1b"));
    await stillWorks();
  });
});

test("new code that misbehaves", async (t) => {
  const app = appFor(t, { "src/lib.rs": counter("A"), "devhost.toml": "timeout = 600" });
  const { host, client } = await app.start();
  await client.click("Add");
  const save = (label, views, items) => app.write("src/lib.rs", counter(label, { views, items }));

  await t.test("a render that never ends does not block the next save", async () => {
    save("stuck", 'text({ println!("spinning"); while count.get() == 1 {} "" }),');
    await host.prints(/spinning/);
    save("B");
    await client.sees("B 1");
  });

  await t.test("nor does a handler that never ends", async () => {
    save("C", 'button("Spin", || { println!("handling"); loop { std::hint::spin_loop() } }),');
    await client.sees("C 1");
    const acknowledged = client.click("Spin");
    await host.prints(/handling/);
    save("D");
    await client.sees("D 1");
    await acknowledged;
    assert.match(client.messages.findLast(({ type }) => type === "notice").text, /click event was dropped/);
  });

  await t.test("where the stored state makes it panic, a reset is offered, and can be undone", async () => {
    save("H", 'text(["zero"][count.get()]),');
    const { reset_helps, help } = await client.problem(/panicked/);
    assert.ok(reset_helps);
    assert.match(help, /devhost state reset/);
    await client.command("reset");
    await client.sees("H 0");
    const { reload } = (await client.timeline())[0];
    save("I");
    await client.sees("I 0");
    await client.command("undo", { reload });
    await client.sees("I 1");
  });

  await t.test("a library with another ABI, or none", async () => {
    app.write("src/lib.rs", '#[unsafe(no_mangle)] extern "C" fn devhost_abi_version() -> u32 { 99 }');
    assert.match((await client.problem(/speaks ABI 99/)).help, /install a newer devhost/);
    app.write("src/lib.rs", "// nothing");
    assert.match((await client.problem(/no root view/)).help, /app!\(root\)/);
    await client.click("Add");
    await client.sees("I 2");
  });

  await t.test("a symbol that nothing defines", async () => {
    save("J", "text(unsafe { not_anywhere() }.to_string()),", 'unsafe extern "C" { fn not_anywhere() -> u8; }');
    await client.until(() => JSON.stringify(client.status.problem).includes("not_anywhere"), "the symbol's name");
    save("K");
    await client.sees("K 2");
  });
});
