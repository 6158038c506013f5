//! Holds the app's tasks, decides how long each lives, and notes what the host must hear of them.
//!
//! They are polled on the library's thread, so that they can use state. A waker only notes its task
//! and asks the host for a poll. Nothing here runs a transaction or looks at the tree.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Wake, Waker};

use devhost_protocol::{Appearance, DropCause, Overwrite, Spawned, WorkEvent, WorkId};

use super::caller::Caller;
use super::node::NodeId;
use crate::cell::Cell;
use crate::fault::{self, Failure, Site};
use crate::scope::Future;

/// How many tasks may start one another in a row, with none of them waiting for anything.
const LONGEST_CHAIN: usize = 1000;

/// The cells of views that have gone, which a task may still use.
pub(super) type Kept = Rc<Vec<Cell>>;

/// What led to some code. A task passes it on to those that it spawns.
#[derive(Clone, Default)]
pub(super) struct Origin {
    /// The `on_appear` that it comes from, and that modifier's node.
    pub appearance: Option<Rc<(NodeId, Appearance)>>,
    pub wrote: Vec<Overwrite>,
    pub kept: Vec<Kept>,
}

impl Origin {
    /// A part that is written again keeps its first `before`.
    pub fn add_writes(&mut self, writes: impl Iterator<Item = Overwrite>) {
        let earlier = self.wrote.len();
        for write in writes {
            let is_same = |old: &&mut Overwrite| old.slot == write.slot && old.route == write.route;
            match self.wrote[..earlier].iter_mut().find(is_same) {
                Some(old) => old.after = write.after,
                None => self.wrote.push(write),
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Life {
    /// From the `task` modifier, which a reload starts again.
    Modifier,
    /// From `spawn`, here. It ends with its view.
    Spawned(Site),
    /// It runs to its end.
    Detached(Site),
}

pub(super) struct Task {
    pub future: Option<Future>,
    pub caller: Caller,
    pub origin: Origin,
    pub life: Life,
    /// How many tasks led to this one without waiting. Nothing once it has been polled.
    pub chain: Option<usize>,
}

impl Task {
    pub fn new(future: Future, caller: Caller, origin: Origin, life: Life) -> Self {
        Self { future: Some(future), caller, origin, life, chain: None }
    }

    fn describe(&self) -> Option<Spawned> {
        let (Life::Spawned(site) | Life::Detached(site)) = self.life else {
            return None;
        };
        Some(Spawned {
            view: self.caller.view_id(),
            location: fault::location(site),
            appearance: self.origin.appearance.as_ref().map(|from| from.1.clone()),
            wrote: self.origin.wrote.clone(),
        })
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        let future = self.future.take();
        if let Err(failure) = fault::catch(|| drop(future)) {
            fault::report(self.caller.blame(failure));
        }
    }
}

struct Ready {
    tasks: Mutex<Vec<WorkId>>,
    wake_host: Arc<dyn Fn() + Send + Sync>,
}

impl Ready {
    fn lock(&self) -> std::sync::MutexGuard<'_, Vec<WorkId>> {
        self.tasks.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct TaskWaker(WorkId, Arc<Ready>);

impl Wake for TaskWaker {
    fn wake(self: Arc<Self>) {
        let mut tasks = self.1.lock();
        tasks.push(self.0);
        let is_first = tasks.len() == 1;
        drop(tasks);
        if is_first {
            (self.1.wake_host)();
        }
    }
}

pub(super) struct Running {
    pub task: Task,
    pub waker: Waker,
    node: NodeId,
}

pub(super) struct Tasks {
    running: HashMap<WorkId, Running>,
    by_node: HashMap<NodeId, Vec<WorkId>>,
    /// What the host has heard of each `on_appear`, by its node and whether that is `settled`.
    appearances: HashMap<(NodeId, bool), WorkId>,
    /// The tasks that this frame spawned or polled for the first time.
    young: HashSet<WorkId>,
    last_id: WorkId,
    ready: Arc<Ready>,
    events: Vec<WorkEvent>,
    /// The chain that a task started in this frame continues.
    chain: usize,
}

impl Tasks {
    pub fn new(wake_host: Arc<dyn Fn() + Send + Sync>) -> Self {
        Self {
            running: HashMap::new(),
            by_node: HashMap::new(),
            appearances: HashMap::new(),
            young: HashSet::new(),
            last_id: 0,
            ready: Arc::new(Ready { tasks: Mutex::default(), wake_host }),
            events: Vec::new(),
            chain: 0,
        }
    }

    pub fn count(&self) -> usize {
        self.running.len()
    }

    fn next_id(&mut self) -> WorkId {
        self.last_id = self.last_id.wrapping_add(1);
        self.last_id
    }

    pub fn start(&mut self, node: NodeId, mut task: Task) {
        if self.chain == LONGEST_CHAIN {
            let message = format!(
                "an endless chain of updates was stopped after {LONGEST_CHAIN} tasks; \
                 this task keeps being started by what it, or another task, writes"
            );
            let location = None;
            return fault::report(task.caller.blame(Failure { message, location }));
        }
        task.chain = Some(self.chain);
        let id = self.next_id();
        let waker = Waker::from(Arc::new(TaskWaker(id, self.ready.clone())));
        waker.wake_by_ref();
        self.running.insert(id, Running { task, waker, node });
        self.by_node.entry(node).or_default().push(id);
        self.young.insert(id);
        self.announce(id);
    }

    pub fn announce(&mut self, id: WorkId) {
        let spawned = self.running.get(&id).and_then(|running| running.task.describe());
        self.events.extend(spawned.map(|spawned| WorkEvent::Spawned(id, spawned)));
    }

    pub fn note_appearance(&mut self, node: NodeId, name: &Appearance, settled: bool) {
        if !self.appearances.contains_key(&(node, settled)) {
            let id = self.next_id();
            self.appearances.insert((node, settled), id);
            self.events.push(WorkEvent::SetUp(id, Appearance { settled, ..name.clone() }));
        }
    }

    /// Notes an `on_appear` that acted outside the views, unless it is known to have set up more.
    pub fn note_outside(&mut self, node: NodeId, name: &Appearance) {
        self.note_appearance(node, &Appearance { outside: true, ..name.clone() }, false);
    }

    pub fn take_ready(&mut self) -> Vec<WorkId> {
        let (mut ready, mut seen) = (std::mem::take(&mut *self.ready.lock()), HashSet::new());
        ready.retain(|id| seen.insert(*id));
        ready
    }

    /// Gives a task that is about to be polled, and whether that is for the first time.
    pub fn begin_poll(&mut self, id: WorkId) -> Option<(&mut Running, bool)> {
        let running = self.running.get_mut(&id)?;
        let chain = running.task.chain.take();
        self.chain = self.chain.max(chain.map_or(0, |chain| chain + 1));
        self.young.extend(chain.map(|_| id));
        Some((running, chain.is_some()))
    }

    pub fn get_mut(&mut self, id: WorkId) -> Option<&mut Task> {
        Some(&mut self.running.get_mut(&id)?.task)
    }

    pub fn finish(&mut self, id: WorkId) {
        if let Some(Running { task, node, .. }) = self.running.remove(&id) {
            self.by_node.entry(node).or_default().retain(|other| *other != id);
            self.events.extend((task.life != Life::Modifier).then_some(WorkEvent::Ended(id)));
        }
    }

    /// Ends what a node started, and adds to `outliving` the tasks that go on under `heir`.
    pub fn end_with(
        &mut self,
        node: NodeId,
        cause: DropCause,
        heir: NodeId,
        outliving: &mut Vec<WorkId>,
    ) {
        self.forget_appearances(node);
        for id in self.by_node.remove(&node).unwrap_or_default() {
            let Some(mut running) = self.running.remove(&id) else { continue };
            let task = &mut running.task;
            // "Save, and close the sheet" must save. What `on_appear` starts is for its view alone.
            let closed_its_view = self.young.contains(&id) && task.origin.appearance.is_none();
            task.life = match task.life {
                Life::Modifier => continue,
                Life::Spawned(_) if !closed_its_view => {
                    self.events.push(WorkEvent::Cancelled(id, cause));
                    continue;
                }
                Life::Spawned(site) | Life::Detached(site) => Life::Detached(site),
            };
            running.node = heir;
            self.running.insert(id, running);
            self.by_node.entry(heir).or_default().push(id);
            outliving.push(id);
        }
    }

    /// Ends the task of a `task` modifier.
    pub fn cancel(&mut self, modifier: NodeId) {
        for id in self.by_node.remove(&modifier).unwrap_or_default() {
            self.running.remove(&id);
        }
    }

    /// Ends all that a node started, for an edit. The host reports it, as it does after a reload.
    pub fn cut_off(&mut self, node: NodeId) {
        self.forget_appearances(node);
        self.by_node.remove(&node).unwrap_or_default().into_iter().for_each(|id| self.finish(id));
        self.by_node.remove(&node);
    }

    fn forget_appearances(&mut self, node: NodeId) {
        for settled in [true, false] {
            self.events.extend(self.appearances.remove(&(node, settled)).map(WorkEvent::Ended));
        }
    }

    /// The host hears nothing of it, and so knows them as unfinished.
    pub fn cancel_all(&mut self) {
        self.running.clear();
    }

    pub fn end_frame(&mut self) -> Vec<WorkEvent> {
        self.chain = 0;
        self.young.clear();
        std::mem::take(&mut self.events)
    }
}
