//! The files that rustc reads for the app's own crate, and whether they held still while it did.
//!
//! A save of the same bytes starts no build, yet for a moment it leaves the file empty. So what
//! counts here is when a file was last touched, not what it holds.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::platform::{CLOCK_TICK, changed_at};

#[derive(Clone, Default)]
pub struct Sources(BTreeMap<PathBuf, Option<SystemTime>>);

fn stamp(file: &Path) -> Option<SystemTime> {
    std::fs::metadata(file).ok().map(|metadata| changed_at(&metadata))
}

impl Sources {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.0.keys()
    }

    pub fn add(&mut self, files: impl IntoIterator<Item = PathBuf>) {
        files.into_iter().for_each(|file| _ = self.0.entry(file).or_default());
    }

    /// Call it just before rustc starts, and pass its result to [`Self::after`].
    pub fn before(&mut self) -> SystemTime {
        self.0.iter_mut().for_each(|(file, time)| *time = stamp(file));
        SystemTime::now()
    }

    /// Takes the files that rustc read, and gives whether none was touched since it began. A failed
    /// run may not have reached them all, so it forgets none.
    pub fn after(&mut self, began: SystemTime, read: BTreeSet<PathBuf>, succeeded: bool) -> bool {
        if succeeded {
            self.0.retain(|file, _| read.contains(file));
        }
        let mut still = self.are_current();
        for file in read {
            self.0.entry(file).or_insert_with_key(|file| {
                let time = stamp(file);
                still &= !time
                    .is_some_and(|time| time + CLOCK_TICK > began && time <= SystemTime::now());
                time
            });
        }
        still
    }

    pub fn has(&self, file: &Path) -> bool {
        self.0.contains_key(file)
    }

    pub fn are_current(&self) -> bool {
        self.0.iter().all(|(file, time)| stamp(file) == *time)
    }

    /// Whether the last run of rustc read the file as it is now.
    pub fn is_current(&self, file: &Path) -> bool {
        self.0.get(file).is_some_and(|time| *time == stamp(file))
    }
}
