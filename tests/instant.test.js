// Saves that need no compiler give what a build would.

import assert from "node:assert/strict";
import test from "node:test";
import { PRELUDE, appFor } from "./support/app.js";
import { seeded } from "./support/random.js";

/** Each part of the source that an edit may change, with what it may become. The first is the start. */
const CHOICES = {
  title: ['"Title"', '""', '"é \\u{1F980} \\"q\\""', 'r#"raw "x""#', '"two\\nlines"', '"split\nline"', '"{braces}"'],
  label: ['"Add"', '"Add one"', '"+"'],
  format: ['"{count} left"', '"left: {count}"', '"{{{count}}}"', '"1{count}1"', '"{count:3} left"', '"none"'],
  padding: ["8", "0", "16.5", "0x10", "1_0", "1e1", "99999999999"],
  flag: ["false", "true"],
  opacity: ["0.5", "1.0", "0.1"],
  initial: ["1", "2"],
  id: ['"a"', '"b"'],
  argument: ['"left"', '"right"'],
  constant: ['"c"', '"d"'],
  pattern: ["2", "3"],
  comment: ["", "/* a note */"],
};
const START = Object.fromEntries(Object.entries(CHOICES).map(([name, [first]]) => [name, first]));

const source = (part) => `${PRELUDE}
const WORD: &str = ${part.constant};

#[view]
fn root() -> impl View {
    let count = state(${part.initial});
    vstack![ ${part.comment}
        text(${part.title}),
        button(${part.label}, move || count.update(|n| *n += 1)),
        text(format!(${part.format})).opacity(${part.opacity}),
        text(WORD).disabled(${part.flag}),
        match count.get() { ${part.pattern} => text("hit"), _ => text("miss") },
        child(${part.argument}).id(${part.id}),
    ]
    .padding(${part.padding})
}

#[view]
fn child(side: &'static str) -> impl View {
    let note = state(String::new());
    text_field(side, note)
}
`;

const picture = (client) => client.elements().map(({ kind, props }) => ({ kind, props }));
const first = (client, kind) => client.elements().find((element) => element.kind === kind);

for (const [keying, seed] of [["tracked", 1], ["source-location", 2]]) {
  test(`random edits under ${keying} give what a build of each gives`, async (t) => {
    const [patched, built] = [appFor(t, source(START)), appFor(t, source(START))];
    // A file that may be read as data is always compiled.
    const compiled = (text) => `${text}const _: &[u8] = include_bytes!("lib.rs");\n`;
    built.write("src/lib.rs", compiled(source(START)));
    built.write("devhost.toml", "patches = false\n");
    const clients = [(await patched.start(["--keying", keying])).client, (await built.start(["--keying", keying])).client];
    const random = seeded(seed);
    const names = Object.keys(CHOICES);
    const causes = { instant: 0, save: 0 };
    let parts = START;
    for (let round = 0; round < 45; round++) {
      const name = names[random(3) ? random(6) : random(names.length)];
      const others = CHOICES[name].filter((choice) => choice !== parts[name]);
      const next = { ...parts, [name]: others[random(others.length)] };
      for (const client of clients) {
        await client.event(first(client, "text_field"), "input", `round ${round}`);
        if (round % 4 === 0) await client.event(first(client, "button"), "click");
      }
      const [ours, theirs] = await Promise.all([
        clients[0].reloadAfter(() => patched.write("src/lib.rs", source(next))),
        clients[1].reloadAfter(() => built.write("src/lib.rs", compiled(source(next)))),
      ]);
      const story = ({ problem, entries }) => [problem?.kind, entries.map((entry) => ({ ...entry, keyings: null }))];
      const edit = `round ${round}: ${name} became ${next[name]}`;
      assert.equal(theirs.cause, "save");
      assert.deepEqual(story(ours), story(theirs), edit);
      assert.deepEqual(picture(clients[0]), picture(clients[1]), edit);
      assert.deepEqual(await clients[0].values(), await clients[1].values(), edit);
      if (["initial", "id", "argument", "constant", "pattern"].includes(name)) assert.equal(ours.cause, "save", edit);
      causes[ours.cause]++;
      parts = next;
    }
    assert.ok(causes.instant >= 10 && causes.save >= 5, JSON.stringify(causes));
  });
}

test("a patch holds", async (t) => {
  const crashing = (part) => source({ ...START, ...part }).replace("vstack![", 'vstack![button("Crash", || std::process::abort()),');
  const app = appFor(t, crashing({}));
  let { host, client } = await app.start();
  async function instant(title, change = (text) => text) {
    const report = await client.reloadAfter(() => app.write("src/lib.rs", change(crashing({ title: `"${title}"` }))));
    assert.deepEqual([report.cause, client.texts()[0], client.status.phase], ["instant", title, "live"]);
  }

  await t.test("from A to B to A", async () => {
    for (const title of ["B", "Title", "B"]) await instant(title);
    await host.prints(/ms \(instant\) {2}2 kept/);
  });
  await t.test("in a new tab", async () => {
    assert.equal((await host.connect()).texts()[0], "B");
  });
  await t.test("across a crash", async () => {
    await client.reloadAfter(() => client.click("Crash"));
    assert.equal(client.texts()[0], "B");
    await instant("C");
  });
  await t.test("across a failed build", async () => {
    await client.reloadAfter(() => app.write("src/lib.rs", `${app.read()} oops`));
    assert.deepEqual([client.status.phase, client.texts()[0]], ["failed", "C"]);
    await instant("D");
  });
  await t.test("with CRLF and a byte-order mark", () => instant("E", (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`));
  await t.test("across a restart of the host", async () => {
    await host.stop();
    ({ host, client } = await app.start());
    assert.deepEqual([client.texts()[0], (await client.report()).stages.map(({ name }) => name)], ["E", ["render"]]);
  });
  await t.test("during a build", async () => {
    // Evaluating this constant takes longer than any test.
    app.write("src/lib.rs", `${app.read()}#[allow(long_running_const_eval)] const _: () = loop {};`);
    await client.phase("building");
    assert.equal(client.texts()[0], "E");
    await instant("F");
  });
});

test("a literal edit made the moment that a build shows is patched, also in a new module", async (t) => {
  const part = (words) => `use devhost_view::prelude::*;\n#[view]\npub fn part() -> impl View { text("${words}") }`;
  const root = (round) => `${PRELUDE}mod part${round};\n#[view]\nfn root() -> impl View { part${round}::part() }`;
  const app = appFor(t, { "src/lib.rs": root(0), "src/part0.rs": part("start") });
  const { client } = await app.start();
  for (let round = 1; round <= 10; round++) {
    const file = `src/part${round}.rs`;
    const saveAgain = () => {
      if (!client.texts().includes(`built ${round}`)) return;
      client.socket.off("message", saveAgain);
      app.write(file, part(`patched ${round}`));
    };
    client.socket.on("message", saveAgain);
    app.write(file, part(`built ${round}`));
    app.write("src/lib.rs", root(round));
    await client.sees(`patched ${round}`);
    assert.equal((await client.report()).cause, "instant");
  }
});

test("a function that shadows one of ours is compiled", async (t) => {
  const app = appFor(t, `${PRELUDE}
fn text(words: &str) -> impl View { devhost_view::text(words.to_uppercase()) }
#[view]
fn root() -> impl View { text("one") }`);
  const { client } = await app.start();
  const report = await client.reloadAfter(() => app.edit("one", "two"));
  assert.deepEqual([report.cause, client.texts()], ["save", ["TWO"]]);
});
