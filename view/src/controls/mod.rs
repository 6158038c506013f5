//! The controls that an app is built from. Each describes elements, and the page draws them.

mod choices;
mod commands;
mod containers;
mod content;
mod custom;
mod dates;
mod drawing;
mod fields;
pub(crate) mod files;
mod label;
mod navigation;
mod numbers;
mod shapes;

pub use choices::{picker, toggle};
pub use commands::{ToolbarPlacement, edit_button, menu, toolbar_item, toolbar_item_group};
pub use containers::{
    GridColumns, divider, form, geometry_reader, grid, grid_row, lazy_vgrid, scroll_view, section,
    spacer,
};
pub use content::{button, content_unavailable_view, image, link, progress, text};
pub use custom::{CustomElement, custom_element};
pub use dates::{CalendarDate, date_picker};
pub use drawing::{GradientFill, PathShape, linear_gradient, path, radial_gradient};
pub use fields::{secure_field, text_editor, text_field};
pub use files::{PickedFile, file_importer};
pub use label::{icon, label};
pub use navigation::{navigation_link, navigation_split_view, navigation_stack};
pub use numbers::{Number, NumberControl, number_field, slider, stepper};
pub use shapes::{Shape, capsule, circle, ellipse, rectangle, rounded_rectangle};
