//! Edits that need no compiler, from the source's text to the screen.

#[rustfmt::skip]
mod after;
#[rustfmt::skip]
mod before;
mod differential;
mod views;

use devhost_literals::{RULES, compare};
use devhost_view::TestApp;
use devhost_view::protocol::{Literals, Request, Response};

use crate::probe::operations;

const VIEWS: &str = include_str!("views.rs");

fn literals(name: &str, compiled: &str, now: &str) -> Literals {
    let overrides = compare(&file!().replace("mod.rs", name), compiled, now).unwrap();
    Literals { rules: RULES, overrides }
}

fn send(app: &mut TestApp, name: &str, compiled: &str, now: &str) -> Response {
    app.request(Request::Literals(literals(name, compiled, now)))
}

fn edit(app: &mut TestApp, old: &str, new: &str) -> Response {
    send(app, "views.rs", VIEWS, &VIEWS.replace(old, new))
}

fn needs_build(response: Response) -> bool {
    let Response::Frame(frame) = response else {
        panic!("{response:?} is no frame");
    };
    frame.needs_build
}

#[test]
fn the_library_has_every_constant_that_a_host_may_name() {
    use devhost_view::prelude::*;
    use devhost_view::protocol::{Literal, Override};

    fn name<T: std::fmt::Debug + 'static>(compiled: T) -> String {
        format!("{:?}", devhost_view::__literal(1, compiled))
    }
    let mut app = TestApp::mount(spacer());
    for (owner, constant) in devhost_literals::constants() {
        let value = Literal::Constant(constant.into());
        let overrides = vec![Override { site: 1, value, receiver: None, rules: 0 }];
        app.request(Request::Literals(Literals { rules: RULES, overrides }));
        let shown = match owner {
            "Alignment" => name(Alignment::Top),
            "Axes" => name(Axes::Both),
            "ButtonRole" => name(ButtonRole::Cancel),
            "ButtonStyle" => name(ButtonStyle::Plain),
            "Color" => name(Color::rgb(1, 2, 3)),
            "Font" => name(Font::Body),
            "FontWeight" => name(FontWeight::Bold),
            "PickerStyle" => name(PickerStyle::Menu),
            "Autocapitalization" => name(Autocapitalization::Never),
            "ControlSize" => name(ControlSize::Mini),
            "FormStyle" => name(FormStyle::Grouped),
            "ImageScale" => name(ImageScale::Small),
            "KeyboardType" => name(KeyboardType::Default),
            "LabelStyle" => name(LabelStyle::TitleAndIcon),
            "ListStyle" => name(ListStyle::Plain),
            "SymbolVariant" => name(SymbolVariant::None),
            "TextContentType" => name(TextContentType::Name),
            "ToolbarPlacement" => name(ToolbarPlacement::Leading),
            "Transition" => name(Transition::Opacity),
            _ => name(TextAlignment::Center),
        };
        let is_changed_color = owner == "Color" && !shown.contains("1, 2, 3");
        assert!(shown == constant || is_changed_color, "{owner}::{constant} gave {shown}");
    }
}

#[test]
fn only_the_body_that_used_a_changed_literal_reruns() {
    let mut app = TestApp::mount(views::page());
    edit(&mut app, "Heading", "Title");
    assert_eq!(app.texts(), ["Title", "Footer"]);
    assert_eq!(app.bodies_run(), ["heading"]);
    assert_eq!(operations(&app), ["update"]);

    edit(&mut app, "Heading", "Title");
    assert!(app.bodies_run().is_empty());
}

#[test]
fn a_literal_that_is_left_out_has_its_compiled_value_again() {
    let mut app = TestApp::mount(views::page());
    edit(&mut app, "Heading", "Title");
    edit(&mut app, "Footer", "End");
    assert_eq!(app.texts(), ["Heading", "End"]);
}

#[test]
fn a_literal_that_has_not_run_yet_is_overridden_when_it_does() {
    let mut app = TestApp::mount(views::page());
    edit(&mut app, "Hidden", "Found");
    assert!(app.bodies_run().is_empty());
    app.click("Open");
    assert_eq!(app.texts(), ["Heading", "Footer", "Found"]);
}

#[test]
fn fixed_words_that_cannot_be_told_from_a_value_call_for_a_build() {
    let mut app = TestApp::mount(views::greeting());
    assert!(!needs_build(edit(&mut app, "{name}, {age}", "{name} is {age}")));
    assert_eq!(app.texts(), ["Sam is 7"]);

    app.type_text("Name", "Lee, Sam");
    assert_eq!(app.texts(), ["Lee, Sam, 7"]);
    assert!(needs_build(edit(&mut app, "{name}, {age}", "{name} was {age}")));
    assert!(!needs_build(edit(&mut app, "{name}, {age}", "Hi {name}, {age}.")));
    assert_eq!(app.texts(), ["Hi Lee, Sam, 7."]);
}

#[test]
fn transient_state_and_tasks_do_not_stand_in_the_way() {
    for (view, old) in [(views::connected(), "Online"), (views::loading(), "Loading")] {
        let mut app = TestApp::mount(view);
        app.request(Request::Poll);
        assert!(matches!(edit(&mut app, old, "New"), Response::Frame(_)));
        assert_eq!(app.texts(), ["New"]);
    }
}

#[test]
fn a_method_of_the_apps_own_type_is_refused() {
    let mut app = TestApp::mount(views::built());
    assert!(matches!(edit(&mut app, "(11)", "(12)"), Response::Refused(_)));
}

#[test]
fn literals_found_by_other_rules_are_refused() {
    let mut app = TestApp::mount(views::page());
    let found = literals("views.rs", VIEWS, &VIEWS.replace("Heading", "Title"));
    let response = app.request(Request::Literals(Literals { rules: RULES + 1, ..found }));
    assert!(matches!(response, Response::Refused(_)));
    assert_eq!(app.texts(), ["Heading", "Footer"]);
}

#[test]
fn an_equality_that_ignores_a_view_does_not_hide_an_edit_of_it() {
    let mut app = TestApp::mount(views::framed());
    edit(&mut app, "Framed", "Hung");
    assert_eq!(app.texts(), ["Hung"]);
}
