//! Derived values: lazy, cached and free of glitches.

use devhost_view::TestApp;
use devhost_view::prelude::*;

use crate::probe::{blamed_line, first_fault, log, logged};

#[view]
fn doubler() -> impl View {
    let number = state(1);
    let visible = state(false);
    let other = state(0);
    let double = derived(move || {
        log("computed");
        number.get() * 2
    });
    vstack![
        if visible.get() {
            text(format!("{double} {double} {other}"))
        },
        toggle("Visible", visible),
        button("Number", move || number.update(|n| *n += 1)),
        button("Other", move || other.update(|n| *n += 1)),
        button("Read back", move || {
            number.set(21);
            other.set(double.get());
        }),
    ]
}

#[test]
fn a_value_that_nothing_reads_is_not_computed() {
    let mut app = TestApp::mount(doubler());
    app.click("Number");
    assert!(logged().is_empty());
}

#[test]
fn a_value_is_computed_once_for_each_change_of_its_sources() {
    let mut app = TestApp::mount(doubler());
    app.click("Visible");
    assert_eq!(logged(), ["computed"]);
    app.click("Other");
    assert!(logged().is_empty());
    app.click("Number");
    assert_eq!(logged(), ["computed"]);
    assert_eq!(app.texts(), ["4 4 1"]);
}

#[test]
fn a_handler_reads_a_value_derived_from_its_own_write() {
    let mut app = TestApp::mount(doubler());
    app.click("Visible");
    app.click("Read back");
    assert_eq!(app.texts(), ["42 42 42"]);
}

#[test]
fn captured_arguments_and_locals_never_go_stale() {
    #[view]
    fn outer() -> impl View {
        let number = state(1);
        let copy = number.get();
        let from_local = derived(move || format!("local {copy}"));
        (text(from_local.get()), inner(copy), button("Next", move || number.set(2)))
    }
    #[view]
    fn inner(argument: i32) -> impl View {
        let from_argument = derived(move || format!("argument {argument}"));
        text(from_argument.get())
    }
    let mut app = TestApp::mount(outer());
    app.click("Next");
    assert_eq!(app.texts(), ["local 2", "argument 2"]);
}

#[test]
fn a_diamond_never_shows_a_mix_of_old_and_new() {
    #[view]
    fn diamond() -> impl View {
        let top = state(1);
        let left = derived(move || top.get() + 1);
        let right = derived(move || top.get() * 10);
        let bottom = derived(move || log(format!("{left} {right}")));
        bottom.get();
        button("Next", move || top.set(2))
    }
    let mut app = TestApp::mount(diamond());
    app.click("Next");
    assert_eq!(logged(), ["2 10", "3 20"]);
    assert!(app.bodies_run().is_empty());
}

#[test]
fn a_value_is_not_computed_once_its_guard_has_turned_false() {
    #[view]
    fn guarded() -> impl View {
        let items = state(vec![1]);
        let any = derived(move || items.with(|items| !items.is_empty()));
        let first = derived(move || {
            log("first");
            items.with(|items| items[0])
        });
        vstack![
            if any.get() {
                text(format!("{first}"))
            },
            button("Clear", move || items.update(Vec::clear)),
        ]
    }
    let mut app = TestApp::mount(guarded());
    app.click("Clear");
    assert_eq!(logged(), ["first"]);
}

#[test]
fn a_chain_of_five_thousand_does_not_overflow_the_stack() {
    #[view]
    fn chain() -> impl View {
        let start = state(0);
        let mut last = derived(move || start.get());
        for _ in 0..5000 {
            last = derived(move || start.get().min(0) + last.get() + 1);
        }
        (end(last), button("Next", move || start.set(1)))
    }
    #[view]
    fn end(last: Derived<i32>) -> impl View {
        text(format!("{last}"))
    }
    let mut app = TestApp::mount(chain());
    assert_eq!(app.texts(), ["5000"]);
    app.click("Next");
    assert_eq!(app.texts(), ["5001"]);
}

/// A ring of this many values, which the toggle closes.
#[view]
fn ring(length: usize) -> impl View {
    let closed = state(false);
    let end = transient(None::<Derived<i32>>);
    let mut last = derived(move || match end.get() {
        Some(end) if closed.get() => end.get(),
        _ => 0,
    });
    for _ in 1..length {
        last = derived(move || last.get() + 1);
    }
    (toggle("Closed", closed), ring_end(last)).on_appear(move || end.set(Some(last)))
}

#[view]
fn ring_end(last: Derived<i32>) -> impl View {
    text(last.get().to_string())
}

#[test]
fn a_cycle_names_its_line_and_recovers_when_it_is_broken() {
    for length in [1, 2, 500] {
        let mut app = TestApp::mount(ring(length)).allow_faults();
        app.click("Closed");
        assert!(app.faults()[0].message.ends_with("depends on itself"));
        assert!(blamed_line(&app.faults()[0]).contains(".get()"));
        app.click("Closed");
        assert_eq!(app.texts(), [(length - 1).to_string()]);
    }
}

#[test]
fn a_write_during_a_body_or_a_derived_value_names_its_line() {
    #[view]
    fn in_body() -> impl View {
        let count = state(0);
        count.set(1);
        text("")
    }
    #[view]
    fn in_derived() -> impl View {
        let count = state(0);
        derived(move || count.update(|n| *n += 1)).get();
        text("")
    }
    let fault = first_fault(in_body());
    assert!(fault.message.contains("was written while a body"));
    assert_eq!(blamed_line(&fault), "count.set(1);");
    assert!(blamed_line(&first_fault(in_derived())).contains("count.update"));
}

#[test]
fn a_captured_argument_that_the_body_changes_never_goes_stale() {
    #[view]
    fn sum(mut total: i32) -> impl View {
        let extra = state(0);
        total += extra.get();
        let shown = derived(move || total.to_string());
        (text(shown.get()), button("More", move || extra.set(5)))
    }
    let mut app = TestApp::mount(sum(1));
    app.click("More");
    assert_eq!(app.texts(), ["6"]);
}
