//! The controls that an app is built from. Each describes elements, and the page draws them.

mod choices;
mod containers;
mod content;
mod fields;
mod navigation;
mod numbers;
mod shapes;

pub use choices::{picker, toggle};
pub use containers::{divider, form, grid, grid_row, scroll_view, section, spacer};
pub use content::{button, image, link, progress, text};
pub use fields::{secure_field, text_editor, text_field};
pub use navigation::{navigation_link, navigation_stack};
pub use numbers::{Number, NumberControl, slider, stepper};
pub use shapes::{Shape, capsule, circle, ellipse, rectangle, rounded_rectangle};
