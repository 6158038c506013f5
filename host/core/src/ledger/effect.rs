//! What a reload did to the state, so that it can be taken back without the user's later changes.

use std::sync::Arc;

use devhost_protocol::ViewId;

use super::{Change, Ledger, Slot, Stored, ViewRecord};

/// Each view that it changed, as it was before and after.
#[derive(Clone)]
pub struct Effect(Vec<(ViewId, [Option<Arc<ViewRecord>>; 2])>);

impl Effect {
    pub fn of(changes: &[Change], [before, after]: [&Ledger; 2]) -> Self {
        let views = changes.iter().filter_map(|change| match change {
            Change::Put(view) => Some(view.id),
            Change::Remove(id) => Some(*id),
            Change::Write(..) | Change::WritePart(..) | Change::Work(..) => None,
        });
        Self(views.map(|id| (id, [before, after].map(|ledger| ledger.get(id).cloned()))).collect())
    }

    /// A value that has changed since stays with its declaration, or is parked if that is new.
    pub fn take_back(&self, ledger: &mut Ledger) {
        for (id, [before, after]) in &self.0 {
            let now = ledger.get(*id).cloned();
            let slots =
                now.iter().zip(after).flat_map(|(now, after)| now.slots.iter().zip(&after.slots));
            let changed = slots.filter(|(now, after)| {
                now.value() != after.value() && now.is_changed() | after.is_changed()
            });
            let changed: Vec<&Slot> = changed.map(|(now, _)| now).collect();
            match before {
                // The running app has dropped it.
                _ if now.is_none() && after.is_some() => {}
                Some(before) => ledger.put(with_changes(before, &changed).into()),
                None => {}
            }
        }
        // The innermost go first, and one stays for the sake of any value that has changed since.
        for (id, [_, after]) in self.0.iter().rev().filter(|(_, [before, _])| before.is_none()) {
            let same = |(now, after): (&Arc<ViewRecord>, &Arc<ViewRecord>)| {
                now.slots.iter().map(Slot::value).eq(after.slots.iter().map(Slot::value))
            };
            if ledger.get(*id).zip(after.as_ref()).is_some_and(same)
                && ledger.children_under(*id, &[]).next().is_none()
            {
                ledger.remove(*id);
            }
        }
    }
}

fn with_changes(before: &ViewRecord, changed: &[&Slot]) -> ViewRecord {
    let mut view = before.clone();
    for &slot in changed {
        let is_same = |old: &&mut Slot| {
            (old.tag, old.type_name()) == (slot.tag, slot.type_name())
                && (old.tag != Default::default() || old.name() == slot.name())
        };
        match view.slots.iter_mut().find(is_same).and_then(|old| old.stored.as_mut()) {
            // Only together with its stamp can a value of other types be read rightly.
            Some(stored) if slot.stored.as_ref().is_some_and(|now| now.stamp != stored.stamp) => {
                let now = slot.stored.clone().unwrap_or_default();
                *stored = Stored { secret: stored.secret || now.secret, ..now }
            }
            Some(stored) => {
                (stored.value, stored.secret) =
                    (slot.value().cloned(), stored.secret || slot.is_secret())
            }
            None => view.parked.push(slot.clone()),
        }
    }
    view
}
