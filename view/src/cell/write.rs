//! Writes to cells. A stored cell notes the write in the transaction; a computed one passes it on.

use std::rc::Rc;

use super::{Cell, Formula, entry, exchange, transaction};
use crate::erased::Opaque;
use crate::fault::{self, Site};
use crate::graph;

/// A value that is out of its cell to be changed in place.
pub(crate) struct Edit {
    cell: Cell,
    site: Site,
    /// Absent if the cell has gone.
    value: std::mem::ManuallyDrop<Option<Opaque>>,
    is_copy: bool,
}

impl Cell {
    /// Gives the cell's formula if it has one, or nothing at all if the write must be dropped.
    #[track_caller]
    fn prepare_write(self, site: Site) -> Option<Option<Rc<Formula>>> {
        assert!(
            !graph::is_tracking(),
            "the value declared at {} was written while a body or a derived value was running; \
             write it in a handler, `on_appear`, `on_change` or `task`",
            self.declared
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
            self.declared
        );
        fault::warn(message, "a write", site);
    }

    #[track_caller]
    pub(crate) fn set(self, value: Opaque, site: Site) {
        match self.prepare_write(site) {
            None => {}
            Some(Some(formula)) => {
                if let Some(writer) = &formula.writer {
                    (writer.write)(value, site);
                }
            }
            Some(None) => {
                let before = self.read();
                exchange(self.attribute, Some(value));
                transaction::note(self.attribute, Some(before), site);
            }
        }
    }

    #[track_caller]
    pub(crate) fn edit(self, site: Site) -> Edit {
        let formula = self.prepare_write(site);
        let is_copy = matches!(formula, Some(Some(_)));
        let value = match formula {
            None => None,
            Some(Some(formula)) => {
                let current = self.read();
                let writer = formula.writer.as_ref();
                writer.map(|writer| (writer.duplicate)(&current))
            }
            Some(None) => {
                drop(self.read());
                let in_use = |entry: &mut super::Entry| entry.value.as_ref().map(Opaque::is_shared);
                assert!(
                    entry(self.attribute, in_use) != Some(Some(true)),
                    "the value declared at {} was updated inside its own `with`",
                    self.declared
                );
                transaction::note(self.attribute, None, site);
                exchange(self.attribute, None)
            }
        };
        Edit { cell: self, site, value: std::mem::ManuallyDrop::new(value), is_copy }
    }
}

impl Edit {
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
            graph::change(self.cell.attribute);
        }
    }
}
