//! What lives only in a running app, and so ends with it: tasks, and what `on_appear` set up.
//!
//! The library says when each begins and ends. The host remembers those that have not ended.

use serde::{Deserialize, Serialize};

use crate::value::Route;
use crate::{DropCause, Location, SlotId, Value, ViewId};

/// Names a piece of work within one render.
pub type WorkId = u32;

/// A change in what the app has in hand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum WorkEvent {
    /// A task was spawned. It may come again, once the task's first stretch has written more.
    Spawned(WorkId, Spawned),
    /// An `on_appear` has had its turn. Unless it is `settled`, it set up what ends with the app.
    SetUp(WorkId, Appearance),
    /// The task finished, or the view that appeared has gone.
    Ended(WorkId),
    /// The task was unfinished when its view went.
    Cancelled(WorkId, DropCause),
}

/// A task from `spawn` or `spawn_detached`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spawned {
    /// The view whose code spawned it.
    pub view: ViewId,
    /// Where it was spawned.
    pub location: Location,
    /// The `on_appear` that led to it, if one did.
    pub appearance: Option<Appearance>,
    /// What its handler wrote, and what it wrote itself before it first waited; the oldest first.
    pub wrote: Vec<Overwrite>,
}

/// A write, with what it replaced.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Overwrite {
    /// The slot.
    pub slot: SlotId,
    /// The part; empty for the whole value.
    pub route: Route,
    /// What the part held.
    pub before: Value,
    /// What was written.
    pub after: Value,
}

/// Names one `on_appear` in a way that outlasts an edit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Appearance {
    /// The view in whose body it stands.
    pub view: ViewId,
    /// The explicit ids between that view and it.
    pub ids: Vec<String>,
    /// A hash of its tokens.
    pub code: u32,
    /// How many before it have the same view, ids and code.
    pub rank: u32,
    /// The hashes of the others with the same view and ids. They find it again after it is edited.
    pub others: Vec<u32>,
    /// Whether this says only that it has had its turn, and not that it must run again.
    #[serde(default)]
    pub settled: bool,
    /// Whether what it set up lies outside the views, as a static does, and so outlasts an edit.
    #[serde(default)]
    pub outside: bool,
}

/// Something that ran before a reload, and that `Start` runs again.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rerun {
    /// The view in whose body it stands.
    pub view: ViewId,
    /// Where it stands.
    pub location: Location,
    /// Whether it is an `on_appear`, and not a `task`.
    pub on_appear: bool,
}
