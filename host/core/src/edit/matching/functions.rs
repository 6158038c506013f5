//! Finds which function became which. One that keeps its path has not been renamed.

use std::collections::HashMap;

use super::pairing::{Group, Pairing, likeness};
use crate::edit::outline::{Function, Hash, hash};

/// How alike a renamed function must be to the old one, and how much more so than any other.
const ALIKE: i32 = 50;
const MARGIN: i32 = 10;
const ROUNDS: usize = 2;

/// A function with its file.
pub type Filed<'a> = (&'a str, &'a Function);

/// The first `live` old functions are those of the old source. Earlier edits removed the rest.
pub fn pair(old: &[Filed<'_>], live: usize, new: &[Filed<'_>]) -> Pairing {
    let mut pairing = Pairing::new(old.len(), new.len());
    let groups = |pairing: &Pairing, key: fn(Filed<'_>) -> Hash| {
        pairing.groups(|index| Some(key(old[index])), |index| Some(key(new[index])))
    };
    let path = |(file, f): Filed<'_>| hash((file, &f.module, &f.within, &f.name));
    let name = |(_, f): Filed<'_>| hash((&f.name, f.kind.mounts()));
    let name_and_body = |(_, f): Filed<'_>| hash((&f.name, f.body));
    let place_and_body = |(file, f): Filed<'_>| hash((file, &f.module, f.body));

    pairing.among = 0..live;
    pairing.choose(groups(&pairing, path), Group::in_order);
    for key in [name_and_body, name, place_and_body, |(_, f): Filed<'_>| hash((f.kind, f.body))] {
        pairing.choose(groups(&pairing, key), Group::sole);
    }

    pairing.among = live..old.len();
    let latest = |group: &Group| (group.new.len() == 1).then(|| (group.old[0], group.new[0]));
    pairing.choose(groups(&pairing, name_and_body), latest);

    pairing.among = 0..live;
    // A function that calls a renamed one is found once that is.
    for _ in 0..ROUNDS {
        let pairs = pairing.new_of[..live]
            .iter()
            .zip(old)
            .filter_map(|(to, from)| Some((from.1.name.as_str(), new[(*to)?].1.name.as_str())));
        let renames: HashMap<&str, &str> = pairs.filter(|(from, to)| from != to).collect();
        let features =
            |side: &[Filed<'_>], open: &dyn Fn(usize) -> bool| -> HashMap<usize, Vec<Hash>> {
                (0..side.len())
                    .filter(|at| open(*at))
                    .map(|at| (at, features(side[at].1, &renames)))
                    .collect()
            };
        let before = features(&old[..live], &|at| pairing.is_open_old(at));
        let after = features(new, &|at| pairing.is_open_new(at));
        let score = |old: usize, new: usize| {
            Some(likeness(&before[&old], &after[&new])).filter(|score| *score >= ALIKE)
        };
        for key in
            [name, |(file, f): Filed<'_>| hash((file, f.kind)), |(_, f): Filed<'_>| hash(f.kind)]
        {
            pairing.choose(groups(&pairing, key), |group| group.best(MARGIN, score));
        }
    }
    let titled = pairing.groups(|at| old[at].1.title.as_ref(), |at| new[at].1.title.as_ref());
    pairing.choose(titled, Group::sole);

    pairing.among = live..old.len();
    pairing.choose(groups(&pairing, path), latest);
    pairing.choose(groups(&pairing, name), latest);
    pairing
}

/// What stays of a function through a small edit.
fn features(function: &Function, renames: &HashMap<&str, &str>) -> Vec<Hash> {
    let variables = function.declarations.iter().map(|declaration| &declaration.variable);
    let mut features = Vec::new();
    for variable in variables.chain(&function.parameters) {
        features.push(hash(&variable.name));
        features.extend_from_slice(&variable.uses);
    }
    for call in &function.calls {
        features.push(hash(renames.get(call.name.as_str()).copied().unwrap_or(&call.name)));
        features.extend_from_slice(&call.arguments);
    }
    features.sort_unstable();
    features.dedup();
    features
}
