//! The commands that the inspector and the command line share, and their replies.

use devhost_protocol::{DropCause, Element, ElementId, Location, ViewGraph, ViewId};
use serde::{Deserialize, Serialize};

use super::{Branch, Keying, Open, Problem, Report, StateView, Status, Summary};

/// Every command that changes the state adds an item to the timeline, so it can be undone.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "do", rename_all = "snake_case")]
pub enum Command {
    Timeline,
    /// With no number, the latest reload that did not fail.
    Report {
        reload: Option<u32>,
    },
    State,
    /// The state with long values cut short, and the parts of those that are `open`.
    Outline {
        search: String,
        open: Vec<Open>,
    },
    /// All of one value, or of a part of one, such as `root.todos[2]`.
    Value {
        path: String,
    },
    Dropped,
    Snapshots,
    /// Of a shipped app.
    Visitors,
    Tree,
    /// Answered once the page shows the code that is on disk now and rustc has accepted it, or once
    /// it is clear why not.
    Wait,
    /// The mounted views, and what each depends on.
    Graph,
    /// The line that drew an element of the screen.
    Source {
        element: ElementId,
    },
    /// The events since the last reset, as a `TestApp` test. Refused where none would be faithful.
    Test,
    /// The last lines that the app and its previews printed.
    Output,
    /// Applies to later reloads.
    SetKeying {
        keying: Keying,
    },
    /// Reconnects the state from before the last save again, under this keying.
    Reapply {
        keying: Keying,
    },
    /// Puts back the whole state from before a reload; with no number, the latest.
    Undo {
        reload: Option<u32>,
    },
    /// Puts back the `before` value of one entry of a report.
    Restore {
        reload: u32,
        entry: u32,
        /// Only this part of it, such as `[2].title`.
        #[serde(default)]
        #[cfg_attr(test, ts(optional))]
        part: Option<String>,
    },
    /// Puts back what was written for the tasks that a reload ended; with no number, for the latest
    /// reload that left any such values.
    PutBack {
        reload: Option<u32>,
        /// Only for this entry of its `tasks`.
        task: Option<u32>,
    },
    /// Says that a guess was wrong: parks its value, and gives the declaration its initial one.
    Decline {
        reload: u32,
        entry: u32,
    },
    /// Moves a parked value into a declaration whose type fits. Both are paths.
    Give {
        from: String,
        to: String,
    },
    /// Throws away a parked value, or those at and below a view; with no path, all of them.
    Discard {
        path: Option<String>,
    },
    /// Sets a value from JSON text.
    Set {
        view: ViewId,
        ordinal: usize,
        json: String,
        /// Only this part of it, such as `[2].title`.
        #[serde(default)]
        #[cfg_attr(test, ts(optional))]
        part: Option<String>,
    },
    /// Resets one value, one view with those below it, or everything.
    Reset {
        view: Option<ViewId>,
        ordinal: Option<usize>,
    },
    /// Refused if the name is taken, unless `replace` is set.
    SaveSnapshot {
        name: String,
        replace: bool,
    },
    LoadSnapshot {
        name: String,
    },
    DeleteSnapshot {
        name: String,
    },
    /// Exports a snapshot; with no name, the live state.
    Export {
        name: Option<String>,
    },
    /// Stores an exported file as a snapshot of this name; with no name, loads it as the live state.
    Import {
        name: Option<String>,
        text: String,
    },
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "is", rename_all = "snake_case")]
pub enum Reply {
    /// The newest first.
    Timeline {
        reloads: Vec<Summary>,
    },
    Report {
        report: Box<Report>,
    },
    /// In tree order, each parent before its children. Then come the parked views that hold a value.
    State {
        views: Vec<StateView>,
    },
    Outline {
        /// As for `state`, but without `value`.
        views: Vec<StateView>,
        /// The paths of the values that are cut short, and hold every word of the search.
        found: Vec<String>,
        branches: Vec<Branch>,
    },
    Value {
        text: String,
    },
    /// The newest first.
    Dropped {
        dropped: Vec<Dropped>,
        advice: String,
    },
    Snapshots {
        snapshots: Vec<Snapshot>,
    },
    /// Those seen last come first.
    Visitors {
        visitors: Vec<Visitor>,
    },
    Tree {
        /// For an event on one of these elements.
        generation: u32,
        elements: Vec<Element>,
    },
    Wait {
        status: Box<Status>,
        /// The reloads after this one came since a `wait` was last answered.
        since: u32,
    },
    /// Answers an event from the command line, once it is committed.
    Event {
        panic: Option<Problem>,
        warnings: Vec<String>,
        /// What the app asked of the browser, such as `download`. No page does that for a command.
        skipped: Vec<String>,
    },
    Graph {
        graph: ViewGraph,
    },
    /// An older library knows only the line of the element's view.
    Source {
        location: Location,
    },
    Test {
        test: CopiedTest,
    },
    /// The oldest first.
    Output {
        lines: Vec<Line>,
    },
    Export {
        text: String,
    },
    /// A sentence on what was done, and the item that it added to the timeline.
    Done {
        message: String,
        reload: Option<u32>,
    },
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CopiedTest {
    /// One Rust function, for any module of the app's crate.
    pub text: String,
    pub steps: u32,
    /// Where it differs from what happened. The text has these as comments.
    pub notes: Vec<String>,
}

/// A changed value that the running app let go of, or an unfinished task that it cancelled.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Dropped {
    /// Milliseconds since 1970.
    #[cfg_attr(test, ts(type = "number"))]
    pub time: u64,
    pub view: String,
    pub name: String,
    pub location: Location,
    /// The value as JSON text, cut short if it is long.
    pub text: String,
    pub cause: DropCause,
    /// Whether it is a task. Its `name` is then `spawn`, and its `text` is empty.
    #[serde(default)]
    pub task: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Snapshot {
    pub name: String,
    /// Milliseconds since 1970.
    #[cfg_attr(test, ts(type = "number"))]
    pub time: u64,
    /// How many values it holds.
    pub values: u32,
}

/// A browser that has state in a shipped app.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Visitor {
    /// Made from its cookie, which it does not give away.
    pub id: String,
    pub present: bool,
    /// Milliseconds since 1970; null if it is here, or was when the server stopped.
    #[cfg_attr(test, ts(type = "number | null"))]
    pub left: Option<u64>,
}

/// A line that the app printed.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Line {
    /// Milliseconds since 1970.
    #[cfg_attr(test, ts(type = "number"))]
    pub time: u64,
    /// The preview that printed it; null for the app.
    pub preview: Option<String>,
    /// Without colours.
    pub text: String,
}
