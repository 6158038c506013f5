//! Why each body ran, and what each view depends on.
//!
//! These name values and never hold them, so they give away no secret.

use serde::{Deserialize, Serialize};

use crate::{Location, ViewId};

/// Names a value that can be depended on. It is the same in all of one render's traces and graphs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct DependencyId(pub String);

/// A value that can be depended on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Dependency {
    /// Its id.
    pub id: DependencyId,
    /// What it is.
    pub kind: DependencyKind,
    /// Such as `count`, `player.score` or `ColorScheme`; with no name of its own, what it is.
    pub name: String,
    /// Where it was declared or set, unless that was outside the app's source.
    pub location: Option<Location>,
    /// For state, the view or helper that declares it.
    pub view: Option<ViewId>,
    /// For state, its index among that view's declarations. With `view`, it makes a slot's id.
    pub ordinal: Option<u32>,
    /// What it was computed from.
    pub reads: Vec<DependencyId>,
}

/// The kinds of value that can be depended on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum DependencyKind {
    /// A declaration: `state`, `transient` or a whole `model`.
    State,
    /// A field of a model, or another part of a value.
    Field,
    /// A `derived` value.
    Derived,
    /// A binding made of a getter and a setter, or the binding of a row.
    Binding,
    /// An environment value that a view above, or a trait, sets.
    Environment,
    /// A value that the library keeps, such as a list's viewport or the order of its rows.
    Internal,
}

/// What one request set off. The patches are in the same frame, each element with its view.
///
/// The arrows from cause to effect are: a transaction to what it `wrote`; a dependency to those that
/// `read` it; a dependency to the visits that it has `woken`; and a visit to those that it `reached`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(default)]
pub struct Trace {
    /// The handlers, effects and stretches of tasks that ran, in order.
    pub transactions: Vec<Transaction>,
    /// The bodies that ran or were skipped, in order.
    pub visits: Vec<Visit>,
    /// How many more visits there were; a trace lists the first thousand.
    pub unlisted_visits: u32,
    /// All that the transactions and visits name, and all that those were computed from.
    pub dependencies: Vec<Dependency>,
    /// The time that the library took over the request, in microseconds.
    pub micros: u32,
}

/// One run of code that may write.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Transaction {
    /// What ran, such as "a handler in `counter`" or "a task in `clock`".
    pub cause: String,
    /// For a handler, the event and its element, such as `click on button "Add"`.
    pub event: Option<String>,
    /// The view that it belongs to.
    pub view: ViewId,
    /// Where the effect, or else the view, stands.
    pub location: Option<Location>,
    /// The values that it changed.
    pub wrote: Vec<DependencyId>,
    /// False if it panicked, so that its writes were undone.
    pub committed: bool,
    /// How many visits came before it.
    pub visits_before: u32,
    /// The time that it took, in microseconds.
    pub micros: u32,
}

/// A body that was looked at, and run or skipped.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Visit {
    /// The view.
    pub view: ViewId,
    /// Its function's name.
    pub name: String,
    /// Whether this is only a part of the view that updates alone, such as a control or a list.
    pub part: bool,
    /// Where the function, or the part, stands.
    pub location: Option<Location>,
    /// Why it ran or was skipped.
    pub reason: VisitReason,
    /// With [`VisitReason::Dependency`], the first value it read that had changed.
    pub woken_by: Option<DependencyId>,
    /// The index of the visit whose result holds this view, if that is what led here.
    pub reached_from: Option<u32>,
    /// Whether it, or a visit reached from it, changed the screen or the environment or set off an
    /// effect. A run that did none of these was wasted.
    pub changed: bool,
    /// The time for the body and for matching its result, without the views inside; in microseconds.
    pub micros: u32,
}

/// Why a body ran or was skipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum VisitReason {
    /// It ran for the first time.
    Mounted,
    /// It ran because its arguments differ, or cannot be compared.
    Arguments,
    /// It ran because a value that it read changed.
    Dependency,
    /// It ran because a literal in it was patched.
    Literal,
    /// It was skipped: its parent ran, and gave it equal arguments.
    EqualArguments,
    /// It was skipped: a source of a value that it read changed, but that value came out equal.
    EqualValues,
}

impl VisitReason {
    /// Whether the body ran.
    pub fn ran(self) -> bool {
        !matches!(self, Self::EqualArguments | Self::EqualValues)
    }
}

/// The mounted views, and what they depend on.
///
/// The readers of a value are the views that have it, or something computed from it, in `reads` or
/// `part_reads`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct ViewGraph {
    /// The views in tree order, each followed by its helpers.
    pub views: Vec<GraphView>,
    /// Their declarations, all that they read, and all that those were computed from.
    pub dependencies: Vec<Dependency>,
}

/// One mounted view, or one use of a helper.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct GraphView {
    /// Its id. The elements that name it carry its modifiers.
    pub view: ViewId,
    /// The nearest view above it.
    pub parent: ViewId,
    /// Its function's name.
    pub name: String,
    /// Whether it is a use of a helper. What a helper reads counts as read by its view.
    pub helper: bool,
    /// The explicit ids between its parent and it, outermost first.
    pub ids: Vec<String>,
    /// Its call's argument tokens; for a helper, the name of its result.
    pub arguments: String,
    /// Where its function stands.
    pub location: Location,
    /// What its body read on its last run.
    pub reads: Vec<DependencyId>,
    /// What its controls, lists and sheets read. Those update without the body.
    pub part_reads: Vec<DependencyId>,
}
