//! Colours. The page decides what a named one is in the light and the dark theme.

use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use crate::view::element::Element;
use crate::{AnyView, View};

/// A colour. The named ones follow the light and dark themes. As a view, it fills its frame.
///
/// ```
/// # use devhost_view::prelude::*;
/// let warning = text("Low battery").foreground(Color::RED).background(Color::RED.opacity(0.1));
/// let swatch = Color::rgb(255, 128, 0).frame(20, 20);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Color {
    base: Base,
    opacity: f64,
}

macro_rules! theme {
    ($($(#[$doc:meta])* $constant:ident = $variant:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        enum Base {
            Rgb(u8, u8, u8),
            $($variant,)*
        }

        impl Color {
            $($(#[$doc])* pub const $constant: Self = Self { base: Base::$variant, opacity: 1.0 };)*

            pub(super) fn named(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($constant) => Some(Self::$constant),)*
                    "WHITE" => Some(Self::WHITE),
                    "BLACK" => Some(Self::BLACK),
                    "CLEAR" => Some(Self::CLEAR),
                    _ => None,
                }
            }
        }
    };
}

theme! {
    /// Ordinary text.
    PRIMARY = Primary,
    /// Text that matters less.
    SECONDARY = Secondary,
    /// What is selected or prominent. [`tint`](crate::PaintModifiers::tint) changes it.
    ACCENT = Accent,
    /// The page.
    BACKGROUND = Background,
    /// A card on the page.
    SURFACE = Surface,
    /// A divider.
    SEPARATOR = Separator,
    /// The theme's red.
    RED = Red,
    /// The theme's orange.
    ORANGE = Orange,
    /// The theme's yellow.
    YELLOW = Yellow,
    /// The theme's green.
    GREEN = Green,
    /// The theme's teal.
    TEAL = Teal,
    /// The theme's blue.
    BLUE = Blue,
    /// The theme's purple.
    PURPLE = Purple,
    /// The theme's pink.
    PINK = Pink,
    /// The theme's brown.
    BROWN = Brown,
    /// The theme's grey.
    GRAY = Gray,
}

impl Color {
    /// White in both themes.
    pub const WHITE: Self = Self::rgb(255, 255, 255);
    /// Black in both themes.
    pub const BLACK: Self = Self::rgb(0, 0, 0);
    /// No colour.
    pub const CLEAR: Self = Self::BLACK.opacity(0.0);

    /// A colour that is the same in both themes.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// const RUST: Color = Color::rgb(0xce, 0x42, 0x2b);
    /// ```
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self { base: Base::Rgb(red, green, blue), opacity: 1.0 }
    }

    /// Multiplies its opacity by a number from 0 to 1.
    ///
    /// ```
    /// # use devhost_view::prelude::*;
    /// assert_eq!(Color::BLUE.opacity(0.5).opacity(0.5), Color::BLUE.opacity(0.25));
    /// ```
    #[must_use]
    pub const fn opacity(self, opacity: f64) -> Self {
        Self { base: self.base, opacity: self.opacity * opacity.clamp(0.0, 1.0) }
    }

    pub(crate) fn to_json(self) -> Json {
        match self.base {
            Base::Rgb(red, green, blue) => json!([red, green, blue, self.opacity]),
            named if self.opacity == 1.0 => json!(named),
            named => json!([named, self.opacity]),
        }
    }
}

impl View for Color {
    fn into_any(self) -> AnyView {
        Element::new("color").prop("fill", self.to_json()).view()
    }
}
