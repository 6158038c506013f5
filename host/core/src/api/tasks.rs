//! What a reload did to the app's tasks.

use devhost_protocol::Location;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum TaskFate {
    /// A `spawn` that had not finished, and never will.
    Ended,
    /// A `task`, or an unfinished `load`, that began again.
    Restarted,
    /// An `on_appear` that ran again, because what it set up was gone.
    Reappeared,
}

/// The tasks from one place in the source that met one fate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TaskEntry {
    pub fate: TaskFate,
    /// The path of the first one's view.
    pub view: String,
    /// For those that ended, in the code from before the reload.
    pub location: Location,
    pub count: u32,
    /// What the handlers of those that ended wrote, and nothing had changed since.
    pub values: Vec<TaskValue>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TaskValue {
    /// Such as `root.busy` or `root.rows[2].saving`.
    pub path: String,
    /// As JSON text, cut short if it is long.
    pub before_text: String,
    pub after_text: String,
    /// Whether the reload itself put it back, as it does for a visitor.
    pub put_back: bool,
}

impl TaskEntry {
    /// Whether it left a value that the `put_back` command could change.
    pub fn left_values(&self) -> bool {
        self.values.iter().any(|value| !value.put_back)
    }
}
