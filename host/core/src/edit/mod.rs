//! Reads an edit: matches the old source with the new, and says what became what.
//!
//! Pure: it is given texts, and knows no file, build or value. `parse` makes an [`Outline`] of each
//! file that changed. `matching` pairs the old functions, calls and declarations with the new, and
//! a [`Lineage`] so gives each a [`Tag`] that lasts from build to build. [`Code`] is what a runner
//! needs of that.

mod code;
mod delta;
mod fate;
mod lineage;
mod matching;
mod outline;
mod parse;
pub mod patch;
mod resolve;
mod storage_keys;
#[cfg(test)]
mod tests;
pub mod types;

pub use code::{Call, Code, CodeChange, Function};
pub use fate::{Tag, Trust, Via};
pub use lineage::{Lineage, Part};
pub use matching::differ;
pub use outline::{Collection, Form, Kind, Outline, Place, Source, Sources, hash, hash_arguments};
pub use parse::with_room;
pub use storage_keys::StorageKeys;
pub use types::{Stamp, Types};
