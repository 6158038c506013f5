//! Reading and writing through bindings.

use std::cell::Cell;

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::Question;

#[derive(Clone, Default, PartialEq, serde::Serialize, serde::Deserialize)]
struct Todo {
    id: u32,
    title: String,
}

thread_local! {
    static KEPT: Cell<Option<Binding<String>>> = const { Cell::new(None) };
}

/// "Write" uses the binding that the first row was given at the start.
#[view]
fn todos() -> impl View {
    let todos = state(vec![Todo { id: 1, title: "a".into() }, Todo { id: 2, title: "b".into() }]);
    let write = || KEPT.get().unwrap().set("written".into());
    vstack![
        for_each_binding(
            todos,
            |todo| todo.id,
            |todo| {
                KEPT.set(KEPT.get().or(Some(field!(todo.title))));
                title(field!(todo.title))
            }
        ),
        button("Reverse", move || todos.update(|todos| todos.reverse())),
        button("Remove", move || todos.update(|todos| todos.remove(0))),
        button("Write", write),
        button("Remove and write", move || {
            todos.update(|todos| todos.remove(0));
            write();
        }),
    ]
}

#[view]
fn title(title: Binding<String>) -> impl View {
    text(title.get())
}

#[test]
fn a_rows_binding_writes_its_own_row_after_a_reorder() {
    let mut app = TestApp::mount(todos());
    app.click("Reverse");
    assert_eq!(app.bodies_run(), ["todos"]);
    app.click("Write");
    assert_eq!(app.texts(), ["b", "written"]);
    assert_eq!(app.bodies_run(), ["title"]);
}

#[track_caller]
fn assert_dropped_write(app: &TestApp) {
    assert_eq!(app.texts(), ["b"]);
    let [warning] = app.warnings() else {
        panic!("{:?}", app.warnings());
    };
    assert!(warning.message.starts_with("a write was dropped"));
    assert!(crate::probe::blamed_line(warning).starts_with("let write"));
}

#[test]
fn a_write_to_a_removed_row_is_dropped_and_reported() {
    let mut app = TestApp::mount(todos());
    app.click("Remove");
    app.click("Write");
    assert_dropped_write(&app);
}

#[test]
fn a_write_to_a_row_removed_in_the_same_handler_is_dropped_and_reported() {
    let mut app = TestApp::mount(todos());
    app.click("Remove and write");
    assert_dropped_write(&app);
}

#[test]
fn a_view_that_only_passes_on_or_writes_a_binding_does_not_rerun() {
    #[view]
    fn owner() -> impl View {
        let todo = state(Todo::default());
        (middle(todo.binding()), title(field!(todo.title)))
    }
    #[view]
    fn middle(todo: Binding<Todo>) -> impl View {
        (
            text_field("Title", field!(todo.title)),
            button("Renumber", move || field!(todo.id).set(7)),
        )
    }
    let mut app = TestApp::mount(owner());
    app.type_text("Title", "Shop");
    assert_eq!(app.bodies_run(), ["title"]);
    assert_eq!(app.element("Title").props["value"], "Shop");
    app.click("Renumber");
    assert!(app.bodies_run().is_empty());
    assert_eq!(app.writes().len(), 1);
}

#[test]
fn a_getter_and_a_setter_see_the_latest_captures() {
    #[view]
    fn scaled() -> impl View {
        let metres = state(2.0);
        let in_centimetres = state(false);
        let factor = if in_centimetres.get() { 100.0 } else { 1.0 };
        let shown =
            Binding::new(move || metres.get() * factor, move |new| metres.set(new / factor));
        (toggle("Centimetres", in_centimetres), length(shown), text(format!("{metres} m")))
    }
    #[view]
    fn length(value: Binding<f64>) -> impl View {
        slider("Length", value, 0.0..=1000.0)
    }
    let mut app = TestApp::mount(scaled());
    app.click("Centimetres");
    assert_eq!(app.bodies_run(), ["scaled"]);
    assert_eq!(app.element("Length").props["value"], 200.0);
    app.send("Length", "input", 50.0);
    assert_eq!(app.texts(), ["0.5 m"]);
}

#[test]
fn a_constant_ignores_writes_but_follows_its_body() {
    #[view]
    fn mirror() -> impl View {
        let source = state(false);
        (toggle("Source", source), toggle("Mirror", Binding::constant(source.get())))
    }
    let mut app = TestApp::mount(mirror());
    app.click("Mirror");
    assert!(app.patches().is_empty());
    app.click("Source");
    assert_eq!(app.element("Mirror").props["value"], true);
}

#[test]
fn an_input_of_the_wrong_shape_is_ignored() {
    #[view]
    fn form() -> impl View {
        let name = state(String::new());
        text_field("Name", name)
    }
    let mut app = TestApp::mount(form());
    app.send("Name", "input", 5);
    assert!(app.writes().is_empty());
    assert!(!app.questions().iter().any(|question| matches!(question, Question::Secret(_))));
}
