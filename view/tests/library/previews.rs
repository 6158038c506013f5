//! Named previews, and the traits of the screen.

use devhost_view::TestApp;
use devhost_view::prelude::*;
use devhost_view::protocol::{Request, Response};

use crate::probe::counter;

#[preview("Two counters")]
fn pair() -> impl View {
    (counter("A"), counter("B"))
}

#[view]
#[preview]
fn lamp() -> impl View {
    let lit = state(true);
    text(format!("{lit}"))
}

mod nested {
    use devhost_view::prelude::*;

    #[preview]
    #[view]
    fn pair() -> impl View {
        text(None::<String>.into_iter().next().expect("no sample"))
    }
}

#[test]
fn previews_are_listed_by_module_and_in_source_order() {
    let mut app = TestApp::mount(());
    let Response::Previews(listed) = app.request(Request::Previews) else {
        panic!("there was no list");
    };
    let rows = listed.previews.iter().map(|p| (&*p.id, &*p.title, p.location.line));
    assert_eq!(
        rows.collect::<Vec<_>>(),
        [
            ("library::previews::pair", "Two counters", 9),
            ("library::previews::lamp", "lamp", 15),
            ("library::previews::nested::pair", "pair", 24),
        ]
    );
    assert_eq!(listed.previews[2].module, "library::previews::nested");
    assert_eq!(listed.previews[0].location.file, file!());
    assert!(app.bodies_run().is_empty());
}

#[test]
fn a_selected_preview_is_the_root_of_the_next_render() {
    let mut app = TestApp::mount(text("Root"));
    let mut show = |id: Option<&str>| {
        app.request(Request::Select(id.map(|id| format!("library::previews::{id}"))));
        app.reload();
        app.texts().join(", ")
    };
    assert_eq!(show(Some("pair")), "A: 0, B: 0");
    assert_eq!(show(Some("lamp")), "true");
    assert_eq!(show(None), "Root");
}

#[test]
fn an_unknown_preview_is_refused() {
    let response = TestApp::mount(()).request(Request::Select(Some("gone".into())));
    assert_eq!(response, Response::Refused("there is no preview `gone`".into()));
}

#[view]
fn scheme() -> impl View {
    text(format!("{:?}", environment::<ColorScheme>()))
}

#[view]
fn class() -> impl View {
    text(format!("{:?}", environment::<SizeClass>()))
}

#[view]
fn reading() -> impl View {
    text(format!("{:?} {}", environment::<LayoutDirection>(), environment::<TextScale>()))
}

#[test]
fn only_the_readers_of_a_changed_trait_rerun() {
    let mut app = TestApp::mount((scheme(), class(), reading()));
    app.set_traits(|traits| traits.width = 600);
    assert!(app.bodies_run().is_empty());
    app.set_traits(|traits| traits.width = 599);
    assert_eq!(app.bodies_run(), ["class"]);
    app.set_traits(|traits| {
        traits.layout_direction = LayoutDirection::RightToLeft;
        traits.text_scale = 1.5;
    });
    assert_eq!(app.bodies_run(), ["reading"]);
    assert_eq!(app.texts(), ["Light", "Compact", "RightToLeft 1.5"]);
}

#[test]
fn a_trait_outlasts_a_render_and_a_view_can_override_it() {
    let mut app =
        TestApp::mount((scheme(), scheme().environment::<ColorScheme>(ColorScheme::Light)));
    app.set_traits(|traits| traits.color_scheme = ColorScheme::Dark);
    app.reload();
    assert_eq!(app.texts(), ["Dark", "Light"]);
}
