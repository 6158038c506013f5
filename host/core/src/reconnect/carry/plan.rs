//! Works out the value that a declaration should hold, before the library has read it.

use std::collections::BTreeSet;

use devhost_protocol::Value;

use super::changes::{Kind, changes};
use super::merge::{Code, Merge, Merged};
use super::{parked, reasons};
use crate::edit::Types;
use crate::edit::types::{Fitting, Lifting, Lowering, Ty};
use crate::ledger::{Past, Stored};
use crate::values::equivalent;

/// All values but `written` are lifted, and fitted to today's types.
pub struct Plan {
    pub ty: Ty,
    /// The user's value, with its parked parts and the initialiser's edits.
    pub wanted: Value,
    /// What to offer: as much of `wanted` as today's types are known to hold.
    pub written: Value,
    /// Whether they can hold none of it, so that `written` is the initial value.
    pub refused: bool,
    /// The initial value that the user's value now counts as grown from, and today's.
    pub base: Value,
    pub initial: Value,
    /// The paths of the parts that were parked until now, with the names that sum them up.
    pub unparked: Vec<(String, String)>,
    pub merged: Merged,
    /// What was renamed or moved.
    pub notes: Vec<String>,
    pub guessed: bool,
    pub offered: bool,
    /// The added fields that only the library can fill.
    pub unfilled: BTreeSet<String>,
    pub told: Vec<String>,
    pub has_untold: bool,
}

impl Plan {
    pub fn new(types: &Types, old: &Stored, new: &Stored, initialiser_wins: bool) -> Self {
        let (then, today) = (types.edition(old.stamp), types.today());
        let (old_ty, ty) = (type_of(old), type_of(new));
        let past = old.past.as_deref().cloned().unwrap_or_default();
        let Past { base, parked, displaced, told } = past;
        let fit = |value: &Value| Fitting::new(today, old.secret).fit(value, &ty);
        let initial_as_written = new.initial.as_deref().unwrap_or(&Value::Unit);
        let initial = Lifting::new(today, false).lift(initial_as_written, &ty);

        let mut lifting = Lifting::new(then, old.secret);
        let own = lifting.lift(old.value.as_deref().unwrap_or(&Value::Unit), &old_ty);
        let mut fitting = Fitting::new(today, old.secret);
        let mut mine = fitting.fit(&own, &ty);
        let mut unparked = Vec::new();
        if let Some(parked) = &parked {
            let full = fit(&parked::graft(parked, &own));
            let brought = changes(today, &full, &mine, None, old.secret).into_iter();
            unparked
                .extend(brought.filter(|it| it.kind != Kind::Added).map(|it| (it.path, it.name)));
            mine = full;
        }

        let old_initial = || Some(Lifting::new(then, false).lift(old.initial.as_ref()?, &old_ty));
        let base = base
            .as_deref()
            .cloned()
            .or_else(old_initial)
            .map_or(initial.clone(), |base| fit(&base));
        let (was, is) = (Code::parse(&old.initialiser), Code::parse(&new.initialiser));
        let merge = Merge { types, then, wins: true, secret: old.secret };
        let (wanted, merged) = Merge { wins: initialiser_wins, ..merge }.run(
            &base,
            &initial,
            &mine,
            [&was, &is],
            displaced,
        );
        let wanted = if merged.restored.is_empty() { wanted } else { fit(&wanted) };
        let (base, _) = merge.run(&base, &initial, &base, [&was, &is], Vec::new());

        // With the tokens the same, only an edit elsewhere makes a new initial value news.
        let edited_elsewhere = old.recipe != new.recipe && old.recipe != 0;
        let offered = initialiser_wins
            && edited_elsewhere
            && !equivalent(&wanted, &initial)
            && merge.would_change(&base, &initial);

        let mut lowering = Lowering::new(today);
        let written = lowering.lower(&wanted, &ty, Some(&initial));
        Self {
            refused: written.is_none(),
            written: written.unwrap_or_else(|| initial_as_written.clone()),
            notes: reasons::followed(&lifting, &fitting),
            guessed: !lifting.guessed.is_empty() || fitting.guessed,
            has_untold: has_untold(types, old, new),
            unfilled: lowering.unfilled,
            ty,
            wanted,
            base,
            initial,
            unparked,
            merged,
            offered,
            told,
        }
    }
}

fn type_of(stored: &Stored) -> Ty {
    let full = stored.full_type_name.as_deref().map(Ty::parse).filter(|ty| *ty != Ty::Unknown);
    full.unwrap_or_else(|| Ty::parse(&stored.type_name))
}

/// Whether the type has a part that cannot be stored, and that no report has named yet.
pub fn has_untold(types: &Types, old: &Stored, new: &Stored) -> bool {
    let is_told = |why: &String| old.past.as_ref().is_some_and(|past| past.told.contains(why));
    !types.unstorable_within(&new.type_name).iter().all(is_told)
}
