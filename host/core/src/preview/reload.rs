//! A reload as a transaction: tree, state and report switch together, or the old code stays.
//!
//! An old app that holds nothing outside its state serves on while the new one renders. Any other
//! stops first, so that its locks and ports are free, and comes back if the new code fails. A runner
//! renders once: if the state changes meanwhile, another one renders alone.

use std::sync::Arc;
use std::time::{Duration, Instant};

use devhost_protocol::ViewId;

use super::live::Live;
use super::messages::{Context, Effect, RunnerNo};
use super::plan::Plan;
use super::problems;
use super::state::{Preview, Reload, Render, State, Step};
use crate::api::{Cause, Problem};
use crate::ledger::{Ledger, Task};
use crate::pipeline::{Build, RebuildReason};
use crate::reconnect::{Rules, discarded, leftovers};
use crate::runner::{Failure, FromRunner, Heard, ToRunner, Update};

/// How long a save waits for a handler that is still running.
pub const HANDLER_PATIENCE: Duration = Duration::from_secs(2);

pub const CUT_SHORT: &str = "its handler was still running when the app reloaded";

impl Preview {
    /// Takes the place of any reload in hand. A command that it displaces is carried out after it.
    pub(super) fn begin(&mut self, mut plan: Plan, build: Arc<Build>, cx: &mut Context) {
        if !build.is_proved() && cx.is_latest(&build) && cx.rebuild(RebuildReason::NeedsCompiler) {
            return self.requeue(plan.command);
        }
        if let Some(displaced) = self.end_reload(cx) {
            let mut displaced = displaced.plan;
            self.requeue(displaced.command.take());
            plan.absorb(Some(displaced));
        }
        plan.rules = cx.permits.rules(plan.rules);
        plan.rules.is_start = cx.permits.starts && self.shown.is_none();
        if self.fresh && plan.state.is_none() {
            plan.state = Some(Ledger::default());
            plan.findings =
                discarded(&self.ledger, ViewId::APP, "`--fresh` starts from initial values");
        }
        let (runner, old, step) = (self.launch(&build, cx), self.take_live(), Step::Waiting);
        let reload =
            Reload { runner, build, plan, loaded: false, step, old, panic: None, began: cx.now };
        self.state = State::Reloading(Box::new(reload));
    }

    /// Starts the code that is on screen again.
    pub(super) fn restart(&mut self, cx: &mut Context) {
        self.state = State::DOWN;
        let title = if self.crashes > 0 {
            "restart after a crash"
        } else {
            "return of the last working code"
        };
        if let Some(build) = self.shown.clone() {
            let plan = Plan::new(Cause::Restart, title.into(), Rules::of(cx.keying), cx.now);
            self.begin(plan, build, cx);
        }
    }

    fn launch(&mut self, build: &Build, cx: &mut Context) -> RunnerNo {
        self.last_runner.0 += 1;
        let (image, code, preview) = (build.image.clone(), build.code(), self.id.clone());
        cx.emit(Effect::Launch(self.last_runner, build.artifact.clone()));
        cx.emit(Effect::Send(self.last_runner, ToRunner::Load { image, code, preview }));
        self.last_runner
    }

    /// Gives the reload in hand a runner that has not rendered yet.
    fn relaunch(&mut self, step: Step, cx: &mut Context) {
        let Some((used, build)) = self.reload().map(|it| (it.runner, it.build.clone())) else {
            return;
        };
        self.stop(used, cx);
        let runner = self.launch(&build, cx);
        if let Some(reload) = self.reload_mut() {
            (reload.runner, reload.loaded, reload.step) = (runner, false, step);
        }
    }

    pub(super) fn advance_reload(&mut self, cx: &mut Context) {
        let drained = |reload: &Reload| {
            matches!(reload.step, Step::Draining)
                && !reload.old.as_ref().is_some_and(Live::owes_a_user)
        };
        if self.reload().is_some_and(drained) {
            self.stop_old(cx);
        }
        let State::Reloading(reload) = &mut self.state else { return };
        if matches!(reload.step, Step::Waiting) && self.leaving.is_empty() {
            match &reload.old {
                Some(old) => {
                    reload.step = Step::Asking;
                    cx.emit(Effect::AskHolds(old.runner));
                }
                None => self.render(cx),
            }
        }
    }

    pub(super) fn hear_holds(&mut self, holds: bool, cx: &mut Context) {
        let skips_fields = self.live().is_some_and(|live| live.code.skips_fields);
        let holds = holds || skips_fields || self.ledger.may_hold_a_resource();
        match self.reload_mut().filter(|reload| matches!(reload.step, Step::Asking)) {
            Some(reload) if holds && reload.panic.is_none() => {
                tracing::info!("the old app may hold a lock or a port, so it stops first");
                reload.step = match reload.loaded {
                    true => Step::Draining,
                    false => Step::Loading { until: cx.now + cx.patience },
                };
            }
            Some(_) => self.render(cx),
            None => {}
        }
    }

    fn stop_old(&mut self, cx: &mut Context) {
        self.retire_live(CUT_SHORT, cx);
        if let Some(reload) = self.reload_mut() {
            reload.step = Step::Waiting;
        }
    }

    fn render(&mut self, cx: &mut Context) {
        let State::Reloading(reload) = &mut self.state else { return };
        let mut from = match (&reload.panic, &reload.plan.amendment) {
            (Some(_), _) => Ledger::default(),
            (None, Some(amendment)) => {
                let mut amended = self.ledger.clone();
                amendment.apply(&mut amended);
                amended
            }
            (None, None) => match &reload.plan.state {
                Some(state) => {
                    // A flag that comes back without the task that was to clear it is reported.
                    let left_values =
                        |task: &&Task| !leftovers(state, Some(&task.location)).is_empty();
                    let mut loaded = state.clone().with_work_of(&self.ledger);
                    loaded.adopt_tasks(state.tasks().filter(left_values));
                    loaded
                }
                None => self.ledger.clone(),
            },
        };
        from.reserve_ids(self.ledger.last_id());
        let (audience, rules) = (self.audience, reload.plan.rules);
        let (traits, tracing) = (audience.traits, audience.tracing);
        let message = ToRunner::Render { ledger: from.clone(), rules, traits, tracing };
        cx.emit(Effect::Send(reload.runner, message));
        let until = cx.now + cx.patience;
        reload.step = Step::Rendering(Box::new(Render { from, audience, overtaken: false, until }));
    }

    pub(super) fn reload_deadline(&self) -> Option<Instant> {
        let reload = self.reload()?;
        match &reload.step {
            Step::Waiting | Step::Asking => None,
            Step::Loading { until } => Some(*until),
            Step::Draining => Some(reload.old.as_ref()?.busy?.since + HANDLER_PATIENCE),
            Step::Rendering(render) => Some(render.until),
        }
    }

    pub(super) fn reload_timed_out(&mut self, cx: &mut Context) {
        let Some(reload) = self.reload() else { return };
        if let (Step::Draining, Some(old)) = (&reload.step, &reload.old) {
            let stuck = old.runner;
            self.stop_old(cx);
            self.kill(stuck, cx);
        } else {
            let stuck = reload.runner;
            self.abandon(problems::stuck(problems::FIRST_RENDER, cx.patience), cx);
            self.kill(stuck, cx);
        }
    }

    pub(super) fn hear_no_runner(&mut self, runner: RunnerNo, error: &str, cx: &mut Context) {
        if self.reload().is_some_and(|reload| reload.runner == runner) {
            self.abandon(problems::no_runner(error), cx);
        }
        self.leaving.retain(|leaving| leaving.runner != runner);
    }

    pub(super) fn hear_new_runner(&mut self, heard: Heard, cx: &mut Context) {
        let Some(reload) = self.reload_mut() else { return };
        match heard {
            Heard::Ended { status, tail } => {
                self.abandon(problems::ended(problems::FIRST_RENDER, &status, &tail), cx)
            }
            Heard::Message(message) => match *message {
                FromRunner::Loaded(previews) => {
                    reload.loaded = true;
                    if matches!(reload.step, Step::Loading { .. }) {
                        reload.step = Step::Draining;
                    }
                    if cx.is_latest(&reload.build) {
                        cx.emit(Effect::Previews(previews));
                    }
                }
                FromRunner::Rendered(update) => self.hear_rendered(update, cx),
                FromRunner::Failed(failure) => self.hear_failure(failure, cx),
                _ => {}
            },
            Heard::Output(_) => {}
        }
    }

    fn hear_rendered(&mut self, update: Update, cx: &mut Context) {
        let Some(reload) = self.reload_mut() else { return };
        let Step::Rendering(render) = &reload.step else { return };
        if let Some(panic) = reload.panic.take() {
            self.abandon(problems::caused_by_state(panic), cx);
        } else if render.overtaken || reload.old.as_ref().is_some_and(Live::owes_a_user) {
            tracing::info!("the state changed during the render, so a new runner renders alone");
            self.relaunch(Step::Draining, cx);
        } else {
            self.show_first_frame(update, cx);
        }
    }

    fn hear_failure(&mut self, failure: Failure, cx: &mut Context) {
        let Some(reload) = self.reload_mut() else { return };
        let had_state =
            matches!(&reload.step, Step::Rendering(render) if render.from.value_count() > 0);
        if rebuild_reason(&reload.build, &failure).is_some_and(|reason| cx.rebuild(reason)) {
            // A command waits for the build that this asks for.
            if let Some(reload) = self.end_reload(cx) {
                self.bring_back(&reload, cx);
                self.requeue(reload.plan.command);
            }
        } else if had_state && matches!(failure, Failure::Panic(_)) {
            reload.panic = Some(problems::failure(failure));
            self.relaunch(Step::Waiting, cx);
        } else {
            self.abandon(problems::failure(failure), cx);
        }
    }

    pub(super) fn abandon(&mut self, problem: Problem, cx: &mut Context) {
        let Some(mut reload) = self.end_reload(cx) else { return };
        self.bring_back(&reload, cx);
        let mut problem = reload.panic.take().unwrap_or(problem);
        if let Some(command) = &reload.plan.command {
            // The command did not mend the rejected build, so it goes to the code on screen.
            let shown = self.shown.clone().filter(|shown| !Arc::ptr_eq(shown, &reload.build));
            if let Some(shown) = shown.filter(|_| self.rejection.is_some()) {
                return self.begin(reload.plan, shown, cx);
            }
            let cause = problem.diagnostics.first().map(|first| format!(": {}", first.message));
            let cause = cause.unwrap_or_default();
            return cx.refuse(
                command,
                &format!("nothing was changed, because {}{cause}", problem.title),
            );
        }
        let is_latest = cx.is_latest(&reload.build);
        problem.reset_helps &= is_latest;
        self.record_failure(reload.plan, problem.clone(), None, cx);
        if is_latest || self.rejection.is_none() {
            self.rejection = Some(problem);
        }
    }

    /// After a reload that did not come off, the code on screen runs again if it had stopped.
    fn bring_back(&mut self, failed: &Reload, cx: &Context) {
        if let State::Down { restart_at } = &mut self.state
            && self.shown.is_some()
            && failed.plan.cause != Cause::Restart
        {
            *restart_at = Some(cx.now);
        }
    }

    /// Stops the new runner, and leaves the old app if it still runs.
    pub(super) fn end_reload(&mut self, cx: &mut Context) -> Option<Box<Reload>> {
        let reload = self.take_reload()?;
        self.stop(reload.runner, cx);
        Some(reload)
    }
}

/// What another build of the same code would mend.
fn rebuild_reason(build: &Build, failure: &Failure) -> Option<RebuildReason> {
    match failure {
        Failure::NeedsBuild | Failure::Missing(_) => Some(RebuildReason::NeedsCompiler),
        Failure::Load { message, .. } if build.artifact.base.is_some() => {
            let at = message.find("undefined symbol")?;
            Some(RebuildReason::NeedsWholeLink(message[at..].into()))
        }
        _ => None,
    }
}
