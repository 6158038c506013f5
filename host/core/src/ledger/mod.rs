//! The app's state as the host holds it: a tree of views, each with its serialised values.
//!
//! Data only. The store keeps these types as JSON, so a field may be added with a default, but
//! never renamed or removed.

mod address;
mod amendment;
mod effect;
mod paths;
mod record;
mod work;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use devhost_protocol::value::Route;
use devhost_protocol::{SlotId, Value, ViewId, WorkId, Write};
use serde::{Deserialize, Serialize};

pub use address::{Address, Key, Row, Step};
pub use amendment::{Amendment, Parked};
pub use effect::Effect;
pub use paths::Paths;
pub use record::{Displaced, ParkedParts, Past, Slot, Stored, ViewRecord};
pub use work::{Leftover, Task, Work};

use crate::api::Presence;
use crate::values::revert;

/// A view's children, grouped by their explicit ids.
type Groups = BTreeMap<Vec<String>, Vec<ViewId>>;

/// Records are shared, so a copy of the ledger is cheap.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Flat", into = "Flat")]
pub struct Ledger {
    views: BTreeMap<ViewId, Arc<ViewRecord>>,
    children: HashMap<ViewId, Groups>,
    /// The highest id ever given out. Old reports name views by id, so none is used twice.
    last_id: u64,
    work: BTreeMap<WorkId, Arc<Work>>,
}

/// One step from a ledger to the next.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Change {
    Put(Arc<ViewRecord>),
    Remove(ViewId),
    Write(SlotId, Arc<Value>),
    /// Replaces a part of a slot's value.
    WritePart(SlotId, Route, Value),
    /// With none, the work has ended.
    Work(WorkId, Option<Arc<Work>>),
}

impl From<Write> for Change {
    fn from(Write { slot, route, value }: Write) -> Self {
        if route.is_empty() {
            Self::Write(slot, value.into())
        } else {
            Self::WritePart(slot, route, value)
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Flat {
    last_id: u64,
    views: Vec<Arc<ViewRecord>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    work: Vec<(WorkId, Arc<Work>)>,
}

impl From<Flat> for Ledger {
    fn from(flat: Flat) -> Self {
        let mut ledger = Self {
            last_id: flat.last_id,
            work: flat.work.into_iter().collect(),
            ..Self::default()
        };
        flat.views.into_iter().for_each(|record| ledger.put(record));
        ledger
    }
}

impl From<Ledger> for Flat {
    fn from(ledger: Ledger) -> Self {
        Self {
            last_id: ledger.last_id,
            views: ledger.views.into_values().collect(),
            work: ledger.work.into_iter().collect(),
        }
    }
}

impl Ledger {
    pub fn last_id(&self) -> u64 {
        self.last_id
    }

    /// Makes sure that no id up to this one is given out again.
    pub fn reserve_ids(&mut self, last_id: u64) {
        self.last_id = self.last_id.max(last_id);
    }

    pub fn next_id(&mut self) -> ViewId {
        self.last_id += 1;
        ViewId(self.last_id)
    }

    pub fn get(&self, id: ViewId) -> Option<&Arc<ViewRecord>> {
        self.views.get(&id)
    }

    /// The caller leaves `parent` and `ids` alone; they place the record in the tree.
    pub fn get_mut(&mut self, id: ViewId) -> Option<&mut ViewRecord> {
        self.views.get_mut(&id).map(Arc::make_mut)
    }

    pub fn slot(&self, slot: SlotId) -> Option<&Slot> {
        self.get(slot.view)?.slots.get(slot.ordinal)
    }

    pub fn slot_mut(&mut self, slot: SlotId) -> Option<&mut Slot> {
        self.get_mut(slot.view)?.slots.get_mut(slot.ordinal)
    }

    /// Takes back a guess: parks the slot's value, and leaves its declaration with none.
    pub fn decline(&mut self, id: SlotId) -> Option<()> {
        let view = self.get_mut(id.view)?;
        let slot = view.slots.get_mut(id.ordinal).filter(|slot| slot.value().is_some())?;
        let parked = Slot { waiting: false, declined: true, ..slot.clone() };
        (slot.stored, slot.former) = (None, Vec::new());
        view.parked.push(parked);
        Some(())
    }

    pub fn work(&self) -> &BTreeMap<WorkId, Arc<Work>> {
        &self.work
    }

    pub fn take_work(&mut self) -> BTreeMap<WorkId, Arc<Work>> {
        std::mem::take(&mut self.work)
    }

    /// The spawned tasks that have not finished, the oldest first.
    pub fn tasks(&self) -> impl DoubleEndedIterator<Item = &Task> {
        self.work.values().filter_map(|work| work.task.as_ref())
    }

    /// For a state that is loaded in place of another. That ends the other's tasks, while its own
    /// ended long ago. The `on_appear`s of both are owed.
    pub fn with_work_of(mut self, replaced: &Self) -> Self {
        let owed = self.work.values().filter_map(|work| work.appearance.clone());
        let owed = owed.map(|from| Arc::new(Work { task: None, appearance: Some(from) }));
        self.work = (0..).zip(owed.chain(replaced.work.values().cloned())).collect();
        self
    }

    pub fn put_back(&mut self, leftover: &Leftover, spare_rows: bool) {
        let value = self.slot_mut(leftover.slot).and_then(|it| it.stored.as_mut()?.value.as_mut());
        if let Some(value) = value {
            revert(Arc::make_mut(value), &leftover.without, &leftover.left, spare_rows);
        }
    }

    pub fn may_hold_a_resource(&self) -> bool {
        self.views().any(|view| view.may_hold_a_resource(false))
    }

    pub fn views(&self) -> impl Iterator<Item = &Arc<ViewRecord>> {
        self.views.values()
    }

    /// How many values it holds, parked ones included.
    pub fn value_count(&self) -> usize {
        self.views().flat_map(|view| view.all_slots()).filter_map(Slot::value).count()
    }

    /// A view's children whose explicit ids start with these.
    pub fn children_under<'a>(
        &'a self,
        parent: ViewId,
        prefix: &'a [String],
    ) -> impl Iterator<Item = &'a Arc<ViewRecord>> {
        let groups = self.children.get(&parent).into_iter();
        groups
            .flat_map(move |groups| groups.range(prefix.to_vec()..))
            .take_while(move |(ids, _)| ids.starts_with(prefix))
            .flat_map(|(_, members)| members.iter().map(|id| &self.views[id]))
    }

    /// A view's children with exactly these explicit ids.
    pub fn group(&self, parent: ViewId, ids: &[String]) -> impl Iterator<Item = &Arc<ViewRecord>> {
        let members = self.children.get(&parent).and_then(|groups| groups.get(ids));
        members.into_iter().flatten().map(|id| &self.views[id])
    }

    /// The view and then each one above it.
    pub fn ancestry(&self, id: ViewId) -> impl Iterator<Item = &Arc<ViewRecord>> {
        std::iter::successors(self.get(id), |view| self.get(view.parent))
    }

    /// A view is parked or waiting if it is so itself, or one above it is.
    pub fn presence(&self, id: ViewId) -> Presence {
        self.ancestry(id).map(|view| view.presence).max().unwrap_or_default()
    }

    /// The view and all below it, each parent before its children, and siblings by position.
    pub fn subtree(&self, top: ViewId) -> Vec<Arc<ViewRecord>> {
        let mut found = Vec::new();
        let mut pending = vec![top];
        while let Some(id) = pending.pop() {
            found.extend(self.get(id).cloned());
            let mut children: Vec<_> = self.children_under(id, &[]).collect();
            children.sort_by_key(|child| (&child.position, child.id));
            pending.extend(children.iter().rev().map(|child| child.id));
        }
        found
    }

    pub fn put(&mut self, record: Arc<ViewRecord>) {
        self.reserve_ids(record.id.0);
        let placed = |old: &Arc<ViewRecord>| old.parent == record.parent && old.ids == record.ids;
        if !self.get(record.id).is_some_and(placed) {
            self.remove(record.id);
            let groups = self.children.entry(record.parent).or_default();
            groups.entry(record.ids.clone()).or_default().push(record.id);
        }
        self.views.insert(record.id, record);
    }

    /// Removes one record; the caller removes those below it.
    pub fn remove(&mut self, id: ViewId) {
        let Some(record) = self.views.remove(&id) else {
            return;
        };
        let Some(groups) = self.children.get_mut(&record.parent) else {
            return;
        };
        if let Some(members) = groups.get_mut(&record.ids) {
            members.retain(|member| *member != id);
            if members.is_empty() {
                groups.remove(&record.ids);
            }
        }
        if groups.is_empty() {
            self.children.remove(&record.parent);
        }
    }

    pub fn apply(&mut self, change: &Change) {
        match change {
            Change::Put(record) => self.put(record.clone()),
            Change::Remove(id) => self.remove(*id),
            Change::Work(id, Some(work)) => _ = self.work.insert(*id, work.clone()),
            Change::Work(id, None) => _ = self.work.remove(id),
            Change::Write(slot, value) => {
                if let Some(stored) = self.slot_mut(*slot).and_then(|slot| slot.stored.as_mut()) {
                    stored.value = Some(value.clone());
                }
            }
            Change::WritePart(slot, route, part) => {
                let whole =
                    self.slot_mut(*slot).and_then(|slot| slot.stored.as_mut()?.value.as_mut());
                if let Some(old) = whole.and_then(|whole| Arc::make_mut(whole).at(route)) {
                    old.clone_from(part);
                }
            }
        }
    }

    /// The changes that turn `earlier` into this ledger.
    pub fn changes_since(&self, earlier: &Self) -> Vec<Change> {
        let removed = earlier.views.keys().filter(|id| !self.views.contains_key(id));
        let put = self.views().filter(|view| earlier.get(view.id) != Some(view));
        let ended = earlier.work.keys().filter(|id| !self.work.contains_key(id));
        let begun = self.work.iter().filter(|(id, work)| earlier.work.get(id) != Some(work));
        let work = ended.chain(begun.map(|(id, _)| id));
        let work = work.map(|id| Change::Work(*id, self.work.get(id).cloned()));
        removed
            .map(|id| Change::Remove(*id))
            .chain(put.cloned().map(Change::Put))
            .chain(work)
            .collect()
    }

    /// Visits every value and initial value.
    pub fn for_each_value(&mut self, mut visit: impl FnMut(&mut Arc<Value>)) {
        self.for_each_stored(|stored| stored.values_mut().into_iter().for_each(&mut visit));
    }

    /// Visits everything that is stored, parked or not.
    pub fn for_each_stored(&mut self, mut visit: impl FnMut(&mut Stored)) {
        for record in self.views.values_mut().map(Arc::make_mut) {
            let slots = record.slots.iter_mut().chain(&mut record.parked);
            slots.filter_map(|slot| slot.stored.as_mut()).for_each(&mut visit);
        }
    }
}
