//! The runner whose frames are on screen, and what it still owes.

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;
use std::time::Instant;

use devhost_protocol::{Location, Request, SlotId, Traits, Value};

use super::messages::{Context, Effect, RunnerNo, TabEvent};
use super::plan::{PendingCommand, Plan};
use crate::api::Outcome;
use crate::edit::Code;
use crate::pipeline::Build;
use crate::runner::ToRunner;
use crate::values::part::Step;

pub struct Live {
    pub runner: RunnerNo,
    /// What it knows of the source.
    pub code: Arc<Code>,
    /// The requests that it has yet to answer, in order.
    pub pending: VecDeque<Purpose>,
    /// By when it must answer, and since when it has been at work.
    pub busy: Option<Busy>,
    pub polling: bool,
    /// When it was told to start its tasks. That waits until earlier runners have gone.
    pub started: Option<Instant>,
    pub warned: HashSet<String>,
}

#[derive(Clone, Copy)]
pub struct Busy {
    pub since: Instant,
    pub until: Instant,
}

/// What a request to the runner is for.
pub enum Purpose {
    Event(TabEvent),
    Edit(Edit),
    Graph(PendingCommand),
    /// With the line of the element's view, in case the library cannot say.
    Locate(PendingCommand, Option<Location>),
    Fit(PendingCommand),
    Patch(Box<Patch>),
    Start,
    Traits(Traits),
    Upkeep,
}

/// An edit on its way to the running app.
pub struct Patch {
    pub plan: Plan,
    pub build: Arc<Build>,
    pub sent: Instant,
    /// Whether it is of more than literals.
    pub is_edit: bool,
}

/// A write that the app has yet to answer.
pub struct Edit {
    pub command: PendingCommand,
    pub path: String,
    pub slot: SlotId,
    pub outcome: Outcome,
    pub verb: String,
    /// Whether the reason for a refusal could quote a secret.
    pub guarded: bool,
    pub lost: Vec<String>,
    /// A stored value, of which the library takes only what fits, and the steps to it.
    pub sent: Option<(Vec<Step>, Arc<Value>)>,
}

impl Live {
    pub fn new(runner: RunnerNo, code: Arc<Code>) -> Self {
        let (pending, warned) = Default::default();
        Self { runner, code, pending, busy: None, polling: false, started: None, warned }
    }

    pub fn request(&mut self, request: Request, purpose: Purpose, cx: &mut Context) {
        self.send(ToRunner::Request(request), purpose, cx);
    }

    pub fn send(&mut self, message: ToRunner, purpose: Purpose, cx: &mut Context) {
        cx.emit(Effect::Send(self.runner, message));
        self.pending.push_back(purpose);
        self.mark_busy(cx);
    }

    pub fn mark_busy(&mut self, cx: &Context) {
        self.busy.get_or_insert(Busy { since: cx.now, until: cx.now + cx.patience });
    }

    /// Notes that it has answered, and gives when it began.
    pub fn rest(&mut self, cx: &Context) -> Instant {
        let began = self.busy.take().map_or(cx.now, |busy| busy.since);
        self.polling = false;
        if !self.pending.is_empty() {
            self.mark_busy(cx);
        }
        began
    }

    /// Whether it is working on something that a user did.
    pub fn owes_a_user(&self) -> bool {
        self.pending.iter().any(|purpose| matches!(purpose, Purpose::Event(_) | Purpose::Edit(_)))
    }
}
