//! Runs one build at a time on a thread of its own.

use std::path::Path;
use std::thread::{self, JoinHandle};
use std::time::SystemTime;

use crate::children::ExitOnPanic;
use crate::compile::{Artifact, Builder, Job, PatchLibrary, Stop};
use crate::edit::patch::Patch;

pub enum Made {
    /// With no artifact, the one that was to be confirmed is current.
    Whole(Box<Result<Option<Artifact>, Stop>>),
    Patches(Result<Vec<(Patch, PatchLibrary)>, Stop>),
}

pub struct Compiler {
    /// A running build has it.
    pub builder: Option<Builder>,
    running: Option<Running>,
    builds: u64,
}

struct Running {
    cancel: Box<dyn FnOnce() + Send>,
    thread: JoinHandle<(Builder, Job, Made)>,
    began: SystemTime,
}

pub struct Finished {
    pub job: Job,
    pub made: Made,
    pub began: SystemTime,
}

impl Compiler {
    pub fn new(builder: Builder) -> Self {
        Self { builder: Some(builder), running: None, builds: 0 }
    }

    /// `done` gets the build's number.
    pub fn start(
        &mut self,
        mut job: Job,
        build: impl FnOnce(&mut Builder, &mut Job) -> Made + Send + 'static,
        done: impl FnOnce(u64) + Send + 'static,
    ) {
        let Some(mut builder) = self.builder.take() else { return };
        self.builds += 1;
        let (number, cancel, began) = (self.builds, Box::new(job.canceller()), SystemTime::now());
        let thread = thread::spawn(move || {
            let _exit = ExitOnPanic;
            let made = build(&mut builder, &mut job);
            done(number);
            (builder, job, made)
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
        let (builder, job, made) = thread.join().ok()?;
        self.builder = Some(builder);
        Some(Finished { job, made, began })
    }

    /// Whether it is one of the app's own crate.
    pub fn is_source(&self, file: &Path) -> bool {
        self.builder.iter().any(|builder| builder.is_source(file))
    }

    /// Whether the last build read this file as it is now.
    pub fn has_read(&self, file: &Path) -> bool {
        self.builder.iter().any(|builder| builder.has_read(file))
    }
}
