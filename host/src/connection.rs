//! Sends commands to the app's host. If none is running, it starts one in this process, with no
//! server, so that both cases take the same path.

use std::collections::HashMap;
use std::net::TcpStream;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use devhost_core::advice::{Advice, count_of};
use devhost_core::api::{ClientMessage, Command, Visitor};
use devhost_core::bundle::Release;
use devhost_core::config::Config;
use devhost_core::coordinator::{Coordinator, Input, Settings};
use devhost_core::permits::Mode;
use devhost_core::project::Project;
use devhost_core::server;
use devhost_core::store::{Address, Claim, Lock, visitor_id};
use devhost_core::tabs::{Outgoing, Role, Scope};
use devhost_core::terminal::{Terminal, Voice};
use devhost_protocol::ClientId;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::value::RawValue;
use tungstenite::protocol::WebSocketConfig;
use tungstenite::{ClientRequestBuilder, Message, WebSocket};

use super::arguments::{App, Folder};
use super::place::{Place, installed_library};

const OTHER_VERSION: &str = "the running host is of another version; restart it";

pub enum Connection {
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

/// Where the host that serves this app listens, if there is one.
pub fn running_host(project: &Project) -> Option<Address> {
    match claim(&project.store()) {
        Claim::Theirs(address) => Some(address),
        Claim::Ours(_) => None,
    }
}

impl Connection {
    pub fn open(app: &App, mode: Mode) -> Result<Self> {
        let place = app.place()?;
        let scope = scope(app, &place)?;
        // Without a host, only a query renders the app.
        ensure!(mode != Mode::Query || can_run(&place), no_release());
        Self::to(&place, scope, mode, None)
    }

    /// For a command that needs the app's own code, as checking a type does.
    pub fn open_running(app: &App) -> Result<Self> {
        let place = app.place()?;
        let scope = scope(app, &place)?;
        ensure!(can_run(&place), no_release());
        let mut connection = Self::to(&place, scope, Mode::Command, place.release.as_ref())?;
        if !connection.is_remote() || place.shipped {
            // Starting the app reconnects its state, which may renumber the slots.
            connection.ask::<IgnoredAny>(Command::Tree, "elements")?;
        }
        Ok(connection)
    }

    pub fn visitors(place: &Place) -> Result<Vec<Visitor>> {
        Self::to(place, Scope::default(), Mode::Command, None)?.ask(Command::Visitors, "visitors")
    }

    fn to(place: &Place, scope: Scope, mode: Mode, release: Option<&Release>) -> Result<Self> {
        let lock = match claim(&place.store) {
            Claim::Theirs(address) => {
                ensure!(
                    !place.shipped || address.key.is_some(),
                    "the running host takes no commands for a shipped app; stop it first"
                );
                return Self::remote(&address, &scope);
            }
            Claim::Ours(lock) => lock,
        };
        let mut settings = Settings {
            config: Config::load(&place.project.root)?,
            project: place.project.clone(),
            store: place.store.clone(),
            mode,
            fresh: false,
            terminal: Terminal::new(Voice::Quiet),
            library: None,
            sources: None,
        };
        if place.shipped {
            super::ship::prepare(&mut settings, release)?;
        }
        let coordinator = Coordinator::start(settings, |_| {})?;
        let (client, (outbox, replies)) = (server::next_client(), flume::unbounded());
        let role = Role::Command;
        let _ = coordinator.inputs.send(Input::Connected { client, role, scope, outbox });
        Ok(Self::Local { coordinator, client, replies, _lock: lock })
    }

    pub fn remote(address: &Address, scope: &Scope) -> Result<Self> {
        connect(address, scope)
            .with_context(|| format!("cannot reach the host at {}", address.socket))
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
        self.request(ClientMessage::Command { id: 1, command })
    }

    /// Sends a command or an event, and gives the reply.
    pub fn request<T: DeserializeOwned>(&mut self, message: ClientMessage) -> Result<T> {
        #[derive(Deserialize)]
        struct Answer<T> {
            reply: Option<T>,
            reason: Option<String>,
        }
        let text = self.tell(message).and_then(|()| self.hear());
        let text = text.context("the host did not answer")?;
        let answer: Answer<T> = serde_json::from_str(&text).context(OTHER_VERSION)?;
        answer.reply.ok_or_else(|| anyhow!(answer.reason.unwrap_or_else(|| OTHER_VERSION.into())))
    }

    /// For a message that has no reply.
    pub fn tell(&mut self, message: ClientMessage) -> Result<()> {
        match self {
            Self::Remote(socket) => {
                let text = serde_json::to_string(&message)?;
                ensure!(
                    text.len() <= server::MAX_MESSAGE,
                    "a command may take {} MiB at most",
                    server::MAX_MESSAGE >> 20
                );
                socket.send(Message::text(text))?;
            }
            Self::Local { coordinator, client, .. } => {
                let _ = coordinator.inputs.send(Input::Said(*client, Ok(message)));
            }
        }
        Ok(())
    }

    fn hear(&mut self) -> Result<String> {
        match self {
            Self::Remote(socket) => Ok(socket.read()?.into_text()?.to_string()),
            Self::Local { replies, .. } => match replies.recv()? {
                Outgoing::Text(text) => Ok(text.to_string()),
                Outgoing::Gap => unreachable!("replies are never left out"),
            },
        }
    }
}

fn can_run(place: &Place) -> bool {
    !place.shipped || place.release.is_some() || installed_library(&place.store).exists()
}

fn no_release() -> Advice {
    Advice::new(
        "this needs the release that uses the store, and there is no copy of it",
        "serve the app once, or give the command to the built program",
    )
}

/// A shipped store has one part for each visitor, and one for all who came under `--shared`.
fn scope(app: &App, place: &Place) -> Result<Scope> {
    if !place.shipped {
        return Ok(Scope { preview: app.preview.clone(), instance: None });
    }
    let mut connection = Connection::to(place, Scope::default(), Mode::Command, None)?;
    let visitors: Vec<Visitor> = connection.ask(Command::Visitors, "visitors")?;
    let Some(given) = &app.visitor else {
        let shared: Vec<IgnoredAny> = connection.ask(Command::Timeline, "reloads")?;
        if let Some(latest) = visitors.first().filter(|_| shared.is_empty()) {
            let count = count_of(visitors.len(), "visitor");
            let message =
                format!("each visitor has a state of their own, and the store has {count}");
            let help =
                format!("name one, as in `--visitor {}`; `state visitors` lists them", latest.id);
            return Err(Advice::new(message, help).into());
        }
        return Ok(Scope::default());
    };
    let id = if server::is_token(given) { visitor_id(given) } else { given.clone() };
    ensure!(
        visitors.iter().any(|visitor| visitor.id == id),
        Advice::new(format!("the store has no visitor {id:?}"), "`state visitors` lists them")
    );
    Ok(Scope { preview: None, instance: Some(id) })
}

fn connect(address: &Address, scope: &Scope) -> Result<Connection> {
    let fields = [
        ("role", Some("command")),
        ("token", address.token.as_deref()),
        ("preview", scope.preview.as_deref()),
        ("variant", scope.instance.as_deref()),
    ];
    let fields = fields.into_iter().filter_map(|(name, value)| Some((name, value?)));
    let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish();
    let mut request =
        ClientRequestBuilder::new(format!("ws://{}/ws?{query}", address.socket).parse()?);
    if let Some(key) = &address.key {
        request = request.with_header(server::KEY_HEADER, key);
    }
    let unlimited = WebSocketConfig::default().max_message_size(None).max_frame_size(None);
    let stream = TcpStream::connect(address.socket)?;
    let (socket, _) = tungstenite::client::client_with_config(request, stream, Some(unlimited))
        .map_err(|error| anyhow!("{error}"))?;
    Ok(Connection::Remote(Box::new(socket)))
}
