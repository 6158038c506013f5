//! A view that reads the traits of its screen. Change them under the preview in the workbench.

use devhost_view::prelude::*;

#[view]
fn traits() -> impl View {
    let ScreenSize { width, height } = environment::<ScreenSize>();

    section(
        "Screen",
        (
            fact("Size", format!("{width} by {height}")),
            fact("Size class", format!("{:?}", environment::<SizeClass>())),
            fact("Colour scheme", format!("{:?}", environment::<ColorScheme>())),
            fact("Text scale", environment::<TextScale>().to_string()),
            fact("Direction", format!("{:?}", environment::<LayoutDirection>())),
        ),
    )
}

#[view]
fn fact(name: &str, value: String) -> impl View {
    hstack![text(name), spacer(), text(value).foreground(Color::SECONDARY)]
}

#[preview("Traits")]
fn all_traits() -> impl View {
    traits().padding(24)
}
