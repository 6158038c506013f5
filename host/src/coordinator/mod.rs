//! Ties the host together: one thread, one queue of inputs, and all the mutable state.
//!
//! Builds, runners and tabs live on other threads, and reach it only through [`Input`]. So no two
//! changes to the state ever interleave.

mod host;
mod pipeline;
mod preview;
mod previews;
mod tabs;

use std::thread::{self, JoinHandle};

use anyhow::Result;
use devhost_protocol::ClientId;

use host::Host;
pub use host::{Mode, Settings};
use pipeline::BuildEvent;
use previews::Previews;
pub use tabs::{Outgoing, Role};

use crate::api::ClientMessage;
use crate::runner::{Heard, RunnerId};
use crate::store::Store;

/// A full queue holds back a runner or a tab that floods the host.
const QUEUE: usize = 256;

/// Encoding recurses as deeply as a value nests.
const STACK: usize = 16 << 20;

/// Which instance of the app a client is for. Each has its own runner, state and timeline.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scope {
    /// With none, the app's root view.
    pub preview: Option<String>,
    /// Tells instances of one view apart: a variant in the workbench, or a visitor.
    pub instance: Option<String>,
}

/// The name of its part of the store, which is empty for the app itself.
impl std::fmt::Display for Scope {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.preview.as_deref().unwrap_or_default())?;
        self.instance.iter().try_for_each(|instance| write!(f, "@{instance}"))
    }
}

pub enum Input {
    Connected {
        client: ClientId,
        role: Role,
        scope: Scope,
        outbox: flume::Sender<Outgoing>,
    },
    /// A message, or why it could not be read.
    Said(ClientId, Result<ClientMessage, String>),
    /// A tab that fell behind has read all that was queued for it.
    CaughtUp(ClientId),
    Disconnected(ClientId),
    Build(BuildEvent),
    Runner(RunnerId, Heard),
    Stop,
}

/// Dropping it stops the coordinator, and waits until the store is closed.
pub struct Coordinator {
    pub inputs: flume::Sender<Input>,
    thread: Option<JoinHandle<()>>,
}

impl Coordinator {
    /// The caller holds the store's lock. `ready` runs once the store is open, before any build.
    pub fn start(
        settings: Settings,
        ready: impl FnOnce(&crate::terminal::Terminal) + Send + 'static,
    ) -> Result<Self> {
        let (inputs, queue) = flume::bounded(QUEUE);
        let (opened, outcome) = flume::bounded(1);
        let sender = inputs.clone();
        let thread = thread::Builder::new().name("coordinator".into()).stack_size(STACK).spawn(
            move || {
                let _exit = ExitOnPanic;
                match Store::open(&settings.store, settings.config.history.get()) {
                    Ok(store) => {
                        let _ = opened.send(Ok(()));
                        let host = Host::new(settings, store, sender);
                        ready(&host.terminal);
                        run(host, &queue);
                    }
                    Err(error) => drop(opened.send(Err(error))),
                }
            },
        )?;
        outcome.recv()??;
        Ok(Self { inputs, thread: Some(thread) })
    }
}

impl Drop for Coordinator {
    fn drop(&mut self) {
        let _ = self.inputs.send(Input::Stop);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

/// A host that serves pages but no longer reloads would be stale without a word.
struct ExitOnPanic;

impl Drop for ExitOnPanic {
    fn drop(&mut self) {
        if thread::panicking() {
            std::process::exit(101);
        }
    }
}

fn run(mut host: Host, queue: &flume::Receiver<Input>) {
    if host.mode == Mode::Watch {
        host.start_building();
    }
    let mut previews = Previews::new(&mut host);
    loop {
        let input = match previews.deadline(&host) {
            Some(deadline) => queue.recv_deadline(deadline).ok(),
            None => queue.recv().ok(),
        };
        match input {
            Some(Input::Stop) => return host.terminal.progress(None),
            Some(input) => previews.hear(&mut host, input),
            None => {}
        }
        previews.time_out(&mut host);
        host.print_warnings();
    }
}
