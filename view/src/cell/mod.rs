//! The values behind the graph's attributes: stored ones, and ones computed from others.
//!
//! Every public handle is a [`Cell`] and a type. Nothing here is generic or knows a view. The table
//! is never borrowed while the app's code runs.

mod catalogue;
mod parse;
mod part;
pub(crate) mod reads;
mod roster;
mod row_index;
mod slot;
pub(crate) mod transaction;
mod unsent;
mod write;

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use slotmap::SecondaryMap;

use crate::erased::{Opaque, Same};
use crate::fault::{self, Site};
use crate::graph::{self, Attribute, Role, Unreadable};

pub(crate) use catalogue::{Catalogue, Label};
pub(crate) use part::{Copier, Part, Reach, Way};
pub(crate) use roster::Roster;
pub(crate) use row_index::{Identify, RowIndex};
pub(crate) use slot::{Codec, Slot};
pub(crate) use unsent::Unsent;

/// A handle to a value.
#[derive(Clone, Copy)]
pub struct Cell {
    attribute: Attribute,
    declared: Site,
}

/// How a cell gets its value from others.
pub(crate) struct Formula {
    /// Gives nothing when the thing that it stands for has gone; the last value then stays.
    pub compute: Box<dyn Fn() -> Option<Opaque>>,
    pub same: Same,
    pub writer: Option<Writer>,
}

/// How a write to a computed cell reaches the cells behind it.
pub(crate) enum Writer {
    Part(Rc<Part>),
    Setter { copy: fn(&dyn Any) -> Opaque, set: Box<dyn Fn(Opaque)> },
}

#[derive(Default)]
struct Entry {
    /// Absent before the first computation, and while the value is being changed in place.
    value: Option<Opaque>,
    formula: Option<Rc<Formula>>,
    slot: Option<Rc<Slot>>,
    /// The cells for parts of the value, which live as long as this one.
    parts: HashMap<(usize, TypeId), Cell>,
    label: Label,
    /// Whether it is transient state that can be changed through a shared reference.
    is_fillable: bool,
    declared: Option<Site>,
}

thread_local! {
    static ENTRIES: RefCell<SecondaryMap<Attribute, Entry>> = RefCell::default();
}

fn entry<R>(attribute: Attribute, access: impl FnOnce(&mut Entry) -> R) -> Option<R> {
    ENTRIES.with_borrow_mut(|entries| entries.get_mut(attribute).map(access))
}

/// Puts a value in a cell without telling the graph, and returns the one that was there.
fn exchange(attribute: Attribute, mut value: Option<Opaque>) -> Option<Opaque> {
    entry(attribute, |entry| std::mem::swap(&mut entry.value, &mut value));
    value
}

fn recompute(attribute: Attribute) -> bool {
    let parts = entry(attribute, |entry| (entry.formula.clone(), entry.value.clone()));
    let Some((Some(formula), old)) = parts else {
        return false;
    };
    let new = (formula.compute)();
    let changed = new.filter(|new| !old.is_some_and(|old| (formula.same)(&old, new)));
    changed.map(|new| exchange(attribute, Some(new))).is_some()
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        self.attribute == other.attribute
    }
}

impl Cell {
    pub(crate) fn stored(value: Opaque, declared: Site) -> Self {
        let cell = Self::add(Role::Input, declared);
        exchange(cell.attribute, Some(value));
        cell
    }

    pub(crate) fn computed(formula: Formula, declared: Site) -> Self {
        let cell = Self::add(Role::Rule(recompute), declared);
        cell.redefine(formula);
        cell
    }

    fn add(role: Role, declared: Site) -> Self {
        let attribute = graph::add(role);
        let entry = Entry { declared: Some(declared), ..Entry::default() };
        ENTRIES.with_borrow_mut(|entries| entries.insert(attribute, entry));
        Self { attribute, declared }
    }

    pub(crate) fn attribute(self) -> Attribute {
        self.attribute
    }

    pub(crate) fn is_alive(self) -> bool {
        entry(self.attribute, |_| ()).is_some()
    }

    pub(crate) fn holds(self, value_type: TypeId) -> bool {
        self.peek().is_some_and(|value| value.any().type_id() == value_type)
    }

    /// Gives a computed cell another formula.
    pub(crate) fn redefine(self, formula: Formula) {
        let old = entry(self.attribute, |entry| entry.formula.replace(Rc::new(formula)));
        graph::invalidate(self.attribute);
        fault::discard(old);
    }

    /// The cell for a part of the value. Equal keys give the same cell.
    #[track_caller]
    pub(crate) fn part(
        self,
        key: (usize, TypeId),
        name: &'static str,
        way: Way,
        copier: Copier,
        reach: &dyn Fn() -> Rc<dyn Reach>,
    ) -> Self {
        let Some(known) = entry(self.attribute, |entry| entry.parts.get(&key).copied()) else {
            // A part of a value that has gone has gone too.
            return self;
        };
        known.unwrap_or_else(|| {
            let label = Label::Field(self.attribute, name);
            let formula = Part { whole: self, way, reach: reach(), copier }.formula();
            let part = Self::computed(formula, self.declared).labelled(label);
            entry(self.attribute, |entry| entry.parts.insert(key, part));
            part
        })
    }

    /// The current value. Whatever is running now depends on it.
    #[track_caller]
    pub(crate) fn read(self) -> Opaque {
        let problem = match graph::read(self.attribute) {
            Ok(()) => match self.peek() {
                Some(value) => {
                    reads::note(self.attribute);
                    return value;
                }
                None => "was read inside its own `update`; use the closure's argument instead",
            },
            Err(Unreadable::Removed) => "was read after its view or row was removed",
            Err(Unreadable::Cycle) => "depends on itself",
        };
        panic!("the value declared at {} {problem}", fault::location(self.declared))
    }

    /// Computes the value now, with no dependency on it.
    pub(crate) fn prime(self) {
        graph::refresh(self.attribute);
    }

    /// The last value, with no dependency and no computing.
    fn peek(self) -> Option<Opaque> {
        entry(self.attribute, |entry| entry.value.clone()).flatten()
    }

    /// The cell of an attribute, unless something else holds its value, as `with` does.
    fn unshared(attribute: Attribute) -> Option<Self> {
        entry(attribute, |entry| {
            let declared = entry
                .declared
                .filter(|_| entry.value.as_ref().is_some_and(|value| !value.is_shared()))?;
            Some(Self { attribute, declared })
        })?
    }

    pub(crate) fn equals(self, value: &Opaque, same: Same) -> bool {
        self.peek().is_some_and(|old| fault::catch(|| same(&old, value)).unwrap_or(false))
    }

    /// Changes a stored cell that belongs to the library, outside any transaction.
    pub(crate) fn replace(self, value: Opaque) {
        exchange(self.attribute, Some(value));
        graph::change(self.attribute);
    }

    pub(crate) fn free(self) {
        let Some(entry) = ENTRIES.with_borrow_mut(|entries| entries.remove(self.attribute)) else {
            return;
        };
        graph::remove(self.attribute);
        if let Some(slot) = &entry.slot {
            slot.close(self.attribute);
        }
        entry.parts.values().for_each(|part| part.free());
        fault::discard(entry);
    }
}
