//! A change of one value, or of a part of one, which the running app makes as a handler would.

use std::sync::Arc;

use anyhow::{Context, Result, anyhow, ensure};
use devhost_protocol::value::Source;
use devhost_protocol::{Request, SlotId, Value};

use super::Preview;
use super::commands::{Action, Order};
use super::events::Errand;
use super::reload::Plan;
use crate::api::{Cause, Outcome, Presence};
use crate::coordinator::host::Host;
use crate::inspect::Addresses;
use crate::ledger::{Ledger, Paths};
use crate::reconnect::{Finding, Rules, not_taken};
use crate::runner::{PartEdit, ToRunner};
use crate::values::from_json;
use crate::values::part::{self, Step};

pub struct Write {
    pub slot: SlotId,
    /// Empty for the whole value.
    pub steps: Vec<Step>,
    /// Whether the value is a row that goes in before the one at `steps`.
    pub insert: bool,
    pub value: Arc<Value>,
    pub source: Source,
    pub outcome: Outcome,
    pub verb: String,
    /// The parts that the value lacks, since the type has no place for them.
    pub lost: Vec<String>,
}

/// A write that the app has yet to answer.
pub struct Edit {
    pub order: Order,
    pub path: String,
    slot: SlotId,
    outcome: Outcome,
    verb: String,
    /// Whether the reason for a refusal could quote a secret.
    guarded: bool,
    lost: Vec<String>,
    /// A stored value, of which the library takes only what fits, and the steps to it.
    sent: Option<(Vec<Step>, Arc<Value>)>,
}

impl Write {
    /// Of a whole value that a build once stored.
    pub fn stored(slot: SlotId, value: Arc<Value>, outcome: Outcome, verb: String) -> Self {
        Self {
            slot,
            steps: Vec::new(),
            insert: false,
            value,
            source: Source::Stored,
            outcome,
            verb,
            lost: Vec::new(),
        }
    }

    pub fn typed(slot: SlotId, path: Option<&str>, json: &str) -> Result<Action> {
        let value = from_json(json)
            .map_err(|error| anyhow!("this is not JSON ({error}); text needs double quotes"))?;
        Ok(Action::Write(Self {
            steps: part::steps(path.unwrap_or_default()).map_err(anyhow::Error::msg)?,
            source: Source::Typed,
            ..Self::stored(slot, value.into(), Outcome::Kept, "set by hand".into())
        }))
    }
}

impl Edit {
    pub fn refusal(&self, reason: &str) -> String {
        let reason = if self.guarded { "that does not fit it, and it is a secret" } else { reason };
        format!("`{}` was left as it is: {reason}", self.path)
    }
}

impl Preview {
    pub(super) fn start_edit(&mut self, host: &Host, order: &Order, write: Write) -> Result<()> {
        let Write { slot, steps, insert, value, source, outcome, verb, lost } = write;
        let target = self
            .ledger
            .slot(slot)
            .filter(|slot| slot.stored.is_some())
            .context("there is no such value")?;
        let whole = Addresses::path_of(&self.ledger, slot).context("there is no such value")?;
        ensure!(target.value().is_some(), "`{whole}` is transient, so only the app can set it");
        ensure!(self.is_live(slot), "`{whole}` is not on screen, so its type cannot be checked");
        let guarded = target.is_secret() && (source == Source::Stored || !steps.is_empty());

        let sent = (source == Source::Stored).then(|| (steps.clone(), value.clone()));
        let (path, value) = (part::spell(&steps), Value::clone(&value));
        let edit = Edit {
            order: order.clone(),
            path: whole + &path,
            slot,
            outcome,
            verb,
            guarded,
            lost,
            sent,
        };
        let message = if steps.is_empty() {
            ToRunner::Request(Request::Write { slot, value, source })
        } else {
            ToRunner::EditPart(PartEdit { slot, path, value, insert, source })
        };
        self.running_app(host)?.send(message, Errand::Edit(edit));
        Ok(())
    }

    pub(super) fn finish_edit(&mut self, host: &Host, edit: Edit, before: &Ledger) {
        let (old, new) = (before.slot(edit.slot), self.ledger.slot(edit.slot));
        let mut lost = edit.lost;
        if let Some(((steps, sent), slot)) = edit.sent.zip(new)
            && let Some((held, _)) = slot.value().and_then(|value| part::find(value, &steps).ok())
        {
            let whole_path = |inner: String| {
                let dot = if inner.is_empty() || inner.starts_with('[') { "" } else { "." };
                format!("{}{dot}{inner}", part::spell(&steps)).trim_start_matches('.').to_string()
            };
            lost.extend(not_taken(&sent, held, slot.is_secret()).into_iter().map(whole_path));
        }
        let findings = new.or(old).map(|slot| Finding {
            lost,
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
}
