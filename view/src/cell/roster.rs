//! Stands between a list and the cells of its rows, so that a write to one row need not visit the
//! others. Any other change of the list passes through it to them all.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::{Cell, Formula, Label, RowIndex};
use crate::erased::Opaque;
use crate::fault::Site;
use crate::graph;
use crate::key::Key;

#[derive(Clone)]
pub(crate) struct Roster {
    order: Cell,
    rows: Rc<RefCell<HashMap<Key, Vec<Cell>>>>,
}

impl Roster {
    pub fn cell(list: Cell, order: Cell, site: Site) -> Cell {
        let roster = Self { order, rows: Rc::default() };
        let compute = move || {
            list.read();
            roster.rows.borrow_mut().retain(|_, cells| cells.iter().any(|cell| cell.is_alive()));
            Some(Opaque::new(roster.clone()))
        };
        let formula = Formula { compute: Box::new(compute), same: |_, _| false, writer: None };
        Cell::computed(formula, site).labelled(Label::Passage)
    }

    /// Adds a row's cell, which has been computed.
    pub fn enrol(roster: Cell, key: &Key, row: Cell) {
        if let Some(roster) = roster.peek() {
            let mut rows = roster.get::<Self>().rows.borrow_mut();
            let cells = rows.entry(key.clone()).or_default();
            cells.retain(|cell| cell.is_alive());
            cells.push(row);
        }
    }

    /// The cells of the row at this place; none if the order may be out of date.
    pub(super) fn cells_at(&self, place: usize) -> Option<Vec<Cell>> {
        let order = self.order.peek().filter(|_| !graph::is_marked(self.order.attribute))?;
        let rows = self.rows.borrow();
        let cells = rows.get(order.get::<RowIndex>().keys.get(place)?).into_iter().flatten();
        Some(cells.copied().filter(|cell| cell.is_alive()).collect())
    }
}
