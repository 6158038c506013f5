//! Finds the past of the mounting views that their addresses did not, by way of `siblings`.

use std::collections::HashMap;
use std::sync::Arc;

use devhost_protocol::{Definition, ViewId, ViewMount};

use super::Session;
use super::locate::Sighting;
use super::siblings::{self, Match, Sibling};
use crate::api::Presence;
use crate::edit::{Tag, Trust};
use crate::ledger::{Address, Key, Slot, ViewRecord};

pub struct Arrival<'a> {
    pub mount: &'a ViewMount,
    pub definition: Arc<Definition>,
    pub function: Tag,
    pub sighting: Sighting,
    /// None if the source does not tell it from its siblings.
    pub address: Option<(Address, Key)>,
    pub past: Option<ViewId>,
    /// Why its past is only a guess.
    pub trust: Trust,
    /// Whether its past was found without the source, as those of the views below it must be then.
    pub adopted: bool,
}

impl Session {
    pub(super) fn find_among_siblings(&self, parent: ViewId, arrivals: &mut [Arrival<'_>]) {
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
}
