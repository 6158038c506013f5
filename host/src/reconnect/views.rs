//! Matches the views that are mounting with the stored ones. It is the same under every keying.
//!
//! It sees one group of siblings: those with one parent and the same explicit ids.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::Hash;

use devhost_protocol::{Definition, Position, ViewId, ViewMount};

use crate::api::Presence;
use crate::ledger::{Slot, ViewRecord};

pub struct Arrival<'a> {
    pub mount: &'a ViewMount,
    pub definition: &'a Definition,
}

/// The stored view that each arrival continues, if any. `stored` is in tree order.
pub fn match_siblings(stored: &[&ViewRecord], arrivals: &[Arrival<'_>]) -> Vec<Option<ViewId>> {
    let renames = renames(stored, arrivals);
    let old_name = |view: &ViewRecord| {
        renames.get(view.name.as_str()).map_or(view.name.clone(), |new| new.to_string())
    };
    let old = stored.iter().map(|view| Sibling {
        name: old_name(view),
        arguments: &view.arguments,
        container: view.container.as_ref(),
        helper: view.helper,
        parked: view.presence == Presence::Parked,
    });
    let new = arrivals.iter().map(|Arrival { mount, definition }| Sibling {
        name: definition.name.clone(),
        arguments: &mount.arguments,
        container: mount.container.as_ref(),
        helper: mount.helper,
        parked: false,
    });
    let (old, new): (Vec<_>, Vec<_>) = (old.collect(), new.collect());
    let mut pairing =
        Pairing { old: &old, new: &new, matches: vec![None; new.len()], taken: HashSet::new() };

    pairing.pass(|old| !old.parked, |view| (&view.name, view.arguments, view.helper));
    pairing.pass(|old| old.parked, |view| (&view.name, view.arguments, view.helper));
    // A helper arrives alone, so its order among its siblings is not known.
    pairing.pass(|old| !old.parked && !old.helper, |view| (&view.name, view.helper));
    // With other arguments, a parked view returns only where no other could be meant.
    let alone = |side: &[Sibling<'_>], name: &str| {
        side.iter().filter(|view| view.name == name).count() == 1
    };
    pairing.pass(
        |view| view.parked && !view.helper && alone(&old, &view.name) && alone(&new, &view.name),
        |view| (&view.name, view.helper),
    );
    pairing.matches.into_iter().map(|index| Some(stored[index?].id)).collect()
}

struct Sibling<'a> {
    name: String,
    arguments: &'a str,
    container: Option<&'a Position>,
    helper: bool,
    parked: bool,
}

struct Pairing<'a> {
    old: &'a [Sibling<'a>],
    new: &'a [Sibling<'a>],
    matches: Vec<Option<usize>>,
    taken: HashSet<usize>,
}

impl<'a> Pairing<'a> {
    /// Pairs, in order, the unmatched views that have equal keys.
    fn pass<K: Eq + Hash>(
        &mut self,
        eligible: impl Fn(&Sibling<'_>) -> bool,
        key: impl Fn(&'a Sibling<'a>) -> K,
    ) {
        if self.taken.len() == self.old.len().min(self.new.len()) {
            return;
        }
        let mut queues: HashMap<K, VecDeque<usize>> = HashMap::new();
        for (index, old) in self.old.iter().enumerate() {
            if !self.taken.contains(&index) && eligible(old) {
                queues.entry(key(old)).or_default().push_back(index);
            }
        }
        for (new, found) in self.new.iter().zip(&mut self.matches).filter(|(_, m)| m.is_none()) {
            let Some(queue) = queues.get_mut(&key(new)) else {
                continue;
            };
            // Two lazy lists may use the same row ids, and their rows mount at different times.
            let same_container = |old: &usize| {
                self.old[*old].container.zip(new.container).is_none_or(|(a, b)| a == b)
            };
            *found = queue.iter().position(same_container).and_then(|at| queue.remove(at));
            self.taken.extend(*found);
        }
    }
}

/// Old names to new ones, where one view went and one came with the same declarations.
fn renames<'a>(stored: &[&'a ViewRecord], arrivals: &[Arrival<'a>]) -> HashMap<&'a str, &'a str> {
    let old_names: HashSet<&str> = stored.iter().map(|view| view.name.as_str()).collect();
    let new_names: HashSet<&str> = arrivals.iter().map(|a| a.definition.name.as_str()).collect();

    let mut by_declarations: HashMap<BTreeSet<&str>, [HashSet<&str>; 2]> = HashMap::new();
    for view in stored.iter().filter(|view| view.presence != Presence::Parked && !view.helper) {
        if !new_names.contains(view.name.as_str()) {
            let declarations = view.slots.iter().map(Slot::name).collect();
            by_declarations.entry(declarations).or_default()[0].insert(&view.name);
        }
    }
    for Arrival { definition, .. } in arrivals.iter().filter(|arrival| !arrival.mount.helper) {
        if !old_names.contains(definition.name.as_str()) {
            let declarations = definition.declarations.iter().map(|d| d.name.as_str()).collect();
            by_declarations.entry(declarations).or_default()[1].insert(&definition.name);
        }
    }
    let unique =
        by_declarations.into_values().filter(|[gone, come]| gone.len() == 1 && come.len() == 1);
    unique.flat_map(|[gone, come]| gone.into_iter().zip(come)).collect()
}
