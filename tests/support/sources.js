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
