//! A navigation path as an address.

use devhost_view::{TestApp, prelude::*};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Route {
    About,
    Book(u32),
    Search(String),
    Page { book: u64, number: Option<i8> },
}

#[derive(Default, Serialize, Deserialize)]
struct Session {
    recent: Vec<Route>,
    tags: Vec<String>,
    path: Vec<Route>,
}

#[view]
fn library(first: Route) -> impl View {
    let session = state(Session::default());
    let root =
        (navigation_link("Go", first), text(format!("{}", session.with(|it| it.recent.len()))));
    navigation_stack(field!(session.path), root, |route| {
        (text(format!("{route:?}")), button("Leave", dismiss()))
    })
}

#[test]
fn the_address_of_any_page_opens_it_in_another_app() {
    let texts = ["", "-", "7", "null", "a/b:c%41 #?", "\"quoted\"", "..", "日本"];
    let others = [Route::About, Route::Book(7), Route::Page { book: u64::MAX, number: None }];
    for route in texts.map(|text| Route::Search(text.into())).into_iter().chain(others) {
        let mut sender = TestApp::mount(library(route.clone()));
        sender.click("Go");
        let mut receiver = TestApp::mount(library(Route::About));
        receiver.open_address(&sender.address());
        assert_eq!(receiver.texts(), ["0", &format!("{route:?}")], "{}", sender.address());
    }
}

#[test]
fn a_plain_route_has_a_plain_address() {
    let mut app = TestApp::mount(library(Route::About));
    app.open_address("/Book:7/About/Search:tea");
    assert_eq!(app.texts()[1..], ["Book(7)", "About", "Search(\"tea\")"]);
    app.go_back();
    assert_eq!(app.address(), "/Book:7/About");
}

#[test]
fn a_bad_address_gives_the_root_page() {
    let long = "/About".repeat(101);
    let nested = format!("/{}7", "Book:".repeat(5000));
    for bad in [
        "/Nope",
        "/Book:x",
        "/Book:-1",
        "/Book:1.5",
        "/About/Book",
        "/%",
        "/%ff",
        "/-",
        &long,
        &nested,
    ] {
        let mut app = TestApp::mount(library(Route::About));
        app.click("Go");
        app.open_address(bad);
        assert_eq!((app.address(), app.texts()), ("/".into(), vec!["0"]), "{bad}");
    }
}

#[test]
fn dismiss_leaves_a_page() {
    let mut app = TestApp::mount(library(Route::About));
    app.click("Go");
    app.click("Leave");
    assert_eq!(app.address(), "/");
}
