// Why each body ran, the view graph and the output; and every panel under axe-core.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible } from "./support/accessibility.js";
import { App, PRELUDE } from "./support/app.js";
import { button, control, hasFocus, panel, settles, shows, watchSockets } from "./support/browser.js";
import { visit } from "./support/visit.js";

const site = visit(() =>
  App.from(`${PRELUDE}
#[view]
fn root() -> impl View {
    let count = state(0);
    let bonus = state(0);
    let total = derived(move || count.get() + bonus.get());
    let heavy = state(false);
    let secret = state(String::new());
    vstack![
        text("Scores").padding(12).opacity(0.9),
        text(format!("Total {}", total.get())),
        button("Add", move || { count.update(|n| *n += 1); bonus.update(|n| *n += 10); }),
        button("Print", || println!("<b>hello</b>\\nsecond line")),
        button("Suggest", move || secret.set("hunter2".into())),
        toggle("Heavy", heavy),
        secure_field("Password", secret),
        sign(count.binding()),
        chart(heavy.binding()),
        for_each([7, 8], |n| *n, |n| row(n)),
    ]
}

#[view]
fn sign(count: Binding<i32>) -> impl View { text(if count.get() < 0 { "Negative" } else { "Not negative" }) }

#[view]
fn chart(heavy: Binding<bool>) -> impl View {
    if heavy.get() { std::thread::sleep(std::time::Duration::from_millis(25)); }
    if heavy.get() { note() } else { text("Plain") }
}

#[view]
fn note() -> impl View {
    let words = state(String::new());
    text_field("Note", words)
}

#[view]
fn row(n: u32) -> impl View { text(format!("Row {n}")) }
`),
);

const open = (t, options) => site.open(t, "/", { prepare: watchSockets, ...options });
const sent = (page, type) =>
  page.sockets.flatMap(({ sent }) => sent).filter((message) => message.type === type);
const tracing = (page) => sent(page, "tracing").map(({ on }) => on);
const app = (page) => page.locator(".app");

/** The graph's rows as text, indented by their distance from the cause. */
const steps = (page) =>
  page.locator(".step").evaluateAll((rows) =>
    rows.map((row) => {
      const words = [...row.querySelectorAll(".name, .note, [data-outcome]")].map((part) => part.textContent);
      return "  ".repeat(row.ariaLevel - 1) + words.filter((word) => word && word !== "slow").join(" | ");
    }),
  );

const fact = (scope, term) => scope.locator(`dt:text-is("${term}") + dd`);

async function openUpdates(t) {
  const page = await open(t);
  return { page, updates: await panel(page, "Updates") };
}

test("an update is drawn from its cause, through state and bodies, to its patches", async (t) => {
  const { page, updates } = await openUpdates(t);
  await button(page, "Add").click();
  await settles(
    () => steps(page),
    [
      'Click on button "Add" | a handler in root',
      "  count | state, written",
      "    sign | ran | no change",
      "  bonus | state, written",
      "    total | derived",
      "      root | ran",
      '        update text | text: "Total 11"',
      "        chart | skipped: equal arguments",
      "        row | skipped: equal arguments",
      "        row | skipped: equal arguments",
    ],
  );
  assert.match(
    await updates.locator(".cause-graph .other").getAttribute("d"),
    /^M[^M]+$/,
    "`total` has a second source",
  );
  await shows(updates, "sign ran and changed nothing. It was woken by count.");
  for (const text of ["1 wasted", "2 bodies ran", "3 skipped", "1 patch"]) await shows(updates, text);
  assert.match(
    await updates.locator(".step", { hasText: "sign" }).locator(".time").textContent(),
    /^[\d.]+ [µm]s$/,
  );
});

test("a slow body and a missed frame are marked, and an earlier update can be chosen", async (t) => {
  const { page, updates } = await openUpdates(t);
  await control(page, "Heavy").check();
  await updates.getByText(/^chart is slow: it took \d+ ms\.$/).waitFor();
  await shows(updates, "over 16 ms");
  await shows(updates.locator(".step", { hasText: "chart" }), "slow");
  assert.ok((await steps(page)).some((step) => step.includes('remove text | "Plain"')));
  await control(page, "Heavy").uncheck();
  await shows(updates, "remove text_field");
  await updates.locator(".line").last().click();
  await shows(updates, "insert text_field");
  await button(updates, "Show latest").click();
  await shows(updates, "remove text_field");
});

test("a patch does not give away a secure field's value", async (t) => {
  const { page, updates } = await openUpdates(t);
  await button(page, "Suggest").click();
  await shows(updates, "value: masked");
  assert.doesNotMatch(await updates.innerHTML(), /hunter2/);
});

test("the host records only for the open panel or for flashing, and hidden panels ask for nothing", async (t) => {
  const page = await open(t);
  await button(page, "Add").click();
  await shows(app(page), "Total 22");
  const updates = await panel(page, "Updates");
  await button(updates, "Pause").click();
  await button(updates, "Pause").click();
  await panel(page, "Timeline");
  await settles(() => tracing(page), [true, false, true, false]);

  await panel(page, "Updates");
  await control(page, "Flash views that update").check();
  await panel(page, "Timeline");
  await page.locator(".flashes").evaluate((layer) => {
    window.flashed = [];
    const note = ({ addedNodes }) => window.flashed.push(...[...addedNodes].map((box) => box.textContent));
    new MutationObserver((changes) => changes.forEach(note)).observe(layer, { childList: true });
  });
  await button(page, "Add").click();
  await settles(() => page.evaluate(() => window.flashed), ["root", "sign: no change"]);
  await settles(() => page.locator(".flashes > *").count(), 0);
  await panel(page, "Updates");
  await control(page, "Flash views that update").uncheck();
  await button(page, "Inspector").click();
  await settles(() => tracing(page).slice(4), [true, false]);
  assert.deepEqual(
    sent(page, "command").filter(({ command }) => !["report", "timeline"].includes(command.do)),
    [],
  );
});

test("the tree shows identities, arguments, modifiers and source, and works from the keyboard", async (t) => {
  const page = await open(t);
  const views = await panel(page, "Views");
  const items = views.getByRole("treeitem");
  const names = () => items.locator("> span:not(.fold)").allTextContents();
  await settles(names, ["root", "sign", "chart", "row[7]", "row[8]"]);
  await shows(views, 'text "Scores" .padding(12) .opacity(0.9)');

  await items.first().press("End");
  assert.ok(await hasFocus(items.last()));
  await shows(fact(views, "Identity"), "root/row[8]");
  await shows(fact(views, "Arguments"), "n");
  assert.match(await views.getByRole("link").getAttribute("href"), /^vscode:.*\/src\/lib\.rs:\d+:\d+$/);
  await shows(page.locator(".outline"), "row[8]");
  await control(page, "Screen size").selectOption("Phone");
  const top = async (locator) => Math.round((await locator.boundingBox()).y);
  await settles(
    async () => (await top(page.locator(".outline"))) - (await top(app(page).getByText("Row 8"))),
    0,
  );
  await items.last().focus();
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("ArrowLeft");
  assert.deepEqual(await names(), ["root"]);

  await button(views, "Pick a view").click();
  await page.getByText("Not negative").first().click();
  await shows(fact(views, "Identity"), "root/sign");
  await control(page, "Heavy").check();
  await settles(names, ["root", "sign", "chart", "note", "row[7]", "row[8]"]);
  await control(page, "Search the views").fill("row");
  assert.deepEqual(await names(), ["row[7]", "row[8]"]);
  await control(page, "Heavy").uncheck();
});

test("a view shows what it depends on, and a value who reads it", async (t) => {
  const page = await open(t);
  const views = await panel(page, "Views");
  const readers = () =>
    views
      .locator(".reader")
      .allInnerTexts()
      .then((all) => all.map((text) => text.replace(/\s+/g, " ")));
  await views.getByRole("treeitem", { name: "sign" }).click();
  await button(fact(views, "Body reads"), "count").click();
  assert.deepEqual(await readers(), ["root its body, through total", "sign its body"]);
  await button(views, "total").click();
  assert.deepEqual(await fact(views, "Made from").getByRole("button").allTextContents(), ["count", "bonus"]);

  await button(await panel(page, "State"), "Who reads root.heavy").click();
  await settles(readers, ["root a control or list", "chart its body"]);
});

test("what the app prints appears as text, and can be searched and cleared", async (t) => {
  const page = await open(t);
  const output = await panel(page, "Output");
  const lines = () => output.locator(".printed code").allTextContents();
  await shows(output, "No output");
  await button(page, "Print").click({ clickCount: 2 });
  await settles(lines, ["<b>hello</b>", "second line", "<b>hello</b>", "second line"]);
  await control(page, "Search the output").fill("second");
  assert.deepEqual(await lines(), ["second line", "second line"]);
  await button(output, "Clear").click();
  await button(page, "Print").click();
  await settles(lines, ["second line"]);
});

test("an instant reload is traced, and marked in the timeline", async (t) => {
  const { page, updates } = await openUpdates(t);
  site.app.edit('"Scores"', '"Points"');
  await shows(updates, 'text: "Points"');
  assert.match((await steps(page))[0], /^Reload \d+$/);
  const moments = (await panel(page, "Timeline")).locator(".moment");
  await shows(moments.first(), "instant");
  assert.equal(await moments.last().getByText("instant").count(), 0);
});

for (const colorScheme of ["light", "dark"]) {
  test(`every panel passes axe-core in the ${colorScheme} theme`, async (t) => {
    const { page } = await openUpdates(t);
    await page.emulateMedia({ colorScheme });
    await button(page, "Add").click();
    await control(page, "Heavy").check();
    await control(page, "Note").fill("gone");
    await control(page, "Heavy").uncheck();
    await site.client.command("save_snapshot", { name: colorScheme, replace: true });
    const contents = {
      Updates: ".step",
      Report: ".entry",
      Timeline: ".moment",
      State: ".state-value",
      Dropped: ".entry",
      Snapshots: ".snapshot",
      Views: ".element",
      Output: ".printed",
    };
    for (const [name, content] of Object.entries(contents)) {
      await (await panel(page, name)).locator(content).first().waitFor();
      await assertAccessible(page, name, name === "Updates" ? "html" : ".inspector");
    }
  });
}

test("warnings are a badge, and a failed build says that the preview is older than the code", async (t) => {
  const page = await open(t);
  site.app.edit("    let heavy", "    let unused = 1;\n    let heavy");
  await page.getByRole("button", { name: "1 warning" }).click();
  await page.getByText("let unused = 1;").waitFor();
  await assertAccessible(page, "warnings");
  await page.keyboard.press("Escape");

  site.app.edit("let unused = 1", "let unused = missing");
  await shows(page, "Older than the code on disk");
  const problem = page.getByRole("alert");
  await problem.getByText("let unused = missing;").waitFor();
  assert.match(await problem.getByRole("link").getAttribute("href"), /^vscode:.*\/src\/lib\.rs:\d+:\d+$/);
  await (await panel(page, "Timeline")).locator(".opener", { hasText: "The build failed" }).click();
  await page.locator(".failure").waitFor();
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    await assertAccessible(page, `a failed build, ${colorScheme}`);
  }
  site.app.edit("let unused = missing;", "");
  await page.getByText("Older than the code on disk").waitFor({ state: "hidden" });
});
