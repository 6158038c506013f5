//! Tells the tracer which bodies ran or were skipped, and why.
//!
//! The rest of the runtime calls in only while there is a tracer, so with none it costs a test.

use std::time::Instant;

use devhost_protocol::{Visit, VisitReason};

use super::app::Runtime;
use super::node::NodeId;
use super::tracer::micros_since;
use crate::view::Kind;
use crate::{fault, graph};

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
                .or(definition.map(|definition| definition.location())),
            reason,
            woken_by: None,
            reached_from,
            changed: false,
            micros: 0,
        }
    }
}
