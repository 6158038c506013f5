//! What a save or a command asks of a preview.

use std::sync::Arc;
use std::time::Instant;

use devhost_protocol::value::Source;
use devhost_protocol::{ClientId, ElementId, SlotId, Value};

use crate::api::{Cause, Command, Keying, Outcome, Reply, TaskEntry};
use crate::ledger::{Amendment, Ledger};
use crate::pipeline::{Save, SaveKind};
use crate::reconnect::{Finding, Rules};
use crate::values::part::Step;

/// Why a reload happens, and from which state.
pub struct Plan {
    pub cause: Cause,
    pub title: String,
    pub save: Save,
    pub rules: Rules,
    /// With none, the latest state.
    pub state: Option<Ledger>,
    /// Made to the latest state, in place of `state`, so that no click since is lost.
    pub amendment: Option<Amendment>,
    /// What a command took out of that state.
    pub findings: Vec<Finding>,
    pub command: Option<PendingCommand>,
    /// When its first frame went out, if it rendered one.
    pub shown: Option<Instant>,
    /// What that render did to the tasks.
    pub tasks: Vec<TaskEntry>,
}

impl Plan {
    pub fn new(cause: Cause, title: String, rules: Rules, now: Instant) -> Self {
        Self {
            cause,
            title,
            save: Save::none(now),
            rules,
            state: None,
            amendment: None,
            findings: Vec::new(),
            command: None,
            shown: None,
            tasks: Vec::new(),
        }
    }

    /// Stands for an earlier plan too, which did not reach the screen.
    pub fn absorb(&mut self, earlier: Option<Self>) {
        let Some(earlier) = earlier else { return };
        self.save.files.extend(earlier.save.files);
        self.save.files.sort();
        self.save.files.dedup();
        if earlier.save.kind == (SaveKind::Instant { in_place: false })
            && self.save.kind != SaveKind::Compiled
        {
            self.save.kind = earlier.save.kind;
        }
        if matches!(earlier.amendment, Some(Amendment::TakeBack(_))) && self.state.is_none() {
            (self.state, self.amendment) = (earlier.state, earlier.amendment);
        }
    }

    pub fn for_save(save: &Save, keying: Keying) -> Self {
        let (cause, title) = match save.kind {
            SaveKind::Instant { .. } => (Cause::Instant, ""),
            SaveKind::Compiled | SaveKind::Patched if !save.files.is_empty() => (Cause::Save, ""),
            _ => (Cause::Start, "start"),
        };
        let plan = Self::new(cause, title.into(), Rules::of(keying), save.noticed);
        Self { save: save.clone(), ..plan }
    }
}

/// A command, and who waits for its reply.
#[derive(Clone)]
pub struct PendingCommand {
    pub client: ClientId,
    pub id: u32,
    pub command: Command,
    /// What the app made of a value that this command had it check.
    pub fit: Option<Result<Arc<Value>, String>>,
}

/// What a command comes to.
pub enum Action {
    Reply(Reply),
    Graph,
    /// Find the line that drew an element of the screen.
    Locate(ElementId),
    CopyAsTest,
    /// Reconnect the app to another state.
    Load {
        title: String,
        state: Ledger,
        rules: Rules,
        findings: Vec<Finding>,
    },
    /// Reconnect the app to its own state, with one decision made.
    Amend {
        title: String,
        amendment: Amendment,
        findings: Vec<Finding>,
    },
    Write(Write),
    /// Have the app check a value's type, and then take the command up again.
    Fit(SlotId, Arc<Value>),
}

/// A change of one value, or of a part of one.
pub struct Write {
    pub slot: SlotId,
    /// Empty for the whole value.
    pub steps: Vec<Step>,
    /// Whether the value is a row that goes in before the one at `steps`.
    pub insert: bool,
    pub value: Arc<Value>,
    pub source: Source,
    pub outcome: Outcome,
    pub verb: String,
    /// The parts that the value lacks, since the type has no place for them.
    pub lost: Vec<String>,
}

impl Write {
    /// Of a whole value that a build once stored.
    pub fn stored(slot: SlotId, value: Arc<Value>, outcome: Outcome, verb: String) -> Self {
        Self {
            slot,
            steps: Vec::new(),
            insert: false,
            value,
            source: Source::Stored,
            outcome,
            verb,
            lost: Vec::new(),
        }
    }
}
