//! The order of a list's ids, as the value of a cell. Whoever reads only that ignores changes
//! within rows.

use std::any::Any;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::{Cell, Formula, Label, Reach};
use crate::erased::Opaque;
use crate::fault::Site;
use crate::key::{Distinct, Key};

/// Gives a row's id.
pub(crate) type Identify = dyn Fn(&dyn Any) -> Key;

pub(crate) struct RowIndex {
    pub keys: Rc<[Key]>,
    /// The same keys, for a lazy container.
    pub held: Rc<HashSet<Key>>,
    places: HashMap<Key, usize>,
    list: Cell,
    id: Rc<Identify>,
}

impl RowIndex {
    pub fn cell(list: Cell, rows: Rc<dyn Reach>, id: Rc<Identify>, site: Site) -> Cell {
        let compute = move || {
            let (items, mut distinct) = (list.read(), Distinct::new(site));
            let rows = (0..).map_while(|place| rows.look(items.any(), place));
            let keys: Rc<[Key]> = rows.map(|row| distinct.add(id(row))).collect();
            let places = keys.iter().cloned().zip(0..).collect();
            let held = Rc::new(keys.iter().cloned().collect());
            Some(Opaque::new(Self { keys, held, places, list, id: id.clone() }))
        };
        let formula = Formula {
            compute: Box::new(compute),
            same: |old, new| old.get::<Self>().keys == new.get::<Self>().keys,
            writer: None,
        };
        Cell::computed(formula, site).labelled(Label::Internal("the order of rows"))
    }

    pub(super) fn place(order: Cell, key: &Key) -> Option<usize> {
        let order = order.is_alive().then(|| order.read())?;
        order.get::<Self>().places.get(key).copied()
    }

    /// Whether it still holds, now that this row of that list was written to.
    pub(super) fn survives(&self, list: Cell, place: usize, row: &dyn Any) -> bool {
        self.list == list && self.keys.get(place).is_some_and(|key| key.id == (self.id)(row).id)
    }
}
