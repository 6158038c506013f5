//! Accounts, at the end of a request, for what the views that mounted did not claim.

use std::sync::Arc;

use devhost_protocol::{DropCause, SlotId, ViewId};

use super::moves::Leftover;
use super::session::Arrived;
use super::{Finding, Session};
use crate::api::{Outcome, Presence};
use crate::ledger::ViewRecord;

pub const OFF_SCREEN: &str = "its view is off screen, and reconnects when it next mounts";

impl Session {
    pub(super) fn settle(&mut self) {
        let arrivals = self.arrived.keys().filter_map(|id| self.ledger.get(*id));
        let unreached: Vec<SlotId> = arrivals
            .flat_map(|view| {
                let empty = view.slots.iter().filter(|slot| slot.stored.is_none());
                empty.map(|slot| SlotId { view: view.id, ordinal: slot.ordinal })
            })
            .collect();
        unreached.into_iter().for_each(|slot| self.hold(slot));

        for (id, arrived) in std::mem::take(&mut self.arrived) {
            if let Some(past) = &arrived.past {
                self.park_slots(past, &arrived);
                self.sweep_children(id, &arrived);
            }
        }
        if self.reloading {
            let roots = self.unclaimed_children(ViewId::APP);
            roots.iter().for_each(|root| self.put_aside(root, Presence::Parked));
        }
    }

    fn park_slots(&mut self, past: &ViewRecord, arrived: &Arrived) {
        let mut parked = Vec::new();
        for (index, slot) in past.all_slots().enumerate() {
            let live = index < past.slots.len();
            if slot.value().is_none()
                || arrived.accounted.contains(&index)
                || (live && arrived.resumed)
            {
                continue;
            }
            let origin = (past.id, index);
            if live {
                self.leftovers.push(Leftover { origin, slot: slot.clone() });
                if self.moved.contains(&origin) {
                    continue;
                }
                let reason = "its declaration was removed";
                self.findings.push(Finding::held(
                    self.rules.keying,
                    origin,
                    slot,
                    Outcome::Parked,
                    reason,
                ));
            }
            parked.push(slot.clone());
        }
        if let Some(view) = self.edit(past.id) {
            view.parked = parked;
        }
    }

    fn unclaimed_children(&self, parent: ViewId) -> Vec<Arc<ViewRecord>> {
        let children = self.ledger.children_under(parent, &[]);
        let unclaimed = children.filter(|view| {
            view.presence != Presence::Parked && !self.mounted.contains_key(&view.id)
        });
        unclaimed.cloned().collect()
    }

    fn sweep_children(&mut self, parent: ViewId, arrived: &Arrived) {
        let children = self.unclaimed_children(parent);
        if children.is_empty() {
            return;
        }
        let has_container = self.ledger.get(parent).is_some_and(|view| !view.containers.is_empty());
        // An edit may have turned a `for_each` into a lazy list.
        let rows = self.ledger.children_under(parent, &[]).filter(|view| view.lazy);
        let row_names: std::collections::HashSet<String> =
            rows.map(|view| view.name.clone()).collect();
        for child in children {
            let is_row = child.lazy || (!child.ids.is_empty() && row_names.contains(&child.name));
            match (has_container && is_row, arrived.resumed) {
                (true, true) => self.suspend(child.id),
                (true, false) => self.put_aside(&child, Presence::Waiting),
                (false, true) => self.unmount(child.id, DropCause::BranchFlipped),
                (false, false) => self.put_aside(&child, Presence::Parked),
            }
        }
    }

    /// Holds a view and those below it, or forgets them if they have no value to hold.
    fn put_aside(&mut self, top: &ViewRecord, presence: Presence) {
        let (outcome, reason) = match (presence, top.conditional) {
            (Presence::Parked, false) => (Outcome::Parked, "its view was removed"),
            (Presence::Parked, true) => {
                (Outcome::Parked, "its view was removed, or is no longer shown")
            }
            _ => (Outcome::Kept, OFF_SCREEN),
        };
        let subtree = self.ledger.subtree(top.id);
        for view in &subtree {
            let up_to_top =
                self.ledger.ancestry(view.id).take_while(|above| above.id != top.parent);
            if up_to_top.map(|above| above.presence).max() == Some(Presence::Parked) {
                continue;
            }
            for slot in view.slots.iter().filter(|slot| slot.value().is_some()) {
                let origin = (view.id, slot.ordinal);
                if presence == Presence::Parked {
                    self.leftovers.push(Leftover { origin, slot: slot.clone() });
                }
                if !self.moved.contains(&origin) {
                    self.findings.push(Finding::held(
                        self.rules.keying,
                        origin,
                        slot,
                        outcome,
                        reason,
                    ));
                } else if let Some(view) = self.edit(view.id) {
                    view.slots[slot.ordinal].stored = None;
                }
            }
        }
        let mut records = subtree.iter().filter_map(|view| self.ledger.get(view.id));
        if !records.any(|view| view.all_slots().any(|slot| slot.value().is_some())) {
            self.forget(&subtree);
        } else if top.presence != presence
            && let Some(top) = self.edit(top.id)
        {
            top.presence = presence;
            top.lazy |= presence == Presence::Waiting;
        }
    }
}
