//! Finds each mounting view's past, and gives it a record. It is the same under every keying.

use std::collections::HashMap;
use std::sync::Arc;

use devhost_protocol::{Mounted, Position, ViewId, ViewMount};

use super::Session;
use super::arrivals::Arrival;
use super::past::{Winner, under_any_spelling};
use super::session::{Arrived, OnScreen};
use crate::api::Presence;
use crate::edit::{Tag, Trust, hash};
use crate::ledger::{Address, Key, Slot, ViewRecord};

impl Session {
    pub(super) fn mount(&mut self, parent: ViewId, mounts: &[ViewMount]) -> Vec<Mounted> {
        if let (ViewId::APP, [key @ ViewMount { helper: true, .. }]) = (parent, mounts) {
            return vec![self.mount_key(key)];
        }
        let mut sightings = Vec::new();
        for mount in mounts {
            let callee = self.definitions[&mount.definition].1.clone();
            sightings.push((mount, callee.tag(), self.sight(parent, mount, &callee)));
        }
        let addresses = self.addresses(parent, &sightings);
        let arrivals =
            sightings.into_iter().zip(addresses).map(|((mount, function, sighting), address)| {
                Arrival {
                    definition: self.definitions[&mount.definition].0.clone(),
                    address: address
                        .map(|address| (address.key(), address))
                        .map(|(key, address)| (address, key)),
                    past: self.suspended(parent, mount),
                    trust: Trust::Sure,
                    adopted: false,
                    mount,
                    function,
                    sighting,
                }
            });
        let mut arrivals: Vec<_> = arrivals.collect();
        self.forget_shared_addresses(&mut arrivals);
        for arrival in arrivals.iter_mut().filter(|arrival| arrival.past.is_none()) {
            self.find_by_address(parent, arrival);
        }
        self.find_among_siblings(parent, &mut arrivals);
        arrivals.into_iter().map(|arrival| self.admit(parent, arrival)).collect()
    }

    /// A view of this build that left the screen, and comes back.
    fn suspended(&self, parent: ViewId, mount: &ViewMount) -> Option<ViewId> {
        let name = &self.definitions[&mount.definition].0.name;
        let mut siblings = self.ledger.group(parent, &mount.ids).filter(|_| !self.reloading);
        let found = siblings.find(|view| {
            (&view.position, &view.name, &view.arguments)
                == (&mount.position, name, &mount.arguments)
                && self.views.current.contains_key(&view.id)
                && !self.views.mounted.contains_key(&view.id)
        });
        found.map(|view| view.id)
    }

    /// Views that have one address, as those that a loop makes, are twins.
    fn forget_shared_addresses(&self, arrivals: &mut [Arrival<'_>]) {
        let mut counts = HashMap::new();
        let places: Vec<_> = arrivals
            .iter()
            .map(|arrival| arrival.address.as_ref().map(|(address, key)| place(address, *key)))
            .collect();
        places.iter().flatten().for_each(|place| *counts.entry(place).or_insert(0) += 1);
        for (arrival, place) in arrivals.iter_mut().zip(&places) {
            let holder = place.and_then(|place| self.views.places.get(&place));
            if place.is_some_and(|place| counts[&place] > 1)
                || holder.is_some_and(|view| Some(*view) != arrival.past)
            {
                arrival.address = None;
            }
        }
    }

    fn find_by_address(&self, parent: ViewId, arrival: &mut Arrival<'_>) {
        let Some((address, key)) = &arrival.address else { return };
        let home = |view: &ViewId| self.past.view_home(*view).expect("it was found by its home");
        let is_parked = |view: &ViewId| self.past.ledger.presence(*view) == Presence::Parked;
        let open = |view: &ViewId| {
            self.is_unclaimed(*view)
                && (!is_parked(view) || self.may_return(parent, arrival.mount, address))
        };
        let candidates = under_any_spelling(&self.code, address, *key, |address, key| {
            self.past.views_at(address, key).filter(open).collect()
        });
        let rank = |view: &ViewId| {
            (home(view).trust != Trust::Sure, home(view).moved, home(view).severed, is_parked(view))
        };
        if let Winner::One(view) = Winner::among(&candidates, rank) {
            (arrival.past, arrival.trust) = (Some(view), home(&view).trust.clone());
        }
    }

    pub(super) fn is_unclaimed(&self, view: ViewId) -> bool {
        !self.views.current.contains_key(&view) && self.ledger.get(view).is_some()
    }

    pub(super) fn is_reconnecting(&self, parent: ViewId) -> bool {
        self.reloading
            || self
                .arrived
                .get(&parent)
                .is_some_and(|parent| parent.past.is_some() && !parent.resumed)
    }

    /// Whether a mounting view may take what is parked. A row that the running app adds is a new
    /// one, even if an edit once removed a row of its id.
    pub(super) fn may_return(&self, parent: ViewId, mount: &ViewMount, address: &Address) -> bool {
        let was_absent = || self.lists.was_absent(parent, &mount.ids);
        self.is_reconnecting(parent)
            || self
                .arrived
                .get(&parent)
                .is_some_and(|parent| parent.may_return && !parent.resumed && mount.ids.is_empty())
            || !address.rows().any(|row| row.is_one_of_many())
            || (mount.container.is_some() && !was_absent())
    }

    pub(super) fn admit(&mut self, parent: ViewId, arrival: Arrival<'_>) -> Mounted {
        let Arrival { mount, definition, function, sighting, address, past, trust, adopted } =
            arrival;
        let id = past.unwrap_or_else(|| self.ledger.next_id());
        let resumed = self.views.current.contains_key(&id);
        let past = past
            .and_then(|id| if resumed { &self.ledger } else { &self.past.ledger }.get(id).cloned());
        let returning =
            past.is_some() && !resumed && self.past.ledger.presence(id) == Presence::Parked;
        let survived = self.reloading && !returning && past.is_some();

        let is_twin = address.is_none();
        let (address, key) = address.unwrap_or_else(|| {
            let address = self.twin_address(parent, mount, function, &sighting, id);
            let key = address.key();
            (address, key)
        });
        let (address, above) = (Arc::new(address), self.views.mounted.get(&parent));
        // A guess by the source is part of each value's own home. Any other holds for all below.
        let inherited = above.map_or(Trust::Sure, |above| above.trust.clone());
        let inherited = if adopted || is_twin { inherited.max(trust.clone()) } else { inherited };
        let may_return = self.may_return(parent, mount, &address);

        let tags = self.code.function(function).map(|function| &function.declarations);
        let tags = tags.filter(|tags| tags.len() == definition.declarations.len());
        let slots = definition.declarations.iter().enumerate().map(|(ordinal, declaration)| {
            Slot::new(
                declaration.clone(),
                ordinal,
                tags.map_or(Tag::UNKNOWN, |tags| tags[ordinal].0),
            )
        });
        self.ledger.put(Arc::new(ViewRecord {
            id,
            parent,
            name: definition.name.clone(),
            location: definition.location.clone(),
            arguments: mount.arguments.clone(),
            ids: mount.ids.clone(),
            position: mount.position.clone(),
            label: self.label(&address),
            address: Some(address.clone()),
            lazy: mount.container.is_some(),
            container: mount.container.clone(),
            containers: Vec::new(),
            conditional: mount.conditional,
            helper: mount.helper,
            presence: Presence::Live,
            slots: slots.collect(),
            parked: past.iter().filter(|_| resumed).flat_map(|past| past.parked.clone()).collect(),
        }));
        self.touched.insert(id);
        let place = place(&address, key);
        let view = OnScreen {
            parent,
            mount: mount.clone(),
            address,
            key,
            trust: inherited.clone(),
            adopted,
        };
        self.views.add(id, view.into(), place);
        let (types, trust) = (vec![None; definition.declarations.len()], trust.max(inherited));
        self.arrived.insert(
            id,
            Arrived {
                definition,
                past,
                returning,
                resumed,
                may_return,
                trust,
                types,
                taken: Vec::new(),
            },
        );
        Mounted { view: id, survived }
    }

    /// Notes a view's lazy containers, and tells the rows that it held where theirs now stands.
    pub(super) fn add_containers(&mut self, parent: ViewId, containers: &[Position]) {
        if containers.is_empty() {
            return;
        }
        let Some(record) = self.edit(parent) else {
            return;
        };
        let first = record.containers.is_empty();
        record.containers.extend_from_slice(containers);
        record.containers.sort();
        record.containers.dedup();
        let new = record.containers.clone();

        let reconnecting = self.arrived.get(&parent).filter(|arrived| first && !arrived.resumed);
        let old = reconnecting
            .and_then(|arrived| arrived.past.as_ref())
            .map(|past| past.containers.clone());
        let Some(old) = old.filter(|old| *old != new) else { return };
        let rows = self.ledger.children_under(parent, &[]).filter(|view| view.lazy);
        for row in rows.map(|view| view.id).collect::<Vec<_>>() {
            if let Some(row) = self.edit(row) {
                let index =
                    old.iter().position(|position| Some(position) == row.container.as_ref());
                row.container =
                    index.filter(|_| old.len() == new.len()).map(|index| new[index].clone());
            }
        }
    }
}

/// What no two views on screen may share.
fn place(address: &Address, key: Key) -> u64 {
    hash((key, address.rows().map(|row| &row.id).collect::<Vec<_>>()))
}
