//! What the running app has in hand, and will lose when its runner ends.
//!
//! It is stored with the state, so that even after a `kill -9` the next start knows what was cut off.

use std::sync::Arc;

use devhost_protocol::{Appearance, Location, Overwrite, SlotId, Value};
use serde::{Deserialize, Serialize};

/// A spawned task that has not finished, or what an `on_appear` set up.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Work {
    pub task: Option<Task>,
    /// The `on_appear` that must run again once this is gone.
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
