//! A view for each item of a collection, built at once as part of the body that lists them.

use std::mem::ManuallyDrop;
use std::panic::Location;

use devhost_protocol::DropCause;
use serde::Serialize;

use crate::key::{Distinct, Key};
use crate::scope::{Entered, Scope};
use crate::state::{Binding, Rows};
use crate::view::{AnyView, Group, Member, View};

/// A view for each item. A row's state and elements follow its id, which may be any serde value.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// let fruit = [(1, "Apples"), (2, "Pears")];
/// let rows = for_each(fruit, |fruit| fruit.0, |fruit| text(fruit.1));
/// assert_eq!(TestApp::mount(rows).texts(), ["Apples", "Pears"]);
/// ```
#[track_caller]
#[inline(always)]
pub fn for_each<T, K: Serialize, V: View>(
    items: impl IntoIterator<Item = T>,
    id: impl Fn(&T) -> K,
    row: impl FnMut(T) -> V,
) -> AnyView {
    row.map_rows(items, id)
}

/// The loop of `for_each`. As a method of the closure, it is compiled in the unit that holds its
/// module's closures, which an edit elsewhere in a body leaves alone.
trait RowMaker<T> {
    fn map_rows<K: Serialize>(
        self,
        items: impl IntoIterator<Item = T>,
        id: impl Fn(&T) -> K,
    ) -> AnyView;
}

impl<T, V: View, F: FnMut(T) -> V> RowMaker<T> for F {
    #[track_caller]
    fn map_rows<K: Serialize>(
        mut self,
        items: impl IntoIterator<Item = T>,
        id: impl Fn(&T) -> K,
    ) -> AnyView {
        let mut builder = Builder::new();
        for item in items {
            builder.begin(Key::of(&id(&item)));
            builder.end(self(item).into_any());
        }
        builder.finish()
    }
}

/// A view for each item of a list, given a binding to that item.
///
/// The binding finds its item by id, so it survives a reorder. Once the item has gone, a write is
/// dropped with a warning. The calling body reruns only when the ids change.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn chores() -> impl View {
///     let chores = state(vec![(String::from("Sweep"), false), (String::from("Dust"), false)]);
///     for_each_binding(chores, |chore| chore.0.clone(), |chore| {
///         toggle(field!(chore.0).get(), field!(chore.1))
///     })
/// }
///
/// let mut app = TestApp::mount(chores());
/// app.click("Dust");
/// assert_eq!(app.element("Dust").props["value"], true);
/// assert!(app.bodies_run().is_empty());
/// ```
#[track_caller]
#[inline(always)]
pub fn for_each_binding<T: Clone + PartialEq + 'static, K: Serialize + 'static, V: View>(
    items: impl Into<Binding<Vec<T>>>,
    id: fn(&T) -> K,
    mut row: impl FnMut(Binding<T>) -> V,
) -> AnyView {
    let rows = Rows::new(items.into(), id);
    keyed(&rows.keys().0, &mut |key| row(Binding::from_cell(rows.cell(key))).into_any())
}

#[track_caller]
fn keyed(keys: &[Key], row: &mut dyn FnMut(&Key) -> AnyView) -> AnyView {
    let members = keys.iter().map(|key| member(key, || row(key))).collect();
    Group::written(members, Some(DropCause::RowRemoved), Some(Location::caller()))
}

/// Builds a row in its own scope.
pub(super) fn member(key: &Key, build: impl FnOnce() -> AnyView) -> Member {
    let _entered = enter(key);
    Member { key: key.clone(), view: build() }
}

fn enter(key: &Key) -> Entered {
    let scope = Scope::current();
    scope.row(format_args!("{} {}", key.index, key.text())).enter()
}

/// The part of `for_each` that needs no types, with no drop glue for the app to compile.
struct Builder(ManuallyDrop<Option<Progress>>);

struct Progress {
    distinct: Distinct,
    members: Vec<Member>,
    current: Option<(Key, Entered)>,
}

impl Builder {
    #[track_caller]
    fn new() -> Self {
        Self(ManuallyDrop::new(Some(Progress {
            distinct: Distinct::new(Location::caller()),
            members: Vec::new(),
            current: None,
        })))
    }

    fn begin(&mut self, key: Key) {
        if let Some(progress) = &mut *self.0 {
            let key = progress.distinct.add(key);
            let entered = enter(&key);
            progress.current = Some((key, entered));
        }
    }

    fn end(&mut self, view: AnyView) {
        if let Some(progress) = &mut *self.0 {
            let member = progress.current.take().map(|(key, _)| Member { key, view });
            progress.members.extend(member);
        }
    }

    #[track_caller]
    fn finish(mut self) -> AnyView {
        let members = self.0.take().map(|progress| progress.members);
        Group::written(
            members.unwrap_or_default(),
            Some(DropCause::RowRemoved),
            Some(Location::caller()),
        )
    }
}

impl Drop for Builder {
    #[inline(never)]
    fn drop(&mut self) {
        self.0.take();
    }
}
