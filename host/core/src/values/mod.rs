//! Looks inside serialised values: shows them, parses them and compares them.
//!
//! Pure, and blind to the Rust types that the values came from.

mod compare;
mod follow;
mod json;
pub mod part;
mod revert;
mod rows;
mod seeds;

pub use compare::{differences, digest, equivalent, is_empty};
pub use follow::follow;
pub use json::{MASK, abridged, from_json, shortened, shown, to_json};
pub use revert::{changed_parts, revert, revert_row};
pub use rows::{Rows, id_field, pair_keys};
pub use seeds::{pair_mended_keys, without_shifted_ids};
