//! How long a spawned task lives, and when an `on_appear` runs again.

use std::cell::Cell;
use std::future::pending;
use std::rc::Rc;

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::{DropCause, Request, Response, Value, WorkEvent};
use tokio::task::yield_now;

use crate::probe::{log, logged};

#[view]
fn shell(content: impl Fn(Binding<bool>, Binding<String>) -> AnyView) -> impl View {
    let shown = state(true);
    let saved = state(String::new());
    vstack![
        text(saved.get()),
        toggle("Shown", shown),
        if shown.get() {
            content(shown.binding(), saved.binding())
        }
    ]
}

fn poll(app: &mut TestApp) -> Vec<WorkEvent> {
    let Response::Frame(frame) = app.request(Request::Poll) else { panic!("a poll gives a frame") };
    frame.work
}

#[view]
fn editor(shown: Binding<bool>, saved: Binding<String>) -> impl View {
    let draft = state(String::from("draft"));
    let save = move || async move {
        yield_now().await;
        draft.update(|draft| draft.push('!'));
        saved.set(draft.get());
    };
    vstack![
        button("Spawn and close", move || {
            spawn(save());
            shown.set(false);
        }),
        button("Close inside", move || spawn(async move {
            shown.set(false);
            save().await;
        })),
        button("Nested", move || {
            spawn(async move { spawn(save()) });
            shown.set(false);
        }),
        button("Detach", move || spawn_detached(save())),
    ]
}

#[test]
fn a_task_that_closes_its_view_runs_to_its_end_with_that_views_state() {
    for label in ["Spawn and close", "Close inside", "Nested"] {
        let mut app = TestApp::mount(shell(|shown, saved| editor(shown, saved).into_any()));
        app.click(label);
        app.wait_until(|app| app.texts() == ["draft!"]);
    }
}

#[test]
fn a_detached_task_outlives_its_view_and_leaves_the_next_one_alone() {
    let mut app = TestApp::mount(shell(|shown, saved| editor(shown, saved).into_any()));
    for _ in 0..2 {
        ["Detach", "Shown", "Shown"].into_iter().for_each(|label| app.click(label));
        while !matches!(poll(&mut app)[..], [WorkEvent::Ended(_)]) {}
        assert_eq!(app.texts(), ["draft!"]);
    }
}

struct LogsDrop;

impl Drop for LogsDrop {
    fn drop(&mut self) {
        log(format!("dropped in tokio: {}", tokio::runtime::Handle::try_current().is_ok()));
    }
}

#[test]
fn on_disappear_can_spawn_and_its_views_state_goes_when_the_task_ends() {
    #[view]
    fn leaver(saved: Binding<String>) -> impl View {
        let draft = state(String::from("draft"));
        let _file = transient(LogsDrop);
        empty_view().on_disappear(move || spawn(async move { saved.set(draft.get()) }))
    }
    let mut app = TestApp::mount(shell(|_, saved| leaver(saved).into_any()));
    app.click("Shown");
    assert!(logged().is_empty());
    app.wait_until(|app| app.texts() == ["draft"]);
    assert_eq!(logged(), ["dropped in tokio: true"]);
}

#[test]
fn initialisers_handlers_and_destructors_run_inside_tokio() {
    #[view]
    fn user() -> impl View {
        let sum = state(0);
        let early = transient((LogsDrop, Some(tokio::spawn(async { 40 }))));
        let add = move || {
            let (mut first, second) = (None, tokio::task::spawn_blocking(|| 2));
            early.update(|early| first = early.1.take());
            spawn(async move { sum.set(first.unwrap().await.unwrap() + second.await.unwrap()) });
        };
        vstack![text(format!("{sum}")), button("Add", add)]
    }
    let mut app = TestApp::mount(user());
    app.click("Add");
    app.wait_until(|app| app.texts() == ["42"]);
    drop(app);
    assert_eq!(logged(), ["dropped in tokio: true"]);
}

#[test]
fn the_host_hears_what_a_task_and_its_handler_wrote_and_that_it_was_cancelled() {
    #[view]
    fn saver() -> impl View {
        let busy = state(false);
        let step = state(0);
        button("Save", move || {
            busy.set(true);
            spawn(async move {
                step.set(1);
                pending().await
            })
        })
    }
    let mut app = TestApp::mount(shell(|_, _| saver().into_any()));
    app.click("Save");
    let [WorkEvent::Spawned(id, task)] = &poll(&mut app)[..] else { panic!("one task is told of") };
    let wrote: Vec<_> = task.wrote.iter().map(|it| (it.before.clone(), it.after.clone())).collect();
    assert_eq!(wrote, [(Value::Bool(false), Value::Bool(true)), (Value::Int(0), Value::Int(1))]);

    let slot =
        devhost_view::protocol::SlotId { view: devhost_view::protocol::ViewId(1), ordinal: 0 };
    let source = devhost_view::protocol::value::Source::Stored;
    let hidden = app.request(Request::Write { slot, value: Value::Bool(false), source });
    let Response::Frame(frame) = hidden else { panic!("a write gives a frame") };
    assert_eq!(frame.work, [WorkEvent::Cancelled(*id, DropCause::BranchFlipped)]);
}

#[test]
fn a_reload_runs_again_only_each_on_appear_whose_work_is_gone() {
    #[view]
    fn starter() -> impl View {
        let visits = state(0);
        let connection = transient(0);
        let effect = move |name: &'static str, action: fn(State<i32>, State<i32>)| {
            move || {
                log(name);
                action(visits, connection)
            }
        };
        group![
            text("").on_appear(effect("stored", |visits, _| visits.update(|n| *n += 1))),
            text("").on_appear(effect("transient", |_, connection| connection.set(1))),
            text("").on_appear(effect("unfinished", |_, _| spawn(pending()))),
            text("").on_appear(effect("finished", |visits, _| spawn(async move { visits.set(5) }))),
            text("").on_appear(effect("later", |_, it| spawn(async move { it.set(2) }))),
        ]
    }
    let mut app = TestApp::mount(starter());
    assert_eq!(logged().len(), 5);
    for _ in 0..2 {
        poll(&mut app);
        app.reload();
        assert_eq!(logged(), ["transient", "unfinished", "later"]);
    }
}

#[test]
fn rows_are_told_apart_when_only_some_set_something_up() {
    #[view]
    fn rows() -> impl View {
        let connection = transient(0);
        let seen = state(0);
        for_each(
            vec![1, 2, 3],
            |row| *row,
            move |row| {
                text("").on_appear(move || {
                    log(format!("{row}"));
                    seen.set(row);
                    if row == 2 {
                        connection.set(row);
                    }
                })
            },
        )
    }
    let mut app = TestApp::mount(rows());
    logged();
    app.reload();
    assert_eq!(logged(), ["2"]);
}

#[test]
fn an_on_appear_that_fills_without_a_write_runs_again_but_none_that_may_undo_a_change() {
    #[view]
    fn filler() -> impl View {
        let count = state(0);
        let shared = transient(Rc::new(Cell::new(0)));
        let client = transient(7);
        let named = |name: &'static str, action: Box<dyn Fn()>| {
            text("").on_appear(move || {
                log(name);
                action()
            })
        };
        group![
            named("same value", Box::new(move || count.set(0))),
            named("chose not to", Box::new(move || assert!(count.get() >= 0))),
            named("fetched", Box::new(move || count.set(client.get()))),
            named("cell", Box::new(move || count.set(shared.get().replace(1)))),
            named("used", Box::new(move || assert_ne!(client.get(), count.get()))),
            named("static", Box::new(|| ())),
        ]
    }
    let mut app = TestApp::mount(filler());
    assert_eq!(logged().len(), 6);
    for _ in 0..2 {
        app.reload();
        assert_eq!(logged(), ["cell", "used", "static"]);
    }
}
