//! Lists and tabs, which mount only a part of their content.

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::{ClientId, DropCause, Event, Question, Request};
use serde_json::json;

use crate::probe::{counter, unmounts};

#[view]
fn rows() -> impl View {
    let first = state(0);
    let visible = state(true);
    vstack![
        if visible.get() {
            list(first.get()..1000, |n| *n, |n| counter(&format!("r{n}")))
        },
        button("Drop first", move || first.set(1)),
        button("Drop most", move || first.set(998)),
        button("Restore", move || first.set(0)),
        toggle("Visible", visible),
    ]
}

fn scroll_as(app: &mut TestApp, client: u32, start: u64, end: u64) {
    let element = app.elements().find(|element| element.kind == "list").unwrap().id;
    app.request(Request::Event(Event {
        client: ClientId(client),
        element,
        name: "viewport".into(),
        value: json!({"start": start, "end": end}),
    }));
}

#[test]
fn scrolling_runs_only_the_bodies_of_rows_that_come_into_view() {
    let mut app = TestApp::mount(rows());
    app.scroll(100..110);
    app.scroll(102..112);
    assert_eq!(app.bodies_run(), ["counter", "counter"]);
    assert!(app.tree().contains("list count=1000\n    list_row index=102\n"));
}

#[test]
fn a_row_off_screen_keeps_its_state_even_across_a_reload() {
    let mut app = TestApp::mount(rows());
    app.scroll(500..501);
    app.click("r500");
    app.scroll(0..1);
    assert!(matches!(app.questions()[0], Question::Suspend(_)));
    app.reload();
    app.scroll(500..501);
    assert_eq!(app.texts(), ["r500: 1"]);
}

#[test]
fn held_state_is_dropped_with_its_row_or_its_list() {
    for [remove, restore] in [["Drop first", "Restore"], ["Visible", "Visible"]] {
        let mut app = TestApp::mount(rows());
        app.click("r0");
        app.scroll(500..501);
        app.click(remove);
        app.click(restore);
        app.scroll(0..1);
        assert_eq!(app.texts(), ["r0: 0"]);
    }
}

#[test]
fn two_tabs_scrolled_apart_each_have_their_rows_until_one_closes() {
    let mut app = TestApp::mount(rows());
    scroll_as(&mut app, 1, 900, 902);
    scroll_as(&mut app, 2, 5, 6);
    assert_eq!(app.texts(), ["r5: 0", "r900: 0", "r901: 0"]);
    app.request(Request::ClientGone(ClientId(1)));
    assert_eq!(app.texts(), ["r5: 0"]);
}

#[test]
fn a_viewport_past_the_end_shows_the_last_rows() {
    let mut app = TestApp::mount(rows());
    app.scroll(500..510);
    app.click("Drop most");
    assert_eq!(app.texts(), ["r998: 0", "r999: 0"]);
}

#[test]
fn a_huge_or_backward_viewport_mounts_a_bounded_number_of_rows() {
    let mut app = TestApp::mount(list(0..5000, |n| *n, |_| text("")));
    scroll_as(&mut app, 1, 0, u64::MAX);
    assert_eq!(app.texts().len(), 1000);
    scroll_as(&mut app, 1, u64::MAX, 3);
    assert!(app.texts().is_empty());
}

#[view]
fn tabs() -> impl View {
    let selected = state(0);
    let above = state(String::new());
    tab_view(
        selected,
        [
            tab("Plain", (counter("plain"), text_field("Above", above))),
            tab("Kept", list(0..100, |n| *n, |n| counter(&format!("k{n}")))).keep_state(),
        ],
    )
}

#[test]
fn only_the_selected_tab_is_resolved() {
    assert_eq!(TestApp::mount(tabs()).bodies_run(), ["tabs", "counter"]);
}

#[test]
fn a_deselected_tab_loses_its_own_state_but_not_what_is_owned_above() {
    let mut app = TestApp::mount(tabs());
    app.click("plain");
    app.type_text("Above", "kept");
    app.select_tab("Kept");
    assert_eq!(unmounts(&app), [DropCause::TabDeselected]);
    app.select_tab("Plain");
    assert_eq!(app.texts(), ["plain: 0"]);
    assert_eq!(app.element("Above").props["value"], "kept");
}

#[test]
fn a_tab_can_keep_its_state_including_a_lists_hidden_rows() {
    let mut app = TestApp::mount(tabs());
    app.select_tab("Kept");
    app.click("k0");
    app.scroll(1..2);
    app.click("k1");
    app.select_tab("Plain");
    app.reload();
    app.select_tab("Kept");
    assert_eq!(app.texts()[..3], ["k0: 1", "k1: 1", "k2: 0"]);
}
