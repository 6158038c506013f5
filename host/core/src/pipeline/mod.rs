//! Decides what each save calls for: to wait, to go without the compiler, a patch or a whole build.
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
    /// The running build or check has ended.
    Finished,
    Rebuild(RebuildReason),
    /// Someone waits for all that is on disk. The number rises with each.
    Barrier(u64),
    /// Answers `Look`. `hollow` says that one of the files is empty or missing.
    Looked {
        changed: Files,
        hollow: bool,
        overdue: bool,
    },
    /// Answers `Compare`.
    Compared(Need),
    /// Answers `Collect`. `late` are files that have changed since the build read them.
    Collected {
        outcome: Outcome,
        late: Files,
    },
}

pub enum Need {
    /// It was delivered. rustc has yet to judge sources that are not `accepted`.
    Nothing {
        accepted: bool,
    },
    Patch,
    /// With the reason.
    Whole(String),
}

#[derive(Clone, PartialEq)]
pub enum Goal {
    /// Cargo may answer that the baseline is still current.
    Confirm,
    /// What the last comparison found missing.
    Patch,
    /// With the reason.
    Whole(String),
}

pub enum Outcome {
    /// rustc has yet to judge sources that are not `accepted`. `lock_unread` says that the lock file
    /// has changed since cargo began.
    Built {
        accepted: bool,
        lock_unread: bool,
    },
    Failed,
    /// The baseline has the patches that were missing.
    Patched,
    /// A patch did not compile, for this reason. Only the real sources can show whose fault that is.
    NoPatch(String),
    /// Nothing was delivered: cargo confirmed the build, or a save overtook it.
    Nothing,
}

pub enum Effect {
    /// Find the files that changed.
    Look {
        overdue: bool,
    },
    /// Find what these changes need, and deliver the baseline if it can run them as it is.
    Compare(Changes),
    Build {
        files: Files,
        goal: Goal,
    },
    /// Have rustc judge the real sources, in the background.
    Check,
    /// Deliver its verdict on these files.
    Judge(Changes),
    /// End the running build or check.
    Cancel,
    /// Deliver the result of the build that has ended.
    Collect(Changes),
    /// No later save may be a patch of the last build.
    ForgetBaseline,
    /// Link the app whole from now on, for this reason.
    ForgoBase(String),
    /// Delete old libraries, and get the compiler ready.
    Tidy,
    /// Deliver the word that every barrier up to this one is passed: what is on disk has been
    /// delivered, and rustc has judged it.
    Pass(u64),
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
    /// rustc judges the sources of the build that is on screen.
    Checking,
    /// Its verdict counts if the files are still the same.
    Checked,
}

pub struct Pipeline {
    state: State,
    changes: Changes,
    /// The files that the last result was for.
    delivered: Files,
    /// Whether rustc has yet to judge them.
    needs_check: bool,
    look_at: Option<Instant>,
    tidy_at: Option<Instant>,
    /// The latest one, until it is passed.
    barrier: Option<u64>,
}

impl Pipeline {
    /// `edited` are the files that differ from the last run's build.
    pub fn start(edited: Files, now: Instant) -> (Self, Vec<Effect>) {
        let changes = Changes { files: edited, noticed: now, first: true };
        let effects = vec![Effect::Compare(changes.clone())];
        let pipeline = Self {
            state: State::Starting,
            changes,
            delivered: Files::new(),
            needs_check: false,
            look_at: None,
            tidy_at: None,
            barrier: None,
        };
        (pipeline, effects)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.look_at.into_iter().chain(self.tidy_at).min()
    }

    pub fn handle(&mut self, input: Input, now: Instant) -> Vec<Effect> {
        let has_looked = matches!(input, Input::Looked { .. });
        let mut effects = self.react(input, now);
        // Events lag behind saves, so only a look that leaves nothing to do lets a barrier pass.
        if let Some(barrier) = self.barrier.filter(|_| self.is_at_rest()) {
            match effects.last() {
                None if has_looked => {
                    self.barrier = None;
                    effects.push(Effect::Pass(barrier));
                }
                Some(Effect::Look { .. }) => {}
                _ => effects.push(Effect::Look { overdue: false }),
            }
        }
        effects
    }

    fn is_at_rest(&self) -> bool {
        self.state == State::Idle && self.changes.files.is_empty() && !self.needs_check
    }

    fn react(&mut self, input: Input, now: Instant) -> Vec<Effect> {
        match input {
            Input::Signal(Signal::Writing) => {
                self.look_at = Some(now + GRACE);
                Vec::new()
            }
            Input::Signal(_) => vec![Effect::Look { overdue: false }],
            Input::Time => {
                let look = self.look_at.take_if(|at| *at <= now);
                let tidy = self.tidy_at.take_if(|at| *at <= now && look.is_none());
                match (look, tidy) {
                    (Some(_), _) => vec![Effect::Look { overdue: true }],
                    (None, Some(_)) if self.state == State::Idle => self.tidy(),
                    _ => Vec::new(),
                }
            }
            Input::Finished => match self.state {
                State::Building | State::Confirming => vec![Effect::Collect(self.changes.clone())],
                State::Checking => {
                    self.state = State::Checked;
                    vec![Effect::Look { overdue: false }]
                }
                State::Starting | State::Idle | State::Checked => Vec::new(),
            },
            Input::Rebuild(reason) => self.rebuild(reason, now),
            Input::Barrier(barrier) => {
                self.barrier = Some(barrier);
                vec![Effect::Look { overdue: false }]
            }
            Input::Looked { changed, hollow, overdue } => {
                self.looked(changed, hollow && !overdue, overdue, now)
            }
            Input::Compared(need) => self.compared(need, now),
            Input::Collected { outcome, late } => self.collected(outcome, late, now),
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
        let is_building = matches!(self.state, State::Building | State::Confirming);
        let by_cargo = |file: &PathBuf| is_building && file.ends_with("Cargo.lock");
        if changed.is_empty() && self.state == State::Checked {
            (self.state, self.needs_check) = (State::Idle, false);
            let files = self.delivered.clone();
            return vec![Effect::Judge(Changes { files, ..self.changes.clone() })];
        } else if changed.iter().all(by_cargo) {
            let waited = overdue && self.state == State::Idle && !self.changes.files.is_empty();
            return waited.then(|| self.compare()).into_iter().collect();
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
        effects.push(self.compare());
        effects
    }

    fn compared(&mut self, need: Need, now: Instant) -> Vec<Effect> {
        let goal = match need {
            Need::Nothing { accepted } => {
                tracing::info!("no compiler: the last build and its patches have all the code");
                self.mark_delivered(now);
                self.needs_check = !accepted;
                Goal::Confirm
            }
            Need::Patch => Goal::Patch,
            Need::Whole(reason) => Goal::Whole(reason),
        };
        match (self.state, goal) {
            // A save may have slipped in before the watches were set.
            (State::Starting, goal) => {
                let forget = (goal != Goal::Confirm).then_some(Effect::ForgetBaseline);
                let rest = [self.build(goal), Effect::Look { overdue: false }];
                forget.into_iter().chain(rest).collect()
            }
            (_, Goal::Confirm) => Vec::new(),
            (_, goal) => self.cancel().into_iter().chain([self.build(goal)]).collect(),
        }
    }

    fn collected(&mut self, outcome: Outcome, late: Files, now: Instant) -> Vec<Effect> {
        let was = std::mem::replace(&mut self.state, State::Idle);
        let mut effects = Vec::new();
        self.tidy_at = Some(now + TIDY_DELAY);
        match outcome {
            Outcome::Patched => return vec![self.compare()],
            Outcome::NoPatch(reason) => return vec![self.build(Goal::Whole(reason))],
            Outcome::Nothing => {}
            Outcome::Built { .. } | Outcome::Failed => {
                self.mark_delivered(now);
                self.needs_check = matches!(outcome, Outcome::Built { accepted: false, .. });
            }
        }
        if !late.is_empty() {
            tracing::info!("changed since the build read them: {late:?}");
        }
        self.changes.files.extend(late);
        match outcome {
            Outcome::Failed if was == State::Confirming => effects.push(Effect::ForgetBaseline),
            Outcome::Built { lock_unread: true, .. } if self.changes.files.is_empty() => {
                tracing::info!("Cargo.lock changed during the build, so cargo checks once more");
                effects.push(self.build(Goal::Confirm));
            }
            _ => {}
        }
        effects.push(Effect::Look { overdue: !self.changes.files.is_empty() });
        effects
    }

    fn tidy(&mut self) -> Vec<Effect> {
        if !(self.needs_check && self.changes.files.is_empty()) {
            return vec![Effect::Tidy];
        }
        self.state = State::Checking;
        vec![Effect::Tidy, Effect::Check]
    }

    fn rebuild(&mut self, reason: RebuildReason, now: Instant) -> Vec<Effect> {
        let mut effects = self.cancel();
        effects.push(Effect::ForgetBaseline);
        let reason = match reason {
            RebuildReason::NeedsCompiler => "the library is gone, or cannot take the edit".into(),
            RebuildReason::NeedsWholeLink(reason) => {
                effects.push(Effect::ForgoBase(reason.clone()));
                format!("the app must be linked whole: {reason}")
            }
        };
        if self.changes.files.is_empty() {
            (self.changes.files, self.changes.noticed) = (self.delivered.clone(), now);
        }
        effects.push(self.build(Goal::Whole(reason)));
        effects
    }

    fn compare(&self) -> Effect {
        Effect::Compare(self.changes.clone())
    }

    fn build(&mut self, goal: Goal) -> Effect {
        match &goal {
            Goal::Confirm => {}
            Goal::Patch => tracing::info!("compiling a patch: only functions differ"),
            Goal::Whole(reason) => tracing::info!("compiling: {reason}"),
        }
        self.state = if goal == Goal::Confirm { State::Confirming } else { State::Building };
        Effect::Build { files: self.changes.files.clone(), goal }
    }

    fn cancel(&mut self) -> Vec<Effect> {
        let effects = match std::mem::replace(&mut self.state, State::Idle) {
            State::Building => vec![Effect::Cancel],
            State::Confirming => vec![Effect::Cancel, Effect::ForgetBaseline],
            State::Checking | State::Checked => return vec![Effect::Cancel],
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
