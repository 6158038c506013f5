//! Runs the app's code that may write, a handler, an effect or a stretch of a task, as one
//! transaction, and starts the tasks that it spawned.

use std::cell::RefCell;
use std::rc::Rc;
use std::task::Context;
use std::time::Instant;

use devhost_protocol::Fault;

use super::app::Runtime;
use super::caller::{Caller, HANDLER};
use super::node::NodeId;
use super::tasks::{Kept, Life, Origin, Task};
use super::tracer::micros_since;
use crate::browser_action;
use crate::cell::reads;
use crate::cell::transaction::{self, Written};
use crate::edits;
use crate::fault::{self, Failure, Site};
use crate::scope::{Scope, Spawn};

impl Runtime {
    /// The scope for code that belongs to a node. For a call, that is the inside of its body.
    pub(super) fn scope(&self, id: NodeId) -> Scope {
        let node = &self.nodes[id];
        Scope {
            owner: node.instance().or(self.nodes.owner_of(id)).cloned(),
            environment: node.environment.clone(),
            client: self.client,
            ..Scope::default()
        }
    }

    pub(super) fn caller(&self, id: NodeId, role: &'static str, site: Option<Site>) -> Caller {
        Caller {
            role,
            scope: self.scope(id),
            view: self.nodes[id].owner.unwrap_or(self.root),
            site,
        }
    }

    pub(super) fn blame(&self, id: NodeId, role: &'static str, failure: Failure) -> Fault {
        let site = match self.nodes[id].view.kind() {
            crate::view::Kind::Reader(_, site) => Some(*site),
            _ => None,
        };
        self.caller(id, role, site).blame(failure)
    }

    /// Runs the app's own equality. If that panics, the values count as different.
    pub(super) fn compare(&self, id: NodeId, equal: impl FnOnce() -> bool) -> bool {
        fault::catch(equal).unwrap_or_else(|failure| {
            fault::report(self.blame(id, "a comparison for", failure));
            false
        })
    }

    pub(super) fn transact(&mut self, caller: &Caller, code: &mut dyn FnMut()) {
        self.transact_from(&Origin::default(), caller, code);
    }

    /// Runs code as one transaction, and gives what it wrote if that was committed.
    pub(super) fn transact_from(
        &mut self,
        origin: &Origin,
        caller: &Caller,
        code: &mut dyn FnMut(),
    ) -> Option<Written> {
        let spawned = Rc::new(RefCell::new(Vec::new()));
        let scope = Scope { spawned: Some(spawned.clone()), ..caller.scope.clone() };
        let (entered, actions) = (scope.enter(), browser_action::count());
        let mut traced = self.tracer.is_some().then(|| (Vec::new(), Instant::now()));
        let (outcome, read) = reads::during(origin.appearance.is_some(), || {
            transaction::run(code, traced.as_mut().map(|(wrote, _)| wrote))
        });
        let written = outcome
            .map(|written| written.with(read, !spawned.borrow().is_empty()))
            .map_err(|failure| fault::report(caller.blame(failure)))
            .ok();
        drop(entered);
        if written.is_none() {
            browser_action::truncate(actions);
        }
        if let Some((tracer, (wrote, start))) = self.tracer.as_mut().zip(traced) {
            tracer.transaction(caller, &wrote, written.is_some(), micros_since(start));
        }
        let has_stored = written.as_ref().is_some_and(Written::has_stored);
        if has_stored && caller.role != HANDLER && edits::has_patches() {
            self.writers.push(caller.view_id());
        }
        // One that panicked has its work still to do.
        if let Some((node, appearance)) = origin.appearance.as_deref()
            && written.as_ref().is_none_or(|written| written.transient || written.read.fillable)
            && self.nodes.contains_key(*node)
        {
            self.tasks.note_appearance(*node, appearance, false);
        }
        for Spawn { future, site, detached } in spawned.take() {
            let has_view = self.nodes.contains_key(caller.view);
            let life = if has_view && !detached { Life::Spawned } else { Life::Detached };
            let mut task = Task::new(future, caller.as_task(), origin.clone(), life(site));
            if let Some(written) = &written {
                task.origin.add_writes(written.overwrites());
                if !has_view && !self.unused_cells.is_empty() {
                    // It comes from an `on_disappear`, whose view's cells were about to be freed.
                    self.keep_cells_from(0);
                }
                if !has_view {
                    task.origin.kept.extend(self.newly_kept.iter().cloned());
                }
                self.tasks.start(if has_view { caller.view } else { self.root }, task);
            }
        }
        written
    }

    pub fn poll_tasks(&mut self) {
        for id in self.tasks.take_ready() {
            let Some((running, is_first)) = self.tasks.begin_poll(id) else { continue };
            let Some(mut future) = running.task.future.take() else { continue };
            let (caller, waker) = (running.task.caller.clone(), running.waker.clone());
            let mut origin = std::mem::take(&mut running.task.origin);
            let mut finished = false;
            let written = self.transact_from(&origin, &caller, &mut || {
                finished = future.as_mut().poll(&mut Context::from_waker(&waker)).is_ready();
            });
            let task = self.tasks.get_mut(id).expect("only reconciling cancels a task");
            // Up to its first wait, a spawned task does what its handler might have done.
            let counts = is_first && !finished && task.life != Life::Modifier;
            let opening = written.as_ref().filter(|written| counts && written.has_stored());
            opening.iter().for_each(|written| origin.add_writes(written.overwrites()));
            (task.future, task.origin) = (Some(future), origin);
            if finished || written.is_none() {
                self.tasks.finish(id);
            } else if opening.is_some() {
                self.tasks.announce(id);
            }
        }
    }

    /// Spares the unused cells from this index on, for as long as a task holds the result.
    pub(super) fn keep_cells_from(&mut self, index: usize) -> Kept {
        let kept = Rc::new(self.unused_cells.split_off(index));
        self.newly_kept.push(kept.clone());
        kept
    }
}
