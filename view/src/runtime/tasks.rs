//! Polls the app's tasks on the library's thread, so that they can use state.
//!
//! Tokio's timers and sockets are driven on a thread of their own, started with the first task. A
//! waker only notes its task and asks the host for a poll.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::task::{Context, Wake, Waker};

use slotmap::SlotMap;
use tokio::runtime::{Builder, EnterGuard, Handle};

use super::Runtime;
use super::effects::Caller;
use super::node::NodeId;
use crate::fault::{self, Failure};
use crate::scope::Future;

/// How many tasks may start one another in a row, with none of them waiting for anything.
const LONGEST_CHAIN: usize = 1000;

slotmap::new_key_type! {
    struct TaskId;
}

pub(super) struct Task {
    future: Option<Future>,
    caller: Caller,
    /// How many tasks led to this one without waiting. Nothing once it has been polled.
    chain: Option<usize>,
}

impl Task {
    pub fn new(future: Future, caller: Caller) -> Self {
        let future = Some(future);
        Self { future, caller, chain: None }
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        if let Some(future) = self.future.take() {
            let _tokio = enter_tokio();
            if let Err(failure) = fault::catch(|| drop(future)) {
                fault::report(self.caller.blame(failure));
            }
        }
    }
}

struct Ready {
    tasks: Mutex<Vec<TaskId>>,
    wake_host: Arc<dyn Fn() + Send + Sync>,
}

impl Ready {
    fn lock(&self) -> std::sync::MutexGuard<'_, Vec<TaskId>> {
        self.tasks.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct TaskWaker(TaskId, Arc<Ready>);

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

pub(super) struct Tasks {
    running: SlotMap<TaskId, (Task, Waker, NodeId)>,
    by_node: HashMap<NodeId, Vec<TaskId>>,
    ready: Arc<Ready>,
    /// The chain that a task started in this frame continues.
    pub chain: usize,
}

impl Tasks {
    pub fn new(wake_host: Arc<dyn Fn() + Send + Sync>) -> Self {
        let tasks = Mutex::default();
        Self {
            running: SlotMap::default(),
            by_node: HashMap::new(),
            chain: 0,
            ready: Arc::new(Ready { tasks, wake_host }),
        }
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
        let id = self.running.insert_with_key(|id| {
            let waker = Waker::from(Arc::new(TaskWaker(id, self.ready.clone())));
            waker.wake_by_ref();
            (task, waker, node)
        });
        self.by_node.entry(node).or_default().push(id);
    }

    pub fn cancel(&mut self, node: NodeId) {
        for id in self.by_node.remove(&node).unwrap_or_default() {
            self.running.remove(id);
        }
    }

    pub fn any_running(&self) -> bool {
        !self.running.is_empty()
    }

    pub fn cancel_all(&mut self) {
        self.running.clear();
    }

    fn finish(&mut self, id: TaskId) {
        if let Some((_, _, node)) = self.running.remove(id) {
            self.by_node.entry(node).or_default().retain(|other| *other != id);
        }
    }
}

impl Runtime {
    pub fn poll_tasks(&mut self) {
        let mut ready = std::mem::take(&mut *self.tasks.ready.lock());
        let mut seen = std::collections::HashSet::new();
        ready.retain(|id| seen.insert(*id));
        for id in ready {
            let Some((task, waker, _)) = self.tasks.running.get_mut(id) else {
                continue;
            };
            let Some(mut future) = task.future.take() else {
                continue;
            };
            let (caller, waker) = (task.caller.clone(), waker.clone());
            let chain = task.chain.take().map_or(0, |chain| chain + 1);
            self.tasks.chain = self.tasks.chain.max(chain);
            let mut finished = false;
            let tokio = enter_tokio();
            let committed = self.transact(&caller, &mut || {
                finished = future.as_mut().poll(&mut Context::from_waker(&waker)).is_ready();
            });
            drop(tokio);
            self.tasks.running[id].0.future = Some(future);
            if finished || !committed {
                self.tasks.finish(id);
            }
        }
    }
}

pub(super) fn enter_tokio() -> EnterGuard<'static> {
    static TOKIO: OnceLock<Handle> = OnceLock::new();
    let start = || {
        let runtime = Builder::new_current_thread().enable_all().build()?;
        let handle = runtime.handle().clone();
        std::thread::Builder::new()
            .name("tokio".into())
            .spawn(move || runtime.block_on(std::future::pending::<()>()))?;
        std::io::Result::Ok(handle)
    };
    let handle = TOKIO.get_or_init(|| start().expect("tokio could not be started"));
    handle.enter()
}
