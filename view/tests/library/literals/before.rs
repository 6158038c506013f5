//! One of two texts that differ only in patchable literals. Each line of the stack is one element.

#![allow(clippy::useless_format)]

use devhost_view::prelude::*;

#[view]
pub fn sampler() -> impl View {
    let name = state(String::from("Sam"));
    let count = state(0);
    let flag = state(true);
    let page = state(0);
    let sort = state(TableSort::default());
    vstack![
        text("Hello"),
        text(r#"raw"#),
        text(format!("{name}: {count}!")),
        text(format!("{{{:>4}}}", count)),
        text(format!("plain")),
        text(if flag.get() { "On" } else { "Off" }),
        button("Add", move || count.update(|n| *n += 1)),
        button("Go", || ()).role(ButtonRole::Cancel).help("a"),
        text_field("a", name).prompt("b").on_submit(|| ()),
        secure_field("a", name).disabled(false),
        text_editor("a", name).accessibility_label("b"),
        toggle("a", flag).tint(Color::rgb(1, 2, 3)),
        slider("a", count, 0..=9).step(1).width(80),
        stepper("a", count, 0..=9).height(1.5),
        picker("a", count, [(0, "b"), (1, "c")]),
        progress("a", 0.25),
        link("a", "/b").underline(true),
        image("a", "b.png").scaled_to_fit().frame(1, 2),
        form(section("a", text("b").line_limit(1))),
        navigation_link("a", 1).navigation_title("b"),
        rounded_rectangle(4).fill(Color::RED.opacity(0.5)),
        circle().stroke(Color::rgb(0, 0, 0).opacity(1.0), 1),
        spacer().offset(4, -4.0).position(0, 0),
        divider().padding(1).padding_edges(1, 2, 3, 4),
        divider().padding_horizontal(1).padding_vertical(2),
        divider().min_width(1).min_height(2),
        divider().max_width(1).max_height(2),
        divider().scale_effect(1).rotation_effect(2),
        divider().corner_radius(1).shadow(2).opacity(0.1),
        divider().shadow_with(Color::RED, 1, 2, 3),
        divider().border(Color::RED, 1).overlay(text("a")),
        divider().background(Color::rgb(1, 2, 3)),
        divider().foreground(Color::rgb(1, 2, 3)),
        divider().animation(Animation::spring(0.1).delay(0.2), 1),
        text("a").bold().font_size(9).strikethrough(true),
        hstack![text("a"), text("b")].spacing(1),
        form(for_each(0..2, |n| *n, |n| text(format!("a{n}")))),
        list(0..2, |n| *n, |_| text("a")).list_row_insets(1, 2),
        tab_view(page, [tab("Tab", text("a"))]),
        form(flag.get().then(|| text("a"))),
        icon("a").blur(1).foreground_style(Color::rgb(1, 2, 3)),
        button(label("a", "b"), || ()).keyboard_shortcut("c"),
        number_field("a", count).class("b").aspect_ratio(1),
        menu("a", text("b")).allows_hit_testing(true),
        form(text("a").searchable("b", name).toolbar(text("c"))),
        list![text("a").list_row_background(Color::rgb(1, 2, 3))],
        path().move_to(1, 2).arc(1, 2, 3, 4, 5).stroke(Color::RED, 1),
        circle().stroke_border(Color::RED, 1).dynamic_type_size(1),
        table(0..2, |n| *n, sort).column("a", |_| text("b")).column_width(1),
        form((text("a"), if flag.get() { text("b") })),
        badge("same").padding(1),
    ]
}

#[view]
fn badge(label: &str) -> impl View {
    text(label)
}
