//! The previews that an app offers, and the traits of the screen that one is shown on.

use serde::{Deserialize, Serialize};

use crate::Location;

/// All that a library can render.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Previews {
    /// Whether `app!` names a root view.
    pub has_root: bool,
    /// The `#[preview]` functions, by module and then in source order.
    pub previews: Vec<Preview>,
}

/// One `#[preview]` function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Preview {
    /// The function's path, such as `shop::cart::empty`. It is unique, and outlasts a new title.
    pub id: String,
    /// The title in the attribute, or else the function's name.
    pub title: String,
    /// The function's module, starting with its crate.
    pub module: String,
    /// Where the attribute stands.
    pub location: Location,
}

/// What views can know of the screen. They read each part through an environment key.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(default)]
pub struct Traits {
    /// Light or dark.
    pub color_scheme: ColorScheme,
    /// The width in pixels. The size class follows from it.
    pub width: u32,
    /// The height in pixels.
    pub height: u32,
    /// How much larger than usual text is; 1 is the usual size.
    pub text_scale: f64,
    /// The direction in which lines run.
    pub layout_direction: LayoutDirection,
}

impl Default for Traits {
    fn default() -> Self {
        Self {
            color_scheme: ColorScheme::Light,
            width: 1024,
            height: 768,
            text_scale: 1.0,
            layout_direction: LayoutDirection::LeftToRight,
        }
    }
}

/// Whether the screen is light or dark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum ColorScheme {
    /// Dark text on a light ground.
    Light,
    /// Light text on a dark ground.
    Dark,
}

/// The direction in which lines run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum LayoutDirection {
    /// As in English.
    LeftToRight,
    /// As in Arabic.
    RightToLeft,
}
