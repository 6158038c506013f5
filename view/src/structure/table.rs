//! Rows in columns, built as lazily as a list's, and sorted by a click on a heading.

use std::cmp::Ordering;
use std::panic::Location;
use std::rc::Rc;

use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use super::list::{Keys, distinct, lazy};
use crate::fault::Site;
use crate::key::Key;
use crate::state::Binding;
use crate::view::element::{Element, reader_at};
use crate::view::{AnyView, View};

/// How a [`table`] is sorted. The default leaves its items in their order.
///
/// ```
/// # use devhost_view::prelude::*;
/// assert_eq!(TableSort::descending("Date").column, "Date");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TableSort {
    /// The title of the column.
    pub column: String,
    /// Whether the largest comes first.
    pub descending: bool,
}

impl TableSort {
    /// By this column, smallest first.
    pub fn ascending(column: &str) -> Self {
        Self { column: column.into(), descending: false }
    }

    /// By this column, largest first.
    pub fn descending(column: &str) -> Self {
        Self { column: column.into(), descending: true }
    }
}

/// A table that builds only the rows near the viewport. The others keep their state.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn planets() -> impl View {
///     let sort = state(TableSort::default());
///     table([("Mars", 2), ("Earth", 1)], |planet| planet.0, sort)
///         .column("Name", |planet| text(planet.0))
///         .column("Moons", |planet| text(planet.1.to_string()))
///         .sort_by_key(|planet| planet.1)
/// }
///
/// let mut app = TestApp::mount(planets());
/// app.sort_by("Moons");
/// assert_eq!(app.texts(), ["Earth", "1", "Mars", "2"]);
/// ```
#[track_caller]
pub fn table<T: 'static, K: Serialize>(
    items: impl IntoIterator<Item = T>,
    id: impl Fn(&T) -> K,
    sort: impl Into<Binding<TableSort>>,
) -> TableView<T> {
    let items: Vec<T> = items.into_iter().collect();
    let keys = distinct(items.len(), &|index| Key::of(&id(&items[index])));
    let plan = Plan { keys, sort: sort.into(), columns: Vec::new(), site: Location::caller() };
    TableView { items: Rc::new(items), plan }
}

/// What [`table`] gives. Each method but `column` describes the column before it.
#[must_use = "a view does nothing until it is placed in a body"]
pub struct TableView<T> {
    items: Rc<Vec<T>>,
    plan: Plan,
}

impl<T> Clone for TableView<T> {
    fn clone(&self) -> Self {
        Self { items: self.items.clone(), plan: self.plan.clone() }
    }
}

impl<T: 'static> TableView<T> {
    /// Adds a column, with a view for each item.
    pub fn column<V: View>(
        mut self,
        title: impl Into<String>,
        cell: impl Fn(&T) -> V + 'static,
    ) -> Self {
        let items = self.items.clone();
        self.plan.add(title.into(), Box::new(move |index| cell(&items[index]).into_any()));
        self
    }

    /// Lets the user sort by the column. Equal items keep their order, and a NaN is the largest.
    #[track_caller]
    pub fn sort_by_key<K: PartialOrd + 'static>(mut self, key: impl Fn(&T) -> K + 'static) -> Self {
        let items = self.items.clone();
        self.plan.last().order = Some(Rc::new(move || {
            let keys: Vec<K> = items.iter().map(&key).collect();
            Box::new(move |a, b| keys[a].partial_cmp(&keys[b]))
        }));
        self
    }

    /// Gives the column this many pixels. The others share what is left.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let squares = table(1..100, |n| *n, Binding::constant(TableSort::default()))
    ///     .column("Square", |n| text((n * n).to_string()))
    ///     .column_width(80)
    ///     .column_alignment(Alignment::Trailing);
    /// ```
    #[track_caller]
    pub fn column_width(mut self, pixels: impl Into<f64>) -> Self {
        self.plan.last().width = Some(pixels.into());
        self
    }

    /// Places the column's heading and cells. The default is the leading edge.
    #[track_caller]
    pub fn column_alignment(mut self, alignment: crate::Alignment) -> Self {
        self.plan.last().alignment = alignment.to_json();
        self
    }
}

impl<T: 'static> View for TableView<T> {
    fn into_any(self) -> AnyView {
        self.plan.view()
    }
}

/// Compares the items at two indexes.
type Compare = Box<dyn Fn(usize, usize) -> Option<Ordering>>;

#[derive(Clone)]
struct Column {
    title: String,
    cell: Rc<dyn Fn(usize) -> AnyView>,
    order: Option<Rc<dyn Fn() -> Compare>>,
    width: Option<f64>,
    alignment: Json,
}

/// All of a table that needs no types.
#[derive(Clone)]
struct Plan {
    keys: Keys,
    sort: Binding<TableSort>,
    columns: Vec<Column>,
    site: Site,
}

impl Plan {
    fn add(&mut self, title: String, cell: Box<dyn Fn(usize) -> AnyView>) {
        let cell = cell.into();
        self.columns.push(Column { title, cell, order: None, width: None, alignment: Json::Null });
    }

    #[track_caller]
    fn last(&mut self) -> &mut Column {
        self.columns.last_mut().expect("this describes a column, so write it after `.column(..)`")
    }

    fn view(self) -> AnyView {
        reader_at(self.site, Box::new(move || self.sorted()))
    }

    fn sorted(&self) -> AnyView {
        let (sort, (keys, held), columns) = (self.sort.get(), &self.keys, self.columns.clone());
        let sorting = columns.iter().position(|it| it.title == sort.column && it.order.is_some());
        let mut items: Vec<usize> = (0..keys.len()).collect();
        if let Some(compare) = sorting.and_then(|at| Some(columns[at].order.as_ref()?())) {
            let is_nan = |item| compare(item, item).is_none();
            items.sort_by(|&a, &b| {
                let order = compare(a, b).unwrap_or_else(|| is_nan(a).cmp(&is_nan(b)));
                if sort.descending { order.reverse() } else { order }
            });
        }
        let keys = items.iter().map(|item| keys[*item].clone()).collect();
        let frame = self.frame(sorting.map(|at| (at, sort.descending)));
        let row = move |index: usize, _: &Key| {
            let cell = |column: &Column| {
                let cell = Element::new("table_cell").prop("alignment", column.alignment.clone());
                cell.child((column.cell)(items[index])).view()
            };
            let row = Element { item: Some(items[index]), ..Element::new("table_row") };
            columns.iter().map(cell).fold(row, Element::child)
        };
        lazy(frame, (keys, held.clone()), self.site, Box::new(row))
    }

    fn frame(&self, sorting: Option<(usize, bool)>) -> Element {
        let heading = |(at, column): (usize, &Column)| {
            let sorted = sorting.filter(|(by, _)| *by == at).map(|(_, descending)| descending);
            json!({
                "title": column.title,
                "sortable": column.order.is_some(),
                "descending": sorted,
                "width": column.width,
                "alignment": column.alignment,
            })
        };
        let headings: Vec<Json> = self.columns.iter().enumerate().map(heading).collect();
        let sortable = self.columns.iter().filter(|column| column.order.is_some());
        let (sort, titles) = (self.sort, Vec::from_iter(sortable.map(|it| it.title.clone())));
        Element::new("table").prop("columns", headings).on("sort", move |title| {
            if let Some(column) = titles.iter().find(|known| title == *known) {
                let descending = sort.with(|now| now.column == *column && !now.descending);
                sort.set(TableSort { column: column.clone(), descending });
            }
        })
    }
}
