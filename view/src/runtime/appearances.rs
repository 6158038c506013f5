//! Recognises an `on_appear` across an edit, to tell whether it is new, or what it set up is gone.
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
        settled: false,
        outside: false,
    };
    due.iter().zip(own).map(name).collect()
}

fn home(appearance: &Appearance) -> Home {
    (appearance.view, appearance.ids.clone())
}

fn was_edited_into(old: &Appearance, now: &Appearance) -> bool {
    !now.others.contains(&old.code) && !old.others.contains(&now.code)
}

/// Says of each of `now` whether an edit added it. Each old one accounts for a single new one.
pub(super) fn added(mut old: Vec<Appearance>, now: &[&Appearance]) -> Vec<bool> {
    type Key = fn(&Appearance) -> (Option<Home>, Option<u32>);
    type Fits = fn(&Appearance, &Appearance) -> bool;
    let unchanged: (Key, Fits) = (|it| (Some(home(it)), Some(it.code)), |_, _| true);
    let edited: (Key, Fits) = (|it| (Some(home(it)), None), was_edited_into);
    let moved: (Key, Fits) = (|it| (None, Some(it.code)), |_, _| true);

    let mut added = vec![true; now.len()];
    for (key, fits) in [unchanged, edited, moved] {
        let mut unclaimed: HashMap<_, Vec<Appearance>> = HashMap::new();
        old.into_iter().for_each(|old| unclaimed.entry(key(&old)).or_default().push(old));
        for (now, is_added) in now.iter().zip(&mut added).filter(|(_, is_added)| **is_added) {
            if let Some(candidates) = unclaimed.get_mut(&key(now))
                && let Some(index) = candidates.iter().position(|old| fits(old, now))
            {
                candidates.swap_remove(index);
                *is_added = false;
            }
        }
        old = unclaimed.into_values().flatten().collect();
    }
    added
}

/// Those whose work ended with the last render.
pub(super) struct Undone(HashMap<Home, Vec<Appearance>>);

impl Undone {
    pub fn new(appearances: Vec<Appearance>) -> Self {
        let mut homes: HashMap<Home, Vec<Appearance>> = HashMap::new();
        for appearance in appearances {
            homes.entry(home(&appearance)).or_default().push(appearance);
        }
        Self(homes)
    }

    pub fn find(&self, now: &Appearance) -> Option<&Appearance> {
        let mut here = self.0.get(&home(now)).into_iter().flatten();
        here.find(|old| old.rank == now.rank && (old.code == now.code || was_edited_into(old, now)))
    }
}
