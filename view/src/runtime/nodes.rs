//! The tree of nodes, and the ways to walk it. None of them recurses, so depth is no danger.

use std::rc::Rc;

use devhost_protocol::{DropCause, Mark, Position, Value, ViewId};
use slotmap::SlotMap;

use super::node::{Node, NodeId};
use crate::fault::mark;
use crate::scope::Instance;
use crate::view::Kind;

/// Where a node stands in the body of its owner.
#[derive(Default)]
pub(super) struct Place {
    pub position: Position,
    pub ids: Vec<String>,
    pub id_values: Vec<(usize, Value)>,
    pub marks: Vec<Mark>,
    pub conditional: bool,
    /// The outermost lazy container above it. Those further in share its rows' fate, so the host
    /// need not know of them.
    pub container: Option<Position>,
}

impl Place {
    fn mark(&mut self, parent: &Node, member: u32) {
        let site = match parent.view.kind() {
            Kind::Group(group) if group.cause == Some(DropCause::BranchFlipped) => {
                let of = self.marks.last().copied().unwrap_or_default();
                return self.marks.push(Mark { branch: Some(member), ..of });
            }
            Kind::Group(group) => group.site,
            Kind::Element(element) => element.site,
            Kind::Reader(_, site) => Some(*site),
            _ => None,
        };
        self.marks.extend(site.map(|site| Mark { member, ..mark(site) }));
    }
}

#[derive(Default)]
pub(super) struct Nodes(SlotMap<NodeId, Node>);

impl std::ops::Deref for Nodes {
    type Target = SlotMap<NodeId, Node>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl std::ops::DerefMut for Nodes {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl Nodes {
    /// The nodes above one, nearest first.
    pub fn ancestors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self[id].parent, |id| self[*id].parent)
    }

    /// A node and all those below it, parents first.
    pub fn subtree(&self, top: NodeId) -> Vec<NodeId> {
        let (mut found, mut pending) = (Vec::new(), vec![top]);
        while let Some(id) = pending.pop() {
            found.push(id);
            pending.extend(self[id].children.iter().chain(self[id].error()).rev());
        }
        found
    }

    /// The elements that some siblings put in their container, in order.
    pub fn elements<'a>(&'a self, siblings: &'a [NodeId]) -> impl Iterator<Item = NodeId> {
        let mut levels = vec![siblings.iter()];
        std::iter::from_fn(move || {
            loop {
                let Some(&id) = levels.last_mut()?.next() else {
                    levels.pop();
                    continue;
                };
                let node = &self[id];
                match node.element() {
                    Some(element) if element.is_hoisted() => {}
                    Some(_) => return Some(id),
                    None => levels
                        .push(node.error().map_or(&node.children[..], std::slice::from_ref).iter()),
                }
            }
        })
    }

    /// The elements that follow one in its container.
    pub fn elements_after(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        self.steps_up(id, self[id].container).flat_map(|(child, parent)| {
            let later = self[parent].children.get(self[child].index + 1..);
            self.elements(later.unwrap_or_default())
        })
    }

    /// Whether an error stands in for an element, between it and its container.
    pub fn is_hidden(&self, id: NodeId) -> bool {
        let mut steps = self.steps_up(id, self[id].container);
        steps.any(|(child, parent)| self[parent].error().is_some_and(|error| *error != child))
    }

    /// Each child and its parent, from a node up to `top`.
    fn steps_up(&self, id: NodeId, top: NodeId) -> impl Iterator<Item = (NodeId, NodeId)> {
        let children = std::iter::once(id).chain(self.ancestors(id));
        children.take_while(move |child| *child != top).zip(self.ancestors(id))
    }

    /// The view in whose body a node stands.
    pub fn owner_of(&self, id: NodeId) -> Option<&Rc<Instance>> {
        self[self[id].owner?].instance()
    }

    pub fn owner_id(&self, id: NodeId) -> ViewId {
        let owner = self.owner_of(id);
        owner.map_or(ViewId::APP, |owner| owner.mounted.view)
    }

    pub fn place(&self, id: NodeId) -> Place {
        let owner = self[id].owner;
        let within_body = self.ancestors(id).take_while(|above| Some(*above) != owner);
        let mut path: Vec<_> = std::iter::once(id).chain(within_body).collect();
        path.reverse();

        let mut place = Place::default();
        for pair in path.windows(2) {
            let (parent, child) = (&self[pair[0]], &self[pair[1]]);
            place.mark(parent, child.key.index);
            if let Some(group) = parent.group() {
                place.conditional |= group.cause.is_some();
                if group.held.is_some() && place.container.is_none() {
                    place.container = Some(place.position.clone());
                }
            } else if parent.element().is_none() {
                continue;
            }
            place.position.push(child.key.index);
            place
                .id_values
                .extend(child.key.value_with_names().map(|id| (place.ids.len(), id.clone())));
            place.ids.extend(child.key.id.as_deref().map(String::from));
        }
        place
    }
}
