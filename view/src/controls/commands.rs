//! Menus, and the items of a toolbar.

use super::label::{ControlLabel, IntoLabel};
use crate::modifiers::named;
use crate::view::element::Element;
use crate::{AnyView, View};

/// A button that opens a menu of buttons, toggles, pickers, dividers and other menus.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn zoom() -> impl View {
///     let percent = state(100);
///     menu(format!("{percent}%"), (
///         button("Zoom in", move || percent.update(|it| *it *= 2)),
///         button("Zoom out", move || percent.update(|it| *it /= 2)),
///     ))
/// }
///
/// let mut app = TestApp::mount(zoom());
/// app.click("Zoom in");
/// assert_eq!(app.element("200%").kind, "menu_button");
/// ```
#[track_caller]
pub fn menu<As>(label: impl IntoLabel<As>, items: impl View) -> AnyView {
    #[track_caller]
    fn build(label: ControlLabel, items: AnyView) -> AnyView {
        let button = Element::new("menu_button").labelled(label).view();
        let items = Element::new("menu_items").child(items).view();
        Element::new("menu").child(button).child(items).view()
    }
    build(label.into_label(), items.into_any())
}

named! {
    /// Where in a bar a [`toolbar_item`] goes.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let count = toolbar_item(ToolbarPlacement::BottomBar, text("12 notes"));
    /// ```
    ToolbarPlacement {
        /// Before the title.
        Leading = "leading",
        /// In place of the title.
        Principal = "principal",
        /// After the title, which is the default.
        Trailing = "trailing",
        /// Where a button that backs out goes: before the title, and in place of a sheet's own.
        CancellationAction = "cancel",
        /// Where a button that accepts goes: after the title.
        ConfirmationAction = "trailing",
        /// Where the most used button goes: after the title.
        PrimaryAction = "trailing",
        /// In a bar below the content.
        BottomBar = "bottom",
    }
}

/// Gives a member of a [`toolbar`](crate::SurroundingModifiers::toolbar) its place.
///
/// ```
/// # use devhost_view::prelude::*;
/// let cancel = toolbar_item(ToolbarPlacement::CancellationAction, button("Cancel", || ()));
/// ```
#[track_caller]
pub fn toolbar_item(placement: ToolbarPlacement, content: impl View) -> AnyView {
    #[track_caller]
    fn build(placement: ToolbarPlacement, content: AnyView) -> AnyView {
        Element::new("hstack").prop("placement", placement.name()).child(content).view()
    }
    build(placement, content.into_any())
}

/// Gives several members of a toolbar one place.
///
/// ```
/// # use devhost_view::prelude::*;
/// let history = (button("Undo", || ()), button("Redo", || ()));
/// let tools = toolbar_item_group(ToolbarPlacement::Leading, history);
/// ```
#[track_caller]
pub fn toolbar_item_group(placement: ToolbarPlacement, content: impl View) -> AnyView {
    toolbar_item(placement, content)
}

/// Shows and hides the controls that delete and move the rows on its page. Without it, a row shows
/// them while it has the pointer or the focus, and always on a touch screen.
///
/// ```
/// # use devhost_view::prelude::*;
/// let rows = list(0..3, |n| *n, |n| text(n.to_string())).on_delete(|_| ()).toolbar(edit_button());
/// ```
#[track_caller]
pub fn edit_button() -> AnyView {
    Element::new("edit_button").prop("label", "Edit").view()
}
