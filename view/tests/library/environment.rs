//! Values that pass down a subtree.

use devhost_view::TestApp;
use devhost_view::prelude::*;

macro_rules! key {
    ($name:ident) => {
        struct $name;

        impl EnvironmentKey for $name {
            type Value = u32;

            fn default_value() -> u32 {
                0
            }
        }
    };
}
key!(Size);
key!(Depth);

#[view]
fn size() -> impl View {
    text(format!("size {}", environment::<Size>()))
}

#[view]
fn depth() -> impl View {
    text(format!("depth {}", environment::<Depth>()))
}

#[view]
fn both() -> impl View {
    vstack![size(), depth(), size().environment::<Size>(9)]
}

#[view]
fn settings() -> impl View {
    let chosen = state(1);
    vstack![
        size(),
        both().environment::<Size>(chosen.get()).environment::<Depth>(5),
        button("Grow", move || chosen.set(2)),
    ]
}

#[test]
fn the_nearest_override_wins_and_the_default_applies_outside() {
    let app = TestApp::mount(settings());
    assert_eq!(app.texts(), ["size 0", "size 1", "depth 5", "size 9"]);
}

#[test]
fn only_readers_of_the_changed_key_rerun() {
    let mut app = TestApp::mount(settings());
    app.click("Grow");
    assert_eq!(app.bodies_run(), ["settings", "size"]);
    assert_eq!(app.texts(), ["size 0", "size 2", "depth 5", "size 9"]);
}

#[test]
fn handlers_derived_values_and_sheets_see_their_views_environment() {
    #[view]
    fn reader() -> impl View {
        let seen = state(0);
        let twice = derived(|| environment::<Size>() * 2);
        (text(format!("{seen} {twice}")), button("Read", move || seen.set(environment::<Size>())))
            .sheet("Sheet", Binding::constant(true), size)
    }
    let mut app = TestApp::mount(reader().environment::<Size>(3));
    app.click("Read");
    assert_eq!(app.texts(), ["3 6", "size 3"]);
}
