//! Collects what one request set off, until its frame takes it. It knows nothing of the tree.

use std::collections::HashMap;
use std::time::Instant;

use devhost_protocol::{Event, Trace, Transaction, Visit};

use super::caller::Caller;
use super::node::NodeId;
use crate::cell::Catalogue;
use crate::graph::Attribute;
use crate::view::element::Element;

/// A first render may run a hundred thousand bodies, and nobody reads of them all.
const MOST_VISITS: usize = 1000;

#[derive(Default)]
pub(super) struct Tracer {
    pub trace: Trace,
    pub catalogue: Catalogue,
    /// The visit whose result is being matched.
    pub current: Option<u32>,
    /// For each call that waits to be looked at, the visit that led to it.
    pub reached: HashMap<NodeId, Option<u32>>,
    /// The event that the next transaction handles.
    event: Option<String>,
}

pub(crate) fn micros_since(start: Instant) -> u32 {
    start.elapsed().as_micros().try_into().unwrap_or(u32::MAX)
}

impl Tracer {
    pub fn event(&mut self, event: &Event, target: &Element) {
        let name = ["label", "text"].iter().find_map(|prop| target.props.get(*prop));
        let name = name.map(|name| format!(" {name}")).unwrap_or_default();
        self.event = Some(format!("{} on {}{name}", event.name, target.kind));
    }

    pub fn transaction(
        &mut self,
        caller: &Caller,
        wrote: &[Attribute],
        committed: bool,
        micros: u32,
    ) {
        let (cause, location) = caller.describe();
        self.trace.transactions.push(Transaction {
            cause,
            event: self.event.take(),
            view: caller.view_id(),
            location,
            wrote: self.catalogue.mention_all(wrote),
            committed,
            visits_before: self.trace.visits.len() as u32,
            micros,
        });
    }

    /// What has been recorded since the last call, if anything.
    pub fn take(&mut self) -> Option<Box<Trace>> {
        let Self { mut trace, catalogue, .. } = std::mem::take(self);
        trace.dependencies = catalogue.dependencies;
        (trace != Trace::default()).then(|| Box::new(trace))
    }

    pub fn add(&mut self, visit: Visit) -> Option<u32> {
        let index = self.trace.visits.len();
        if index == MOST_VISITS {
            self.trace.unlisted_visits += 1;
            return None;
        }
        self.trace.visits.push(visit);
        Some(index as u32)
    }

    /// Notes that the current visit made a difference, and so did those that led to it.
    pub fn note_change(&mut self) {
        let mut next = self.current;
        while let Some(visit) = next.map(|index| &mut self.trace.visits[index as usize]) {
            next = visit.reached_from.filter(|_| !visit.changed);
            visit.changed = true;
        }
    }
}
