//! Code that runs as views come, change and go.

use std::future::pending;
use std::time::Duration;

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::Request;

use crate::probe::{log, logged};

struct LogsDrop(String);

impl Drop for LogsDrop {
    fn drop(&mut self) {
        log(format!("cancel {}", self.0));
    }
}

#[view]
fn stage(content: impl Fn(u32) -> AnyView) -> impl View {
    let shown = state(true);
    let step = state(0);
    vstack![
        if shown.get() {
            content(step.get())
        },
        toggle("Shown", shown),
        button("Step", move || step.update(|n| *n += 1)),
    ]
}

#[view]
fn actor() -> impl View {
    let name = state(String::from("actor"));
    (text("a"), text("b"))
        .on_appear(move || log(format!("appear {name}")))
        .on_disappear(move || log(format!("disappear {name}")))
}

#[test]
fn appearing_and_disappearing_each_fire_once_and_can_read_state() {
    let mut app = TestApp::mount(stage(|_| actor()));
    for label in ["Step", "Shown", "Shown"] {
        app.click(label);
    }
    assert_eq!(logged(), ["appear actor", "disappear actor", "appear actor"]);
}

#[test]
fn a_reload_fires_only_what_used_no_state_for_views_that_survive() {
    let outside = |_| group![actor().on_appear(|| log("call")), text("").on_appear(|| log("text"))];
    let mut app = TestApp::mount(stage(outside));
    logged();
    app.reload();
    assert_eq!(logged(), ["call", "text"]);
    app.click("Shown");
    app.click("Shown");
    assert_eq!(logged(), ["disappear actor", "call", "text", "appear actor"]);
}

#[test]
fn no_effect_runs_until_the_first_frame_is_accepted() {
    let mut app = TestApp::mount(empty_view().task(|| {
        log("task");
        pending()
    }));
    logged();
    app.request(Request::Render);
    app.request(Request::Render);
    assert!(logged().is_empty());
    app.request(Request::Start);
    assert_eq!(logged(), ["task"]);
}

#[test]
fn on_change_gets_the_old_and_the_latest_value() {
    let watcher =
        |step: u32| empty_view().on_change(step / 2, |old, new| log(format!("{old}>{new}")));
    let mut app = TestApp::mount(stage(watcher));
    (0..4).for_each(|_| app.click("Step"));
    assert_eq!(logged(), ["0>1", "1>2"]);
}

fn worker(id: u32) -> AnyView {
    empty_view().task_id(id / 2, move || async move {
        let _guard = LogsDrop(id.to_string());
        log(format!("start {id}"));
        pending().await
    })
}

#[test]
fn a_task_is_cancelled_when_its_id_changes_or_its_view_leaves() {
    let mut app = TestApp::mount(stage(worker));
    for label in ["Step", "Step", "Shown"] {
        app.request(Request::Poll);
        app.click(label);
    }
    assert_eq!(logged(), ["start 0", "cancel 0", "start 2", "cancel 2"]);
}

#[test]
fn a_reload_restarts_tasks() {
    let mut app = TestApp::mount(stage(worker));
    app.request(Request::Poll);
    app.reload();
    app.request(Request::Poll);
    assert_eq!(logged(), ["start 0", "cancel 0", "start 0"]);
}

#[test]
fn ordinary_tokio_code_works_in_a_task() {
    #[view]
    fn fetcher() -> impl View {
        let answer = state(0);
        text(format!("{answer}")).task(move || {
            let pause = tokio::time::sleep(Duration::from_millis(1));
            async move {
                pause.await;
                let spawned = tokio::spawn(async { 40 }).await.unwrap();
                let blocking = tokio::task::spawn_blocking(|| 2).await.unwrap();
                answer.set(spawned + blocking);
            }
        })
    }
    let mut app = TestApp::mount(fetcher());
    app.wait_until(|app| app.texts() == ["42"]);
    assert_eq!(app.writes().len(), 1);
}

#[test]
fn a_spawned_task_ends_with_its_view() {
    #[view]
    fn starter() -> impl View {
        button("Start", || {
            spawn(async {
                let _guard = LogsDrop("spawned".into());
                pending().await
            });
        })
    }
    let mut app = TestApp::mount(stage(|_| starter()));
    app.click("Start");
    app.request(Request::Poll);
    assert!(logged().is_empty());
    app.click("Shown");
    assert_eq!(logged(), ["cancel spawned"]);
}

#[test]
fn a_write_to_a_view_that_is_going_never_reaches_the_host() {
    #[view]
    fn leaver() -> impl View {
        let own = state(0);
        empty_view().on_disappear(move || own.set(1))
    }
    let mut app = TestApp::mount(stage(|_| leaver()));
    app.click("Shown");
    assert_eq!(app.writes().len(), 1);
}
