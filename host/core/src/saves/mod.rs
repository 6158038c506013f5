//! From a save to a library: the thread that carries out the pipeline's effects.
//!
//! It is apart from the coordinator's, so that a build starts at once even while a large state is
//! being stored.

mod baseline;
mod cache;
mod checker;
mod compiler;
mod delivery;
mod files;
mod loops;
mod reader;
mod worker;

use std::sync::Arc;
use std::thread;

pub use worker::BuildEvent;
use worker::{Message, Worker};

use crate::children::ExitOnPanic;
use crate::config::Config;
use crate::edit::with_room;
use crate::pipeline::RebuildReason;
use crate::project::Project;

/// Dropping it stops the thread.
pub struct Saves(flume::Sender<Message>);

impl Saves {
    pub fn start(
        project: Project,
        config: &Config,
        emit: impl Fn(BuildEvent) + Send + Sync + 'static,
    ) -> Self {
        let (sender, messages) = flume::unbounded();
        let (config, own) = (config.clone(), sender.clone());
        thread::spawn(move || {
            let _exit = ExitOnPanic;
            with_room(|| Worker::new(project, &config, Arc::new(emit), own).run(&messages));
        });
        Self(sender)
    }

    pub fn rebuild(&self, reason: RebuildReason) {
        let _ = self.0.send(Message::Rebuild(reason));
    }

    pub fn barrier(&self, number: u64) {
        let _ = self.0.send(Message::Barrier(number));
    }
}

impl Drop for Saves {
    fn drop(&mut self) {
        let _ = self.0.send(Message::Stop);
    }
}
