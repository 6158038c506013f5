//! A host for tests that keeps state in memory.
//!
//! The code cannot change during a test, so a view is simply matched by its place. It is strict: a
//! question that contradicts the earlier ones is a panic.

use std::collections::{BTreeMap, HashMap};

use devhost_protocol::{
    Answer, Appearance, Definition, Location, Mounted, Position, Question, SlotId, Value, ViewId,
    ViewMount, WorkEvent, WorkId,
};

#[derive(Clone, PartialEq, Eq, Hash)]
struct Identity {
    definition: (String, Option<Location>),
    arguments: String,
    ids: Vec<String>,
    position: Position,
}

#[derive(Clone, Copy, PartialEq)]
enum Presence {
    Mounted,
    /// It was mounted when the last reload began.
    Surviving,
    Held,
}

struct Stored {
    parent: ViewId,
    identity: Identity,
    container: Option<Position>,
    presence: Presence,
    values: HashMap<usize, Value>,
}

#[derive(Default)]
pub(super) struct MemoryHost {
    definitions: HashMap<u32, Definition>,
    views: HashMap<ViewId, Stored>,
    children: HashMap<ViewId, HashMap<Identity, ViewId>>,
    last_view: u64,
    /// For each unfinished piece of work, the `on_appear` that led to it.
    work: BTreeMap<WorkId, Appearance>,
    pub questions: Vec<Question>,
}

impl MemoryHost {
    pub fn begin_reload(&mut self) {
        self.definitions.clear();
        let views = self.views.values_mut();
        for view in views.filter(|view| view.presence == Presence::Mounted) {
            view.presence = Presence::Surviving;
        }
    }

    pub fn store(&mut self, slot: SlotId, value: Value) {
        // A detached task may write to a row that left the screen, and has been released since.
        if let Some(view) = self.views.get_mut(&slot.view) {
            view.values.insert(slot.ordinal, value);
        }
    }

    pub fn hear_work(&mut self, event: WorkEvent) {
        match event {
            WorkEvent::Spawned(id, task) => {
                self.work.extend(task.appearance.map(|from| (id, from)))
            }
            WorkEvent::SetUp(id, appearance) => _ = self.work.insert(id, appearance),
            WorkEvent::Ended(id) | WorkEvent::Cancelled(id, _) => _ = self.work.remove(&id),
        }
    }

    /// What the render that a reload now ends said of its `on_appear`s.
    pub fn take_undone(&mut self) -> Vec<Appearance> {
        std::mem::take(&mut self.work).into_values().collect()
    }

    pub fn answer(&mut self, question: Question) -> Answer {
        self.questions.push(question.clone());
        match question {
            Question::Define { number, definition } => {
                drop(self.definitions.insert(number, definition))
            }
            Question::Mount { parent, views, .. } => {
                let mounted = views.into_iter().map(|view| self.mount(parent, view));
                return Answer::Mounted(mounted.collect());
            }
            Question::Declare { slot, initial, .. } => {
                let stored = self.view(slot.view).values.get(&slot.ordinal).cloned();
                if let (None, Some(initial)) = (&stored, initial) {
                    self.store(slot, initial);
                }
                return Answer::Offer(stored);
            }
            Question::Declared { .. }
            | Question::Secret(_)
            | Question::Keep(_)
            | Question::Moved { .. }
            | Question::Rows { .. }
            | Question::Absent(_) => {}
            Question::Unmount { view, .. } => self.drop_view(view),
            Question::Suspend(view) => {
                for id in self.subtree(view) {
                    self.view(id).presence = Presence::Held;
                }
            }
            Question::Release { parent, container, rows, .. } => {
                self.release(parent, &container, &rows)
            }
        }
        Answer::Noted
    }

    fn view(&mut self, id: ViewId) -> &mut Stored {
        self.views.get_mut(&id).expect("the library names only views that it has")
    }

    fn mount(&mut self, parent: ViewId, mount: ViewMount) -> Mounted {
        let definition = &self.definitions[&mount.definition];
        let is_app_storage = parent == ViewId::APP && mount.helper;
        let location = (!is_app_storage).then(|| definition.location.clone());
        let identity = Identity {
            definition: (definition.name.clone(), location),
            arguments: mount.arguments,
            ids: mount.ids,
            position: mount.position,
        };
        let siblings = self.children.entry(parent).or_default();
        let view = *siblings.entry(identity.clone()).or_insert_with(|| {
            self.last_view += 1;
            ViewId(self.last_view)
        });
        let stored = self.views.entry(view).or_insert_with(|| Stored {
            parent,
            identity,
            container: mount.container,
            presence: Presence::Held,
            values: HashMap::new(),
        });
        let before = std::mem::replace(&mut stored.presence, Presence::Mounted);
        assert!(before != Presence::Mounted, "two views mounted in one place");
        let survived = before == Presence::Surviving;
        Mounted { view, survived }
    }

    fn children_of(&self, parent: ViewId) -> impl Iterator<Item = ViewId> {
        self.children.get(&parent).into_iter().flat_map(HashMap::values).copied()
    }

    fn subtree(&self, top: ViewId) -> Vec<ViewId> {
        let mut found = vec![top];
        let mut next = 0;
        while let Some(&view) = found.get(next) {
            found.extend(self.children_of(view));
            next += 1;
        }
        found
    }

    fn drop_view(&mut self, top: ViewId) {
        let Stored { parent, identity, .. } = self.view(top);
        let (parent, identity) = (*parent, identity.clone());
        self.children.entry(parent).or_default().remove(&identity);
        for view in self.subtree(top) {
            self.views.remove(&view);
            self.children.remove(&view);
        }
    }

    fn release(&mut self, parent: ViewId, container: &Position, rows: &[Vec<String>]) {
        let is_released = |view: &ViewId| {
            let view = &self.views[view];
            view.container.as_ref() == Some(container)
                && rows.iter().any(|row| view.identity.ids.starts_with(row))
        };
        for view in self.children_of(parent).filter(is_released).collect::<Vec<_>>() {
            assert!(self.view(view).presence != Presence::Mounted, "a mounted view was released");
            self.drop_view(view);
        }
    }
}
