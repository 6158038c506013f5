//! Removes nodes, and tells the host whose state goes with them and whose it must hold.

use std::collections::BTreeSet;
use std::rc::Rc;

use devhost_protocol::{DropCause, Question};

use super::app::Runtime;
use super::node::{Node, NodeId, Role};
use crate::graph;
use crate::key::Key;
use crate::view::{Group, Kind};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Departure {
    Dropped(DropCause),
    /// It left the screen, and its lazy container holds its state.
    Suspended,
}

impl Runtime {
    /// Removes a subtree. The caller takes it out of its parent's children.
    pub(super) fn remove(&mut self, top: NodeId, departure: Departure) {
        self.screen.withdraw(&mut self.nodes, top);
        let (mut doomed, mut containers) = (Vec::new(), Vec::new());
        // The flag says whether the host has yet to hear of a view above the node.
        let mut pending = vec![(top, true)];
        while let Some((id, topmost)) = pending.pop() {
            if topmost {
                self.tell_of_view(id, departure);
                containers.extend(
                    self.nodes[id].group().and_then(|group| Some((id, group.held.clone()?))),
                );
            }
            let view = self.nodes[id].view.clone();
            if let Kind::Effect(_, effect) = view.kind() {
                self.effect_removed(id, effect);
            }
            let node = &self.nodes[id];
            let below = node.children.iter().chain(node.error()).rev().copied();
            pending.extend(below.map(|child| (child, topmost && node.call().is_none())));
            doomed.push(id);
        }
        // The mounted rows have gone by now, so a release only ever names state that is held.
        if let Departure::Dropped(cause) = departure {
            for (id, held) in containers {
                let is_nested = self.nodes.place(id).container.is_some();
                self.release(id, is_nested.then(|| held.iter().collect()), cause);
            }
        }
        let heir = self.nodes[top].owner.unwrap_or(self.root);
        let cause = match departure {
            Departure::Dropped(cause) => cause,
            Departure::Suspended => DropCause::LeftScreen,
        };
        let (first_cell, mut outliving) = (self.unused_cells.len(), Vec::new());
        for id in doomed {
            self.tasks.end_with(id, cause, heir, &mut outliving);
            if let Some(node) = self.nodes.remove(id) {
                self.retire(node, departure != Departure::Suspended);
            }
        }
        if !outliving.is_empty() {
            let kept = self.keep_cells_from(first_cell);
            for id in outliving {
                self.tasks.get_mut(id).into_iter().for_each(|it| it.origin.kept.push(kept.clone()));
            }
        }
    }

    /// Cells are freed only at the end of the frame, since `on_disappear` may still use them.
    pub(super) fn retire(&mut self, node: Node, dropped: bool) {
        match node.role {
            Role::Plain | Role::Element(_) => {}
            Role::Provider(cell) => self.unused_cells.push(cell),
            Role::Runner(runner) => {
                graph::remove(runner.observer);
                runner.locals.begin_run();
                runner.locals.sweep(&mut self.unused_cells);
                if let Some(instance) = runner.instance {
                    instance.retire(dropped, &mut self.unused_cells);
                }
            }
        }
    }

    fn tell_of_view(&self, id: NodeId, departure: Departure) {
        if let Some(instance) = self.nodes[id].instance() {
            let view = instance.mounted.view;
            self.channel.ask(match departure {
                Departure::Dropped(cause) => Question::Unmount { view, cause },
                Departure::Suspended => Question::Suspend(view),
            });
        }
    }

    /// Lets go of the rows that a lazy container held and holds no more.
    pub(super) fn release_rows(&self, id: NodeId, old: &Group, new: &Group) {
        let (Some(before), Some(after), Some(cause)) = (&old.held, &new.held, new.cause) else {
            return;
        };
        if Rc::ptr_eq(before, after) {
            return;
        }
        // The host goes by ids, so a row stays as long as any row with its id does.
        let is_member = |key: &Key| new.members.iter().any(|member| member.key == *key);
        let gone = before.difference(after).filter(|key| key.index == 0 && !is_member(key));
        let gone: Vec<_> = gone.collect();
        if !gone.is_empty() {
            self.release(id, Some(gone), cause);
        }
    }

    /// Releases these rows of a container, or else all of them.
    fn release(&self, id: NodeId, rows: Option<Vec<&Key>>, cause: DropCause) {
        let place = self.nodes.place(id);
        let rows = match rows {
            None => vec![place.ids],
            Some(keys) => {
                let ids: BTreeSet<_> = keys.into_iter().map(Key::text).collect();
                let path = |id: &str| [place.ids.as_slice(), &[id.into()]].concat();
                ids.into_iter().map(path).collect()
            }
        };
        self.channel.ask(Question::Release {
            parent: self.nodes.owner_id(id),
            container: place.container.unwrap_or(place.position),
            rows,
            cause,
        });
    }
}
