//! How the code on disk differs from the last whole build, for a library that goes on running.
//!
//! A patch is a small library of edited functions, which the runner loads beside the app. Patches
//! count from 1, and 0 stands for the whole build.

use serde::{Deserialize, Serialize};

use crate::{Literals, ViewId};

/// How many columns further to the right a patch's own code stands than on disk.
///
/// A patch also holds the whole build's generic code that it is the first to use, with the places
/// of the whole build. Nothing but the column tells the two apart in a `#[track_caller]` location.
pub const PATCH_MARGIN: u32 = 512;

/// All that differs, apart from literals.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Edits {
    /// Each view whose body a patch replaces, by its [`view_key`], with that patch's number.
    pub bodies: Vec<(String, u32)>,
    /// The code that no longer stands where it was compiled.
    pub moves: Vec<Moves>,
}

/// Names a view of the whole build by the line of its `fn` there.
pub fn view_key(file: &str, line: u32, name: &str) -> String {
    format!("{file}:{line}:{name}")
}

/// Where the code that was compiled from one file stands now.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Moves {
    /// The patch that holds the code.
    pub patch: u32,
    /// What `file!()` gives.
    pub file: String,
    /// For columns as a macro counts them, in characters.
    pub tokens: Shifts,
    /// For columns as `#[track_caller]` counts them, where a tab or a wide character takes several.
    pub sites: Shifts,
}

/// Pairs of an old line and column and a new one, in order. What follows a pair moved as it did.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Shifts(Vec<[(u32, u32); 2]>);

impl Shifts {
    /// Notes where the next token went. The old places must rise.
    pub fn push(&mut self, old: (u32, u32), new: (u32, u32)) {
        if self.apply(old) != new {
            self.0.push([old, new]);
        }
    }

    /// Where the token at this line and column went.
    pub fn apply(&self, place: (u32, u32)) -> (u32, u32) {
        let Some([old, new]) = self.0[..self.0.partition_point(|[old, _]| *old <= place)].last()
        else {
            return place;
        };
        ((place.0 + new.0).saturating_sub(old.0), (place.1 + new.1).saturating_sub(old.1))
    }

    /// Whether nothing moved.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// One change of the running code.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Edit {
    /// They take the place of all earlier ones.
    pub edits: Edits,
    /// Likewise.
    pub literals: Literals,
    /// The mounted views that must mount again, as they would in a reload.
    pub views: Vec<ViewId>,
    /// The views that may hold a lock or a port. Before one mounts again, all below it is dropped.
    pub holders: Vec<ViewId>,
}
