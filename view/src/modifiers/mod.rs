//! The modifiers that change how a view looks and what input it takes.
//!
//! Most add a layer: a name and a value at the end of the element's `modifiers` prop, which the page
//! draws as a box around what came before. Each applies to every member of a group.
//!
//! The traits' methods are compiled again in every app, so each is one call to a function here.

mod animation;
mod color;
mod constants;
mod hints;
mod input;
mod layout;
mod options;
mod paint;
pub(crate) mod shortcut;
mod styles;
mod text;

use std::panic::Location;

use serde_json::{Value as Json, json};

pub use animation::Animation;
pub use color::Color;
pub(crate) use constants::assign_constant;
pub use hints::{Autocapitalization, HintModifiers, KeyboardType, TextContentType};
pub use input::{Drag, InputModifiers, Point};
pub use layout::{Alignment, LayoutModifiers};
pub use options::{Axes, ButtonRole, ButtonStyle, ControlModifiers, PickerStyle};
pub use paint::PaintModifiers;
pub use styles::{
    ControlSize, FormStyle, ImageScale, LabelStyle, ListStyle, StyleModifiers, SymbolVariant,
    Transition,
};
pub use text::{Font, FontWeight, TextAlignment, TextModifiers};

use crate::view::element::Element;
use crate::{AnyView, fault};

impl Element {
    fn layers(&mut self) -> &mut Vec<Json> {
        let layers = self.props.entry("modifiers".into()).or_insert_with(|| json!([]));
        layers.as_array_mut().expect("only this module sets `modifiers`")
    }

    fn layer(mut self, name: &str, value: Json) -> Self {
        self.layers().push(json!([name, value]));
        self
    }
}

pub(crate) fn layer(view: AnyView, name: &'static str, value: Json) -> AnyView {
    view.modify(move |element| element.layer(name, value.clone()))
}

fn number_layer(view: AnyView, name: &'static str, number: f64) -> AnyView {
    layer(view, name, number.into())
}

fn flag_layer(view: AnyView, name: &'static str, flag: bool) -> AnyView {
    layer(view, name, flag.into())
}

fn text_layer(view: AnyView, name: &'static str, text: &str) -> AnyView {
    layer(view, name, text.into())
}

/// An option of some kinds of element.
struct Setting {
    /// The modifier's name, and what it is for, as a warning should say them.
    modifier: &'static str,
    meant_for: &'static str,
    kinds: &'static [&'static str],
    prop: &'static str,
}

impl Setting {
    /// Sets it on the element, inside whatever other modifiers have put around that. On an element
    /// of another kind, it warns.
    #[track_caller]
    fn apply(&'static self, view: AnyView, value: Json) -> AnyView {
        let site = Location::caller();
        let set = move |element: Element| {
            if self.kinds.contains(&element.kind) {
                return element.prop(self.prop, value.clone());
            }
            let (modifier, kind, meant_for) = (self.modifier, element.kind, self.meant_for);
            let message =
                format!("`.{modifier}` does nothing on a `{kind}`; put it on {meant_for}");
            fault::warn(message, "applying a modifier", site);
            element
        };
        view.modify(move |element| element.with_innermost(&set))
    }

    #[track_caller]
    fn apply_text(&'static self, view: AnyView, text: &str) -> AnyView {
        self.apply(view, text.into())
    }

    #[track_caller]
    fn apply_number(&'static self, view: AnyView, number: f64) -> AnyView {
        self.apply(view, number.into())
    }
}

/// Defines an enum whose variants the page knows by name.
macro_rules! named {
    ($(#[$attribute:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        pub enum $name {
            $($(#[$doc])* $variant,)*
        }

        impl $name {
            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }
    };
}
pub(crate) use named;
