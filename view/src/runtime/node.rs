//! A node, which gives a view value an identity that lasts from one run to the next.

use std::rc::Rc;

use devhost_protocol::ElementId;

use crate::cell::Cell;
use crate::graph::Attribute;
use crate::key::Key;
use crate::scope::{Environment, Instance, Locals};
use crate::view::element::{Element, Modifier, Standing};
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
            Kind::Element(element) if pending.0.is_some() => {
                let layers =
                    std::iter::successors(pending.0.as_deref(), |layer| layer.1.0.as_deref());
                let modified = layers.fold(element.clone(), |element, layer| {
                    if element.standing == Standing::Inline { layer.0(element) } else { element }
                });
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
    /// Its index among its parent's children.
    pub index: usize,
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

    /// The element that stands in for its children, after a panic.
    pub fn error(&self) -> Option<&NodeId> {
        self.runner()?.error.as_ref()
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
        self.element().is_some_and(Element::is_hoisted)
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
