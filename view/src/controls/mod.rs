//! The controls that an app is built from. Each describes one element, and the page draws it.

use std::ops::RangeInclusive;

use crate::erased::Action;
use crate::view::element::Element;
use crate::{AnyView, Binding};

/// Shows some text.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// assert_eq!(TestApp::mount(text("Hello")).tree(), "text \"Hello\"\n");
/// ```
pub fn text(content: impl Into<String>) -> AnyView {
    fn build(content: String) -> AnyView {
        Element::new("text").prop("text", content).view()
    }
    build(content.into())
}

/// A button that runs an action.
///
/// ```
/// # use devhost_view::prelude::*;
/// let greet = button("Greet", || println!("Hello"));
/// ```
pub fn button(label: impl Into<String>, action: impl Fn() + 'static) -> AnyView {
    fn build(label: String, action: Action) -> AnyView {
        let button = Element::new("button").prop("label", label);
        button.on("click", move |_| action.call()).view()
    }
    build(label.into(), Action::new(action))
}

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
pub fn text_field(label: impl Into<String>, value: impl Into<Binding<String>>) -> AnyView {
    #[track_caller]
    fn build(label: String, value: Binding<String>) -> AnyView {
        Element::new("text_field").prop("label", label).bound(value)
    }
    build(label.into(), value.into())
}

/// Switches something on and off.
///
/// ```
/// # use devhost_view::prelude::*;
/// #[view]
/// fn settings() -> impl View {
///     let sound = state(true);
///     toggle("Sound", sound)
/// }
/// ```
#[track_caller]
pub fn toggle(label: impl Into<String>, value: impl Into<Binding<bool>>) -> AnyView {
    #[track_caller]
    fn build(label: String, value: Binding<bool>) -> AnyView {
        Element::new("toggle").prop("label", label).bound(value)
    }
    build(label.into(), value.into())
}

/// Picks a number from a range.
///
/// ```
/// # use devhost_view::prelude::*;
/// #[view]
/// fn settings() -> impl View {
///     let volume = state(0.5);
///     slider("Volume", volume, 0.0..=1.0)
/// }
/// ```
#[track_caller]
pub fn slider(
    label: impl Into<String>,
    value: impl Into<Binding<f64>>,
    range: RangeInclusive<f64>,
) -> AnyView {
    #[track_caller]
    fn build(label: String, value: Binding<f64>, range: RangeInclusive<f64>) -> AnyView {
        Element::new("slider")
            .prop("label", label)
            .prop("min", *range.start())
            .prop("max", *range.end())
            .bound(value)
    }
    build(label.into(), value.into(), range)
}
