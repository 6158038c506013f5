//! After any changes, the patched tree equals a fresh render of the same state.

use devhost_view::TestApp;
use devhost_view::prelude::*;
use proptest::prelude::{Strategy, any, prop, proptest};
use proptest::test_runner::{Config, RngSeed};

use crate::probe::counter;

/// A row that takes one of several shapes, and changes shape by itself too.
#[view]
fn shifting(id: u8, shared: Binding<u8>) -> impl View {
    let own = state(0);
    let shape = derived(move || (id + shared.get() + own.get()) % 6);
    group![
        button(format!("shift {id}"), move || own.set((own.get() + 1) % 6)),
        match shape.get() {
            0 => (),
            1 => text(format!("{id} {shared}")).padding(own.get()),
            2 => for_each(0..own.get(), |n| *n, |n| counter(&format!("{id}.{n}"))),
            3 => hstack![counter(&id.to_string()).id(shared.get() / 2), text("end")],
            4 => empty_view()
                .sheet(format!("sheet {id}"), Binding::constant(id == 0), || counter("sheet")),
            _ => tabbed(),
        },
    ]
}

/// Panics for one value of `shared`, while what is inside it goes on changing.
#[view]
fn fickle(id: u8, shared: Binding<u8>) -> impl View {
    assert!(shared.get() != id % 5 + 1, "not now");
    shifting(id, shared)
}

#[view]
fn tabbed() -> impl View {
    let selected = state(0);
    let tabs = [tab("a", counter("a")).keep_state(), tab("b", counter("b"))];
    (tab_view(selected, tabs), button("other tab", move || selected.set(1 - selected.get())))
}

#[view]
fn playground() -> impl View {
    let ids = state(Vec::<u8>::new());
    let shared = state(0);
    let parse = move |digits: String| ids.set(digits.bytes().map(|digit| digit - b'0').collect());
    vstack![
        text_field("Ids", Binding::new(String::new, parse)),
        for_each(ids.get(), |id| *id, |id| fickle(id, shared.binding())).padding(shared.get()),
        button("shared", move || shared.set((shared.get() + 1) % 6)),
        list(ids.get(), |id| *id, |id| counter(&format!("lazy {id}"))),
    ]
}

#[derive(Clone, Debug)]
enum Change {
    Ids(String),
    Click(prop::sample::Index),
    Shared,
}

fn change() -> impl Strategy<Value = Change> {
    proptest::prop_oneof![
        1 => "[0-7]{0,8}".prop_map(Change::Ids),
        1 => proptest::strategy::Just(Change::Shared),
        3 => any::<prop::sample::Index>().prop_map(Change::Click),
    ]
}

/// Sheets stack in the order in which they opened, which is no part of the state.
fn outline(app: &TestApp) -> Vec<String> {
    let mut parts: Vec<_> = app.tree().split("\nsheet").map(|part| part.trim().into()).collect();
    parts[1..].sort();
    parts
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_patched_tree_equals_a_fresh_render(changes in prop::collection::vec(change(), 1..40)) {
        let mut app = TestApp::mount(playground()).allow_faults();
        for change in changes {
            match change {
                Change::Ids(digits) => app.type_text("Ids", &digits),
                Change::Shared => app.click("shared"),
                Change::Click(index) => {
                    let buttons: Vec<_> = app.elements().filter(|e| e.kind == "button").collect();
                    app.send_to(index.get(&buttons).id, "click", ().into());
                }
            }
        }
        // A fresh render refuses a body that panics.
        while app.elements().any(|element| element.kind == "error") {
            app.click("shared");
        }
        let patched = outline(&app);
        app.reload();
        assert_eq!(patched, outline(&app));
    }
}
