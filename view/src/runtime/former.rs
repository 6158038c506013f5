//! The nodes that an edit took off the screen, while the new code may still take them over.
//!
//! A view that mounts finds its former self here. If the edit cannot have reached it, it goes on as
//! it was, with its tasks and all below it. Otherwise it starts anew, as in a reload.

use std::collections::HashSet;
use std::rc::Rc;

use devhost_protocol::{Answer, Question, ViewId};

use super::app::{Former, Runtime};
use super::node::{NodeId, Role};
use crate::cell::Cell;
use crate::graph;
use crate::scope::Instance;
use crate::state::Setting;
use crate::view::Kind;

impl Former {
    /// The cell through which the former body of `owner` provided this same value.
    pub fn provider(&mut self, owner: Option<NodeId>, setting: &Setting) -> Option<Cell> {
        let is_it = |(view, key, cell): &(NodeId, _, Cell)| {
            (Some(*view), *key) == (owner, setting.key) && cell.equals(&setting.value, setting.same)
        };
        Some(self.providers.remove(self.providers.iter().position(is_it)?).2)
    }
}

impl Runtime {
    /// Puts a call and all below it aside. The caller gives its parent another child.
    pub(super) fn put_aside(&mut self, top: NodeId) {
        self.screen.withdraw(&mut self.nodes, top);
        for id in self.nodes.subtree(top) {
            self.former.views.extend(self.nodes[id].instance().map(|it| (it.mounted.view, id)));
        }
        self.former.tops.push(top);
    }

    /// Lets the former node of a mounting view take the place of its new one, if nothing differs.
    pub(super) fn take_back(&mut self, new: NodeId, instance: &Instance) -> bool {
        let view = instance.mounted.view;
        let Some(&old) = self.former.views.get(&view) else { return false };
        let (was, is) = (&self.nodes[old], &self.nodes[new]);
        let is_same = !self.former.edited.contains(&view)
            && was.instance().is_some_and(|it| Rc::ptr_eq(&it.definition, &instance.definition))
            && was.environment.has_cells_of(&is.environment)
            && (was.call().zip(is.call()))
                .is_some_and(|(was, is)| self.compare(new, || is.is_as_good_as(was)));
        if !is_same || self.channel.ask(Question::Keep(view)) != Answer::Kept(true) {
            return false;
        }
        self.detach(old);
        let mut placed = self.nodes.remove(new).expect("it has just been made");
        let node = &mut self.nodes[old];
        let (former_depth, former_container) = (node.depth, node.container);
        std::mem::swap(&mut placed.role, &mut node.role);
        placed.children = std::mem::take(&mut node.children);
        let (parent, depth, container) = (placed.parent, placed.depth, placed.container);
        placed.instance().inspect(|instance| instance.survived.set(true));
        let unused = std::mem::replace(node, placed);
        self.retire(unused, false);
        let siblings = parent.into_iter().flat_map(|parent| self.nodes[parent].children.clone());
        if let Some((parent, index)) = parent.zip(siblings.into_iter().position(|id| id == new)) {
            self.nodes[parent].children[index] = old;
        }

        for id in self.nodes.subtree(old).into_iter().skip(1) {
            let node = &mut self.nodes[id];
            node.depth = node.depth + depth - former_depth;
            if node.container == former_container && !node.is_hoisted() {
                node.container = container;
            }
            if let Some(observer) = node.runner().map(|it| it.observer) {
                graph::renotify(observer, self.notifier(id));
            }
        }
        graph::renotify(self.nodes[old].runner_mut().observer, self.notifier(old));
        self.screen.reveal(&self.nodes, old);
        // It may have other modifiers now.
        self.notifier(old)();
        self.former.kept.push(old);
        true
    }

    /// Ends the former self of a view that mounts again, and leaves it the cells of its stored state
    /// and its settings. So a view below that only has handles to those need not start anew.
    pub(super) fn succeed(&mut self, new: NodeId, instance: &Rc<Instance>) {
        let view = instance.mounted.view;
        let Some(old) = self.former.views.remove(&view) else { return };
        if self.former.holders.contains(&view) {
            self.detach(old);
            return self.drop_former(old);
        }
        let mut pending = vec![old];
        while let Some(id) = pending.pop() {
            self.tasks.cut_off(id);
            let node = &mut self.nodes[id];
            if let (Kind::Provider(_, setting, _), Role::Provider(cell)) =
                (node.view.kind(), &node.role)
            {
                self.former.providers.push((new, setting.key, *cell));
                node.role = Role::Plain;
            }
            let in_body = |child: &&NodeId| self.nodes[**child].call().is_none();
            pending.extend(self.nodes[id].children.iter().filter(in_body).rev());
        }
        if let Some(former) = self.nodes[old].runner_mut().instance.take() {
            instance.inherit(&former);
            let mut rest = Vec::new();
            former.retire(true, &mut rest);
            rest.into_iter().for_each(Cell::free);
            self.former.heirs.push(instance.clone());
        }
    }

    /// Drops all that the new code did not take.
    pub(super) fn drop_all_former(&mut self) {
        std::mem::take(&mut self.former.tops).into_iter().for_each(|top| self.drop_former(top));
        let Former { providers, heirs, .. } = std::mem::take(&mut self.former);
        self.unused_cells.extend(providers.into_iter().map(|(.., cell)| cell));
        self.unused_cells.extend(heirs.iter().flat_map(|heir| heir.unclaimed()));
    }

    /// The host hears nothing of the views: it parks the state of those that did not mount.
    fn drop_former(&mut self, top: NodeId) {
        let (doomed, first_cell) = (self.nodes.subtree(top), self.unused_cells.len());
        doomed.iter().for_each(|id| self.tasks.cut_off(*id));
        for id in doomed {
            let node = self.nodes.remove(id).expect("it was in the subtree");
            node.instance().inspect(|it| _ = self.former.views.remove(&it.mounted.view));
            // The slots of a helper may be its successor's by now.
            self.retire(node, false);
        }
        self.unused_cells.drain(first_cell..).for_each(Cell::free);
    }

    /// The views above it are no longer whole.
    fn detach(&mut self, id: NodeId) {
        self.former.tops.retain(|top| *top != id);
        let above = self.nodes.ancestors(id).filter_map(|id| self.nodes[id].instance());
        let above: HashSet<ViewId> = above.map(|instance| instance.mounted.view).collect();
        self.former.edited.extend(above);
        if let Some(parent) = self.nodes[id].parent.take() {
            self.nodes[parent].children.retain(|child| *child != id);
        }
    }
}
