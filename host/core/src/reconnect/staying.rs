//! Reconnects only the views that an edit reached, while the app runs on.
//!
//! The session that follows is like a reload's, except that the other views have mounted already.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use devhost_protocol::{Definition, Mark, ViewId, WorkEvent};

use super::past::Past;
use super::session::{OnScreen, Views};
use super::{Rules, Session};
use crate::api::Keying;
use crate::edit::{Code, Function, Trust};
use crate::ledger::{Change, Ledger, ViewRecord};

/// The views that were on screen when an edit came.
#[derive(Clone, Default)]
pub(super) struct Before {
    /// Those outside the edited ones.
    pub staying: Views,
    /// Those at and below them, each with its place.
    others: HashMap<ViewId, (Arc<OnScreen>, u64)>,
    edited: HashSet<ViewId>,
}

impl Before {
    pub fn is_empty(&self) -> bool {
        self.staying.mounted.is_empty() && self.others.is_empty()
    }
}

impl Session {
    /// The views on screen that must mount again under other code. `differs` knows of patches.
    pub fn edited(
        &self,
        code: &Code,
        keying: Keying,
        differs: impl Fn(&ViewRecord) -> bool,
    ) -> HashSet<ViewId> {
        // Under `source-location`, a declaration that moves is another one.
        let moved = |old: &Function, new: &Function| {
            keying == Keying::SourceLocation && old.declarations != new.declarations
        };
        let is_rearranged =
            |view: &OnScreen| match [&*self.code, code].map(|it| it.function(view.address.view)) {
                [Some(old), Some(new)] if std::ptr::eq(old, new) => false,
                [Some(old), Some(new)] => !old.tags().eq(new.tags()) || moved(old, new),
                [old, new] => old.is_some() != new.is_some(),
            };
        let edited = self.views.mounted.iter().filter(|(id, view)| {
            self.ledger.get(**id).is_some_and(|record| differs(record)) || is_rearranged(view)
        });
        // A helper runs only as part of its view.
        let owner =
            |(id, _): (&ViewId, _)| self.ledger.ancestry(*id).find(|it| !it.helper).map(|it| it.id);
        edited.filter_map(owner).collect()
    }

    /// The session in which these views mount again.
    pub fn for_edit(self, rules: Rules, code: Arc<Code>, edited: HashSet<ViewId>) -> Self {
        let (mut views, mut ledger) = (self.views, self.ledger);
        views.current.retain(|id, _| views.mounted.contains_key(id));
        views.places.retain(|_, id| views.mounted.contains_key(id));
        // What an earlier reload guessed is settled.
        for view in views.mounted.values_mut().filter(|it| it.adopted || it.trust != Trust::Sure) {
            let view = Arc::make_mut(view);
            (view.adopted, view.trust) = (false, Trust::Sure);
        }
        let mut others = HashMap::new();
        for top in &edited {
            if !others.contains_key(top) {
                others.extend(
                    ledger
                        .subtree(*top)
                        .iter()
                        .filter_map(|it| Some((it.id, views.remove(it.id)?))),
                );
            }
        }
        let work = ledger.take_work();
        let past = Past::new(&code, ledger, views.mounted.keys().copied().collect());
        let mut session =
            Self::new(rules, code, past.into(), Before { staying: views, others, edited }.into());
        work.into_iter().for_each(|(id, work)| session.ledger.apply(&Change::Work(id, Some(work))));
        session
    }

    /// Lets a view that has just mounted go on as it was, if it stands where it stood.
    pub(super) fn keep(&mut self, top: ViewId) -> bool {
        let (before, now) = (self.before.clone(), self.views.mounted.get(&top));
        let is_in_place = before
            .others
            .get(&top)
            .zip(now)
            .is_some_and(|((old, _), new)| old.address == new.address);
        let arrived = self.arrived.get(&top).filter(|it| is_in_place && it.trust == Trust::Sure);
        let Some((past, definition)) =
            arrived.and_then(|it| Some((it.past.clone()?, it.definition.clone())))
        else {
            return false;
        };
        self.arrived.remove(&top);
        if let Some(view) = self.edit(top) {
            (view.slots, view.parked, view.containers) =
                (past.slots.clone(), past.parked.clone(), past.containers.clone());
            relocate(view, &definition);
        }
        let mut pending = vec![top];
        while let Some(parent) = pending.pop() {
            for child in
                self.ledger.children_under(parent, &[]).filter(|it| !before.edited.contains(&it.id))
            {
                if let Some((view, place)) = before.others.get(&child.id) {
                    self.views.add(child.id, view.clone(), *place);
                    pending.push(child.id);
                }
            }
        }
        true
    }

    pub(super) fn hear_moved(&mut self, id: ViewId, definition: u32, site: Mark, marks: &[Mark]) {
        let (Some(view), Some(record)) = (self.views.mounted.get_mut(&id), self.ledger.get(id))
        else {
            return;
        };
        let mount = &mut Arc::make_mut(view).mount;
        (mount.site, mount.marks) = (Some(site), marks.into());
        let mut moved = ViewRecord::clone(record);
        relocate(&mut moved, &self.definitions[&definition].0);
        if moved != **record {
            self.edit(id).into_iter().for_each(|record| record.clone_from(&moved));
        }
    }

    /// The views that were on screen before an edit, and mounted again.
    pub fn remounted(&self) -> impl Iterator<Item = &ViewRecord> {
        let ids = self.redone.iter().filter(|id| self.before.others.contains_key(id));
        ids.filter_map(|id| self.ledger.get(*id)).map(Arc::as_ref)
    }

    /// The views at and below the edited ones, as they were.
    pub fn uncertain(&self) -> impl Iterator<Item = &ViewRecord> {
        self.before.others.keys().filter_map(|id| self.past.ledger.get(*id)).map(Arc::as_ref)
    }

    /// The state from before an edit, with only the work that the edit ended; none if it ended none.
    pub fn cut_off(&self, events: &[WorkEvent]) -> Option<Ledger> {
        let ended = events.iter().filter_map(|event| match event {
            WorkEvent::Ended(id) => {
                Some(Change::Work(*id, Some(self.ledger.work().get(id)?.clone())))
            }
            _ => None,
        });
        let ended: Vec<Change> = ended.collect();
        let mut before = (!ended.is_empty()).then(|| self.past.ledger.clone())?;
        ended.iter().for_each(|work| before.apply(work));
        Some(before)
    }
}

fn relocate(view: &mut ViewRecord, definition: &Definition) {
    view.location.clone_from(&definition.location);
    let declared = view.slots.iter_mut().zip(&definition.declarations);
    declared.for_each(|(slot, now)| slot.declaration.location.clone_from(&now.location));
}
