//! Notices when the files that a build read have changed.
//!
//! Events only say when to look. `inputs` then compares contents, so every way of saving comes to
//! the same thing, and no event alone starts a build. It knows nothing of cargo.

mod events;
mod inputs;
mod walk;

pub use events::{Signal, Watcher};
pub use inputs::{Digest, Inputs, Wanted, digest_of};
pub use walk::{Scope, files_in};
