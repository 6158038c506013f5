//! The end of a reload: its frame goes out, and then its state and its report are committed.

use std::sync::Arc;
use std::time::Duration;

use devhost_protocol::{Fault, Request, ViewId};

use super::live::{Live, Patch, Purpose};
use super::messages::{Context, Effect, Record};
use super::plan::Plan;
use super::problems;
use super::reload::CUT_SHORT;
use super::state::{Preview, Reload, Shown, State, Step, Unrecorded};
use crate::api::{Cause, HostMessage, Outcome, Problem, Stage, TaskEntry, TaskFate};
use crate::ledger::{self, Amendment, Change, Ledger};
use crate::pipeline::Build;
use crate::reconnect::{self, Finding, Progress, Rules, with_discarded};
use crate::recording::Recording;
use crate::runner::{ToRunner, Update};

const FRAME_HEADSTART: Duration = Duration::from_millis(4);

impl Preview {
    /// This frame may go out before its commit: after a kill, the same reload happens again.
    /// A command's would not, so its reply waits for the commit.
    pub(super) fn show_first_frame(&mut self, update: Update, cx: &mut Context) {
        let Update { frame, progress, .. } = update;
        let generation = self.last_reload + 1;
        let patches = match self.screen.replace(generation, &frame.patches) {
            Ok(patches) => patches,
            Err(error) => return self.abandon(problems::unshowable(&error), cx),
        };
        let Some(Reload { plan, began, .. }) = self.reload_mut() else { return };
        let count = patches.len();
        cx.broadcast(HostMessage::Frame { generation, patches });
        cx.trace(Some(generation), frame.trace, count, *began);
        plan.save.stages.push(Stage::between("render", *began, cx.now));
        plan.shown = Some(cx.now);
        self.let_frame_out(Shown::FirstFrame(Box::new(progress), frame.warnings), cx);
    }

    pub(super) fn let_frame_out(&mut self, shown: Shown, cx: &Context) {
        let headstart = if self.audience.draws { FRAME_HEADSTART } else { Duration::ZERO };
        self.unrecorded = Some(Unrecorded { until: cx.now + headstart, shown });
    }

    pub(super) fn record_shown(&mut self, cx: &mut Context) {
        match self.unrecorded.take().map(|unrecorded| unrecorded.shown) {
            Some(Shown::FirstFrame(progress, warnings)) => self.switch(*progress, &warnings, cx),
            Some(Shown::Literals(patch)) => {
                let Patch { plan, build, .. } = *patch;
                self.take_in_place(build, cx);
                let findings = reconnect::unchanged(&self.ledger, plan.rules.keying);
                self.record(plan, findings, self.ledger.clone(), Vec::new(), cx);
            }
            Some(Shown::Edit(patch, progress, warnings)) => {
                self.switch_in_place(*patch, *progress, &warnings, cx)
            }
            None => {}
        }
    }

    fn take_in_place(&mut self, build: Arc<Build>, cx: &Context) {
        self.rejection.take_if(|_| cx.is_latest(&build));
        self.shown = Some(build);
        // As any save does, unless a view that panicked is still on screen.
        let screen = self.screen.tree();
        self.fault.take_if(|_| screen.elements().all(|element| element.kind != "error"));
    }

    fn switch_in_place(
        &mut self,
        patch: Patch,
        progress: Progress,
        warnings: &[Fault],
        cx: &mut Context,
    ) {
        let (Patch { mut plan, build, .. }, mut ledger) = (patch, self.ledger.clone());
        let Progress { changes, findings, tasks, redone, losses } = progress;
        changes.iter().for_each(|change| ledger.apply(change));
        let findings = reconnect::with_unchanged(
            findings,
            &redone,
            [&self.ledger, &ledger],
            plan.rules.keying,
        );
        let Some(live) = self.live_mut() else { return };
        (live.code, live.started) = (build.code(), None);
        let runner = live.runner;
        self.take_in_place(build, cx);
        let news = news_of_tasks(&tasks, true, self.last_reload + 1, cx.permits.details);
        plan.tasks = tasks;
        self.replace_state(plan, ledger, findings, cx);
        cx.effects.extend(news.map(Effect::Broadcast));
        cx.effects.extend((!losses.is_empty()).then(|| Effect::Commit(Vec::new(), losses)));
        cx.effects.extend(cx.permits.workbench.then_some(Effect::Send(runner, ToRunner::Compare)));
        self.warn(warnings, cx);
    }

    fn switch(&mut self, mut progress: Progress, warnings: &[Fault], cx: &mut Context) {
        let Some(reload) = self.take_reload() else { return };
        let Reload { runner, build, mut plan, step: Step::Rendering(render), .. } = *reload else {
            return;
        };
        let mut ledger = render.from;
        let is_from_nothing = ledger.views().next().is_none();
        let cut_off = has_task_of_user(&ledger);
        if plan.state.is_some() {
            // Putting back looks for the ended tasks in the state from before the reload.
            self.ledger.adopt_tasks(ledger.tasks());
        }
        progress.changes.iter().for_each(|change| ledger.apply(change));
        if let Some(Amendment::Give { to, .. }) = &plan.amendment {
            // To the reload the gift looks kept, and the plan says what happened.
            progress.findings.retain(|finding| {
                (finding.view, finding.ordinal, finding.outcome)
                    != (to.view, to.ordinal, Outcome::Kept)
            });
        }
        let findings = with_discarded(progress.findings, &plan.findings);
        let compares = plan.findings.is_empty() && cx.permits.workbench;
        self.fault.take_if(|_| plan.cause != Cause::Restart);
        self.rejection.take_if(|_| cx.is_latest(&build));
        let code = build.code();
        (self.shown, self.fresh) = (Some(build), false);
        let news =
            news_of_tasks(&progress.tasks, cut_off, self.last_reload + 1, cx.permits.details);
        plan.tasks = progress.tasks;
        self.replace_state(plan, ledger, findings, cx);
        cx.effects.extend(news.map(Effect::Broadcast));
        if is_from_nothing && cx.permits.workbench {
            self.recording = Recording::begin(self.screen.tree(), render.audience.traits, cx.now);
        }

        self.retire_live(CUT_SHORT, cx);
        self.state = State::Running(Live::new(runner, code));
        if compares {
            cx.emit(Effect::Send(runner, ToRunner::Compare));
        }
        self.tell_audience(render.audience, cx);
        self.warn(warnings, cx);
    }

    /// Tasks and `on_appear` may want what an earlier runner holds, so they wait for its end.
    pub(super) fn start_app(&mut self, cx: &mut Context) {
        let alone = self.leaving.is_empty();
        if let Some(live) = self.live_mut().filter(|live| alone && live.started.is_none()) {
            live.started = Some(cx.now);
            live.request(Request::Start, Purpose::Start, cx);
        }
    }

    /// Commits a whole new state together with its report.
    pub(super) fn replace_state(
        &mut self,
        plan: Plan,
        ledger: Ledger,
        findings: Vec<Finding>,
        cx: &mut Context,
    ) {
        let before = std::mem::replace(&mut self.ledger, ledger);
        self.ledger.reserve_ids(before.last_id());
        let changes = self.ledger.changes_since(&before);
        if self
            .shown
            .as_ref()
            .is_none_or(|shown| shown.is_accepted || cx.builds.has_accepted(shown))
        {
            self.unjudged.clear();
        } else if plan.cause != Cause::Command {
            self.note_unjudged(&changes, &before);
        }
        self.record(plan, findings, before, changes, cx);
    }

    pub(super) fn note_unjudged(&mut self, changes: &[Change], before: &Ledger) {
        self.unjudged.push(ledger::Effect::of(changes, [before, &self.ledger]));
    }

    /// Whether there are such views, and each runs code that rustc has yet to accept.
    pub(super) fn are_unjudged(&self, views: &[ViewId], cx: &Context) -> bool {
        let Some((shown, accepted)) = self.shown.as_ref().zip(cx.builds.accepted.as_ref()) else {
            return false;
        };
        let [now, then] = [shown, accepted].map(|build| &build.image.revised.reach);
        let differs = |id: &ViewId| {
            let mut own = self.ledger.get(*id).into_iter();
            own.any(|view| now.differs(then, &view.location.file, &view.name))
        };
        let all_differ = !Arc::ptr_eq(&shown.artifact, &accepted.artifact);
        !views.is_empty() && !self.unjudged.is_empty() && (all_differ || views.iter().all(differs))
    }

    /// rustc has refused the code on screen, so the latest build is the last one that it accepted.
    pub(super) fn take_back(&mut self, cx: &mut Context) {
        let Some(build) = cx.builds.latest.clone() else { return };
        let title = "rustc refused the edit, so it was taken back".into();
        let rules = Rules { initialisers_win: false, ..Rules::of(cx.keying) };
        let mut plan = Plan::new(Cause::Restart, title, rules, cx.now);
        // An edit that is under way would change the state once more.
        if self.take_patch().is_some() {
            self.drop_live(cx);
        }
        plan.amendment = Some(Amendment::TakeBack(std::mem::take(&mut self.unjudged)));
        (plan.state, self.waiting) = (Some(self.ledger.clone()), None);
        self.begin(plan, build, cx);
    }

    pub(super) fn record(
        &mut self,
        plan: Plan,
        findings: Vec<Finding>,
        before: Ledger,
        changes: Vec<Change>,
        cx: &mut Context,
    ) {
        self.last_reload += 1;
        let number = self.last_reload;
        self.recording.spoil(number, plan.cause);
        cx.emit(Effect::Record(Box::new(Record { number, plan, findings, before, changes })));
    }

    pub(super) fn record_failure(
        &mut self,
        plan: Plan,
        problem: Problem,
        coloured: Option<String>,
        cx: &mut Context,
    ) {
        self.last_reload += 1;
        let (number, plan) = (self.last_reload, Box::new(plan));
        cx.emit(Effect::RecordFailure { number, plan, problem, coloured });
    }
}

/// What an `on_appear` spawned starts again, so a visitor loses nothing by its end.
fn has_task_of_user(ledger: &Ledger) -> bool {
    ledger.work().values().any(|work| work.task.is_some() && work.appearance.is_none())
}

/// What the tabs must hear of the tasks that a reload ended. The report has the rest.
fn news_of_tasks(
    tasks: &[TaskEntry],
    cut_off: bool,
    reload: u32,
    details: bool,
) -> Option<HostMessage> {
    let ended = || tasks.iter().filter(|task| task.fate == TaskFate::Ended);
    let values = || ended().flat_map(|task| &task.values);
    if !details {
        let text = "Something that you had started did not finish, because the app was stopped.";
        return (cut_off || values().next().is_some())
            .then(|| HostMessage::Notice { text: text.into() });
    }
    let first = ended().next()?;
    let Some(value) = values().next() else {
        let text = format!("Reload {reload} ended the task from {}.", first.location);
        return Some(HostMessage::Notice { text });
    };
    let more = if values().nth(1).is_some() { " and more" } else { "" };
    let text = format!("reload {reload} ended a task whose handler had set `{}`{more}", value.path);
    Some(HostMessage::TasksEnded { reload, text })
}

#[cfg(test)]
mod tests {
    use devhost_protocol::Appearance;

    use super::*;
    use crate::ledger::{Task, Work};

    #[test]
    fn a_visitor_hears_of_a_task_that_wrote_nothing_unless_it_starts_again() {
        let is_told = |appearance| {
            let task = Task { view: "root".into(), location: Default::default(), wrote: vec![] };
            let mut ledger = Ledger::default();
            ledger.apply(&Change::Work(1, Some(Work { task: Some(task), appearance }.into())));
            let (_, tasks) = reconnect::end_tasks(&ledger, true);
            news_of_tasks(&tasks, has_task_of_user(&ledger), 1, false).is_some()
        };
        let view = devhost_protocol::ViewId::APP;
        let from = Appearance {
            view,
            ids: vec![],
            code: 0,
            rank: 0,
            others: vec![],
            settled: false,
            outside: false,
        };
        assert!(is_told(None));
        assert!(!is_told(Some(from)));
    }
}
