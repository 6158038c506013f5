//! What the running app does to views after they mount: hides them, or drops their state.

use std::sync::Arc;

use devhost_protocol::{DropCause, Location, Position, ViewId};
use serde::{Deserialize, Serialize};

use super::Session;
use crate::api::Presence;
use crate::ledger::{Paths, Slot, ViewRecord};

/// Something that went with its view.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Loss {
    pub path: String,
    pub lost: Lost,
    pub cause: DropCause,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Lost {
    /// A value that was not its initial one.
    Value(Box<Slot>),
    /// An unfinished task, and where it was spawned.
    Task(Location),
}

impl Session {
    pub(super) fn unmount(&mut self, top: ViewId, cause: DropCause) {
        // Values that were claimed from these views are not lost with them.
        self.take_out_claimed();
        let subtree = self.ledger.subtree(top);
        let mut paths = Paths::new(&self.ledger);
        for view in &subtree {
            let loss = |slot: &Slot| Loss {
                path: paths.of(view.id),
                lost: Lost::Value(slot.clone().into()),
                cause,
            };
            self.losses.extend(view.all_slots().filter(|slot| slot.is_changed()).map(loss));
        }
        self.forget(&subtree);
    }

    pub(super) fn forget(&mut self, views: &[Arc<ViewRecord>]) {
        for view in views {
            self.ledger.remove(view.id);
            self.touched.insert(view.id);
            self.views.remove(view.id);
            self.lists.forget(view.id);
            self.arrived.remove(&view.id);
        }
    }

    pub(super) fn suspend(&mut self, top: ViewId) {
        // A view that comes and goes within one request must claim its past before it goes.
        if self.arrived.contains_key(&top) {
            self.settle();
        }
        let subtree = self.ledger.subtree(top);
        if subtree.iter().all(|view| view.all_slots().all(|slot| slot.value().is_none())) {
            return self.forget(&subtree);
        }
        for view in &subtree {
            self.views.hide(view.id);
            self.lists.forget(view.id);
        }
        if let Some(view) = self.edit(top) {
            view.presence = Presence::Waiting;
        }
    }

    pub(super) fn release(
        &mut self,
        parent: ViewId,
        container: &Position,
        rows: &[Vec<String>],
        cause: DropCause,
    ) {
        for prefix in rows {
            let held = self.ledger.children_under(parent, prefix).filter(|view| {
                let inside =
                    view.container.as_ref().map_or(!prefix.is_empty(), |own| own == container);
                view.lazy && inside && !self.views.mounted.contains_key(&view.id)
            });
            for view in held.map(|view| view.id).collect::<Vec<_>>() {
                self.unmount(view, cause);
            }
        }
        if rows.iter().any(Vec::is_empty)
            && let Some(view) = self.edit(parent)
        {
            view.containers.retain(|position| position != container);
        }
    }
}
