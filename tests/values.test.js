// Edits to the types and initialisers of stored values, through real builds. The rules themselves
// are tested in `host/core/src/reconnect/carry`; here each save makes many edits, to spare the compiler.

import assert from "node:assert/strict";
import test from "node:test";
import { PRELUDE, appFor, manifest } from "./support/app.js";

const DEPENDENCIES = `uuid = { version = "1", features = ["v4", "serde"] }
chrono = { version = "0.4", default-features = false, features = ["now", "serde"] }`;

const DERIVE = "#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]";

/** An app with these types, and one declaration for each of `values`: its initialiser, and what "Go" does to it. */
function source(types, values, more = "") {
  const all = Object.entries(values);
  return `${PRELUDE}
${types.map((type) => `${DERIVE}\n${type}`).join("\n")}
${more}
#[view]
fn root() -> impl View {
${all.map(([name, [initialiser]]) => `    let ${name} = state(${initialiser});`).join("\n")}
    let go = move || { ${all.map(([name, [, change]]) => (change ? `${name}.update(|v| { ${change}; });` : "")).join(" ")} };
    vstack![${all.map(([name]) => `text(format!("${name}={:?}", ${name}.get()))`).join(", ")}, button("Go", go)]
}
`;
}

const seeds = (title) => `fn seeds() -> Vec<String> { vec!["${title}".into()] }`;

const FIRST = source(
  [
    "struct Todo { id: u32, title: String, status: Status }",
    "enum Status { Open, Done }",
    "struct User { name: String, age: u32, note: String }",
    "struct Page { number: u32, #[serde(skip)] limit: u32 }",
    "struct Event { starts: chrono::DateTime<chrono::Utc>, seats: u32 }",
  ],
  {
    todos: [
      "Vec::<Todo>::new()",
      `v.extend([(1, "Milk", Status::Open), (2, "Rent", Status::Done)].map(|(id, title, status)| Todo { id, title: title.into(), status }))`,
    ],
    user: ["None::<User>", `*v = Some(User { name: "Sam".into(), age: 30, note: "hi".into() })`],
    page: ["Page { number: 1, limit: 20 }", "v.number = 2"],
    event: ["Event { starts: chrono::Utc::now(), seats: 10 }", "*v = Event { starts: chrono::DateTime::UNIX_EPOCH, seats: 11 }"],
    words: [`vec!["Mlik".to_string()]`, `v.push("Mine".into())`],
    seeded: ["seeds()", `v.push("Mine".into())`],
  },
  seeds("Old"),
);

const SECOND = source(
  [
    "struct Todo { id: u32, heading: String, status: Status, key: uuid::Uuid }",
    `#[serde(tag = "is")] enum Status { Open, Finished }`,
    "struct Bio { age: u32 }",
    `#[serde(rename_all = "UPPERCASE")] struct User { name: String, bio: Bio }`,
    "struct Page { number: u32, #[serde(skip)] limit: u32 }",
    "struct Event { starts: chrono::DateTime<chrono::Utc>, places: u32, open: bool }",
  ],
  {
    todos: ["Vec::<Todo>::new()", "v.clear()"],
    user: ["None::<User>"],
    page: ["Page { number: 1, limit: 20 }"],
    event: ["Event { starts: chrono::Utc::now(), places: 50, open: true }"],
    words: [`vec!["Milk".to_string()]`],
    seeded: ["seeds()"],
  },
  seeds("New"),
);

test("a model's data follows edits to its types and initialisers", async (t) => {
  const app = appFor(t, FIRST);
  app.write("Cargo.toml", manifest(app.name, DEPENDENCIES));
  let { host, client } = await app.start();
  await client.click("Go");
  const shown = () => Object.fromEntries(client.texts().map((text) => text.replaceAll('"', "'").split("=")));
  const byName = ({ entries }) => Object.fromEntries(entries.map((entry) => [entry.name, entry]));
  const first = shown();
  await client.command("save_snapshot", { name: "first", replace: false });

  const report = await client.reloadAfter(() => app.write("src/lib.rs", SECOND));
  const { reload } = report;
  const entries = byName(report);
  const key = "key: 00000000-0000-0000-0000-000000000000";
  const second = {
    todos: `[Todo { id: 1, heading: 'Milk', status: Open, ${key} }, Todo { id: 2, heading: 'Rent', status: Finished, ${key} }]`,
    user: "Some(User { name: 'Sam', bio: Bio { age: 30 } })",
    page: "Page { number: 2, limit: 20 }",
    event: "Event { starts: 1970-01-01T00:00:00Z, places: 50, open: true }",
    words: "['Milk', 'Mine']",
    seeded: "['Old', 'Mine']",
  };

  await t.test("each value keeps all that has a place, and the report names the rest", () => {
    assert.deepEqual(shown(), second);
    const summary = Object.values(entries).map(({ name, outcome, lost, guessed }) => [name, [outcome, lost, guessed]]);
    assert.deepEqual(Object.fromEntries(summary), {
      todos: ["migrated", [], false],
      user: ["migrated", ["note"], false],
      page: ["kept", ["limit"], false],
      event: ["reset", ["places"], false],
      words: ["migrated", [], false],
      seeded: ["kept", [], false],
    });
    assert.equal(entries.todos.reason, "`Done` renamed to `Finished`; `title` renamed to `heading` in 2 rows; added `key` in 2 rows");
  });

  await t.test("a value or one field is restored under today's names", async () => {
    await client.click("Go");
    await client.command("restore", { reload, entry: entries.todos.entry });
    assert.equal(shown().todos, second.todos);
    await client.command("restore", { reload, entry: entries.event.entry, part: "places" });
    assert.equal(shown().event, second.event.replace("50", "11"));
    await assert.rejects(client.command("restore", { reload, entry: entries.user.entry, part: "note" }), /its type has changed/);
    await client.command("restore", { reload, entry: entries.user.entry });
    assert.deepEqual(byName(await client.report()).user.lost, ["note"]);
  });

  await t.test("new seed data is offered, and a reset takes it", async () => {
    assert.deepEqual(report.entries.filter(({ offered }) => offered).map(({ name }) => name), ["seeded"]);
    await host.prints(/root\.seeded +its initial value has changed outside the initialiser/);
    await client.command("reset", { view: entries.seeded.view_id, ordinal: entries.seeded.ordinal });
    assert.equal(shown().seeded, "['New']");
  });

  await t.test("a snapshot from before the edits loads, and says what has no place", async () => {
    await client.command("load_snapshot", { name: "first" });
    assert.deepEqual([shown().todos, shown().user], [second.todos, second.user]);
    assert.deepEqual(byName(await client.report()).user.lost, ["note"]);
  });

  await t.test("undo brings back all that can come back", async () => {
    await client.command("undo", { reload });
    assert.deepEqual(shown(), { ...second, event: second.event.replace("50", "11"), words: first.words });
    assert.deepEqual(byName(await client.report()).user.lost, ["note"]);
  });

  await t.test("the old source brings the old values back, though the host was stopped", async () => {
    await host.stop();
    app.write("src/lib.rs", FIRST);
    ({ host, client } = await app.start());
    assert.deepEqual(shown(), first);
    const warnings = (await client.report()).entries.filter(({ name, lost, guessed }) => name !== "page" && (lost.length > 0 || guessed));
    assert.deepEqual(warnings, []);
  });
});
