//! Keeps track of what the page has, and makes the patches that bring it in line with the nodes.
//!
//! Only the elements that reconciling marked are looked at, so a frame costs what changed in it.

use std::collections::{BTreeSet, HashMap, HashSet};

use devhost_protocol::{Element, ElementId, Patch, Props};

use super::node::{NodeId, Nodes, Role, Shown};

#[derive(Default)]
pub(super) struct Screen {
    /// The elements whose children may have changed, outermost first.
    rearranged: BTreeSet<(usize, NodeId)>,
    /// The elements whose props may have changed.
    pub restyled: Vec<NodeId>,
    /// The elements that are shown at the root, oldest first.
    pub hoisted: Vec<NodeId>,
    pub targets: HashMap<ElementId, NodeId>,
    last_id: u32,
}

impl Screen {
    /// Notes that what this node puts in its container has changed.
    pub fn rearranged(&mut self, nodes: &Nodes, id: NodeId) {
        let container = nodes[id].container;
        if nodes[container].shown().is_some() {
            self.rearranged.insert((nodes[container].depth, container));
        }
    }

    pub fn patches(&mut self, nodes: &mut Nodes) -> Vec<Patch> {
        let mut patches = Vec::new();
        self.hoisted.retain(|id| nodes.contains_key(*id));
        for (_, id) in std::mem::take(&mut self.rearranged) {
            self.arrange(nodes, id, &mut patches);
        }
        for id in std::mem::take(&mut self.restyled) {
            patches.extend(restyle(nodes, id));
        }
        patches
    }

    /// The elements that are an element's children on the page.
    fn members(&self, nodes: &Nodes, container: NodeId) -> Vec<NodeId> {
        let mut members = Vec::new();
        let mut pending: Vec<_> = nodes[container].children.iter().rev().copied().collect();
        while let Some(id) = pending.pop() {
            let node = &nodes[id];
            if node.element().is_some() {
                members.extend((!node.is_hoisted()).then_some(id));
            } else if let Some(error) = node.runner().and_then(|runner| runner.error) {
                pending.push(error);
            } else {
                pending.extend(node.children.iter().rev());
            }
        }
        if nodes[container].parent.is_none() {
            let has_failed = |id| nodes[id].runner().is_some_and(|runner| runner.error.is_some());
            let is_visible = |id: &&NodeId| !nodes.ancestors(**id).any(has_failed);
            members.extend(self.hoisted.iter().filter(is_visible));
        }
        members
    }

    fn arrange(&mut self, nodes: &mut Nodes, container: NodeId, patches: &mut Vec<Patch>) {
        let Some(Role::Element(Some(shown))) = nodes.get_mut(container).map(|node| &mut node.role)
        else {
            return;
        };
        let (parent, old) = (shown.id, std::mem::take(&mut shown.children));
        let members = self.members(nodes, container);

        let wanted: HashSet<_> = members.iter().collect();
        let mut old_places = HashMap::new();
        for (place, (node, id)) in old.into_iter().enumerate() {
            if wanted.contains(&node) {
                old_places.insert(node, place);
            } else {
                self.forget(nodes, node);
                patches.push(Patch::Remove { id });
            }
        }

        let places: Vec<_> = members.iter().map(|id| old_places.get(id).copied()).collect();
        let mut unmoved = longest_rising(&places).into_iter().peekable();
        let mut children = Vec::with_capacity(members.len());
        for (index, node) in members.iter().copied().enumerate() {
            let stays = unmoved.next_if_eq(&index).is_some();
            let before = unmoved.peek().and_then(|next| nodes[members[*next]].shown());
            let before = before.map(|next| next.id);
            let id = match nodes[node].shown().map(|shown| shown.id) {
                Some(id) => {
                    patches.extend((!stays).then_some(Patch::Move { id, parent, before }));
                    id
                }
                None => {
                    let elements = self.show(nodes, node, parent);
                    let id = elements[0].id;
                    patches.push(Patch::Insert { before, elements });
                    id
                }
            };
            children.push((node, id));
        }
        if let Role::Element(Some(shown)) = &mut nodes[container].role {
            shown.children = children;
        }
    }

    fn next_id(&mut self) -> ElementId {
        self.last_id += 1;
        ElementId(self.last_id)
    }

    /// Lists a subtree that the page does not have yet.
    fn show(&mut self, nodes: &mut Nodes, top: NodeId, parent: ElementId) -> Vec<Element> {
        let mut elements = Vec::new();
        let mut pending = vec![(top, self.next_id(), parent)];
        while let Some((node, id, parent)) = pending.pop() {
            let members = self.members(nodes, node).into_iter();
            let children: Vec<_> = members.map(|child| (child, self.next_id())).collect();
            pending.extend(children.iter().rev().map(|(child, child_id)| (*child, *child_id, id)));
            let view = nodes[node].view.clone();
            elements.extend(view.element().map(|element| Element {
                id,
                parent,
                kind: element.kind.into(),
                props: element.props.clone(),
                view: nodes.owner_id(node),
                key: nodes.place(node).ids.join("/"),
            }));
            nodes[node].role = Role::Element(Some(Shown { id, view, children }));
            self.targets.insert(id, node);
        }
        elements
    }

    /// Notes that the page has lost a subtree. Its nodes may live on, behind an error.
    fn forget(&mut self, nodes: &mut Nodes, top: NodeId) {
        let mut pending = vec![top];
        while let Some(id) = pending.pop() {
            if let Some(Role::Element(shown)) = nodes.get_mut(id).map(|node| &mut node.role)
                && let Some(shown) = shown.take()
            {
                self.targets.remove(&shown.id);
                pending.extend(shown.children.iter().map(|(child, _)| *child));
            }
        }
    }
}

fn restyle(nodes: &mut Nodes, id: NodeId) -> Option<Patch> {
    let node = nodes.get_mut(id)?;
    let Role::Element(Some(shown)) = &mut node.role else {
        return None;
    };
    let sent = std::mem::replace(&mut shown.view, node.view.clone());
    let (old, new) = (&sent.element()?.props, &node.view.element()?.props);
    let removed = old.keys().filter(|name| !new.contains_key(*name));
    let changed = new.iter().filter(|(name, value)| old.get(*name) != Some(value));
    let props: Props = removed
        .map(|name| (name.clone(), serde_json::Value::Null))
        .chain(changed.map(|(name, value)| (name.clone(), value.clone())))
        .collect();
    let id = shown.id;
    (!props.is_empty()).then_some(Patch::Update { id, props })
}

/// The indexes of a longest rising run among the places: the most children that need not move.
fn longest_rising(places: &[Option<usize>]) -> Vec<usize> {
    // For each length, the index at which the run of that length with the lowest last place ends.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = vec![None; places.len()];
    for (index, place) in places.iter().enumerate().filter(|(_, place)| place.is_some()) {
        let length = ends.partition_point(|end| places[*end] < *place);
        previous[index] = ends[..length].last().copied();
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let mut run: Vec<_> = std::iter::successors(ends.pop(), |index| previous[*index]).collect();
    run.reverse();
    run
}
