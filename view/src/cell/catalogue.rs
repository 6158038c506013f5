//! Describes cells to a person: what each is, and what it was computed from. It reads no value.

use std::collections::HashSet;
use std::rc::Rc;

use devhost_protocol::{Dependency, DependencyId, DependencyKind, SlotId};

use super::{Cell, entry};
use crate::definition::{self, Definition};
use crate::fault;
use crate::graph::{self, Attribute};

/// What a cell is to the app.
#[derive(Clone, Default)]
pub(crate) enum Label {
    State(SlotId, Rc<Definition>),
    /// A part of another cell's value, and its name if it has one.
    Field(Attribute, &'static str),
    Derived,
    Binding,
    /// The name of the key's type.
    Environment(&'static str),
    Internal(&'static str),
    /// It only passes changes on, so its sources stand in its place.
    Passage,
    #[default]
    Unknown,
}

impl Cell {
    pub(crate) fn labelled(self, label: Label) -> Self {
        entry(self.attribute, |entry| entry.label = label);
        self
    }
}

/// The descriptions of the cells that have been mentioned.
#[derive(Default)]
pub(crate) struct Catalogue {
    seen: HashSet<Attribute>,
    pub dependencies: Vec<Dependency>,
}

impl Catalogue {
    /// Describes a cell and its sources, and gives its id. Nothing if it is no cell, or has gone.
    pub fn mention(&mut self, attribute: Attribute) -> Option<DependencyId> {
        let mut pending = vec![attribute];
        while let Some(next) = pending.pop() {
            if self.seen.insert(next) {
                self.dependencies.extend(describe(next));
                pending.extend(graph::sources(next));
            }
        }
        id(attribute)
    }

    pub fn mention_all(&mut self, attributes: &[Attribute]) -> Vec<DependencyId> {
        attributes.iter().filter_map(|attribute| self.mention(*attribute)).collect()
    }
}

fn id(attribute: Attribute) -> Option<DependencyId> {
    entry(attribute, |_| DependencyId(format!("{:?}", slotmap::Key::data(&attribute))))
}

fn beyond(attribute: Attribute) -> Vec<Attribute> {
    match entry(attribute, |entry| matches!(entry.label, Label::Passage)) {
        Some(true) => graph::sources(attribute),
        _ => vec![attribute],
    }
}

fn describe(attribute: Attribute) -> Option<Dependency> {
    let (label, site) = entry(attribute, |entry| (entry.label.clone(), entry.declared))?;
    let mut location = site.map(fault::location).filter(|at| !fault::is_foreign(&at.file));
    let mut slot = None;
    let (kind, name) = match label {
        Label::State(id, definition) => {
            let declaration = definition.declaration(id.ordinal);
            (slot, location) = (Some(id), Some(declaration.location));
            (DependencyKind::State, declaration.name)
        }
        Label::Field(whole, field) => {
            let whole = describe(whole)?.name;
            let name = if field.is_empty() { format!("a part of {whole}") } else { whole + field };
            (DependencyKind::Field, name)
        }
        Label::Derived => {
            let call = site.and_then(|site| definition::call_at(site, "derived"));
            (DependencyKind::Derived, call.map_or("a derived value", |call| call.result).into())
        }
        Label::Binding => (DependencyKind::Binding, "a binding".into()),
        Label::Environment(path) => {
            let module = path.split('<').next()?.rfind("::").map_or(0, |end| end + 2);
            (DependencyKind::Environment, path[module..].into())
        }
        Label::Internal(name) => (DependencyKind::Internal, name.into()),
        Label::Passage => return None,
        Label::Unknown => (DependencyKind::Internal, "a value of the library's".into()),
    };
    Some(Dependency {
        id: id(attribute)?,
        kind,
        name,
        location,
        view: slot.map(|slot| slot.view),
        ordinal: slot.map(|slot| slot.ordinal as u32),
        reads: graph::sources(attribute).into_iter().flat_map(beyond).filter_map(id).collect(),
    })
}
