//! Reads an edit: matches the old source with the new, and says what became what.
//!
//! Pure: it is given texts, and knows no file, build or value. Each file is parsed once, into an
//! [`Outline`]. A [`Lineage`] follows the outlines from build to build, and a [`Code`] is what a
//! runner needs to know of it.

mod code;
mod lineage;
mod outline;
pub mod types;

pub use code::Code;
pub use lineage::{Lineage, Part};
pub use outline::{Outline, Source, Sources};
pub use types::{Stamp, Types};
