//! A stack of pages, whose path is the app's own state and so survives a reload.

use std::marker::PhantomData;

use devhost_protocol::DropCause;
use serde::Serialize;

use crate::key::Key;
use crate::view::element::{Element, reader};
use crate::view::{Group, Member};
use crate::{AnyView, Binding, EnvironmentKey, Structure, View, environment};

/// The path of the nearest stack of `T`s, and how long it is while the reader's page is on top.
struct Place<T>(PhantomData<T>);

impl<T: 'static> EnvironmentKey for Place<T> {
    type Value = Option<(Binding<Vec<T>>, usize)>;

    fn default_value() -> Self::Value {
        None
    }
}

/// Shows `root`, with a page over it for each value in `path`, under a bar with a back button.
/// Covered pages keep their state, and a page that is left loses its own.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn library() -> impl View {
///     let path = state(Vec::<u32>::new());
///     let shelf = navigation_link("Volume 2", 2_u32).navigation_title("Shelf");
///     navigation_stack(path, shelf, |volume| text(format!("This is volume {volume}")))
/// }
///
/// let mut app = TestApp::mount(library());
/// app.click("Volume 2");
/// assert_eq!(app.texts(), ["This is volume 2"]);
/// ```
#[track_caller]
#[inline(always)]
pub fn navigation_stack<T: Clone + Serialize + 'static, V: View>(
    path: impl Into<Binding<Vec<T>>>,
    root: impl View,
    destination: impl Fn(T) -> V + 'static,
) -> AnyView {
    let path = path.into();
    let pages = move || {
        let page = |value: T| Member { key: Key::of(&value), view: destination(value).into_any() };
        path.get().into_iter().map(page).collect()
    };
    stack(
        root.into_any(),
        Box::new(pages),
        Box::new(move |page, depth| page.environment::<Place<T>>(Some((path, depth)))),
        Box::new(move |depth| path.update(|path| path.truncate(depth))),
    )
}

#[track_caller]
fn stack(
    root: AnyView,
    pages: Box<dyn Fn() -> Vec<Member>>,
    place: Box<dyn Fn(AnyView, usize) -> AnyView>,
    go_back_to: Box<dyn Fn(usize)>,
) -> AnyView {
    // The event names a depth, so a double click on a slow link goes back only once.
    let stack = Element::new("navigation_stack").on("back", move |depth| {
        if let Some(depth) = depth.as_u64().and_then(|depth| usize::try_from(depth).ok()) {
            go_back_to(depth);
        }
    });
    reader(move || {
        let page = |view, depth| Element::new("navigation_page").child(place(view, depth)).view();
        let pushed = pages().into_iter().zip(1..).map(|(Member { key, view }, depth)| Member {
            key: key.at_depth(depth),
            view: page(view, depth),
        });
        let pushed = Group::keyed(pushed.collect(), DropCause::Dismissed, None);
        stack.clone().child(page(root.clone(), 0)).child(pushed).view()
    })
}

/// Pushes a value onto the path of the nearest [`navigation_stack`] of its type.
///
/// ```
/// # use devhost_view::prelude::*;
/// #[derive(Clone, serde::Serialize, serde::Deserialize)]
/// enum Screen {
///     Account,
///     About,
/// }
///
/// let menu = (navigation_link("Account", Screen::Account), navigation_link("About", Screen::About));
/// ```
#[track_caller]
pub fn navigation_link<T: Clone + 'static>(label: impl Into<String>, value: T) -> AnyView {
    let push = move || {
        let (path, depth) = environment::<Place<T>>()?;
        if path.with(Vec::len) == depth {
            path.update(|path| path.push(value.clone()));
        }
        Some(())
    };
    link(label.into(), std::any::type_name::<T>(), Box::new(push))
}

#[track_caller]
fn link(label: String, value_type: &'static str, push: Box<dyn Fn() -> Option<()>>) -> AnyView {
    let site = std::panic::Location::caller();
    let follow = move |_: &_| {
        if push().is_none() {
            let message =
                format!("no `navigation_stack` around this link has a path of `{value_type}`");
            crate::fault::warn(message, "following a link", site);
        }
    };
    Element::new("navigation_link").prop("label", label).on("click", follow).view()
}
