//! The tree of nodes, which gives view values an identity that lasts from one run to the next.

use std::rc::Rc;

use devhost_protocol::{ElementId, Position, ViewId};
use slotmap::SlotMap;

use crate::cell::Cell;
use crate::graph::Attribute;
use crate::key::Key;
use crate::scope::{Environment, Instance, Locals};
use crate::view::element::{Element, Modifier};
use crate::view::{AnyView, Call, Group, Kind};

slotmap::new_key_type! {
    pub(super) struct NodeId;
}

/// The modifiers that are on their way down to an element, innermost first.
#[derive(Clone, Default)]
pub(super) struct Pending(Option<Rc<(Modifier, Pending)>>);

impl PartialEq for Pending {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }
}

impl Pending {
    /// Gives a view with no modifier around it, and the modifiers that must go further down.
    pub fn resolve(&self, mut view: &AnyView) -> (AnyView, Self) {
        let mut pending = self.clone();
        while let Kind::Modified(inner, modifier) = view.kind() {
            pending = Self(Some(Rc::new((modifier.clone(), pending))));
            view = inner;
        }
        match view.kind() {
            Kind::Element(element) if pending.0.is_some() && !element.hoisted => {
                let links = std::iter::successors(pending.0.as_deref(), |link| link.1.0.as_deref());
                let modified = links.fold(element.clone(), |element, link| link.0(element));
                (modified.view(), Self::default())
            }
            Kind::Element(_) => (view.clone(), Self::default()),
            _ => (view.clone(), pending),
        }
    }
}

pub(super) struct Node {
    pub parent: Option<NodeId>,
    pub key: Key,
    pub depth: usize,
    /// The nearest `#[view]` above it.
    pub owner: Option<NodeId>,
    /// The nearest element above it; for a hoisted element, the root.
    pub container: NodeId,
    pub environment: Environment,
    /// What its parent last gave it.
    pub given: (AnyView, Pending),
    /// The same, resolved.
    pub view: AnyView,
    pub modifiers: Pending,
    pub children: Vec<NodeId>,
    pub role: Role,
}

pub(super) enum Role {
    Plain,
    /// An element, and what the page has of it.
    Element(Option<Shown>),
    /// A `#[view]` call or a reader.
    Runner(Box<Runner>),
    Provider(Cell),
}

pub(super) struct Shown {
    pub id: ElementId,
    /// The view whose props were sent.
    pub view: AnyView,
    pub children: Vec<(NodeId, ElementId)>,
}

pub(super) struct Runner {
    pub observer: Attribute,
    /// A call has one as soon as the host has named it. A reader has none.
    pub instance: Option<Rc<Instance>>,
    pub locals: Rc<Locals>,
    /// The result of the last run that did not panic.
    pub output: Option<AnyView>,
    /// The element that is shown in place of the children, which stay mounted, after a panic.
    pub error: Option<NodeId>,
    /// Whether the last run that did not panic had the present arguments.
    pub same_arguments: bool,
    /// How many `#[view]` calls stand above it, and it.
    pub nesting: usize,
}

impl Node {
    pub fn runner(&self) -> Option<&Runner> {
        match &self.role {
            Role::Runner(runner) => Some(runner),
            _ => None,
        }
    }

    pub fn runner_mut(&mut self) -> &mut Runner {
        match &mut self.role {
            Role::Runner(runner) => runner,
            _ => unreachable!("only calls and readers are run"),
        }
    }

    pub fn instance(&self) -> Option<&Rc<Instance>> {
        self.runner()?.instance.as_ref()
    }

    pub fn shown(&self) -> Option<&Shown> {
        match &self.role {
            Role::Element(shown) => shown.as_ref(),
            _ => None,
        }
    }

    pub fn element(&self) -> Option<&Element> {
        self.view.element()
    }

    pub fn group(&self) -> Option<&Group> {
        match self.view.kind() {
            Kind::Group(group) => Some(group),
            _ => None,
        }
    }

    pub fn call(&self) -> Option<&Call> {
        match self.view.kind() {
            Kind::Call(call) => Some(call),
            _ => None,
        }
    }

    pub fn is_hoisted(&self) -> bool {
        self.element().is_some_and(|element| element.hoisted)
    }
}

impl AnyView {
    pub(super) fn element(&self) -> Option<&Element> {
        match self.kind() {
            Kind::Element(element) => Some(element),
            _ => None,
        }
    }
}

/// Where a node stands in the body of its owner.
#[derive(Default)]
pub(super) struct Place {
    pub position: Position,
    pub ids: Vec<String>,
    pub conditional: bool,
    /// The outermost lazy container above it. Those further in share its rows' fate, so the host
    /// need not know of them.
    pub container: Option<Position>,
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
            if let Some(group) = parent.group() {
                place.conditional |= group.cause.is_some();
                if group.held.is_some() && place.container.is_none() {
                    place.container = Some(place.position.clone());
                }
            } else if parent.element().is_none() {
                continue;
            }
            place.position.push(child.key.index);
            place.ids.extend(child.key.id.as_deref().map(String::from));
        }
        place
    }
}
