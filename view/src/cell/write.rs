//! Writes to cells. A stored cell notes the write in the transaction; a computed one passes it on.

use std::any::Any;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::{Cell, Formula, Writer, entry, exchange, transaction};
use crate::erased::Opaque;
use crate::fault::{self, Site};
use crate::graph;

/// A value that is out of its cell to be changed in place.
pub(crate) struct Edit {
    cell: Cell,
    site: Site,
    /// Absent if the cell has gone.
    value: ManuallyDrop<Option<Opaque>>,
    is_copy: bool,
    /// Whether its maker tells the graph of the change, unless that panics.
    is_quiet: bool,
}

impl Cell {
    /// Gives the cell's formula if it has one, or nothing at all if the write must be dropped.
    #[track_caller]
    fn prepare_write(self, site: Site) -> Option<Option<Rc<Formula>>> {
        assert!(
            !graph::is_tracking(),
            "the value declared at {} was written while a body or a derived value was running; \
             write it in a handler, `on_appear`, `on_change` or `task`",
            fault::location(self.declared)
        );
        let formula = entry(self.attribute, |entry| entry.formula.clone());
        if formula.is_none() {
            self.report_dropped_write(site);
        }
        formula
    }

    pub(crate) fn report_dropped_write(self, site: Site) {
        let message = format!(
            "a write was dropped: the view or row of the value declared at {} has been removed",
            fault::location(self.declared)
        );
        fault::warn(message, "a write", site);
    }

    #[track_caller]
    pub(crate) fn set(self, value: Opaque, site: Site) {
        match self.prepare_write(site) {
            None => {}
            Some(Some(formula)) => match &formula.writer {
                Some(Writer::Part(part)) => part.write(self, &value, site),
                Some(Writer::Setter { set, .. }) => set(value),
                None => {}
            },
            Some(None) => {
                let before = self.read();
                exchange(self.attribute, Some(value));
                transaction::note(self.attribute, Some(before), site);
            }
        }
    }

    #[track_caller]
    pub(crate) fn edit(self, site: Site) -> Edit {
        self.open(site, false)
    }

    /// The caller notes what it touches, and tells the readers of a stored cell.
    pub(super) fn edit_part(self, site: Site) -> Edit {
        self.open(site, true)
    }

    #[track_caller]
    fn open(self, site: Site, is_quiet: bool) -> Edit {
        let formula = self.prepare_write(site);
        let is_copy = matches!(formula, Some(Some(_)));
        let value = match formula {
            None => None,
            Some(Some(formula)) => {
                let current = self.read();
                formula.writer.as_ref().map(|writer| match writer {
                    Writer::Part(part) => (part.copier.copy)(current.any()),
                    Writer::Setter { copy, .. } => copy(current.any()),
                })
            }
            Some(None) => {
                drop(self.read());
                assert!(
                    Self::unshared(self.attribute).is_some(),
                    "the value declared at {} was updated inside its own `with`",
                    fault::location(self.declared)
                );
                if is_quiet {
                    transaction::note_part(self.attribute, site);
                } else {
                    transaction::note(self.attribute, None, site);
                }
                exchange(self.attribute, None)
            }
        };
        Edit { cell: self, site, value: ManuallyDrop::new(value), is_copy, is_quiet }
    }
}

impl Edit {
    /// Takes out the copy that a computed cell holds.
    pub(super) fn quiet(cell: Cell) -> Self {
        let value = ManuallyDrop::new(exchange(cell.attribute, None));
        Self { cell, site: cell.declared, value, is_copy: false, is_quiet: true }
    }

    pub(super) fn is_copy(&self) -> bool {
        self.is_copy
    }

    pub(super) fn any(&mut self) -> Option<&mut dyn Any> {
        self.opaque().map(Opaque::any_mut)
    }

    pub fn value<T: 'static>(&mut self) -> Option<&mut T> {
        match self.opaque() {
            Some(value) => Some(value.get_mut()),
            None => None,
        }
    }

    fn opaque(&mut self) -> Option<&mut Opaque> {
        self.value.as_mut()
    }

    pub fn finish(mut self) {
        if let Some(copy) = self.value.take_if(|_| self.is_copy) {
            self.cell.set(copy, self.site);
        }
    }
}

/// The value goes back even if the change panicked, for the transaction to undo.
impl Drop for Edit {
    #[inline(never)]
    fn drop(&mut self) {
        if let Some(value) = self.value.take().filter(|_| !self.is_copy) {
            exchange(self.cell.attribute, Some(value));
            if !self.is_quiet || std::thread::panicking() {
                graph::change(self.cell.attribute);
            }
        }
    }
}
