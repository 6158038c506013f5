//! A stack of pages, whose path is the app's own state and so survives a reload.

use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use devhost_protocol::DropCause;
use devhost_protocol::value::to_value;
use serde::Serialize;
use serde_json::Value as Json;

use super::label::{ControlLabel, IntoLabel, Itself};
use crate::cell::Cell;
use crate::erased::Opaque;
use crate::key::Key;
use crate::scope::Scope;
use crate::structure::dismissible;
use crate::view::element::{Element, reader};
use crate::view::{Group, Member};
use crate::{AnyView, Binding, EnvironmentKey, Structure, View, address, environment};

/// An address comes from the network, and must not be able to mount any number of pages.
const MOST_PAGES_IN_AN_ADDRESS: usize = 100;

/// The path of the nearest stack of `T`s, and how long it is while the reader's page is on top.
struct Place<T>(PhantomData<T>);

impl<T: 'static> EnvironmentKey for Place<T> {
    type Value = Option<(Binding<Vec<T>>, usize)>;

    fn default_value() -> Self::Value {
        None
    }
}

/// Shows `root`, with a page over it for each value in `path`, under a bar with a back button.
/// Covered pages keep their state, and a page that is left loses its own. The path is the page's
/// address in the browser, so Back and Forward follow it.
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
    let destination = Box::new(move |value| destination(value).into_any());
    stack(root.into_any(), Rc::new(Typed { path: path.into(), destination }))
}

/// A stack's path and its destinations, without their types.
trait Pages {
    fn cell(&self) -> Cell;
    /// Each value on a path, with its id and its JSON.
    fn list(&self, path: &Opaque) -> Vec<(Opaque, Key, Json)>;
    fn destination(&self, value: &Opaque) -> AnyView;
    /// Tells the links on a page where they are.
    fn place(&self, page: AnyView, depth: usize) -> AnyView;
    fn go_back_to(&self, depth: usize);
    fn serialised(&self) -> Option<devhost_protocol::Value>;
}

struct Typed<T> {
    path: Binding<Vec<T>>,
    destination: Box<dyn Fn(T) -> AnyView>,
}

impl<T: Clone + Serialize + 'static> Pages for Typed<T> {
    fn cell(&self) -> Cell {
        self.path.cell
    }

    fn list(&self, path: &Opaque) -> Vec<(Opaque, Key, Json)> {
        let mut pages = Vec::new();
        for value in path.get::<Vec<T>>() {
            let json = serde_json::to_value(value).unwrap_or_default();
            pages.push((Opaque::new(value.clone()), Key::of(value), json));
        }
        pages
    }

    fn destination(&self, value: &Opaque) -> AnyView {
        (self.destination)(value.get::<T>().clone())
    }

    fn place(&self, page: AnyView, depth: usize) -> AnyView {
        page.environment::<Place<T>>(Some((self.path, depth)))
    }

    fn go_back_to(&self, depth: usize) {
        self.path.update(|path| path.truncate(depth));
    }

    fn serialised(&self) -> Option<devhost_protocol::Value> {
        self.path.with(|path| to_value(path).ok())
    }
}

#[track_caller]
fn stack(root: AnyView, pages: Rc<dyn Pages>) -> AnyView {
    let site = Location::caller();
    let (back, opened) = (pages.clone(), pages.clone());
    // The event names a depth, so a double click on a slow link goes back only once.
    let stack = Element::new("navigation_stack")
        .on("back", move |depth| {
            if let Some(depth) = depth.as_u64().and_then(|depth| usize::try_from(depth).ok()) {
                back.go_back_to(depth);
            }
        })
        .on("open", move |segments| match parse_path(&*opened, segments) {
            Some(path) => opened.cell().set(path, site),
            None => opened.go_back_to(0),
        });
    reader(move || {
        let page = |view, depth| Element::new("navigation_page").child(pages.place(view, depth));
        let pushed = pages.list(&pages.cell().read()).into_iter().zip(1..);
        let pushed = pushed.map(|((value, key, json), depth)| {
            let key = key.at_depth(depth);
            let _entered = Scope::current().row(format_args!("{}", key.text())).enter();
            let (left, built) = (pages.clone(), pages.clone());
            let shown = Binding::new(|| true, move |_| left.go_back_to(depth - 1));
            let content = dismissible(shown, site, Box::new(move || built.destination(&value)));
            Member { key, view: page(content, depth).prop("address", address::spell(&json)).view() }
        });
        let pushed = Group::keyed(pushed.collect(), DropCause::Dismissed, None);
        stack.clone().child(page(root.clone(), 0).view()).child(pushed).view()
    })
}

/// The path that has exactly this address.
fn parse_path(pages: &dyn Pages, segments: &Json) -> Option<Opaque> {
    let segments = segments.as_array().filter(|all| all.len() <= MOST_PAGES_IN_AN_ADDRESS)?;
    let read = |segment: &Json| address::read(segment.as_str()?);
    let wanted: Vec<Json> = segments.iter().map(read).collect::<Option<_>>()?;
    let fits = |path: &Opaque| pages.list(path).iter().map(|(.., json)| json).eq(&wanted);
    pages.cell().parse(&pages.serialised()?, &to_value(&wanted).ok()?, &fits)
}

/// Shows a sidebar beside a detail. On a narrow screen, the sidebar's
/// [`selection`](crate::RowModifiers::selection) decides which of them shows. It is also part of
/// the page's address.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn planets() -> impl View {
///     let chosen = state(None::<String>);
///     navigation_split_view(
///         list(["Mars", "Venus"], |name| *name, text).selection(chosen),
///         text(chosen.get().map_or("Choose one".into(), |name| format!("About {name}"))),
///     )
/// }
///
/// let mut app = TestApp::mount(planets());
/// app.select_row("Venus");
/// assert_eq!(app.texts(), ["Mars", "Venus", "About Venus"]);
/// ```
#[track_caller]
pub fn navigation_split_view(sidebar: impl View, detail: impl View) -> AnyView {
    #[track_caller]
    fn build(sidebar: AnyView, detail: AnyView) -> AnyView {
        let column = |content| Element::new("split_column").child(content).view();
        Element::new("navigation_split_view").child(column(sidebar)).child(column(detail)).view()
    }
    build(sidebar.into_any(), detail.into_any())
}

/// Pushes a value onto the path of the nearest [`navigation_stack`] of its type. The label is a
/// text or any view.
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
pub fn navigation_link<T: Clone + 'static>(
    label: impl Itself<Type: IntoLabel<impl Sized>>,
    value: T,
) -> AnyView {
    let push = move || {
        let (path, depth) = environment::<Place<T>>()?;
        if path.with(Vec::len) == depth {
            path.update(|path| path.push(value.clone()));
        }
        Some(())
    };
    link(label.itself().into_label(), std::any::type_name::<T>(), Box::new(push))
}

#[track_caller]
fn link(
    label: ControlLabel,
    value_type: &'static str,
    push: Box<dyn Fn() -> Option<()>>,
) -> AnyView {
    let site = Location::caller();
    let follow = move |_: &_| {
        if push().is_none() {
            let message =
                format!("no `navigation_stack` around this link has a path of `{value_type}`");
            crate::fault::warn(message, "following a link", site);
        }
    };
    Element::new("navigation_link").labelled(label).on("click", follow).view()
}
