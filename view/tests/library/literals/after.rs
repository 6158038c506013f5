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
        text("Hi \u{1F600} \"you\""),
        text(""),
        text(format!("«{name} = {count}»")),
        text(format!("[{:>4}]", count)),
        text(format!("{{fancy}}")),
        text(if flag.get() { "Yes" } else { "No" }),
        button("Add", move || count.update(|n| *n += 1)),
        button("Run", || ()).role(ButtonRole::Cancel).help("b"),
        text_field("c", name).prompt("d").on_submit(|| ()),
        secure_field("b", name).disabled(true),
        text_editor("c", name).accessibility_label("d"),
        toggle("b", flag).tint(Color::rgb(255, 0x10, 0)),
        slider("b", count, 0..=9).step(3).width(1_000),
        stepper("b", count, 0..=9).height(2e1),
        picker("d", count, [(0, "e"), (1, "f")]),
        progress("b", 0.1),
        link("c", "/d").underline(false),
        image("c", "d.png").scaled_to_fit().frame(3, 4),
        form(section("c", text("d").line_limit(70000))),
        navigation_link("c", 1).navigation_title("d"),
        rounded_rectangle(9).fill(Color::RED.opacity(0.7)),
        circle().stroke(Color::rgb(9, 9, 9).opacity(0.3), 2),
        spacer().offset(-4, 4.5).position(7, 8),
        divider().padding(2).padding_edges(5, 6, 7, 8),
        divider().padding_horizontal(3).padding_vertical(4),
        divider().min_width(3).min_height(4),
        divider().max_width(3).max_height(4),
        divider().scale_effect(3).rotation_effect(4),
        divider().corner_radius(3).shadow(4).opacity(0.2),
        divider().shadow_with(Color::RED, 4, 5, 6),
        divider().border(Color::RED, 2).overlay(text("b")),
        divider().background(Color::rgb(4, 5, 6)),
        divider().foreground(Color::rgb(4, 5, 6)),
        divider().animation(Animation::spring(0.3).delay(0.4), 1),
        text("b").bold().font_size(30).strikethrough(false),
        hstack![text("c"), text("d")].spacing(2),
        form(for_each(0..2, |n| *n, |n| text(format!("b{n}")))),
        list(0..2, |n| *n, |_| text("b")).list_row_insets(3, 4),
        tab_view(page, [tab("Tab", text("b"))]),
        form(flag.get().then(|| text("b"))),
        icon("b").blur(2).foreground_style(Color::rgb(4, 5, 6)),
        button(label("d", "e"), || ()).keyboard_shortcut("f"),
        number_field("c", count).class("d").aspect_ratio(2),
        menu("c", text("d")).allows_hit_testing(false),
        form(text("d").searchable("e", name).toolbar(text("f"))),
        list![text("b").list_row_background(Color::rgb(4, 5, 6))],
        path().move_to(3, 4).arc(6, 7, 8, 9, 0).stroke(Color::RED, 2),
        circle().stroke_border(Color::RED, 2).dynamic_type_size(2),
        table(0..2, |n| *n, sort).column("c", |_| text("d")).column_width(2),
        form((text("c"), if flag.get() { text("d") })),
        badge("same").padding(2),
    ]
}

#[view]
fn badge(label: &str) -> impl View {
    text(label)
}
