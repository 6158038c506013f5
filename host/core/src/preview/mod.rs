//! One running view with its state: which runner serves it, and what waits for that runner.
//!
//! It is a state machine with no I/O, thread or clock. An input only notes what happened, and
//! `handle` then starts whatever can start. `state` has the data; `events`, `reload`, `instant`
//! and `commands` have the transitions.

mod answers;
mod commands;
mod edits;
mod events;
mod instant;
mod live;
mod messages;
mod plan;
pub mod problems;
pub mod public;
mod reload;
mod source;
mod state;
mod switch;

use std::time::{Duration, Instant};

use devhost_protocol::Request;

use live::Purpose;
pub use messages::{Audience, Context, Effect, Input, Record, RunnerNo, TabEvent};
pub use plan::{Action, PendingCommand, Plan, Write};
pub use state::Preview;
use state::State;

use crate::api::{Phase, Problem};
use crate::permits::Permits;
use crate::pipeline::{Builds, Save};
use crate::runner::Heard;

impl Preview {
    /// Leaves its effects in the context.
    pub fn handle(&mut self, input: Input, cx: &mut Context) {
        if !matches!(input, Input::Time) {
            self.record_shown(cx);
        }
        match input {
            Input::Open => self.open(cx),
            Input::Close => self.close(cx),
            Input::Reopen { ledger, last_reload, renamed } => {
                self.halt("its preview was renamed", cx);
                (self.ledger, self.last_reload) = (ledger, last_reload);
                (self.shown, self.fault, self.recording) = Default::default();
                self.rejection = renamed.map(|(old, new)| problems::renamed(&old, &new));
                if self.is_open() && self.rejection.is_none() {
                    self.show_latest(Plan::for_save(&Save::none(cx.now), cx.keying), cx);
                }
            }
            Input::Audience(audience) => self.set_audience(audience, cx),
            Input::TabLeft(client) => self.tell(Request::ClientGone(client), Purpose::Upkeep, cx),
            Input::Event(event) => self.queue_event(event, cx),
            Input::Command(command) => self.queue_command(command, cx),
            Input::Decided(command, action) => self.act(command, action, cx),
            Input::Built(_) | Input::BuildFailed(..) | Input::TakeBack if !self.is_open() => {}
            Input::Accepted => self.unjudged.clear(),
            Input::TakeBack => self.take_back(cx),
            Input::Built(save) => {
                self.crashes = 0;
                self.show_latest(Plan::for_save(&save, cx.keying), cx);
            }
            Input::BuildFailed(save, problem, coloured) => {
                self.record_failure(Plan::for_save(&save, cx.keying), problem, Some(coloured), cx)
            }
            Input::Heard(runner, heard) => self.hear(runner, heard, cx),
            Input::Holds(holds) => self.hear_holds(holds, cx),
            Input::NoRunner(runner, error) => self.hear_no_runner(runner, &error, cx),
            Input::Time => self.time_out(cx),
        }
        if self.unrecorded.is_none() {
            self.advance_reload(cx);
            self.start_app(cx);
            self.show_waiting(cx);
            self.dispatch_events(cx);
            self.dispatch_commands(cx);
        }
    }

    /// When it next needs `Input::Time`.
    pub fn deadline(&self) -> Option<Instant> {
        let kills = self.leaving.iter().filter_map(|leaving| leaving.kill_at);
        if let Some(shown) = &self.unrecorded {
            return Some(shown.until);
        }
        let own = [
            self.reload_deadline(),
            self.patch_deadline(),
            self.live_deadline(),
            self.restart_at(),
        ];
        own.into_iter().flatten().chain(kills).min()
    }

    /// Whether the app runs, and has a spawned task that is unfinished.
    pub fn has_tasks(&self) -> bool {
        self.live().is_some() && self.ledger.tasks().next().is_some()
    }

    /// How long it outlasts its last tab.
    pub fn linger(&self, permits: Permits) -> Duration {
        if self.has_tasks() { permits.linger_for_tasks } else { permits.linger }
    }

    /// Why the page is not the code on disk, or what last went wrong in it.
    pub fn problem<'a>(&'a self, builds: &'a Builds) -> Option<&'a Problem> {
        builds.problem.as_ref().or(self.rejection.as_ref()).or(self.fault.as_ref())
    }

    pub fn phase(&self, builds: &Builds) -> Phase {
        match self.state {
            _ if builds.is_busy() || self.is_being_edited() => Phase::Building,
            _ if self.waiting.is_some() || self.postponed.is_some() => Phase::Building,
            State::Closed | State::Reloading(_) => Phase::Building,
            State::Running(_) if builds.problem.is_none() && self.rejection.is_none() => {
                Phase::Live
            }
            _ => Phase::Failed,
        }
    }

    /// Starts the app, now or when the first build is ready.
    fn open(&mut self, cx: &mut Context) {
        if !self.is_open() {
            self.state = State::DOWN;
            cx.start_building();
            self.show_latest(Plan::for_save(&Save::none(cx.now), cx.keying), cx);
        }
    }

    fn close(&mut self, cx: &mut Context) {
        self.halt("the app was closed", cx);
        (self.state, self.shown) = (State::Closed, None);
        for command in std::mem::take(&mut self.commands) {
            cx.refuse(&command, "the app was closed");
        }
    }

    /// Ends the reload in hand and the running app.
    fn halt(&mut self, why: &str, cx: &mut Context) {
        if let Some(reload) = self.end_reload(cx) {
            self.requeue(reload.plan.command);
        }
        self.retire_live(why, cx);
        self.waiting = None;
    }

    fn set_audience(&mut self, audience: Audience, cx: &mut Context) {
        let before = std::mem::replace(&mut self.audience, audience);
        self.tell_audience(before, cx);
    }

    /// Tells the running app what has changed since it knew `before`.
    fn tell_audience(&mut self, before: Audience, cx: &mut Context) {
        if before.traits != self.audience.traits {
            let traits = self.audience.traits;
            self.tell(Request::Traits(traits), Purpose::Traits(traits), cx);
        }
        if before.tracing != self.audience.tracing {
            self.tell(Request::Tracing(self.audience.tracing), Purpose::Upkeep, cx);
        }
    }

    fn tell(&mut self, request: Request, purpose: Purpose, cx: &mut Context) {
        if let Some(live) = self.live_mut() {
            live.request(request, purpose, cx);
        }
    }

    fn hear(&mut self, runner: RunnerNo, heard: Heard, cx: &mut Context) {
        let ended = matches!(heard, Heard::Ended { .. });
        if self.reload().is_some_and(|reload| reload.runner == runner) {
            self.hear_new_runner(heard, cx);
        } else if self.live().is_some_and(|live| live.runner == runner) {
            self.hear_live(heard, cx);
        }
        self.leaving.retain(|leaving| !(ended && leaving.runner == runner));
    }

    fn time_out(&mut self, cx: &mut Context) {
        let now = cx.now;
        let due = |deadline: Option<Instant>| deadline.is_some_and(|deadline| deadline <= now);
        if due(self.unrecorded.as_ref().map(|shown| shown.until)) {
            self.record_shown(cx);
        }
        self.kill_overdue(cx);
        if self.unrecorded.is_some() {
            return;
        }
        if due(self.reload_deadline()) {
            self.reload_timed_out(cx);
        }
        if due(self.patch_deadline()) {
            self.patch_timed_out(cx);
        }
        if due(self.live_deadline()) {
            self.live_timed_out(cx);
        }
        if due(self.restart_at()) {
            self.restart(cx);
        }
    }
}
