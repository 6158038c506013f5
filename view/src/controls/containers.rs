//! Views that arrange others, and the gaps and lines between them.
//!
//! Content is any view: a tuple, a `group![..]` or a `for_each` gives a container several members.

use crate::view::element::Element;
use crate::{AnyView, View};

/// Takes all the spare room along its stack.
///
/// ```
/// # use devhost_view::prelude::*;
/// let row = hstack![text("Total"), spacer(), text("€12")];
/// ```
pub fn spacer() -> AnyView {
    Element::new("spacer").view()
}

/// A thin line across its stack.
///
/// ```
/// # use devhost_view::prelude::*;
/// let sum = vstack![text("7 + 5"), divider(), text("12")];
/// ```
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
pub fn grid(rows: impl View) -> AnyView {
    container("grid", rows.into_any())
}

/// One row of a [`grid`]. Each member is a cell.
///
/// ```
/// # use devhost_view::prelude::*;
/// let header = grid_row(for_each('A'..='C', |name| *name, text));
/// ```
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
pub fn form(content: impl View) -> AnyView {
    container("form", content.into_any())
}

/// Groups rows under a heading, which may be empty.
///
/// ```
/// # use devhost_view::prelude::*;
/// let about = form(section("About", (text("Version 1.0"), text("MIT licence"))));
/// ```
pub fn section(heading: impl Into<String>, rows: impl View) -> AnyView {
    fn build(heading: String, rows: AnyView) -> AnyView {
        Element::new("section").prop("label", heading).child(rows).view()
    }
    build(heading.into(), rows.into_any())
}

fn container(kind: &'static str, content: AnyView) -> AnyView {
    Element::new(kind).child(content).view()
}
