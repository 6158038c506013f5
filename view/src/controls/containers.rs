//! Views that arrange others, and the gaps and lines between them.
//!
//! Content is any view: a tuple, a `group![..]` or a `for_each` gives a container several members.

use std::panic::Location;

use crate::view::element::{Element, reader};
use crate::{AnyView, Binding, ScreenSize, View, environment};

/// Takes all the spare room along its stack.
///
/// ```
/// # use devhost_view::prelude::*;
/// let row = hstack![text("Total"), spacer(), text("€12")];
/// ```
#[track_caller]
pub fn spacer() -> AnyView {
    Element::new("spacer").view()
}

/// A thin line across its stack.
///
/// ```
/// # use devhost_view::prelude::*;
/// let sum = vstack![text("7 + 5"), divider(), text("12")];
/// ```
#[track_caller]
pub fn divider() -> AnyView {
    Element::new("divider").view()
}

/// Scrolls its content, vertically unless [`axes`](crate::ControlModifiers::axes) says otherwise.
/// It builds all of it; [`list`](crate::list) builds only what can be seen.
///
/// ```
/// # use devhost_view::prelude::*;
/// let lines = scroll_view(for_each(1..=50, |n| *n, |n| text(format!("Line {n}"))));
/// ```
#[track_caller]
pub fn scroll_view(content: impl View) -> AnyView {
    container("scroll_view", content.into_any())
}

/// Lines up the cells of its [`grid_row`]s in columns. Any other member spans them all.
///
/// ```
/// # use devhost_view::prelude::*;
/// let prices = grid(group![
///     grid_row((text("Tea"), text("€2"))),
///     divider(),
///     grid_row((text("Coffee"), text("€3"))),
/// ]);
/// ```
#[track_caller]
pub fn grid(rows: impl View) -> AnyView {
    container("grid", rows.into_any())
}

/// One row of a [`grid`]. Each member is a cell.
///
/// ```
/// # use devhost_view::prelude::*;
/// let header = grid_row(for_each('A'..='C', |name| *name, text));
/// ```
#[track_caller]
pub fn grid_row(cells: impl View) -> AnyView {
    container("grid_row", cells.into_any())
}

/// Lays out controls and [`section`]s as a page of settings.
///
/// ```
/// # use devhost_view::prelude::*;
/// #[view]
/// fn settings() -> impl View {
///     let name = state(String::new());
///     let sound = state(true);
///     form((text_field("Name", name), toggle("Sound", sound)))
/// }
/// ```
#[track_caller]
pub fn form(content: impl View) -> AnyView {
    container("form", content.into_any())
}

/// Groups rows under a heading, which may be empty.
///
/// ```
/// # use devhost_view::prelude::*;
/// let about = form(section("About", (text("Version 1.0"), text("MIT licence"))));
/// ```
#[track_caller]
pub fn section(heading: impl Into<String>, rows: impl View) -> AnyView {
    #[track_caller]
    fn build(heading: String, rows: AnyView) -> AnyView {
        Element::new("section").prop("label", heading).child(rows).view()
    }
    build(heading.into(), rows.into_any())
}

/// How a [`lazy_vgrid`] divides its width.
///
/// ```
/// # use devhost_view::prelude::*;
/// let week = lazy_vgrid(GridColumns::Count(7), for_each(1..=31, |n| *n, |n| text(n.to_string())));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GridColumns {
    /// Into so many equal columns.
    Count(u32),
    /// Into as many as fit, each at least this many pixels wide.
    Adaptive(u32),
}

/// Fills columns with its members, row by row. It builds all of them.
///
/// ```
/// # use devhost_view::prelude::*;
/// let swatches = for_each([Color::RED, Color::TEAL], |color| *color, |color| color.height(60));
/// let palette = scroll_view(lazy_vgrid(GridColumns::Adaptive(80), swatches).spacing(12));
/// ```
#[track_caller]
pub fn lazy_vgrid(columns: GridColumns, content: impl View) -> AnyView {
    #[track_caller]
    fn build(columns: GridColumns, content: AnyView) -> AnyView {
        let (name, number) = match columns {
            GridColumns::Count(count) => ("columns", count),
            GridColumns::Adaptive(width) => ("column_width", width),
        };
        Element::new("lazy_vgrid").prop(name, number.max(1)).child(content).view()
    }
    build(columns, content.into_any())
}

/// Takes all the room on offer, and builds its content for that size. Until the page has measured
/// it, the size is the screen's.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// let half = geometry_reader(|size| text(format!("{} px", size.width / 2)));
/// let mut app = TestApp::mount(half);
/// app.resize(300, 200);
/// assert_eq!(app.texts(), ["150 px"]);
/// ```
#[track_caller]
#[inline(always)]
pub fn geometry_reader<V: View>(content: impl Fn(ScreenSize) -> V + 'static) -> AnyView {
    measured(Box::new(move |size| content(size).into_any()))
}

#[track_caller]
fn measured(content: Box<dyn Fn(ScreenSize) -> AnyView>) -> AnyView {
    let site = Location::caller();
    reader(move || {
        let known = Binding::internal(None, "the measured size", site);
        let size = known.get().unwrap_or_else(environment::<ScreenSize>);
        let resize = move |size: &serde_json::Value| {
            let length = |name| u32::try_from(size.get(name)?.as_u64()?).ok();
            let size = length("width").zip(length("height"));
            known.set(size.map(|(width, height)| ScreenSize { width, height }));
        };
        Element::new("geometry_reader").on("resize", resize).child(content(size)).view()
    })
}

#[track_caller]
fn container(kind: &'static str, content: AnyView) -> AnyView {
    Element::new(kind).child(content).view()
}
