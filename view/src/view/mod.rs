//! View values: short-lived, immutable descriptions of what to show, with no identity or state.
//!
//! Every view is an [`AnyView`], so an app's crate compiles no nested types. [`element`] is all that
//! controls and modifiers need.

mod call;
pub(crate) mod element;

use std::collections::HashSet;
use std::rc::Rc;

use devhost_protocol::DropCause;

pub(crate) use call::Call;
pub use call::{__arguments, __view};

use crate::erased::{Action, Opaque, Same, Shared, erased};
use crate::fault::Site;
use crate::key::Key;
use crate::scope::Future;
use crate::state::Setting;
use element::{Element, Modifier};

/// Something that can be shown.
///
/// Make views with `#[view]` functions, controls and stacks. `()`, tuples and `Option`s of views are
/// views too.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// fn heading(note: Option<&str>) -> impl View {
///     (text("Inbox"), note.map(text))
/// }
///
/// assert_eq!(TestApp::mount(heading(None)).texts(), ["Inbox"]);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a view",
    label = "expected a view",
    note = "show a string with `text(..)`, and a collection with `for_each(..)`"
)]
#[must_use = "a view does nothing until it is placed in a body"]
pub trait View: Clone + 'static {
    /// Erases the view's type.
    fn into_any(self) -> AnyView;
}

erased! {
    /// A view of any kind. It is cheap to clone, and equal only to its clones.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// let pages = [text("Home"), button("Quit", || ())];
    /// assert_eq!(TestApp::mount(AnyView::new(pages[0].clone())).texts(), ["Home"]);
    /// ```
    #[must_use = "a view does nothing until it is placed in a body"]
    pub struct AnyView(Kind);
}

impl View for AnyView {
    fn into_any(self) -> AnyView {
        self
    }
}

impl PartialEq for AnyView {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(self.0.get(), other.0.get())
    }
}

impl AnyView {
    /// A view that a value chose. Its state is dropped when a view of another kind takes its place.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// fn status(ready: bool) -> AnyView {
    ///     if ready { AnyView::new((text("Ready"), text("Go"))) } else { AnyView::new(()) }
    /// }
    /// ```
    pub fn new(view: impl View) -> Self {
        Group::single(Key::at(0), view.into_any(), DropCause::BranchFlipped)
    }

    pub(crate) fn of(kind: Kind) -> Self {
        Self(Shared::new(Rc::new(kind)))
    }

    pub(crate) fn kind(&self) -> &Kind {
        self.0.get()
    }
}

pub(crate) enum Kind {
    Element(Element),
    Group(Group),
    Modified(AnyView, Modifier),
    /// A call of a `#[view]` function.
    Call(Call),
    /// Library code that reads values for itself, so that the body around it need not.
    Reader(Box<dyn Fn() -> AnyView>, Site),
    /// Sets an environment value for a subtree.
    Provider(AnyView, Setting, Site),
    Effect(AnyView, Effect),
}

#[derive(Clone)]
pub(crate) struct Member {
    pub key: Key,
    pub view: AnyView,
}

impl Member {
    pub fn numbered(views: impl IntoIterator<Item = AnyView>) -> Vec<Self> {
        let member = |(index, view)| Self { key: Key::at(index), view };
        views.into_iter().enumerate().map(member).collect()
    }
}

/// Views that stand side by side, with no element of their own.
pub(crate) struct Group {
    pub members: Vec<Member>,
    /// Why a member goes; nothing if the source fixes the members.
    pub cause: Option<DropCause>,
    /// In a lazy container, the rows whose state is held while they are not members.
    pub held: Option<Rc<HashSet<Key>>>,
    /// Where a `group![..]` or a `for_each` was written.
    pub site: Option<Site>,
}

impl Group {
    pub fn fixed(views: Vec<AnyView>) -> AnyView {
        Self::written(Member::numbered(views), None, None)
    }

    pub fn written(members: Vec<Member>, cause: Option<DropCause>, site: Option<Site>) -> AnyView {
        AnyView::of(Kind::Group(Self { members, cause, held: None, site }))
    }

    pub fn keyed(
        members: Vec<Member>,
        cause: DropCause,
        held: Option<Rc<HashSet<Key>>>,
    ) -> AnyView {
        let cause = Some(cause);
        AnyView::of(Kind::Group(Self { members, cause, held, site: None }))
    }

    pub fn single(key: Key, view: AnyView, cause: DropCause) -> AnyView {
        Self::keyed(vec![Member { key, view }], cause, None)
    }
}

/// Code that runs at a moment in a view's life.
pub(crate) struct Effect {
    pub trigger: Trigger,
    pub site: Site,
}

pub(crate) enum Trigger {
    Appear(Action),
    Disappear(Action),
    Change(Watched, ChangeHandler),
    /// With nothing to start, it only ends what it started before.
    Task(Watched, Option<Rc<dyn Fn() -> Future>>),
}

/// Takes the old value and the new.
pub(crate) type ChangeHandler = Rc<dyn Fn(&Opaque, &Opaque)>;

/// A value whose changes set off an effect.
#[derive(Clone)]
pub(crate) struct Watched {
    pub value: Opaque,
    pub same: Same,
}

impl Watched {
    pub fn new<T: PartialEq + 'static>(value: T) -> Self {
        Self { value: Opaque::new(value), same: Opaque::same::<T> }
    }
}
