//! A list that builds only the rows which some tab can see.
//!
//! Each tab reports its viewport in rows. Heights and spacers are the page's business.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;
use std::panic::Location;
use std::rc::Rc;

use devhost_protocol::{ClientId, DropCause, Event, FIRST_SCREENFUL};
use serde::Serialize;

use super::for_each::member;
use crate::fault::Site;
use crate::key::{Distinct, Key};
use crate::state::{Binding, Rows};
use crate::view::element::{Element, reader_at};
use crate::view::{AnyView, Group, View};

/// A viewport comes from the network, and must not be able to mount a whole list.
const MOST_ROWS_IN_VIEW: usize = 1000;

type Viewports = BTreeMap<ClientId, Range<usize>>;

/// A scrolling list that builds only the rows near the viewport. The others keep their state.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// let mut app = TestApp::mount(list(0..100_000, |n| *n, |n| text(format!("Row {n}"))));
/// app.scroll(500..502);
/// assert_eq!(app.texts(), ["Row 500", "Row 501"]);
/// ```
#[track_caller]
pub fn list<T: Clone + 'static, K: Serialize, V: View>(
    items: impl IntoIterator<Item = T>,
    id: impl Fn(&T) -> K,
    row: impl Fn(T) -> V + 'static,
) -> AnyView {
    let items: Vec<T> = items.into_iter().collect();
    let keys = distinct(items.len(), &|index| Key::of(&id(&items[index])));
    lazy_list(keys, Box::new(move |index, _| row(items[index].clone()).into_any()))
}

/// A [`list`] whose rows are given bindings, as in [`for_each_binding`](crate::for_each_binding).
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn seats() -> impl View {
///     let seats = state((0..500).map(|number| (number, false)).collect::<Vec<_>>());
///     list_binding(seats, |seat| seat.0, |seat| {
///         toggle(format!("Seat {}", seat.get().0), field!(seat.1))
///     })
/// }
///
/// let mut app = TestApp::mount(seats());
/// app.click("Seat 3");
/// assert_eq!(app.element("Seat 3").props["value"], true);
/// ```
#[track_caller]
pub fn list_binding<T: Clone + PartialEq + 'static, K: Serialize + 'static, V: View>(
    items: impl Into<Binding<Vec<T>>>,
    id: fn(&T) -> K,
    row: impl Fn(Binding<T>) -> V + 'static,
) -> AnyView {
    let rows = Rows::new(items.into(), id);
    lazy_list(
        rows.keys(),
        Box::new(move |_, key| row(Binding::from_cell(rows.cell(key))).into_any()),
    )
}

#[track_caller]
pub(super) fn distinct(count: usize, key: &dyn Fn(usize) -> Key) -> Keys {
    let mut distinct = Distinct::new(Location::caller());
    let keys: Rc<[Key]> = (0..count).map(|index| distinct.add(key(index))).collect();
    (keys.clone(), Rc::new(keys.iter().cloned().collect()))
}

/// In order, and as a set.
pub(super) type Keys = (Rc<[Key]>, Rc<HashSet<Key>>);
type RowBuilder = Box<dyn Fn(usize, &Key) -> AnyView>;
type RowElement = Box<dyn Fn(usize, &Key) -> Element>;

#[track_caller]
fn lazy_list(keys: Keys, row: RowBuilder) -> AnyView {
    let row = move |index, key: &Key| {
        Element { item: Some(index), ..Element::new("list_row") }.child(row(index, key))
    };
    lazy(Element::new("list"), keys, Location::caller(), Box::new(row))
}

/// Fills `frame` with the rows that some tab can see.
pub(super) fn lazy(frame: Element, keys: Keys, site: Site, row: RowElement) -> AnyView {
    let (keys, held) = keys;
    let build = move || {
        let viewports = Binding::internal(Viewports::new(), "the rows in view", site);
        let indexes = viewports.with(|viewports| visible(viewports, keys.len()));
        let rows = indexes.into_iter().map(|index| {
            member(&keys[index], || row(index, &keys[index]).prop("index", index).view())
        });
        frame
            .clone()
            .prop("count", keys.len())
            .on_event("viewport", move |event| scroll(viewports, event))
            .child(Group::keyed(rows.collect(), DropCause::RowRemoved, Some(held.clone())))
            .view()
    };
    reader_at(site, Box::new(build))
}

/// An event with no range in it, such as the one for a closed tab, withdraws that tab's viewport.
fn scroll(viewports: Binding<Viewports>, event: &Event) {
    let bound = |name| usize::try_from(event.value.get(name)?.as_u64()?).ok();
    let range = bound("start").zip(bound("end")).map(|(start, end)| start..end);
    if viewports.with(|viewports| viewports.get(&event.client) != range.as_ref()) {
        viewports.update(|viewports| match range {
            Some(range) => viewports.insert(event.client, range),
            None => viewports.remove(&event.client),
        });
    }
}

fn visible(viewports: &Viewports, count: usize) -> BTreeSet<usize> {
    if viewports.is_empty() {
        return (0..FIRST_SCREENFUL.min(count)).collect();
    }
    let within_list = |range: &Range<usize>| {
        let length = range.len().min(MOST_ROWS_IN_VIEW);
        // A tab that is past the end of a list which has shrunk is about to scroll back to it.
        let start = if range.start < count { range.start } else { count.saturating_sub(length) };
        start..count.min(start + length)
    };
    viewports.values().flat_map(within_list).collect()
}
