//! What a preview holds, and the ways in which a runner leaves it.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use devhost_protocol::{Fault, SlotId};

use super::live::{Live, Patch, Purpose};
use super::messages::{Audience, Context, Effect, RunnerNo, TabEvent};
use super::plan::{PendingCommand, Plan};
use crate::api::{Presence, Problem};
use crate::ledger::{self, Ledger};
use crate::pipeline::{Build, Save};
use crate::reconnect::Progress;
use crate::recording::Recording;
use crate::runner::ToRunner;
use crate::screen::Screen;

/// How long a runner has for its destructors.
pub const STOP_PATIENCE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Preview {
    /// With none, the app's root view.
    pub(super) id: Option<String>,
    pub(super) state: State,
    pub(super) leaving: Vec<Leaving>,
    pub(super) unrecorded: Option<Unrecorded>,
    pub(super) last_runner: RunnerNo,
    pub(super) last_reload: u32,

    pub(super) ledger: Ledger,
    /// Whether the next reload starts from initial values.
    pub(super) fresh: bool,
    pub(super) screen: Screen,
    /// The build that is on screen, whether or not it still runs.
    pub(super) shown: Option<Arc<Build>>,
    /// A save that waits for the running app to finish with the last one.
    pub(super) waiting: Option<Plan>,
    /// One that waits until the other previews have taken their locks and ports again.
    pub postponed: Option<Save>,
    /// What the patches that rustc has yet to judge did to the state, the oldest first.
    pub(super) unjudged: Vec<ledger::Effect>,
    pub(super) audience: Audience,
    pub(super) recording: Recording,

    pub(super) events: VecDeque<TabEvent>,
    pub(super) commands: VecDeque<PendingCommand>,

    /// Why the latest build is not the one on screen.
    pub(super) rejection: Option<Problem>,
    /// What last went wrong in the running app.
    pub(super) fault: Option<Problem>,
    /// How many times in a row it has crashed soon after starting.
    pub(super) crashes: u32,
}

#[derive(Default)]
pub enum State {
    /// It does not follow the builds. One that only answers the command line need not.
    #[default]
    Closed,
    /// No app runs. Without a time to start it again, that takes a build or a command.
    Down {
        restart_at: Option<Instant>,
    },
    Running(Live),
    Reloading(Box<Reload>),
}

/// A new runner on its way to the screen.
pub struct Reload {
    pub runner: RunnerNo,
    /// Whether that runner has loaded the library.
    pub loaded: bool,
    pub build: Arc<Build>,
    pub plan: Plan,
    pub step: Step,
    /// The app that runs meanwhile.
    pub old: Option<Live>,
    /// After a panic, a render from initial values tells whether the stored state is the cause.
    pub panic: Option<Problem>,
    pub began: Instant,
}

pub enum Step {
    /// Earlier runners have yet to go, and with them their locks and ports.
    Waiting,
    /// It is not known yet whether the old app holds anything.
    Asking,
    /// It does, and serves until the new library has loaded.
    Loading {
        until: Instant,
    },
    /// Events wait, while the old app finishes the one that it has.
    Draining,
    Rendering(Box<Render>),
}

pub struct Render {
    /// The state that it renders from.
    pub from: Ledger,
    pub audience: Audience,
    /// Whether the old app has changed the state since.
    pub overtaken: bool,
    pub until: Instant,
}

/// A runner that was told to stop. Nothing that it says counts any more.
pub struct Leaving {
    pub runner: RunnerNo,
    /// None once it has been killed.
    pub kill_at: Option<Instant>,
}

/// A reload whose frame has gone out. On a machine with few cores, writing its history at once
/// would hold up the browser, so that waits for `until` or the next input.
pub struct Unrecorded {
    pub until: Instant,
    pub shown: Shown,
}

pub enum Shown {
    /// Of the reload in hand.
    FirstFrame(Box<Progress>, Vec<Fault>),
    Literals(Box<Patch>),
    Edit(Box<Patch>, Box<Progress>, Vec<Fault>),
}

impl State {
    pub const DOWN: Self = Self::Down { restart_at: None };
}

impl Preview {
    pub fn new(id: Option<String>, ledger: Ledger, last_reload: u32, fresh: bool) -> Self {
        Self { id, ledger, last_reload, fresh, ..Self::default() }
    }

    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    pub fn screen(&self) -> &Screen {
        &self.screen
    }

    pub fn shown(&self) -> Option<&Arc<Build>> {
        self.shown.as_ref()
    }

    pub fn is_open(&self) -> bool {
        !matches!(self.state, State::Closed)
    }

    /// Whether it has closed, and all its runners have ended.
    pub fn is_gone(&self) -> bool {
        !self.is_open() && self.leaving.is_empty()
    }

    /// Whether it may have let go of a lock or a port that it will take again: it is between
    /// runners, has a save to take in place, or has yet to start its tasks.
    pub fn is_changing_over(&self) -> bool {
        let sets_up = |it: &Purpose| matches!(it, Purpose::Start | Purpose::Patch(_));
        let starting = |live: &Live| live.started.is_none() || live.pending.iter().any(sets_up);
        self.reload().is_some()
            || self.waiting.is_some()
            || self.restart_at().is_some()
            || self.live().is_some_and(starting)
    }

    pub fn is_running(&self) -> bool {
        self.live().is_some()
    }

    /// Whether a frame is about to go out, or has just. A status would only keep the page busy.
    pub fn is_mid_frame(&self) -> bool {
        let mut pending = self.live().into_iter().flat_map(|live| &live.pending);
        self.unrecorded.is_some() || pending.any(|purpose| matches!(purpose, Purpose::Patch(_)))
    }

    pub(super) fn is_being_edited(&self) -> bool {
        let mut pending = self.live().into_iter().flat_map(|live| &live.pending);
        pending.any(|purpose| matches!(purpose, Purpose::Patch(patch) if patch.is_edit))
    }

    /// Whether the running code has declared this value.
    pub fn is_on_screen(&self, slot: SlotId) -> bool {
        self.ledger.presence(slot.view) == Presence::Live
            && self.ledger.slot(slot).is_some_and(|slot| !slot.waiting)
    }

    pub(super) fn live(&self) -> Option<&Live> {
        match &self.state {
            State::Running(live) => Some(live),
            State::Reloading(reload) => reload.old.as_ref(),
            State::Closed | State::Down { .. } => None,
        }
    }

    pub(super) fn live_mut(&mut self) -> Option<&mut Live> {
        match &mut self.state {
            State::Running(live) => Some(live),
            State::Reloading(reload) => reload.old.as_mut(),
            State::Closed | State::Down { .. } => None,
        }
    }

    pub(super) fn take_live(&mut self) -> Option<Live> {
        let (state, live) = match std::mem::take(&mut self.state) {
            State::Running(live) => (State::DOWN, Some(live)),
            State::Reloading(mut reload) => {
                let old = reload.old.take();
                (State::Reloading(reload), old)
            }
            other => (other, None),
        };
        self.state = state;
        live
    }

    pub(super) fn reload(&self) -> Option<&Reload> {
        if let State::Reloading(reload) = &self.state { Some(reload) } else { None }
    }

    pub(super) fn reload_mut(&mut self) -> Option<&mut Reload> {
        if let State::Reloading(reload) = &mut self.state { Some(reload) } else { None }
    }

    /// Leaves the old app to run on, if there is one.
    pub(super) fn take_reload(&mut self) -> Option<Box<Reload>> {
        match std::mem::take(&mut self.state) {
            State::Reloading(mut reload) => {
                self.state = reload.old.take().map_or(State::DOWN, State::Running);
                Some(reload)
            }
            other => {
                self.state = other;
                None
            }
        }
    }

    pub(super) fn restart_at(&self) -> Option<Instant> {
        if let State::Down { restart_at } = self.state { restart_at } else { None }
    }

    /// A command that was cut short goes first, and is worked out anew.
    pub(super) fn requeue(&mut self, command: Option<PendingCommand>) {
        if let Some(command) = command {
            self.commands.push_front(PendingCommand { fit: None, ..command });
        }
    }

    /// Lets a runner's destructors run.
    pub(super) fn stop(&mut self, runner: RunnerNo, cx: &mut Context) {
        cx.emit(Effect::Send(runner, ToRunner::Stop));
        self.leaving.push(Leaving { runner, kill_at: Some(cx.now + STOP_PATIENCE) });
    }

    /// For one that was told to stop, and is known not to be listening.
    pub(super) fn kill(&mut self, runner: RunnerNo, cx: &mut Context) {
        for leaving in self.leaving.iter_mut().filter(|leaving| leaving.runner == runner) {
            leaving.kill_at = None;
            cx.emit(Effect::Kill(runner));
        }
    }

    pub(super) fn kill_overdue(&mut self, cx: &mut Context) {
        for leaving in &mut self.leaving {
            if leaving.kill_at.take_if(|at| *at <= cx.now).is_some() {
                cx.emit(Effect::Kill(leaving.runner));
                cx.emit(Effect::PrintWarning(format!(
                    "the app did not stop within {} s, so some destructors may not have run",
                    STOP_PATIENCE.as_secs()
                )));
            }
        }
    }

    /// Stops the running app, and tells whoever was waiting for it.
    pub(super) fn retire_live(&mut self, why: &str, cx: &mut Context) {
        let Some(live) = self.take_live() else { return };
        self.stop(live.runner, cx);
        for purpose in live.pending {
            match purpose {
                Purpose::Event(event) => event.dropped(why, cx),
                Purpose::Edit(edit) => cx.refuse(&edit.command, why),
                Purpose::Graph(command) | Purpose::Locate(command, _) | Purpose::Fit(command) => {
                    cx.refuse(&command, why)
                }
                Purpose::Patch(_) | Purpose::Start | Purpose::Traits(_) | Purpose::Upkeep => {}
            }
        }
    }
}
