//! Recognises an `on_appear` across an edit, to tell whether what it set up is gone.
//!
//! Pure. The host only hands back what the last render said of them.

use std::collections::{BTreeMap, HashMap};
use std::hash::BuildHasher;

use devhost_protocol::{Appearance, ViewId};
use rustc_hash::FxBuildHasher;

use crate::definition;
use crate::fault::Site;

/// A view, and the explicit ids of a row in its body.
pub(super) type Home = (ViewId, Vec<String>);

/// Names the `on_appear`s that are due together, in the order given.
pub(super) fn name_all(due: Vec<(Home, Site)>) -> Vec<Appearance> {
    let mut counts: HashMap<&Home, BTreeMap<u32, u32>> = HashMap::new();
    let mut own = Vec::new();
    for (home, site) in &due {
        // No macro sees one that stands in a plain function, so those differ only in rank.
        let call = definition::call_at(site, "on_appear");
        let code = FxBuildHasher.hash_one(call.map(|call| call.arguments)) as u32;
        let count = counts.entry(home).or_default().entry(code).or_default();
        own.push((code, *count));
        *count += 1;
    }
    let name = |((home, _), (code, rank)): (&(Home, Site), (u32, u32))| Appearance {
        view: home.0,
        ids: home.1.clone(),
        code,
        rank,
        others: counts[home].keys().copied().filter(|other| *other != code).collect(),
    };
    due.iter().zip(own).map(name).collect()
}

/// Those whose work ended with the last render.
pub(super) struct Undone(HashMap<Home, Vec<Appearance>>);

impl Undone {
    pub fn new(appearances: Vec<Appearance>) -> Self {
        let mut homes: HashMap<Home, Vec<Appearance>> = HashMap::new();
        for appearance in appearances {
            homes.entry((appearance.view, appearance.ids.clone())).or_default().push(appearance);
        }
        Self(homes)
    }

    pub fn includes(&self, now: &Appearance) -> bool {
        let was_edited_into =
            |old: &Appearance| !now.others.contains(&old.code) && !old.others.contains(&now.code);
        let mut here = self.0.get(&(now.view, now.ids.clone())).into_iter().flatten();
        here.any(|old| old.rank == now.rank && (old.code == now.code || was_edited_into(old)))
    }
}
