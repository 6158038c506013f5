//! A reload as a transaction: tree, state and report switch together, or nothing changes.
//!
//! The old runner goes on serving while the new one renders. If the state changed meanwhile, the
//! new one renders once more, and for that moment events wait in the host.

use std::sync::Arc;
use std::time::{Duration, Instant};

use devhost_protocol::{Request, Traits, ViewId};

use super::commands::Order;
use super::events::{Errand, Live};
use super::{Preview, problems};
use crate::api::{Cause, HostMessage, Keying, Outcome, Problem, Reply, Stage, Topic};
use crate::coordinator::host::Host;
use crate::coordinator::pipeline::{Build, Flaw, Save, SaveKind};
use crate::ledger::{Amendment, Change, Ledger};
use crate::reconnect::{Finding, Rules, discarded, with_discarded};
use crate::runner::{Failure, FromRunner, Heard, Runner, ToRunner, Update};

/// How long a save waits for a handler that is still running.
const HANDLER_PATIENCE: Duration = Duration::from_secs(2);

const FRAME_HEADSTART: Duration = Duration::from_millis(4);

/// Why a reload happens, and from which state.
pub struct Plan {
    pub cause: Cause,
    pub title: String,
    pub save: Save,
    pub rules: Rules,
    /// With none, the latest state.
    pub state: Option<Ledger>,
    /// Made to the latest state, in place of `state`, so that no click since is lost.
    pub amendment: Option<Amendment>,
    /// What a command took out of that state.
    pub findings: Vec<Finding>,
    pub order: Option<Order>,
    /// When its first frame went out, if it rendered one.
    pub shown: Option<Instant>,
}

impl Plan {
    pub fn new(cause: Cause, title: String, rules: Rules) -> Self {
        let save = Save::none();
        Self {
            cause,
            title,
            save,
            rules,
            state: None,
            amendment: None,
            findings: Vec::new(),
            order: None,
            shown: None,
        }
    }

    pub fn for_save(save: &Save, keying: Keying) -> Self {
        let (cause, title) = match save.kind {
            SaveKind::Instant { .. } => (Cause::Instant, ""),
            SaveKind::Compiled if !save.files.is_empty() => (Cause::Save, ""),
            _ => (Cause::Start, "start"),
        };
        Self { save: save.clone(), ..Self::new(cause, title.into(), Rules::of(keying)) }
    }
}

pub struct Attempt {
    pub runner: Runner,
    /// Whether the state has changed since the render began.
    pub outdated: bool,
    build: Arc<Build>,
    pub plan: Plan,
    /// The state that it renders from.
    from: Ledger,
    step: Step,
    since: Instant,
    /// The traits, and whether a tab wanted traces, when it began.
    setting: (Traits, bool),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    /// The old runner still serves.
    Rendering,
    /// Events wait, while the old runner finishes the one that it has.
    Draining,
    /// Events wait, and what the old runner says is held back.
    RenderingAlone,
}

impl Attempt {
    fn render(&mut self, latest: &Ledger, step: Step) {
        self.from = self.plan.state.as_ref().unwrap_or(latest).clone();
        if let Some(amendment) = &self.plan.amendment {
            self.from = latest.clone();
            amendment.apply(&mut self.from);
        }
        self.from.reserve_ids(latest.last_id());
        (self.step, self.since, self.outdated) = (step, Instant::now(), false);
        let (traits, tracing) = self.setting;
        self.runner.send(ToRunner::Render {
            ledger: self.from.clone(),
            rules: self.plan.rules,
            traits,
            tracing,
        });
    }
}

impl Preview {
    /// Takes the place of any reload in hand. A command that it displaces is carried out after it.
    pub(super) fn begin(&mut self, host: &mut Host, mut plan: Plan, build: Option<Arc<Build>>) {
        let Some(build) = build else { return };
        if !build.is_proved() && host.is_latest(&build) && host.rebuild(Flaw::NeedsCompiler) {
            return self.orders.extend(plan.order);
        }
        if let Some(displaced) = self.end_attempt(host) {
            let order = displaced.plan.order.map(|order| Order { fit: None, ..order });
            order.into_iter().for_each(|order| self.orders.push_front(order));
            plan.save.files.extend(displaced.plan.save.files);
            plan.save.files.sort();
            plan.save.files.dedup();
        }
        self.restart_at = None;
        plan.rules = host.permit(plan.rules);
        if self.fresh && plan.state.is_none() {
            plan.state = Some(Ledger::default());
            plan.findings =
                discarded(&self.ledger, ViewId::APP, "`--fresh` starts from initial values");
        }
        match host.take_runner() {
            Ok(runner) => {
                runner.send(ToRunner::Load {
                    image: build.image.clone(),
                    code: build.code(),
                    preview: self.scope.preview.clone(),
                });
                let setting = (self.traits, self.tabs.is_tracing());
                let (from, step, since) = (Ledger::default(), Step::Rendering, Instant::now());
                self.attempt
                    .insert(Attempt {
                        runner,
                        outdated: false,
                        build,
                        plan,
                        from,
                        step,
                        since,
                        setting,
                    })
                    .render(&self.ledger, step);
            }
            Err(error) => self.fail(host, &plan, &build, problems::no_runner(&error)),
        }
    }

    pub(super) fn restart(&mut self, host: &mut Host) {
        self.restart_at = None;
        if self.attempt.is_none() && self.live.is_none() {
            let plan = Plan::new(
                Cause::Restart,
                "restart after a crash".into(),
                Rules::of(host.config.keying),
            );
            self.begin(host, plan, self.shown.clone());
        }
    }

    pub(super) fn is_handing_over(&self) -> bool {
        self.attempt.as_ref().is_some_and(|attempt| attempt.step != Step::Rendering)
    }

    pub(super) fn is_rendering_alone(&self) -> bool {
        self.attempt.as_ref().is_some_and(|attempt| attempt.step == Step::RenderingAlone)
    }

    pub(super) fn resume_attempt(&mut self) {
        let drained = !self.live.as_ref().is_some_and(Live::owes_a_user);
        if let Some(attempt) =
            self.attempt.as_mut().filter(|attempt| attempt.step == Step::Draining && drained)
        {
            attempt.render(&self.ledger, Step::RenderingAlone);
        }
    }

    pub(super) fn attempt_deadline(&self, host: &Host) -> Option<Instant> {
        let attempt = self.attempt.as_ref()?;
        Some(match attempt.step {
            Step::Draining => {
                self.live.as_ref().and_then(|live| live.busy_since).unwrap_or(attempt.since)
                    + HANDLER_PATIENCE
            }
            _ => attempt.since + host.patience(),
        })
    }

    pub(super) fn attempt_timed_out(&mut self, host: &mut Host) {
        match &mut self.attempt {
            Some(attempt) if attempt.step == Step::Draining => {
                attempt.render(&self.ledger, Step::RenderingAlone)
            }
            _ => self.abandon(host, problems::stuck(problems::FIRST_RENDER, host.patience())),
        }
    }

    pub(super) fn hear_attempt(&mut self, host: &mut Host, heard: Heard) {
        let Some(attempt) = &mut self.attempt else {
            return;
        };
        let message = match heard {
            Heard::Message(message) => *message,
            Heard::Ended { status, tail } => {
                return self.abandon(host, problems::ended(problems::FIRST_RENDER, &status, &tail));
            }
            Heard::Output(_) => return,
        };
        match message {
            FromRunner::Rendered(update) => {
                let overtaken =
                    attempt.outdated || self.live.as_ref().is_some_and(Live::owes_a_user);
                if attempt.step == Step::Rendering && overtaken {
                    (attempt.step, attempt.since) = (Step::Draining, Instant::now());
                } else {
                    self.switch(host, update);
                }
            }
            FromRunner::Loaded(previews) if host.is_latest(&attempt.build) => {
                host.set_previews(previews)
            }
            FromRunner::Failed(failure) => {
                if flaw(&attempt.build, &failure).is_some_and(|flaw| host.rebuild(flaw)) {
                    // A command waits for the build that this asks for.
                    let order = self.end_attempt(host).and_then(|attempt| attempt.plan.order);
                    order.into_iter().for_each(|order| self.orders.push_front(order));
                } else {
                    self.abandon(host, problems::failure(&host.project, failure));
                }
            }
            _ => {}
        }
    }

    fn switch(&mut self, host: &mut Host, Update { frame, mut progress }: Update) {
        let generation = self.timeline.next_number();
        let patches = match self.screen.replace(generation, &frame.patches) {
            Ok(patches) => patches,
            Err(error) => return self.abandon(host, problems::unshowable(&error)),
        };
        // This frame may go out before its commit: after a kill, the same reload happens again.
        // A command's would not, so its reply waits for the commit.
        let count = patches.len();
        self.tabs.broadcast(&HostMessage::Frame { generation, patches });
        let Some(Attempt { runner, build, mut plan, from: mut ledger, since, setting, .. }) =
            self.attempt.take()
        else {
            return;
        };
        plan.save.stages.push(Stage::since("render", since));
        plan.shown = Some(Instant::now());
        self.send_trace(Some(generation), frame.trace, count, since);
        self.let_frame_out(host);
        host.save_lineage();

        progress.changes.iter().for_each(|change| ledger.apply(change));
        if let Some(Amendment::Give { to, .. }) = &plan.amendment {
            // To the reload the gift looks kept, and the plan says what happened.
            progress.findings.retain(|finding| {
                (finding.view, finding.ordinal, finding.outcome)
                    != (to.view, to.ordinal, Outcome::Kept)
            });
        }
        let findings = with_discarded(progress.findings, &plan.findings);
        self.replace_state(host, &plan, ledger, findings);

        self.retire_live("its handler was still running when the app reloaded");
        let live = self.live.insert(Live::new(runner));
        if plan.findings.is_empty() && !host.mode.is_run() {
            live.runner.send(ToRunner::Compare);
        }
        live.request(Request::Start, Errand::Start);
        if setting != (self.traits, self.tabs.is_tracing()) {
            self.tell_runner(Request::Traits(self.traits));
            self.tell_runner(Request::Tracing(self.tabs.is_tracing()));
        }
        if host.is_latest(&build) {
            self.rejection = None;
        }
        self.fault = self.fault.take().filter(|_| plan.cause == Cause::Restart);
        (self.shown, self.fresh, self.restart_at) = (Some(build), false, None);
        self.warn(host, &frame.warnings);
    }

    /// On a machine with few cores, writing the history now would hold up the browser.
    pub(super) fn let_frame_out(&self, host: &Host) {
        if self.tabs.has_browser() && self.permanent && !host.mode.is_run() {
            std::thread::sleep(FRAME_HEADSTART);
        }
    }

    /// Commits a whole new state together with its report.
    pub(super) fn replace_state(
        &mut self,
        host: &Host,
        plan: &Plan,
        ledger: Ledger,
        findings: Vec<Finding>,
    ) {
        let before = std::mem::replace(&mut self.ledger, ledger);
        self.ledger.reserve_ids(before.last_id());
        self.record(host, plan, findings, &before, &self.ledger.changes_since(&before));
    }

    /// Adds a change of state to the timeline, and answers the command that asked for it.
    pub(super) fn record(
        &mut self,
        host: &Host,
        plan: &Plan,
        findings: Vec<Finding>,
        before: &Ledger,
        changes: &[Change],
    ) {
        let summary = self.timeline.add(&host.terminal, plan, findings, before, changes);
        if let Some(order) = &plan.order {
            self.answer(
                order,
                Ok(Reply::Done { message: plan.title.clone(), reload: Some(summary.reload) }),
            );
        }
        self.tabs.broadcast(&HostMessage::Changed { topic: Topic::Timeline });
        self.tabs.outdate(Topic::State);
    }

    fn abandon(&mut self, host: &mut Host, problem: Problem) {
        if let Some(Attempt { plan, build, .. }) = self.end_attempt(host) {
            self.fail(host, &plan, &build, problem);
        }
    }

    fn fail(&mut self, host: &mut Host, plan: &Plan, build: &Arc<Build>, mut problem: Problem) {
        if let Some(order) = &plan.order {
            let cause = problem
                .diagnostics
                .first()
                .map(|diagnostic| format!(": {}", diagnostic.message))
                .unwrap_or_default();
            return self
                .refuse(order, &format!("nothing was changed, because {}{cause}", problem.title));
        }
        if self.live.is_none() && self.crashes > 0 && plan.cause != Cause::Restart {
            self.restart_at = Some(Instant::now());
        }
        problem.reset_helps &= host.is_latest(build);
        self.record_failure(host, plan, &problem, None);
        self.rejection = Some(problem);
    }

    /// Lets the old runner speak again.
    fn end_attempt(&mut self, host: &mut Host) -> Option<Attempt> {
        let attempt = self.attempt.take()?;
        let held =
            self.live.as_mut().map(|live| std::mem::take(&mut live.held)).unwrap_or_default();
        held.into_iter().for_each(|heard| self.hear_live(host, heard));
        Some(attempt)
    }

    pub(super) fn record_failure(
        &mut self,
        host: &Host,
        plan: &Plan,
        problem: &Problem,
        coloured: Option<&str>,
    ) {
        self.timeline.add_failure(&host.terminal, plan, problem, coloured);
        self.tabs.broadcast(&HostMessage::Changed { topic: Topic::Timeline });
    }
}

/// What another build of the same code would mend.
fn flaw(build: &Build, failure: &Failure) -> Option<Flaw> {
    match failure {
        Failure::NeedsBuild => Some(Flaw::NeedsCompiler),
        // `cargo clean` took it.
        _ if !build.artifact.exists() => Some(Flaw::NeedsCompiler),
        Failure::Load { message, .. } if build.artifact.base.is_some() => {
            message.find("undefined symbol").map(|at| Flaw::NeedsWholeLink(message[at..].into()))
        }
        _ => None,
    }
}
