//! Records what a request set off: its transactions, and the bodies that ran or were skipped.
//!
//! The rest of the runtime calls in only while there is a tracer, so with none it costs a test.

use std::collections::HashMap;
use std::time::Instant;

use devhost_protocol::{Event, Trace, Transaction, Visit, VisitReason};

use super::Runtime;
use super::effects::Caller;
use super::node::NodeId;
use crate::cell::Catalogue;
use crate::fault;
use crate::graph::{self, Attribute};
use crate::view::Kind;
use crate::view::element::Element;

/// A first render may run a hundred thousand bodies, and nobody reads of them all.
const MOST_VISITS: usize = 1000;

#[derive(Default)]
pub(super) struct Tracer {
    trace: Trace,
    catalogue: Catalogue,
    /// The visit whose result is being matched.
    current: Option<u32>,
    /// For each call that waits to be looked at, the visit that led to it.
    reached: HashMap<NodeId, Option<u32>>,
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

    fn add(&mut self, visit: Visit) -> Option<u32> {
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

impl Runtime {
    pub fn set_tracing(&mut self, on: bool) {
        self.tracer = on.then(Box::default);
    }

    /// Does what `refresh` does, and records it.
    pub(super) fn refresh_traced(&mut self, id: NodeId) {
        let start = Instant::now();
        let runner = self.nodes[id].runner_mut();
        let is_new = runner.output.is_none() && runner.error.is_none();
        let observer = runner.observer;
        let was_marked = graph::is_marked(observer);
        let is_stale = graph::is_stale(observer);
        let source = graph::changed_source(observer);
        let Some(tracer) = &mut self.tracer else {
            return;
        };
        let reached_from = tracer.reached.remove(&id).flatten();
        let woken_by = source.and_then(|source| tracer.catalogue.mention(source));
        let reason = match source {
            _ if !is_stale => VisitReason::EqualValues,
            _ if is_new => VisitReason::Mounted,
            None => VisitReason::Arguments,
            // Literals are the only inputs that are not cells.
            Some(input) if woken_by.is_none() && graph::has(input) => VisitReason::Literal,
            Some(_) => VisitReason::Dependency,
        };
        // A call that only has modifiers to pass down makes its changes on its parent's account.
        let visit = was_marked.then(|| Visit { woken_by, ..self.visit(id, reason, reached_from) });
        let own = self.tracer.as_mut().and_then(|tracer| {
            let own = visit.and_then(|visit| tracer.add(visit));
            tracer.current = own.or(reached_from);
            own
        });

        let (mark, due) = (self.screen.mark(), self.due.len());
        self.refresh(id);
        let micros = micros_since(start);
        let changed = self.screen.changed_since(mark, &self.nodes) || self.due.len() > due;
        if let Some(tracer) = &mut self.tracer {
            if changed {
                tracer.note_change();
            }
            let current = tracer.current.take();
            tracer.reached.extend(self.arrivals.to_visit.iter().map(|call| (*call, current)));
            if let Some(index) = own {
                tracer.trace.visits[index as usize].micros = micros;
            }
        }
    }

    /// Records a call that was given equal arguments, unless it is to be looked at anyway.
    pub(super) fn trace_skip(&mut self, id: NodeId) {
        let is_marked = graph::is_marked(self.nodes[id].runner_mut().observer);
        let current = self.tracer.as_ref().and_then(|tracer| tracer.current);
        let visit = self.visit(id, VisitReason::EqualArguments, current);
        if let Some(tracer) = self.tracer.as_mut().filter(|_| !is_marked) {
            tracer.add(visit);
        }
    }

    fn visit(&self, id: NodeId, reason: VisitReason, reached_from: Option<u32>) -> Visit {
        let node = &self.nodes[id];
        let definition = node.instance().or(self.nodes.owner_of(id)).map(|view| &view.definition);
        let part = match node.view.kind() {
            Kind::Reader(_, site) => Some(fault::location(site)),
            _ => None,
        };
        Visit {
            view: node.instance().map_or(self.nodes.owner_id(id), |view| view.mounted.view),
            name: definition.map_or("the app", |definition| &definition.name).into(),
            part: part.is_some(),
            location: part
                .filter(|at| !fault::is_foreign(&at.file))
                .or(definition.map(|definition| definition.location.clone())),
            reason,
            woken_by: None,
            reached_from,
            changed: false,
            micros: 0,
        }
    }
}
