//! What goes into a preview, and what comes out.

use std::sync::Arc;
use std::time::{Duration, Instant};

use devhost_protocol::{ClientId, ElementId, Previews, Trace, Traits};

use super::plan::{Action, PendingCommand, Plan};
use crate::api::{HostMessage, Keying, Problem, Reply, TextEdit, Topic};
use crate::compile::Artifact;
use crate::ledger::{Change, Ledger};
use crate::permits::Permits;
use crate::pipeline::{Activity, Build, Builds, RebuildReason, Save};
use crate::reconnect::{Comparison, Finding, Loss};
use crate::runner::{Heard, ToRunner};
use crate::tabs::Role;

/// Counts the runners of one preview.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct RunnerNo(pub u32);

pub struct TabEvent {
    pub client: ClientId,
    pub role: Role,
    pub generation: u32,
    pub sequence: u32,
    pub element: ElementId,
    pub name: String,
    pub value: serde_json::Value,
    pub edit: Option<TextEdit>,
}

/// What the tabs want of the app.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Audience {
    pub traits: Traits,
    pub tracing: bool,
    /// Whether a developer's browser draws its frames, on this machine's cores.
    pub draws: bool,
}

pub enum Input {
    /// Run the app, and follow the builds.
    Open,
    Close,
    /// Its part of the store now holds another state. `renamed` has its id and the one that took
    /// its place.
    Reopen {
        ledger: Ledger,
        last_reload: u32,
        renamed: Option<(String, String)>,
    },
    Audience(Audience),
    TabLeft(ClientId),
    Event(TabEvent),
    Command(PendingCommand),
    /// The context has the build.
    Built(Save),
    /// With rustc's own colouring of the diagnostics.
    BuildFailed(Save, Problem, String),
    /// rustc has accepted the sources of the latest build.
    Accepted,
    /// It has refused them, and the context has the build to go back to.
    TakeBack,
    Heard(RunnerNo, Heard),
    /// The deadline may have come, or the builds may stand otherwise.
    Time,
    /// Answers `Decide`.
    Decided(PendingCommand, Result<Action, String>),
    /// Answers `AskHolds`.
    Holds(bool),
    /// Answers a `Launch` that failed.
    NoRunner(RunnerNo, String),
}

/// They are carried out in order. One that asks something is answered before any other input.
pub enum Effect {
    /// In the environment that this build needs.
    Launch(RunnerNo, Arc<Artifact>),
    Send(RunnerNo, ToRunner),
    /// `Heard::Ended` follows.
    Kill(RunnerNo),
    /// Whether the process has a file, a socket or a child of its own.
    AskHolds(RunnerNo),

    Broadcast(HostMessage),
    /// To one tab, unless it has fallen behind.
    Tell(ClientId, HostMessage),
    /// To one client, whatever its backlog.
    Reply(ClientId, HostMessage),
    /// To the tabs that want traces.
    Trace(HostMessage),
    Acknowledge(ClientId, u32),
    /// Tell the tabs that are current on this topic.
    Outdate(Topic),

    Commit(Vec<Change>, Vec<Loss>),
    /// Commit a reload with its report, and answer the command that asked for it.
    Record(Box<Record>),
    RecordFailure {
        number: u32,
        plan: Box<Plan>,
        problem: Problem,
        coloured: Option<String>,
    },
    /// What became of values that reconnected after the first frame.
    LateFindings(Vec<Finding>),
    Compared(Comparison),
    PrintProblem(Problem),
    PrintWarning(String),

    /// Work out what a command comes to.
    Decide(PendingCommand),
    /// The latest build has these previews.
    Previews(Previews),
    StartBuilding,
    Rebuild(RebuildReason),
    /// Have the pipeline catch up with the disk. `Builds::passed` comes to this number.
    Barrier(u64),
}

pub struct Record {
    pub number: u32,
    pub plan: Plan,
    pub findings: Vec<Finding>,
    pub before: Ledger,
    pub changes: Vec<Change>,
}

/// What all previews share, and the effects of one input.
pub struct Context<'a> {
    pub now: Instant,
    pub builds: &'a mut Builds,
    pub keying: Keying,
    pub permits: Permits,
    /// How long the app may take over one render or event.
    pub patience: Duration,
    pub effects: Vec<Effect>,
}

impl Context<'_> {
    pub(super) fn emit(&mut self, effect: Effect) {
        self.effects.push(effect);
    }

    pub(super) fn broadcast(&mut self, message: HostMessage) {
        self.emit(Effect::Broadcast(message));
    }

    pub(super) fn answer(&mut self, command: &PendingCommand, reply: Reply) {
        self.emit(Effect::Reply(command.client, HostMessage::Reply { id: command.id, reply }));
    }

    pub(super) fn refuse(&mut self, command: &PendingCommand, reason: &str) {
        let refusal = HostMessage::Refusal { id: Some(command.id), reason: reason.into() };
        self.emit(Effect::Reply(command.client, refusal));
    }

    pub(super) fn trace(
        &mut self,
        reload: Option<u32>,
        trace: Option<Box<Trace>>,
        patches: usize,
        began: Instant,
    ) {
        if let Some(trace) = trace {
            let (patches, frame_ms) = (patches as u32, (self.now - began).as_secs_f64() * 1000.0);
            self.emit(Effect::Trace(HostMessage::Trace { reload, trace, patches, frame_ms }));
        }
    }

    pub(super) fn is_latest(&self, build: &Arc<Build>) -> bool {
        self.builds.is_latest(build)
    }

    pub(super) fn start_building(&mut self) {
        if self.permits.building && self.builds.activity == Activity::Off {
            self.builds.activity = Activity::Building;
            self.emit(Effect::StartBuilding);
        }
    }

    pub(super) fn set_barrier(&mut self) {
        if self.builds.activity != Activity::Off {
            self.builds.barriers += 1;
            self.emit(Effect::Barrier(self.builds.barriers));
        }
    }

    /// Builds again although no file changed, unless that was asked for already. Gives whether a
    /// build is now on its way.
    pub(super) fn rebuild(&mut self, reason: RebuildReason) -> bool {
        if matches!(self.builds.activity, Activity::Idle | Activity::Building) {
            self.builds.activity = Activity::Rebuilding;
            self.emit(Effect::Rebuild(reason));
        }
        self.builds.activity == Activity::Rebuilding
    }
}
