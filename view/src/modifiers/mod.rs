//! The modifiers that change how a view looks and what input it takes.
//!
//! Most add a layer: a name and a value at the end of the element's `modifiers` prop, which the page
//! draws as a box around what came before. Each applies to every member of a group.
//!
//! The traits' methods are compiled again in every app, so each is one call to a function here.

mod animation;
mod color;
mod constants;
mod input;
mod layout;
mod options;
mod paint;
mod text;

use serde_json::{Value as Json, json};

pub use animation::Animation;
pub use color::Color;
pub(crate) use constants::assign_constant;
pub use input::{Drag, InputModifiers, Point};
pub use layout::{Alignment, LayoutModifiers};
pub use options::{Axes, ButtonRole, ButtonStyle, ControlModifiers, PickerStyle};
pub use paint::PaintModifiers;
pub use text::{Font, FontWeight, TextAlignment, TextModifiers};

use crate::AnyView;
use crate::view::element::Element;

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

fn layer(view: AnyView, name: &'static str, value: Json) -> AnyView {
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

/// Sets a prop of the element itself, for the kinds that know it.
fn prop(view: AnyView, name: &'static str, value: Json) -> AnyView {
    view.modify(move |element| element.prop(name, value.clone()))
}

fn text_prop(view: AnyView, name: &'static str, text: &str) -> AnyView {
    prop(view, name, text.into())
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
use named;
