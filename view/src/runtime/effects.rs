//! Runs the app's code that may write: handlers, effects and tasks, each as one transaction.
//!
//! Effects are only queued while the tree is reconciled, and run once it has settled.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Instant;

use devhost_protocol::{Fault, Location, ViewId};

use super::Runtime;
use super::node::NodeId;
use super::tasks::Task;
use super::trace::micros_since;
use crate::cell::transaction;
use crate::fault::{self, Failure, Site};
use crate::scope::{Future, Scope};
use crate::view::{Effect, Trigger, Watched};

/// On whose behalf some code runs. It stays usable after the node has gone.
#[derive(Clone)]
pub(super) struct Caller {
    /// Such as "a handler in".
    role: &'static str,
    scope: Scope,
    /// The node whose removal ends the tasks that the code spawns.
    view: NodeId,
    site: Option<Site>,
}

impl Caller {
    /// What is running, and the nearest place that is known for it.
    pub fn describe(&self) -> (String, Option<Location>) {
        let definition = self.scope.owner.as_ref().map(|owner| &owner.definition);
        let during = match definition {
            Some(definition) => format!("{} `{}`", self.role, definition.name),
            None => format!("{} the app", self.role),
        };
        let declared = definition.map(|definition| definition.location.clone());
        (during, self.site.map(fault::location).or(declared))
    }

    pub fn blame(&self, failure: Failure) -> Fault {
        let (during, nearest) = self.describe();
        failure.during(during, nearest.as_ref())
    }

    pub fn view_id(&self) -> ViewId {
        self.scope.owner.as_ref().map_or(ViewId::APP, |owner| owner.mounted.view)
    }

    pub fn as_task(&self) -> Self {
        let role = "a task in";
        Self { role, ..self.clone() }
    }
}

/// An effect that is waiting to run.
pub(super) struct Due {
    pub caller: Caller,
    node: NodeId,
    /// For an `on_appear`, whether it comes from the first run of a view that survived a reload.
    may_be_repeat: Option<bool>,
    run: Box<dyn Fn() -> Option<Future>>,
}

impl Runtime {
    /// The scope for code that belongs to a node. For a call, that is the inside of its body.
    pub(super) fn scope(&self, id: NodeId) -> Scope {
        let node = &self.nodes[id];
        Scope {
            owner: node.instance().or(self.nodes.owner_of(id)).cloned(),
            environment: node.environment.clone(),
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

    /// Runs code as one transaction, and says whether it was committed.
    pub(super) fn transact(&mut self, caller: &Caller, code: &mut dyn FnMut()) -> bool {
        let spawned = Rc::new(RefCell::new(Vec::new()));
        let scope = Scope { spawned: Some(spawned.clone()), ..caller.scope.clone() };
        let entered = scope.enter();
        let mut traced = self.tracer.is_some().then(|| (Vec::new(), Instant::now()));
        let outcome = transaction::run(code, traced.as_mut().map(|(wrote, _)| wrote))
            .map_err(|failure| fault::report(caller.blame(failure)));
        drop(entered);
        if let Some((tracer, (wrote, start))) = self.tracer.as_mut().zip(traced) {
            tracer.transaction(caller, &wrote, outcome.is_ok(), micros_since(start));
        }
        for future in spawned.take() {
            let task = Task::new(future, caller.as_task());
            if outcome.is_ok() && self.nodes.contains_key(caller.view) {
                self.tasks.start(caller.view, task);
            }
        }
        outcome.is_ok()
    }

    fn queue(&mut self, id: NodeId, effect: &Effect, run: impl Fn() -> Option<Future> + 'static) {
        let (role, may_be_repeat) = match effect.trigger {
            Trigger::Appear(_) => ("`on_appear` in", Some(self.is_in_surviving_run(id))),
            Trigger::Disappear(_) => ("`on_disappear` in", None),
            Trigger::Change(..) => ("`on_change` in", None),
            Trigger::Task(..) => ("a task in", None),
        };
        self.due.push(Due {
            caller: self.caller(id, role, Some(effect.site)),
            node: id,
            may_be_repeat,
            run: Box::new(run),
        });
    }

    /// Whether the node comes from the first run of a view that was on screen before the reload.
    fn is_in_surviving_run(&self, id: NodeId) -> bool {
        let Some(owner) = self.nodes[id].owner else {
            return false;
        };
        let survived = self.nodes[owner].instance().is_some_and(|view| view.mounted.survived);
        survived && self.first_run_of == Some(owner)
    }

    /// Whether the view that an effect is attached to survived, if that is a single `#[view]` call.
    fn content_survived(&self, mut id: NodeId) -> Option<bool> {
        loop {
            let node = self.nodes.get(id)?;
            if let Some(instance) = node.instance() {
                return Some(instance.mounted.survived);
            }
            let [only] = node.children[..] else {
                return None;
            };
            id = node.element().is_none().then_some(only)?;
        }
    }

    pub(super) fn effect_added(&mut self, id: NodeId, effect: &Effect) {
        match &effect.trigger {
            Trigger::Appear(action) => {
                let action = action.clone();
                self.queue(id, effect, move || without_task(|| action.call()));
            }
            Trigger::Task(_, start) => {
                let start = start.clone();
                self.queue(id, effect, move || {
                    let _tokio = super::tasks::enter_tokio();
                    Some(start())
                });
            }
            Trigger::Disappear(_) | Trigger::Change(..) => {}
        }
    }

    pub(super) fn effect_revised(&mut self, id: NodeId, old: &Effect, new: &Effect) {
        let differ = |old: &Watched, new: &Watched| {
            let same_type = old.value.any().type_id() == new.value.any().type_id();
            same_type && !self.compare(id, || (new.same)(&old.value, &new.value))
        };
        match (&old.trigger, &new.trigger) {
            (Trigger::Change(before, _), Trigger::Change(after, action))
                if differ(before, after) =>
            {
                let (before, after, action) = (before.clone(), after.clone(), action.clone());
                let run = move || without_task(|| action(&before.value, &after.value));
                self.queue(id, new, run);
            }
            (Trigger::Task(before, _), Trigger::Task(after, _)) if differ(before, after) => {
                self.tasks.cancel(id);
                self.due.retain(|due| due.node != id);
                self.effect_added(id, new);
            }
            _ => {}
        }
    }

    pub(super) fn effect_removed(&mut self, id: NodeId, effect: &Effect) {
        if let Trigger::Disappear(action) = &effect.trigger {
            let action = action.clone();
            // It outlives its node, so it is filed under one that stays.
            self.queue(id, effect, move || without_task(|| action.call()));
            self.due.last_mut().into_iter().for_each(|due| due.node = self.root);
        }
    }

    pub(super) fn run_effects(&mut self) {
        for due in std::mem::take(&mut self.due) {
            let is_repeat =
                |in_surviving_run| self.content_survived(due.node).unwrap_or(in_surviving_run);
            if self.nodes.contains_key(due.node) && !due.may_be_repeat.is_some_and(is_repeat) {
                let mut task = None;
                let committed = self.transact(&due.caller, &mut || {
                    task = (due.run)().map(|future| Task::new(future, due.caller.clone()));
                });
                if let Some(task) = task.filter(|_| committed) {
                    self.tasks.start(due.node, task);
                }
            }
            fault::discard(due);
        }
    }
}

fn without_task(run: impl FnOnce()) -> Option<Future> {
    run();
    None
}
