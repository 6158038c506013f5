//! The modifiers that change how a view looks. Each applies to every member of a group.

use crate::{AnyView, View};

/// The modifiers for a view's looks.
///
/// ```
/// # use devhost_view::prelude::*;
/// let card = text("Hello").padding(16);
/// ```
pub trait Modifiers: View {
    /// Adds space on every side, in pixels.
    ///
    /// ```
    /// # use devhost_view::{prelude::*, TestApp};
    /// let app = TestApp::mount(text("Hello").padding(16));
    /// assert_eq!(app.element("Hello").props["padding"], 16.0);
    /// ```
    fn padding(self, amount: impl Into<f64>) -> AnyView {
        padding(self.into_any(), amount.into())
    }
}

impl<V: View> Modifiers for V {}

fn padding(view: AnyView, amount: f64) -> AnyView {
    view.modify(move |element| {
        let inner = element.props.get("padding").and_then(|inner| inner.as_f64());
        element.prop("padding", amount + inner.unwrap_or(0.0))
    })
}
