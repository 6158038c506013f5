//! Compares what a declaration holds with what it should, parks the difference, and says what it is.

use std::collections::HashSet;
use std::sync::Arc;

use devhost_protocol::Value;

use super::changes::{Change, Kind, changes, is_within};
use super::plan::Plan;
use super::{reasons, unstorable};
use crate::api::Outcome;
use crate::edit::types::{Edition, Lifting};
use crate::ledger::{ParkedParts, Past, Stored};
use crate::values::equivalent;

/// The reason counts all that was lost, so a longer list of paths would only weigh on the report.
const MAX_LOST: usize = 1000;

pub struct Judgement {
    /// What the declaration holds from now on.
    pub stored: Stored,
    /// None if the app holds an equal value.
    pub outcome: Option<Outcome>,
    /// Empty if there is nothing to say.
    pub reason: String,
    pub lost: Vec<String>,
    pub guessed: bool,
    pub offered: bool,
}

impl Judgement {
    pub(super) fn unchanged(stored: Stored) -> Self {
        Self {
            stored,
            outcome: None,
            reason: String::new(),
            lost: Vec::new(),
            guessed: false,
            offered: false,
        }
    }
}

/// `stored` has the value that the app holds. `error` is why the library refused the offer.
pub fn judge(
    today: Edition<'_>,
    mut plan: Plan,
    old_type: &str,
    mut stored: Stored,
    error: Option<&String>,
) -> Judgement {
    let lift = |value: &Value| Lifting::new(today, false).lift(value, &plan.ty);
    let held = lift(stored.value.as_deref().unwrap_or(&Value::Unit));
    let explained = !plan.refused && error.is_none() && equivalent(&held, &lift(&plan.written));
    let refused = plan.refused || error.is_some();

    let all = changes(today, &plan.wanted, &held, Some(&plan.base), stored.secret);
    let (added, failed): (Vec<_>, Vec<_>) = all.into_iter().partition(|it| it.kind == Kind::Added);
    let unparked: HashSet<&str> = plan.unparked.iter().map(|(path, _)| &**path).collect();
    let failed_paths: HashSet<&str> = failed.iter().map(|change| &*change.path).collect();
    let back = plan.unparked.iter().filter(|(path, _)| !is_within(path, &failed_paths) && !refused);
    let back: Vec<&String> = back.map(|(_, name)| name).chain(&plan.merged.restored).collect();
    let damage: Vec<&Change> =
        failed.iter().filter(|change| !is_within(&change.path, &unparked)).collect();
    let mut lost = plan.merged.lost.clone();
    lost.extend(damage.iter().filter(|change| change.by_user).map(|change| change.path.clone()));

    let new_type = &stored.type_name;
    let still_refused = !unparked.is_empty() && damage.is_empty() && old_type == new_type;
    let mut notes = Vec::new();
    let outcome = if plan.merged.replaced {
        notes.push("its initial value was edited".into());
        Some(Outcome::Reset)
    } else if refused && !still_refused {
        let error = error.map(|error| format!(": {error}")).unwrap_or_default();
        notes.push(match old_type == new_type {
            true => format!("the stored value no longer fits `{new_type}`{error}"),
            false => format!("`{old_type}` does not convert to `{new_type}`{error}"),
        });
        Some(Outcome::Reset)
    } else if refused {
        None
    } else {
        notes.extend(reasons::edited(&plan.merged.edited));
        notes.extend(
            (old_type != new_type).then(|| format!("converted from `{old_type}` to `{new_type}`")),
        );
        notes.append(&mut plan.notes);
        notes.extend(damage_notes(&plan, &added, &damage));
        notes.extend(match &back[..] {
            [only] if only.is_empty() => Some("what an earlier edit took is back".into()),
            _ => reasons::listed(back.iter().copied()).map(|names| format!("brought back {names}")),
        });
        let emptied = !damage.is_empty() && matches!(&held, Value::List(rows) if rows.is_empty());
        match () {
            _ if emptied || !plan.merged.lost.is_empty() => Some(Outcome::Reset),
            _ if !back.is_empty() && lost.is_empty() => Some(Outcome::Restored),
            _ => (!notes.is_empty()).then_some(Outcome::Migrated),
        }
    };
    if plan.offered && !refused {
        notes.push(
            "its initial value has changed outside the initialiser; reset it to take the new one"
                .into(),
        );
    }
    let mut news = Vec::new();
    if plan.has_untold {
        let found = unstorable::find(today, &held, &plan.told, stored.secret);
        news = found.reasons;
        lost.extend(found.paths);
    }
    notes.extend(news.iter().cloned());
    if outcome == Some(Outcome::Reset) {
        lost.retain(|path| !path.is_empty());
    }
    lost.truncate(MAX_LOST);

    let parked = (!failed.is_empty()).then(|| ParkedParts {
        full: Arc::new(plan.wanted),
        seen: Arc::new(held),
        whole: refused,
        explained,
    });
    let past = Past {
        base: (!equivalent(&plan.base, &plan.initial)).then(|| Arc::new(plan.base)),
        parked,
        displaced: plan.merged.displaced,
        told: plan.told.into_iter().chain(news).collect(),
    };
    stored.past = (past != Past::default()).then(|| Box::new(past));
    let (guessed, offered) =
        (plan.guessed && outcome.is_some() && !refused, plan.offered && !refused);
    Judgement { stored, outcome, reason: notes.join("; "), lost, guessed, offered }
}

fn damage_notes(plan: &Plan, added: &[Change], damage: &[&Change]) -> Vec<String> {
    let of =
        |kind| damage.iter().filter(move |change| change.kind == kind).map(|change| &change.name);
    let added = plan.merged.added.iter().chain(added.iter().map(|change| &change.name));
    let blocked = of(Kind::RowDropped).chain(of(Kind::Replaced)).next().is_some();
    let unfilled = reasons::listed(&plan.unfilled).filter(|_| blocked);
    let notes = [
        reasons::listed(added).map(|names| format!("added {names}")),
        reasons::listed(of(Kind::Dropped)).map(|names| format!("dropped {names}")),
        reasons::listed(of(Kind::Replaced))
            .map(|names| format!("reset {names}, which the new type cannot hold")),
        reasons::listed(of(Kind::Rounded)).map(|names| format!("rounded {names}")),
        reasons::rows(of(Kind::RowDropped))
            .map(|rows| format!("dropped {rows} that the new type cannot hold")),
        unfilled.map(|names| {
            format!("if {names} has no neutral value, give it `#[serde(default = \"..\")]`")
        }),
    ];
    notes.into_iter().flatten().collect()
}
