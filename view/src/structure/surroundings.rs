//! The modifiers that put something around or over a view: bars, menus and sheets for an item.

use serde::Serialize;

use super::presentation::{self, Content};
use crate::erased::Action;
use crate::key::Key;
use crate::state::Binding;
use crate::view::element::{Element, Standing};
use crate::view::{AnyView, Group, View};

/// The modifiers for what surrounds a view.
///
/// ```
/// # use devhost_view::prelude::*;
/// let inbox = text("No mail").toolbar(button(label("Refresh", "refresh-cw"), || ()));
/// ```
pub trait SurroundingModifiers: View {
    /// Puts views in the bar of the nearest navigation page, column, sheet or else the window. They
    /// go at its trailing end, unless a [`toolbar_item`](crate::toolbar_item) says otherwise.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let draft = text("Dear Sam").toolbar((
    ///     toolbar_item(ToolbarPlacement::Leading, button("Cancel", || ())),
    ///     button("Send", || ()),
    /// ));
    /// ```
    fn toolbar(&self, items: impl View) -> AnyView {
        toolbar(AnyView::of_ref(self), items.into_any())
    }

    /// Puts a search field in the same bar as [`toolbar`](Self::toolbar). The app does the filtering.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn fruit() -> impl View {
    ///     let query = state(String::new());
    ///     let found = ["Apple", "Pear"].into_iter().filter(|name| name.contains(&query.get()));
    ///     list(found, |name| *name, text).searchable("Search fruit", query)
    /// }
    ///
    /// let mut app = TestApp::mount(fruit());
    /// app.type_text("Search fruit", "Pe");
    /// assert_eq!(app.texts(), ["Pear"]);
    /// ```
    #[track_caller]
    fn searchable(&self, label: impl Into<String>, query: impl Into<Binding<String>>) -> AnyView {
        searchable(AnyView::of_ref(self), label.into(), query.into())
    }

    /// Opens a [`menu`](crate::menu) of these items on a right click, a long press or Shift+F10.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// let file = text("notes.txt").context_menu((button("Rename", || ()), button("Delete", || ())));
    /// ```
    fn context_menu(&self, items: impl View) -> AnyView {
        context_menu(AnyView::of_ref(self), items.into_any())
    }

    /// Shows a sheet while `item` holds something, and clears it when the sheet closes. Another
    /// item starts the content's state afresh.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// #[view]
    /// fn orders() -> impl View {
    ///     let open = state(None::<u32>);
    ///     button("Order 7", move || open.set(Some(7)))
    ///         .sheet_item("Order", open, |id| (text(format!("Number {id}")), button("Done", dismiss())))
    /// }
    ///
    /// let mut app = TestApp::mount(orders());
    /// app.click("Order 7");
    /// assert_eq!(app.texts(), ["Number 7"]);
    /// app.click("Done");
    /// assert!(app.texts().is_empty());
    /// ```
    #[track_caller]
    fn sheet_item<T: Clone + Serialize + 'static, V: View>(
        &self,
        label: impl Into<String>,
        item: impl Into<Binding<Option<T>>>,
        content: impl Fn(T) -> V + 'static,
    ) -> AnyView {
        let (item, content) = (item.into(), std::rc::Rc::new(content));
        let shown = move || {
            let (value, content) = (item.get()?, content.clone());
            let key = Key::of(&value);
            Some((key, Box::new(move || content(value.clone()).into_any()) as Content))
        };
        let clear = Action::new(move || item.set(None));
        presentation::sheet_item(AnyView::of_ref(self), label.into(), Box::new(shown), clear)
    }

    /// Keeps Escape, Back and a click outside from closing a sheet, which also loses its close button if
    /// it has buttons of its own. Put it on the sheet's content, or after `.sheet(..)`.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// #[view]
    /// fn composer() -> impl View {
    ///     let draft = state(String::new());
    ///     vstack![text_editor("Message", draft), button("Discard", dismiss())]
    ///         .interactive_dismiss_disabled(!draft.with(String::is_empty))
    /// }
    /// ```
    #[track_caller]
    fn interactive_dismiss_disabled(&self, disabled: bool) -> AnyView {
        presentation::keep_open(AnyView::of_ref(self), disabled)
    }
}

impl<V: View> SurroundingModifiers for V {}

fn toolbar(view: AnyView, items: AnyView) -> AnyView {
    let items = items.modify(|item| {
        let placement = item.innermost().props.get("placement").cloned();
        item.wrapped("bar_item").prop("placement", placement).standing(Standing::Aside)
    });
    Group::fixed(vec![view, items])
}

#[track_caller]
fn searchable(view: AnyView, label: String, query: Binding<String>) -> AnyView {
    let field = Element::new("search_field").prop("label", label).prop("placement", "search");
    toolbar(view, field.bound(query))
}

fn context_menu(view: AnyView, items: AnyView) -> AnyView {
    let items = Element::new("menu_items").child(items).view();
    view.modify(move |element| element.wrapped("context_menu").child(items.clone()))
}
