//! Labels that are views, bars, sheets for an item, and options on the wrong view.

use devhost_view::{TestApp, prelude::*};

#[view]
fn badge() -> impl View {
    text("Inner")
}

fn opaque() -> impl View {
    (icon("star"), text("Opaque"))
}

#[test]
fn any_view_labels_a_control_and_any_of_its_words_finds_that() {
    #[view]
    fn controls() -> impl View {
        let path = state(Vec::<u8>::new());
        let on = state(false);
        let root = (
            toggle(badge(), on),
            navigation_link(opaque(), 1_u8),
            button(icon("trash"), move || on.set(false)),
        );
        navigation_stack(path, root, move |_| text(format!("{on}")))
    }

    let mut app = TestApp::mount(controls());
    app.click("Inner");
    app.click("Opaque");
    assert_eq!(app.texts().last(), Some(&"true"));
    app.click("trash");
    assert_eq!(app.texts().last(), Some(&"false"));
}

#[test]
fn modifiers_after_a_toolbar_leave_its_items_alone() {
    let app = TestApp::mount(text("Page").toolbar(button("Go", || ()).bold()).padding(4));
    let layers = |name| app.element(name).props["modifiers"].to_string();
    assert_eq!(
        [layers("Page"), layers("Go")],
        [r#"[["padding",4.0]]"#, r#"[["font_weight",700.0]]"#]
    );
}

#[view]
fn note(id: u32) -> impl View {
    let words = state(String::new());
    let asking = state(true);
    let close = dismiss();
    text_field(format!("Note {id}"), words)
        .alert("Sure?", "", asking, move || button("Discard", close))
}

#[view]
fn notes() -> impl View {
    let open = state(Some(1));
    (text(format!("{open:?}")), button("Second", move || open.set(Some(2))))
        .sheet_item("Note", open, note)
}

#[test]
fn another_item_gets_a_sheet_with_its_own_state() {
    let mut app = TestApp::mount(notes());
    app.type_text("Note 1", "first");
    app.reload();
    assert_eq!(app.element("Note 1").props["value"], "first");
    app.click("Second");
    assert_eq!(app.element("Note 2").props["value"], "");
}

#[test]
fn dismiss_closes_the_sheet_that_it_was_made_on() {
    let mut app = TestApp::mount(notes());
    app.click("Discard");
    assert_eq!(app.texts(), ["None"]);
}

#[test]
fn dismiss_with_nothing_to_close_warns() {
    let mut app = TestApp::mount(button("Close", dismiss()));
    app.click("Close");
    assert!(app.warnings()[0].message.starts_with("there is nothing to dismiss"));
}

#[test]
fn an_option_reaches_its_view_through_other_modifiers_or_warns() {
    let stack = vstack![text("a")].padding(8).background(capsule()).overlay(text("b")).spacing(60);
    let app = TestApp::mount(stack);
    assert!(app.tree().contains("spacing=60") && app.warnings().is_empty());

    let app = TestApp::mount(vstack![for_each(0..2, |n| *n, |_| text("a"))].on_delete(|_| ()));
    assert!(app.warnings()[0].message.starts_with("`.on_delete` does nothing on a `vstack`"));

    let app = TestApp::mount(text("a").prompt("x"));
    assert_eq!(app.warnings()[0].message, "`.prompt` does nothing on a `text`; put it on a field");
    assert_eq!(app.warnings()[0].location.as_ref().unwrap().file, file!());
}

#[test]
fn an_if_needs_no_else_in_a_tuple() {
    #[view]
    fn steps(n: u8) -> impl View {
        form((
            text("Always"),
            if n == 1 {
                text("One")
            } else if n == 2 {
                text("Two")
            },
            section(
                "More",
                if n > 1 {
                    text("Many")
                },
            ),
        ))
    }

    assert_eq!(TestApp::mount(steps(0)).texts(), ["Always"]);
    assert_eq!(TestApp::mount(steps(2)).texts(), ["Always", "Two", "Many"]);
}
