//! Everything that a view needs: `use devhost_view::prelude::*`.

pub use crate::browser_action::{copy_to_clipboard, download, open_url, with_animation};
pub use crate::controls::*;
pub use crate::field;
pub use crate::modifiers::*;
pub use crate::state::{
    Binding, Derived, EnvironmentKey, Model, Observable, ScreenSize, SizeClass, State, TextScale,
    app_storage, derived, environment, model, state, transient,
};
pub use crate::structure::{
    AsyncJob, RowModifiers, Structure, SurroundingModifiers, Tab, TableSort, TableView, dismiss,
    empty_view, for_each, for_each_binding, list, list_binding, spawn, spawn_detached, tab,
    tab_view, table,
};
pub use crate::view::{AnyView, View};

/// Arguments are kept and cloned for each run, so they must be `Clone + 'static`; `&str` and other
/// plain references are copied for you. If all are `PartialEq`, equal ones skip the body. Otherwise
/// `#[view(eq = ..)]` can compare the old and the new tuple of arguments.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view(eq = |old, new| old.0 == new.0)]
/// fn row(title: &str, on_delete: impl Fn()) -> impl View {
///     hstack![text(title), button("Delete", on_delete)]
/// }
///
/// assert_eq!(TestApp::mount(row("Milk", || ())).texts(), ["Milk"]);
/// ```
pub use devhost_view_macros::view;

/// The workbench lists previews by module, and runs each with state of its own. The title is the
/// function's name unless one is given. The body is a view's, so it may declare sample state.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[preview("Sound on")]
/// fn sound_on() -> impl View {
///     let sound = state(true);
///     toggle("Sound", sound)
/// }
///
/// assert_eq!(TestApp::mount(sound_on()).element("Sound").props["value"], true);
/// ```
pub use devhost_view_macros::preview;

/// Each place that calls it gets storage of its own.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[dynamic_property]
/// fn tally() -> (u32, impl Fn()) {
///     let count = state(0);
///     (count.get(), move || count.update(|n| *n += 1))
/// }
///
/// #[view]
/// fn poll() -> impl View {
///     let (yes, vote_yes) = tally();
///     let (no, vote_no) = tally();
///     vstack![text(format!("{yes} to {no}")), button("Yes", vote_yes), button("No", vote_no)]
/// }
///
/// let mut app = TestApp::mount(poll());
/// app.click("No");
/// assert_eq!(app.texts(), ["0 to 1"]);
/// ```
pub use devhost_view_macros::dynamic_property;

/// ```
/// # use devhost_view::prelude::*;
/// #[derive(Observable, Clone, PartialEq)]
/// struct Size {
///     width: u32,
///     height: u32,
/// }
///
/// let size = Model::from(Binding::constant(Size { width: 4, height: 3 }));
/// assert_eq!(size.height.get(), 3);
/// ```
pub use devhost_view_macros::Observable;

/// Members are comma-separated expressions. The branches of an `if` or a `match` may have different
/// types, and an `if` needs no `else`.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// let unread = 2;
/// let inbox = vstack![text("Inbox"), if unread > 0 { text(format!("{unread} new")) }];
/// assert_eq!(TestApp::mount(inbox).texts(), ["Inbox", "2 new"]);
/// ```
pub use devhost_view_macros::vstack;

/// Members are written as in [`vstack!`].
///
/// ```
/// # use devhost_view::prelude::*;
/// let toolbar = hstack![button("Cut", || ()), button("Paste", || ())];
/// ```
pub use devhost_view_macros::hstack;

/// Members are written as in [`vstack!`].
///
/// ```
/// # use devhost_view::prelude::*;
/// let card = zstack![text("Behind"), text("In front")];
/// ```
pub use devhost_view_macros::zstack;

/// Members are written as in [`vstack!`]. A modifier on the group applies to each of them.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// let app = TestApp::mount(group![text("a"), text("b")].padding(4));
/// assert!(app.elements().all(|text| text.props.contains_key("modifiers")));
/// ```
pub use devhost_view_macros::group;

/// A scrolling list of rows and [`section`]s, all of which it builds. Members are written as in
/// [`vstack!`]. For many rows of one kind, the function [`list()`] builds only those in view.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// let shopping = list![
///     text("Bags"),
///     section("Fruit", for_each(["Apples", "Pears"], |name| *name, text)),
/// ];
/// assert_eq!(TestApp::mount(shopping).texts(), ["Bags", "Apples", "Pears"]);
/// ```
pub use devhost_view_macros::list;

/// It is its own environment key.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn sky() -> impl View {
///     text(if environment::<ColorScheme>() == ColorScheme::Dark { "Moon" } else { "Sun" })
/// }
///
/// let mut app = TestApp::mount(sky());
/// app.set_traits(|traits| traits.color_scheme = ColorScheme::Dark);
/// assert_eq!(app.texts(), ["Moon"]);
/// ```
///
#[doc(inline)]
pub use devhost_protocol::ColorScheme;

/// It is its own environment key.
///
/// ```
/// # use devhost_view::prelude::*;
/// assert_eq!(environment::<LayoutDirection>(), LayoutDirection::LeftToRight);
/// ```
///
#[doc(inline)]
pub use devhost_protocol::LayoutDirection;
