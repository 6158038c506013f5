//! The report on the views that an edit left alone, apart from moving them in the source.

use std::collections::{BTreeSet, HashMap};

use devhost_protocol::{Declaration, ViewId};

use super::declare::UNREACHED;
use super::settle::OFF_SCREEN;
use super::slots::{Choice, Edit};
use super::{Finding, Verdict, slots};
use crate::api::{Keying, Outcome, Presence};
use crate::ledger::{Ledger, Paths, Slot, ViewRecord};

/// What reconnecting this state to the same declarations finds: every keying keeps every value.
pub fn unchanged(ledger: &Ledger, keying: Keying) -> Vec<Finding> {
    let mut paths = Paths::new(ledger);
    let mut views = ledger.subtree(ViewId::APP);
    // As in a reload, those that are off screen come last, by the view on screen that holds them.
    let holder = |view: &ViewRecord| {
        ledger
            .ancestry(view.id)
            .filter(|it| it.presence != Presence::Live)
            .last()
            .map(|top| top.parent)
    };
    views.sort_by_cached_key(|view| holder(view));
    views
        .into_iter()
        .flat_map(|view| kept(&view, &view, ledger.presence(view.id), paths.of(view.id), keying))
        .collect()
}

/// Completes the findings of an edit in which only the `redone` views mounted again. They come in
/// the order of a reload's: as the views mount, and then what was put aside.
pub fn with_unchanged(
    found: Vec<Finding>,
    redone: &BTreeSet<ViewId>,
    [before, ledger]: [&Ledger; 2],
    keying: Keying,
) -> Vec<Finding> {
    let is_on_screen =
        |view: ViewId| ledger.get(view).is_some() && ledger.presence(view) == Presence::Live;
    let (shown, aside): (Vec<_>, Vec<_>) =
        found.into_iter().partition(|it| is_on_screen(it.view) && it.outcome != Outcome::Parked);
    let mut by_view: HashMap<ViewId, Vec<Finding>> = HashMap::new();
    shown.into_iter().for_each(|finding| by_view.entry(finding.view).or_default().push(finding));
    let (mut paths, mut findings) = (Paths::new(ledger), Vec::new());
    for view in ledger.subtree(ViewId::APP) {
        findings.extend(by_view.remove(&view.id).unwrap_or_default());
        if let Some(old) =
            before.get(view.id).filter(|_| is_on_screen(view.id) && !redone.contains(&view.id))
        {
            findings.extend(kept(old, &view, Presence::Live, paths.of(view.id), keying));
        }
    }
    findings.extend(aside);
    findings
}

fn kept(
    old: &ViewRecord,
    view: &ViewRecord,
    presence: Presence,
    path: String,
    keying: Keying,
) -> Vec<Finding> {
    let is_held = |(index, slot): &(usize, &Slot)| {
        presence != Presence::Parked
            && slot.value().is_some()
            && (*index < view.slots.len() || slot.waiting)
    };
    let finding = |(index, slot): (usize, &Slot)| {
        let reason = |keying| match (presence, slot.waiting) {
            (Presence::Live, false) if view.is_app_storage() => super::app_storage::SAME_KEY.into(),
            (Presence::Live, false) => slots::same_key(keying).into(),
            (Presence::Live, true) if index < view.slots.len() => {
                format!("{}; {UNREACHED}", slots::same_key(keying))
            }
            _ => OFF_SCREEN.to_string(),
        };
        let verdict = |keying| {
            let (outcome, reason, after) =
                match refusal(old, view, index).filter(|_| keying == Keying::SourceLocation) {
                    Some(reason) => (
                        Outcome::Reset,
                        reason,
                        slot.stored.as_ref().and_then(|it| it.initial.as_ref()),
                    ),
                    None => (Outcome::Kept, reason(keying), slot.value()),
                };
            Verdict {
                keying,
                outcome: Some(outcome),
                reason,
                after: after.cloned(),
                secret: slot.is_secret(),
            }
        };
        Finding {
            path: path.clone(),
            waiting: presence != Presence::Live || slot.waiting,
            others: Keying::ALL.into_iter().filter(|other| *other != keying).map(verdict).collect(),
            ..Finding::held(keying, (view.id, index), slot, Outcome::Kept, &reason(keying))
        }
    };
    view.all_slots().enumerate().filter(is_held).map(finding).collect()
}

/// Why `source-location` would reset a declaration.
fn refusal(old: &ViewRecord, view: &ViewRecord, ordinal: usize) -> Option<String> {
    let [was, is] =
        [old, view].map(|it| it.slots.get(ordinal).map(|slot| &slot.declaration.location));
    (was? != is?).then_some(())?;
    let now: Vec<Declaration> = view.slots.iter().map(|slot| slot.declaration.clone()).collect();
    let types: Vec<_> = view.slots.iter().map(|slot| slot.type_name().map(String::from)).collect();
    match Edit::new(old, &now, &types).choose(Keying::SourceLocation, ordinal) {
        Choice::Refuse { reason } => Some(reason),
        _ => None,
    }
}
