//! Commands take turns with reloads, and their actions reach the app.

use super::live::{Live, Purpose};
use super::messages::{Context, Effect};
use super::plan::{Action, PendingCommand, Plan};
use super::state::{Preview, State};
use crate::api::{Cause, Command, Phase, Reply};
use crate::ledger::Ledger;
use crate::pipeline::{Activity, Builds};
use crate::reconnect::Rules;
use crate::runner::ToRunner;

const MAX_WAITING: usize = 1000;

fn needs_app(command: &Command) -> bool {
    matches!(
        command,
        Command::Tree
            | Command::Wait
            | Command::Graph
            | Command::Set { .. }
            | Command::Restore { .. }
            | Command::Give { .. }
    )
}

fn replaces_state(command: &Command) -> bool {
    matches!(
        command,
        Command::Reapply { .. }
            | Command::Undo { .. }
            | Command::Reset { .. }
            | Command::PutBack { .. }
            | Command::Decline { .. }
            | Command::Discard { .. }
            | Command::LoadSnapshot { .. }
            | Command::Import { name: None, .. }
    )
}

impl Preview {
    pub(super) fn queue_command(&mut self, pending: PendingCommand, cx: &mut Context) {
        if self.commands.len() >= MAX_WAITING {
            return cx.refuse(&pending, "too many commands are waiting");
        }
        if needs_app(&pending.command) {
            self.open(cx);
        }
        if matches!(pending.command, Command::Wait) {
            cx.set_barrier();
        }
        self.commands.push_back(pending);
    }

    /// Commands that only read go at once. Each action is known before the next command goes.
    pub(super) fn dispatch_commands(&mut self, cx: &mut Context) {
        let settled = self.is_settled(cx.builds);
        let is_current = || cx.builds.is_current() && self.phase(cx.builds) != Phase::Building;
        let may_go = |PendingCommand { command, .. }: &PendingCommand| match command {
            Command::Wait => settled && is_current(),
            _ => settled || !(needs_app(command) || replaces_state(command)),
        };
        if let Some(next) = self.commands.iter().position(may_go) {
            cx.effects.extend(self.commands.remove(next).map(Effect::Decide));
        }
    }

    fn is_settled(&self, builds: &Builds) -> bool {
        let changes_state = |purpose: &Purpose| {
            matches!(
                purpose,
                Purpose::Start | Purpose::Edit(_) | Purpose::Fit(_) | Purpose::Patch(_)
            )
        };
        let awaits_build =
            builds.activity == Activity::Rebuilding || builds.is_busy() && self.shown.is_none();
        match &self.state {
            _ if awaits_build => false,
            State::Closed => true,
            State::Down { restart_at } => restart_at.is_none(),
            State::Running(live) => {
                self.waiting.is_none()
                    && live.started.is_some()
                    && !live.pending.iter().any(changes_state)
            }
            State::Reloading(_) => false,
        }
    }

    pub(super) fn act(
        &mut self,
        command: PendingCommand,
        action: Result<Action, String>,
        cx: &mut Context,
    ) {
        if let Err(reason) = action.and_then(|action| self.try_act(&command, action, cx)) {
            cx.refuse(&command, &reason);
        }
    }

    fn try_act(
        &mut self,
        command: &PendingCommand,
        action: Action,
        cx: &mut Context,
    ) -> Result<(), String> {
        let now = cx.now;
        let plan = |title, rules, findings| Plan {
            command: Some(command.clone()),
            findings,
            ..Plan::new(Cause::Command, title, rules, now)
        };
        match action {
            Action::Reply(reply) => cx.answer(command, reply),
            Action::Graph => {
                let request = devhost_protocol::Request::Graph;
                self.running_app(cx.builds)?.request(request, Purpose::Graph(command.clone()), cx)
            }
            Action::Locate(element) => self.locate(command, element, cx)?,
            Action::CopyAsTest => cx.answer(command, Reply::Test { test: self.as_test(cx)? }),
            Action::Load { title, state, rules, findings } => {
                self.load(plan(title, rules, findings), state, cx)
            }
            Action::Amend { title, amendment, findings } => {
                let mut state = self.ledger.clone();
                amendment.apply(&mut state);
                let plan =
                    Plan { amendment: Some(amendment), ..plan(title, Rules::UNDO, findings) };
                self.load(plan, state, cx)
            }
            Action::Write(write) => self.start_edit(command, write, cx)?,
            Action::Fit(slot, value) => {
                let message = ToRunner::Fit(slot, (*value).clone());
                self.running_app(cx.builds)?.send(message, Purpose::Fit(command.clone()), cx);
            }
        }
        Ok(())
    }

    fn load(&mut self, mut plan: Plan, state: Ledger, cx: &mut Context) {
        // Other values may be all that the latest build needs to get going.
        let tries_latest = match &self.rejection {
            Some(problem) => problem.reset_helps,
            None => !self.is_running(),
        };
        let build = if tries_latest { &cx.builds.latest } else { &self.shown };
        if let Some(build) = build.clone().filter(|_| self.is_open()) {
            plan.state = Some(state);
            return self.begin(plan, build, cx);
        }
        if plan.findings.is_empty() {
            plan.title.push_str("; it reconnects when the app next starts");
        }
        let findings = plan.findings.clone();
        self.replace_state(plan, state, findings, cx);
        // A build that would not start may do so now that the state is another.
        if let Some(build) = cx.builds.latest.clone().filter(|_| self.is_open()) {
            let plan = Plan::new(Cause::Start, "start".into(), Rules::of(cx.keying), cx.now);
            self.begin(plan, build, cx);
        }
    }

    pub(super) fn running_app(&mut self, builds: &Builds) -> Result<&mut Live, String> {
        let why_not = self.why_not_running(builds);
        self.live_mut().ok_or(why_not)
    }

    pub fn why_not_running(&self, builds: &Builds) -> String {
        let Some(problem) = self.problem(builds) else {
            return "the app is not running".into();
        };
        let details = problem.diagnostics.iter().map(|detail| format!("\n{}", detail.rendered));
        format!("the app is not running, because {}{}", problem.title, String::from_iter(details))
    }
}
