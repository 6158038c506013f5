//! Finds the sections in which the linker gathers entries from all crates, as for `linkme`.
//!
//! Code reads such a section between the symbols `__start_NAME` and `__stop_NAME`, which the linker
//! makes for any name that is an identifier. Two libraries would each see only their own entries.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use object::{Object, ObjectSection, ObjectSymbol};

/// The names of those that a library has, or looks into.
pub fn gathered(library: &Path) -> Result<BTreeSet<String>> {
    let bytes = std::fs::read(library)?;
    let library = object::File::parse(&*bytes)?;
    let is_identifier = |name: &&str| {
        !name.is_empty() && name.bytes().all(|byte| byte == b'_' || byte.is_ascii_alphanumeric())
    };
    let sections = library.sections().flat_map(|section| section.name()).filter(is_identifier);
    let bounds = library.symbols().chain(library.dynamic_symbols()).filter_map(|symbol| {
        let name = symbol.name().ok()?;
        name.strip_prefix("__start_").or(name.strip_prefix("__stop_"))
    });
    Ok(sections.chain(bounds).map(Into::into).collect())
}
