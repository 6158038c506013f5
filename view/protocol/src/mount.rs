//! How a library describes its views and declarations as they mount, and asks for their values.
//!
//! Nothing here knows a keying: the library describes, and the host decides.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Value;

/// Names a mounted view. The host hands it out, and it stays with the view across reloads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct ViewId(#[cfg_attr(feature = "typescript", ts(type = "number"))] pub u64);

impl ViewId {
    /// The parent of the root view.
    pub const APP: Self = Self(0);
}

/// Names one declaration of one mounted view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct SlotId {
    /// The view.
    pub view: ViewId,
    /// The index in [`Definition::declarations`].
    pub ordinal: usize,
}

/// A place in a source file. Lines and columns count from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Location {
    /// A library gives what `file!()` gives, and the host makes it relative to the package.
    pub file: String,
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// The child indexes that lead from a body's result to something in it, so that positions sort in
/// tree order. A row counts as 0 wherever it stands (a duplicate id as 1, 2 and so on), and each
/// branch of a conditional has its own index. So a position never changes while a view is mounted.
pub type Position = Vec<u32>;

/// A place in the source that a view came through: a call, a member of a stack, a branch or a
/// collection. Lines and columns are those of `#[track_caller]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "(u32, u32, u32, Option<u32>)", into = "(u32, u32, u32, Option<u32>)")]
pub struct Mark {
    /// The line; 0 for a branch of a body's result.
    pub line: u32,
    /// The column.
    pub column: u32,
    /// In a stack, the index of the member.
    pub member: u32,
    /// The number of the branch that the member took.
    pub branch: Option<u32>,
}

impl From<(u32, u32, u32, Option<u32>)> for Mark {
    fn from((line, column, member, branch): (u32, u32, u32, Option<u32>)) -> Self {
        Self { line, column, member, branch }
    }
}

impl From<Mark> for (u32, u32, u32, Option<u32>) {
    fn from(mark: Mark) -> Self {
        (mark.line, mark.column, mark.member, mark.branch)
    }
}

/// What the macro knows of one `state(..)` or its like.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Declaration {
    /// The name that `let` gives it.
    pub name: String,
    /// Where its `let` stands, so that a rename does not move it.
    pub location: Location,
    /// Its initialiser's tokens, in a form that rustfmt does not change.
    pub initialiser: String,
}

/// What the macro knows of one `#[view]` function, or of one helper that declares state.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Definition {
    /// The function's name, without its module.
    pub name: String,
    /// Where the function stands.
    pub location: Location,
    /// Its declarations, in source order, whether or not a run reaches them.
    pub declarations: Vec<Declaration>,
}

/// A view that is about to mount.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ViewMount {
    /// The number that [`Question::Define`] gave its definition.
    pub definition: u32,
    /// Its call's argument tokens, in a form that rustfmt does not change; empty if unknown.
    /// For a helper, the name that `let` gives its result, made unique in the parent.
    pub arguments: String,
    /// The explicit ids between its parent and it, outermost first: rows, `.id(..)` and tabs.
    /// Each is text that a person can read, and is the same in every build and process.
    pub ids: Vec<String>,
    /// Those of the ids that hold a struct or a variant, each with its index. Their text leaves out
    /// the names of fields, which an edit may reorder.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub id_values: Vec<(usize, Value)>,
    /// Where it was called.
    pub site: Option<Mark>,
    /// The stacks, branches and collections between its parent and it. They tell apart the views
    /// that one call in a plain function makes.
    pub marks: Vec<Mark>,
    /// Where it stands in its parent's body.
    pub position: Position,
    /// The lazy container that holds it, if any; see [`Question::Mount`].
    pub container: Option<Position>,
    /// Whether a value could decide that it mounts: a conditional, a row, an id, an `AnyView` or
    /// the like stands between its parent and it.
    pub conditional: bool,
    /// Whether it is one use of a helper that declares state. Those mount one at a time.
    ///
    /// A helper of [`ViewId::APP`] is one key of `app_storage`. The key is its only id, and it has
    /// one declaration.
    pub helper: bool,
}

/// Why the running app dropped a view's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum DropCause {
    /// An `if` or `match` took another branch, or a view was replaced by one of another kind.
    BranchFlipped,
    /// Its `.id(..)` changed.
    IdChanged,
    /// Its row left the data.
    RowRemoved,
    /// Its tab was deselected.
    TabDeselected,
    /// Its sheet, alert or navigation page was closed.
    Dismissed,
    /// It left the screen, and its list or tab view holds its state. Only a task ends so.
    LeftScreen,
}

/// What a library asks or tells the host during a request. Unless a variant names its answer, the
/// answer is [`Answer::Noted`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Question {
    /// Numbers a definition, before its first mount after each `Render`.
    Define {
        /// The library's own number for it.
        number: u32,
        /// The definition.
        definition: Definition,
    },
    /// Views are about to mount; answered by [`Answer::Mounted`].
    ///
    /// Siblings are matched as a set. So all the views that one run of a body adds come in one
    /// question, before any of their bodies runs. Rows of a lazy container may come later.
    Mount {
        /// The nearest `#[view]` above them.
        parent: ViewId,
        /// The views, in tree order.
        views: Vec<ViewMount>,
        /// The lazy containers that the run added, even if they show no row yet: lists, and tab
        /// views that keep their tabs' state. The host holds the state of their unmounted rows.
        containers: Vec<Position>,
    },
    /// During an edit, a view that has just mounted may go on as it was, with all below it but the
    /// edited views; answered by [`Answer::Kept`].
    Keep(ViewId),
    /// During an edit, a view that goes on may have moved in the source, or its call may have.
    Moved {
        /// The view.
        view: ViewId,
        /// Its new [`ViewMount::definition`].
        definition: u32,
        /// Its new [`ViewMount::site`].
        site: Mark,
        /// Its new [`ViewMount::marks`].
        marks: Vec<Mark>,
    },
    /// A list has mounted; answered by [`Answer::Rows`] if the host holds state for its rows.
    Rows {
        /// The nearest `#[view]` above it.
        parent: ViewId,
        /// Where it was called.
        site: Mark,
        /// The lazy container that it is, or is in.
        container: Position,
    },
    /// Follows [`Answer::Rows`], with the ids that the list does not have.
    Absent(Vec<String>),
    /// A body reached a declaration for the first time; answered by [`Answer::Offer`].
    Declare {
        /// The declaration.
        slot: SlotId,
        /// What `std::any::type_name` gives for its type.
        type_name: String,
        /// The value of its initialiser; none for transient state.
        initial: Option<Value>,
    },
    /// Follows an offer of a value.
    Declared {
        /// The declaration.
        slot: SlotId,
        /// The value that the slot now holds, or why it holds its initial one instead.
        result: Result<Value, String>,
    },
    /// A secure field shows this slot, or a part of it.
    Secret(SlotId),
    /// The running app removed a view, and with it all the views below.
    Unmount {
        /// The topmost view that went.
        view: ViewId,
        /// Why.
        cause: DropCause,
    },
    /// A view in a lazy container left the screen, with all the views below. Its state is held
    /// until it mounts again.
    Suspend(ViewId),
    /// Rows left a lazy container's data, or the container itself went. Their held state is dropped.
    Release {
        /// The nearest `#[view]` above the container.
        parent: ViewId,
        /// The container.
        container: Position,
        /// A view goes if its [`ViewMount::ids`] start with one of these.
        rows: Vec<Vec<String>>,
        /// Why.
        cause: DropCause,
    },
}

/// The host's answer to a [`Question`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Answer {
    /// Nothing to say.
    Noted,
    /// One for each view that is mounting.
    Mounted(Vec<Mounted>),
    /// Whether the view may go on. If not, its body runs and declares as usual.
    Kept(bool),
    /// The ids of the rows whose state the host holds.
    Rows(Vec<String>),
    /// The stored value for a declaration; with none, it takes its initial value.
    Offer(Option<Value>),
}

/// The identity of a view that is mounting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mounted {
    /// Its id.
    pub view: ViewId,
    /// Whether it was on screen before this reload, so that it does not appear again.
    pub survived: bool,
}
