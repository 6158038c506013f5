//! Finds the texts that a person would take as a call's label: those beside it and around it.

use std::collections::HashMap;
use std::hash::Hash;

use crate::edit::outline::{Call, Form, hash};

/// What a clue weighs. Each level of labels weighs half as much as the one inside it.
pub const ARGUMENT: u8 = 32;
const NEAREST_LABEL: u8 = 16;
pub const BRANCH: u8 = 8;
pub const MODIFIER: u8 = 2;

/// How many of the labels in a row before a call belong to it.
const RUN: usize = 3;

/// A call whose surroundings are still being read.
pub struct Draft {
    pub call: Call,
    label_weight: u8,
    /// Whether a `let` names it, which then says more than the texts where it is used.
    is_named: bool,
    has_neighbour: bool,
}

/// One member of a stack, a tuple or a list of arguments.
pub struct Sibling {
    pub calls: Vec<usize>,
    pub labels: Vec<String>,
    /// A hash of its tokens, if it is short and says more than a spacer does.
    pub code: Option<u64>,
}

impl Draft {
    pub fn new(call: Call) -> Self {
        Self { call, label_weight: NEAREST_LABEL, is_named: false, has_neighbour: false }
    }

    pub fn clue(&mut self, clue: impl Hash, weight: u8) {
        self.call.clues.push((hash(clue), weight));
    }

    pub fn name(&mut self, name: &str) {
        if !std::mem::replace(&mut self.is_named, true) {
            self.clue(("let", name), ARGUMENT);
            self.label_weight = self.label_weight.min(NEAREST_LABEL / 4);
        }
    }

    /// Takes one level's labels, the nearest first.
    fn label(&mut self, siblings: &[&Sibling]) {
        let (Some(nearest), 1..) = (siblings.first(), self.label_weight) else { return };
        let call = &mut self.call;
        let title = if self.is_named { &mut call.used_under } else { &mut call.title };
        if title.is_empty() {
            title.clone_from(&nearest.labels);
        }
        for (distance, sibling) in siblings.iter().enumerate() {
            let weight = (self.label_weight >> distance).max(1);
            sibling.labels.iter().for_each(|label| self.clue(label, weight));
        }
        self.label_weight /= 2;
    }

    pub fn finish(mut self) -> Call {
        self.call.arguments.sort_unstable();
        self.call.clues.sort_by_key(|(clue, weight)| (*clue, std::cmp::Reverse(*weight)));
        self.call.clues.dedup_by_key(|(clue, _)| *clue);
        self.call.collections.reverse();
        self.call
    }
}

/// Where no text labels a call, the code beside it does: a constant, an icon, a header view.
///
/// In a list with several calls of its function, each must have such a neighbour on the same side.
fn share_code(siblings: &[Sibling], drafts: &mut [Draft]) {
    let mut places: HashMap<String, Vec<(usize, usize)>> = HashMap::new();
    for (index, sibling) in siblings.iter().enumerate() {
        for call in &sibling.calls {
            places.entry(drafts[*call].call.name.clone()).or_default().push((index, *call));
        }
    }
    for calls in places.values() {
        let beside = |step: isize| -> Option<Vec<u64>> {
            let neighbour = |(index, _): &(usize, usize)| {
                let at = index.checked_add_signed(step)?;
                let is_other = calls.binary_search_by_key(&at, |call| call.0).is_err();
                siblings.get(at).filter(|it| is_other && it.labels.is_empty())?.code
            };
            calls.iter().map(neighbour).collect()
        };
        for ((_, call), code) in
            calls.iter().zip(beside(-1).or_else(|| beside(1)).unwrap_or_default())
        {
            let draft = &mut drafts[*call];
            if draft.label_weight == NEAREST_LABEL
                && !std::mem::replace(&mut draft.has_neighbour, true)
            {
                draft.clue(("beside", code), BRANCH);
            }
        }
    }
}

/// Gives each call among some siblings the labels that belong to it.
///
/// A label leads, unless the calls of a function begin the list and a label follows them.
pub fn share(siblings: &[Sibling], drafts: &mut [Draft]) {
    let labelled = |pure: bool| -> Vec<usize> {
        // Most methods are modifiers, which leave a text what it is.
        let is_text = |sibling: &Sibling| {
            sibling.calls.iter().all(|call| drafts[*call].call.form == Form::Method)
        };
        let wanted = |sibling: &Sibling| is_text(sibling) == pure && !sibling.labels.is_empty();
        (0..siblings.len()).filter(|index| wanted(&siblings[*index])).collect()
    };
    let (texts, mut views) = (labelled(true), labelled(false));
    // A label that stands beside another call is that call's, and heads nothing else.
    views.retain(|at| siblings[*at].calls.iter().any(|call| drafts[*call].call.has_own_title));
    // For each function, the first and the last sibling that call it.
    let mut spans: HashMap<String, (usize, usize)> = HashMap::new();
    for (index, sibling) in siblings.iter().enumerate() {
        for call in &sibling.calls {
            spans.entry(drafts[*call].call.name.clone()).or_insert((index, index)).1 = index;
        }
    }
    for (index, sibling) in siblings.iter().enumerate() {
        for call in &sibling.calls {
            let (first, last) = spans[&drafts[*call].call.name];
            // Another view is a heading only in a row of two or three. In a long list it is a neighbour.
            let in_a_row = first == last && texts.is_empty() && siblings.len() <= RUN;
            let holders = if in_a_row { &views } else { &texts };
            let leads = holders.first().is_some_and(|text| *text < first)
                || holders.last().is_some_and(|text| *text < last);
            let nearest: Vec<usize> = if leads {
                let before = &holders[..holders.partition_point(|text| *text < index)];
                before.iter().rev().take(RUN).copied().collect()
            } else {
                holders[holders.partition_point(|text| *text <= index)..]
                    .iter()
                    .take(RUN)
                    .copied()
                    .collect()
            };
            let run = nearest
                .iter()
                .enumerate()
                .take_while(|(step, at)| at.abs_diff(nearest[0]) == *step);
            drafts[*call].label(&run.map(|(_, at)| &siblings[*at]).collect::<Vec<_>>());
        }
    }
    share_code(siblings, drafts);
}
