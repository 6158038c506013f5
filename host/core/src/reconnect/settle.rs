//! Accounts, at the end of a request, for the stored values that no declaration took.
//!
//! Each stays in its record. It waits if its view is known to be off screen, and is parked otherwise.

use std::sync::Arc;

use devhost_protocol::{DropCause, Location, SlotId, ViewId};

use super::lists::{Anchor, Whereabouts};
use super::rehome::{Home, Homeless};
use super::{Finding, Origin, Session};
use crate::api::{Keying, Outcome, Presence};
use crate::edit::{Place, Trust};
use crate::ledger::{Slot, ViewRecord};

pub const OFF_SCREEN: &str = "its view is off screen, and reconnects when it next mounts";

/// What becomes of a view or a value that has not mounted: it waits, or is parked for a reason.
type Fate = Result<Option<Anchor>, &'static str>;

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

        let mut parents = Vec::from_iter(self.reloading.then_some(ViewId::APP));
        let mut staying = Vec::new();
        if self.reloading && !self.before.is_empty() {
            self.redone.extend(self.arrived.keys());
            staying.extend(self.views.mounted.keys().filter(|id| !self.redone.contains(id)));
        }
        for (id, arrived) in std::mem::take(&mut self.arrived) {
            match arrived.past {
                Some(_) if arrived.resumed => self.drop_what_did_not_resume(id),
                Some(_) => {
                    self.hold_leftovers(id, Err("its declaration was removed"));
                    parents.push(id);
                }
                None => {}
            }
        }
        let absent = parents
            .iter()
            .chain(&staying)
            .flat_map(|parent| self.ledger.children_under(*parent, &[]));
        let mut absent: Vec<_> =
            absent.filter(|view| !self.views.current.contains_key(&view.id)).collect();
        absent.sort_by_key(|view| (view.parent, &view.position, view.id));
        let absent: Vec<ViewId> = absent.iter().map(|view| view.id).collect();
        absent.into_iter().for_each(|top| self.put_aside(top));
        self.take_out_claimed();
    }

    fn drop_what_did_not_resume(&mut self, parent: ViewId) {
        let has_container = self.ledger.get(parent).is_some_and(|view| !view.containers.is_empty());
        let children = self.ledger.children_under(parent, &[]);
        let absent = children.filter(|view| {
            self.views.current.contains_key(&view.id) && !self.views.mounted.contains_key(&view.id)
        });
        for (child, lazy) in absent.map(|view| (view.id, view.lazy)).collect::<Vec<_>>() {
            if has_container && lazy {
                self.suspend(child)
            } else {
                self.unmount(child, DropCause::BranchFlipped)
            }
        }
    }

    /// Decides on a view that has not mounted, and on those below it.
    fn put_aside(&mut self, top: ViewId) {
        let subtree = self.ledger.subtree(top);
        for view in &subtree {
            self.claims.robbed.remove(&view.id);
            let above = self.ledger.presence(view.parent);
            let fate = self.view_fate(view, above);
            let waits = fate.is_ok();
            let anchor = self.hold_leftovers(view.id, fate);
            let presence =
                if waits || anchor.is_some() { Presence::Waiting } else { Presence::Parked };
            let function =
                self.past.view_home(view.id).and_then(|home| self.code.function(home.address.view));
            let renamed =
                function.map(|function| (function.name.clone(), function.location.clone()));

            let Some(mut record) = self.ledger.get(view.id).map(|record| ViewRecord::clone(record))
            else {
                continue;
            };
            record.presence = presence;
            if let Some((name, location)) = renamed {
                (record.name, record.location) = (name, location);
            }
            if let Some(Anchor { parent, ids, container, held }) =
                anchor.filter(|_| above != Presence::Waiting)
            {
                if (parent, &ids) != (record.parent, &record.ids) || container.is_some() {
                    (record.parent, record.ids, record.container) = (parent, ids, container);
                }
                record.lazy = held;
            } else {
                record.lazy |= waits && above == Presence::Live;
            }
            self.ledger.put(Arc::new(record));
            self.touched.insert(view.id);
        }
        subtree.iter().rev().for_each(|view| self.forget_if_empty(view.id));
    }

    fn forget_if_empty(&mut self, id: ViewId) {
        let is_empty =
            |view: &&Arc<ViewRecord>| view.all_slots().all(|slot| slot.value().is_none());
        let view = self
            .ledger
            .get(id)
            .filter(is_empty)
            .filter(|_| self.ledger.children_under(id, &[]).next().is_none());
        self.forget(&Vec::from_iter(
            view.filter(|_| !self.views.current.contains_key(&id)).cloned(),
        ));
    }

    fn view_fate(&self, view: &ViewRecord, above: Presence) -> Fate {
        let removed = match view.conditional {
            true => "its view was removed, or is no longer shown",
            false => "its view was removed",
        };
        let was = self.past.ledger.presence(view.id);
        let is_exact = self.past.address(view).is_some_and(|address| address.is_exact());
        match self.past.views.get(&view.id) {
            // Any view may ask for it later.
            _ if view.is_app_storage() => Ok(None),
            _ if was == Presence::Parked => Err(removed),
            Some(Err(why)) => Err(explain(why, removed)),
            // It would have mounted, had the edit not put it into a branch, a sheet or the like.
            Some(Ok(home)) if is_exact && !view.conditional && above == Presence::Live => {
                self.fate_at(home, Presence::Waiting, above)
            }
            Some(Ok(home)) if is_exact => self.fate_at(home, was, above),
            _ if self.past.uncalled.contains(&view.id) => Err(removed),
            _ if above == Presence::Waiting => Ok(None),
            // Without an address, all that is known is that it was a row, and that there are rows.
            _ => {
                let has_container = self
                    .ledger
                    .get(view.parent)
                    .is_some_and(|parent| !parent.containers.is_empty());
                let is_row = view.lazy || !view.ids.is_empty();
                (above == Presence::Live && has_container && is_row).then_some(None).ok_or(removed)
            }
        }
    }

    fn fate_at(&self, home: &Home, was: Presence, above: Presence) -> Fate {
        match self.whereabouts(home, was) {
            Whereabouts::OffScreen(anchor) => Ok(Some(anchor)),
            Whereabouts::RowGone => Err("its row is no longer in the list"),
            Whereabouts::NotShown if above == Presence::Waiting => Ok(None),
            Whereabouts::NotShown => Err("its view was removed, or is no longer shown"),
        }
    }

    /// Under `tracked` a value has a fate of its own, since it may have left its view.
    fn value_fate(&self, origin: Origin, of_view: &Fate) -> Fate {
        let (slot, was) = (self.past.slot(origin), self.past.presence(origin));
        let inherited = of_view.as_ref().map(|_| None).map_err(|why| *why);
        let stays = |home: &Home| {
            self.past
                .view_home(origin.0)
                .is_some_and(|view| view.address.key() == home.address.key())
        };
        match self.past.values.get(&origin).filter(|_| self.rules.keying == Keying::Tracked) {
            _ if was == Presence::Parked => Err(""),
            _ if self.claims.outranked.contains(&origin) => {
                Err("another value fits its declaration at least as well")
            }
            _ if self.claims.withheld.contains(&origin) => Err(SECRET),
            None => inherited,
            Some(Err(why)) => {
                Err(explain(why, inherited.err().unwrap_or("its declaration was removed")))
            }
            Some(Ok(home)) if home.trust != Trust::Sure && slot.is_secret() => Err(SECRET),
            Some(Ok(home)) if stays(home) => inherited,
            Some(Ok(home)) => self.fate_at(home, was, Presence::Live),
        }
    }

    /// Writes a stored view's unclaimed values into its record, and reports on each. Gives where it
    /// waits, if it or any of them does.
    fn hold_leftovers(&mut self, id: ViewId, of_view: Fate) -> Option<Anchor> {
        let old = self.past.ledger.get(id)?.clone();
        let is_mounted = self.views.current.contains_key(&id);
        let (mut slots, mut parked, mut anchor) = (Vec::new(), Vec::new(), None);
        for (index, slot) in old.all_slots().enumerate() {
            let (origin, is_declared) = ((id, index), index < old.slots.len() && !is_mounted);
            let emptied = || Slot::new(slot.declaration.clone(), slot.ordinal, slot.tag);
            if slot.value().is_none() || self.claims.claimed.contains(&origin) {
                slots.extend(
                    is_declared
                        .then(|| if slot.value().is_none() { slot.clone() } else { emptied() }),
                );
                continue;
            }
            let fate = self.value_fate(origin, &of_view);
            let slot = Slot {
                outranked: slot.outranked || self.claims.outranked.contains(&origin),
                ..self.as_declared_now(origin)
            };
            self.report_unclaimed(origin, &slot, fate.as_ref().err().copied());
            let waits = fate.is_ok();
            anchor = anchor.or(fate.ok().flatten());
            slots.extend(is_declared.then(emptied));
            parked.push((is_declared.then_some(index), waits, slot));
        }
        let view_waits = of_view.is_ok() || anchor.is_some();
        let parked = parked.into_iter().filter_map(|(index, waits, slot)| {
            match index.filter(|_| waits == view_waits) {
                Some(index) => {
                    slots[index] = slot;
                    None
                }
                None => Some(Slot { waiting: waits, ..slot }),
            }
        });
        let parked: Vec<Slot> = parked.collect();
        if let Some(view) = self.edit(id) {
            view.parked = parked;
            if !is_mounted {
                view.slots = slots;
            }
        }
        of_view.ok().flatten().or(anchor)
    }

    /// A waiting value goes by its declaration's present name.
    fn as_declared_now(&self, origin: Origin) -> Slot {
        let mut slot = self.past.slot(origin).clone();
        let declared = self
            .code
            .declaration(slot.tag)
            .filter(|_| self.rules.keying == Keying::Tracked && self.past.home(origin).is_some());
        if let Some((function, ordinal)) = declared {
            let (_, name, Place(line, column)) = &function.declarations[ordinal];
            slot.declaration.name.clone_from(name);
            slot.declaration.location =
                Location { file: function.location.file.clone(), line: *line, column: *column };
        }
        slot
    }

    /// `parked` is the reason, if it does not wait.
    fn report_unclaimed(&mut self, origin: Origin, slot: &Slot, parked: Option<&str>) {
        let outcome = if parked.is_some() { Outcome::Parked } else { Outcome::Kept };
        if self.past.presence(origin) == Presence::Parked
            || self.claims.reported.insert(origin, outcome) == Some(outcome)
        {
            return;
        }
        let mut finding =
            Finding::held(self.rules.keying, origin, slot, outcome, parked.unwrap_or(OFF_SCREEN));
        if let Some(Trust::Likely(evidence)) = self
            .past
            .home(origin)
            .map(|home| &home.trust)
            .filter(|_| parked.is_none() && slot.is_changed())
        {
            (finding.guessed, finding.reason) = (true, format!("{evidence}; {OFF_SCREEN}"));
        }
        self.findings.push(finding);
    }

    /// Removes from the records that were settled earlier the values that have been claimed since.
    pub(super) fn take_out_claimed(&mut self) {
        std::mem::take(&mut self.claims.robbed).into_iter().for_each(|view| self.take_out_of(view));
    }

    fn take_out_of(&mut self, id: ViewId) {
        let Some(old) = self.past.ledger.get(id).cloned() else { return };
        let is_mounted = self.views.current.contains_key(&id);
        for (index, gone) in old.all_slots().enumerate() {
            let (claimed, outranked) = (
                self.claims.claimed.contains(&(id, index)),
                self.claims.outranked.contains(&(id, index)),
            );
            let is_it = |slot: &Slot| {
                slot.ordinal == gone.ordinal
                    && slot.value().zip(gone.value()).is_some_and(|(a, b)| Arc::ptr_eq(a, b))
            };
            let Some(view) = (claimed || outranked).then(|| self.edit(id)).flatten() else {
                continue;
            };
            let held = view.slots.iter_mut().filter(|_| !is_mounted).chain(&mut view.parked);
            for slot in held.filter(|slot| is_it(slot)) {
                slot.outranked = !claimed;
                slot.stored.take_if(|_| claimed);
            }
            view.parked.retain(|slot| slot.stored.is_some());
        }
        let above: Vec<ViewId> = self.ledger.ancestry(id).map(|view| view.id).collect();
        above.into_iter().for_each(|view| self.forget_if_empty(view));
    }
}

const SECRET: &str = "it is a secret, and only its own field may have it";

fn explain(why: &Homeless, removed: &'static str) -> &'static str {
    match why {
        Homeless::Removed => removed,
        Homeless::Ambiguous(_) => "ambiguous: it fits in several places, or several fit in one",
        Homeless::Rekeyed(_) => "the ids of its rows mean something else now",
    }
}
