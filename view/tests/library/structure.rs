//! Identity: what keeps its state and its elements, and what does not.

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::{DropCause, ElementId};

use crate::probe::{counter, operations, unmounts};

/// Shows what `content` makes of a flag, which "Flip" changes.
#[view]
fn flipper(content: impl Fn(bool) -> AnyView) -> impl View {
    let flag = state(false);
    vstack![content(flag.get()), toggle("Flip", flag)]
}

fn after(content: fn(bool) -> AnyView, clicks: &[&str]) -> TestApp {
    let mut app = TestApp::mount(flipper(content));
    clicks.iter().for_each(|label| app.click(label));
    app
}

#[test]
fn structural_views_leave_no_element() {
    let rows = for_each([1], |n| *n, |_| AnyView::new(text("c")).id(1));
    let app = TestApp::mount(group![(text("a"), (), Some(text("b"))), empty_view(), rows]);
    assert_eq!(app.tree(), "text \"a\"\ntext \"b\"\ntext \"c\"\n");
}

#[test]
fn flipping_a_branch_removes_and_inserts() {
    let app = after(|flag| group![if flag { text("on") } else { text("off") }], &["Flip"]);
    assert_eq!(operations(&app), ["remove", "insert", "update"]);
}

#[test]
fn changing_a_text_patches_in_place() {
    let app = after(|flag| text(flag.to_string()), &["Flip"]);
    assert_eq!(operations(&app), ["update", "update"]);
}

#[test]
fn a_view_whose_branch_flips_away_starts_afresh() {
    let app = after(
        |flag| {
            group![if !flag {
                counter("A")
            }]
        },
        &["A", "Flip"],
    );
    assert_eq!(unmounts(&app), [DropCause::BranchFlipped]);
    let app = after(
        |flag| {
            group![if !flag {
                counter("A")
            }]
        },
        &["A", "Flip", "Flip"],
    );
    assert_eq!(app.texts(), ["A: 0"]);
}

#[test]
fn two_calls_never_share_state_even_through_a_plain_if() {
    let app = after(|flag| if flag { counter("B") } else { counter("A") }, &["A", "Flip"]);
    assert_eq!(app.texts(), ["B: 0"]);
}

#[test]
fn showing_or_hiding_a_view_leaves_its_siblings_alone() {
    let content = |flag: bool| group![counter("A"), flag.then(|| counter("B")), counter("C")];
    let mut app = after(content, &["A", "C", "Flip"]);
    assert_eq!(app.texts(), ["A: 1", "B: 0", "C: 1"]);
    app.click("Flip");
    assert_eq!(app.texts(), ["A: 1", "C: 1"]);
}

#[test]
fn a_new_id_resets_a_view() {
    let app = after(|flag| counter("A").id(flag), &["A", "Flip"]);
    assert_eq!(app.texts(), ["A: 0"]);
    assert_eq!(unmounts(&app), [DropCause::IdChanged]);
}

#[test]
fn a_rows_state_follows_its_id_and_goes_with_it() {
    let rows = |flag| for_each(if flag { ["C", "A"] } else { ["A", "B"] }, |id| *id, counter);
    let mut app = after(rows, &["A", "B", "Flip"]);
    assert_eq!(app.texts(), ["C: 0", "A: 1"]);
    assert_eq!(unmounts(&app), [DropCause::RowRemoved]);
    app.click("Flip");
    app.reload();
    assert_eq!(app.texts(), ["A: 1", "B: 0"]);
}

#[test]
fn duplicate_ids_give_a_warning_and_separate_state() {
    let mut app = TestApp::mount(for_each(["A", "B"], |_| 7, counter));
    assert!(app.warnings()[0].message.contains("`7`"));
    app.click("B");
    app.reload();
    assert_eq!(app.texts(), ["A: 0", "B: 1"]);
}

#[test]
fn a_modifier_applies_to_each_member_even_through_a_view() {
    #[view]
    fn two() -> impl View {
        (text("b"), text("c"))
    }
    let app = TestApp::mount(group![text("a"), two()].padding(3));
    let padded = app.elements().filter(|element| element.props["modifiers"][0][1] == 3.0);
    assert_eq!(padded.count(), 3);
}

#[test]
fn an_event_for_an_element_that_has_gone_is_ignored() {
    let mut app = after(|flag| counter("A").id(flag), &[]);
    let old = app.element("A").id;
    app.click("Flip");
    app.send_to(old, "click", ().into());
    assert_eq!(app.texts(), ["A: 0"]);
}

#[view]
fn presenter() -> impl View {
    let sheet = state(false);
    let alert = state(false);
    vstack![
        counter("Beneath")
            .sheet("Sheet", sheet, || counter("Inside"))
            .alert("Alert", "Sure?", alert, || button("OK", || ()))
            .padding(2),
        toggle("Show sheet", sheet),
        toggle("Show alert", alert),
    ]
}

#[test]
fn a_sheet_is_hoisted_and_never_resets_the_view_beneath() {
    let mut app = TestApp::mount(presenter());
    app.click("Beneath");
    app.click("Show sheet");
    assert!(app.bodies_run() == ["counter"] && unmounts(&app).is_empty());
    assert_eq!(app.element("Sheet").parent, ElementId::ROOT);
    assert!(!app.element("Sheet").props.contains_key("modifiers"));
    app.click("Inside");
    app.reload();
    assert_eq!(app.texts(), ["Beneath: 1", "Inside: 1"]);
    app.send("Sheet", "dismiss", ());
    assert_eq!(unmounts(&app), [DropCause::Dismissed]);
    app.click("Show sheet");
    assert_eq!(app.texts(), ["Beneath: 1", "Inside: 0"]);
}

#[test]
fn an_alert_is_hoisted_and_any_button_closes_it() {
    let mut app = TestApp::mount(presenter());
    app.click("Beneath");
    let before = app.tree();
    app.click("Show alert");
    assert_eq!(app.element("Alert").parent, ElementId::ROOT);
    assert_eq!(app.element("Alert").props["text"], "Sure?");
    app.click("OK");
    assert_eq!(app.tree(), before);
}

#[test]
fn a_sheet_goes_with_the_view_that_presents_it() {
    let app = after(
        |flag| {
            group![if !flag {
                presenter()
            }]
        },
        &["Show sheet", "Flip"],
    );
    assert!(app.texts().is_empty());
}
