use devhost_view::prelude::*;

#[preview]
fn with_arguments(label: String) -> impl View {
    text(label)
}

#[preview(name = "Title")]
fn with_options() -> impl View {
    spacer()
}

fn main() {}
