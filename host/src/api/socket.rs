//! The messages on `/ws`.

use devhost_protocol::{Element, ElementId, Patch};
use serde::{Deserialize, Serialize};

use super::{Command, Reply, Status};

/// From the host. A new connection gets `status`, then `tree`.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum HostMessage {
    /// The whole tree, in place of what the tab has. A tab that fell behind gets it again.
    Tree {
        generation: u32,
        elements: Vec<Element>,
    },
    /// Changes to the tree. The generation rises with each reload; elements that the reload left
    /// in place keep their ids.
    Frame {
        generation: u32,
        patches: Vec<Patch>,
    },
    /// This tab's events up to `sequence` are done, and their frames were sent before this.
    Ack {
        sequence: u32,
    },
    Status {
        status: Status,
    },
    /// What a command gave for this topic is out of date.
    Changed {
        topic: Topic,
    },
    /// Something to mention and then forget, such as a late event that was dropped.
    Notice {
        text: String,
    },
    Reply {
        id: u32,
        reply: Reply,
    },
    /// A command failed and changed nothing. With no id, the message could not be read.
    Refusal {
        id: Option<u32>,
        reason: String,
    },
}

/// From a tab or the command line.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum ClientMessage {
    Event {
        /// The generation that was on screen.
        generation: u32,
        /// Rises with each event of a connection.
        sequence: u32,
        element: ElementId,
        name: String,
        #[serde(default)]
        value: serde_json::Value,
    },
    Command {
        id: u32,
        command: Command,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Topic {
    /// The timeline, or the report of its latest reload.
    Timeline,
    /// The live state. Sent once after each `state` command, when the state next changes.
    State,
    Dropped,
    Snapshots,
}
