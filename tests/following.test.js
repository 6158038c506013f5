// State follows an edit of the source: on screen and off, over several saves, and back again.

import assert from "node:assert/strict";
import test from "node:test";
import { PRELUDE, appFor } from "./support/app.js";
import { Story } from "./support/story.js";

/** Shows `label=value;`, and has a button named as the label. */
const counting = (label, name = "n") => `hstack![text(format!("{}={${name}};", ${label})), button(${label}.to_string(), move || ${name}.update(|n| *n += 1))]`;
const view = (name, parameters, body) => `#[view]\nfn ${name}(${parameters}) -> impl View {\n    ${body}\n}\n`;
const meter = (name = "meter", state = "n") => view(name, "label: impl std::fmt::Display", `let ${state} = state(0);\n    ${counting("label", state)}`);
/** It has no label, so its calls are all alike. */
const BARE = view("bare", "", 'let n = state(0);\n    hstack![text(format!("{n};")), button("Up", move || n.update(|n| *n += 1))]');
const app = (body, more = "") => `${view("root", "", body)}${meter()}${BARE}${more}`;
const stack = (...members) => `vstack![\n        ${members.join(",\n        ")},\n    ]`;
const [A, B, C] = ["A", "B", "C"].map((label) => `meter("${label}")`);
const beside = (label) => `hstack![text("${label}="), bare()]`;
const tabs = (...pages) => `let chosen = state(0usize);\n    tab_view(chosen, [${pages.map(([label, content]) => `tab("${label}", ${content}).keep_state()`).join(", ")}])`;
const rows = (row, { kind = "list", items = "1..=300u32", id = "|id| *id" } = {}) => `${kind}(${items}, ${id}, ${row})`;

const AB = ["A", "B", "B"];
const UPS = ["Up", ["Up", 1], ["Up", 1]];

/** The sources in turn, the clicks after the first, and what the last shows. No save may warn, and each can be undone. */
const PLAIN = {
  "the first of two like calls under headings is removed": [[app(stack(`section("In", ${beside("X")})`, `section("Out", ${beside("Y")})`)), app(stack(`section("Out", ${beside("Y")})`))], UPS, "Y=2;"],
  "two labels change places, which needs no compiler": [[app(stack(beside("X"), beside("Y"))), app(stack(beside("Y"), beside("X")))], UPS, "Y=2;X=1;"],
  "labels stand before their calls in one stack": [[app(stack('text("X=")', "bare()", 'text("Y=")', "bare()")), app(stack('text("Z=")', "bare()", 'text("Y=")', "bare()", 'text("X=")', "bare()"))], UPS, "Z=0;Y=2;X=1;"],
  "one call goes and another comes elsewhere": [[app(stack(A, B)), app(stack(B, C))], AB, "B=2;C=0;"],
  "a label is reworded": [[app(stack(A, B)), app(stack(C, B))], AB, "C=1;B=2;"],
  "calls in a tuple go through a plain function": [
    ['("A"), row("B")', '("B"), row("A")'].map((calls) => app(`form((row${calls}))`, "fn row(label: &'static str) -> impl View { vstack![meter(label)] }")),
    AB,
    "B=2;A=1;",
  ],
  "calls in branches go through a closure": [
    ['if true { row("A") } else { row("C") }, row("B")', 'row("B"), if false { row("C") } else { row("A") }'].map((members) => app(`let row = |label| meter(label);\n    vstack![${members}]`)),
    AB,
    "B=2;A=1;",
  ],
  "calls become a macro's": [[app(stack(A, B)), `macro_rules! boxed { ($label:expr) => { meter($label).padding(2) }; }\n${app(stack('boxed!("B")', 'boxed!("A")'))}`], AB, "B=2;A=1;"],
  "calls become another view's content": [[app(stack(A, B)), app(stack(`card(${B})`, `card(${A})`), view("card", "content: impl View", "vstack![content]"))], AB, "B=2;A=1;"],
  "each call is wrapped in a view that takes its label": [[app(stack(A, B)), app(stack('card("A")', 'card("B")'), view("card", "title: &'static str", "meter(title).padding(1)"))], AB, "A=1;B=2;"],
  "a view and its state are renamed, and it gains another": [
    [app(stack(A, B)), view("root", "", stack('gauge("A")', 'gauge("B")')) + meter("gauge", "level").replace("let level", "let _open = state(false);\n    let level")],
    AB,
    "A=1;B=2;",
  ],
  "state is hoisted out of a view that is called twice": [
    [app(stack(A, B)), view("root", "", `let second = state(0);\n    let first = state(0);\n    ${stack('meter("A", first.into())', 'meter("B", second.into())')}`) + view("meter", "label: impl std::fmt::Display, n: Binding<i32>", counting("label"))],
    AB,
    "A=1;B=2;",
  ],
  "repeated code becomes a view": [[view("root", "", `let a = state(0);\n    let b = state(0);\n    ${stack(counting('"A"', "a"), counting('"B"', "b"))}`), view("root", "", stack(B, A)) + meter()], AB, "B=2;A=1;"],
  "a call is cut, its view renamed, and the call pasted elsewhere": [
    [app(stack(A, B)), app(stack(B)), view("root", "", stack('gauge("B")')) + meter("gauge"), view("root", "", stack('gauge("B")', "side()")) + view("side", "", 'gauge("A")') + meter("gauge")],
    AB,
    "B=2;A=1;",
  ],
  "an id gains a type": [[rows("meter", { kind: "for_each", items: "1..=2u32" }), rows("meter", { kind: "for_each", items: "1..=2u32", id: "|id| id.to_string()" })].map((body) => app(body)), ["2"], "1=0;2=1;"],
  "the fields of an id are reordered, and one is renamed": [
    [["x", "x: u8, y: u8"], ["across", "y: u8, across: u8"]].map(([x, fields]) =>
      app(
        rows(`|at| meter(at.${x} * 10 + at.y)`, { kind: "for_each", items: `[At { ${x}: 1, y: 2 }, At { ${x}: 2, y: 1 }]`, id: "|at| at.clone()" }),
        `#[derive(Clone, serde::Serialize)]\nstruct At { ${fields} }`,
      ),
    ),
    ["12"],
    "12=1;21=0;",
  ],
  "a view is written in one save, and used in the next": [
    [`let n = state(0);\n    ${counting('"A"')}`, `let n = state(0);\n    ${counting('"A"')}`, "part()"].map((body, save) => view("root", "", body) + (save ? view("part", "", `let n = state(0);\n    ${counting('"A"')}`) : "")),
    ["A"],
    "A=1;",
  ],
  "declarations become calls of a helper": [
    ["state(0)", "use_count()"].map((made) => `${view("root", "", `let a = ${made};\n    let b = ${made};\n    ${stack(counting('"A"', "a"), counting('"B"', "b"))}`)}#[dynamic_property]\nfn use_count() -> State<i32> { let count = state(0); count }`),
    AB,
    "A=1;B=2;",
  ],
  "a typo in an id is mended": [['"Aples"', '"Apples"'].map((id) => app(rows("meter", { kind: "for_each", items: `[${id}, "Pears"]` }))), ["Aples"], "Apples=1;Pears=0;"],
  "written-out items change places, and their ids are indexes": [
    ['"A", "B"', '"B", "A"'].map((items) => app(rows("|(_, label)| meter(label)", { kind: "for_each", items: `[${items}].into_iter().enumerate()`, id: "|item| item.0" }))),
    AB,
    "B=2;A=1;",
  ],
  "declarations become a model": [
    [
      view("root", "", `let a = state(0);\n    let b = state(0);\n    ${stack(counting('"A"', "a"), counting('"B"', "b"))}`),
      `#[derive(Default, Observable, serde::Serialize, serde::Deserialize)]\nstruct Both { a: i32, b: i32 }\n${view("root", "", 'let both = model(Both::default());\n    text(format!("{} {}", both.a, both.b))')}`,
    ],
    AB,
    "1 2",
  ],
};

async function storyFor(t) {
  const project = appFor(t, PRELUDE + app("spacer()"));
  const { host, client } = await project.start();
  return new Story(project, host, client);
}

test("an ordinary edit carries every value, with no warning", async (t) => {
  const story = await storyFor(t);
  for (const [name, [[first, ...saves], clicks, shown]] of Object.entries(PLAIN)) {
    await t.test(name, async () => {
      await story.begin(first);
      await story.click(...clicks);
      const before = story.text;
      for (const source of saves) {
        await story.save(source);
        assert.deepEqual(await story.warnings(), []);
      }
      assert.equal(story.text, shown);
      await story.client.command("undo");
      assert.equal(story.text, shown, "the state from before the edit follows it again");
      await story.save(first);
      assert.equal(story.text, before, "the old source brings the old values back");
    });
  }
});

test("what is off screen fares as what is on screen", async (t) => {
  const story = await storyFor(t);
  const outcomes = async (...values) => (await story.entries()).filter(({ before }) => values.includes(before)).map(({ outcome, waiting }) => [outcome, waiting]);
  async function withFarRow() {
    await story.begin(app(rows("meter")));
    await story.scroll("end");
    await story.click("299");
    await story.scroll("top");
  }

  await t.test("a row is wrapped, its list extracted, and its view and state renamed", async () => {
    await withFarRow();
    await story.save(app(rows("card"), view("card", "id: u32", "meter(id)")));
    await story.save(view("root", "", "feed()") + view("feed", "", rows("card")) + view("card", "id: u32", "gauge(id)") + meter("gauge", "level"));
    assert.deepEqual(await outcomes(1), [["kept", true]]);
    assert.equal((await story.client.values())["root/feed/gauge[299].level"], 1);
    await story.scroll("end");
    story.shows("299=1;");
    assert.deepEqual(await outcomes(1), [["kept", false]]);
  });

  await t.test("a row that an edit took out of the list is parked, and comes back", async () => {
    await withFarRow();
    await story.save(app(rows("meter", { items: "1..=200u32" })));
    assert.deepEqual(await outcomes(1), [["parked", false]]);
    await story.save(app(rows("meter")));
    await story.scroll("end");
    story.shows("299=1;");
  });

  await t.test("a row's declaration that is gone is parked at once", async () => {
    await withFarRow();
    await story.save(view("root", "", rows("meter")) + view("meter", "id: u32", 'text(format!("{id}"))'));
    assert.deepEqual(await outcomes(1), [["parked", false]]);
  });

  await t.test("the labels of tabs are mended, with one of them hidden", async () => {
    await story.begin(app(tabs(["Frist", A], ["Secnod", B])));
    await story.click("A");
    await story.tab("Secnod");
    await story.click("B", "B");
    await story.save(app(tabs(["First", A], ["Second", B])));
    story.shows("B=2;");
    await story.tab("First");
    story.shows("A=1;");
  });

  await t.test("a tab that a loop makes is relabelled, and then removed", async () => {
    const looped = (labels) => app(`let chosen = state(0usize);\n    tab_view(chosen, [${labels}].map(|label| tab(label, meter(label)).keep_state()))`);
    await story.begin(looped('"Mon", "Tue"'));
    await story.tab("Tue");
    await story.click("Tue");
    await story.tab("Mon");
    await story.save(looped('"Mon", "Tuesday"'));
    await story.tab("Tuesday");
    story.shows("Tuesday=1;");
    await story.tab("Mon");
    await story.save(looped('"Mon"'));
    assert.deepEqual(await outcomes(1), [["parked", false]]);
  });

  await t.test("a view moves into a closed sheet, and on to a page", async () => {
    await story.begin(app(stack(A)));
    await story.click("A");
    await story.save(app(`let open = state(false);\n    spacer().sheet("More", open, || ${A})`));
    assert.deepEqual(await outcomes(1), [["kept", true]]);
    await story.save(app(`let path = state(Vec::<u8>::new());\n    navigation_stack(path, navigation_link("Go", 7u8), |_| ${A})`));
    await story.click("Go");
    story.shows("A=1;");
  });

  await t.test("a closed preview is renamed along with its view, while the host is stopped", async () => {
    await story.begin(app("spacer()", `#[preview]\nfn sample() -> impl View { ${A} }`));
    await story.open("sample");
    await story.click("A");
    await story.host.stop();
    story.app.write("src/lib.rs", PRELUDE + view("root", "", "spacer()") + meter("gauge") + '#[preview]\nfn example() -> impl View { gauge("A") }');
    const { host, client } = await story.app.start();
    Object.assign(story, { host, client, main: client });
    await story.open("example");
    story.shows("A=1;");
  });

  await t.test("an open preview is renamed, and its tab is told where it went", async () => {
    const old = story.client;
    story.app.edit("fn example", "fn showcase");
    assert.match((await old.problem(/no preview/)).help, /::showcase`/);
    assert.match(Object.values(old.status.renamed_previews).join(), /::showcase$/);
    await story.main.phase("live");
    await story.open("showcase");
    story.shows("A=1;");
  });
});

test("what the source leaves open is said", async (t) => {
  const story = await storyFor(t);
  const warnings = async () => (await story.warnings()).map(({ outcome, guessed }) => (guessed ? "guessed" : outcome));

  await t.test("a duplicated line is a guess, until one of the two gets another label", async () => {
    await story.begin(app(stack(A)));
    await story.click("A");
    await story.save(app(stack(A, A)));
    assert.deepEqual([story.text, await warnings()], ["A=1;A=0;", ["guessed"]]);
    await story.save(app(stack(B, A)));
    assert.deepEqual([story.text, await warnings()], ["B=0;A=1;", []]);
  });

  await t.test("of two equal lines one goes, so both values are parked until it is back", async () => {
    await story.begin(app(stack("bare()", "bare()")));
    await story.click(...UPS);
    await story.save(app(stack("bare()")));
    assert.deepEqual([story.text, await warnings()], ["0;", ["reset"]]);
    await story.save(app(stack("bare()", "bare()")));
    assert.equal(story.text, "1;2;");
  });

  await t.test("the views of one loop keep their order, which is a guess once the loop is edited", async () => {
    const loop = (labels, more = "") => app(`let [x, y] = [${labels}].map(|label| meter(label));\n    vstack![x, y]${more}`);
    await story.begin(loop('"A", "B"'));
    await story.click(...AB);
    await story.save(loop('"A", "B"', ".padding(1)"));
    assert.deepEqual([story.text, await warnings()], ["A=1;B=2;", []]);
    await story.save(loop('"B", "A"'));
    assert.deepEqual(await warnings(), ["guessed", "guessed"]);
  });

  await t.test("ids that were indexes are not taken for the items' own", async () => {
    const keyed = (id) => app(rows("|(_, item)| meter(item)", { kind: "for_each", items: "[1, 2, 3].into_iter().enumerate()", id }));
    await story.begin(keyed("|(at, _)| *at"));
    await story.click("2");
    await story.save(keyed("|(_, item)| *item"));
    assert.equal(story.text, "1=0;2=0;3=0;");
    assert.ok((await warnings()).includes("reset"));
    await story.save(keyed("|(at, _)| *at"));
    story.shows("2=1;");
  });

  await t.test("rows that come from another collection are a guess", async () => {
    const from = (items) => app(rows("meter", { kind: "for_each", items }), "const OPEN: [u32; 1] = [1];\nconst DONE: [u32; 1] = [1];");
    await story.begin(from("OPEN"));
    await story.click("1");
    await story.save(from("DONE"));
    assert.deepEqual(await warnings(), ["guessed"]);
  });

  const field = (control, name, label) => view("root", "", `let ${name} = state(String::new());\n    vstack![${control}("${label}", ${name}), button("Clear", move || ${name}.set(String::new()))]`);
  await t.test("a guess that is declined stays parked, and returns with the old code", async () => {
    await story.begin(field("text_field", "street", "Street"));
    await story.client.type("Street", "High Road");
    await story.save(field("text_editor", "remark", "Remark"));
    const [guess] = await story.warnings();
    assert.deepEqual([guess.name, guess.guessed], ["remark", true]);
    await story.client.command("decline", { reload: story.report.reload, entry: guess.entry });
    await story.save(`${field("text_editor", "remark", "Remark")}fn _other() {}`);
    assert.equal(story.client.find("Remark").props.value, "");
    await story.save(field("text_field", "street", "Street"));
    assert.equal(story.client.find("Street").props.value, "High Road");
  });

  await t.test("no guess carries a secret", async () => {
    await story.begin(field("secure_field", "pin", "PIN"));
    await story.client.type("PIN", "2468");
    await story.save(field("text_field", "query", "Search"));
    assert.equal(story.client.find("Search").props.value, "");
    assert.match((await story.entries()).find(({ name }) => name === "pin").reason, /secret/);
    await story.save(field("secure_field", "pin", "PIN"));
    assert.equal(story.client.find("PIN").props.value, "2468");
  });
});

test("a secret goes to no field with another label, and comes back with its own", async (t) => {
  const story = await storyFor(t);
  const inRoot = (field) => view("root", "", `let input = state(String::new());\n    ${field}, input)`);
  const helped = (name, field) => `${view("root", "", `let ${name} = use_text();\n    ${field}, ${name})`)}#[dynamic_property]\nfn use_text() -> State<String> { let value = state(String::new()); value }`;
  for (const [before, after] of [
    [inRoot('secure_field("PIN"'), inRoot('text_field("Search"')],
    [helped("pin", 'secure_field("PIN"'), helped("query", 'text_field("Search"')],
  ]) {
    await story.begin(before);
    await story.client.type("PIN", "hunter2");
    await story.save(after);
    assert.doesNotMatch(JSON.stringify(story.client.elements()), /hunter2/);
    await story.save(before);
    assert.match(JSON.stringify(story.client.elements()), /hunter2/);
  }
});
