//! The timeline, and the report of each reload.

use std::time::Instant;

use devhost_protocol::{Location, ViewId};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Problem, TaskEntry};

/// How a reload decides which stored value a declaration receives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Keying {
    /// Follow the edit: by name, then renames, then moves.
    #[default]
    Tracked,
    /// By the declaration's index in its view, as SwiftUI does.
    Ordinal,
    /// By the declaration's file, line and column.
    SourceLocation,
}

/// What became of a value. The order is that of a report: the worst first.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    clap::ValueEnum,
)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Crossed,
    Reset,
    Parked,
    Migrated,
    Restored,
    New,
    Kept,
}

/// What made an item of the timeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    /// The host started.
    Start,
    /// A save that was compiled.
    Save,
    /// A save that needed no compiler.
    Instant,
    /// The runner was started again after a crash.
    Restart,
    /// A command changed the state: an undo, a reset, a snapshot or an edit.
    Command,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Way {
    NoCompiler,
    /// Only the edited functions were compiled.
    Patch,
    WholeBuild,
}

/// An item of the timeline.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Summary {
    pub reload: u32,
    /// Milliseconds since 1970.
    #[cfg_attr(test, ts(type = "number"))]
    pub time: u64,
    pub cause: Cause,
    /// A few words for a cause that has no files, such as "undo of reload 7".
    pub title: String,
    pub files: Vec<String>,
    /// From the save to the first frame.
    pub duration_ms: f64,
    pub stages: Vec<Stage>,
    /// How a save reached the screen.
    #[serde(default)]
    pub way: Option<Way>,
    /// Why it took a whole build, or why a patch started the app anew.
    #[serde(default)]
    pub why: Option<String>,
    pub keying: Keying,
    /// The outcomes that occurred, the worst first.
    pub counts: Vec<Count>,
    #[serde(flatten)]
    pub marks: Marks,
    /// The tasks that it ended, and then those that it started again.
    #[serde(default)]
    pub tasks: Vec<TaskEntry>,
    /// Why it failed. A failed reload changed nothing and has no entries.
    pub problem: Option<Problem>,
}

/// How many entries have each of the marks that stand beside an outcome.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(default)]
pub struct Marks {
    pub guessed: u32,
    /// Those that are counted as `kept`, and are yet to be checked.
    pub waiting: u32,
    /// Those that list parts in `lost`.
    pub lost: u32,
    /// Those that are crossed or reset, or list parts in `lost`.
    pub losses: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Stage {
    pub name: String,
    pub ms: f64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Count {
    pub outcome: Outcome,
    pub count: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Report {
    #[serde(flatten)]
    pub summary: Summary,
    /// The worst outcome first, then in tree order. A guess or a lost part ranks just after `reset`.
    pub entries: Vec<Entry>,
}

/// What one reload did with one value.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Entry {
    /// Names the entry within its report, for the `restore` command.
    pub entry: u32,
    /// The view's path, such as `root/row[3]` or `root/counter#2`.
    pub view: String,
    pub view_id: ViewId,
    /// Its declaration's index in that view.
    pub ordinal: usize,
    pub name: String,
    #[serde(rename = "type")]
    pub type_name: String,
    pub location: Location,
    pub outcome: Outcome,
    pub reason: String,
    /// The key under which the value was stored, in the keying's own terms.
    pub old_key: Option<String>,
    pub new_key: Option<String>,
    /// The value as JSON. JavaScript rounds large integers, so the page shows the texts below.
    #[cfg_attr(test, ts(type = "unknown"))]
    pub before: Option<Box<RawValue>>,
    #[cfg_attr(test, ts(type = "unknown"))]
    pub after: Option<Box<RawValue>>,
    /// The value as JSON text; null where there was no value.
    pub before_text: Option<String>,
    pub after_text: Option<String>,
    /// The parts that differ, where both values are structs or lists.
    pub differences: Vec<Difference>,
    /// Whether a secure field showed it, so that its values are masked.
    pub secret: bool,
    /// Whether the evidence left it open that the value is this declaration's.
    pub guessed: bool,
    /// Whether its view is off screen. It gets its real outcome when that mounts.
    pub waiting: bool,
    /// The paths of the parts that the user had changed, and that did not come through.
    pub lost: Vec<String>,
    /// Whether the initial value has changed outside the initialiser, so that a reset would show it.
    pub offered: bool,
    /// What each keying would have done. Empty until the comparison is in.
    pub keyings: Vec<Alternative>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Difference {
    /// Such as `address.city` or `[2].name`.
    pub path: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Alternative {
    pub keying: Keying,
    /// Null where it is unknown; the reason says why.
    pub outcome: Option<Outcome>,
    pub reason: String,
    pub after_text: Option<String>,
}

impl Entry {
    /// Whether the user must hear of it, whatever its outcome.
    pub fn is_warning(&self) -> bool {
        self.guessed || !self.lost.is_empty()
    }
}

impl Stage {
    pub fn between(name: &str, start: Instant, end: Instant) -> Self {
        Self { name: name.into(), ms: end.duration_since(start).as_secs_f64() * 1000.0 }
    }

    pub fn since(name: &str, start: Instant) -> Self {
        Self::between(name, start, Instant::now())
    }
}

impl Keying {
    pub const ALL: [Self; 3] = [Self::Tracked, Self::Ordinal, Self::SourceLocation];

    pub fn name(self) -> &'static str {
        match self {
            Self::Tracked => "tracked",
            Self::Ordinal => "ordinal",
            Self::SourceLocation => "source-location",
        }
    }
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Self::Crossed => "crossed",
            Self::Reset => "reset",
            Self::Parked => "parked",
            Self::Migrated => "migrated",
            Self::Restored => "restored",
            Self::New => "new",
            Self::Kept => "kept",
        }
    }
}
