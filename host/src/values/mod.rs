//! Looks inside serialised values: shows them, parses them and compares them.
//!
//! Pure, and blind to the Rust types that the values came from.

mod compare;
mod json;

pub use compare::{differences, equivalent, field_changes, is_empty};
pub use json::{MASK, from_json, shortened, shown, to_json};
