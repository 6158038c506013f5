//! Remembers which name took over the uses of which.
//!
//! That follows data where two outlines of one type cannot: from a tuple to a struct, into another
//! type under another name, and to a copy that was declared in an earlier save.

use std::collections::{BTreeMap, VecDeque};

use serde::{Deserialize, Serialize};

use super::uses::{Trace, Uses};

const MAX_EDITS: usize = 32;

/// For each of the last edits that had any, each name's heir. The latest edit is last.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Heirs(VecDeque<BTreeMap<String, String>>);

impl Heirs {
    pub fn note(&mut self, before: &Uses, after: &Uses) {
        let mut votes = BTreeMap::<(&str, &str), usize>::new();
        for (trace, weight) in [(Trace::Caption, 4), (Trace::Around, 1)] {
            let gained = after.missing_from(before, trace);
            for (hash, losers) in before.missing_from(after, trace) {
                if let ([from], Some([to])) = (&losers[..], gained.get(&hash).map(Vec::as_slice)) {
                    *votes.entry((from, to)).or_default() += weight;
                }
            }
        }
        let is_unrivalled = |((from, to), count): &(&(&str, &str), &usize)| {
            !votes.iter().any(|(it, rival)| (it.0 == *from) != (it.1 == *to) && rival >= count)
        };
        let heirs = votes.iter().filter(is_unrivalled);
        let heirs: BTreeMap<_, _> = heirs.map(|(it, _)| (it.0.into(), it.1.into())).collect();
        if !heirs.is_empty() {
            self.0.push_back(heirs);
            self.0.drain(..self.0.len().saturating_sub(MAX_EDITS));
        }
    }

    /// The name that has today the uses that this one last gave up.
    pub fn of(&self, name: &str) -> Option<&str> {
        let last = self.0.iter().rposition(|edit| edit.contains_key(name))?;
        let later = self.0.range(last + 1..);
        Some(
            later.fold(&*self.0[last][name], |heir, edit| {
                edit.get(heir).map_or(heir, String::as_str)
            }),
        )
    }
}
