//! Runs the app's code in a child process, so that nothing it does can take the host down.
//!
//! `process` is the host's handle on a runner. `serve`, `app` and `library` are the runner itself.

mod app;
mod edit;
mod editing;
mod library;
mod output;
mod panics;
mod patches;
mod process;
mod serve;
mod wire;

pub use edit::PartEdit;
pub use process::{Heard, Runner, RunnerId};
pub use serve::serve;
pub use wire::{Failure, FromRunner, Image, PatchImage, Revised, ToRunner, Update};
