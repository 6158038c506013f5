//! Which bodies run when a value changes.

use devhost_view::TestApp;
use devhost_view::prelude::*;

use crate::probe::{counter, log, logged};

#[view]
fn shows(value: Binding<i32>) -> impl View {
    text(format!("{value}"))
}

#[view]
fn pair() -> impl View {
    let left = state(0);
    let right = state(0);
    vstack![
        shows(left.binding()),
        shows(right.binding()),
        button("Left", move || left.update(|n| *n += 1)),
        button("Same", move || left.set(left.get())),
        button("Untouched", move || left.update(|_| ())),
        button("There and back", move || {
            left.set(9);
            left.set(0);
        }),
        button("Both", move || {
            left.set(1);
            left.set(2);
            right.set(left.get() * 10);
        }),
    ]
}

#[test]
fn only_the_body_that_read_a_value_reruns() {
    let mut app = TestApp::mount(pair());
    app.click("Left");
    assert_eq!(app.bodies_run(), ["shows"]);
    assert_eq!(app.texts(), ["1", "0"]);
}

#[test]
fn a_handlers_writes_are_one_frame_and_it_reads_them() {
    let mut app = TestApp::mount(pair());
    app.click("Both");
    assert_eq!(app.texts(), ["2", "20"]);
    assert_eq!(app.bodies_run(), ["shows", "shows"]);
    assert_eq!(app.writes().len(), 2);
}

#[test]
fn writing_an_equal_value_does_nothing() {
    let mut app = TestApp::mount(pair());
    for label in ["Same", "Untouched", "There and back"] {
        app.click(label);
        assert!(app.bodies_run().is_empty(), "{label}");
        assert!(app.writes().is_empty(), "{label}");
    }
}

#[test]
fn dependencies_are_found_anew_on_each_run() {
    #[view]
    fn peek() -> impl View {
        let open = state(true);
        let secret = state(0);
        vstack![
            toggle("Open", open),
            if open.get() {
                text(format!("{secret}"))
            },
            button("Change", move || secret.update(|n| *n += 1)),
        ]
    }
    let mut app = TestApp::mount(peek());
    app.click("Open");
    app.click("Change");
    assert!(app.bodies_run().is_empty());
    app.click("Open");
    app.click("Change");
    assert_eq!(app.texts(), ["2"]);
}

/// Reruns on each click, and shows what `child` makes of the number of clicks.
#[view]
fn parent(child: impl Fn(u32) -> AnyView) -> impl View {
    let clicks = state(0);
    vstack![child(clicks.get()), button("Rerun", move || clicks.update(|n| *n += 1))]
}

fn rerun(child: fn(u32) -> AnyView) -> TestApp {
    let mut app = TestApp::mount(parent(child));
    app.click("Rerun");
    app
}

#[test]
fn a_child_with_equal_arguments_is_skipped() {
    assert_eq!(rerun(|_| counter("A")).bodies_run(), ["parent"]);
}

#[test]
fn a_skipped_child_still_takes_its_new_modifiers() {
    let app = rerun(|clicks| counter("A").padding(clicks + 4));
    assert_eq!(app.bodies_run(), ["parent"]);
    assert!(app.tree().contains(r#"modifiers=[["padding",5.0]]"#));
}

#[test]
fn a_child_that_takes_a_closure_reruns() {
    #[view]
    fn action(run: impl Fn()) -> impl View {
        button("Run", run)
    }
    let mut app = rerun(|clicks| action(move || log(clicks.to_string())));
    assert_eq!(app.bodies_run(), ["parent", "action"]);
    app.click("Run");
    assert_eq!(logged(), ["1"]);
}

#[test]
fn a_supplied_equality_compares_with_what_the_body_last_saw() {
    #[view(eq = |old, new| old.0.abs_diff(new.0) < 2)]
    fn rough(value: u32, _ignored: impl Fn()) -> impl View {
        text(value.to_string())
    }
    let mut app = rerun(|clicks| rough(clicks, || ()));
    assert_eq!(app.bodies_run(), ["parent"]);
    app.click("Rerun");
    assert_eq!(app.texts(), ["2"]);
}

#[test]
fn a_child_keeps_its_state_when_its_arguments_change() {
    let mut app = TestApp::mount(parent(|clicks| counter(&format!("v{clicks}"))));
    app.click("v0");
    app.click("Rerun");
    assert_eq!(app.texts(), ["v1: 1"]);
}

#[test]
fn a_child_runs_once_and_after_its_parent_when_both_are_stale() {
    #[view]
    fn outer() -> impl View {
        let value = state(0);
        vstack![inner(value.binding(), value.get()), button("Add", move || value.set(1))]
    }
    #[view]
    fn inner(live: Binding<i32>, copy: i32) -> impl View {
        text(format!("{live} {copy}"))
    }
    let mut app = TestApp::mount(outer());
    app.click("Add");
    assert_eq!(app.bodies_run(), ["outer", "inner"]);
    assert_eq!(app.texts(), ["1 1"]);
}

#[derive(Observable, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
struct Player {
    id: u32,
    name: String,
    score: u32,
}

fn player(id: u32) -> Player {
    let (name, score) = (format!("p{id}"), 0);
    Player { id, name, score }
}

#[view]
fn name_tag(player: Model<Player>) -> impl View {
    text(player.name.get())
}

#[view]
fn score_card(player: Model<Player>) -> impl View {
    let label = format!("{} has {}", player.id, player.score);
    button(label, move || player.score.update(|n| *n += 1))
}

#[test]
fn a_model_is_tracked_field_by_field_and_survives_a_reload() {
    #[view]
    fn game() -> impl View {
        let one = model(player(1));
        vstack![name_tag(one), score_card(one)]
    }
    let mut app = TestApp::mount(game());
    app.click("1 has 0");
    assert_eq!(app.bodies_run(), ["score_card"]);
    app.reload();
    assert_eq!(app.element("1 has 1").kind, "button");
}

#[test]
fn changing_one_of_a_thousand_models_runs_one_body() {
    #[view]
    fn league() -> impl View {
        let players = state((0..1000).map(player).collect::<Vec<_>>());
        for_each_binding(
            players,
            |player| player.id,
            |row| (name_tag(row.into()), score_card(row.into())),
        )
    }
    let mut app = TestApp::mount(league());
    app.click("500 has 0");
    assert_eq!(app.bodies_run(), ["score_card"]);
    assert_eq!(app.patches().len(), 1);
}
