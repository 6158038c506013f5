// Small apps that several test files start from.

import { PRELUDE } from "./app.js";

/**
 * A counter that shows `${label} 0`. The label goes through a constant, so that changing it needs
 * the compiler. `items` go at the top level, and `views` in the stack.
 */
export function counter(label = "A", { items = "", views = "" } = {}) {
  return `${PRELUDE}
const LABEL: &str = "${label}";

#[view]
fn root() -> impl View {
    let count = state(0);
    vstack![
        text(format!("{LABEL} {count}")),
        button("Add", move || count.update(|n| *n += 1)),
        ${views}
    ]
}
${items}
`;
}

/** One stored list, with a text field for each row. */
export const largeList = (count) => `${PRELUDE}
#[derive(Clone, PartialEq, serde::Serialize, serde::Deserialize)]
struct Row { id: u32, title: String, done: bool }

#[view]
fn root() -> impl View {
    let rows = state((0..${count}).map(|id| Row { id, title: format!("row number {id}"), done: false }).collect::<Vec<_>>());
    vstack![
        text(rows.with(|rows| format!("first {}", rows[0].title))),
        button("Reverse", move || rows.update(|rows| rows.reverse())),
        button("Finish", move || rows.update(|rows| rows[1].done = true)),
        list_binding(rows, |row| row.id, |row: Binding<Row>| text_field("Title", field!(row.title))).height(300),
    ]
}
`;

/** A build script that makes a shared library with `answer()`, and sets `SHOP_SCRIPT`. */
export const NATIVE = {
  "answer.c": "int answer(void) { return 42; }\n",
  "build.rs": `fn main() {
    let out = std::env::var("OUT_DIR").unwrap();
    let cc = std::process::Command::new("cc").args(["-shared", "-fPIC", "answer.c", "-o", &format!("{out}/libanswer.so")]).status();
    assert!(cc.unwrap().success());
    println!("cargo::rustc-link-search=native={out}");
    println!("cargo::rustc-link-lib=dylib=answer");
    println!("cargo::rustc-env=SHOP_SCRIPT=script");
    println!("cargo::rerun-if-changed=answer.c");
}`,
};
