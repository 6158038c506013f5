//! The views and modifiers that decide what exists and when, as opposed to how it looks.
//!
//! They only make view values. The runtime gives those their meaning.

mod dismiss;
mod for_each;
mod group;
mod job;
mod list;
mod methods;
mod presentation;
mod rows;
mod selection;
mod spawn;
mod surroundings;
mod table;
mod tabs;

pub use dismiss::dismiss;
pub(crate) use dismiss::dismissible;
pub use for_each::{for_each, for_each_binding};
pub use group::{__any, __branch, __group, __stack, empty_view};
pub use job::AsyncJob;
pub use list::{list, list_binding};
pub use methods::Structure;
pub use rows::RowModifiers;
pub use spawn::{spawn, spawn_detached};
pub use surroundings::SurroundingModifiers;
pub use table::{TableSort, TableView, table};
pub use tabs::{Tab, tab, tab_view};
