//! Controls that show something and edit no value.

use super::label::{ControlLabel, IntoLabel};
use crate::AnyView;
use crate::advice::IntoText;
use crate::erased::{Action, Callable};
use crate::view::element::Element;

/// Shows some text.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// assert_eq!(TestApp::mount(text("Hello")).tree(), "text \"Hello\"\n");
/// ```
#[track_caller]
pub fn text(content: impl IntoText) -> AnyView {
    #[track_caller]
    fn build(content: String) -> AnyView {
        Element::new("text").prop("text", content).view()
    }
    build(content.into())
}

/// A button that runs an action. Its label is a text or any view.
///
/// ```
/// # use devhost_view::prelude::*;
/// let greet = button("Greet", || println!("Hello"));
/// let finish = button(label("Done", "check"), || println!("Done"));
/// ```
#[track_caller]
#[inline(always)]
pub fn button<As>(label: impl IntoLabel<As>, action: impl Fn() + 'static) -> AnyView {
    #[track_caller]
    fn build(label: ControlLabel, action: Box<dyn Callable>) -> AnyView {
        let action = Action::from_box(action);
        let button = Element::new("button").labelled(label);
        button.on("click", move |_| action.call()).view()
    }
    build(label.into_label(), Box::new(action))
}

/// Opens an `http`, `https`, `mailto` or `tel` address in a new tab. Any other shows as plain text.
///
/// ```
/// # use devhost_view::prelude::*;
/// let help = link("The Rust book", "https://doc.rust-lang.org/book/");
/// ```
#[track_caller]
pub fn link(label: impl Into<String>, url: impl Into<String>) -> AnyView {
    #[track_caller]
    fn build(label: String, url: String) -> AnyView {
        Element::new("link").prop("label", label).prop("url", url).view()
    }
    build(label.into(), url.into())
}

/// Shows a file from the app's `assets/` folder, or an `https` or `data` address, at its own size.
/// The label is for those who cannot see it, and is empty for a decoration.
///
/// ```
/// # use devhost_view::prelude::*;
/// let avatar = image("Sam", "people/sam.png").scaled_to_fill().frame(48, 48);
/// ```
#[track_caller]
pub fn image(label: impl Into<String>, source: impl Into<String>) -> AnyView {
    #[track_caller]
    fn build(label: String, source: String) -> AnyView {
        Element::new("image").prop("label", label).prop("source", source).view()
    }
    build(label.into(), source.into())
}

/// Shows how much is done, from 0 to 1. `None` shows only that work goes on.
///
/// ```
/// # use devhost_view::prelude::*;
/// let bars = vstack![progress("Copying", 0.25), progress("Connecting", None)];
/// ```
#[track_caller]
pub fn progress(label: impl Into<String>, fraction: impl Into<Option<f64>>) -> AnyView {
    #[track_caller]
    fn build(label: String, fraction: Option<f64>) -> AnyView {
        let fraction = fraction.map(|fraction| fraction.clamp(0.0, 1.0));
        Element::new("progress").prop("label", label).prop("value", fraction).view()
    }
    build(label.into(), fraction.into())
}

/// Says why there is nothing to show, in the middle of the room on offer.
///
/// ```
/// # use devhost_view::prelude::*;
/// let empty = content_unavailable_view("No mail", "inbox", "New messages appear here.");
/// ```
#[track_caller]
pub fn content_unavailable_view(
    title: impl Into<String>,
    icon: impl Into<String>,
    description: impl Into<String>,
) -> AnyView {
    #[track_caller]
    fn build(title: String, name: String, description: String) -> AnyView {
        let parts = [super::icon(name), text(title), text(description)];
        parts.into_iter().fold(Element::new("content_unavailable"), Element::child).view()
    }
    build(title.into(), icon.into(), description.into())
}
