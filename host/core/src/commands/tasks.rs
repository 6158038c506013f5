//! Finds what the tasks that a reload ended have left in today's state.

use anyhow::{Context, Result, ensure};
use devhost_protocol::SlotId;

use super::Commands;
use crate::api::{Cause, Outcome, Summary, TaskEntry};
use crate::ledger::{Amendment, Leftover, Task};
use crate::preview::Action;
use crate::reconnect::leftovers;

impl Commands<'_> {
    pub(super) fn put_back(&self, reload: Option<u32>, task: Option<u32>) -> Result<Action> {
        let left_values = |summary: &Summary| summary.tasks.iter().any(TaskEntry::left_values);
        let Summary { reload, cause, tasks, .. } = match reload {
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
        let follow = |slot: SlotId| {
            let origin = Some((slot.view, slot.ordinal));
            let carried = findings.iter().filter(|finding| finding.outcome > Outcome::Parked);
            let finding = carried.into_iter().find(|finding| finding.origin == origin)?;
            self.slot_of(finding).ok()
        };
        // An edit in place leaves other tasks running.
        let before = self.state_before(reload)?;
        let was_ended = |task: &&Task| tasks.iter().any(|entry| entry.location == task.location);
        let before = before.with_tasks(&Vec::from_iter(before.tasks().filter(was_ended).cloned()));
        let left = if cause == Cause::Command {
            // The values may have come with a loaded state, so the one from before lacks them.
            let mut tasks = Vec::from_iter(before.tasks().cloned());
            for task in &mut tasks {
                task.wrote
                    .retain_mut(|write| follow(write.slot).map(|to| write.slot = to).is_some());
            }
            leftovers(&self.ledger.with_tasks(&tasks), from)
        } else {
            let moved = |left: Leftover| Some(Leftover { slot: follow(left.slot)?, ..left });
            leftovers(&before, from).into_iter().filter_map(moved).collect()
        };
        let amendment = Amendment::PutBack(left);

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
