//! A change of one value, or of a part of one, which the running app makes as a handler would.

use devhost_protocol::value::Source;
use devhost_protocol::{Request, Value};

use super::live::{Edit, Purpose};
use super::messages::Context;
use super::plan::{PendingCommand, Plan, Write};
use super::state::Preview;
use crate::api::Cause;
use crate::inspect::Addresses;
use crate::ledger::{Ledger, Paths};
use crate::reconnect::{Finding, Rules, not_taken};
use crate::runner::{PartEdit, ToRunner};
use crate::values::part;

impl Edit {
    pub fn refusal(&self, reason: &str) -> String {
        let reason = if self.guarded { "that does not fit it, and it is a secret" } else { reason };
        format!("`{}` was left as it is: {reason}", self.path)
    }
}

impl Preview {
    pub(super) fn start_edit(
        &mut self,
        command: &PendingCommand,
        write: Write,
        cx: &mut Context,
    ) -> Result<(), String> {
        let Write { slot, steps, insert, value, source, outcome, verb, lost } = write;
        let target = self
            .ledger
            .slot(slot)
            .filter(|slot| slot.stored.is_some())
            .ok_or("there is no such value")?;
        let whole = Addresses::path_of(&self.ledger, slot).ok_or("there is no such value")?;
        if target.value().is_none() {
            return Err(format!("`{whole}` is transient, so only the app can set it"));
        }
        if !self.is_on_screen(slot) {
            return Err(format!("`{whole}` is not on screen, so its type cannot be checked"));
        }
        let guarded = target.is_secret() && (source == Source::Stored || !steps.is_empty());

        let sent = (source == Source::Stored).then(|| (steps.clone(), value.clone()));
        let (path, value) = (part::spell(&steps), Value::clone(&value));
        let edit = Edit {
            command: command.clone(),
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
        self.running_app(cx.builds)?.send(message, Purpose::Edit(edit), cx);
        Ok(())
    }

    pub(super) fn finish_edit(&mut self, edit: Edit, before: Ledger, cx: &mut Context) {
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
            path: Paths::new(&before).of(edit.slot.view),
            before: old.and_then(|slot| slot.value().cloned()),
            ..Finding::about(edit.slot.view, slot, edit.outcome, edit.verb.clone())
        });
        let title = format!("`{}` {}", edit.path, edit.verb);
        let plan = Plan::new(Cause::Command, title, Rules::of(cx.keying), cx.now);
        let plan = Plan { command: Some(edit.command), ..plan };
        self.record(plan, findings.into_iter().collect(), before, Vec::new(), cx);
    }
}
