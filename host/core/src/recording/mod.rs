//! Keeps what has happened in a preview since it started from initial values, and writes that as a
//! `TestApp` test.
//!
//! Pure: it sees frames and their times, never a runner or a clock. A click pays only for a copy of
//! its frame; all the reading is done when a test is asked for. `script` goes through the frames,
//! `calls` spells each event, `waits` each pause for tasks, and `assertions` the end. `volatile`
//! finds what none of them may quote.

mod assertions;
mod calls;
mod rust;
mod script;
#[cfg(test)]
mod tests;
mod volatile;
mod waits;

use std::time::Instant;

use devhost_protocol::{Element, ElementId, Frame, Patch, Traits, Tree, Value};
use serde_json::Value as Json;

use crate::api::{Cause, CopiedTest};
use crate::ledger::Change;
use crate::reconnect::Progress;
use crate::values::part;

/// Roughly, in bytes.
const LARGEST: usize = 16 << 20;

#[derive(Default)]
pub enum Recording {
    /// The app has not started from initial values.
    #[default]
    NotBegun,
    Running(Box<Log>),
    /// Why no test could repeat what has happened since.
    Spoilt(String),
}

pub struct Log {
    traits: Traits,
    first_frame: Tree,
    began: Instant,
    moments: Vec<Moment>,
    size: usize,
}

/// One frame, and what led to it.
struct Moment {
    at: Instant,
    trigger: Trigger,
    patches: Vec<Patch>,
    writes: usize,
    /// Whether a second event of its kind could leave no trace of it: it wrote one value at most,
    /// which has no rows, and dropped none.
    is_light: bool,
    running_tasks: usize,
    has_panicked: bool,
}

pub enum Trigger {
    Event(UserEvent),
    Traits(Traits),
    Tasks,
    /// The app started, or a tab left.
    Host,
}

pub struct UserEvent {
    pub element: ElementId,
    pub name: String,
    pub value: Json,
}

impl Recording {
    pub fn begin(first_frame: &Tree, traits: Traits, now: Instant) -> Self {
        let first_frame = first_frame.clone();
        Self::Running(Box::new(Log { traits, first_frame, began: now, moments: vec![], size: 0 }))
    }

    pub fn is_running(&self) -> bool {
        matches!(self, Self::Running(_))
    }

    /// Something other than an event has changed the code or the state.
    pub fn spoil(&mut self, reload: u32, cause: Cause) {
        let what = match cause {
            Cause::Save | Cause::Instant => "changed the code",
            Cause::Command => "changed the state by hand",
            Cause::Start | Cause::Restart => "started the app again",
        };
        if self.is_running() {
            *self = Self::Spoilt(format!("reload {reload} {what} since the last reset"));
        }
    }

    /// The frame's patches have the screen's ids.
    pub fn add(&mut self, trigger: Trigger, frame: &Frame, progress: &Progress, now: Instant) {
        let Self::Running(log) = self else { return };
        let written = progress.changes.iter().filter_map(|change| match change {
            Change::Write(_, value) => Some(&**value),
            Change::WritePart(_, _, value) => Some(value),
            _ => None,
        });
        let writes = written.clone().count();
        log.size += size_of::<Moment>() + frame.patches.iter().map(patch_size).sum::<usize>();
        if let Trigger::Event(event) = &trigger {
            log.size += json_size(&event.value);
        }
        if log.size > LARGEST {
            return *self = Self::Spoilt("too much has happened since the last reset".into());
        }
        let has_rows = written.take(1).any(has_rows);
        log.moments.push(Moment {
            at: now,
            trigger,
            patches: frame.patches.clone(),
            writes,
            is_light: writes <= 1 && !has_rows && progress.losses.is_empty(),
            running_tasks: frame.running_tasks,
            has_panicked: !frame.faults.is_empty(),
        });
    }

    /// The error says why no test would be faithful.
    pub fn as_test(&self, preview: Option<&str>, now: Instant) -> Result<CopiedTest, String> {
        match self {
            Self::NotBegun => Err("this state did not start from a reset".into()),
            Self::Spoilt(reason) => Err(reason.clone()),
            Self::Running(log) => script::write(log, preview, now),
        }
    }
}

impl Moment {
    fn event(&self) -> Option<&UserEvent> {
        if let Trigger::Event(event) = &self.trigger { Some(event) } else { None }
    }

    fn is_of_tasks(&self) -> bool {
        matches!(self.trigger, Trigger::Tasks)
    }

    /// The elements that it inserted or changed.
    fn touched(&self) -> impl Iterator<Item = ElementId> {
        self.patches.iter().flat_map(|patch| match patch {
            Patch::Insert { elements, .. } => elements.iter().map(|element| element.id).collect(),
            Patch::Update { id, .. } => vec![*id],
            Patch::Move { .. } | Patch::Remove { .. } => Vec::new(),
        })
    }

    fn apply_to(&self, tree: &mut Tree) {
        // The screen has taken the same patches.
        let _ = self.patches.iter().try_for_each(|patch| tree.apply(patch));
    }
}

fn has_rows(value: &Value) -> bool {
    matches!(value, Value::List(_) | Value::Map(_))
        || part::parts(value).any(|(_, part)| has_rows(part))
}

fn patch_size(patch: &Patch) -> usize {
    /// The first node of a `BTreeMap`.
    const PROPS: usize = 640;
    let size =
        |props: &devhost_protocol::Props| props.values().map(json_size).sum::<usize>() + PROPS;
    match patch {
        Patch::Insert { elements, .. } => {
            elements.iter().map(|element| size_of::<Element>() + size(&element.props)).sum()
        }
        Patch::Update { props, .. } => size(props),
        Patch::Move { .. } | Patch::Remove { .. } => size_of::<Patch>(),
    }
}

fn json_size(json: &Json) -> usize {
    size_of::<Json>()
        + match json {
            Json::String(text) => text.len(),
            Json::Array(items) => items.iter().map(json_size).sum(),
            Json::Object(fields) => fields.iter().map(|(key, it)| key.len() + json_size(it)).sum(),
            _ => 0,
        }
}
