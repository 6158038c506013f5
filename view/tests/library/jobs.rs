//! Loading and submitting with an `AsyncJob`.

use std::future::pending;

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::Request;

use crate::probe::{log, logged};

async fn answer(question: String) -> Result<String, String> {
    log(format!("ask {question}"));
    match question.as_str() {
        "slow" => pending().await,
        "wrong" => Err("refused".into()),
        "panic" => panic!("broken"),
        _ => Ok(question.to_uppercase()),
    }
}

fn standing(job: Binding<AsyncJob>) -> String {
    match (job.is_running(), job.is_done()) {
        (true, _) => "running".into(),
        (_, true) => "done".into(),
        _ => job.error().unwrap_or("idle".into()),
    }
}

#[view]
fn loader() -> impl View {
    let query = state(String::from("a"));
    let found = state(String::new());
    let shown = state(true);
    let job = state(AsyncJob::new());
    vstack![
        text(standing(job.binding())),
        text_field("Query", query),
        text_field("Found", found),
        toggle("Shown", shown),
        button("Again", move || job.reset()),
        if shown.get() {
            empty_view().load_id(query.get(), found, job, move || answer(query.get()))
        }
    ]
}

fn settle(app: &mut TestApp) -> Vec<String> {
    app.request(Request::Poll);
    app.texts().iter().map(ToString::to_string).collect()
}

#[test]
fn a_load_fetches_once_and_a_reload_keeps_the_users_change() {
    let mut app = TestApp::mount(loader());
    assert_eq!(app.texts(), ["running"]);
    assert_eq!(settle(&mut app), ["done"]);
    app.type_text("Found", "mine");
    app.reload();
    assert_eq!(settle(&mut app), ["done"]);
    assert_eq!(app.element("Found").props["value"], "mine");
    assert_eq!(logged(), ["ask a"]);

    app.click("Again");
    assert_eq!(settle(&mut app), ["done"]);
    assert_eq!(app.element("Found").props["value"], "A");
}

#[test]
fn a_failed_load_is_tried_again_only_on_a_reset_or_a_reload() {
    let mut app = TestApp::mount(loader());
    app.type_text("Query", "wrong");
    for again in [|_: &mut TestApp| (), |app: &mut TestApp| app.click("Again"), TestApp::reload] {
        again(&mut app);
        settle(&mut app);
        assert_eq!(settle(&mut app), ["refused"]);
        assert_eq!(logged(), ["ask wrong"]);
    }
}

#[test]
fn a_load_stops_running_when_its_id_changes_or_its_view_goes() {
    let mut app = TestApp::mount(loader());
    settle(&mut app);
    app.type_text("Query", "slow");
    assert_eq!(settle(&mut app), ["running"]);
    app.type_text("Query", "a");
    assert_eq!(app.texts(), ["done"]);
    app.type_text("Query", "slow");
    app.click("Shown");
    assert_ne!(app.texts(), ["running"]);
}

#[test]
fn a_submit_never_stays_running_without_its_work() {
    #[view]
    fn sender() -> impl View {
        let message = state(String::new());
        let job = state(AsyncJob::new());
        let send = move || job.submit(async move { answer(message.get()).await.map(drop) });
        vstack![
            text(standing(job.binding())),
            text_field("Message", message),
            button("Send", send),
            button("Send and panic", move || {
                send();
                panic!("broken")
            }),
        ]
    }
    let mut app = TestApp::mount(sender()).allow_faults();
    for (message, end) in
        [("a", "done"), ("wrong", "refused"), ("panic", "idle"), ("slow", "running")]
    {
        app.type_text("Message", message);
        app.click("Send");
        assert_eq!(app.texts(), ["running"]);
        assert_eq!(settle(&mut app), [end]);
    }
    app.reload();
    assert_eq!(app.texts(), ["idle"]);
    app.click("Send and panic");
    assert_eq!(app.texts(), ["idle"]);
}

#[test]
fn a_load_into_transient_state_fetches_again_after_a_reload() {
    #[view]
    fn cache() -> impl View {
        let found = transient(String::new());
        let job = state(AsyncJob::new());
        text(found.get()).load(found, job, || answer("a".into()))
    }
    let mut app = TestApp::mount(cache());
    for _ in 0..2 {
        settle(&mut app);
        assert_eq!((settle(&mut app), logged()), (vec!["A".into()], vec!["ask a".into()]));
        app.reload();
    }
}

#[test]
fn a_job_in_a_model_does_not_run_on_in_an_old_copy() {
    #[derive(Observable, Default, serde::Serialize, serde::Deserialize)]
    struct Form {
        name: String,
        loading: AsyncJob,
    }
    #[view]
    fn form_view() -> impl View {
        let form = model(Form::default());
        let copy = transient(AsyncJob::new());
        vstack![
            text(standing(form.loading)),
            text_field("Name", form.name),
            button("Copy", move || copy.set(form.loading.get())),
            button("Paste", move || form.loading.set(copy.get())),
        ]
        .load(form.name, form.loading, || answer("a".into()))
    }
    let mut app = TestApp::mount(form_view());
    assert_eq!(app.texts(), ["running"]);
    assert_eq!(settle(&mut app), ["done"]);
    app.type_text("Name", "mine");
    app.reload();
    assert_eq!(settle(&mut app), ["done"]);
    assert_eq!(app.element("Name").props["value"], "mine");

    let mut app = TestApp::mount(form_view());
    app.click("Copy");
    settle(&mut app);
    app.click("Paste");
    assert_eq!(settle(&mut app), ["done"]);
}
