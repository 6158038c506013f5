//! Views whose text the tests edit.

use devhost_view::prelude::*;

#[view]
pub fn page() -> impl View {
    let open = state(false);
    vstack![
        heading(),
        footer(),
        button("Open", move || open.set(true)),
        if open.get() {
            text("Hidden")
        },
    ]
}

#[view]
fn heading() -> impl View {
    text("Heading")
}

#[view]
fn footer() -> impl View {
    text("Footer")
}

#[view]
pub fn greeting() -> impl View {
    let name = state(String::from("Sam"));
    let age = 7;
    vstack![text_field("Name", name), text(format!("{name}, {age}"))]
}

#[view]
pub fn connected() -> impl View {
    let _connection = transient(());
    text("Online")
}

#[view]
pub fn loading() -> impl View {
    text("Loading").task(|| async {})
}

struct Builder;

impl Builder {
    fn padding(self, id: i32) -> AnyView {
        footer().id(id)
    }
}

fn builder() -> Builder {
    Builder
}

#[view]
pub fn built() -> impl View {
    builder().padding(11)
}

#[view(eq = |_, _| true)]
fn stubborn(content: AnyView) -> impl View {
    content
}

#[view]
pub fn framed() -> impl View {
    let caption = text("Framed");
    stubborn(caption)
}
