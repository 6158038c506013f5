//! Whether the page shows the code on disk, and why not.

use devhost_protocol::{Location, Preview, Traits};
use serde::{Deserialize, Serialize};

use super::Keying;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Status {
    /// The app's package name.
    pub app: String,
    /// The app's folder, against which locations resolve.
    pub root: String,
    /// The URL that opens a source line, with `{path}`, `{line}` and `{column}` to fill in.
    pub editor: String,
    pub keying: Keying,
    pub phase: Phase,
    /// How far a build through cargo has come.
    pub progress: Option<Progress>,
    /// What went wrong last. It stays during the next build, until that succeeds.
    pub problem: Option<Problem>,
    /// Lasting troubles that do not stop the preview, such as a full disk.
    pub warnings: Vec<String>,
    /// What the compiler warned of in the last build that succeeded.
    pub compiler_warnings: Vec<Diagnostic>,
    /// Whether the page shows a patch, and rustc has yet to judge the real sources.
    pub checking: bool,
    /// The `#[preview]` functions of the last build that loaded. `/ws?preview=ID` shows one.
    pub previews: Vec<Preview>,
    /// The ids that previews had before an edit renamed them, each with the present one.
    pub renamed_previews: std::collections::BTreeMap<String, String>,
    /// False if the crate has only previews, so that the app itself shows nothing.
    pub has_root: bool,
    /// What this preview's views are told of their screen.
    pub traits: Traits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Phase {
    Building,
    /// The page shows the code on disk.
    Live,
    /// The page shows older code, or nothing; the problem says why.
    Failed,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Progress {
    pub done: u32,
    pub total: u32,
    /// The crates that are compiling.
    pub current: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Problem {
    pub kind: ProblemKind,
    /// One line, such as "the build failed" or "a handler in `counter` panicked".
    pub title: String,
    pub diagnostics: Vec<Diagnostic>,
    /// What to do about it.
    pub help: Option<String>,
    /// Whether the code runs from initial values, so that resetting the state would get it going.
    pub reset_helps: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum ProblemKind {
    Build,
    Load,
    Panic,
    /// The runner ended or stopped answering.
    Crash,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Diagnostic {
    pub message: String,
    pub location: Option<Location>,
    /// What rustc says of that place, and then its advice.
    #[serde(default)]
    pub labels: Vec<String>,
    /// The whole of it as rustc lays it out, with the source excerpt. Plain text.
    pub rendered: String,
}
