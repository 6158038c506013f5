//! Files, the clipboard, shortcuts and custom elements.

use devhost_view::protocol::{ClientId, Event, Request};
use devhost_view::{TestApp, prelude::*};

#[view]
fn mirror() -> impl View {
    file_importer("Open", "*.CSV, txt", |file| download(file.name, file.bytes))
}

#[test]
fn any_bytes_come_in_and_go_out_unchanged() {
    let mut app = TestApp::mount(mirror());
    for length in [0, 1, 2, 3, 4, 256] {
        let bytes: Vec<u8> = (0..=255).rev().take(length).collect();
        app.choose_file("Open", "a.csv", &bytes);
        assert_eq!(app.downloads(), [("a.csv".into(), bytes)]);
    }
}

#[test]
fn a_files_name_leads_to_no_folder() {
    let mut app = TestApp::mount(mirror());
    for (given, kept) in
        [("../../x.txt", "x.txt"), ("C:\\a\\b.Csv", "b.Csv"), ("..\n\u{202e}a.txt", "a.txt")]
    {
        app.choose_file("Open", given, "");
        assert_eq!(app.downloads()[0].0, kept);
    }
}

#[test]
fn a_file_of_another_kind_or_over_the_limit_is_ignored() {
    let mut app = TestApp::mount(mirror());
    app.choose_file("Open", "a.exe", "");
    assert!(app.browser_actions().is_empty());
    app.choose_file("Open", "a.txt", vec![0; (5 << 20) + 1]);
    assert!(app.browser_actions().is_empty());
}

#[test]
fn a_handler_that_panics_asks_for_nothing() {
    let copy = || {
        copy_to_clipboard("half");
        panic!("no")
    };
    let mut app = TestApp::mount(button("Copy", copy)).allow_faults();
    app.click("Copy");
    assert_eq!(app.clipboard(), None);
}

#[test]
fn a_task_asks_the_tab_that_started_it() {
    #[view]
    fn exporter() -> impl View {
        let export = || spawn(async { download("late.txt", "") });
        (button("Export", export), button("Other", || ()))
    }

    let mut app = TestApp::mount(exporter());
    let element = app.element("Export").id;
    app.request(Request::Event(Event {
        client: ClientId(7),
        element,
        name: "click".into(),
        value: ().into(),
    }));
    app.click("Other");
    app.wait_until(|app| !app.browser_actions().is_empty());
    assert_eq!(app.browser_actions()[0].client, Some(ClientId(7)));
}

#[test]
fn a_browser_action_that_no_user_asked_for_warns() {
    let app = TestApp::mount(text("").on_appear(|| open_url("https://example.com/")));
    assert!(app.browser_actions().is_empty());
    assert!(app.warnings()[0].message.contains("no user's action"));
}

#[test]
fn an_animation_of_no_change_is_not_sent() {
    let mut app = TestApp::mount(button("Go", || with_animation(Animation::default(), || ())));
    app.click("Go");
    assert!(app.browser_actions().is_empty());
}

#[test]
fn a_shortcut_has_one_spelling_and_a_wrong_one_warns() {
    let with =
        |keys| TestApp::mount(button("Go", || copy_to_clipboard("went")).keyboard_shortcut(keys));
    for (written, pressed) in
        [("Shift + Cmd + Return", "mod+shift+enter"), ("mod++", "cmd++"), ("+", "+")]
    {
        let mut app = with(written);
        app.press(pressed);
        assert_eq!(app.clipboard(), Some("went"));
    }
    for wrong in ["", "mod+", "hyper+s", "mod+save"] {
        assert!(with(wrong).warnings()[0].message.contains("is not a shortcut"), "{wrong}");
    }
}

#[test]
fn a_custom_event_of_the_wrong_type_warns() {
    let chart = custom_element("Chart", "chart.js", ()).on_event("pick", |_: u8| panic!());
    let mut app = TestApp::mount(chart);
    app.raise("Chart", "other", 1);
    app.raise("Chart", "pick", 300);
    assert!(app.warnings()[0].message.starts_with("the detail of the event `pick` does not fit"));
}
