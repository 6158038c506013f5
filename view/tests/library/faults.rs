//! App code that panics or never settles.

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::Request;

use crate::probe::{blamed_line, counter, first_fault, unmounts};

#[view]
fn fragile(broken: Binding<bool>) -> impl View {
    let own = state(0);
    assert!(!broken.get(), "it broke");
    vstack![button(format!("Own {own}"), move || own.set(1)), counter("Below")].sheet(
        "Sheet",
        Binding::constant(true),
        || text("Over"),
    )
}

#[view]
fn neighbours() -> impl View {
    let broken = state(false);
    vstack![fragile(broken.binding()), counter("Beside"), toggle("Broken", broken)]
}

#[test]
fn a_body_that_panics_shows_an_error_in_its_place_while_its_siblings_go_on() {
    let mut app = TestApp::mount(neighbours()).allow_faults();
    app.click("Broken");
    assert_eq!(app.faults()[0].during, "the body of `fragile`");
    assert!(blamed_line(&app.faults()[0]).contains("it broke"));
    assert_eq!(app.elements().nth(1), Some(app.element("it broke")));
    assert_eq!(app.element("it broke").kind, "error");
    app.click("Beside");
    assert_eq!(app.texts(), ["Beside: 1"]);
}

#[test]
fn a_body_that_recovers_has_its_own_and_its_descendants_state() {
    let mut app = TestApp::mount(neighbours()).allow_faults();
    app.click("Own 0");
    app.click("Below");
    let before = app.tree();
    app.click("Broken");
    assert!(unmounts(&app).is_empty());
    app.click("Broken");
    assert_eq!(app.tree(), before);
    app.click("Below");
    assert_eq!(app.texts()[0], "Below: 2");
}

#[test]
#[should_panic(expected = "the body of `fragile` failed at")]
fn a_panic_fails_a_test_that_does_not_allow_it() {
    TestApp::mount(neighbours()).click("Broken");
}

#[test]
fn a_panic_during_the_first_render_fails_it() {
    #[view]
    fn bad_start() -> impl View {
        let port = state("eighty".parse::<u16>().unwrap());
        text(format!("{port}"))
    }
    assert!(blamed_line(&first_fault((counter("Fine"), bad_start()))).starts_with("let port"));
}

#[test]
fn a_handler_that_panics_commits_none_of_its_writes() {
    #[view]
    fn ledger() -> impl View {
        let total = state(1);
        let entries = state(vec![1]);
        let summary = derived(move || format!("{total} {entries:?}"));
        let crash = move || {
            total.set(2);
            entries.update(|entries| entries.push(2));
            assert_eq!(summary.get(), "2 [1, 2]");
            spawn(async move { total.set(3) });
            entries.update(|entries| entries[9] = 0);
        };
        (
            text(summary.get()),
            button("Crash", crash),
            button("Add", move || total.update(|n| *n += 10)),
        )
    }
    let mut app = TestApp::mount(ledger()).allow_faults();
    app.click("Crash");
    assert_eq!(app.faults()[0].during, "a handler in `ledger`");
    assert!(blamed_line(&app.faults()[0]).contains("entries[9]"));
    assert!(app.writes().is_empty() && app.patches().is_empty());
    app.request(Request::Poll);
    app.click("Add");
    assert_eq!(app.texts(), ["11 [1]"]);
}

#[test]
fn a_task_that_panics_ends_and_loses_only_its_last_writes() {
    #[view]
    fn job() -> impl View {
        let step = state(0);
        text(format!("{step}")).task(move || async move {
            step.set(1);
            tokio::task::yield_now().await;
            step.set(2);
            panic!("lost");
        })
    }
    let mut app = TestApp::mount(job()).allow_faults();
    app.wait_until(|app| !app.faults().is_empty());
    assert_eq!(app.faults()[0].during, "a task in `job`");
    assert_eq!(app.texts(), ["1"]);
}

#[derive(Clone)]
struct Bomb;

impl Drop for Bomb {
    fn drop(&mut self) {
        panic!("bang");
    }
}

#[test]
fn a_panic_in_a_drop_is_a_fault_wherever_the_value_was_held() {
    #[view]
    fn in_state() -> impl View {
        let _bombs = transient(Bomb);
        empty_view()
    }
    fn in_handler() -> AnyView {
        let bomb = Bomb;
        button("", move || drop(bomb.clone()))
    }
    fn in_task() -> AnyView {
        empty_view().task(|| {
            let bomb = Bomb;
            async move { std::future::pending::<Bomb>().await.clone_from(&bomb) }
        })
    }
    #[view]
    fn holder(content: impl Fn() -> AnyView) -> impl View {
        let armed = state(true);
        vstack![
            if armed.get() {
                content()
            },
            toggle("Armed", armed),
            counter("After")
        ]
    }
    for content in [in_state, in_handler, in_task] {
        let mut app = TestApp::mount(holder(content)).allow_faults();
        app.click("Armed");
        assert_eq!(blamed_line(&app.faults()[0]), "panic!(\"bang\");");
        app.click("After");
        assert_eq!(app.texts(), ["After: 1"]);
    }
}

/// Panics when it is 1 and is written, fails when it is 2, and panics when it is read.
struct Touchy(u8);

impl serde::Serialize for Touchy {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            1 => panic!("cannot write"),
            2 => Err(serde::ser::Error::custom("will not write")),
            other => to.serialize_u8(other),
        }
    }
}

impl<'de> serde::Deserialize<'de> for Touchy {
    fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        panic!("cannot read")
    }
}

#[view]
fn touchy() -> impl View {
    let value = state(Touchy(0));
    let other = state(0);
    let set = move |number| {
        other.set(number);
        value.set(Touchy(number));
    };
    (text(format!("{other}")), button("Panic", move || set(1)), button("Refuse", move || set(2)))
}

#[test]
fn a_value_that_cannot_be_serialised_undoes_its_handler() {
    let mut app = TestApp::mount(touchy()).allow_faults();
    for (label, line) in [("Panic", "cannot write"), ("Refuse", "value.set")] {
        app.click(label);
        assert!(blamed_line(&app.faults()[0]).contains(line));
        assert!(app.writes().is_empty());
        assert_eq!(app.texts(), ["0"]);
    }
}

#[test]
#[should_panic(expected = "reading a stored value failed")]
fn a_panic_while_restoring_a_value_fails_the_reload() {
    TestApp::mount(touchy()).reload();
}

#[test]
fn a_panic_outside_the_apps_source_is_blamed_on_the_view() {
    #[view]
    fn greedy() -> impl View {
        text((std::time::Duration::MAX * 2).as_secs().to_string())
    }
    assert!(blamed_line(&first_fault(greedy())).starts_with("fn greedy"));
}

#[test]
fn an_endless_chain_of_updates_is_stopped() {
    #[view]
    fn runaway() -> impl View {
        let count = state(0);
        (button("Go", move || count.set(1)), counter("After"))
            .on_change(count.get(), move |_, new| count.set(new + 1))
    }
    let mut app = TestApp::mount(runaway()).allow_faults();
    app.click("Go");
    assert!(app.faults()[0].message.starts_with("an endless chain of updates"));
    assert!(blamed_line(&app.faults()[0]).contains("on_change"));
    app.click("After");
    assert!(app.faults().is_empty());
}

#[test]
fn endless_recursion_is_stopped_even_when_it_branches() {
    #[view]
    fn tree() -> impl View {
        vstack![tree(), tree()]
    }
    assert!(first_fault(tree()).message.starts_with("views are nested more than 512 deep"));
}

#[test]
fn deep_recursion_that_ends_is_fine() {
    #[view]
    fn nest(depth: u32) -> impl View {
        vstack![if depth == 0 { text("bottom") } else { nest(depth - 1) }]
    }
    assert_eq!(TestApp::mount(nest(500)).texts(), ["bottom"]);
}

#[test]
fn a_task_that_keeps_restarting_itself_is_stopped() {
    #[view]
    fn restless() -> impl View {
        let count = state(0);
        empty_view().task_id(count.get(), move || async move { count.update(|n| *n += 1) })
    }
    let mut app = TestApp::mount(restless()).allow_faults();
    app.wait_until(|app| !app.faults().is_empty());
    assert!(app.faults()[0].message.starts_with("an endless chain of updates"));
    app.request(Request::Poll);
    assert!(app.writes().is_empty());
}

#[test]
fn a_task_that_waits_may_restart_itself_without_limit() {
    #[view]
    fn pager() -> impl View {
        let page = state(0);
        text(format!("{page}")).task_id(page.get(), move || async move {
            tokio::task::yield_now().await;
            page.update(|page| *page += 1);
        })
    }
    let mut app = TestApp::mount(pager()).allow_faults();
    app.wait_until(|app| app.texts() == ["1500"] || !app.faults().is_empty());
    assert_eq!(app.faults(), []);
}

#[test]
fn an_update_of_transient_state_that_cannot_be_undone_is_reported() {
    #[view]
    fn buffer() -> impl View {
        let bytes = transient(vec![1]);
        button("Crash", move || bytes.update(|bytes| bytes.remove(5)))
    }
    let mut app = TestApp::mount(buffer()).allow_faults();
    app.click("Crash");
    assert!(app.warnings()[0].message.contains("could not be undone"));
}

#[test]
fn an_initialiser_that_panics_shows_an_error_and_is_tried_again() {
    #[view]
    fn share(people: i32) -> impl View {
        let each = state(12 / people);
        text(format!("{each} each"))
    }
    #[view]
    fn party() -> impl View {
        let people = state(-1);
        vstack![
            button("Invite", move || people.update(|n| *n += 1)),
            if people.get() >= 0 {
                share(people.get())
            },
        ]
    }
    let mut app = TestApp::mount(party()).allow_faults();
    app.click("Invite");
    assert_eq!(blamed_line(&app.faults()[0]), "let each = state(12 / people);");
    app.click("Invite");
    assert_eq!(app.texts(), ["12 each"]);
}
