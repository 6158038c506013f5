//! Carries out the commands of the inspector and the command line.

use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use devhost_protocol::{ClientId, Request, SlotId, Value};

use super::Preview;
use super::edits::Write;
use super::events::{Errand, Live};
use super::reload::Plan;

use crate::api::{Cause, Command, HostMessage, Reply, Summary, Topic};
use crate::coordinator::host::Host;
use crate::inspect;
use crate::ledger::{Amendment, Ledger};
use crate::reconnect::{Finding, Rules};
use crate::runner::ToRunner;

const MAX_WAITING: usize = 1000;

/// A command, and who waits for its reply.
#[derive(Clone)]
pub struct Order {
    pub client: ClientId,
    pub id: u32,
    pub command: Command,
    /// What the app made of a value that this command had it check.
    pub fit: Option<Result<Arc<Value>, String>>,
}

/// What a command comes to.
pub enum Action {
    Reply(Reply),
    Graph,
    /// Reconnect the app to another state.
    Load {
        title: String,
        state: Ledger,
        rules: Rules,
        findings: Vec<Finding>,
    },
    /// Reconnect the app to its own state, with one decision made.
    Amend {
        title: String,
        amendment: Amendment,
        findings: Vec<Finding>,
    },
    Write(Write),
    /// Have the app check a value's type, and then take the command up again.
    Fit(SlotId, Arc<Value>),
}

pub fn done(message: String) -> Action {
    Action::Reply(Reply::Done { message, reload: None })
}

impl Preview {
    pub(super) fn queue_order(&mut self, order: Order) {
        if self.orders.len() < MAX_WAITING {
            self.orders.push_back(order);
        } else {
            self.refuse(&order, "too many commands are waiting");
        }
    }

    /// Commands that only read are answered at once. The others take turns with reloads.
    pub(super) fn dispatch_orders(&mut self, host: &mut Host) {
        for order in std::mem::take(&mut self.orders) {
            let needs_app = matches!(
                order.command,
                Command::Tree
                    | Command::Graph
                    | Command::Set { .. }
                    | Command::Restore { .. }
                    | Command::Give { .. }
            );
            let replaces = matches!(
                order.command,
                Command::Reapply { .. }
                    | Command::Undo { .. }
                    | Command::Reset { .. }
                    | Command::Decline { .. }
                    | Command::Discard { .. }
                    | Command::LoadSnapshot { .. }
                    | Command::Import { name: None, .. }
            );
            if needs_app {
                self.run(host);
            }
            let starting = self.live.as_ref().is_some_and(|live| {
                live.errands.iter().any(|errand| {
                    matches!(
                        errand,
                        Errand::Start | Errand::Edit(_) | Errand::Fit(_) | Errand::Patch(_)
                    )
                })
            });
            let library_gone = self.shown.as_ref().is_none_or(|build| !build.artifact.exists());
            let unsettled = self.attempt.is_some()
                || self.restart_at.is_some()
                || starting
                || (host.building && library_gone);
            if (needs_app || replaces) && unsettled {
                self.orders.push_back(order);
            } else if let Err(error) =
                self.decide(host, &order).and_then(|action| self.act(host, &order, action))
            {
                self.answer(&order, Err(error));
            }
        }
    }

    pub(super) fn answer(&mut self, order: &Order, reply: Result<Reply>) {
        let message = match reply {
            Ok(reply) => HostMessage::Reply { id: order.id, reply },
            Err(error) => HostMessage::Refusal { id: Some(order.id), reason: format!("{error:#}") },
        };
        self.tabs.reply(order.client, &message);
    }

    pub(super) fn refuse(&mut self, order: &Order, reason: &str) {
        self.answer(order, Err(anyhow!("{reason}")));
    }

    fn decide(&mut self, host: &mut Host, order: &Order) -> Result<Action> {
        let rules = Rules::of(host.config.keying);
        let load = |title: String, state, rules| Action::Load {
            title,
            state,
            rules,
            findings: Vec::new(),
        };
        if matches!(order.command, Command::Timeline | Command::Report { .. }) {
            self.timeline.flush();
        }
        Ok(match &order.command {
            Command::Timeline => Action::Reply(Reply::Timeline { reloads: self.store.timeline()? }),
            Command::Report { reload } => {
                let summary = self.summary(*reload)?;
                let findings = self.store.findings(summary.reload)?;
                Action::Reply(Reply::Report { report: inspect::report(summary, &findings).into() })
            }
            Command::State => {
                self.tabs.sent(order.client, Topic::State);
                Action::Reply(Reply::State { views: inspect::state(&self.ledger) })
            }
            Command::Outline { search, open } => {
                self.tabs.sent(order.client, Topic::State);
                Action::Reply(inspect::outline(&self.ledger, search, open))
            }
            Command::Value { path } => {
                Action::Reply(Reply::Value { text: inspect::text_at(&self.ledger, path)? })
            }
            Command::Dropped => Action::Reply(Reply::Dropped {
                dropped: self.store.dropped()?,
                advice: inspect::DROPPED_ADVICE.into(),
            }),
            Command::Snapshots => {
                Action::Reply(Reply::Snapshots { snapshots: self.store.snapshots()? })
            }
            Command::Visitors => Action::Reply(Reply::Visitors {
                visitors: self.store.visitors(host.mode.is_run())?,
            }),
            Command::SetKeying { .. } | Command::Reapply { .. } if host.is_shipped() => {
                bail!("a shipped app always uses `tracked`, since the other keyings lose values")
            }
            Command::Output => {
                self.tabs.sent(order.client, Topic::Output);
                Action::Reply(Reply::Output { lines: host.output.iter().cloned().collect() })
            }
            Command::Graph => Action::Graph,
            Command::Tree => {
                ensure!(self.shown.is_some(), self.why_not_running(host));
                Action::Reply(Reply::Tree { elements: inspect::masked(self.screen.elements()) })
            }
            Command::SetKeying { keying } => {
                host.config.keying = *keying;
                host.revision += 1;
                done(format!("later reloads use `{}`", keying.name()))
            }
            Command::Reapply { keying } => {
                let reload = self.last_edit()?;
                load(
                    format!("reload {reload} again, under `{}`", keying.name()),
                    self.state_before(reload)?,
                    Rules::of(*keying),
                )
            }
            Command::Undo { reload } => {
                let Summary { reload: number, cause, .. } = self.summary(*reload)?;
                let state = self.state_before(number)?;
                let first_visit = cause == Cause::Start && state.value_count() == 0;
                ensure!(
                    !(host.is_shipped() && first_visit && reload.is_none()),
                    "there is nothing to undo: no release or command has changed this state since the first visit"
                );
                load(format!("undo of reload {number}"), state, Rules::UNDO)
            }
            Command::Restore { reload, entry, part } => {
                self.restore(self.summary(Some(*reload))?.reload, *entry, part.as_deref())?
            }
            Command::Set { view, ordinal, json, part } => {
                Write::typed(SlotId { view: *view, ordinal: *ordinal }, part.as_deref(), json)?
            }
            Command::Decline { reload, entry } => {
                self.decline(self.summary(Some(*reload))?.reload, *entry)?
            }
            Command::Give { from, to } => self.give(from, to, order.fit.as_ref())?,
            Command::Discard { path } => self.discard(path.as_deref())?,
            Command::Reset { view, ordinal } => self.reset(*view, *ordinal)?,
            Command::SaveSnapshot { name, replace } => {
                self.save_snapshot(name, &self.ledger.clone(), *replace)?
            }
            Command::LoadSnapshot { name } => {
                load(format!("load of snapshot {name:?}"), self.snapshot(name)?, rules)
            }
            Command::DeleteSnapshot { name } => {
                self.snapshot(name)?;
                self.store.delete_snapshot(name.trim());
                self.tabs.broadcast(&HostMessage::Changed { topic: Topic::Snapshots });
                done(format!("deleted snapshot {name:?}"))
            }
            Command::Export { name } => {
                let state = name
                    .as_deref()
                    .map_or_else(|| Ok(self.ledger.clone()), |name| self.snapshot(name))?;
                Action::Reply(Reply::Export { text: inspect::export(&state) })
            }
            Command::Import { name, text } => {
                let state = inspect::import(text).context("nothing was imported")?;
                match name {
                    Some(name) => self.save_snapshot(name, &state, false)?,
                    None => load("import of a file".into(), state, rules),
                }
            }
        })
    }

    fn act(&mut self, host: &mut Host, order: &Order, action: Action) -> Result<()> {
        let plan = |title, rules| Plan {
            order: Some(order.clone()),
            ..Plan::new(Cause::Command, title, rules)
        };
        match action {
            Action::Reply(reply) => self.answer(order, Ok(reply)),
            Action::Graph => {
                self.running_app(host)?.request(Request::Graph, Errand::Graph(order.clone()))
            }
            Action::Load { title, state, rules, findings } => {
                self.load(host, Plan { findings, ..plan(title, rules) }, state)
            }
            Action::Amend { title, amendment, findings } => {
                let mut state = self.ledger.clone();
                amendment.apply(&mut state);
                self.load(
                    host,
                    Plan { findings, amendment: Some(amendment), ..plan(title, Rules::UNDO) },
                    state,
                )
            }
            Action::Write(write) => self.start_edit(host, order, write)?,
            Action::Fit(slot, value) => {
                let message = ToRunner::Fit(slot, Value::clone(&value));
                self.running_app(host)?.send(message, Errand::Fit(order.clone()));
            }
        }
        Ok(())
    }

    fn load(&mut self, host: &mut Host, mut plan: Plan, state: Ledger) {
        // Other values may be all that the latest build needs to get going.
        let cured = self.live.is_none()
            || self.rejection.as_ref().is_some_and(|problem| problem.reset_helps);
        let runnable = self.rejection.as_ref().is_none_or(|problem| problem.reset_helps) && cured;
        let build = if runnable { &host.build } else { &self.shown };
        if let Some(build) = build.clone().filter(|_| self.running) {
            plan.state = Some(state);
            self.begin(host, plan, Some(build));
        } else {
            if plan.findings.is_empty() {
                plan.title.push_str("; it reconnects when the app next starts");
            }
            self.replace_state(host, &plan, state, plan.findings.clone());
            if self.running {
                self.retry_latest(host);
            }
        }
    }

    pub(super) fn running_app(&mut self, host: &Host) -> Result<&mut Live> {
        let why_not = self.why_not_running(host);
        self.live.as_mut().context(why_not)
    }

    /// A build that would not start may do so now that the state is another.
    fn retry_latest(&mut self, host: &mut Host) {
        self.begin(
            host,
            Plan::new(Cause::Start, "start".into(), Rules::of(host.config.keying)),
            host.build.clone(),
        );
    }

    fn why_not_running(&self, host: &Host) -> String {
        let Some(problem) = self.problem(host) else {
            return "the app is not running".into();
        };
        let details =
            problem.diagnostics.iter().map(|diagnostic| format!("\n{}", diagnostic.rendered));
        details
            .fold(format!("the app is not running, because {}", problem.title), |text, detail| {
                text + &detail
            })
    }
}
