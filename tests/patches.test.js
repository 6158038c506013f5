// Saves that compile only the edited functions, and go into the running app.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { App, PRELUDE, appFor, manifest } from "./support/app.js";
import { save } from "./support/twins.js";

const FILES = {
  "src/lib.rs": `${PRELUDE}
mod parts;
mod shop;

#[view]
fn root() -> impl View {
    let shared = state(0);
    vstack![
        text(format!("root {} in {}", 1 + 0, std::process::id())),
        parts::worker(shared.binding()),
        parts::titled("Shop", shop::till()),
    ]
}
`,
  "src/parts.rs": `use devhost_view::prelude::*;
use std::sync::atomic::{AtomicU32, Ordering};

static RUNS: AtomicU32 = AtomicU32::new(0);

#[view]
pub fn worker(shared: Binding<i32>) -> impl View {
    let note = transient(0);
    let runs = RUNS.fetch_add(1, Ordering::Relaxed) + 1;
    vstack![
        text(format!("note {note}, runs {runs}")),
        button("Note", move || note.set(7)),
        button("Share", move || shared.update(|n| *n += 1)),
        button("Wait", || spawn(std::future::pending())),
        button("Fail", || panic!("on purpose")),
    ]
}

#[view]
pub fn titled(title: &str, content: impl View) -> impl View {
    vstack![text(title.to_lowercase()), content]
}
`,
  "src/shop.rs": `use devhost_view::prelude::*;

mod secret {
    fn code() -> u32 { 42 }
    pub fn hint() -> u32 { code() / 2 }
}

#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
struct Cart { items: u32 }

impl Cart {
    fn total(&self) -> u32 { self.items * price() }
}

impl std::fmt::Display for Cart {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { write!(f, "{} items", self.items) }
}

fn price() -> u32 { 10 }
const fn tax() -> u32 { 1 }
fn motto() -> String { "cheap".into() }
static MOTTO: std::sync::LazyLock<String> = std::sync::LazyLock::new(motto);

#[view]
pub fn till() -> impl View {
    let cart = state(Cart::default());
    let busy = state(false);
    vstack![
        text(format!("total {}", cart.get().total() + tax())),
        text(format!("{}, {}, {}", cart.get(), *MOTTO, secret::hint())),
        text("Thanks").foreground(Color::RED),
        button("Buy", move || cart.update(|cart| cart.items += 1)),
        button("Pay", move || { busy.set(true); spawn(std::future::pending()) }),
    ]
}

#[preview]
fn sample() -> impl View {
    vstack![text(format!("sample {}", 1)), till()]
}
`,
};

describe("in a running app", () => {
  const site = {};
  const edit = (file, ...changes) => {
    let text = site.app.read(`src/${file}.rs`);
    for (const [from, to] of changes) text = text.includes(from) ? text.replace(from, () => to) : assert.fail(`no ${from} in ${text}`);
    return save(site, { [`src/${file}.rs`]: text });
  };
  const process = () => site.client.texts()[0].split(" in ")[1];
  const shows = (text) => assert.ok(site.client.texts().join("|").includes(text), `${text} is not in ${site.client.texts()}`);
  const lineOf = (file, text) => site.app.read(file).split("\n").findIndex((line) => line.includes(text)) + 1;
  const locationOf = async (wanted) =>
    (await site.client.command("state")).views.flatMap(({ values }) => values).find(({ name }) => name === wanted).location;

  /** The edit must be a patch that leaves the process, and the worker's transient state and task. */
  async function inPlace(...change) {
    const [id, report] = [process(), await edit(...change)];
    assert.deepEqual([report.problem, report.why, report.way, process()], [null, null, "patch", id]);
    assert.ok(!report.tasks.some(({ view }) => view.includes("worker")));
    shows("note 7");
    return report;
  }

  before(async () => {
    site.app = App.from(FILES);
    Object.assign(site, await site.app.start());
    for (const label of ["Note", "Wait", "Buy", "Buy"]) await site.client.click(label);
  });
  after(() => site.app.remove());

  test("only the edited view runs again, and its elements stay", async () => {
    const [worker, button] = [site.client.texts()[1], site.client.find("Buy").id];
    const report = await inPlace("shop", ["+ tax()", "+ tax() + 100"], ['text("Thanks")', 'divider(), text("Thanks")']);
    assert.deepEqual([site.client.texts()[1], site.client.find("Buy").id], [worker, button]);
    assert.deepEqual(report.entries.map(({ name, outcome }) => `${name} ${outcome}`), ["shared kept", "cart kept", "busy kept"]);
    shows("total 121");
  });

  test("an edit of a parent leaves a child that has its binding", async () => {
    await inPlace("lib", ["1 + 0", "2 + 0"], ["    let shared", "    let _above = state(1);\n    let shared"]);
    await site.client.click("Share");
    assert.equal((await site.client.values())["root.shared"], 1);
    shows("root 2");
  });

  test("a function and a method reach their callers, and go back without the compiler", async () => {
    await inPlace("shop", ["{ 10 }", "{ 20 }"]);
    shows("total 141");
    await inPlace("shop", ["self.items * price()", "self.items * price() * 2"]);
    await inPlace("shop", ["{ 20 }", "{ 30 }"]);
    shows("total 221");
    const report = await inPlace("shop", ["{ 30 }", "{ 10 }"], [" * 2", ""]);
    assert.ok(!report.stages.some(({ name }) => name === "rustc"));
    shows("total 121");
  });

  test("new views and functions, a signature and a generic view", async () => {
    const added = "fn twice(n: u32) -> u32 { n * 2 }\n#[view]\nfn badge(n: u32) -> impl View { let seen = state(twice(n)); text(format!(\"badge {seen}\")) }\n";
    await inPlace("shop", ["#[preview]", `${added}#[preview]`], ["divider(),", "badge(4),"]);
    shows("badge 8");
    await inPlace("shop", ["badge {seen}\")", "badge {}\", twice(seen.get()))"]);
    shows("badge 16");
    await inPlace("shop", ["price() -> u32 { 10 }", "price(off: u32) -> u32 { 10 - off }"], ["* price()", "* price(5)"]);
    shows("total 111");
    await inPlace("parts", ["to_lowercase", "to_uppercase"]);
    shows("SHOP");
  });

  test("comments, a new format and a constant need no compiler, and locations follow", async () => {
    const id = process();
    const reports = [
      await edit("parts", ["#[view]", "// One.\n\n/// Two.\n#[view]"], ["move || note.set(7)", "move || {\n\t\tnote.set(7)\n}"]),
      await edit("shop", ["struct Cart", "\n\nstruct Cart"], ["Color::RED", "Color::BLUE"]),
      await edit("shop", ['"Thanks"', '"Thank you"']),
    ];
    assert.deepEqual(reports.map(({ way, cause }) => `${way} ${cause}`), Array(3).fill("no_compiler instant"));
    assert.deepEqual([site.client.find("Thank you").props.modifiers, process()], [[["foreground", "blue"]], id]);
    assert.deepEqual(await locationOf("cart"), { file: "src/shop.rs", line: lineOf("src/shop.rs", "let cart"), column: 5 });
    await site.client.click("Fail");
    const { location } = (await site.client.problem(/panicked/)).diagnostics[0];
    assert.deepEqual(location, { file: "src/parts.rs", line: lineOf("src/parts.rs", "on purpose"), column: 27 });
  });

  test("the edited view's task ends with a report, and its value can be put back", async () => {
    await site.client.click("Pay");
    const { tasks, reload } = await inPlace("shop", ["+ 100", "+ 200"]);
    assert.deepEqual(tasks.map(({ fate, values }) => [fate, values.length]), [["ended", 1]]);
    await site.client.command("put_back", { reload });
    assert.equal((await site.client.values())["root/titled/till.busy"], false);
    await site.client.click("Note");
  });

  test("a preview that opens later has the patches, and its own body takes one", async () => {
    const preview = await site.host.connect({ preview: site.client.status.previews[0].id });
    await preview.sees("total 201");
    await inPlace("shop", ['"sample {}", 1', '"sample {}", 2']);
    await preview.sees("sample 2");
    preview.close();
  });

  test("an error and a warning are rustc's own, and the patches outlast them", async () => {
    const { problem } = await edit("shop", ["+ 200", "+ missing"]);
    assert.deepEqual(problem.diagnostics[0].location.file, "src/shop.rs");
    assert.doesNotMatch(problem.diagnostics[0].rendered, /pub |__|target/);
    await inPlace("shop", ["+ missing", "+ 300"], ["    let busy", "    let unused = 1;\n    let busy"]);
    assert.deepEqual(site.client.status.compiler_warnings.map(({ location }) => location.line), [lineOf("src/shop.rs", "unused")]);
    await inPlace("shop", ["    let unused = 1;\n", ""]);
    assert.deepEqual(site.client.status.compiler_warnings, []);
  });

  test("a patch that rustc refuses is taken back with what it did to the state", async () => {
    const [before, texts] = [await site.client.values(), site.client.texts().slice(3)];
    const changes = [["secret::hint()", "secret::code()"], ["state(false)", "state(true)"], ["    let busy", "    let _new = state(1);\n    let busy"]];
    assert.equal((await edit("shop", ...changes)).way, "patch");
    assert.match((await site.client.problem(/build failed/)).diagnostics[0].message, /`code` is private/);
    assert.deepEqual([await site.client.values(), site.client.texts().slice(3)], [before, texts]);
    await edit("shop", ...changes.map((change) => change.toReversed()));
    assert.equal(site.client.status.phase, "live");
  });

  test("a patch that panics leaves the old code, and names the user's line", async () => {
    const { problem } = await edit("shop", ["    let busy", '    None::<u8>.expect("gone");\n    let busy']);
    assert.deepEqual(problem.diagnostics[0].location, { file: "src/shop.rs", line: lineOf("src/shop.rs", '"gone"'), column: 16 });
    await site.client.sees("total 311");
    await edit("shop", ['    None::<u8>.expect("gone");\n', ""]);
    await site.client.click("Buy");
    shows("total 316");
  });

  test("a cached static or a trait's method starts the app anew, and says so", async () => {
    assert.match((await edit("shop", ['"cheap".into()', '"fair".repeat(2)'])).why, /`motto` is named outside any function/);
    shows("fairfair");
    assert.match((await edit("shop", ['items", self.items', 'items", self.items + 1'])).why, /`fmt` is a trait's/);
    shows("4 items");
  });

  test("the patches hold through a crash and a restart", async () => {
    const id = process();
    globalThis.process.kill(Number(id), "SIGKILL");
    await site.client.until(() => process() !== id, "another runner");
    shows("total 316");
    await site.host.stop();
    Object.assign(site, await site.app.start());
    shows("4 items, fairfair");
    await site.host.stop();
    Object.assign(site, await site.app.start());
    await site.client.click("Note");
    await inPlace("shop", ["+ 300", "+ 400"]);
  });

  test("in doubt it builds the whole, and says why", async () => {
    for (const [from, to, why] of [
      ["{ 1 }", "{ 2 }", /`tax` cannot be patched, because of `const`/],
      ["items: u32 }", "items: u32, _more: () }", /outside the functions, code changed on line/],
    ]) {
      const report = await edit("shop", [from, to]);
      assert.equal(report.way, "whole_build");
      assert.match(report.why, why);
    }
    shows("total 417");
  });
});

test("views and functions in another crate of the workspace are patched", async (t) => {
  const library = manifest("kit").replace("[workspace]", "");
  const app = appFor(t, {
    "src/lib.rs": `${PRELUDE}#[view] fn root() -> impl View { vstack![text(format!("{} {}", kit::size(), std::process::id())), kit::card()] }`,
    "kit/Cargo.toml": library,
    "kit/src/lib.rs": 'mod card;\npub use card::card;\npub fn size() -> usize { include_str!("data.txt").len() + base() }\nfn base() -> usize { 1 }\n',
    "kit/src/data.txt": "abc",
    "kit/src/card.rs": `use devhost_view::prelude::*;
#[derive(Clone, serde::Serialize, serde::Deserialize)] struct Face { pips: u8 }
#[view] pub fn card() -> impl View { let face = state(Face { pips: 3 }); text(format!("pips {}", face.get().pips + 1)) }\n`,
  });
  app.write("Cargo.toml", manifest(app.name, 'kit = { path = "kit" }\n'));
  const site = { app, ...(await app.start()) };
  const edit = async (file, from, to) => {
    const { way, why } = await save(site, { [file]: app.read(file).replace(from, to) });
    return why ? `${way}: ${why}` : way;
  };
  const [, id] = site.client.texts()[0].split(" ");
  assert.deepEqual([await edit("kit/src/card.rs", "+ 1", "+ 2"), await edit("kit/src/lib.rs", "{ 1 }", "{ 2 }")], ["patch", "patch"]);
  assert.deepEqual(site.client.texts(), [`5 ${id}`, "pips 5"]);
  assert.deepEqual((await site.client.report()).entries[0].location, { file: "kit/src/card.rs", line: 3, column: 38 });

  assert.match(await edit("src/lib.rs", "#[view]", "struct _New; #[view]"), /^whole_build/);
  assert.deepEqual([site.client.texts()[0][0], site.client.texts()[1]], ["5", "pips 5"]);
});

test("generic code that a patch is the first to use keeps its own places and literals", async (t) => {
  const source = (members, word) => `${PRELUDE}#[view] fn root() -> impl View {
    vstack![${members}]
}
#[view] fn card(title: impl std::fmt::Display) -> impl View {
    let flips = state(0);
    vstack![text("${word}"), text(title.to_string()), button("Fail", || panic!("on purpose"))]
}`;
  const app = appFor(t, source("", "Old"));
  const site = { app, ...(await app.start()) };
  const members = '\n\n\ntext("a\nb"), card(1),\n';
  assert.equal((await save(site, { "src/lib.rs": source(members, "Old") })).way, "patch");
  await save(site, { "src/lib.rs": source(members, "New") });
  assert.deepEqual(site.client.texts(), ["a\nb", "New", "1"]);
  const line = app.read().split("\n").findIndex((text) => text.includes("let flips")) + 1;
  assert.deepEqual((await site.client.report()).entries[0].location, { file: "src/lib.rs", line, column: 5 });
  await site.client.click("Fail");
  await site.host.prints(new RegExp(`src/lib.rs:${line + 1}:69`));
});

test("a whole build that rustc refuses shows nothing, or is taken back with its types", async (t) => {
  const app = appFor(t, {
    "src/lib.rs": `${PRELUDE}mod shop;
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
struct Cart { apples: u8, note: String }
#[view] fn root() -> impl View {
    let cart = state(Cart::default());
    vstack![text(format!("{} apples", cart.get().apples)), button("Add", move || cart.update(|it| { it.apples += 1; it.note.push('x') }))]
}`,
    "src/shop.rs": "#![allow(dead_code)]\nconst CODE: u8 = 1;",
  });
  const { client } = await app.start();
  await client.click("Add");
  const [source, values] = [app.read(), await client.values()];
  const fewer = source.replace(", note: String", "").replace("it.note.push('x')", "").replaceAll("apples", "pears");

  const trespass = await client.reloadAfter(() => app.write("src/lib.rs", `${fewer}\npub const OWN: u8 = shop::CODE;`));
  assert.match(trespass.problem.diagnostics[0].message, /`CODE` is private/);
  await client.reloadAfter(() => app.write("src/lib.rs", `${source}\npub const OWN: u8 = 1;`));

  const linted = await client.reloadAfter(() => app.write("src/lib.rs", `${fewer}\npub const OWN: u8 = 256;`));
  assert.ok(!linted.problem);
  assert.match((await client.problem(/build failed/)).diagnostics[0].message, /out of range/);
  await client.sees("1 apples");
  assert.deepEqual(await client.values(), values);
  assert.ok((await client.reloadAfter(() => app.edit("256", "257"))).problem);
});

test("what only making code finds is refused as cargo refuses it, unless the app allows it", async (t) => {
  const source = (value, top = "") => `#![deny(unreachable_pub, warnings)]\n${top}\n${PRELUDE}
fn value() -> u8 { if std::hint::black_box(true) { return 7 } ${value} }
#[view] fn root() -> impl View { text(value().to_string()) }`;
  const app = appFor(t, source("1"));
  const site = { app, ...(await app.start()) };
  const saved = (...parts) => save(site, { "src/lib.rs": source(...parts) });
  for (const [value, top] of [["1 / 0"], ["[1, 2][3]", "const _: u8 = 0;"], ["255 + 1"]]) {
    const { problem } = await saved(value, top);
    assert.deepEqual(problem?.diagnostics.map(({ message, location }) => [/overflow|panic/.test(message), location.file, location.line]), [[true, "src/lib.rs", 6]], value);
    assert.equal((await saved("2")).problem, null);
  }
  const allow = "#![allow(unconditional_panic)]";
  for (const value of ["1 / 0", "2 / 0"]) assert.equal((await saved(value, allow)).problem, null);
  const { way, problem } = await saved("3", allow);
  assert.deepEqual([way, problem, site.client.status.compiler_warnings], ["patch", null, []]);
});

test("the usual imports, a changed setting and a refused task", async (t) => {
  const app = appFor(t, {
    "src/lib.rs": `${PRELUDE}mod parts;\nmod row;\nuse parts::*;\npub use row::row;
struct Size;
impl EnvironmentKey for Size { type Value = u32; fn default_value() -> u32 { 0 } }
#[view] fn root() -> impl View {
    let n = state(5u32);
    vstack![text(format!("{n} {}", row())), kid().environment::<Size>(1 + 0)].padding(0)
}`,
    "src/row.rs": "pub fn row() -> u32 { code() }\nfn code() -> u32 { 42 }",
    "src/parts.rs": `use devhost_view::prelude::*;
#[view] pub fn kid() -> impl View { let size = transient(environment::<crate::Size>()); text(format!("{size}")) }`,
  });
  const site = { app, ...(await app.start()) };
  const edit = (from, to) => save(site, { "src/lib.rs": app.read().replace(from, to) });
  assert.deepEqual([(await edit("1 + 0", "1 + 1")).way, site.client.texts()], ["patch", ["5 42", "2"]]);
  assert.equal((await edit(".padding(0)", ".task(move || async move { n.set(row::code()) })")).way, "patch");
  await site.client.problem(/build failed/);
  await site.client.sees("5 42");
});
