//! The controls, shapes, gestures and ways of presenting, each at work.

use devhost_view::prelude::*;

#[view]
pub fn controls() -> impl View {
    form((fields(), choices(), pictures(), gestures(), presenting(), navigating()))
}

#[view]
fn fields() -> impl View {
    let name = state(String::new());
    let password = state(String::new());
    let notes = state(String::new());

    let length = |typed: State<String>| typed.with(|typed| typed.chars().count());
    section(
        "Text",
        (
            text_field("Name", name).prompt("Sam"),
            secure_field("Password", password),
            text_editor("Notes", notes),
            note(format!("{} characters in all", length(name) + length(password) + length(notes))),
        ),
    )
}

#[view]
fn choices() -> impl View {
    let iced = state(false);
    let cups = state(1);
    let size = state(250);
    let strength = state(50);

    let kind = if iced.get() { "iced" } else { "hot" };
    section(
        "Choices",
        (
            toggle("Iced", iced),
            stepper("Cups", cups, 1..=4),
            picker("Size", size, [(150, "Small"), (250, "Medium"), (400, "Large")])
                .picker_style(PickerStyle::Segmented),
            slider("Strength", strength, 0..=100).step(5),
            progress("Jug", f64::from(cups.get() * size.get()) / 1600.0),
            note(format!("{cups} × {size} ml, {kind}, at {strength}%")),
        ),
    )
}

#[view]
fn pictures() -> impl View {
    let shapes = group![
        circle().fill(Color::ORANGE).overlay(text("3").bold().foreground(Color::BACKGROUND)),
        rounded_rectangle(10).fill(Color::TEAL).shadow(3),
        ellipse().stroke(Color::PURPLE, 3).padding_vertical(8),
        capsule().fill(Color::PINK).padding_vertical(14).rotation_effect(-30),
        image("Hills", "hills.svg").scaled_to_fill().corner_radius(10),
    ];
    let names = ["Circle", "Rounded", "Ellipse", "Capsule", "Image"];
    let table = grid((
        grid_row(shapes.frame(48, 48)),
        grid_row(for_each(names, |name| *name, |name| note(name.into()))),
    ));
    section(
        "Pictures",
        hstack![table.spacing(12), spacer(), link("7GUIs", "https://eugenkiss.github.io/7guis/")],
    )
}

#[view]
fn gestures() -> impl View {
    let large = state(false);
    let hovering = state(false);
    let pull = state(Point::default());

    let is_home = pull.get() == Point::default();
    let tiles = hstack![
        tile("Tap", Color::BLUE)
            .on_tap_gesture(move || large.set(!large.get()))
            .scale_effect(if large.get() { 1.25 } else { 1.0 })
            .animation(Animation::spring(0.6), large.get()),
        tile("Hover", if hovering.get() { Color::GREEN } else { Color::GRAY })
            .on_hover(move |inside| hovering.set(inside))
            .animation(Animation::ease_out(0.2), hovering.get()),
        tile("Drag", Color::PURPLE)
            .on_drag_gesture(
                move |drag| pull.set(drag.translation),
                move |_| pull.set(Point::default())
            )
            .offset(pull.get().x, pull.get().y)
            .animation(Animation::spring(if is_home { 0.6 } else { 0.0 }), is_home),
    ];
    section("Gestures", tiles.spacing(20))
}

#[view]
fn presenting() -> impl View {
    let title = state(String::from("Untitled"));
    let renaming = state(false);
    let erasing = state(false);

    let row = hstack![
        text(title.get()),
        spacer(),
        button("Rename…", move || renaming.set(true)),
        button("Erase…", move || erasing.set(true)),
    ];
    section("Sheets and alerts", row)
        .sheet("Rename", renaming, move || {
            text_field("Title", title).on_submit(move || renaming.set(false))
        })
        .alert("Erase the title?", "The document keeps its content.", erasing, move || {
            (
                button("Keep", || ()).role(ButtonRole::Cancel),
                button("Erase", move || title.set(String::new())).role(ButtonRole::Destructive),
            )
        })
}

#[view]
fn navigating() -> impl View {
    let path = state(Vec::<u64>::new());

    let numbers = list(1..=10_000_u64, |n| *n, |n| navigation_link(format!("Number {n}"), n));
    let pages = navigation_stack(path, numbers.navigation_title("Numbers"), |n| {
        text(format!("Its square is {}.", n * n))
            .padding(24)
            .navigation_title(format!("Number {n}"))
    });
    section("Navigation and a lazy list", pages.height(260))
}

fn tile(name: &str, color: Color) -> impl View {
    text(name).foreground(Color::BACKGROUND).frame(72, 48).background(color).corner_radius(10)
}

fn note(words: String) -> impl View {
    text(words).font(Font::Footnote).foreground(Color::SECONDARY)
}

#[preview("Text fields")]
fn text_fields() -> impl View {
    fields().padding(24)
}

#[preview("Choices")]
fn all_choices() -> impl View {
    choices().padding(24)
}

#[preview("Gestures")]
fn all_gestures() -> impl View {
    gestures().padding(24)
}
