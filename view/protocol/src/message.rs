//! The requests that a runner makes of a library, and the library's responses.

use serde::{Deserialize, Serialize};

use crate::value::Source;
use crate::{ClientId, Event, Location, Patch, SlotId, Value};

/// What a runner asks a library to do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Request {
    /// Mounts the root view from nothing and renders the first frame, with no effect started.
    ///
    /// It may come again before `Start`. The earlier graph is then thrown away without a question
    /// or an effect. A panic anywhere in it gives [`Response::Failed`].
    Render,
    /// The first frame was accepted: runs `on_appear` for new views and starts tasks.
    Start,
    /// Runs an event's handler as one transaction.
    Event(Event),
    /// Runs the tasks that are ready. It follows the library's call of `wake`.
    Poll,
    /// A tab closed, so its viewports no longer count.
    ClientGone(ClientId),
    /// Reads a stored value as a slot's type and responds with [`Response::Read`]. Changes nothing.
    Read {
        /// The slot whose type and initial value are used.
        slot: SlotId,
        /// The stored value.
        value: Value,
    },
    /// Sets a slot as a handler would. A value of the wrong type gives [`Response::Refused`].
    Write {
        /// The slot.
        slot: SlotId,
        /// Its new value.
        value: Value,
        /// How to read the value.
        source: Source,
    },
}

/// A library's response to a [`Request`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Response {
    /// What changed; it may be empty.
    Frame(Frame),
    /// The value as the slot would hold it.
    Read(Value),
    /// The value does not fit the slot, for this reason. Nothing changed.
    Refused(String),
    /// The library cannot go on. Nothing that it said during the request counts.
    Failed(Fault),
}

/// Everything that one request changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Frame {
    /// The changes to the tree, in order.
    pub patches: Vec<Patch>,
    /// The values that changed.
    pub writes: Vec<Write>,
    /// Panics that the library caught and survived.
    pub faults: Vec<Fault>,
    /// Mistakes that did no harm, such as duplicate ids.
    pub warnings: Vec<Fault>,
}

/// A slot's new value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Write {
    /// The slot.
    pub slot: SlotId,
    /// Its value.
    pub value: Value,
}

/// Something that went wrong in the app's code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fault {
    /// What happened, such as a panic's message.
    pub message: String,
    /// What was running, such as "the body of `counter`" or "a handler in `counter`".
    pub during: String,
    /// Where it happened, in the app's own source if that is known.
    pub location: Option<Location>,
}
