// The inspector's live state, dropped state and snapshots.

import assert from "node:assert/strict";
import fs from "node:fs";
import { beforeEach, test } from "node:test";
import { App, PRELUDE } from "./support/app.js";
import { button, control, settles, shows } from "./support/browser.js";
import { visit } from "./support/visit.js";

const SECRET = "correct horse";

const site = visit(() =>
  App.from(`${PRELUDE}
#[view]
fn root() -> impl View {
    let big = state(u64::MAX);
    let password = state(String::new());
    let round = state(0);
    vstack![
        text(format!("big: {big}")),
        secure_field("Password", password),
        counter("apples"),
        button("Next round", move || round.update(|n| *n += 1)),
        if round.get() == 0 { tally("branch") },
        tally("id").id(round.get()),
        for_each(round.get()..1, |n| *n, |_| tally("row")),
        tab_view(round, [tab("First", tally("tab")), tab("Second", ())]),
    ]
}

#[view]
fn counter(label: &str) -> impl View {
    let count = state(0_u8);
    let limit = state(9);
    hstack![text(format!("{count} of {limit}")), button(label, move || count.update(|n| *n += 1))]
}

#[view]
fn tally(label: &str) -> impl View {
    let marks = state(String::new());
    button(label, { let label = label.to_string(); move || marks.set(label.clone()) })
}
`),
);

beforeEach(() => site.client.command("reset", { view: null, ordinal: null }));

async function openPanel(t, name) {
  const page = await site.open(t, "/");
  await page.getByRole("tab", { name }).click();
  return page;
}

const row = (page, path) => page.getByRole("group", { name: path, exact: true });

async function edit(page, path, json) {
  await page.getByTitle(`Edit ${path}`).click();
  await control(page, `New value of ${path}`).fill(json);
  await page.keyboard.press("Enter");
}

test("the tree follows the app, and a value is edited in place or refused with the reason", async (t) => {
  const page = await openPanel(t, "State");
  await button(page, "apples").click();
  await shows(row(page, "root/counter.count"), "1");
  await edit(page, "root/counter.count", "300");
  await row(page, "root/counter.count")
    .getByRole("alert")
    .getByText(/expected u8/)
    .waitFor();
  await shows(page, "1 of 9");
  await control(page, "New value of root/counter.count").fill("7");
  await page.keyboard.press("Enter");
  await shows(page, "7 of 9");
});

test("one value, one view and everything are reset", async (t) => {
  const page = await openPanel(t, "State");
  await edit(page, "root.big", "1");
  await shows(page, "big: 1");
  await edit(page, "root/counter.limit", "5");
  await button(page, "apples").click();
  await shows(page, "1 of 5");
  await button(page, "Reset root/counter.count").click();
  await shows(page, "0 of 5");
  await button(page, "Reset root/counter").click();
  await shows(page, "0 of 9");
  await shows(page, "big: 1");
  await button(page, "Reset all").click();
  await shows(page, "big: 18446744073709551615");
});

test("large integers are shown and edited exactly", async (t) => {
  const page = await openPanel(t, "State");
  await shows(row(page, "root.big"), "18446744073709551615");
  await edit(page, "root.big", "9007199254740993");
  await shows(page, "big: 9007199254740993");
  await page.getByRole("tab", { name: "Report" }).click();
  const change = page.getByRole("article", { name: "root.big" }).locator("del, ins");
  await settles(() => change.allTextContents(), ["18446744073709551615", "9007199254740993"]);
});

test("hovering over a row outlines its view, and picking a view selects its row", async (t) => {
  const page = await openPanel(t, "State");
  await row(page, "root/counter.count").hover();
  const [outline, view] = [
    await page.locator(".outline").boundingBox(),
    await page.locator(".hstack").boundingBox(),
  ];
  for (const side of ["x", "y", "width", "height"]) assert.ok(Math.abs(outline[side] - view[side]) < 1, side);

  await button(page, "Pick a view").click();
  await button(page, "apples").click();
  assert.equal(await row(page, "root/counter").getAttribute("aria-current"), "true");
  await button(page, "apples").click();
  await shows(page, "1 of 9");
});

test("state that the app dropped is listed with its cause, and with advice", async (t) => {
  const page = await openPanel(t, "Dropped");
  for (const label of ["branch", "id", "row", "tab", "Next round"]) await button(page, label).click();
  const causes = { branch: "branch flipped", id: "id changed", row: "row removed", tab: "tab deselected" };
  for (const [label, cause] of Object.entries(causes)) {
    await shows(page.getByRole("article").filter({ hasText: `"${label}"` }), cause);
  }
  await page.getByText(/no keying.*binding/i).waitFor();
});

async function exported(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return fs.readFileSync(await download.path(), "utf8");
}

const importFile = (page, name, buffer) =>
  page.locator('input[type="file"]').setInputFiles({ name, mimeType: "application/json", buffer });

test("a secure field's value is masked in the state, the report and an export", async (t) => {
  const page = await openPanel(t, "State");
  const inspector = page.getByRole("complementary");
  await control(page, "Password").fill(SECRET);
  await settles(() => site.client.find("Password").props.value, SECRET);
  await shows(row(page, "root.password"), "masked");
  await button(page, "Reset root.password").click();
  await page.getByRole("tab", { name: "Report" }).click();
  await page.locator(".cause").getByText("root.password").waitFor();
  await button(page, "Restore root.password").click();
  await settles(() => control(page, "Password").inputValue(), SECRET);
  assert.ok(!(await inspector.innerHTML()).includes(SECRET));

  await page.getByRole("tab", { name: "Snapshots" }).click();
  const text = await exported(page, "Export the current state");
  assert.ok(text.includes("password") && !text.includes(SECRET), text);
  assert.ok(!site.host.output.includes(SECRET));
});

test("a malformed import names the cause and changes nothing", async (t) => {
  const page = await openPanel(t, "Snapshots");
  await importFile(page, "broken.json", Buffer.from('{"views": ['));
  await page
    .getByRole("log")
    .getByText(/nothing was imported.*line 1/i)
    .waitFor();
  assert.deepEqual((await site.client.command("snapshots")).snapshots, []);
});

test("a snapshot is saved, exported, deleted, imported and loaded into later code", async (t) => {
  const page = await openPanel(t, "Snapshots");
  await button(page, "apples").click({ clickCount: 3 });
  await shows(page, "3 of 9");
  await control(page, "Snapshot name").fill("three apples");
  await page.keyboard.press("Enter");
  const text = await exported(page, "Export three apples");
  await button(page, "Delete three apples").click();
  await button(page, "Delete for good three apples").click();
  await shows(page, "No snapshots");

  await button(page, "apples").click();
  site.app.write(
    "src/lib.rs",
    site.app
      .read()
      .replace(/\bcount\b/g, "eaten")
      .replace(" of ", " out of "),
  );
  await shows(page, "4 out of 9");
  await importFile(page, "basket.json", Buffer.from(`\ufeff${text}`, "utf16le"));
  await button(page, "Load basket").click();
  await shows(page, "3 out of 9");
});
