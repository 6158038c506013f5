//! Ties the host together: one thread, one queue of inputs, and all the mutable state.
//!
//! Builds, runners and tabs live on other threads, and reach it only through [`Input`]. So no two
//! changes to the state ever interleave.

mod host;
mod memo;
mod pipeline;
mod preview;
mod tabs;

use std::thread::{self, JoinHandle};
use std::time::Instant;

use anyhow::Result;
use devhost_protocol::ClientId;

use host::Host;
pub use host::{Mode, Settings};
use pipeline::BuildEvent;
use preview::Preview;
pub use tabs::{Outgoing, Role};

use crate::api::ClientMessage;
use crate::runner::{Heard, RunnerId};
use crate::store::Store;

/// A full queue holds back a runner or a tab that floods the host.
const QUEUE: usize = 256;

/// Encoding recurses as deeply as a value nests.
const STACK: usize = 16 << 20;

pub enum Input {
    Connected {
        client: ClientId,
        role: Role,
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
        let thread = thread::Builder::new()
            .name("coordinator".into())
            .stack_size(STACK)
            .spawn(move || {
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
            })?;
        outcome.recv()??;
        Ok(Self {
            inputs,
            thread: Some(thread),
        })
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
    let mut app = Preview::open(&host);
    loop {
        app.advance(&mut host);
        let input = match app.deadline(&host) {
            Some(deadline) => queue.recv_deadline(deadline).ok(),
            None => queue.recv().ok(),
        };
        match input {
            Some(Input::Connected {
                client,
                role,
                outbox,
            }) => app.connect(&host, client, role, outbox),
            Some(Input::Said(client, message)) => app.hear_client(client, message),
            Some(Input::CaughtUp(client)) => app.catch_up(&host, client),
            Some(Input::Disconnected(client)) => app.disconnect(client),
            Some(Input::Build(event)) => {
                if let Some(news) = host.hear_build(event) {
                    app.hear_build(&mut host, &news);
                }
            }
            Some(Input::Runner(_, Heard::Output(line))) => host.terminal.output(&line),
            Some(Input::Runner(runner, heard)) => {
                host.hear_spare(runner, &heard);
                app.hear_runner(&mut host, runner, heard);
            }
            Some(Input::Stop) => return host.terminal.progress(None),
            None => {}
        }
        if app
            .deadline(&host)
            .is_some_and(|deadline| deadline <= Instant::now())
        {
            app.time_out(&mut host);
        }
    }
}
