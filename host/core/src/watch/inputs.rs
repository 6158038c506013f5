//! The files that matter, each with a hash of what it held when it was last looked at.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::walk::{Listing, Scope};
use crate::platform;

/// File times are coarse, so a file this young may change again without its time changing.
const YOUNG: Duration = Duration::from_secs(2);

/// None for a file that does not exist.
pub type Digest = Option<u64>;

pub fn digest_of(content: &[u8]) -> Digest {
    Some(xxhash_rust::xxh3::xxh3_64(content))
}

/// What to keep an eye on.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Wanted {
    /// They need not exist yet.
    pub files: BTreeSet<PathBuf>,
    /// Compared at each save, but not watched: their folders are busy with other things.
    pub unwatched: BTreeSet<PathBuf>,
    /// Folders in which new files matter too.
    pub trees: BTreeMap<PathBuf, Scope>,
}

impl Wanted {
    /// Takes a file, or all that is in a folder. One that is not there yet may become either.
    pub fn add(&mut self, path: PathBuf) {
        if !path.is_file() {
            self.add_tree(path.clone(), Scope::Everything);
        }
        self.files.insert(path);
    }

    pub fn add_tree(&mut self, top: PathBuf, scope: Scope) {
        let known = self.trees.entry(top).or_insert(scope);
        *known = scope.max(*known);
    }

    pub fn extend(&mut self, other: Self) {
        self.files.extend(other.files);
        self.unwatched.extend(other.unwatched);
        other.trees.into_iter().for_each(|(top, scope)| self.add_tree(top, scope));
    }

    pub fn covers(&self, file: &Path) -> bool {
        self.files.contains(file)
            || self.unwatched.contains(file)
            || self.trees.keys().any(|tree| file.starts_with(tree))
    }
}

#[derive(Default)]
pub struct Inputs {
    wanted: Wanted,
    seen: BTreeMap<PathBuf, Seen>,
    tree_folders: BTreeSet<PathBuf>,
}

#[derive(Clone, Copy, Default)]
struct Seen {
    digest: Digest,
    /// When it changed and its length, if that is old enough to rely on.
    stamp: Option<(SystemTime, u64)>,
    changed_at: Option<SystemTime>,
    empty: bool,
}

impl Inputs {
    /// Changes what is wanted. Returns the files, unknown until now, that changed after `since`.
    pub fn want(&mut self, wanted: Wanted, since: SystemTime) -> Vec<PathBuf> {
        self.wanted = wanted;
        let mut known = std::mem::take(&mut self.seen);
        let mut late = Vec::new();
        for path in self.list() {
            let seen = known.remove(&path).unwrap_or_else(|| {
                let seen = look(&path, Seen::default());
                let now = SystemTime::now();
                if seen
                    .changed_at
                    .is_some_and(|time| time + platform::CLOCK_TICK > since && time <= now)
                {
                    late.push(path.clone());
                }
                seen
            });
            self.seen.insert(path, seen);
        }
        late
    }

    /// The files whose content changed since the last look.
    pub fn scan(&mut self) -> Vec<PathBuf> {
        let in_trees = self.walk();
        for path in in_trees {
            self.seen.entry(path).or_default();
        }
        let mut changed = Vec::new();
        for (path, seen) in &mut self.seen {
            let before = std::mem::replace(seen, look(path, *seen));
            if before.digest != seen.digest {
                changed.push(path.clone());
            }
        }
        changed
    }

    /// Whether a file is missing or empty, as it is half way through some editors' saves.
    pub fn is_hollow(&self, path: &Path) -> bool {
        self.seen.get(path).is_some_and(|seen| seen.digest.is_none() || seen.empty)
    }

    pub fn wanted(&self) -> &Wanted {
        &self.wanted
    }

    pub fn digest(&self, path: &Path) -> Digest {
        self.seen.get(path)?.digest
    }

    /// A file's text, if it is still what it was at the last look.
    pub fn text(&self, path: &Path) -> Option<String> {
        let text = fs::read_to_string(path).ok()?;
        (self.digest(path) == digest_of(text.as_bytes())).then_some(text)
    }

    /// Learns of new folders in the trees, so that they can be watched before they are looked at.
    pub fn find_folders(&mut self) {
        self.walk();
    }

    pub fn digests(&self) -> BTreeMap<PathBuf, Digest> {
        self.seen.iter().map(|(path, seen)| (path.clone(), seen.digest)).collect()
    }

    /// The folders to watch: those that hold the files, and those on the way there from `root`.
    pub fn folders(&self, root: &Path) -> BTreeSet<PathBuf> {
        let mut folders = self.tree_folders.clone();
        let mut parents = BTreeSet::new();
        let inner_trees = self.wanted.trees.keys().filter(|tree| !root.starts_with(tree));
        for file in self.wanted.files.iter().chain(inner_trees) {
            parents.extend(file.parent().map(Path::to_path_buf));
            if file.is_symlink() {
                parents.extend(
                    dunce::canonicalize(file)
                        .ok()
                        .and_then(|target| Some(target.parent()?.to_path_buf())),
                );
            }
        }
        for parent in &parents {
            folders
                .extend(parent.ancestors().find(|folder| folder.is_dir()).map(Path::to_path_buf));
            folders.extend(
                parent
                    .ancestors()
                    .take_while(|folder| folder.starts_with(root))
                    .map(Path::to_path_buf),
            );
        }
        folders.iter().filter_map(|folder| dunce::canonicalize(folder).ok()).collect()
    }

    fn list(&mut self) -> BTreeSet<PathBuf> {
        let mut paths = self.walk();
        paths.extend(self.wanted.files.iter().chain(&self.wanted.unwatched).cloned());
        paths
    }

    fn walk(&mut self) -> BTreeSet<PathBuf> {
        let mut listing = Listing::default();
        self.wanted.trees.iter().for_each(|(top, scope)| listing.add(top, *scope));
        self.tree_folders = listing.folders;
        listing.files
    }
}

fn look(path: &Path, before: Seen) -> Seen {
    let Some(metadata) = fs::metadata(path).ok().filter(fs::Metadata::is_file) else {
        return Seen::default();
    };
    let changed_at = platform::changed_at(&metadata);
    let stamp = (changed_at, metadata.len());
    if before.stamp == Some(stamp) {
        return before;
    }
    let settled = changed_at.elapsed().is_ok_and(|age| age > YOUNG);
    let content = fs::read(path).ok();
    Seen {
        digest: content.as_deref().and_then(digest_of),
        stamp: settled.then_some(stamp),
        changed_at: Some(changed_at),
        empty: content.is_some_and(|content| content.is_empty()),
    }
}
