use devhost_view::prelude::*;

struct Plain;

#[derive(serde::Serialize, serde::Deserialize)]
enum Page {
    One,
}

#[view]
fn guesses() -> impl View {
    let count = state(0_u32);
    let _plain = state(Plain);
    let page = state(Page::One);
    let on = state(true);
    vstack![
        text(count.get()),
        button(count.get(), || ()),
        text_field("Count", count),
        tab_view(page, [tab("One", text(""))]),
        for n in 0..3 { text("x") },
        if on { text("On") },
    ]
}

fn main() {}
