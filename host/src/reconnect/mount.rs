//! Finds each mounting view's past, and gives it a record. It is the same under every keying.

use std::collections::HashMap;
use std::sync::Arc;

use devhost_protocol::{Definition, Mounted, Position, ViewId, ViewMount};

use super::Session;
use super::locate::Sighting;
use super::past::{Winner, under_any_spelling};
use super::session::{Arrived, OnScreen};
use super::siblings::{self, Match, Sibling};
use crate::api::Presence;
use crate::edit::{Tag, Trust, hash};
use crate::ledger::{Address, Key, Slot, ViewRecord};

struct Arrival<'a> {
    mount: &'a ViewMount,
    definition: Arc<Definition>,
    function: Tag,
    sighting: Sighting,
    /// None if the source does not tell it from its siblings.
    address: Option<(Address, Key)>,
    past: Option<ViewId>,
    /// Why its past is only a guess.
    trust: Trust,
    /// Whether its past was found without the source, as those of the views below it must be then.
    adopted: bool,
}

impl Session {
    pub(super) fn mount(&mut self, parent: ViewId, mounts: &[ViewMount]) -> Vec<Mounted> {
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

    fn is_reconnecting(&self, parent: ViewId) -> bool {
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

    fn find_among_siblings(&self, parent: ViewId, arrivals: &mut [Arrival<'_>]) {
        let mut taken: Vec<ViewId> = arrivals.iter().filter_map(|arrival| arrival.past).collect();
        taken.sort();
        let mut groups: HashMap<&[String], Vec<usize>> = HashMap::new();
        for (index, arrival) in
            arrivals.iter().enumerate().filter(|(_, arrival)| arrival.past.is_none())
        {
            if self.is_reconnecting(parent) || arrival.mount.container.is_some() {
                groups.entry(&arrival.mount.ids).or_default().push(index);
            }
        }
        let parent_adopted = self.views.mounted.get(&parent).is_some_and(|parent| parent.adopted);
        let mut strangers = Vec::new();
        for (ids, members) in groups {
            let twins: Vec<_> = members
                .iter()
                .map(|at| &arrivals[*at])
                .filter(|arrival| arrival.address.is_none())
                .collect();
            let made_twin = |call: Tag| {
                twins
                    .iter()
                    .flat_map(|twin| &twin.sighting.routes)
                    .any(|route| route.last() == Some(&call))
            };
            let last_call =
                |address: &Address| address.steps.last().map_or(Tag::UNKNOWN, |step| step.call);
            let is_open = |view: &&Arc<ViewRecord>| match self.past.address(view) {
                _ if self.views.current.contains_key(&view.id)
                    || taken.binary_search(&view.id).is_ok() =>
                {
                    false
                }
                _ if !self.is_reconnecting(parent) && !view.lazy => false,
                None => true,
                Some(_) if parent_adopted => true,
                Some(address) if address.is_exact() => self
                    .past
                    .view_home(view.id)
                    .is_some_and(|home| made_twin(last_call(&home.address))),
                Some(address) => {
                    !twins.is_empty()
                        || members
                            .iter()
                            .any(|at| arrivals[*at].sighting.hint() == last_call(address))
                }
            };
            let mut stored: Vec<&ViewRecord> =
                self.ledger.group(parent, ids).filter(is_open).map(Arc::as_ref).collect();
            stored.sort_by_key(|view| (&view.position, view.id));
            let matches = match stored.is_empty() {
                true => vec![Match::None; members.len()],
                false => {
                    let old: Vec<_> = stored.iter().map(|view| self.old_sibling(view)).collect();
                    let new: Vec<_> =
                        members.iter().map(|at| self.new_sibling(parent, &arrivals[*at])).collect();
                    siblings::pair(
                        &old,
                        &new,
                        self.is_reconnecting(parent) && !arrivals[members[0]].mount.helper,
                    )
                }
            };
            for (at, found) in members.into_iter().zip(matches) {
                let arrival = &mut arrivals[at];
                match found {
                    Match::Found(old, mut trust) => {
                        let was_exact = self
                            .past
                            .address(stored[old])
                            .is_some_and(|address| address.is_exact());
                        if was_exact
                            && arrival.address.is_none()
                            && arrival.sighting.routes.len() > 1
                            && stored[old].position != arrival.mount.position
                        {
                            trust = trust.max(Trust::Likely(
                                "it is one of several like calls, and this is the only one shown"
                                    .into(),
                            ));
                        }
                        let was_twin = self
                            .past
                            .address(stored[old])
                            .is_some_and(|address| !address.is_exact());
                        arrival.adopted = parent_adopted || !was_twin || arrival.address.is_some();
                        (arrival.past, arrival.trust) = (Some(stored[old].id), trust);
                    }
                    Match::Ambiguous => arrival.trust = Trust::Unsure,
                    Match::None => strangers.push(at),
                }
            }
        }
        for at in strangers.into_iter().filter(|_| !self.past.unplaced.is_empty()) {
            let stray = self.stray_view(parent, arrivals[at].mount, &arrivals[at].definition);
            if let Some((view, evidence)) =
                stray.filter(|(view, _)| arrivals.iter().all(|other| other.past != Some(*view)))
            {
                (arrivals[at].past, arrivals[at].trust, arrivals[at].adopted) =
                    (Some(view), Trust::Likely(evidence), true);
            }
        }
    }

    fn old_sibling<'a>(&'a self, view: &'a ViewRecord) -> Sibling<'a> {
        let address = self.past.address(view);
        let function = address.and_then(|address| self.code.function(address.view));
        let step = address.and_then(|address| address.steps.last());
        Sibling {
            name: function.map_or(&view.name, |function| &function.name),
            location: function.map_or(&view.location, |function| &function.location),
            arguments: &view.arguments,
            position: &view.position,
            helper: view.helper,
            label: view.label,
            declarations: view.slots.iter().map(Slot::name).collect(),
            call: step.map_or(Tag::UNKNOWN, |step| step.call),
            context: step
                .and_then(|step| step.twin)
                .map(|(_, context)| context)
                .filter(|context| *context != 0),
            hidden: view.presence != Presence::Live,
            is_gone: function.is_none() && self.code.named(&view.name).next().is_none(),
        }
    }

    fn new_sibling<'a>(
        &self,
        parent: ViewId,
        Arrival { mount, definition, sighting, address, .. }: &'a Arrival<'_>,
    ) -> Sibling<'a> {
        Sibling {
            name: &definition.name,
            location: &definition.location,
            arguments: &mount.arguments,
            position: &mount.position,
            helper: mount.helper,
            label: address.as_ref().map_or(0, |(address, _)| self.label(address)),
            declarations: definition
                .declarations
                .iter()
                .map(|declaration| declaration.name.as_str())
                .collect(),
            call: sighting.hint(),
            context: Some(self.context(parent, sighting)),
            hidden: false,
            is_gone: false,
        }
    }

    fn admit(&mut self, parent: ViewId, arrival: Arrival<'_>) -> Mounted {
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
        self.views.current.insert(id, place);
        self.views.places.insert(place, id);
        self.views.by_key.insert(key, id);
        self.views.mounted.insert(
            id,
            OnScreen {
                parent,
                mount: mount.clone(),
                address,
                key,
                trust: inherited.clone(),
                adopted,
            },
        );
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
