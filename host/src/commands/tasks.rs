//! Finds what the tasks that a reload ended have left in today's state.

use anyhow::{Context, Result, ensure};

use super::Commands;
use crate::api::{Outcome, Summary, TaskEntry};
use crate::ledger::{Amendment, Leftover};
use crate::preview::Action;
use crate::reconnect::leftovers;

impl Commands<'_> {
    pub(super) fn put_back(&self, reload: Option<u32>, task: Option<u32>) -> Result<Action> {
        let left_values = |summary: &Summary| summary.tasks.iter().any(TaskEntry::left_values);
        let Summary { reload, tasks, .. } = match reload {
            Some(_) => self.summary(reload)?,
            None => (self.store.timeline()?.into_iter().find(left_values)).context(
                "there is nothing to put back: no reload has ended a task that left a value",
            )?,
        };
        let entry = |task| {
            tasks.get(task as usize).with_context(|| format!("reload {reload} has no task {task}"))
        };
        let from = task.map(entry).transpose()?.map(|entry| &entry.location);

        // The reload may have moved or renamed a declaration, and its findings say where to.
        let findings = self.store.findings(reload)?;
        let follow = |leftover: Leftover| {
            let origin = Some((leftover.slot.view, leftover.slot.ordinal));
            let carried = findings.iter().filter(|finding| finding.outcome > Outcome::Parked);
            let finding = carried.into_iter().find(|finding| finding.origin == origin)?;
            Some(Leftover { slot: self.slot_of(finding).ok()?, ..leftover })
        };
        let left = leftovers(&self.state_before(reload)?, from);
        let amendment = Amendment::PutBack(left.into_iter().filter_map(follow).collect());

        let mut state = self.ledger.clone();
        amendment.apply(&mut state);
        ensure!(
            !state.changes_since(self.ledger).is_empty(),
            "there is nothing to put back: no value still holds what was written for a task that reload {reload} ended"
        );
        let title = format!("the values of the tasks that reload {reload} ended were put back");
        Ok(Action::Amend { title, amendment, findings: Vec::new() })
    }
}
