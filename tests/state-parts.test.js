// A model as a tree: reading, setting and restoring one part of a value, in the page and by command.

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { assertAccessible } from "./support/accessibility.js";
import { App, PRELUDE } from "./support/app.js";
import { button, control, hasFocus, panel, settles, shows } from "./support/browser.js";
import { visit } from "./support/visit.js";

const site = visit(() =>
  App.from(`${PRELUDE}
use std::collections::BTreeMap;

#[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize)]
struct Todo { id: u64, title: String, due: Option<Due> }

#[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize)]
enum Due { Soon, On { day: u8 } }

#[derive(Default, serde::Serialize, serde::Deserialize)]
struct Login { user: String, password: String }

#[view]
fn root() -> impl View {
    let todos = state(Vec::from_iter((0..3).map(|id| Todo { id, title: format!("todo {id}"), due: Some(Due::On { day: 1 }) })));
    let prices = state(BTreeMap::from([(String::from("<b>green.tea]"), u64::MAX)]));
    let login = state(Login::default());
    let log = state(Vec::from_iter((0..20_000).map(|n| format!("line {n}!"))));
    vstack![
        text(todos.with(|todos| Vec::from_iter(todos.iter().map(|todo| todo.title.clone())).join(", "))),
        text(prices.with(|prices| format!("{:?} {}", prices.values(), log.with(|log| log[19_999].clone())))),
        secure_field("Password", field!(login.password)),
        button("Rotate", move || todos.update(|todos| todos.rotate_left(1))),
        button("Pop", move || todos.update(Vec::pop)),
    ]
}
`),
);

beforeEach(() => site.client.command("reset", { view: null, ordinal: null }));

const row = (page, path) => page.getByRole("group", { name: path, exact: true });
const get = async (path) => (await site.app.run("state", "get", path)).stdout.trim();

async function refusal(...args) {
  const { code, stderr } = await site.app.run("state", ...args);
  assert.equal(code, 1, stderr);
  return stderr;
}

test("a part is set by its path, and a wrong path or type changes nothing", async () => {
  await site.app.json("state", "set", "root.todos[2].title", '"mine"');
  await site.app.json("state", "set", "root.todos[0].due.day", "9");
  await site.app.json("state", "set", "root.todos[1].due", '"Soon"');
  await site.app.json("state", "set", 'root.prices["<b>green.tea]"]', "18446744073709551614");
  await site.client.sees("todo 0, todo 1, mine");
  await site.client.sees("[18446744073709551614] line 19999!");
  const todos = await get("root.todos");
  assert.deepEqual(
    JSON.parse(todos).map(({ due }) => due),
    [{ On: { day: 9 } }, "Soon", { On: { day: 1 } }],
  );

  assert.match(await refusal("set", "root.todos[3].title", '"x"'), /that list has 3 rows/);
  assert.match(await refusal("set", "root.todos[0].titel", '"x"'), /did you mean `\.title`/);
  assert.match(await refusal("set", "root.todos[0].due.day", "300"), /expected u8/);
  assert.match(await refusal("set", "root.todos[0", "1"), /is not a path/);
  assert.match(await refusal("reset", "--only", "root.todos[0]"), /a part of a value/);
  assert.equal(await get("root.todos"), todos);
  await site.app.json("state", "undo");
  assert.equal(await get('root.prices["<b>green.tea]"]'), "18446744073709551615");
});

test("no part of a secret is shown, listed or found", async () => {
  await site.client.type("Password", "hunter2");
  assert.match(await refusal("get", "root.login.password"), /is a secret/);
  const outline = await site.client.command("outline", {
    search: "hunter2",
    open: [{ path: "root.login", count: 9 }],
  });
  assert.doesNotMatch(JSON.stringify(outline) + (await get("root.login")), /hunter2/);
  assert.deepEqual([outline.found, outline.branches], [[], []]);
});

test("one field is restored into its own row after the rows have moved, or refused", async (t) => {
  for (const index of [0, 1, 2])
    await site.app.json("state", "set", `root.todos[${index}].title`, `"mine ${index}"`);
  const reload = String((await site.app.json("state", "reset", "--only", "root.todos")).reload);
  const page = await site.open(t, "/");
  await site.client.click("Rotate");
  await button(page, "Restore root.todos[1].title").click();
  await shows(page, "mine 1, todo 2, todo 0");
  await site.app.json("state", "restore", "root.todos[2].title", "--reload", reload);
  await shows(page, "mine 1, mine 2, todo 0");
  await site.client.click("Pop");
  assert.match(
    await refusal("restore", "root.todos[0].title", "--reload", reload),
    /row that was `\[0\]` is gone/,
  );
});

test("the tree unfolds and edits one field from the keyboard, and follows the app", async (t) => {
  const page = await site.open(t, "/");
  await panel(page, "State");
  for (const path of ["root.todos", "root.todos[1]", "root.prices"])
    await button(page, `Parts of ${path}`).press("Enter");
  await shows(row(page, 'root.prices["<b>green.tea]"]'), '["<b>green.tea]"]');
  const title = page.getByTitle("Edit root.todos[1].title");
  await title.press("Enter");
  await control(page, "New value of root.todos[1].title").fill('"typed"');
  await assertAccessible(page, "an unfolded model");
  await page.keyboard.press("Enter");
  await shows(page, "todo 0, typed, todo 2");
  await settles(() => hasFocus(title), true);
  await site.client.click("Rotate");
  await shows(row(page, "root.todos[1].title"), '"todo 2"');
  await button(page, "Parts of root.todos").press("Enter");
  await title.waitFor({ state: "detached" });
});

test("of 20,000 rows a page is sent, and a search finds and edits any other", async (t) => {
  const { branches, views } = await site.client.command("outline", {
    search: "",
    open: [{ path: "root.log", count: 100 }],
  });
  assert.ok(JSON.stringify([branches, views]).length < 20_000);
  const page = await site.open(t, "/");
  await panel(page, "State");
  await button(page, "Parts of root.log").click();
  await row(page, "root.log[0]").waitFor();
  await control(page, "Search the state").fill("line 19999!");
  await page.getByTitle("Edit root.log[19999]").click();
  await control(page, "New value of root.log[19999]").fill('"last"');
  await page.keyboard.press("Enter");
  await shows(page, "[18446744073709551615] last");
});
