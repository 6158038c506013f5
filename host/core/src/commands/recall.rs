//! Finds the state that a command asks for: in the history, a snapshot or the initial values.

use anyhow::{Context, Result, anyhow, bail, ensure};
use devhost_protocol::{SlotId, ViewId};

use super::Commands;
use super::done;
use crate::advice::{count_of, nearest};
use crate::api::{Cause, Outcome, Summary};
use crate::ledger::{Change, Ledger, Paths, Slot, Stored};
use crate::preview::{Action, Write};
use crate::reconnect::{Finding, Rules, discarded, recall};
use crate::values::{follow, part};

const MAX_NAME: usize = 200;

impl Commands<'_> {
    /// The last reload that brought other code; with none, the last start.
    pub(super) fn last_edit(&self) -> Result<u32> {
        let timeline = self.store.timeline()?;
        let succeeded = || timeline.iter().filter(|summary| summary.problem.is_none());
        let edit = succeeded().find(|summary| !summary.files.is_empty());
        let last = edit.or_else(|| succeeded().find(|summary| summary.cause == Cause::Start));
        Ok(last.context("there is no reload to apply again")?.reload)
    }

    /// With no number, the latest reload that did not fail.
    pub(super) fn summary(&self, reload: Option<u32>) -> Result<Summary> {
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

    pub(super) fn state_before(&self, reload: u32) -> Result<Ledger> {
        self.store
            .state_before(reload)?
            .with_context(|| format!("reload {reload} failed, so it changed nothing"))
    }

    pub(super) fn finding(&self, reload: u32, entry: u32) -> Result<Finding> {
        let finding = self.store.findings(reload)?.into_iter().nth(entry as usize);
        finding.with_context(|| format!("reload {reload} has no entry {entry}"))
    }

    /// The declaration that a finding spoke of, in the code as it is now.
    pub(super) fn slot_of(&self, finding: &Finding) -> Result<SlotId> {
        // A reset gives a view a new id, and leaves its path.
        let mut paths = Paths::new(self.ledger);
        let by_path = || self.ledger.views().find(|view| paths.of(view.id) == finding.path);
        let named = self.ledger.get(finding.view).or_else(by_path).into_iter().flat_map(|view| {
            let slots = view.slots.iter().filter(|slot| slot.name() == finding.name);
            slots.map(|slot| SlotId { view: view.id, ordinal: slot.ordinal })
        });
        let slot = named.min_by_key(|slot| slot.ordinal.abs_diff(finding.ordinal));
        slot.with_context(|| {
            format!(
                "the code no longer declares `{}.{}`; declare it again, or undo the whole reload",
                finding.path, finding.name
            )
        })
    }

    /// A finding's old value, with what is known of the type that wrote it.
    fn stored_before(&self, reload: u32, finding: &Finding) -> Result<Option<Stored>> {
        let state = self.state_before(reload)?;
        let home = finding.origin.map_or(finding.view, |origin| origin.0);
        let slots = state.get(home).into_iter().flat_map(|view| view.all_slots());
        let holders = slots.filter(|slot| slot.value() == finding.before.as_ref());
        Ok(holders
            .min_by_key(|slot| slot.name() != finding.name)
            .and_then(|slot| slot.stored.clone()))
    }

    pub(super) fn restore(&self, reload: u32, entry: u32, part: Option<&str>) -> Result<Action> {
        let finding = self.finding(reload, entry)?;
        let path = format!("{}.{}", finding.path, finding.name);
        let before = (finding.before.clone())
            .with_context(|| format!("`{path}` had no value before reload {reload}"))?;
        let slot = self.slot_of(&finding)?;
        let steps = part::steps(part.unwrap_or_default()).map_err(anyhow::Error::msg)?;
        let (mut before, mut lost) = (before, Vec::new());
        let now = self
            .ledger
            .slot(slot)
            .and_then(|slot| slot.stored.as_ref())
            .filter(|_| self.preview.is_on_screen(slot));
        if let (Some(old), Some(now), Some(build)) =
            (self.stored_before(reload, &finding)?, now, self.preview.shown())
        {
            let recalled = recall(&build.code().types, &old, now)
                .filter(|recalled| steps.is_empty() || recalled.has_intact(&part::spell(&steps)))
                .with_context(|| format!("`{path}` was left as it is: its type has changed, and cannot hold that; put the type back, and the value returns with it"))?;
            before = recalled.value.into();
            lost.extend(recalled.lost.into_iter().filter(|_| steps.is_empty()));
        }
        let verb = format!("restored from before reload {reload}");
        let mut write =
            Write { lost, ..Write::stored(slot, before.clone(), Outcome::Restored, verb) };

        if let Some(now) =
            self.ledger.slot(slot).and_then(Slot::value).filter(|_| !steps.is_empty())
        {
            let refusal = |when: &str, reason: String| match finding.secret {
                true => anyhow!("that part of `{path}` cannot be restored, and it is a secret"),
                false => anyhow!("`{path}` was left as it is: {when}{reason}"),
            };
            let old = part::find(&before, &steps).map_err(|reason| {
                refusal(&format!("as it was before reload {reload}, "), reason)
            })?;
            write.value = old.0.clone().into();
            (write.steps, write.insert) =
                follow(&before, finding.after.as_ref().unwrap_or(now), now, &steps)
                    .map_err(|reason| refusal("", reason))?;
        }
        Ok(Action::Write(write))
    }

    pub(super) fn reset(&self, view: Option<ViewId>, ordinal: Option<usize>) -> Result<Action> {
        const REASON: &str = "reset by hand";
        let top = view.unwrap_or(ViewId::APP);
        ensure!(view.is_none() || self.ledger.get(top).is_some(), "there is no such view");
        let path = Paths::new(self.ledger).of(top);
        let mut findings = discarded(self.ledger, top, REASON);
        let mut state = self.ledger.clone();
        let title = if let Some(ordinal) = ordinal {
            let slot = SlotId { view: top, ordinal };
            let target = state.slot_mut(slot).context("there is no such value")?;
            let initial = target.stored.take().and_then(|stored| stored.initial);
            let name = target.name().to_string();
            if let Some(value) =
                initial.filter(|_| self.preview.is_running() && self.preview.is_on_screen(slot))
            {
                return Ok(Action::Write(Write::stored(
                    slot,
                    value,
                    Outcome::Reset,
                    REASON.into(),
                )));
            }
            findings.retain(|finding| {
                finding.view == top && finding.ordinal == ordinal && finding.name == name
            });
            format!("`{path}.{name}` {REASON}")
        } else {
            self.ledger.subtree(top).iter().for_each(|view| state.apply(&Change::Remove(view.id)));
            let what = if view.is_some() { format!("`{path}`") } else { "everything".into() };
            format!("reset of {what} ({})", count_of(findings.len(), "value"))
        };
        Ok(Action::Load { title, state, rules: Rules::UNDO, findings })
    }

    pub(super) fn snapshot(&self, name: &str) -> Result<Ledger> {
        self.store.snapshot(name.trim())?.with_context(|| {
            let known = self.store.snapshots().unwrap_or_default();
            let guess = nearest(name, known.iter().map(|snapshot| snapshot.name.as_str()));
            format!(
                "there is no snapshot {name:?}{}",
                guess.map(|guess| format!("; did you mean {guess:?}?")).unwrap_or_default()
            )
        })
    }

    pub(super) fn save_snapshot(
        &self,
        name: &str,
        state: &Ledger,
        replace: bool,
    ) -> Result<Action> {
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
        Ok(done(format!("saved snapshot {name:?} with {}", count_of(state.value_count(), "value"))))
    }
}
