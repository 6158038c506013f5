//! Keeps the compiled view library and its dependencies for all the user's apps, so that only the
//! first app on a machine waits for them.
//!
//! An entry is a part of cargo's build folder. Cargo still judges whether each crate fits the
//! toolchain, flags and versions in hand. Of the library's sources it only compares times, so an entry
//! is named by their content. Any failure here costs a build and nothing else.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::hash::{Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use etcetera::BaseStrategy;

use super::layout::Layout;
use super::message::Message;
use super::recipe::modified;
use crate::project::LIBRARY;
use crate::watch::{Scope, files_in};

/// Names the folder in place of the user's cache folder. If it is empty, nothing is kept.
const FOLDER_VARIABLE: &str = "DEVHOST_CACHE";
const MOST_ENTRIES: usize = 3;

/// Another dependency could change the features of the library's, or be very large.
const USUAL_DEPENDENCIES: [&str; 3] = [LIBRARY, "serde", "serde_json"];

/// The cache, with the entry for an app's library as it was just before a run of cargo.
pub struct LibraryCache<'a> {
    layout: &'a Layout,
    library: &'a Path,
    folder: PathBuf,
    entry: PathBuf,
    read_at: SystemTime,
    /// Whether cargo had built nothing for the app.
    is_first_build: bool,
}

impl<'a> LibraryCache<'a> {
    /// Before a first build, it fills cargo's folder.
    pub fn open(layout: &'a Layout) -> Option<Self> {
        let folder = match std::env::var_os(FOLDER_VARIABLE) {
            Some(folder) => std::path::absolute(folder).ok()?,
            None => etcetera::choose_base_strategy().ok()?.cache_dir().join("devhost"),
        };
        let (library, read_at) = (layout.library.as_deref()?, SystemTime::now());
        let entry = folder.join("libraries").join(digest(library, &layout.workspace));
        let is_first_build = !layout.cargo_target.join("debug").exists();
        let cache = Self { layout, library, folder, entry, read_at, is_first_build };
        match (is_first_build && cache.entry.exists()).then(|| cache.restore()) {
            Some(Ok(())) => tracing::info!("took the library from {}", cache.entry.display()),
            Some(Err(error)) => tracing::info!("cannot copy {}: {error}", cache.entry.display()),
            None => {}
        }
        Some(cache)
    }

    /// `messages` are those of a run of cargo that built all the dependencies.
    pub fn save(self, messages: &[Message]) {
        let Self { layout, library, .. } = self;
        let is_shared = |it: &&Message| !it.is_local() || it.manifest_path.starts_with(library);
        let shared = || messages.iter().filter(is_shared);
        let crates = || shared().filter(|it| it.reason == "compiler-artifact");
        // In a folder that apps share, what cargo finds fresh may come from another's library.
        let is_sound = self.is_first_build || !crates().any(|it| it.is_local() && it.fresh);
        let is_wanted = crates().any(|it| !it.fresh)
            && layout.dependencies.iter().all(|name| USUAL_DEPENDENCIES.contains(&name.as_str()));
        if is_wanted && is_sound && self.entry.ends_with(digest(library, &layout.workspace)) {
            let outputs = shared().flat_map(|it| it.filenames.iter().chain(&it.out_dir));
            let inside = outputs.filter_map(|file| file.strip_prefix(&layout.cargo_target).ok());
            if let Err(error) = self.replace(&inside.filter_map(unit_of).collect()) {
                tracing::info!("cannot write {}: {error}", self.entry.display());
            }
        }
    }

    fn lock(&self) -> io::Result<File> {
        fs::create_dir_all(self.folder.join("libraries"))?;
        let file = File::create(self.folder.join("lock"))?;
        file.lock().map(|()| file)
    }

    fn restore(&self) -> io::Result<()> {
        let (_lock, unfinished) = (self.lock()?, self.layout.output.join("restored"));
        let _ = File::open(&self.entry).and_then(|entry| entry.set_modified(self.read_at));
        copy(&self.entry, &unfinished, self.read_at, |_| true)?;
        for name in fs::read_dir(&self.entry)?.flatten().map(|it| it.file_name()) {
            fs::rename(unfinished.join(&name), self.layout.cargo_target.join(&name))?;
        }
        fs::remove_dir(unfinished)
    }

    fn replace(&self, units: &BTreeSet<&str>) -> io::Result<()> {
        let (_lock, unfinished) = (self.lock()?, self.folder.join("unfinished"));
        let is_wanted = |file: &Path| unit_of(file).is_some_and(|unit| units.contains(unit));
        copy(&self.layout.cargo_target, &unfinished, self.read_at, is_wanted)?;

        let entries = fs::read_dir(self.folder.join("libraries"))?.flatten().map(|it| it.path());
        let mut entries = Vec::from_iter(entries);
        entries.sort_by_cached_key(|entry| (*entry != self.entry, modified(entry)));
        let old = self.folder.join("old");
        for (index, entry) in entries.iter().enumerate() {
            if *entry == self.entry || entries.len() - index >= MOST_ENTRIES {
                // A half-deleted entry must never be found.
                let _ = fs::remove_dir_all(&old);
                fs::rename(entry, &old).and_then(|()| fs::remove_dir_all(&old))?;
            }
        }
        fs::rename(unfinished, &self.entry)
    }
}

/// Cargo names a crate by its place in the workspace, so that counts too.
fn digest(library: &Path, workspace: &Path) -> String {
    let mut hasher = xxhash_rust::xxh3::Xxh3::new();
    for file in files_in(library, Scope::Everything) {
        (file.strip_prefix(workspace).unwrap_or(&file), fs::read(&file).ok()).hash(&mut hasher);
    }
    format!("{:016x}", hasher.finish())
}

/// The hash that cargo puts in the path of all that belongs to one compilation.
fn unit_of(file: &Path) -> Option<&str> {
    let mut words = file.to_str()?.split(|c: char| !c.is_ascii_alphanumeric());
    words.find(|word| word.len() == 16 && word.bytes().all(|c| c.is_ascii_hexdigit()))
}

/// All the copies get one time, so that to cargo none is older than what it was made from.
fn copy(from: &Path, to: &Path, time: SystemTime, wants: impl Fn(&Path) -> bool) -> io::Result<()> {
    let _ = fs::remove_dir_all(to);
    for entry in ignore::WalkBuilder::new(from).standard_filters(false).build() {
        let entry = entry.map_err(io::Error::other)?;
        let name = entry.path().strip_prefix(from).unwrap_or(entry.path());
        let copy = to.join(name);
        if wants(name) && entry.path().is_dir() {
            fs::create_dir_all(copy)?;
        } else if wants(name) {
            fs::create_dir_all(copy.parent().unwrap_or(to))?;
            fs::copy(entry.path(), &copy)?;
            File::options().write(true).open(copy)?.set_modified(time)?;
        }
    }
    Ok(())
}
