//! Prepares a value from the history for today's type, when the user asks to have it back.

use std::collections::HashSet;

use devhost_protocol::Value;

use super::changes::{Kind, changes, is_within};
use super::plan::Plan;
use crate::edit::Types;
use crate::edit::types::Lifting;
use crate::ledger::Stored;

pub struct Recalled {
    /// In the form that today's type reads.
    pub value: Value,
    /// The paths of the user's parts that it has no place for.
    pub lost: Vec<String>,
    /// Those of all such parts, and of the lists whose rows have moved up for lack of one.
    changed: Vec<String>,
}

/// None if the type of `now` can hold nothing of `old`.
pub fn recall(types: &Types, old: &Stored, now: &Stored) -> Option<Recalled> {
    if old.type_name == now.type_name && types.reads_as_written(&now.type_name, old.stamp) {
        return Some(Recalled {
            value: old.value.as_deref()?.clone(),
            lost: Vec::new(),
            changed: Vec::new(),
        });
    }
    let plan = Some(Plan::new(types, old, now, false)).filter(|plan| !plan.refused)?;
    let held = Lifting::new(types.today(), false).lift(&plan.written, &plan.ty);
    let (mut lost, mut changed) = (Vec::new(), Vec::new());
    for change in changes(types.today(), &plan.wanted, &held, Some(&plan.base), old.secret) {
        let list = change.path.rfind('[').filter(|_| change.kind == Kind::RowDropped);
        changed.push(change.path[..list.unwrap_or(change.path.len())].to_string());
        lost.extend(change.by_user.then_some(change.path));
    }
    Some(Recalled { value: plan.written, lost, changed })
}

impl Recalled {
    /// Whether the part at a path is still the one that the old value had there.
    pub fn has_intact(&self, path: &str) -> bool {
        let changed: HashSet<&str> = self.changed.iter().map(String::as_str).collect();
        !is_within(path.trim_start_matches('.'), &changed)
    }
}

/// The paths of the parts of `sent` that the library did not take. Both are as written.
pub fn not_taken(sent: &Value, held: &Value, secret: bool) -> Vec<String> {
    let types = Types::default();
    let found = changes(types.today(), sent, held, None, secret).into_iter();
    found.filter(|change| change.by_user).map(|change| change.path).collect()
}
