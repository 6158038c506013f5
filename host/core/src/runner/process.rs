//! The host's handle on one runner. Nothing here blocks, whatever the runner does.

use std::io::{self, BufReader};
use std::path::Path;
use std::process::Stdio;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use super::output;
use super::wire::{self, FromRunner, ToRunner};
use crate::children::{self, ProcessTree};
use crate::environment::Environment;
use crate::platform;

/// Decoding recurses as deeply as a value nests.
const STACK: usize = 16 << 20;

/// How long the end of its output may lag. A daemon that the app started keeps it open for good.
const LAST_OUTPUT: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunnerId(u64);

pub enum Heard {
    Message(Box<FromRunner>),
    /// A line that the app printed.
    Output(String),
    /// The process ended: how, and the last lines that it printed.
    Ended {
        status: String,
        tail: Vec<String>,
    },
}

/// Dropping it ends the process.
pub struct Runner {
    pub id: RunnerId,
    outbox: mpsc::Sender<ToRunner>,
    tree: Arc<ProcessTree>,
}

impl Runner {
    /// Starts a runner in the app's folder. `hear` is called from other threads.
    pub fn start(
        folder: &Path,
        environment: &Environment,
        hear: impl Fn(RunnerId, Heard) + Clone + Send + 'static,
    ) -> io::Result<Self> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let id = RunnerId(NEXT.fetch_add(1, Ordering::Relaxed));

        let mut command = children::own_binary(children::RUNNER_ROLE);
        command
            .current_dir(folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        platform::grow_heap_in_large_steps(&mut command);
        environment.apply_to(&mut command);
        let (mut child, tree) = children::spawn(&mut command)?;
        let tree = Arc::new(tree);
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(mut stdin), Some(stdout), Some(stderr)) = pipes else {
            unreachable!("all three are piped")
        };

        let (outbox, queued) = mpsc::channel::<ToRunner>();
        let thread = || thread::Builder::new().stack_size(STACK);
        thread().spawn(move || {
            queued.iter().try_for_each(|message| wire::send(&mut stdin, &message))
        })?;
        let hear_output = hear.clone();
        let (printed, tail) = mpsc::channel();
        thread().spawn(move || {
            printed.send(output::forward(stderr, |line| hear_output(id, Heard::Output(line))))
        })?;
        let family = tree.clone();
        thread().spawn(move || {
            let mut stdout = BufReader::new(stdout);
            while let Ok(message) = wire::receive(&mut stdout) {
                hear(id, Heard::Message(message));
            }
            // A process that the app started would keep the output open.
            family.end();
            let status =
                child.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
            hear(
                id,
                Heard::Ended { status, tail: tail.recv_timeout(LAST_OUTPUT).unwrap_or_default() },
            );
        })?;
        Ok(Self { id, outbox, tree })
    }

    pub fn pid(&self) -> u32 {
        self.tree.pid()
    }

    /// [`Heard::Ended`] follows.
    pub fn kill(&self) {
        self.tree.end();
    }

    /// If the runner has ended, [`Heard::Ended`] says so.
    pub fn send(&self, message: ToRunner) {
        let _ = self.outbox.send(message);
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        self.tree.end();
    }
}
