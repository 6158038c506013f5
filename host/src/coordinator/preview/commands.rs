//! Carries out the commands of the inspector and the command line.

use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use devhost_protocol::value::Source;
use devhost_protocol::{ClientId, Request, SlotId, Value};

use super::Preview;
use super::events::Errand;
use super::reload::Plan;

use crate::api::{Cause, Command, HostMessage, Outcome, Presence, Reply, Summary, Topic};
use crate::coordinator::host::Host;
use crate::inspect;
use crate::ledger::{Ledger, Paths};
use crate::reconnect::{Finding, Rules};
use crate::values::from_json;

const MAX_WAITING: usize = 1000;

/// A command, and who waits for its reply.
#[derive(Clone)]
pub struct Order {
    pub client: ClientId,
    pub id: u32,
    pub command: Command,
}

/// A change of one value, which the running app makes as a handler would.
pub struct Edit {
    pub order: Order,
    pub path: String,
    slot: SlotId,
    outcome: Outcome,
    verb: String,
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
    Write {
        slot: SlotId,
        value: Arc<Value>,
        source: Source,
        outcome: Outcome,
        verb: String,
    },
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
                Command::Tree | Command::Graph | Command::Set { .. } | Command::Restore { .. }
            );
            let replaces = matches!(
                order.command,
                Command::Reapply { .. }
                    | Command::Undo { .. }
                    | Command::Reset { .. }
                    | Command::LoadSnapshot { .. }
                    | Command::Import { name: None, .. }
            );
            if needs_app {
                self.run(host);
            }
            let starting = self.live.as_ref().is_some_and(|live| {
                live.errands.iter().any(|errand| {
                    matches!(errand, Errand::Start | Errand::Edit(_) | Errand::Patch(_))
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
        Ok(match &order.command {
            Command::Timeline => Action::Reply(Reply::Timeline { reloads: self.store.timeline()? }),
            Command::Report { reload } => {
                let summary = self.summary(*reload)?;
                let findings = self.store.findings(summary.reload)?;
                Action::Reply(Reply::Report { report: inspect::report(summary, &findings) })
            }
            Command::State => {
                self.tabs.sent(order.client, Topic::State);
                Action::Reply(Reply::State { views: inspect::state(&self.ledger) })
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
            Command::Restore { reload, entry } => {
                self.restore(self.summary(Some(*reload))?.reload, *entry)?
            }
            Command::Set { view, ordinal, json } => {
                let value = from_json(json).map_err(|error| {
                    anyhow!("this is not JSON ({error}); text needs double quotes")
                })?;
                let slot = SlotId { view: *view, ordinal: *ordinal };
                Action::Write {
                    slot,
                    value: value.into(),
                    source: Source::Typed,
                    outcome: Outcome::Kept,
                    verb: "set by hand".into(),
                }
            }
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
        match action {
            Action::Reply(reply) => self.answer(order, Ok(reply)),
            Action::Graph => {
                let why_not = self.why_not_running(host);
                self.live
                    .as_mut()
                    .context(why_not)?
                    .request(Request::Graph, Errand::Graph(order.clone()));
            }
            Action::Load { title, state, rules, findings } => {
                let mut plan = Plan {
                    findings,
                    order: Some(order.clone()),
                    ..Plan::new(Cause::Command, title, rules)
                };
                // Other values may be all that the latest build needs to get going.
                let cured = self.live.is_none()
                    || self.rejection.as_ref().is_some_and(|problem| problem.reset_helps);
                let runnable =
                    self.rejection.as_ref().is_none_or(|problem| problem.reset_helps) && cured;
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
            Action::Write { slot, value, source, outcome, verb } => {
                let target = self
                    .ledger
                    .slot(slot)
                    .filter(|slot| slot.stored.is_some())
                    .context("there is no such value")?;
                let path = format!("{}.{}", Paths::new(&self.ledger).of(slot.view), target.name());
                ensure!(
                    target.value().is_some(),
                    "`{path}` is transient, so only the app can set it"
                );
                ensure!(
                    self.is_live(slot),
                    "`{path}` is not on screen, so its type cannot be checked"
                );
                let why_not = self.why_not_running(host);
                let edit = Edit { order: order.clone(), path, slot, outcome, verb };
                self.live.as_mut().context(why_not)?.request(
                    Request::Write { slot, value: Value::clone(&value), source },
                    Errand::Edit(edit),
                );
            }
        }
        Ok(())
    }

    /// A build that would not start may do so now that the state is another.
    fn retry_latest(&mut self, host: &mut Host) {
        self.begin(
            host,
            Plan::new(Cause::Start, "start".into(), Rules::of(host.config.keying)),
            host.build.clone(),
        );
    }

    pub(super) fn finish_edit(&mut self, host: &Host, edit: Edit, before: &Ledger) {
        let (old, new) = (before.slot(edit.slot), self.ledger.slot(edit.slot));
        let findings = new.or(old).map(|slot| Finding {
            path: Paths::new(before).of(edit.slot.view),
            before: old.and_then(|slot| slot.value().cloned()),
            ..Finding::about(edit.slot.view, slot, edit.outcome, edit.verb.clone())
        });
        let plan = Plan::new(
            Cause::Command,
            format!("`{}` {}", edit.path, edit.verb),
            Rules::of(host.config.keying),
        );
        self.record(
            host,
            &Plan { order: Some(edit.order), ..plan },
            findings.into_iter().collect(),
            before,
            &[],
        );
    }

    pub(super) fn is_live(&self, slot: SlotId) -> bool {
        self.ledger.presence(slot.view) == Presence::Live
            && self.ledger.slot(slot).is_some_and(|slot| !slot.waiting)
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
