//! Carries out the commands of the inspector and the command line.

use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use devhost_protocol::value::Source;
use devhost_protocol::{ClientId, Request, SlotId, Value, ViewId};

use super::Preview;
use super::events::Errand;
use super::reload::Plan;
use crate::advice::{count_of, nearest};
use crate::api::{Cause, Command, HostMessage, Outcome, Presence, Reply, Summary, Topic};
use crate::coordinator::host::Host;
use crate::inspect;
use crate::ledger::{Change, Ledger, Paths};
use crate::reconnect::{Finding, Rules, discarded};
use crate::values::from_json;

const MAX_WAITING: usize = 1000;
const MAX_NAME: usize = 200;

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
enum Action {
    Reply(Reply),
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

fn done(message: String) -> Action {
    Action::Reply(Reply::Done {
        message,
        reload: None,
    })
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
                Command::Tree | Command::Set { .. } | Command::Restore { .. }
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
                host.start_building();
            }
            let starting = self.live.as_ref().is_some_and(|live| {
                live.errands
                    .iter()
                    .any(|errand| matches!(errand, Errand::Start | Errand::Edit(_)))
            });
            let library_gone = self
                .shown
                .as_ref()
                .is_none_or(|build| !build.image.library.exists());
            let unsettled = self.attempt.is_some()
                || self.restart_at.is_some()
                || starting
                || (host.building && library_gone);
            if (needs_app || replaces) && unsettled {
                self.orders.push_back(order);
            } else if let Err(error) = self
                .decide(host, &order)
                .and_then(|action| self.act(host, &order, action))
            {
                self.answer(&order, Err(error));
            }
        }
    }

    pub(super) fn answer(&mut self, order: &Order, reply: Result<Reply>) {
        let message = match reply {
            Ok(reply) => HostMessage::Reply {
                id: order.id,
                reply,
            },
            Err(error) => HostMessage::Refusal {
                id: Some(order.id),
                reason: format!("{error:#}"),
            },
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
            Command::Timeline => Action::Reply(Reply::Timeline {
                reloads: self.store.timeline()?,
            }),
            Command::Report { reload } => {
                let summary = self.summary(*reload)?;
                let findings = self.store.findings(summary.reload)?;
                Action::Reply(Reply::Report {
                    report: inspect::report(summary, &findings),
                })
            }
            Command::State => {
                self.tabs.sent_state(order.client);
                Action::Reply(Reply::State {
                    views: inspect::state(&self.ledger),
                })
            }
            Command::Dropped => Action::Reply(Reply::Dropped {
                dropped: self.store.dropped()?,
                advice: inspect::DROPPED_ADVICE.into(),
            }),
            Command::Snapshots => Action::Reply(Reply::Snapshots {
                snapshots: self.store.snapshots()?,
            }),
            Command::Tree => {
                ensure!(self.shown.is_some(), self.why_not_running(host));
                Action::Reply(Reply::Tree {
                    elements: inspect::masked(self.screen.elements()),
                })
            }
            Command::SetKeying { keying } => {
                host.config.keying = *keying;
                done(format!("later reloads use `{}`", keying.name()))
            }
            Command::Reapply { keying } => {
                let last = |causes: &[Cause]| -> Result<Option<Summary>> {
                    let mut timeline = self.store.timeline()?.into_iter();
                    Ok(timeline.find(|summary| {
                        summary.problem.is_none() && causes.contains(&summary.cause)
                    }))
                };
                let reload = last(&[Cause::Save, Cause::Instant, Cause::Start])?
                    .context("there is no reload to apply again")?
                    .reload;
                load(
                    format!("reload {reload} again, under `{}`", keying.name()),
                    self.state_before(reload)?,
                    Rules::of(*keying),
                )
            }
            Command::Undo { reload } => {
                let reload = self.summary(*reload)?.reload;
                load(
                    format!("undo of reload {reload}"),
                    self.state_before(reload)?,
                    Rules::UNDO,
                )
            }
            Command::Restore { reload, entry } => {
                self.restore(self.summary(Some(*reload))?.reload, *entry)?
            }
            Command::Set {
                view,
                ordinal,
                json,
            } => {
                let value = from_json(json).map_err(|error| {
                    anyhow!("this is not JSON ({error}); text needs double quotes")
                })?;
                let slot = SlotId {
                    view: *view,
                    ordinal: *ordinal,
                };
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
            Command::LoadSnapshot { name } => load(
                format!("load of snapshot {name:?}"),
                self.snapshot(name)?,
                rules,
            ),
            Command::DeleteSnapshot { name } => {
                self.snapshot(name)?;
                self.store.delete_snapshot(name.trim());
                self.tabs.broadcast(&HostMessage::Changed {
                    topic: Topic::Snapshots,
                });
                done(format!("deleted snapshot {name:?}"))
            }
            Command::Export { name } => {
                let state = name
                    .as_deref()
                    .map_or_else(|| Ok(self.ledger.clone()), |name| self.snapshot(name))?;
                Action::Reply(Reply::Export {
                    text: inspect::export(&state),
                })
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
            Action::Load {
                title,
                state,
                rules,
                findings,
            } => {
                let mut plan = Plan {
                    findings,
                    order: Some(order.clone()),
                    ..Plan::new(Cause::Command, title, rules)
                };
                // Other values may be all that the latest build needs to get going.
                let cured = self.live.is_none()
                    || self
                        .rejection
                        .as_ref()
                        .is_some_and(|problem| problem.reset_helps);
                let runnable = self
                    .rejection
                    .as_ref()
                    .is_none_or(|problem| problem.reset_helps)
                    && cured;
                let build = if runnable { &host.build } else { &self.shown };
                if let Some(build) = build.clone() {
                    plan.state = Some(state);
                    self.begin(host, plan, Some(build));
                } else {
                    if plan.findings.is_empty() {
                        plan.title
                            .push_str("; it reconnects when the app next starts");
                    }
                    self.replace_state(host, &plan, state, plan.findings.clone());
                    self.retry_latest(host);
                }
            }
            Action::Write {
                slot,
                value,
                source,
                outcome,
                verb,
            } => {
                let target = self
                    .ledger
                    .slot(slot)
                    .filter(|slot| slot.stored.is_some())
                    .context("there is no such value")?;
                let path = format!(
                    "{}.{}",
                    Paths::new(&self.ledger).of(slot.view),
                    target.name()
                );
                ensure!(
                    target.value().is_some(),
                    "`{path}` is transient, so only the app can set it"
                );
                ensure!(
                    self.is_live(slot),
                    "`{path}` is not on screen, so its type cannot be checked"
                );
                let why_not = self.why_not_running(host);
                let edit = Edit {
                    order: order.clone(),
                    path,
                    slot,
                    outcome,
                    verb,
                };
                self.live.as_mut().context(why_not)?.request(
                    Request::Write {
                        slot,
                        value: Value::clone(&value),
                        source,
                    },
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
            &Plan {
                order: Some(edit.order),
                ..plan
            },
            findings.into_iter().collect(),
            before,
            &[],
        );
    }

    fn is_live(&self, slot: SlotId) -> bool {
        self.ledger.presence(slot.view) == Presence::Live
            && self.ledger.slot(slot).is_some_and(|slot| !slot.waiting)
    }

    fn why_not_running(&self, host: &Host) -> String {
        let Some(problem) = self.problem(host) else {
            return "the app is not running".into();
        };
        let details = problem
            .diagnostics
            .iter()
            .map(|diagnostic| format!("\n{}", diagnostic.rendered));
        details.fold(
            format!("the app is not running, because {}", problem.title),
            |text, detail| text + &detail,
        )
    }

    /// With no number, the latest reload that did not fail.
    fn summary(&self, reload: Option<u32>) -> Result<Summary> {
        let timeline = self.store.timeline()?;
        let (Some(oldest), Some(newest)) = (timeline.last(), timeline.first()) else {
            bail!("there has been no reload yet; run `devhost watch` first");
        };
        let found = timeline.iter().find(|summary| {
            reload.map_or(summary.problem.is_none(), |reload| summary.reload == reload)
        });
        let found = found.or(reload.is_none().then_some(newest)).cloned();
        found.with_context(|| {
            format!(
                "the history has no reload {}; it holds {} to {}",
                reload.unwrap_or(0),
                oldest.reload,
                newest.reload
            )
        })
    }

    fn state_before(&self, reload: u32) -> Result<Ledger> {
        self.store
            .state_before(reload)?
            .with_context(|| format!("reload {reload} failed, so it changed nothing"))
    }

    fn restore(&self, reload: u32, entry: u32) -> Result<Action> {
        let findings = self.store.findings(reload)?;
        let finding = findings
            .get(entry as usize)
            .with_context(|| format!("reload {reload} has no entry {entry}"))?;
        let path = format!("{}.{}", finding.path, finding.name);
        let value = finding
            .before
            .clone()
            .with_context(|| format!("`{path}` had no value before reload {reload}"))?;

        // A reset gives a view a new id, and leaves its path.
        let mut paths = Paths::new(&self.ledger);
        let by_path = || {
            self.ledger
                .views()
                .find(|view| paths.of(view.id) == finding.path)
        };
        let named = self
            .ledger
            .get(finding.view)
            .or_else(by_path)
            .into_iter()
            .flat_map(|view| {
                let slots = view.slots.iter().filter(|slot| slot.name() == finding.name);
                slots.map(|slot| SlotId {
                    view: view.id,
                    ordinal: slot.ordinal,
                })
            });
        let slot = named.min_by_key(|slot| slot.ordinal.abs_diff(finding.ordinal));
        let slot = slot.with_context(|| {
            format!(
                "the code no longer declares `{path}`; declare it again, or undo the whole reload"
            )
        })?;
        Ok(Action::Write {
            slot,
            value,
            source: Source::Stored,
            outcome: Outcome::Restored,
            verb: format!("restored from before reload {reload}"),
        })
    }

    fn reset(&self, view: Option<ViewId>, ordinal: Option<usize>) -> Result<Action> {
        const REASON: &str = "reset by hand";
        let top = view.unwrap_or(ViewId::APP);
        ensure!(
            view.is_none() || self.ledger.get(top).is_some(),
            "there is no such view"
        );
        let path = Paths::new(&self.ledger).of(top);
        let mut findings = discarded(&self.ledger, top, REASON);
        let mut state = self.ledger.clone();
        let title = if let Some(ordinal) = ordinal {
            let slot = SlotId { view: top, ordinal };
            let target = state.slot_mut(slot).context("there is no such value")?;
            let initial = target.stored.take().and_then(|stored| stored.initial);
            let name = target.name().to_string();
            if let Some(value) = initial.filter(|_| self.live.is_some() && self.is_live(slot)) {
                return Ok(Action::Write {
                    slot,
                    value,
                    source: Source::Stored,
                    outcome: Outcome::Reset,
                    verb: REASON.into(),
                });
            }
            findings.retain(|finding| {
                finding.view == top && finding.ordinal == ordinal && finding.name == name
            });
            format!("`{path}.{name}` {REASON}")
        } else {
            self.ledger
                .subtree(top)
                .iter()
                .for_each(|view| state.apply(&Change::Remove(view.id)));
            let what = if view.is_some() {
                format!("`{path}`")
            } else {
                "everything".into()
            };
            format!("reset of {what} ({})", count_of(findings.len(), "value"))
        };
        Ok(Action::Load {
            title,
            state,
            rules: Rules::UNDO,
            findings,
        })
    }

    fn snapshot(&self, name: &str) -> Result<Ledger> {
        self.store.snapshot(name.trim())?.with_context(|| {
            let known = self.store.snapshots().unwrap_or_default();
            let guess = nearest(name, known.iter().map(|snapshot| snapshot.name.as_str()));
            format!(
                "there is no snapshot {name:?}{}",
                guess
                    .map(|guess| format!("; did you mean {guess:?}?"))
                    .unwrap_or_default()
            )
        })
    }

    fn save_snapshot(&mut self, name: &str, state: &Ledger, replace: bool) -> Result<Action> {
        let name = name.trim();
        ensure!(
            (1..=MAX_NAME).contains(&name.chars().count()),
            "a snapshot's name has 1 to {MAX_NAME} characters"
        );
        ensure!(
            replace || self.store.snapshot(name)?.is_none(),
            "a snapshot {name:?} exists already; choose another name, or replace it"
        );
        self.store.save_snapshot(name, state);
        self.tabs.broadcast(&HostMessage::Changed {
            topic: Topic::Snapshots,
        });
        Ok(done(format!(
            "saved snapshot {name:?} with {}",
            count_of(state.value_count(), "value")
        )))
    }
}
