//! The environment keys through which views know the screen that they are shown on.

use devhost_protocol::{ColorScheme, LayoutDirection, Traits};

use super::EnvironmentKey;
use super::environment::Setting;

/// The narrowest screen, in pixels, that has room for two columns.
const NARROWEST_REGULAR: u32 = 600;

/// Whether the screen is as narrow as a phone's. Its readers do not rerun as a window is dragged.
///
/// ```
/// # use devhost_view::{prelude::*, TestApp};
/// #[view]
/// fn menu() -> impl View {
///     match environment::<SizeClass>() {
///         SizeClass::Compact => text("☰"),
///         SizeClass::Regular => text("Home, Shop, Help"),
///     }
/// }
///
/// let mut app = TestApp::mount(menu());
/// app.set_traits(|traits| traits.width = 390);
/// assert_eq!(app.texts(), ["☰"]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SizeClass {
    /// Less than 600 pixels wide.
    Compact,
    /// Any wider.
    Regular,
}

/// The size of the preview or the window.
///
/// ```
/// # use devhost_view::prelude::*;
/// let screen = environment::<ScreenSize>();
/// assert!(screen.width > screen.height);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScreenSize {
    /// The width in pixels.
    pub width: u32,
    /// The height in pixels.
    pub height: u32,
}

/// The key for how much larger than usual text is shown.
///
/// ```
/// # use devhost_view::prelude::*;
/// assert_eq!(environment::<TextScale>(), 1.0);
/// ```
pub struct TextScale;

macro_rules! keys {
    ($traits:ident; $($key:ty: $value:ty = $read:expr;)*) => {
        $(impl EnvironmentKey for $key {
            type Value = $value;

            fn default_value() -> $value {
                let $traits = Traits::default();
                $read
            }
        })*

        /// The value of each key, always in the same order.
        pub(crate) fn settings($traits: Traits) -> Vec<Setting> {
            vec![$(Setting::of::<$key>($read)),*]
        }
    };
}

keys! {
    traits;
    ColorScheme: ColorScheme = traits.color_scheme;
    LayoutDirection: LayoutDirection = traits.layout_direction;
    TextScale: f64 = traits.text_scale;
    ScreenSize: ScreenSize = ScreenSize { width: traits.width, height: traits.height };
    SizeClass: SizeClass =
        if traits.width < NARROWEST_REGULAR { SizeClass::Compact } else { SizeClass::Regular };
}
