use devhost_view::prelude::*;

#[view]
fn greeting(known: bool) -> impl View {
    vstack![text("Hello"), if known { "friend" }]
}

fn main() {}
