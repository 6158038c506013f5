//! Follows the running app's tasks, and accounts for those that a reload ends or starts again.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use devhost_protocol::{Location, Overwrite, Rerun, SlotId, Spawned, Value, WorkEvent};

use super::{Loss, Lost, Session};
use crate::api::{TaskEntry, TaskFate, TaskValue};
use crate::ledger::{Change, Ledger, Leftover, Paths, Task, Work};
use crate::values::{changed_parts, part, revert, revert_row, shortened, shown};

/// For each place in the source. Putting back is not limited to those that are listed.
const MAX_VALUES: usize = 50;
const MAX_TEXT: usize = 200;

impl Session {
    /// Notes the work that began or ended in a request whose writes are already in the ledger.
    pub fn hear_work(&mut self, events: Vec<WorkEvent>, progress: &mut super::Progress) {
        for event in events {
            let change = match event {
                WorkEvent::Spawned(id, Spawned { view, location, appearance, wrote }) => {
                    let view = Paths::new(&self.ledger).of(view);
                    let task = Task { view, location, wrote: by_rows(&self.ledger, wrote) };
                    Change::Work(id, Some(Arc::new(Work { task: Some(task), appearance })))
                }
                WorkEvent::SetUp(id, from) => {
                    Change::Work(id, Some(Arc::new(Work { task: None, appearance: Some(from) })))
                }
                WorkEvent::Ended(id) => Change::Work(id, None),
                WorkEvent::Cancelled(id, cause) => {
                    let task = self.ledger.work().get(&id).and_then(|work| work.task.as_ref());
                    progress.losses.extend(task.map(|task| Loss {
                        path: task.view.clone(),
                        lost: Lost::Task(task.location.clone()),
                        cause,
                    }));
                    Change::Work(id, None)
                }
            };
            self.ledger.apply(&change);
            progress.changes.push(change);
        }
    }

    /// Comes with the frame of `Start`. Until then the last runner's `on_appear`s are still owed.
    pub fn forget_old_work(&mut self) -> Vec<Change> {
        let old = self.past.ledger.work().iter();
        let old = old.filter(|(id, work)| self.ledger.work().get(id) == Some(work));
        let changes = Vec::from_iter(old.map(|(id, _)| Change::Work(*id, None)));
        changes.iter().for_each(|change| self.ledger.apply(change));
        changes
    }
}

/// Widens each write inside a row to that row.
fn by_rows(ledger: &Ledger, wrote: Vec<Overwrite>) -> Vec<Overwrite> {
    let mut widened: Vec<Overwrite> = Vec::new();
    for write in wrote.into_iter().rev() {
        let whole = ledger.slot(write.slot).and_then(|slot| slot.value());
        let at = |length: usize| whole?.get(&write.route[..length]);
        let list =
            (0..write.route.len()).find(|length| matches!(at(*length), Some(Value::List(_))));
        let Some((length, row)) = list.and_then(|list| Some((list + 1, at(list + 1)?))) else {
            widened.push(write);
            continue;
        };
        let (route, inside) = write.route.split_at(length);
        let known = widened.iter().position(|it| it.slot == write.slot && it.route == route);
        let index = known.unwrap_or_else(|| {
            let (before, after) = (row.clone(), row.clone());
            widened.push(Overwrite { slot: write.slot, route: route.into(), before, after });
            widened.len() - 1
        });
        let part = widened[index].before.at(inside);
        part.into_iter().for_each(|part| revert(part, &write.before, &write.after, false));
    }
    widened.reverse();
    widened
}

/// The values that still hold what was written for the unfinished tasks; with `from`, only for
/// those that were spawned there.
pub fn leftovers(ledger: &Ledger, from: Option<&Location>) -> Vec<Leftover> {
    let tasks = ledger.tasks().filter(|task| from.is_none_or(|from| task.location == *from));
    let mut found: BTreeMap<SlotId, Leftover> = BTreeMap::new();
    for Overwrite { slot, route, before, after } in tasks.flat_map(|task| &task.wrote).rev() {
        let Some(left) = ledger.slot(*slot).and_then(|slot| slot.value()) else { continue };
        let fresh = || Leftover { slot: *slot, left: left.clone(), without: Value::clone(left) };
        let whole = &mut found.entry(*slot).or_insert_with(fresh).without;
        if let Some((index, above)) = route.split_last()
            && let Some(Value::List(rows)) = whole.at(above)
        {
            revert_row(rows, *index as usize, before, after, false);
        } else if let Some(part) = whole.at(route) {
            revert(part, before, after, false);
        }
    }
    found.into_values().filter(|leftover| leftover.without != *leftover.left).collect()
}

/// Gives the state that a new runner starts from, and an entry for each place whose tasks it ends.
///
/// With `puts_back`, what those tasks left is put back, except that no row is added or removed.
pub fn end_tasks(stored: &Ledger, puts_back: bool) -> (Cow<'_, Ledger>, Vec<TaskEntry>) {
    let mut state = Cow::Borrowed(stored);
    if puts_back {
        leftovers(stored, None).iter().for_each(|leftover| state.to_mut().put_back(leftover, true));
    }
    let mut entries: Vec<TaskEntry> = Vec::new();
    for (id, work) in stored.work() {
        let Some(task) = &work.task else { continue };
        let owed = work.appearance.clone().map(|from| Work { task: None, appearance: Some(from) });
        state.to_mut().apply(&Change::Work(*id, owed.map(Arc::new)));
        count(&mut entries, TaskFate::Ended, &task.location, || task.view.clone());
    }
    for entry in &mut entries {
        entry.values = describe(stored, &state, &leftovers(stored, Some(&entry.location)));
    }
    (state, entries)
}

pub fn add_reruns(entries: &mut Vec<TaskEntry>, ledger: &Ledger, reruns: &[Rerun]) {
    for Rerun { view, location, on_appear } in reruns {
        let fate = if *on_appear { TaskFate::Reappeared } else { TaskFate::Restarted };
        count(entries, fate, location, || Paths::new(ledger).of(*view));
    }
}

fn count(entries: &mut Vec<TaskEntry>, fate: TaskFate, at: &Location, view: impl Fn() -> String) {
    match entries.iter_mut().find(|entry| entry.fate == fate && entry.location == *at) {
        Some(entry) => entry.count += 1,
        None => entries.push(TaskEntry {
            fate,
            view: view(),
            location: at.clone(),
            count: 1,
            values: Vec::new(),
        }),
    }
}

fn describe(stored: &Ledger, state: &Ledger, leftovers: &[Leftover]) -> Vec<TaskValue> {
    let (mut paths, mut values) = (Paths::new(stored), Vec::new());
    for Leftover { slot: id, left, without } in leftovers {
        let Some(slot) = stored.slot(*id) else { continue };
        let now = state.slot(*id).and_then(|slot| slot.value()).unwrap_or(left);
        // Even the names of a secret's parts may give it away.
        let parts = match slot.is_secret() {
            true => vec![(Vec::new(), without, &**left)],
            false => changed_parts(without, left),
        };
        let text = |value| shortened(&shown(value, slot.is_secret()), MAX_TEXT);
        for (steps, before, after) in parts.into_iter().take(MAX_VALUES - values.len()) {
            values.push(TaskValue {
                path: format!("{}.{}{}", paths.of(id.view), slot.name(), part::spell(&steps)),
                before_text: text(before),
                after_text: text(after),
                put_back: part::find(now, &steps).is_ok_and(|(part, _)| part == before),
            });
        }
    }
    values
}
