// How a guess, a lost part, an offer and a waiting value reach the user, and what can be done about them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible } from "./support/accessibility.js";
import { App, PRELUDE } from "./support/app.js";
import { button, panel, settles, shows } from "./support/browser.js";
import { visit } from "./support/visit.js";

const site = visit(() =>
  App.from(`${PRELUDE}
#[derive(Debug, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct Options { font_size: u32, volume: u32 }

fn greeting() -> String { ["Hel", "lo"].concat() }

#[view]
fn root() -> impl View {
    let options = state(Options { font_size: 12, volume: 1 });
    let words = state(greeting());
    vstack![
        text(format!("{options:?}")),
        text(format!("words {words}")),
        tally(),
        list(0..1000, |n| *n, |_| row()).height(100),
    ]
}

#[view]
fn tally() -> impl View {
    let marks = state(0);
    hstack![text(format!("marks {marks}")), button("Mark", move || marks.update(|n| *n += 1))]
}

#[view]
fn row() -> impl View {
    let count = state(0);
    button(format!("Row {count}"), move || count.update(|n| *n += 1))
}
`),
);

const state = (...args) => site.app.json("state", ...args);
const edit = (...pairs) =>
  site.client.reloadAfter(() =>
    site.app.write(
      "src/lib.rs",
      pairs.reduce((text, [from, to]) => text.replaceAll(from, to), site.app.read()),
    ),
  );
const entryOf = (report, view, name) =>
  report.entries.find((entry) => entry.view === view && entry.name === name);

test("a value that is off screen reads as waiting until it mounts", async () => {
  const scroll = (start) =>
    site.client.event(
      site.client.elements().find(({ kind }) => kind === "list"),
      "viewport",
      { start, end: start + 1 },
    );
  await scroll(500);
  await site.client.click("Row 0");
  await scroll(0);
  const report = await edit(["let words", "let _sum = 1 + 1;\n    let words"]);
  assert.equal(entryOf(report, "root/row[500]", "count").waiting, true);
  const kept = report.counts.find(({ outcome }) => outcome === "kept").count;
  await site.host.prints(new RegExp(` ${kept - report.waiting} kept, ${report.waiting} waiting`));
  assert.match((await site.app.run("report")).stdout, /^ {2}waiting {2}root\/row\[500\]\.count/m);

  await scroll(500);
  assert.equal(site.client.find("Row 1").kind, "button");
  const later = await site.client.report();
  const { outcome, waiting } = entryOf(later, "root/row[500]", "count");
  assert.deepEqual(
    [outcome, waiting, later.waiting, later.entries.length],
    ["kept", false, report.waiting - 1, report.entries.length],
  );
});

test("a lost part is a warning, and is restored by itself", async (t) => {
  await state("set", "root.options", '{"fontSize": 20, "volume": 5}');
  const report = await edit(["font_size: 12", "font_size: 10 + 4"]);
  assert.deepEqual([report.lost, report.losses, report.entries[0].lost], [1, 1, ["fontSize"]]);
  await site.host.prints(/1 with parts lost\n.*root\.options.*\n {4}lost: `fontSize`/);
  await state("set", "root.options.volume", "6");

  const page = await site.open(t, "/");
  await (await panel(page, "Timeline")).getByRole("button", { name: /1 with parts lost/ }).click();
  await button(page, "Restore root.options.fontSize").press("Enter");
  await shows(page, "Options { font_size: 20, volume: 6 }");
  await assertAccessible(page, "a lost part");
});

test("an initial value that changed elsewhere is offered", async (t) => {
  await state("set", "root.words", '"mine"');
  await edit(['["Hel", "lo"]', '["Hel", "lo", "!"]']);
  await site.host.prints(/root\.words .*reset it to take the new one/);
  const page = await site.open(t, "/");
  await shows(page, "words mine");
  await button(page, "Take the new initial value: root.words").press("Enter");
  await shows(page, "words Hello!");
});

test("a guess is seen everywhere, and is declined in the page or by command", async (t) => {
  const marks = () => site.client.texts().filter((text) => text.startsWith("marks"));
  await site.client.click("Mark");
  const page = await site.open(t, "/");
  const report = await edit(["        tally(),", "        tally(),\n        tally(),"]);
  assert.deepEqual([report.guessed, report.entries[0].guessed, marks()], [1, true, ["marks 1", "marks 0"]]);
  await site.host.prints(
    /1 guessed\n {2}kept, guessed {2}root\/tally\.marks.*\n.*state decline root\/tally\.marks/,
  );
  await shows(page.getByRole("tab", { name: "Report" }), "1 guessed");
  await assertAccessible(page, "a guess");

  await button(page, "Not the same: root/tally.marks").press("Enter");
  await settles(marks, ["marks 0", "marks 0"]);
  assert.match((await site.app.run("state", "decline", "root/tally.marks")).stderr, /no longer holds/);
  await state("undo");
  await settles(marks, ["marks 1", "marks 0"]);
  await page.goto("about:blank");

  await site.host.stop();
  await state("decline", "root/tally.marks");
  Object.assign(site, await site.app.start());
  assert.deepEqual(marks(), ["marks 0", "marks 0"]);
  await state("give", "root/tally.marks", "root/tally#2.marks");
  await settles(marks, ["marks 0", "marks 1"]);
});
