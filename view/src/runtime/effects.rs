//! Queues the effects that reconciling sets off, and runs them once the tree has settled.

use std::rc::Rc;

use devhost_protocol::{Appearance, Rerun};

use super::app::{Due, DueKind, Past, Runtime};
use super::appearances::{self, Undone};
use super::node::NodeId;
use super::tasks::{Life, Origin, Task};
use crate::cell::transaction::Written;
use crate::fault;
use crate::scope::Future;
use crate::view::{Effect, Trigger, Watched};

impl Runtime {
    fn queue(&mut self, id: NodeId, effect: &Effect, run: impl Fn() -> Option<Future> + 'static) {
        let (role, kind) = match effect.trigger {
            Trigger::Appear(_) => {
                ("`on_appear` in", DueKind::Appear { name: None, past: Past::Settled })
            }
            Trigger::Disappear(_) => ("`on_disappear` in", DueKind::Other),
            Trigger::Change(..) => ("`on_change` in", DueKind::Other),
            Trigger::Task(..) => ("a task in", DueKind::Task),
        };
        self.due.push(Due {
            caller: self.caller(id, role, Some(effect.site)),
            node: id,
            kind,
            in_surviving_run: self.is_in_surviving_run(id),
            run: Box::new(run),
        });
    }

    /// Whether the node comes from the first run of a view that was on screen before the reload.
    fn is_in_surviving_run(&self, id: NodeId) -> bool {
        let Some(owner) = self.nodes[id].owner else {
            return false;
        };
        let survived = self.nodes[owner].instance().is_some_and(|view| view.survived.get());
        survived && self.first_run_of == Some(owner)
    }

    /// Whether the view that an effect is attached to survived, if that is a single `#[view]` call.
    fn content_survived(&self, mut id: NodeId) -> Option<bool> {
        loop {
            let node = self.nodes.get(id)?;
            if let Some(instance) = node.instance() {
                return Some(instance.survived.get());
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
            Trigger::Task(_, Some(start)) => {
                let start = start.clone();
                self.queue(id, effect, move || Some(start()));
            }
            Trigger::Task(_, None) | Trigger::Disappear(_) | Trigger::Change(..) => {}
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

    /// Whether it also ran before the reload.
    fn is_repeat(&self, due: &Due) -> bool {
        self.content_survived(due.node).unwrap_or(due.in_surviving_run)
    }

    fn name_appearances(&mut self) {
        let (mut names, mut found) = (Vec::new(), Vec::new());
        for Due { kind, node, caller, .. } in &mut self.due {
            if let (DueKind::Appear { name: name @ None, .. }, Some(site)) = (kind, caller.site)
                && self.nodes.contains_key(*node)
            {
                found.push(((caller.view_id(), self.nodes.place(*node).ids), site));
                names.push(name);
            }
        }
        for (name, given) in names.into_iter().zip(appearances::name_all(found)) {
            *name = Some(given);
        }
    }

    /// Decides which `on_appear`s run though their views survived, and gives all that run again.
    pub fn resume(&mut self, appearances: Vec<Appearance>) -> Vec<Rerun> {
        let (settled, gone) = appearances.into_iter().partition(|old| old.settled);
        let gone = Undone::new(gone);
        self.name_appearances();
        let named = self.due.iter_mut().filter_map(|due| match &mut due.kind {
            DueKind::Appear { name: Some(name), past } => Some((&*name, past)),
            _ => None,
        });
        let (names, pasts): (Vec<_>, Vec<_>) = named.unzip();
        let added = appearances::added(settled, &names);
        for ((name, past), is_added) in names.into_iter().zip(pasts).zip(added) {
            if let Some(old) = gone.find(name) {
                let lasts = self.has_run && old.outside && old.code == name.code;
                *past = if lasts { Past::Lasting } else { Past::Undone };
            } else if is_added {
                *past = Past::Absent;
            }
        }
        let repeats = self.due.iter().filter(|due| self.is_repeat(due));
        let rerun = |due: &Due| {
            let on_appear = match due.kind {
                DueKind::Appear { past: Past::Undone, .. } => true,
                DueKind::Task => false,
                _ => return None,
            };
            let location = fault::location(due.caller.site?);
            Some(Rerun { view: due.caller.view_id(), location, on_appear })
        };
        repeats.filter_map(rerun).collect()
    }

    pub(super) fn run_effects(&mut self) {
        self.name_appearances();
        for mut due in std::mem::take(&mut self.due) {
            let is_spent =
                matches!(due.kind, DueKind::Appear { past: Past::Settled | Past::Lasting, .. })
                    && self.is_repeat(&due);
            if let DueKind::Appear { name: Some(name), past } = &due.kind
                && self.nodes.contains_key(due.node)
            {
                self.tasks.note_appearance(due.node, name, true);
                if *past == Past::Lasting {
                    self.tasks.note_outside(due.node, name);
                }
            }
            if self.nodes.contains_key(due.node) && !is_spent {
                let mut origin = Origin::default();
                if let DueKind::Appear { name, .. } = &mut due.kind {
                    origin.appearance = name.take().map(|name| Rc::new((due.node, name)));
                }
                let mut task = None;
                let written = self.transact_from(&origin, &due.caller, &mut || {
                    task = (due.run)().map(|future| {
                        Task::new(future, due.caller.clone(), Origin::default(), Life::Modifier)
                    });
                });
                if let Some((node, name)) = origin.appearance.as_deref()
                    && written.as_ref().is_some_and(only_acted_outside)
                {
                    self.tasks.note_outside(*node, name);
                }
                if let Some(task) = task.filter(|_| written.is_some()) {
                    self.tasks.start(due.node, task);
                }
            }
            fault::discard(due);
        }
    }
}

/// Whether an `on_appear` can only have set up something like a static. One that looked at stored
/// state alone may have chosen not to write, and might choose otherwise over the user's changes.
fn only_acted_outside(written: &Written) -> bool {
    !written.aimed_at_stored && !written.spawned && (written.read.transient || !written.read.stored)
}

fn without_task(run: impl FnOnce()) -> Option<Future> {
    run();
    None
}
