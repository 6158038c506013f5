//! Declaring state, and what the host is told of its values.

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::value::Source;
use devhost_view::protocol::{Question, Request, Response, SlotId, Value};

use crate::probe::{blamed_line, counter, first_fault, log, logged};

#[test]
fn an_initialiser_runs_once_when_its_declaration_is_first_reached() {
    #[view]
    fn late() -> impl View {
        let open = state(false);
        vstack![
            toggle("Open", open),
            if open.get() {
                let count = state({
                    log("initialiser");
                    0
                });
                button(format!("{count}"), move || count.set(1))
            },
        ]
    }
    let mut app = TestApp::mount(late());
    assert!(logged().is_empty());
    for label in ["Open", "0", "Open", "Open"] {
        app.click(label);
    }
    assert_eq!(logged(), ["initialiser"]);
    assert_eq!(app.element("1").kind, "button");
}

#[dynamic_property]
fn tally(label: &str) -> AnyView {
    let count = state(0);
    let doubled = derived(move || count.get() * 2);
    button(format!("{label} {doubled}"), move || count.update(|n| *n += 1))
}

#[dynamic_property]
fn two_tallies() -> AnyView {
    let first = tally("c");
    group![first, tally("d")]
}

#[test]
fn each_use_of_a_helper_has_its_own_storage_which_survives_a_reload() {
    #[view]
    fn poll() -> impl View {
        let vote = tally("a");
        let first = vote;
        let vote = tally("b");
        let more = two_tallies();
        (first, vote, more)
    }
    let mut app = TestApp::mount(poll());
    let helpers = app.questions().iter().filter_map(|question| match question {
        Question::Mount { views, .. } if views[0].helper => Some(views[0].arguments.as_str()),
        _ => None,
    });
    assert_eq!(helpers.collect::<Vec<_>>(), ["vote", "vote 2", "more", "first", "tally"]);
    app.click("b 0");
    app.click("d 0");
    app.reload();
    let labels: Vec<_> = app.elements().filter_map(|element| element.name()).collect();
    assert_eq!(labels, ["a 0", "b 2", "c 0", "d 2"]);
}

#[test]
fn a_helper_in_a_loop_or_a_row_gets_a_clear_error() {
    #[view]
    fn looped() -> impl View {
        let [a, b] = ["a", "b"].map(|label| tally(&label.repeat(2)));
        (a, b)
    }
    #[view]
    fn in_row() -> impl View {
        for_each([1], |n| *n, |_| tally("row"))
    }
    for view in [looped(), in_row()] {
        let fault = first_fault(view);
        assert!(fault.message.starts_with("`tally` declares state"));
        assert!(blamed_line(&fault).contains("tally("));
    }
}

#[test]
fn state_outside_a_view_gets_a_clear_error() {
    fn plain() -> AnyView {
        let stray = state(0);
        text(format!("{stray}"))
    }
    #[view]
    fn caller() -> impl View {
        let _own = state(0);
        plain()
    }
    let fault = first_fault(caller());
    assert!(fault.message.starts_with("state must be declared as `let name = state(..)`"));
    assert_eq!(blamed_line(&fault), "let stray = state(0);");
}

#[test]
fn transient_state_is_declared_with_no_value_and_is_never_written() {
    struct Connection(u32);
    #[view]
    fn client() -> impl View {
        let connection = transient(Connection(0));
        let label = connection.with(|connection| connection.0.to_string());
        button(label, move || connection.update(|connection| connection.0 += 1))
    }
    let mut app = TestApp::mount(client());
    assert!(matches!(app.questions().last(), Some(Question::Declare { initial: None, .. })));
    app.click("0");
    assert!(app.writes().is_empty());
    app.click("1");
    app.reload();
    assert_eq!(app.element("0").kind, "button");
}

#[test]
fn an_update_of_a_skipped_field_is_shown_but_not_stored() {
    #[derive(Default, serde::Serialize, serde::Deserialize)]
    struct Page {
        #[serde(skip)]
        hits: u32,
    }
    #[view]
    fn page() -> impl View {
        let page = state(Page::default());
        (
            text(page.with(|page| page.hits.to_string())),
            button("Hit", move || page.update(|page| page.hits += 1)),
            button("Field", move || field!(page.hits).set(7)),
        )
    }
    let mut app = TestApp::mount(page());
    app.click("Hit");
    assert_eq!(app.texts(), ["1"]);
    app.click("Field");
    assert_eq!(app.texts(), ["7"]);
    assert!(app.writes().is_empty());
}

#[test]
fn a_skipped_field_is_as_its_initialiser_made_it_after_a_reload_and_never_another_rows() {
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Row {
        name: String,
        done: bool,
        #[serde(skip)]
        weight: u32,
    }
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Page {
        rows: Vec<Row>,
        #[serde(skip)]
        limit: u32,
    }
    impl Default for Page {
        fn default() -> Self {
            let row = |name: &str, weight| Row { name: name.into(), done: false, weight };
            Self { rows: vec![row("a", 1), row("b", 2), row("c", 3)], limit: 20 }
        }
    }
    #[view]
    fn page() -> impl View {
        let page = state(Page::default());
        let row = |row: &Row| format!(" {}{}", row.name, row.weight);
        (
            text(page.with(|page| {
                page.limit.to_string() + &page.rows.iter().map(row).collect::<String>()
            })),
            button("Finish", move || page.update(|page| page.rows[0].done = true)),
            button("Remove", move || page.update(|page| drop(page.rows.remove(1)))),
        )
    }
    let mut app = TestApp::mount(page());
    app.reload();
    assert_eq!(app.texts(), ["20 a1 b2 c3"]);
    app.click("Finish");
    app.reload();
    assert_eq!(app.texts(), ["20 a1 b2 c3"]);
    app.click("Remove");
    app.reload();
    assert_eq!(app.texts(), ["20 a1 c0"]);
}

fn counter_and_slot() -> (TestApp, SlotId) {
    let mut app = TestApp::mount(counter("A"));
    app.click("A");
    let slot = app.writes()[0].slot;
    (app, slot)
}

#[test]
fn an_offered_value_is_followed_by_what_the_slot_holds() {
    let (mut app, slot) = counter_and_slot();
    app.reload();
    let result = Ok(Value::Int(1));
    assert_eq!(app.questions().last(), Some(&Question::Declared { slot, result }));
}

#[test]
fn the_host_can_set_a_slot_but_not_to_the_wrong_type() {
    let (mut app, slot) = counter_and_slot();
    let source = Source::Typed;
    let mut write = |value| app.request(Request::Write { slot, value, source });
    assert!(matches!(write(Value::Int(5)), Response::Frame(frame) if frame.writes.len() == 1));
    assert!(matches!(write(Value::Bool(true)), Response::Refused(_)));
    assert_eq!(app.texts(), ["A: 5"]);
}

#[test]
fn the_host_can_read_a_value_as_a_slots_type_without_changing_it() {
    let (mut app, slot) = counter_and_slot();
    let value = Value::Some(Box::new(Value::Int(8)));
    assert_eq!(app.request(Request::Read { slot, value }), Response::Read(Value::Int(8)));
    app.click("A");
    assert_eq!(app.texts(), ["A: 2"]);
}

#[test]
fn helpers_of_one_name_keep_their_own_state_whichever_is_reached_first() {
    #[view]
    fn either() -> impl View {
        let second = state(false);
        let shown = if second.get() { tally("b") } else { tally("a") };
        (shown, toggle("Second", second))
    }
    let mut app = TestApp::mount(either());
    app.click("a 0");
    app.click("Second");
    app.reload();
    assert_eq!(app.element("b 0").kind, "button");
}

#[test]
fn a_write_from_a_drop_is_stored_in_the_same_frame() {
    struct Lease(Binding<u32>);
    impl Drop for Lease {
        fn drop(&mut self) {
            self.0.update(|returned| *returned += 1);
        }
    }
    #[view]
    fn tenant(returned: Binding<u32>) -> impl View {
        let _lease = transient(Lease(returned));
        empty_view()
    }
    #[view]
    fn landlord() -> impl View {
        let returned = state(0);
        let occupied = state(true);
        let tenant = occupied.get().then(|| tenant(returned.binding()));
        (tenant, toggle("Occupied", occupied), text(format!("{returned}")))
    }
    let mut app = TestApp::mount(landlord());
    app.click("Occupied");
    assert_eq!(app.texts(), ["1"]);
    assert_eq!(app.writes().len(), 2);
}
