//! Controls that the user types in.

use crate::advice::TextBinding;
use crate::view::element::Element;
use crate::{AnyView, Binding};

/// Edits one line of text.
///
/// ```
/// # use devhost_view::prelude::*;
/// #[view]
/// fn sign_up() -> impl View {
///     let name = state(String::new());
///     text_field("Name", name)
/// }
/// ```
#[track_caller]
pub fn text_field(label: impl Into<String>, value: impl TextBinding) -> AnyView {
    field("text_field", label.into(), value.into())
}

/// Edits a password. The state behind it is masked in the inspector, the terminal and exports.
///
/// ```
/// # use devhost_view::prelude::*;
/// #[view]
/// fn sign_in() -> impl View {
///     let password = state(String::new());
///     secure_field("Password", password)
/// }
/// ```
#[track_caller]
pub fn secure_field(label: impl Into<String>, value: impl Into<Binding<String>>) -> AnyView {
    field("secure_field", label.into(), value.into())
}

/// Edits several lines of text.
///
/// ```
/// # use devhost_view::prelude::*;
/// #[view]
/// fn diary() -> impl View {
///     let entry = state(String::new());
///     text_editor("Today", entry)
/// }
/// ```
#[track_caller]
pub fn text_editor(label: impl Into<String>, value: impl Into<Binding<String>>) -> AnyView {
    field("text_editor", label.into(), value.into())
}

#[track_caller]
fn field(kind: &'static str, label: String, value: Binding<String>) -> AnyView {
    Element::new(kind).prop("label", label).bound(value)
}
