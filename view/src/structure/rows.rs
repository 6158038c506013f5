//! The modifiers that let the user select, delete and move rows.
//!
//! Each event goes to its row and not to the list, so one that comes late cannot hit a neighbour.

use std::panic::Location;
use std::rc::Rc;

use devhost_protocol::DropCause;
use serde::Serialize;
use serde_json::Value as Json;

use super::selection::{self, Selection};
use crate::fault;
use crate::key::Key;
use crate::modifiers::{Color, layer};
use crate::state::Binding;
use crate::view::element::{Element, reader_at};
use crate::view::{AnyView, Group, Kind, Member, View};

/// The modifiers for rows. Those that act on all rows go on a `list`, a `list![..]` or a `table`,
/// or straight on a `for_each`.
///
/// ```
/// # use devhost_view::prelude::*;
/// let row = text("Overdue").list_row_background(Color::RED.opacity(0.1));
/// ```
pub trait RowModifiers: View {
    /// Lets the user select rows by their ids: one for an `Option`, and several for a set or a `Vec`.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// # use std::collections::BTreeSet;
    /// #[view]
    /// fn seats() -> impl View {
    ///     let taken = state(BTreeSet::<u32>::new());
    ///     let seats = list(1..=3, |n| *n, |n| text(format!("Seat {n}"))).selection(taken);
    ///     vstack![text(format!("{taken:?}")), seats]
    /// }
    ///
    /// let mut app = TestApp::mount(seats());
    /// app.select_row("Seat 3");
    /// app.select_row("Seat 1");
    /// assert_eq!(app.texts()[0], "{1, 3}");
    /// ```
    #[track_caller]
    fn selection<S: Selection>(&self, selection: impl Into<Binding<S>>) -> AnyView {
        selection::select(with_rows(AnyView::of_ref(self), "selection"), Rc::new(selection.into()))
    }

    /// Makes a row of a `list![..]` selectable, as this value.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// #[view]
    /// fn folders(folder: Binding<Option<String>>) -> impl View {
    ///     list![label("Inbox", "inbox").tag("in"), label("Sent", "send").tag("out")].selection(folder)
    /// }
    /// ```
    #[track_caller]
    fn tag(&self, value: impl Serialize) -> AnyView {
        tag(AnyView::of_ref(self), Key::of(&value))
    }

    /// Gives each row a delete button. The action gets the index of the row's item.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn pins() -> impl View {
    ///     let pins = state(vec![1, 2, 3]);
    ///     list(pins.get(), |n| *n, |n| text(format!("Pin {n}")))
    ///         .on_delete(move |index| pins.update(|pins| pins.remove(index)))
    /// }
    ///
    /// let mut app = TestApp::mount(pins());
    /// app.delete_row("Pin 2");
    /// assert_eq!(app.texts(), ["Pin 1", "Pin 3"]);
    /// ```
    #[track_caller]
    #[inline(always)]
    fn on_delete(&self, action: impl Fn(usize) + 'static) -> AnyView {
        deletable(AnyView::of_ref(self), Box::new(action))
    }

    /// Gives each row of a list a handle, to drag or to move with the arrow keys. The action gets
    /// the item's index, and the index that it should have afterwards.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn queue() -> impl View {
    ///     let songs = state(vec!['A', 'B', 'C']);
    ///     list(songs.get(), |song| *song, text).on_move(move |from, to| {
    ///         songs.update(|songs| {
    ///             let song = songs.remove(from);
    ///             songs.insert(to, song);
    ///         })
    ///     })
    /// }
    ///
    /// let mut app = TestApp::mount(queue());
    /// app.move_row("A", 2);
    /// assert_eq!(app.texts(), ["B", "C", "A"]);
    /// ```
    #[track_caller]
    #[inline(always)]
    fn on_move(&self, action: impl Fn(usize, usize) + 'static) -> AnyView {
        movable(AnyView::of_ref(self), Box::new(action))
    }

    /// Puts buttons at the end of a row. They show when the delete button of a row would.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let mail = text("Lunch?").swipe_actions(button(label("Archive", "archive"), || ()));
    /// ```
    fn swipe_actions(&self, buttons: impl View) -> AnyView {
        swipe_actions(AnyView::of_ref(self), buttons.into_any())
    }

    /// Colours the whole of the row that the view is in, or all the rows of a section.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let rows = list![text("Paid"), text("Due").list_row_background(Color::YELLOW.opacity(0.2))];
    /// ```
    fn list_row_background(&self, color: Color) -> AnyView {
        layer(AnyView::of_ref(self), "row_background", color.to_json())
    }
}

impl<V: View> RowModifiers for V {}

/// What is known of a row.
#[derive(Clone)]
pub(super) struct Row {
    pub key: Key,
    /// The index of its item, and how many there are. A row that only has a tag has neither.
    place: Option<(usize, usize)>,
}

pub(super) type Change = Rc<dyn Fn(Element, &Row) -> Element>;

/// Changes the rows of the collections in a view, through lists and sections.
pub(super) fn each_row(view: &AnyView, change: &Change) -> AnyView {
    rows_among(view, None, change)
}

/// `count` is that of a lazy container, whose group holds only some of its rows.
fn rows_among(view: &AnyView, count: Option<usize>, change: &Change) -> AnyView {
    let (own, change) = (view.clone(), change.clone());
    match view.kind() {
        Kind::Group(group) => {
            let count = count.unwrap_or(group.members.len());
            let member = |(index, Member { key, view }): (usize, &Member)| {
                let (row, change) =
                    (Row { key: key.clone(), place: Some((index, count)) }, change.clone());
                let view = match group.cause {
                    Some(DropCause::RowRemoved) => {
                        view.clone().modify(move |element| visit(element, Some(&row), &change))
                    }
                    _ => each_row(view, &change),
                };
                Member { key: key.clone(), view }
            };
            let members = group.members.iter().enumerate().map(member).collect();
            AnyView::of(Kind::Group(Group { members, held: group.held.clone(), ..*group }))
        }
        Kind::Modified(inner, modifier) if matches!(unmodified(inner), Kind::Group(_)) => {
            AnyView::of(Kind::Modified(each_row(inner, &change), modifier.clone()))
        }
        Kind::Reader(_, site) => {
            let build = move || match own.kind() {
                Kind::Reader(build, _) => each_row(&build(), &change),
                _ => unreachable!("it was a reader"),
            };
            reader_at(site, Box::new(build))
        }
        _ => own.modify(move |element| visit(element, None, &change)),
    }
}

fn unmodified(view: &AnyView) -> &Kind {
    match view.kind() {
        Kind::Modified(inner, _) => unmodified(inner),
        kind => kind,
    }
}

/// Warns of a modifier for all rows on a view that plainly has none.
#[track_caller]
fn with_rows(view: AnyView, modifier: &str) -> AnyView {
    if let Kind::Element(element) = unmodified(&view)
        && !holds_rows(element)
    {
        let message = format!(
            "`.{modifier}` does nothing on a `{}`; put it on a list, a table or a `for_each`",
            element.kind
        );
        fault::warn(message, "applying a modifier", Location::caller());
    }
    view
}

pub(super) fn holds_rows(element: &Element) -> bool {
    matches!(element.innermost().kind, "list" | "static_list" | "table" | "section" | "form")
}

fn visit(element: Element, row: Option<&Row>, change: &Change) -> Element {
    if holds_rows(&element) {
        return element.with_innermost(&|mut holder| {
            let count =
                holder.props.get("count").and_then(Json::as_u64).map(|count| count as usize);
            for child in &mut holder.children {
                child.view = rows_among(&child.view, count, change);
            }
            holder
        });
    }
    let Some(key) = element.tag.clone().or(row.map(|row| row.key.clone())) else { return element };
    let place = row.and_then(|row| row.place);
    let place = place.map(|(index, count)| (element.item.unwrap_or(index), count));
    change(as_row(element), &Row { key, place })
}

fn as_row(element: Element) -> Element {
    match element.kind {
        "row" | "list_row" | "table_row" => element,
        _ => element.wrapped("row"),
    }
}

fn tag(view: AnyView, key: Key) -> AnyView {
    view.modify(move |element| Element { tag: Some(key.clone()), ..element })
}

#[track_caller]
fn deletable(view: AnyView, action: Box<dyn Fn(usize)>) -> AnyView {
    let action = Rc::new(action);
    let change: Change = Rc::new(move |element, row| {
        let (Some((index, _)), action) = (row.place, action.clone()) else { return element };
        element.prop("deletable", true).on("delete", move |_| action(index))
    });
    each_row(&with_rows(view, "on_delete"), &change)
}

#[track_caller]
fn movable(view: AnyView, action: Box<dyn Fn(usize, usize)>) -> AnyView {
    let (action, site) = (Rc::new(action), Location::caller());
    let change: Change = Rc::new(move |element, row| {
        let (Some((from, count)), action) = (row.place, action.clone()) else { return element };
        if element.kind == "table_row" {
            let message = "`on_move` does nothing on a `table`, whose order is its sort";
            fault::warn(message.into(), "applying a modifier", site);
            return element;
        }
        element.prop("movable", true).on("move", move |by| {
            let by = by.as_i64().and_then(|by| isize::try_from(by).ok()).unwrap_or(0);
            let to = from.saturating_add_signed(by).min(count - 1);
            if to != from {
                action(from, to);
            }
        })
    });
    each_row(&with_rows(view, "on_move"), &change)
}

fn swipe_actions(view: AnyView, buttons: AnyView) -> AnyView {
    let actions = Element::new("row_actions").child(buttons).view();
    view.modify(move |element| as_row(element).child(actions.clone()))
}
