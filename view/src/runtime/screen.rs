//! Keeps track of what the page has, and makes the patches that bring it in line with the nodes.
//!
//! Reconciling says which elements came, moved or went. Only those and their next neighbours are
//! looked at, so a frame costs what changed in it, however many siblings there are.

use std::collections::{HashMap, HashSet};

use devhost_protocol::{Element, ElementId, Patch, Props};

use super::node::{NodeId, Role, Shown};
use super::nodes::Nodes;

#[derive(Default)]
pub(super) struct Screen {
    patches: Vec<Patch>,
    /// The elements that are new or have moved. All the others are in the right order on the page.
    unplaced: HashSet<NodeId>,
    /// The same, in the order in which they were noted.
    queue: Vec<NodeId>,
    /// The elements whose props may have changed.
    pub restyled: Vec<NodeId>,
    /// The hoisted elements on the page, oldest first. They follow the root's own children.
    hoisted: Vec<ElementId>,
    pub targets: HashMap<ElementId, NodeId>,
    last_id: u32,
    /// How many times an element has needed a place.
    unplacings: usize,
}

impl Screen {
    /// Notes that an element needs a place. One in a container that the page lacks comes with that.
    pub fn unplace(&mut self, nodes: &Nodes, id: NodeId) {
        self.unplacings += 1;
        if nodes[nodes[id].container].shown().is_some() && self.unplaced.insert(id) {
            self.queue.push(id);
        }
    }

    /// Notes a new order of siblings, given as the place that each had. The fewest of them move.
    pub fn reorder(&mut self, nodes: &Nodes, siblings: &[NodeId], places: &[usize]) {
        let mut unmoved = longest_rising(places).into_iter().peekable();
        for (index, sibling) in siblings.iter().enumerate() {
            if unmoved.next_if_eq(&index).is_none() {
                for element in nodes.elements(std::slice::from_ref(sibling)) {
                    self.unplace(nodes, element);
                }
            }
        }
    }

    /// Takes a subtree off the page. Its nodes may live on, behind an error.
    pub fn withdraw(&mut self, nodes: &mut Nodes, top: NodeId) {
        for id in nodes.subtree(top) {
            if let Role::Element(shown) = &mut nodes[id].role
                && let Some(Shown { id: element, .. }) = shown.take()
            {
                self.targets.remove(&element);
                if nodes[nodes[id].container].shown().is_some() {
                    self.hoisted.retain(|other| *other != element);
                    self.patches.push(Patch::Remove { id: element });
                }
            }
        }
    }

    /// Puts back a subtree that was behind an error.
    pub fn reveal(&mut self, nodes: &Nodes, top: NodeId) {
        for id in nodes.subtree(top) {
            if nodes[id].element().is_some() {
                self.unplace(nodes, id);
            }
        }
    }

    /// How much has been noted so far.
    pub fn mark(&self) -> [usize; 3] {
        [self.patches.len(), self.unplacings, self.restyled.len()]
    }

    /// Whether what has been noted since a mark will change the page.
    pub fn changed_since(
        &self,
        [patches, unplacings, restyled]: [usize; 3],
        nodes: &Nodes,
    ) -> bool {
        let differs = |id: &NodeId| {
            let node = nodes.get(*id)?;
            Some(node.shown()?.view.element()?.props != node.element()?.props)
        };
        self.patches.len() > patches
            || self.unplacings > unplacings
            || self.restyled[restyled..].iter().any(|id| differs(id) == Some(true))
    }

    pub fn take_patches(&mut self, nodes: &mut Nodes) -> Vec<Patch> {
        for id in std::mem::take(&mut self.queue) {
            if self.unplaced.contains(&id) && nodes.contains_key(id) && !nodes.is_hidden(id) {
                self.place(nodes, id);
            }
        }
        self.unplaced = HashSet::new();
        for id in std::mem::take(&mut self.restyled) {
            self.patches.extend(restyle(nodes, id));
        }
        std::mem::take(&mut self.patches)
    }

    /// Places an element, and the unplaced ones straight after it, in front of the next placed one.
    fn place(&mut self, nodes: &mut Nodes, first: NodeId) {
        let Some(parent) = nodes[nodes[first].container].shown().map(|shown| shown.id) else {
            return;
        };
        let mut run = vec![first];
        let mut before = None;
        if !nodes[first].is_hoisted() {
            let mut following = nodes.elements_after(first).peekable();
            run.extend(std::iter::from_fn(|| following.next_if(|id| self.unplaced.contains(id))));
            let next = following.next().and_then(|id| Some(nodes[id].shown()?.id));
            before = next.or(self.hoisted.first().copied().filter(|_| parent == ElementId::ROOT));
        }
        for node in run {
            self.unplaced.remove(&node);
            let patch = match nodes[node].shown().map(|shown| shown.id) {
                Some(id) => Patch::Move { id, parent, before },
                None => {
                    let elements = self.show(nodes, node, parent);
                    self.hoisted.extend(nodes[node].is_hoisted().then_some(elements[0].id));
                    Patch::Insert { before, elements }
                }
            };
            self.patches.push(patch);
        }
    }

    /// Lists a subtree that the page does not have yet.
    fn show(&mut self, nodes: &mut Nodes, top: NodeId, parent: ElementId) -> Vec<Element> {
        let mut elements = Vec::new();
        let mut pending = vec![(top, parent)];
        while let Some((node, parent)) = pending.pop() {
            self.last_id += 1;
            let id = ElementId(self.last_id);
            let first_child = pending.len();
            pending.extend(nodes.elements(&nodes[node].children).map(|child| (child, id)));
            pending[first_child..].reverse();

            let view = nodes[node].view.clone();
            elements.extend(view.element().map(|element| Element {
                id,
                parent,
                kind: element.kind.into(),
                props: element.props.clone(),
                view: nodes.owner_id(node),
                key: nodes.place(node).ids.join("/"),
            }));
            nodes[node].role = Role::Element(Some(Shown { id, view }));
            self.targets.insert(id, node);
            self.unplaced.remove(&node);
        }
        elements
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
fn longest_rising(places: &[usize]) -> Vec<usize> {
    // For each length, the index at which the run of that length with the lowest last place ends.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = vec![None; places.len()];
    for (index, place) in places.iter().enumerate() {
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
