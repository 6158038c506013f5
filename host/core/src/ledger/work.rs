//! What the running app has in hand, and will lose when its runner ends.
//!
//! It is stored with the state, so that even after a `kill -9` the next start knows what was cut off.

use std::sync::Arc;

use devhost_protocol::{Appearance, Location, Overwrite, SlotId, Value};
use serde::{Deserialize, Serialize};

use super::Ledger;

/// A spawned task that has not finished, or an `on_appear` that has had its turn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Work {
    pub task: Option<Task>,
    /// The `on_appear` that must run again once this is gone, unless it is `settled`.
    pub appearance: Option<Appearance>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    /// The path of the view that spawned it, which may have gone since.
    pub view: String,
    pub location: Location,
    /// The oldest first. A route goes no further than a row, so that the row can be found again.
    pub wrote: Vec<Overwrite>,
}

/// A value that still holds what was written for a task which never finished.
#[derive(Clone)]
pub struct Leftover {
    pub slot: SlotId,
    /// The whole value as it was when the task ended.
    pub left: Arc<Value>,
    /// The same without those writes.
    pub without: Value,
}

impl Ledger {
    /// Counts the tasks of another state as unfinished here, except those that already are.
    pub fn adopt_tasks<'a>(&mut self, tasks: impl Iterator<Item = &'a Task>) {
        let new = Vec::from_iter(tasks.filter(|task| !self.tasks().any(|own| own == *task)));
        let next = self.work.keys().next_back().map_or(0, |last| last + 1);
        let work = |task: &Task| Arc::new(Work { task: Some(task.clone()), appearance: None });
        self.work.extend((next..).zip(new.into_iter().map(work)));
    }

    /// The same values, with these as the only unfinished tasks.
    pub fn with_tasks(&self, tasks: &[Task]) -> Self {
        let mut ledger = self.clone();
        ledger.work.clear();
        ledger.adopt_tasks(tasks.iter());
        ledger
    }
}
