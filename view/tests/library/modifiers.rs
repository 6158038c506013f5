//! What modifiers add to an element, and what their events do.

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::Patch;
use serde_json::{Value as Json, json};

fn layers(view: AnyView) -> Json {
    TestApp::mount(view).element("x").props["modifiers"].clone()
}

#[test]
fn layers_keep_their_order() {
    assert_eq!(
        layers(text("x").padding(4).background(Color::RED).padding_horizontal(2.5)),
        json!([["padding", 4.0], ["background", "red"], ["padding", [0.0, 2.5, 0.0, 2.5]]])
    );
}

#[test]
fn neighbouring_sizes_describe_one_frame() {
    let sized = text("x").max_width(f64::INFINITY).height(9).frame_alignment(Alignment::Top);
    assert_eq!(
        layers(sized.height(20)),
        json!([
            ["frame", {"max_width": "infinity", "height": 9.0, "alignment": "top"}],
            ["frame", {"height": 20.0}],
        ])
    );
}

#[test]
#[rustfmt::skip]
fn fifty_different_modifiers_compile_and_apply() {
    let view = text("x")
        .font(Font::Title).font_size(20).font_weight(FontWeight::Light).bold().italic()
        .monospaced().monospaced_digit().strikethrough(true).underline(true).line_limit(2)
        .multiline_text_alignment(TextAlignment::Center).foreground(Color::BLUE).tint(Color::PINK)
        .width(1).padding(1).height(1).padding_horizontal(1).min_width(1).padding_vertical(1)
        .min_height(1).padding_edges(1, 2, 3, 4).max_width(1).offset(1, 2).max_height(1)
        .position(1, 2).frame(1, 2).scale_effect(2).rotation_effect(90).background(Color::SURFACE)
        .border(Color::GRAY, 1).corner_radius(4).clip_shape(circle()).shadow(2)
        .shadow_with(Color::BLACK, 1, 2, 3).opacity(0.5).animation(Animation::default(), 1)
        .button_style(ButtonStyle::Plain).labels_hidden().help("Help").accessibility_label("Label")
        .navigation_title("Title").disabled(false).on_submit(|| ()).focused(Binding::constant(false))
        .on_tap_gesture(|| ()).on_double_tap_gesture(|| ()).on_hover(|_| ())
        .on_continuous_hover(|_| ()).on_drag_gesture(|_| (), |_| ()).padding(1);
    assert_eq!(layers(view).as_array().unwrap().len(), 50);
}

#[test]
fn an_overlay_on_a_group_has_state_for_each_member() {
    #[view]
    fn badge() -> impl View {
        let count = state(0);
        button(format!("{count}"), move || count.update(|n| *n += 1))
    }
    let mut app = TestApp::mount(group![text("a"), text("b")].overlay(badge()));
    let first = app.elements().find(|element| element.kind == "button").unwrap().id;
    app.send_to(first, "click", Json::Null);
    app.reload();
    let expected = r#"overlay
  text "a"
  decoration alignment="center"
    button "1"
overlay
  text "b"
  decoration alignment="center"
    button "0"
"#;
    assert_eq!(app.tree(), expected);
}

#[test]
fn an_animated_change_is_one_run_and_one_patch() {
    #[view]
    fn fader() -> impl View {
        let dim = state(false);
        button("Dim", move || dim.set(true))
            .opacity(if dim.get() { 0.2 } else { 1.0 })
            .animation(Animation::linear(1.0), dim.get())
    }
    let mut app = TestApp::mount(fader());
    let trigger = |app: &TestApp| app.element("Dim").props["modifiers"][1][1]["value"].clone();
    let before = trigger(&app);
    app.click("Dim");
    assert_eq!(app.bodies_run(), ["fader"]);
    assert!(matches!(app.patches(), [Patch::Update { .. }]));
    assert_ne!(trigger(&app), before);
}

#[test]
fn gestures_get_what_their_events_carry_and_ignore_other_shapes() {
    #[view]
    fn pad() -> impl View {
        let last = state(String::new());
        let target = text("Pad")
            .on_tap_gesture_at(move |place| last.set(format!("tap {}", place.x)))
            .on_hover(move |inside| last.set(format!("hover {inside}")))
            .on_continuous_hover(move |place| last.set(format!("over {}", place.is_some())))
            .on_drag_gesture(
                move |drag| last.set(format!("drag {}", drag.translation.x)),
                move |drag| last.set(format!("drop {}", drag.location.y)),
            );
        (target, text(last.get()))
    }
    let mut app = TestApp::mount(pad());
    let drag = json!({"start": {"x": 1, "y": 2}, "location": {"x": 11, "y": 5}});
    for (event, value, expected) in [
        ("tap", json!({"x": 3, "y": 4}), "tap 3"),
        ("hover", json!(true), "hover true"),
        ("continuous_hover", Json::Null, "over false"),
        ("drag", drag.clone(), "drag 10"),
        ("drag_end", drag, "drop 5"),
        ("drag", json!("sideways"), "drop 5"),
    ] {
        app.send("Pad", event, value);
        assert_eq!(app.texts()[1], expected);
    }
}

#[test]
fn a_repeated_gesture_does_not_answer_the_inner_one_s_events() {
    #[view]
    fn nested() -> impl View {
        let hit = state(String::from("none"));
        text(hit.get())
            .on_tap_gesture(move || hit.set("inner".into()))
            .padding(8)
            .on_tap_gesture(move || hit.set("outer".into()))
    }
    let mut app = TestApp::mount(nested());
    app.send("none", "tap", ());
    assert_eq!(app.texts(), ["inner"]);
}

#[test]
fn an_outer_enabled_does_not_undo_an_inner_disabled() {
    #[view]
    fn locked() -> impl View {
        let opened = state(false);
        button(format!("{opened}"), move || opened.set(true)).disabled(true).disabled(false)
    }
    let mut app = TestApp::mount(locked());
    app.click("false");
    assert!(app.writes().is_empty());
}

#[test]
fn focus_follows_the_last_field_that_gained_it() {
    #[view]
    fn pair() -> impl View {
        let words = state(String::new());
        let focus = state(None);
        (
            text_field("A", words)
                .focused_equals(focus, 'a')
                .on_submit(move || focus.set(Some('b'))),
            text_field("B", words).focused_equals(focus, 'b'),
            text(format!("{focus:?}")),
        )
    }
    let mut app = TestApp::mount(pair());
    app.send("A", "focus", true);
    app.send("A", "submit", ());
    assert_eq!(app.element("B").props["modifiers"], json!([["focused", true]]));
    app.send("A", "focus", false);
    assert_eq!(app.texts(), ["Some('b')"]);
    app.send("B", "focus", false);
    assert_eq!(app.texts(), ["None"]);
}
