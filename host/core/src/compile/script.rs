//! What one run of a build script asked for, and what it made.
//!
//! Cargo's messages leave `rerun-if-changed` out, so it is read from the file in which cargo keeps
//! what the script printed. Cargo does not promise where that is, so it may not be found.

use std::collections::BTreeSet;
use std::fs;
use std::hash::Hash;
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::Xxh3;

use super::dep_info;
use crate::watch::{Scope, files_in};

/// Beside the script's `OUT_DIR`: before cargo 1.100, and from then on.
const PLACES: [&str; 2] = ["output", "run/stdout"];

/// The file that holds what the script printed. Each run writes it anew.
pub fn output(out_dir: &Path) -> Option<PathBuf> {
    PLACES.iter().map(|place| out_dir.with_file_name(place)).find(|file| file.is_file())
}

/// The files and folders that it asked to be run again for. With none, any file of its package does.
pub fn inputs(printed: &str, package: &Path) -> Option<BTreeSet<PathBuf>> {
    let lines = printed.lines().map(str::trim);
    let requests: Vec<&str> = lines
        .filter_map(|line| line.strip_prefix("cargo::").or(line.strip_prefix("cargo:")))
        .filter(|instruction| instruction.starts_with("rerun-if-"))
        .collect();
    let paths = requests.iter().filter_map(|request| request.strip_prefix("rerun-if-changed="));
    (!requests.is_empty()).then(|| paths.map(|path| dep_info::resolve(package, path)).collect())
}

/// The same for two runs that made the same.
pub fn digest(printed: &str, out_dir: &Path) -> u64 {
    /// A native library's build tree would take long to read.
    const MOST_READ: u64 = 1 << 20;
    let mut hasher = Xxh3::new();
    printed.hash(&mut hasher);
    for file in files_in(out_dir, Scope::Everything) {
        let Ok(metadata) = fs::metadata(&file) else { continue };
        match metadata.len() {
            ..=MOST_READ => fs::read(&file).ok().hash(&mut hasher),
            _ => metadata.modified().ok().hash(&mut hasher),
        }
        file.hash(&mut hasher);
    }
    hasher.digest()
}
