//! Matches views by what the library says of them, where the source cannot: those of an older store
//! or a published crate, and twins that one call makes.
//!
//! It sees one group of siblings: those with one parent and the same explicit ids.

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;

use devhost_protocol::{Location, Position};

use crate::edit::{Tag, Trust};

pub struct Sibling<'a> {
    pub name: &'a str,
    pub location: &'a Location,
    pub arguments: &'a str,
    pub position: &'a Position,
    pub helper: bool,
    /// A hash of the texts beside it; 0 if there are none, or they are not known.
    pub label: u32,
    pub declarations: BTreeSet<&'a str>,
    /// The call that made it, and a hash of the code around that, where those are known.
    pub call: Tag,
    pub context: Option<u64>,
    /// For an old one: whether it was off screen, so that it may not be mounting now.
    pub hidden: bool,
    /// For an old one: whether the source no longer has a view of its name.
    pub is_gone: bool,
}

#[derive(Clone, PartialEq)]
pub enum Match {
    None,
    Found(usize, Trust),
    /// Several old ones fit equally.
    Ambiguous,
}

/// Both lists are in tree order. `complete` says whether all the new siblings are among them.
pub fn pair(old: &[Sibling<'_>], new: &[Sibling<'_>], complete: bool) -> Vec<Match> {
    let mut pairing = Pairing {
        old,
        new,
        matches: vec![Match::None; new.len()],
        taken: vec![false; old.len()],
        complete,
    };
    pairing.twins(|view| (view.call != Tag::UNKNOWN).then_some((view.name, view.call)), true);
    pairing
        .twins(|view| (view.label != 0).then_some((view.name, view.arguments, view.label)), false);
    pairing.twins(|view| Some((view.name, view.arguments, view.helper, view.location)), false);
    pairing
        .twins(|view| Some((view.name, view.arguments, view.helper, &view.location.file)), false);
    pairing.twins(|view| Some((view.name, view.arguments, view.helper)), true);
    if complete {
        pairing.edited();
    }
    pairing.matches
}

struct Pairing<'a> {
    old: &'a [Sibling<'a>],
    new: &'a [Sibling<'a>],
    matches: Vec<Match>,
    taken: Vec<bool>,
    complete: bool,
}

impl<'a> Pairing<'a> {
    fn groups<K: Eq + Hash>(
        &self,
        key: impl Fn(&'a Sibling<'a>) -> Option<K>,
    ) -> Vec<[Vec<usize>; 2]> {
        let mut groups: HashMap<K, [Vec<usize>; 2]> = HashMap::new();
        let old =
            (0..self.old.len()).filter(|at| !self.taken[*at]).map(|at| (0, at, &self.old[at]));
        let new = (0..self.new.len())
            .filter(|at| self.matches[*at] == Match::None)
            .map(|at| (1, at, &self.new[at]));
        for (side, at, view) in old.chain(new) {
            key(view).into_iter().for_each(|key| groups.entry(key).or_default()[side].push(at));
        }
        groups.into_values().filter(|[old, new]| !old.is_empty() && !new.is_empty()).collect()
    }

    fn found(&mut self, old: usize, new: usize, mut trust: Trust) {
        let labels = [self.old[old].label, self.new[new].label];
        if labels[0] != labels[1] && !labels.contains(&0) {
            trust =
                trust.max(Trust::Likely("its view has the same call, under another label".into()));
        }
        (self.taken[old], self.matches[new]) = (true, Match::Found(old, trust));
    }

    /// Pairs the views that have equal keys. `is_last` says that no later key can tell them apart.
    fn twins<K: Eq + Hash>(&mut self, key: impl Fn(&'a Sibling<'a>) -> Option<K>, is_last: bool) {
        for [mut old, new] in self.groups(key) {
            let (was, is) = (self.old, self.new);
            if old.len() > new.len()
                && old.iter().filter(|at| !was[**at].hidden).count() == new.len()
            {
                let in_place =
                    |at: &usize| new.iter().any(|new| is[*new].position == was[*at].position);
                if old.iter().all(|at| was[*at].hidden != in_place(at)) || !old.iter().any(in_place)
                {
                    old.retain(|at| !was[*at].hidden);
                }
            }
            let contexts = || old.iter().filter_map(|at| was[*at].context);
            let same_code = contexts()
                .next()
                .map(|_| contexts().all(|context| Some(context) == is[new[0]].context));
            let places: HashMap<&Position, usize> =
                old.iter().map(|at| (was[*at].position, *at)).collect();
            let in_place: Vec<_> =
                new.iter().filter_map(|at| Some((*places.get(is[*at].position)?, *at))).collect();
            let is_even = old.len() == new.len();
            let all_shown_stay = || {
                old.iter().all(|at| was[*at].hidden || in_place.iter().any(|(old, _)| old == at))
            };

            if is_even && (old.len() == 1 || same_code == Some(true)) && self.complete {
                old.iter().zip(&new).for_each(|(old, new)| self.found(*old, *new, Trust::Sure));
            } else if !in_place.is_empty()
                && same_code.unwrap_or_else(|| {
                    in_place.len() == new.len() && (!self.complete || all_shown_stay())
                })
            {
                in_place.into_iter().for_each(|(old, new)| self.found(old, new, Trust::Sure));
            } else if is_even && old.len() == 1 {
                self.found(old[0], new[0], Trust::Sure);
            } else if is_last && is_even {
                let evidence =
                    "nothing but their order tells its view from the like ones beside it";
                old.iter()
                    .zip(&new)
                    .for_each(|(old, new)| self.found(*old, *new, Trust::Likely(evidence.into())));
            } else if is_last {
                new.iter().for_each(|new| self.matches[*new] = Match::Ambiguous);
            }
        }
    }

    /// One view gone and one come, with other arguments or another name.
    fn edited(&mut self) {
        for [old, new] in self.groups(|view| (!view.helper).then_some(view.name)) {
            let holds = |old: &usize, new: &usize| {
                let (was, is) = (self.old[*old].arguments, self.new[*new].arguments);
                !was.is_empty() && !is.is_empty() && (was.contains(is) || is.contains(was))
            };
            let mut pairs = Vec::new();
            for at in &new {
                let fitting: Vec<_> = old.iter().filter(|old| holds(old, at)).collect();
                match fitting[..] {
                    [only] if new.iter().filter(|new| holds(only, new)).count() == 1 => {
                        pairs.push((*only, *at))
                    }
                    _ if old.len() == 1 && new.len() == 1 && !self.old[old[0]].hidden => {
                        pairs.push((old[0], *at))
                    }
                    _ => {}
                }
            }
            for (old, new) in pairs {
                let evidence = format!("its view was called with `{}`", self.old[old].arguments);
                self.found(old, new, Trust::Likely(evidence));
            }
        }
        let same_state = |view: &'a Sibling<'a>| {
            (!view.declarations.is_empty()).then_some((&view.declarations, view.arguments))
        };
        for [old, new] in self
            .groups(same_state)
            .into_iter()
            .chain(self.groups(|view| view.declarations.is_empty().then_some(view.position)))
        {
            if let ([old], [new]) = (&old[..], &new[..])
                && self.old[*old].is_gone
                && !self.old[*old].hidden
            {
                let evidence = format!(
                    "its view has the declarations of `{}`, which is gone",
                    self.old[*old].name
                );
                self.found(*old, *new, Trust::Likely(evidence));
            }
        }
    }
}
