//! Finds the values that an edit moved to another view: extracted, hoisted, or given a new parent.

use std::collections::{BTreeMap, HashMap, HashSet};

use devhost_protocol::ViewId;

use super::{Origin, Session};
use crate::api::Outcome;
use crate::ledger::{Ledger, Paths, Slot};

/// By the place of the receiving view, and the declaration's ordinal.
pub type Moves = HashMap<(u64, usize), Move>;

#[derive(Clone, PartialEq)]
pub struct Move {
    pub origin: Origin,
    pub slot: Slot,
    pub path: String,
}

/// A value that found no declaration in its own view.
pub struct Leftover {
    pub origin: Origin,
    pub slot: Slot,
}

/// One side of a possible move.
struct End {
    /// The index among the leftovers, or among the findings.
    index: usize,
    /// The views from the root down to its own.
    lineage: Vec<ViewId>,
    /// The name and arguments of its view.
    call: (String, String),
}

impl End {
    fn new(index: usize, ledger: &Ledger, view: ViewId) -> (Vec<String>, Self) {
        let mut ancestry: Vec<_> = ledger.ancestry(view).collect();
        let call = ancestry
            .first()
            .map(|view| (view.name.clone(), view.arguments.clone()))
            .unwrap_or_default();
        ancestry.reverse();
        let ids = ancestry.iter().flat_map(|view| view.ids.clone()).collect();
        (ids, Self { index, lineage: ancestry.iter().map(|view| view.id).collect(), call })
    }
}

/// The moves for the next render. A fresh declaration that is too ambiguous to get one says so.
pub fn find(session: &mut Session, stored: &Ledger) -> Moves {
    if session.leftovers.is_empty() {
        return Moves::new();
    }
    // An earlier render's move stands only if its value is still left over in this one.
    let left: HashSet<Origin> = session.leftovers.iter().map(|leftover| leftover.origin).collect();
    let mut moves = session.moves.clone();
    moves.retain(|_, found| left.contains(&found.origin) && session.moved.contains(&found.origin));

    // A value never moves to another row, so the explicit ids are part of what must agree.
    let mut kinds: BTreeMap<_, [Vec<End>; 2]> = BTreeMap::new();
    for (index, Leftover { origin, slot }) in session.leftovers.iter().enumerate() {
        if !session.moved.contains(origin) {
            let (ids, end) = End::new(index, stored, origin.0);
            let type_name = slot.type_name().unwrap_or_default();
            kinds.entry((slot.name().to_string(), type_name.to_string(), ids)).or_default()[0]
                .push(end);
        }
    }
    for (index, finding) in session.findings.iter().enumerate() {
        if finding.outcome == Outcome::New && finding.after.is_some() {
            let (ids, end) = End::new(index, &session.ledger, finding.view);
            if let Some([_, fresh]) =
                kinds.get_mut(&(finding.name.clone(), finding.type_name.clone(), ids))
            {
                fresh.push(end);
            }
        }
    }

    let mut paths = Paths::new(stored);
    for mut ends in kinds.into_values() {
        for (old, new) in pair(&mut ends) {
            let (Leftover { origin, slot }, finding) =
                (&session.leftovers[old], &session.findings[new]);
            let found = Move { origin: *origin, slot: slot.clone(), path: paths.of(origin.0) };
            moves.insert((session.mounted[&finding.view], finding.ordinal), found);
        }
        let [left, fresh] = ends;
        for end in fresh.iter().filter(|_| !left.is_empty()) {
            let from = left
                .iter()
                .take(3)
                .map(|end| format!("`{}`", paths.of(session.leftovers[end.index].origin.0)));
            let finding = &mut session.findings[end.index];
            finding.outcome = Outcome::Reset;
            finding.reason = format!(
                "ambiguous: it may have moved from {}, or be new",
                from.collect::<Vec<_>>().join(" or ")
            );
        }
    }
    moves
}

/// Takes out the pairs that are each other's only candidate under some common ancestor, looking at
/// the nearest ancestors first, and at views with the same call before any others.
fn pair(ends: &mut [Vec<End>; 2]) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    let deepest = ends.iter().flatten().map(|end| end.lineage.len()).max().unwrap_or(0);
    for depth in (0..=deepest).rev() {
        for same_call in [true, false] {
            let mut scopes: BTreeMap<_, [Vec<usize>; 2]> = BTreeMap::new();
            for (side, ends) in ends.iter().enumerate() {
                for end in ends.iter().filter(|end| end.lineage.len() >= depth) {
                    let scope = (end.lineage[..depth].last(), same_call.then_some(&end.call));
                    scopes.entry(scope).or_default()[side].push(end.index);
                }
            }
            let found: HashMap<usize, usize> = scopes
                .into_values()
                .filter(|[old, new]| old.len() == 1 && new.len() == 1)
                .map(|[old, new]| (old[0], new[0]))
                .collect();
            let receivers: HashSet<usize> = found.values().copied().collect();
            ends[0].retain(|end| !found.contains_key(&end.index));
            ends[1].retain(|end| !receivers.contains(&end.index));
            pairs.extend(found);
        }
    }
    pairs
}
