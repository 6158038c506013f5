//! The report of an edit that moved no declaration and changed no initialiser.

use devhost_protocol::ViewId;

use super::declare::UNREACHED;
use super::settle::OFF_SCREEN;
use super::{Finding, Verdict, slots};
use crate::api::{Keying, Outcome, Presence};
use crate::ledger::{Ledger, Paths, Slot};

/// What reconnecting this state to the same declarations finds: every keying keeps every value.
pub fn unchanged(ledger: &Ledger, keying: Keying) -> Vec<Finding> {
    let mut paths = Paths::new(ledger);
    let mut findings = Vec::new();
    for view in ledger.subtree(ViewId::APP) {
        let presence = ledger.presence(view.id);
        let path = paths.of(view.id);
        let is_held = |(index, slot): &(usize, &Slot)| {
            presence != Presence::Parked
                && slot.value().is_some()
                && (*index < view.slots.len() || slot.waiting)
        };
        for (index, slot) in view.all_slots().enumerate().filter(is_held) {
            let reason = |keying| match (presence, slot.waiting) {
                (Presence::Live, false) => slots::same_key(keying).into(),
                (Presence::Live, true) if index < view.slots.len() => {
                    format!("{}; {UNREACHED}", slots::same_key(keying))
                }
                _ => OFF_SCREEN.to_string(),
            };
            let verdict = |keying| Verdict {
                keying,
                outcome: Some(Outcome::Kept),
                reason: reason(keying),
                after: slot.value().cloned(),
                secret: slot.is_secret(),
            };
            findings.push(Finding {
                path: path.clone(),
                waiting: presence != Presence::Live || slot.waiting,
                others: Keying::ALL
                    .into_iter()
                    .filter(|other| *other != keying)
                    .map(verdict)
                    .collect(),
                ..Finding::held(keying, (view.id, index), slot, Outcome::Kept, &reason(keying))
            });
        }
    }
    findings
}
