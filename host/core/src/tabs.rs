//! The connections that show one preview. A slow one delays no other and holds bounded memory.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;

use devhost_protocol::ClientId;

use crate::api::{HostMessage, Topic};

/// A tab with more than this waiting for it gets no more frames, and later a whole tree.
const MAX_MESSAGES: usize = 256;
const MAX_BYTES: usize = 16 << 20;

/// Which instance of the app a client is for. Each has its own runner, state and timeline.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scope {
    /// With none, the app's root view.
    pub preview: Option<String>,
    /// Tells instances of one view apart: a variant in the workbench, or a visitor.
    pub instance: Option<String>,
}

/// A variant whose name starts so is a throwaway copy of its preview.
const COPY: &str = "copy-";

impl Scope {
    /// An instance that starts from the state that this one has, and stores nothing.
    pub fn copy(&self, name: &str) -> Self {
        Self { preview: self.preview.clone(), instance: Some(format!("{COPY}{name}")) }
    }

    /// What it is a copy of.
    pub fn original(&self) -> Option<Self> {
        let is_copy = self.instance.as_ref().is_some_and(|name| name.starts_with(COPY));
        is_copy.then(|| Self { preview: self.preview.clone(), instance: None })
    }
}

/// The name of its part of the store, which is empty for the app itself.
impl std::fmt::Display for Scope {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.preview.as_deref().unwrap_or_default())?;
        self.instance.iter().try_for_each(|instance| write!(f, "@{instance}"))
    }
}

pub enum Outgoing {
    Text(Arc<str>),
    /// Messages were left out after this. Whoever reads it answers with `Input::CaughtUp`.
    Gap,
}

impl Outgoing {
    pub fn of(message: &HostMessage) -> Self {
        Self::Text(encode(message))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    #[default]
    Tab,
    /// Gets only the replies to its commands and events.
    Command,
}

#[derive(Default)]
pub struct Tabs(HashMap<ClientId, Tab>);

struct Tab {
    role: Role,
    outbox: flume::Sender<Outgoing>,
    /// The sizes of the messages in the outbox.
    queued: VecDeque<usize>,
    behind: bool,
    acknowledged: Option<u32>,
    /// The topics on which it is current, and so must hear of the next change.
    current: HashSet<Topic>,
    tracing: bool,
}

impl Tab {
    fn backlog(&mut self) -> usize {
        self.queued.drain(..self.queued.len().saturating_sub(self.outbox.len()));
        (self.queued.len() / MAX_MESSAGES)
            .max(self.queued.iter().rev().skip(1).sum::<usize>() / MAX_BYTES)
    }

    fn push(&mut self, text: Arc<str>) {
        self.queued.push_back(text.len());
        let _ = self.outbox.send(Outgoing::Text(text));
    }

    fn offer(&mut self, text: &Arc<str>) {
        if self.behind || self.role == Role::Command {
            return;
        }
        self.behind = self.backlog() > 0;
        if self.behind {
            self.queued.push_back(0);
            let _ = self.outbox.send(Outgoing::Gap);
        } else {
            self.push(text.clone());
        }
    }
}

fn encode(message: &HostMessage) -> Arc<str> {
    serde_json::to_string(message).expect("messages always encode").into()
}

impl Tabs {
    pub fn add(&mut self, client: ClientId, role: Role, outbox: flume::Sender<Outgoing>) {
        self.0.insert(
            client,
            Tab {
                role,
                outbox,
                queued: VecDeque::new(),
                behind: false,
                acknowledged: None,
                current: HashSet::new(),
                tracing: false,
            },
        );
    }

    pub fn remove(&mut self, client: ClientId) -> Option<Role> {
        self.0.remove(&client).map(|tab| tab.role)
    }

    pub fn broadcast(&mut self, message: &HostMessage) {
        if !self.0.is_empty() {
            let text = encode(message);
            self.0.values_mut().for_each(|tab| tab.offer(&text));
        }
    }

    pub fn send(&mut self, client: ClientId, message: &HostMessage) {
        if let Some(tab) = self.0.get_mut(&client) {
            tab.offer(&encode(message));
        }
    }

    /// A reply is never left out. A client that asks without reading is cut off instead.
    pub fn reply(&mut self, client: ClientId, message: &HostMessage) {
        let Some(tab) = self.0.get_mut(&client) else {
            return;
        };
        if tab.backlog() > 1 {
            self.0.remove(&client);
        } else {
            tab.push(encode(message));
        }
    }

    pub fn acknowledge(&mut self, client: ClientId, sequence: u32) {
        if let Some(tab) = self.0.get_mut(&client) {
            tab.acknowledged = Some(sequence);
            tab.offer(&encode(&HostMessage::Ack { sequence }));
        }
    }

    /// Gives a tab all that it needs to be current, and lets it have frames again.
    pub fn greet(&mut self, client: ClientId, messages: impl FnOnce() -> Vec<HostMessage>) {
        let Some(tab) = self.0.get_mut(&client).filter(|tab| tab.role == Role::Tab) else {
            return;
        };
        tab.behind = false;
        let ack = tab.acknowledged.map(|sequence| HostMessage::Ack { sequence });
        messages().iter().chain(&ack).for_each(|message| tab.push(encode(message)));
    }

    pub fn role(&self, client: ClientId) -> Option<Role> {
        self.0.get(&client).map(|tab| tab.role)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_browser(&self) -> bool {
        self.0.values().any(|tab| tab.role == Role::Tab)
    }

    pub fn sent(&mut self, client: ClientId, topic: Topic) {
        self.0.entry(client).and_modify(|tab| _ = tab.current.insert(topic));
    }

    /// Tells the tabs that were current on a topic that changes often.
    pub fn outdate(&mut self, topic: Topic) {
        for tab in self.0.values_mut() {
            if tab.current.remove(&topic) {
                tab.offer(&encode(&HostMessage::Changed { topic }));
            }
        }
    }

    pub fn set_tracing(&mut self, client: ClientId, on: bool) {
        self.0.entry(client).and_modify(|tab| tab.tracing = on);
    }

    pub fn is_tracing(&self) -> bool {
        self.0.values().any(|tab| tab.tracing)
    }

    pub fn send_trace(&mut self, message: &HostMessage) {
        let text = encode(message);
        self.0.values_mut().filter(|tab| tab.tracing).for_each(|tab| tab.offer(&text));
    }
}
