//! Any serde value, held without its Rust type.
//!
//! JSON alone would lose NaN, 128-bit integers, `Some(None)` and maps with tuple keys. [`Value`]
//! follows serde's own data model instead, so that every value comes back exactly.

mod access;
mod attempt;
mod changes;
mod deserializer;
mod error;
mod id;
mod model;
mod parts;
mod plan;
mod read;
mod reader;
mod refill;
mod touched;
mod write;

pub use changes::{Route, changes};
pub use error::Error;
pub use id::id_text;
pub use model::{Float, MAX_DEPTH, Value};
pub use plan::Source;
pub use read::from_value;
pub use refill::{refill, without_moved_rows};
pub use touched::{Span, Touched};
pub use write::{to_touched_value, to_value};
