//! How far two calls agree.

use crate::edit::matching::pairing::{resembles, shared};
use crate::edit::outline::{Call, hash};

/// One modifier decides nothing.
pub const MARGIN: i32 = 5;
/// What a mended typo is worth, and what a label must be ahead by to overrule the order.
pub const RESEMBLANCE: i32 = 24;
#[derive(Clone, Copy, PartialEq)]
pub enum Agreement {
    /// They have the same label.
    Titled,
    Untitled,
    /// One has a label, and the other has none.
    Open,
    Conflict,
}

pub fn holds_title(call: &Call, of: &Call) -> bool {
    let has = |label: &String| call.clues.binary_search_by_key(&hash(label), |clue| clue.0).is_ok();
    !of.title.is_empty() && of.title.iter().all(has)
}

pub fn agreement(old: &Call, new: &Call) -> Agreement {
    let fewest = old.arguments.len().min(new.arguments.len());
    match (old.title.is_empty(), new.title.is_empty()) {
        _ if shared(&old.arguments, &new.arguments) < fewest => Agreement::Conflict,
        (true, true) => Agreement::Untitled,
        (true, false) | (false, true) => Agreement::Open,
        _ if old.title == new.title || holds_title(old, new) || holds_title(new, old) => {
            Agreement::Titled
        }
        _ => Agreement::Conflict,
    }
}

pub fn titles_resemble(old: &Call, new: &Call) -> bool {
    old.title.iter().zip(&new.title).any(|(old, new)| old != new && resembles(old, new))
}

/// The weight of the clues that two calls share, less half of those that they do not.
pub fn score(old: &Call, new: &Call) -> i32 {
    let total = |call: &Call| call.clues.iter().map(|clue| i32::from(clue.1)).sum::<i32>();
    let both = old.clues.iter().filter_map(|(clue, weight)| {
        let at = new.clues.binary_search_by_key(clue, |clue| clue.0).ok()?;
        Some(i32::from(new.clues[at].1.min(*weight)))
    });
    let both: i32 = both.sum();
    both - (total(old) + total(new) - 2 * both) / 2
}

pub fn describe(call: &Call) -> String {
    match call.title.first() {
        Some(title) => format!("the call of `{}` at {title:?}", call.name),
        None => format!("a call of `{}`", call.name),
    }
}
