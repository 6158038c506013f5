//! 7GUIs 1: a number, and a button that raises it.

use devhost_view::prelude::*;

#[view]
pub fn counter() -> impl View {
    let count = state(0);

    vstack![
        text(format!("{count}")).font_size(64).monospaced_digit(),
        button("Count", move || count.update(|n| *n += 1)),
    ]
}
