// The reconnection table of docs/keying.md, as edits of one app.

import { PRELUDE } from "./app.js";

const NAME = "    let name = state(String::new());\n";
const BIO = "    let bio = state(String::new());\n";
const PROFILE = `#[view]
pub fn profile() -> impl View {
${NAME}
${BIO}    vstack![text_field("Name", name), text_field("Bio", bio), text("below".repeat(1))]
}
`;

/** The same views stand once on their own, and once in each of two rows. */
export const SOURCE = `${PRELUDE}
#[derive(Default, serde::Serialize, serde::Deserialize)]
struct Address { city: String }

#[view]
fn counter(label: &'static str) -> impl View {
    let count = state(0i32);
    let address = state(Address::default());
    button(label, move || {
        count.update(|n| *n += 1);
        address.update(|address| address.city = label.into());
    })
}

${PROFILE}
#[view]
fn page() -> impl View {
    vstack![
        profile(),
        counter("A"),
        counter("B"),
    ]
}

#[view]
fn root() -> impl View {
    vstack![page(), for_each([7, 8], |id| *id, |_| page())]
}
`;

export const PAGES = ["root/page", "root/page[7]", "root/page[8]"];

/** Changes every value from its initial one, differently on each page. */
export async function fillIn(client) {
  for (const page of PAGES.keys()) {
    await client.type("Name", `Sam ${page}`, page);
    await client.type("Bio", `Rust ${page}`, page);
    await client.click("A", page);
    for (let clicks = 0; clicks < page + 2; clicks++) await client.click("B", page);
  }
}

const swap = (from, to) => (text) => {
  if (!text.includes(from)) throw new Error(`the source has no ${from}`);
  return text.replaceAll(from, to);
};
const all = (expected) => ({ ordinal: expected, "source-location": expected, tracked: expected });
const sam = (page) => `Sam ${page}`;
const rust = (page) => `Rust ${page}`;
const kept = { "profile.name": ["kept", sam], "profile.bio": ["kept", rust] };
const reset = { "profile.name": ["reset", ""], "profile.bio": ["reset", ""] };
const lastReset = { ...kept, "profile.bio": ["reset", ""] };
const counts = (outcome) => ({ "counter.count": [outcome, 1], "counter#2.count": [outcome, (page) => page + 2] });
const countsReset = { "counter.count": ["reset", 0], "counter#2.count": ["reset", 0] };

export const swapDeclarations = swap(`${NAME}\n${BIO}`, `${BIO}\n${NAME}`);
const addField = swap("{ city: String }", "{ zip: u32, city: String }");
const widen = swap("0i32", "0i64");
const renameView = swap("profile()", "account()");
const swapCalls = swap('counter("A"),\n        counter("B")', 'counter("B"),\n        counter("A")');

/**
 * Each row has an edit, any other files, and under each keying the outcome and value of what it
 * touches. `then` is a second row that goes on from the first.
 */
export const ROWS = {
  "change code below the declarations": { edit: swap("repeat(1)", "repeat(2)"), ...all({ ...kept, ...counts("kept") }) },
  "swap two declarations of one type": {
    edit: swapDeclarations,
    ordinal: { "profile.name": ["crossed", rust], "profile.bio": ["crossed", sam] },
    "source-location": reset,
    tracked: kept,
  },
  "remove a blank line between two": { edit: swap(`${NAME}\n`, NAME), ordinal: kept, "source-location": lastReset, tracked: kept },
  "insert one of another type between two": {
    edit: swap(BIO, `    let _age = state(3);\n${BIO}`),
    ordinal: lastReset,
    "source-location": lastReset,
    tracked: { ...kept, "profile._age": ["new", 3] },
  },
  "insert one of the same type above two": {
    edit: swap(NAME, `    let _title = state(String::new());\n${NAME}`),
    ordinal: { "profile._title": ["crossed", sam], "profile.name": ["crossed", rust], "profile.bio": ["reset", ""] },
    "source-location": reset,
    tracked: { ...kept, "profile._title": ["new", ""] },
  },
  "add a line at the top of the file": { edit: (text) => `// top\n${text}`, ordinal: kept, "source-location": reset, tracked: kept },
  "rename a declaration": { edit: swap("bio", "about"), ...all({ "profile.name": ["kept", sam], "profile.about": ["kept", rust] }) },
  "rename the view": { edit: renameView, ...all({ "account.name": ["kept", sam], "account.bio": ["kept", rust] }) },
  "move the view to another file": {
    edit: swap(PROFILE, "mod other;\nuse other::profile;\n"),
    files: { "src/other.rs": `use devhost_view::prelude::*;\n${PROFILE}` },
    ordinal: kept,
    "source-location": reset,
    tracked: kept,
  },
  "wrap a view and add text above it": { edit: swap("        profile(),", '        text("Hi"), hstack![profile().padding(4)],'), ...all(kept) },
  "swap two calls of one view": {
    edit: swapCalls,
    ...all({ "counter.count": ["kept", (page) => page + 2], "counter#2.count": ["kept", 1] }),
  },
  "comment a call out, then back in": {
    edit: swap("        profile(),", "        // profile(),"),
    ...all({ "profile.name": ["parked", null], "profile.bio": ["parked", null] }),
    then: { edit: swap("// profile(),", "profile(),"), ...all({ "profile.name": ["restored", sam], "profile.bio": ["restored", rust] }) },
  },
  "add a field to a stored struct": { edit: addField, ...all({ "counter.address": ["migrated", { zip: 0, city: "A" }] }) },
  "change i32 to i64": { edit: widen, ordinal: countsReset, "source-location": countsReset, tracked: counts("migrated") },
  "change the initial value": {
    edit: swap("0i32", "9i32"),
    ordinal: counts("kept"),
    "source-location": counts("kept"),
    tracked: { "counter.count": ["reset", 9], "counter#2.count": ["reset", 9] },
  },
  "extract a declaration into a new subview": {
    edit: (text) =>
      swap('text_field("Bio", bio)', "about()")(swap(BIO, "")(text)) + `#[view]\nfn about() -> impl View {\n${BIO}    text_field("Bio", bio)\n}\n`,
    ...all({ "profile/about.bio": ["new", ""], "profile.bio": ["parked", null] }),
    tracked: { "profile/about.bio": ["kept", rust], "profile.name": ["kept", sam] },
  },
  "break the build, then fix it": {
    edit: swap("repeat(1)", "repeat(oops)"),
    fails: true,
    then: { edit: swap("repeat(oops)", "repeat(3)"), ...all({ ...kept, ...counts("kept") }) },
  },
  "several edits in one save": {
    edit: (text) => [swapDeclarations, renameView, addField, widen, swapCalls].reduce((text, edit) => edit(text), text),
    ordinal: { "account.name": ["crossed", rust], "account.bio": ["crossed", sam], ...countsReset },
    "source-location": { "account.name": ["reset", ""], "counter.address": ["migrated", { zip: 0, city: "B" }], ...countsReset },
    tracked: {
      "account.name": ["kept", sam],
      "account.bio": ["kept", rust],
      "counter#2.count": ["migrated", 1],
      "counter.address": ["migrated", { zip: 0, city: "B" }],
    },
  },
};
