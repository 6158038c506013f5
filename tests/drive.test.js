// The commands that drive a running app: wait, click, type, choose, scroll, back and screenshot.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { after, before, describe, test } from "node:test";
import { App, BINARY, ENV, PRELUDE, devhost } from "./support/app.js";
import { until } from "./support/wait.js";

const SOURCE = `${PRELUDE}
mod vault {
    pub fn hint() -> u32 { code() }
    fn code() -> u32 { 7 }
}

#[view]
fn root() -> impl View {
    let page = state(0);
    tab_view(page, [tab("Home", home()).keep_state(), tab("Form", inputs()), tab("Rows", rows()), tab("Pages", pages())])
}

#[view]
fn home() -> impl View {
    let count = state(0);
    let is_dark = environment::<ColorScheme>() == ColorScheme::Dark;
    let add = move |by: i32| move || count.update(|n| *n += by);
    vstack![
        text(format!("count {count}")),
        text("first edition"),
        text(format!("hint {}", vault::hint())),
        button("Add", add(1)),
        button(icon("plus"), add(10)).accessibility_label("Add ten"),
        button(hstack![icon("star"), text("Star"), text("it")], add(100)),
        text("Tap me").on_tap_gesture(add(1000)),
        text("Add").on_double_tap_gesture(add(10000)),
        button("Off", add(1)).disabled(true),
        button("Clear glass", add(1)).opacity(0.0),
        menu("More", (button("Zero", move || count.set(0)), button("Copy", || copy_to_clipboard("x")))),
        button("Boom", || panic!("no luck")),
        button("Abort", || std::process::abort()),
        for_each(["Milk", "Eggs"], |name| *name, |name| item(name)),
        gauge(count.get()),
        (!is_dark).then(daylight),
    ]
}

#[view]
fn item(name: &'static str) -> impl View {
    let bought = state(0);
    hstack![text(name), button("Buy", move || bought.update(|n| *n += 1))]
}

#[view]
fn daylight() -> impl View {
    let lit = state(false);
    toggle("Lamp", lit)
}

#[view]
fn gauge(count: i32) -> impl View {
    assert!(count < 2 || count > 9, "out of range");
    text("in range")
}

#[view]
fn inputs() -> impl View {
    let name = state(String::new());
    let sent = state(String::new());
    let password = state(String::new());
    let cups = state(1u8);
    let level = state(0.0);
    let size = state(1);
    vstack![
        text_field("Name", name).prompt("Who?").on_submit(move || sent.set(name.get())),
        secure_field("Password", password),
        text(format!("{} letters", password.with(String::len))),
        stepper("Cups", cups, 0..=5),
        slider("Level", level, 0.0..=1.0).step(0.25),
        picker("Size", size, [(1, "Small"), (2, "Large")]),
    ]
}

#[view]
fn rows() -> impl View {
    let all = state(Vec::from_iter(0..500u32));
    let chosen = state(None::<u32>);
    list(all.get(), |n| *n, |n| text(format!("Row {n}")))
        .selection(chosen)
        .on_delete(move |index| all.update(|all| { all.remove(index); }))
}

#[view]
fn pages() -> impl View {
    let path = state(Vec::<u32>::new());
    let editing = state(false);
    let asking = state(false);
    navigation_stack(path, navigation_link("Open", 7u32), move |_| {
        button("Edit", move || editing.set(true)).sheet("Editor", editing, move || {
            button("Ask", move || asking.set(true)).alert("Sure?", "", asking, || button("Yes", || println!("agreed")))
        })
    })
}

#[preview("A card")]
fn card() -> impl View { item("Tea") }
`;

const app = App.from(SOURCE);
let host, tab;

before(async () => {
  host = await app.watch(["--poll"]);
  // The first build is still running.
  assert.equal((await app.json("wait")).cause, "start");
  tab = await host.connect();
});
after(() => app.remove());

const value = async (path, ...more) => JSON.parse((await app.run("state", "get", path, ...more)).stdout);

/** Runs a command that must fail, and gives its JSON with what it printed for a person. */
async function fails(...args) {
  const { code, stdout, stderr } = await app.run(...args, "--json");
  assert.equal(code, 1, stdout + stderr);
  return { ...JSON.parse(stdout), stderr };
}

describe("acting", () => {
  test("a click finds its control as a test would, and is committed and seen by tabs", async () => {
    const { stdout } = await app.run("click", "Add");
    assert.match(stdout, /^clicked button "Add" in root\/home\S*\n {2}- text "count 0"\n {2}\+ text "count 1"\n$/);
    for (const args of [["Add ten"], ["Star"], ["Tap me"], ["Add", "--double"]]) await app.json("click", ...args);
    await tab.sees("count 11111");
    assert.match((await app.json("click", "Copy")).warnings[0], /copy_to_clipboard.* skipped/);
    assert.deepEqual((await app.json("choose", "More", "Zero")).added, ['text "count 0"']);
    assert.deepEqual((await app.json("click", "Lamp")).added, ['toggle "Lamp" value=true']);
  });

  test("a missing or ambiguous label lists the candidates, and one can be picked", async () => {
    assert.equal((await fails("click", "add te")).candidates[0].label, "Add ten");
    const { candidates, stderr } = await fails("click", "Buy");
    assert.deepEqual(candidates.map(({ nth, beside }) => [nth, beside]), [[1, "Milk"], [2, "Eggs"]]);
    assert.match(stderr, /2\. button "Buy" in \S+, beside "Eggs"/);
    for (const which of [["--nth", "2"], ["--in", "Eggs"], ["--in", candidates[1].view]]) await app.json("click", "Buy", ...which);
    assert.deepEqual(await Promise.all(candidates.map(({ view }) => value(`${view}.bought`))), [0, 3]);
    assert.match((await fails("click", "Buy", "--nth", "3")).error, /the last .* is number 2/);
    assert.match((await fails("click", "Buy", "--in", "Ham")).error, /is in "Ham"/);
    assert.match((await fails("click", "Off")).error, /is disabled/);
    assert.match((await fails("click", "Clear glass")).error, /is invisible/);
    assert.ok(!(await fails("click", "\x1b[2J")).stderr.includes("\x1b"));
  });

  test("a handler that panics or ends the app fails its click, each time", async () => {
    for (let time = 0; time < 2; time++) assert.equal((await fails("click", "Boom")).problem.diagnostics[0].message, "no luck");
    assert.equal((await app.json("wait")).fault.kind, "panic");
    assert.match((await fails("click", "Abort")).error, /aborted while handling click/);
    assert.deepEqual((await app.json("click", "Add")).added, ['text "count 1"']);
  });

  test("a wait fails for as long as a view that panicked is on screen", async () => {
    await fails("click", "Add");
    await app.json("click", "Buy", "--in", "Milk");
    assert.match((await fails("wait")).stderr, /out of range/);
    await app.json("click", "Add ten");
    await app.json("wait");
  });

  test("fields take what a person could enter, and a secret is never printed", async () => {
    await app.json("click", "Form");
    assert.deepEqual((await app.json("type", "Who?", "Ada $(x)", "--submit")).events, ["input", "submit"]);
    const typed = await devhost(["type", "Password", "-"], { cwd: app.root, input: "hunter2\n" });
    assert.match(typed.stdout, /\+ text "7 letters"/);
    const others = [["type", "Password", "hunter2", "--submit"], ["type", "Pasword", "hunter2"], ["type", "Password", "hunter2\n"]];
    assert.doesNotMatch(JSON.stringify([typed, ...(await Promise.all(others.map((args) => fails(...args))))]), /hunter2/);
    await app.json("type", "Cups", "0");
    assert.match((await fails("click", "Decrease Cups")).error, /disabled/);
    await app.json("click", "Increase Cups");
    await app.json("type", "Level", "0.75");
    await app.json("choose", "Size", "Large");
    assert.match((await fails("type", "Level", "0.3")).error, /steps of 0.25/);
    assert.match((await fails("type", "Cups", "-1")).error, /at least 0/);
    assert.match((await fails("click", "Name")).help, /devhost type/);
    assert.deepEqual((await fails("choose", "Size", "Huge")).candidates.map(({ label }) => label).sort(), ["Large", "Small"]);
    const values = Object.fromEntries((await app.json("state")).values.map(({ name, value }) => [name, value]));
    assert.deepEqual([values.sent, values.cups, values.level, values.size], ["Ada $(x)", 1, 0.75, 2]);
  });

  test("the rows that one command scrolls to are there for the next", async () => {
    await app.json("click", "Rows");
    assert.match((await fails("click", "Row 499")).help, /devhost scroll/);
    await app.json("scroll", "end");
    await app.json("click", "Row 499");
    await app.json("click", "Delete Row 498", "--in", "Row 498");
    const values = Object.fromEntries((await app.json("state")).values.map(({ name, value }) => [name, value]));
    assert.deepEqual([values.chosen, values.all.slice(-2)], [499, [497, 499]]);
    assert.match((await fails("scroll", "499")).error, /has 499 rows/);
  });

  test("what a page, a sheet or an alert covers cannot be clicked until `back` uncovers it", async () => {
    for (const label of ["Pages", "Open"]) await app.json("click", label);
    assert.match((await fails("click", "Open")).error, /on a page that another one covers/);
    for (const label of ["Edit", "Ask"]) await app.json("click", label);
    assert.match((await fails("click", "Ask")).error, /covered by a sheet or an alert/);
    await app.json("click", "Yes");
    await until(async () => (await app.json("output", "--last", "1")).lines[0]?.text === "agreed", "the app's output");
    assert.deepEqual([(await app.json("back")).events, (await app.json("back")).events], [["dismiss"], ["back"]]);
    assert.match((await fails("back")).error, /nothing to go back from/);
    await app.json("click", "Home");
  });

  test("a preview that no tab has open is started for the command", async () => {
    const [{ id, title }] = (await app.json("previews")).previews;
    assert.equal(title, "A card");
    assert.equal((await app.json("wait", "--preview", id)).cause, "start");
    const { target } = await app.json("click", "Buy", "--preview", id);
    assert.equal(await value(`${target.view}.bought`, "--preview", id), 1);
    assert.ok((await fails("wait", "--preview", "card")).help.includes(id));
  });
});

describe("screenshot", () => {
  const scratch = path.join(app.parent, "too long for the path of a socket ".repeat(3) + "at all");
  const env = { ...ENV, TMPDIR: scratch };
  const shoot = (args, more) => devhost(["screenshot", ...args], { cwd: app.root, env: { ...env, ...more } });
  const browsers = () =>
    fs.readdirSync("/proc").filter((pid) => {
      try {
        return fs.readFileSync(`/proc/${pid}/cmdline`, "utf8").includes(scratch);
      } catch {
        return false;
      }
    });
  const isTidy = () => fs.readdirSync(scratch).length + browsers().length === 0;
  before(() => fs.mkdirSync(scratch));

  test("has the size and the theme asked for, and leaves the app and the machine as they were", async () => {
    const stored = async () => [await tab.values(), await tab.timeline(), await tab.command("dropped")];
    const [before, heard] = [await stored(), tab.messages.length];
    const pictures = [];
    for (const args of [[], ["--size", "390x600", "--theme", "dark"]]) {
      const { code, stdout, stderr } = await shoot(["shot.png", "--json", ...args]);
      assert.equal(code, 0, stderr);
      const png = fs.readFileSync(app.path("shot.png"));
      // A blank page takes 3 KB at most.
      pictures.push([png.readUInt32BE(16), png.readUInt32BE(20), png.length > 8000, JSON.parse(stdout).theme]);
      assert.deepEqual(fs.readdirSync(scratch), []);
    }
    assert.deepEqual(pictures, [[1024, 768, true, "light"], [390, 600, true, "dark"]]);
    assert.deepEqual(await stored(), before);
    assert.deepEqual(tab.messages.slice(heard).filter(({ type }) => type === "frame" || type === "status"), []);
    await until(isTidy, "the browser's end");
  });

  test("writes over no other kind of file", async () => {
    const source = app.read();
    assert.match((await shoot(["src/lib.rs"])).stderr, /is no PNG/);
    assert.equal(app.read(), source);
  });

  test("leaves no browser behind when it is killed", async () => {
    const command = spawn(BINARY, ["screenshot", "never.png", "--delay", "600000"], { cwd: app.root, env, stdio: "ignore" });
    await until(() => browsers().length > 0, "the browser");
    command.kill("SIGKILL");
    await until(isTidy, "the browser's end");
  });

  test("says so if there is no Chromium", async () => {
    assert.match((await shoot(["a.png"], { PATH: scratch, CHROMIUM: "" })).stderr, /needs Chromium, and there is none/);
    assert.match((await shoot(["a.png"], { CHROMIUM: "/bin/true" })).stderr, /did not start as Chromium does/);
    assert.equal((await shoot(["a.png", "--size", "0x0"])).code, 2);
  });
});

describe("wait", () => {
  const shows = async (text) => (await app.run("tree")).stdout.includes(text);

  test("sees a save that the watcher has not, and returns for one that changes nothing", async () => {
    app.edit("first edition", "second edition");
    const { reload, way } = await app.json("wait");
    assert.deepEqual([way, await shows("second edition")], ["no_compiler", true]);
    app.write("src/lib.rs", app.read());
    assert.equal((await app.json("wait")).reload, reload);
  });

  test("fails for a patch that rustc then refuses, and a click says that the code is older", async () => {
    app.edit("vault::hint()", "vault::code()");
    assert.match((await fails("wait")).stderr, /`code` is private/);
    assert.match((await app.json("click", "Add ten")).warnings[0], /the last code that worked/);
    app.edit("vault::code()", "vault::hint()");
    assert.equal((await app.json("wait")).problem, null);
  });

  test("gives up at its timeout, and fails for a panic in a render", async () => {
    app.edit("let add =", 'None::<u8>.expect("nothing here");\n    let add =');
    assert.match((await fails("wait", "--timeout", "0.001")).error, /gave up after/);
    assert.match((await fails("wait")).stderr, /nothing here/);
    app.edit('None::<u8>.expect("nothing here");\n', "");
  });

  test("mentions a value that an earlier save parked", async () => {
    await app.json("wait");
    const { reload } = await tab.reloadAfter(() => app.edit('let lit = state(false);\n    toggle("Lamp", lit)', 'text("Day")'));
    app.edit('"Day"', '"Noon"');
    assert.deepEqual((await app.json("wait")).earlier.map((summary) => summary.reload), [reload]);
    assert.deepEqual((await app.json("wait")).earlier, []);
  });

  test("says so if no host is running", async () => {
    await host.stop();
    assert.match((await fails("wait")).stderr, /no host is running[^]*devhost watch/);
  });
});
