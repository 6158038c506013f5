//! Gives the stored views of seed rows the ids that an edit of the initialiser gave those rows.
//!
//! A declaration has its value before the rows below it mount, so they find their past under the new
//! ids.

use std::sync::Arc;

use devhost_protocol::ViewId;

use super::carry::Renumbering;
use super::past::Past;
use super::{Origin, Session};
use crate::edit::Collection;
use crate::ledger::{Row, ViewRecord};

impl Session {
    /// `origin` is the value that holds the lists.
    pub(super) fn renumber(&mut self, origin: Origin, lists: &[Renumbering]) {
        let Some(owner) = self.past.ledger.get(origin.0).filter(|_| !lists.is_empty()) else {
            return;
        };
        let Some(declaration) = owner.all_slots().nth(origin.1).map(|slot| slot.name()) else {
            return;
        };
        let rows_above = owner.address.as_ref().map_or(0, |address| address.rows().count());
        let new_id = |row: &Row| {
            let Some(Collection::Rows { key, from, .. }) = &row.of else { return None };
            let is_its = |list: &&Renumbering| {
                let name = list.list.rsplit('.').next().filter(|name| !name.is_empty());
                key.strip_prefix('.') == Some(&list.field)
                    && from.iter().any(|from| from == name.unwrap_or(declaration))
            };
            lists.iter().find(is_its)?.ids.get(&row.id).cloned()
        };
        let mut before = self.past.ledger.clone();
        let below: Vec<ViewId> = before.subtree(origin.0).iter().map(|view| view.id).collect();
        for id in below.into_iter().filter(|id| !self.views.current.contains_key(id)) {
            for ledger in [&mut before, &mut self.ledger] {
                if let Some(view) = ledger.get(id).and_then(|it| renumbered(it, rows_above, new_id))
                {
                    ledger.put(view.into());
                    self.touched.insert(id);
                }
            }
        }
        self.past = Past::new(&self.code, before, self.past.staying.clone()).into();
        self.lists.forget_held();
    }
}

/// None if no id of its address changes.
fn renumbered(
    view: &ViewRecord,
    rows_above: usize,
    new_id: impl Fn(&Row) -> Option<String>,
) -> Option<ViewRecord> {
    let mut view = view.clone();
    let steps = &mut Arc::make_mut(view.address.as_mut()?).steps;
    let rows: Vec<_> = steps.iter_mut().flat_map(|step| &mut step.rows).skip(rows_above).collect();
    let (mut own_ids, mut changed) = (view.ids.iter_mut().rev(), false);
    for row in rows.into_iter().rev() {
        let own = own_ids.next().filter(|own| **own == row.id);
        if let Some(id) = new_id(row) {
            own.into_iter().for_each(|own| own.clone_from(&id));
            (row.id, changed) = (id, true);
        }
    }
    changed.then_some(view)
}
