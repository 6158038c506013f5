//! Runs one build at a time on a thread of its own.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::SystemTime;

use crate::children::ExitOnPanic;
use crate::compile::{Artifact, Builder, Job, Stop};

/// With no artifact, the one that was to be confirmed is current.
type Outcome = Result<Option<Artifact>, Stop>;

pub struct Compiler {
    /// A running build has it.
    pub builder: Option<Builder>,
    running: Option<Running>,
    builds: u64,
}

struct Running {
    cancel: Box<dyn FnOnce() + Send>,
    thread: JoinHandle<(Builder, Job, Outcome)>,
    began: SystemTime,
}

pub struct Finished {
    pub job: Job,
    pub outcome: Outcome,
    pub began: SystemTime,
}

impl Compiler {
    pub fn new(builder: Builder) -> Self {
        Self { builder: Some(builder), running: None, builds: 0 }
    }

    /// `done` gets the build's number.
    pub fn start(
        &mut self,
        changed: Vec<PathBuf>,
        current: Option<Arc<Artifact>>,
        mut job: Job,
        done: impl FnOnce(u64) + Send + 'static,
    ) {
        let Some(mut builder) = self.builder.take() else { return };
        self.builds += 1;
        let (number, cancel, began) = (self.builds, Box::new(job.canceller()), SystemTime::now());
        let thread = thread::spawn(move || {
            let _exit = ExitOnPanic;
            let outcome = builder.build(&changed, current.as_deref(), &mut job);
            done(number);
            (builder, job, outcome)
        });
        self.running = Some(Running { cancel, thread, began });
    }

    pub fn has_started(&self) -> bool {
        self.builds > 0
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some()
    }

    pub fn is_running(&self, number: u64) -> bool {
        self.running.is_some() && self.builds == number
    }

    pub fn cancel(&mut self) {
        if let Some(running) = self.running.take() {
            (running.cancel)();
            self.builder = running.thread.join().ok().map(|(builder, ..)| builder);
        }
    }

    pub fn finish(&mut self) -> Option<Finished> {
        let Running { thread, began, .. } = self.running.take()?;
        let (builder, job, outcome) = thread.join().ok()?;
        self.builder = Some(builder);
        Some(Finished { job, outcome, began })
    }

    /// Whether the last build read this file as it is now.
    pub fn has_read(&self, file: &Path) -> bool {
        self.builder.iter().any(|builder| builder.has_read(file))
    }
}
