//! The loop that feeds inputs to the previews and carries out their effects, on one thread.
//!
//! Builds, runners and tabs live on other threads, and reach it only through [`Input`]. So no two
//! changes to the state ever interleave.

mod host;
mod instance;
mod instances;

use std::thread::{self, JoinHandle};

use anyhow::Result;

use host::Host;
pub use host::{Input, Settings};
use instances::Instances;

use crate::children::ExitOnPanic;
use crate::store::Store;

/// A full queue holds back a runner or a tab that floods the host.
const QUEUE: usize = 256;

/// Encoding recurses as deeply as a value nests.
const STACK: usize = 16 << 20;

/// Dropping it stops the coordinator, and waits until the app has stopped and the store is closed.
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

fn run(mut host: Host, queue: &flume::Receiver<Input>) {
    let mut instances = Instances::new(&mut host);
    let mut stopping = false;
    while !(stopping && instances.are_gone()) {
        let input = match instances.deadline(&host) {
            Some(deadline) => queue.recv_deadline(deadline).ok(),
            None => queue.recv().ok(),
        };
        match input {
            Some(Input::Stop) => {
                stopping = true;
                instances.close_all(&mut host);
            }
            // Only the runners count now, while their destructors run.
            Some(input) if !stopping || matches!(input, Input::Runner(..)) => {
                instances.hear(&mut host, input)
            }
            _ => {}
        }
        instances.time_out(&mut host);
        host.print_warnings();
    }
    host.terminal.progress(None);
}
