//! Decides what each save calls for: to wait, to patch literals, or to compile.
//!
//! It is a state machine with no I/O, thread or clock. `saves` carries out its effects, and answers
//! those that ask something before any other input comes.

mod build;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub use build::{Activity, Build, Builds, RebuildReason, Save, SaveKind};

use crate::watch::Signal;

/// How long a save that looks half done may take to finish, before it is built as it is.
const GRACE: Duration = Duration::from_millis(200);

/// Tidying waits this long after a build, to leave the cores to the runner and the browser.
const TIDY_DELAY: Duration = Duration::from_millis(40);

pub type Files = BTreeSet<PathBuf>;

pub enum Input {
    Signal(Signal),
    /// The deadline has come.
    Time,
    /// The running build has ended.
    Finished,
    Rebuild(RebuildReason),
    /// Answers `Look`. `hollow` says that one of the files is empty or missing.
    Looked {
        changed: Files,
        hollow: bool,
        overdue: bool,
    },
    /// Answers `Patch`: it was delivered, or why it could not be.
    Patched(Result<(), String>),
    /// Answers `Collect`. `late` are files that have changed since the build read them.
    Collected {
        outcome: Outcome,
        late: Files,
    },
}

pub enum Outcome {
    /// `lock_unread` says that the lock file has changed since cargo began.
    Built {
        lock_unread: bool,
    },
    Failed,
    /// Nothing was delivered: cargo confirmed the build, or a save overtook it.
    Nothing,
}

pub enum Effect {
    /// Find the files that changed.
    Look {
        overdue: bool,
    },
    /// Deliver the baseline with other literals, if that is all that these changes need.
    Patch(Changes),
    /// With `confirm`, cargo may answer that the baseline is still current.
    Build {
        files: Files,
        confirm: bool,
    },
    Cancel,
    /// Deliver the result of the build that has ended.
    Collect(Changes),
    /// No later save may be a patch of the last build.
    ForgetBaseline,
    /// Link the app whole from now on, for this reason.
    ForgoBase(String),
    /// Delete old libraries, and get the compiler ready.
    Tidy,
}

/// What has happened on disk since the last result.
#[derive(Clone)]
pub struct Changes {
    pub files: Files,
    pub noticed: Instant,
    /// Whether there has been no result yet.
    pub first: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// The last run's build may still fit.
    Starting,
    Idle,
    Building,
    /// The baseline is on screen while cargo checks it, and takes patches meanwhile.
    Confirming,
}

pub struct Pipeline {
    state: State,
    changes: Changes,
    /// The files that the last result was for.
    delivered: Files,
    look_at: Option<Instant>,
    tidy_at: Option<Instant>,
}

impl Pipeline {
    /// `edited` are the files that differ from the last run's build.
    pub fn start(edited: Files, now: Instant) -> (Self, Vec<Effect>) {
        let changes = Changes { files: edited, noticed: now, first: true };
        let effects = vec![Effect::Patch(changes.clone())];
        let (state, delivered) = (State::Starting, Files::new());
        (Self { state, changes, delivered, look_at: None, tidy_at: None }, effects)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.look_at.into_iter().chain(self.tidy_at).min()
    }

    pub fn handle(&mut self, input: Input, now: Instant) -> Vec<Effect> {
        match input {
            Input::Signal(Signal::Writing) => {
                self.look_at = Some(now + GRACE);
                Vec::new()
            }
            Input::Signal(_) => vec![Effect::Look { overdue: false }],
            Input::Time => {
                let look = self.look_at.take_if(|at| *at <= now);
                let tidy = self.tidy_at.take_if(|at| *at <= now);
                match (look, tidy) {
                    (Some(_), _) => vec![Effect::Look { overdue: true }],
                    (None, Some(_)) if self.state == State::Idle => vec![Effect::Tidy],
                    _ => Vec::new(),
                }
            }
            Input::Finished if self.state == State::Idle => Vec::new(),
            Input::Finished => vec![Effect::Collect(self.changes.clone())],
            Input::Rebuild(reason) => self.rebuild(reason, now),
            Input::Looked { changed, hollow, overdue } => {
                self.looked(changed, hollow && !overdue, overdue, now)
            }
            Input::Patched(result) => self.patched(result, now),
            Input::Collected { outcome, late } => self.collected(&outcome, late, now),
        }
    }

    fn looked(
        &mut self,
        changed: Files,
        half_done: bool,
        overdue: bool,
        now: Instant,
    ) -> Vec<Effect> {
        // Cargo writes the lock file itself, so that must not cancel it.
        let by_cargo = |file: &PathBuf| self.state != State::Idle && file.ends_with("Cargo.lock");
        if changed.iter().all(by_cargo) {
            let waited = overdue && self.state == State::Idle && !self.changes.files.is_empty();
            return waited.then(|| self.patch()).into_iter().collect();
        }
        tracing::info!("changed: {changed:?}");
        self.changes.noticed = now;
        self.changes.files.extend(changed);
        if half_done {
            tracing::info!("a file is empty or missing, so the save has {GRACE:?} to finish");
            self.look_at = Some(now + GRACE);
            return self.cancel();
        }
        // Cargo goes on confirming, and compiles what is on disk if it must.
        let mut effects = if self.state == State::Confirming { Vec::new() } else { self.cancel() };
        effects.push(self.patch());
        effects
    }

    fn patched(&mut self, result: Result<(), String>, now: Instant) -> Vec<Effect> {
        match &result {
            Ok(()) => {
                tracing::info!("no compiler: at most literals differ from the last build");
                self.mark_delivered(now);
            }
            Err(reason) => tracing::info!("compiling: {reason}"),
        }
        match (self.state, result.is_ok()) {
            // A save may have slipped in before the watches were set.
            (State::Starting, confirm) => {
                let forget = (!confirm).then_some(Effect::ForgetBaseline);
                let rest = [self.build(confirm), Effect::Look { overdue: false }];
                forget.into_iter().chain(rest).collect()
            }
            (_, true) => Vec::new(),
            (_, false) => self.cancel().into_iter().chain([self.build(false)]).collect(),
        }
    }

    fn collected(&mut self, outcome: &Outcome, late: Files, now: Instant) -> Vec<Effect> {
        let was = std::mem::replace(&mut self.state, State::Idle);
        let mut effects = Vec::new();
        self.tidy_at = Some(now + TIDY_DELAY);
        if !matches!(outcome, Outcome::Nothing) {
            self.mark_delivered(now);
        }
        if !late.is_empty() {
            tracing::info!("changed since the build read them: {late:?}");
        }
        self.changes.files.extend(late);
        match outcome {
            Outcome::Failed if was == State::Confirming => effects.push(Effect::ForgetBaseline),
            Outcome::Built { lock_unread: true } if self.changes.files.is_empty() => {
                tracing::info!("Cargo.lock changed during the build, so cargo checks once more");
                effects.push(self.build(true));
            }
            _ => {}
        }
        effects.push(Effect::Look { overdue: !self.changes.files.is_empty() });
        effects
    }

    fn rebuild(&mut self, reason: RebuildReason, now: Instant) -> Vec<Effect> {
        let mut effects = self.cancel();
        effects.push(Effect::ForgetBaseline);
        match reason {
            RebuildReason::NeedsCompiler => {
                tracing::info!("compiling: the library is gone, or cannot take its literals")
            }
            RebuildReason::NeedsWholeLink(reason) => {
                tracing::info!("compiling, and linking the app whole: {reason}");
                effects.push(Effect::ForgoBase(reason));
            }
        }
        if self.changes.files.is_empty() {
            (self.changes.files, self.changes.noticed) = (self.delivered.clone(), now);
        }
        effects.push(self.build(false));
        effects
    }

    fn patch(&self) -> Effect {
        Effect::Patch(self.changes.clone())
    }

    fn build(&mut self, confirm: bool) -> Effect {
        self.state = if confirm { State::Confirming } else { State::Building };
        Effect::Build { files: self.changes.files.clone(), confirm }
    }

    fn cancel(&mut self) -> Vec<Effect> {
        let effects = match std::mem::replace(&mut self.state, State::Idle) {
            State::Building => vec![Effect::Cancel],
            State::Confirming => vec![Effect::Cancel, Effect::ForgetBaseline],
            State::Starting | State::Idle => return Vec::new(),
        };
        tracing::info!("the running build is out of date, so it is cancelled");
        effects
    }

    fn mark_delivered(&mut self, now: Instant) {
        self.delivered = std::mem::take(&mut self.changes.files);
        (self.changes.first, self.tidy_at) = (false, Some(now + TIDY_DELAY));
    }
}
