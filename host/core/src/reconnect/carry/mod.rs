//! Decides what of an old value to offer a declaration, and judges what the library made of it.
//!
//! It is given the pair, and knows nothing of views. `plan` works out the value that the app should
//! hold. Whatever the app then holds otherwise is parked, and reported.

mod changes;
mod judge;
mod merge;
mod parked;
mod plan;
mod reasons;
mod recall;
#[cfg(test)]
mod tests;
mod unstorable;

use std::sync::Arc;

use devhost_protocol::Value;

pub use self::judge::Judgement;
pub use self::merge::Renumbering;
use self::plan::Plan;
pub use self::recall::{not_taken, recall};
use super::Rules;
use crate::api::Keying;
use crate::edit::Types;
use crate::ledger::Stored;
use crate::values::equivalent;

pub const TRANSIENT: &str = "transient state is not stored, so each reload makes it anew";

/// A value on its way to a declaration.
pub struct Offer {
    pub value: Value,
    old: Stored,
    new: Stored,
    initialiser_wins: bool,
    /// None if no edit concerns the value, which is then offered as it is.
    plan: Option<Box<Plan>>,
}

/// What a declaration holds before it is given a value.
pub fn fresh(
    types: &Types,
    full_type_name: &str,
    initialiser: &str,
    initial: Option<Value>,
) -> Stored {
    let (type_name, initial) = (short_type_name(full_type_name), initial.map(Arc::new));
    Stored {
        initialiser: initialiser.into(),
        value: initial.clone(),
        initial,
        secret: false,
        stamp: types.stamp().filter(|_| types.has_a_say_in(&type_name)),
        full_type_name: types.is_ambiguous(&type_name).then(|| full_type_name.into()),
        recipe: types.recipe(initialiser, &type_name),
        past: None,
        type_name,
    }
}

/// What to offer `new`, which holds its initial value, or why it must keep that.
pub fn offer(rules: Rules, types: &Types, old: &Stored, new: &Stored) -> Result<Offer, String> {
    let (Some(value), Some(_)) = (&old.value, &new.initial) else {
        let reason = match (&new.initial, old.secret) {
            (None, _) => TRANSIENT,
            (_, true) => "it is a secret, which an export leaves out",
            (_, false) => "it was transient, so nothing was stored",
        };
        return Err(reason.into());
    };
    let tracked = rules.keying == Keying::Tracked;
    if old.type_name != new.type_name && !tracked {
        return Err(format!("its type changed from `{}` to `{}`", old.type_name, new.type_name));
    }
    let initialiser_wins = tracked && rules.initialisers_win;
    let plan = (!is_settled(types, old, new))
        .then(|| Box::new(Plan::new(types, old, new, initialiser_wins)));
    let value = plan.as_ref().map_or(&**value, |plan| &plan.written).clone();
    Ok(Offer { value, old: old.clone(), new: new.clone(), initialiser_wins, plan })
}

/// Whether, as far as the source shows, there is nothing to change in a value and nothing to say.
fn is_settled(types: &Types, old: &Stored, new: &Stored) -> bool {
    let past = old.past.as_deref();
    (&old.type_name, &old.initialiser, old.recipe) == (&new.type_name, &new.initialiser, new.recipe)
        && (old.initial == new.initial || past.is_some_and(|past| past.base.is_some()))
        && past.and_then(|past| past.parked.as_ref()).is_none_or(|parked| parked.explained)
        && types.reads_as_written(&new.type_name, old.stamp)
        && !plan::has_untold(types, old, new)
}

impl Offer {
    /// The lists whose seed rows have other ids now.
    pub fn renumbered(&self) -> &[Renumbering] {
        self.plan.as_ref().map_or(&[], |plan| &plan.merged.renumbered)
    }

    /// `result` is what the library says that the declaration now holds.
    pub fn judge(self, types: &Types, result: &Result<Value, String>) -> Judgement {
        let Self { value, old, mut new, initialiser_wins, plan } = self;
        new.secret |= old.secret;
        if let Ok(held) = result {
            new.value = Some(Arc::new(held.clone()));
        }
        let plan = match plan {
            Some(plan) => *plan,
            None if result.as_ref().is_ok_and(|held| equivalent(held, &value)) => {
                return Judgement::unchanged(Stored { past: old.past, ..new });
            }
            // The type has changed where the source does not show it: in a macro, or in another crate.
            None => Plan::new(types, &old, &new, initialiser_wins),
        };
        judge::judge(types.today(), plan, &old.type_name, new, result.as_ref().err())
    }
}

/// `alloc::vec::Vec<app::model::Fruit>` becomes `Vec<Fruit>`.
fn short_type_name(full: &str) -> String {
    let mut short = String::with_capacity(full.len());
    let mut pieces = full.split("::").peekable();
    while let Some(piece) = pieces.next() {
        let in_path = |c: char| c.is_alphanumeric() || "_{}".contains(c);
        short.push_str(if pieces.peek().is_some() {
            piece.trim_end_matches(in_path)
        } else {
            piece
        });
    }
    short
}
