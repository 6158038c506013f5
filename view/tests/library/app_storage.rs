//! Values that belong to the whole app.

use devhost_view::{TestApp, prelude::*};

#[view]
fn counter() -> impl View {
    let count = app_storage("count", 0);
    button(format!("Count {count}"), move || count.update(|n| *n += 1))
}

#[view]
fn home() -> impl View {
    let shown = state(true);
    vstack![
        toggle("Shown", shown),
        button("Ten", || app_storage("count", 99).set(10)),
        if shown.get() {
            counter()
        },
    ]
}

#[test]
fn a_value_outlasts_its_views_and_reloads_that_do_not_reach_it() {
    let mut app = TestApp::mount(home());
    app.click("Count 0");
    app.click("Shown");
    app.reload();
    app.click("Shown");
    app.click("Count 1");
    app.click("Shown");
    app.reload();
    app.click("Ten");
    app.click("Shown");
    assert_eq!(app.element("Count 10").kind, "button");
}

#[test]
fn a_key_with_two_types_is_an_error_that_names_both() {
    #[view]
    fn rival() -> impl View {
        text(app_storage("count", String::new()).get())
    }

    let fault = TestApp::try_mount((counter(), rival())).err().unwrap();
    assert!(fault.message.starts_with("the key \"count\" holds a `i32` at "), "{}", fault.message);
    assert!(fault.message.contains("String` here"));
}
