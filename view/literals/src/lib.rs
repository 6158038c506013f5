//! Finds the literals of a view that can change without a compiler.
//!
//! `#[view]` and the host both call [`find`]. The macro wraps each literal in a lookup that gives it
//! back unless it is overridden. The host, with the `source` feature, compares two texts of a file.
//!
//! # What a host does
//!
//! 1. With each build, keep the text that was compiled. If `redefines_macros` holds for any of a
//!    crate's files, always compile that crate.
//! 2. On a save, take the `Difference` of each file whose text differs from the compiled one. Compile if
//!    any says so, or if the file is also read as data, by `include_str!` or a build script.
//! 3. Send all the files' overrides, with the newest rules that any needs, as one `Request::Literals` to each runner.
//!    `Refused` calls for a build, and so does any later frame with `needs_build`. An older
//!    library's `Restart` calls for a new runner of the same build.
//! 4. Send that set to every new runner of the build, before `Render`. A new build starts with none.
//!
//! Literals are wrapped only if `devhost-view-macros` is built with debug assertions, as it is in the
//! dev profile and is not in the release profile. Otherwise the library refuses.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod constants;
mod find;
#[cfg(feature = "source")]
mod source;
mod tokens;
mod vocabulary;

pub use constants::constants;
pub use find::{Finder, Form, Site, find};
#[cfg(feature = "source")]
pub use source::{
    Changed, Difference, NeedsBuild, Place, Text, as_rustc_reads, compare, redefines_macros,
};
pub use tokens::{Shape, Token};
pub use vocabulary::is_modifier;

/// The version of the rules. An app keeps its copy of this crate, so raise it whenever [`find`]
/// would give other sites: a host must not override a literal that an older macro left unwrapped.
pub const RULES: u32 = 4;

/// The oldest rules that a host can still find literals by. Later ones find all that these do.
pub const OLDEST_RULES: u32 = 2;

/// While a patch compiles, this variable holds its number.
pub const PATCH_VARIABLE: &str = "DEVHOST_PATCH";

/// Names the literal at a place in a patch, or with 0, in the whole build. Lines and columns count
/// from 1.
pub fn site_id(patch: u32, file: &str, line: usize, column: usize) -> u64 {
    // FNV-1a, because the standard hasher may differ between the host's toolchain and the app's.
    let mix = |hash: u64, part: u64| (hash ^ part).wrapping_mul(0x0100_0000_01b3);
    let file = file.bytes().map(u64::from).fold(0xcbf2_9ce4_8422_2325, mix);
    mix(file, (line as u64) << 32 | column as u64) ^ u64::from(patch)
}
