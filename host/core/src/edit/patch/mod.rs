//! Says how much an edit changed, and writes the source of a patch for it.
//!
//! A whole build compiles an *opened* copy of the sources, in which private items are public, so
//! that a patch, which is another crate, can name them. `items` lists what a file holds, `crates`
//! puts the files in their modules, and `opening` makes the copy. On a save, `changes` sorts the
//! functions that differ, `revision` finds a compiled version of each, `reach` says which views must
//! run again, and `source` writes the crate for those that have none.

mod changes;
mod crates;
mod items;
mod lasting;
mod mirror;
mod moves;
mod names;
mod opening;
mod reach;
mod read;
mod revision;
mod source;
mod syntax;
#[cfg(test)]
mod tests;
mod trespass;
mod version;

pub use crates::{Crates, Root};
pub use opening::Opening;
pub use reach::Reach;
pub use revision::{Built, Edited, Found, Patch, Revision, revise};
pub use source::Order;
pub use version::Version;
