//! The views and modifiers that decide what exists and when, as opposed to how it looks.
//!
//! They only make view values. The runtime gives those their meaning.

mod for_each;
mod group;
mod job;
mod list;
mod methods;
mod presentation;
mod spawn;
mod tabs;

pub use for_each::{for_each, for_each_binding};
pub use group::{__any, __branch, __group, __stack, empty_view};
pub use job::AsyncJob;
pub use list::{list, list_binding};
pub use methods::Structure;
pub use spawn::{spawn, spawn_detached};
pub use tabs::{Tab, tab, tab_view};
