//! Matches a run's view value against the nodes of the last one, following its static structure.
//!
//! It stops at each `#[view]` call and queues it, so one pass covers one body. It emits no patch.

use std::collections::HashMap;
use std::mem::discriminant;
use std::rc::Rc;

use devhost_protocol::DropCause;

use super::app::Runtime;
use super::node::{Node, NodeId, Pending, Role, Runner};
use super::unmount::Departure;
use crate::graph;
use crate::key::Key;
use crate::view::{AnyView, Group, Kind, Member};

/// Whether the node of one view can go on as the node of another.
fn fits(old: &Kind, new: &Kind) -> bool {
    match (old, new) {
        (Kind::Element(old), Kind::Element(new)) => old.kind == new.kind,
        (Kind::Group(old), Kind::Group(new)) => {
            old.cause == new.cause && old.held.is_some() == new.held.is_some()
        }
        (Kind::Call(old), Kind::Call(new)) => old.is_same_call(new),
        (Kind::Reader(..), Kind::Reader(..)) => true,
        (Kind::Provider(_, old, _), Kind::Provider(_, new, _)) => old.key == new.key,
        (Kind::Effect(_, old), Kind::Effect(_, new)) => {
            old.site == new.site && discriminant(&old.trigger) == discriminant(&new.trigger)
        }
        _ => false,
    }
}

impl Runtime {
    /// Makes a node's only child show this view.
    pub(super) fn set_child(&mut self, id: NodeId, view: &AnyView) {
        let old = self.nodes[id].children.pop();
        let child = self.update(id, old, &Key::default(), view);
        self.nodes[id].children.push(child);
    }

    /// Brings a child of `parent` up to date, or makes one. Returns the node that now shows the view.
    pub(super) fn update(
        &mut self,
        parent: NodeId,
        old: Option<NodeId>,
        key: &Key,
        view: &AnyView,
    ) -> NodeId {
        let given = (view.clone(), self.nodes[parent].modifiers.clone());
        if let Some(id) = old.filter(|id| self.nodes[*id].given == given) {
            return id;
        }
        let (view, modifiers) = given.1.resolve(view);
        match old {
            Some(id) if fits(self.nodes[id].view.kind(), view.kind()) => {
                let node = &mut self.nodes[id];
                node.given = given;
                let same_modifiers = node.modifiers == modifiers;
                node.modifiers = modifiers;
                let previous = std::mem::replace(&mut node.view, view);
                self.revise(id, previous, same_modifiers);
                id
            }
            _ => {
                if let Some(id) = old {
                    self.remove(id, Departure::Dropped(DropCause::BranchFlipped));
                }
                let id = self.insert(parent, key, given, view, modifiers);
                self.fill(id);
                id
            }
        }
    }

    fn insert(
        &mut self,
        parent: NodeId,
        key: &Key,
        given: (AnyView, Pending),
        view: AnyView,
        modifiers: Pending,
    ) -> NodeId {
        let above = &self.nodes[parent];
        let owner = above.call().map(|_| parent).or(above.owner);
        let container = match view.element() {
            Some(element) if element.is_hoisted() => self.root,
            _ => above.element().map_or(above.container, |_| parent),
        };
        let environment = match (above.view.kind(), &above.role) {
            (Kind::Provider(_, value, _), Role::Provider(cell)) => {
                above.environment.with(value.key, *cell)
            }
            _ => above.environment.clone(),
        };
        let node = Node {
            parent: Some(parent),
            key: key.clone(),
            index: 0,
            depth: above.depth + 1,
            owner,
            container,
            environment,
            given,
            view,
            modifiers,
            children: Vec::new(),
            role: Role::Plain,
        };
        self.nodes.insert(node)
    }

    /// Gives a new node its role and its children.
    fn fill(&mut self, id: NodeId) {
        let view = self.nodes[id].view.clone();
        match view.kind() {
            Kind::Element(element) => {
                self.nodes[id].role = Role::Element(None);
                self.screen.unplace(&self.nodes, id);
                self.set_members(id, &element.children, None);
            }
            Kind::Group(group) => {
                if group.held.is_some() {
                    self.arrivals.containers.push(id);
                }
                self.set_members(id, &group.members, Some(group));
            }
            Kind::Call(_) => {
                self.make_runner(id);
                self.arrivals.views.push(id);
                self.arrivals.to_visit.push(id);
            }
            Kind::Reader(..) => {
                self.make_runner(id);
                self.refresh(id);
            }
            Kind::Provider(content, setting, site) => {
                let former = self.former.provider(self.nodes[id].owner, setting);
                self.nodes[id].role = Role::Provider(former.unwrap_or_else(|| setting.cell(site)));
                self.set_child(id, content);
            }
            Kind::Effect(content, effect) => {
                self.effect_added(id, effect);
                self.set_child(id, content);
            }
            Kind::Modified(..) => unreachable!("a node's view is resolved"),
        }
    }

    fn make_runner(&mut self, id: NodeId) {
        let node = &self.nodes[id];
        let outer = node.owner.and_then(|owner| self.nodes[owner].runner());
        let notify = self.notifier(id);
        self.nodes[id].role = Role::Runner(Box::new(Runner {
            observer: graph::add(graph::Role::Observer(notify)),
            instance: None,
            locals: Rc::default(),
            output: None,
            error: None,
            same_arguments: false,
            nesting: outer.map_or(0, |outer| outer.nesting) + 1,
        }));
    }

    /// Carries a node over from the view that it showed to the one that it has now.
    fn revise(&mut self, id: NodeId, previous: AnyView, same_modifiers: bool) {
        let view = self.nodes[id].view.clone();
        match (previous.kind(), view.kind()) {
            (_, Kind::Element(element)) => {
                self.screen.restyled.push(id);
                self.set_members(id, &element.children, None);
            }
            (Kind::Group(old), Kind::Group(new)) => {
                self.set_members(id, &new.members, Some(new));
                self.release_rows(id, old, new);
            }
            (Kind::Call(old), Kind::Call(new)) => {
                let trusted = !(self.code_was_edited && new.own_equality);
                let equal =
                    view == previous || (trusted && self.compare(id, || new.has_arguments_of(old)));
                if equal {
                    // The next comparison must be with what the body saw, or an equality that
                    // allows small differences would let them add up.
                    self.nodes[id].view = previous.clone();
                    if self.tracer.is_some() {
                        self.trace_skip(id);
                    }
                } else {
                    self.invalidate(id);
                }
                if !(equal && same_modifiers) {
                    self.arrivals.to_visit.push(id);
                }
            }
            (_, Kind::Reader(..)) => {
                if view != previous {
                    self.invalidate(id);
                }
                self.refresh(id);
            }
            (Kind::Provider(_, old, _), Kind::Provider(content, new, _)) => {
                let equal = self.compare(id, || (new.same)(&old.value, &new.value));
                if let (Role::Provider(cell), false) = (&self.nodes[id].role, equal) {
                    cell.replace(new.value.clone());
                    self.tracer.iter_mut().for_each(|tracer| tracer.note_change());
                }
                self.set_child(id, content);
            }
            (Kind::Effect(_, old), Kind::Effect(content, new)) => {
                if view != previous {
                    self.effect_revised(id, old, new);
                }
                self.set_child(id, content);
            }
            _ => unreachable!("a node keeps its kind"),
        }
    }

    fn invalidate(&mut self, id: NodeId) {
        let runner = self.nodes[id].runner_mut();
        runner.same_arguments = false;
        graph::invalidate(runner.observer);
    }

    fn set_members(&mut self, id: NodeId, members: &[Member], group: Option<&Group>) {
        let old = std::mem::take(&mut self.nodes[id].children);
        let old_keys = old.iter().map(|child| &self.nodes[*child].key);
        let matches = if old_keys.eq(members.iter().map(|member| &member.key)) {
            old.into_iter().map(Some).collect()
        } else {
            self.match_by_key(old, members, group)
        };
        let mut children = Vec::with_capacity(members.len());
        for (old, member) in matches.into_iter().zip(members) {
            let child = self.update(id, old, &member.key, &member.view);
            self.nodes[child].index = children.len();
            children.push(child);
        }
        self.nodes[id].children = children;
    }

    /// Finds each member's node, and removes the nodes that have no member.
    fn match_by_key(
        &mut self,
        old: Vec<NodeId>,
        members: &[Member],
        group: Option<&Group>,
    ) -> Vec<Option<NodeId>> {
        let mut matches = vec![None; members.len()];
        if old.is_empty() {
            return matches;
        }
        let places: HashMap<_, _> = members.iter().map(|member| &member.key).zip(0..).collect();
        let cause = group.and_then(|group| group.cause);
        let held = group.and_then(|group| group.held.as_ref());
        for child in old {
            let key = &self.nodes[child].key;
            if let Some(place) = places.get(key) {
                matches[*place] = Some(child);
            } else if held.is_some_and(|held| held.contains(key)) {
                self.remove(child, Departure::Suspended);
            } else {
                self.remove(child, Departure::Dropped(cause.unwrap_or(DropCause::BranchFlipped)));
            }
        }
        let kept: Vec<_> = matches.iter().flatten().copied().collect();
        let old_places: Vec<_> = kept.iter().map(|id| self.nodes[*id].index).collect();
        self.screen.reorder(&self.nodes, &kept, &old_places);
        matches
    }
}
