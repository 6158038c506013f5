//! Sends commands to the app's host. If none is running, it starts one in this process, with no
//! server, so that both cases take the same path.

use std::collections::HashMap;
use std::net::TcpStream;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use devhost_protocol::ClientId;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use tungstenite::protocol::WebSocketConfig;
use tungstenite::{Message, WebSocket};

use super::arguments::{App, Folder};
use crate::api::{ClientMessage, Command};
use crate::config::Config;
use crate::coordinator::{Coordinator, Input, Mode, Outgoing, Role, Scope, Settings};
use crate::project::Project;
use crate::server;
use crate::store::{Address, Claim, Lock};

use crate::terminal::{Terminal, Voice};

const OTHER_VERSION: &str = "the running host is of another version; restart it";

pub enum Link {
    Remote(Box<WebSocket<TcpStream>>),
    Local {
        coordinator: Coordinator,
        client: ClientId,
        replies: flume::Receiver<Outgoing>,
        /// Last, so that it is released after the store is closed.
        _lock: Lock,
    },
}

impl Folder {
    pub fn path(&self) -> &Path {
        self.dir.as_deref().unwrap_or(Path::new("."))
    }

    pub fn project(&self) -> Result<Project> {
        Project::find(self.path())
    }
}

pub fn claim(store: &Path) -> Claim {
    Lock::claim(store, || eprintln!("waiting for another devhost command to finish"))
}

impl Link {
    pub fn open(app: &App, mode: Mode) -> Result<Self> {
        let project = app.folder.project()?;
        let store = project.store();
        let lock = match claim(&store) {
            Claim::Theirs(address) => {
                return connect(&address, app.preview.as_deref())
                    .with_context(|| format!("cannot reach the host at {}", address.socket));
            }
            Claim::Ours(lock) => lock,
        };
        let settings = Settings {
            config: Config::load(&project.root)?,
            project,
            store,
            mode,
            fresh: false,
            terminal: Terminal::new(Voice::Quiet),
            library: None,
        };
        let coordinator = Coordinator::start(settings, |_| {})?;
        let (client, (outbox, replies)) = (server::next_client(), flume::unbounded());
        let _ = coordinator.inputs.send(Input::Connected {
            client,
            role: Role::Command,
            scope: Scope { preview: app.preview.clone(), instance: None },
            outbox,
        });
        Ok(Self::Local { coordinator, client, replies, _lock: lock })
    }

    pub fn is_remote(&self) -> bool {
        matches!(self, Self::Remote(_))
    }

    /// Gives the field of the reply that has this name.
    pub fn ask<T: DeserializeOwned>(&mut self, command: Command, field: &str) -> Result<T> {
        let reply: HashMap<String, Box<RawValue>> = self.ask_whole(command)?;
        Ok(devhost_protocol::decode(reply.get(field).context(OTHER_VERSION)?.get().as_bytes())?)
    }

    /// Replies hold exact numbers as raw JSON, which serde cannot read through a tagged enum. So
    /// the caller names the shape that it expects.
    pub fn ask_whole<T: DeserializeOwned>(&mut self, command: Command) -> Result<T> {
        #[derive(Deserialize)]
        struct Answer<T> {
            reply: Option<T>,
            reason: Option<String>,
        }
        let text = self
            .exchange(ClientMessage::Command { id: 1, command })
            .context("the host did not answer")?;
        let answer: Answer<T> = serde_json::from_str(&text).context(OTHER_VERSION)?;
        answer.reply.ok_or_else(|| anyhow!(answer.reason.unwrap_or_else(|| OTHER_VERSION.into())))
    }

    fn exchange(&mut self, message: ClientMessage) -> Result<String> {
        match self {
            Self::Remote(socket) => {
                let text = serde_json::to_string(&message)?;
                anyhow::ensure!(
                    text.len() <= server::MAX_MESSAGE,
                    "a command may take {} MiB at most",
                    server::MAX_MESSAGE >> 20
                );
                socket.send(Message::text(text))?;
                Ok(socket.read()?.into_text()?.to_string())
            }
            Self::Local { coordinator, client, replies, .. } => {
                let _ = coordinator.inputs.send(Input::Said(*client, Ok(message)));
                match replies.recv()? {
                    Outgoing::Text(text) => Ok(text.to_string()),
                    Outgoing::Gap => unreachable!("replies are never left out"),
                }
            }
        }
    }
}

fn connect(address: &Address, preview: Option<&str>) -> Result<Link> {
    let fields =
        [("role", Some("command")), ("token", address.token.as_deref()), ("preview", preview)];
    let fields = fields.into_iter().filter_map(|(name, value)| Some((name, value?)));
    let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish();
    let url = format!("ws://{}/ws?{query}", address.socket);
    let unlimited = WebSocketConfig::default().max_message_size(None).max_frame_size(None);
    let stream = TcpStream::connect(address.socket)?;
    let (socket, _) = tungstenite::client::client_with_config(url, stream, Some(unlimited))
        .map_err(|error| anyhow!("{error}"))?;
    Ok(Link::Remote(Box::new(socket)))
}
