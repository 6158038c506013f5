//! The messages on `/ws`.
//!
//! A socket shows the app, or with `?preview=ID` one preview. `&variant=NAME` opens another instance
//! of either, with its own state and traits, such as the dark one beside the light one.

use devhost_protocol::{Element, ElementId, Patch, Trace, Traits};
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
    /// Something that the app asks of the page, once. It comes before the frame that it is part of.
    BrowserAction {
        name: String,
        value: serde_json::Value,
    },
    /// This tab's events up to `sequence` are done, and their frames were sent before this.
    Ack {
        sequence: u32,
    },
    /// Why bodies ran. It follows its frame, if that had patches, and goes to the tabs that asked.
    Trace {
        /// For a reload, its number in the timeline.
        reload: Option<u32>,
        trace: Box<Trace>,
        /// How many patches the frame had.
        patches: u32,
        /// From the request to the frame going out, the commit included.
        frame_ms: f64,
    },
    Status {
        status: Box<Status>,
    },
    /// What a command gave for this topic is out of date.
    Changed {
        topic: Topic,
    },
    /// Something to mention and then forget, such as a late event that was dropped.
    Notice {
        text: String,
    },
    /// A reload ended tasks, and left values that the `put_back` command can put back.
    TasksEnded {
        reload: u32,
        text: String,
    },
    Reply {
        id: u32,
        reply: Reply,
    },
    /// Answers `ping`.
    Pong,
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
        /// Rises with each event of a connection. The command line gets a `reply` or a `refusal`
        /// with it as the id, where a tab gets an `ack`.
        sequence: u32,
        element: ElementId,
        name: String,
        #[serde(default)]
        value: serde_json::Value,
        /// For the `input` of a field: how the user came to the text in `value`.
        #[serde(default)]
        #[cfg_attr(test, ts(optional))]
        edit: Option<TextEdit>,
    },
    /// Asks for a sign of life. A page cannot see the websocket's own pings.
    Ping,
    Command {
        id: u32,
        command: Command,
    },
    /// Sets the traits, for every tab that shows this preview.
    Traits {
        traits: Traits,
    },
    /// Asks for `trace` messages, or for no more. Nothing is recorded while no tab asks.
    Tracing {
        on: bool,
    },
}

/// One change to a text.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TextEdit {
    /// How many code points come before it.
    pub at: u32,
    pub removed: String,
    pub inserted: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum Topic {
    /// The timeline, or the report of its latest reload.
    Timeline,
    /// The live state. Sent once after each `state` command, when the state next changes.
    State,
    Dropped,
    Snapshots,
    /// What the app printed. Sent once after each `output` command, when it next prints.
    Output,
    /// A file in the app's `assets/`.
    Assets,
}
