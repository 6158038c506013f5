//! From a save to a library: the thread that joins `watch` to `build`.
//!
//! It is apart from the coordinator's, so that a build starts at once even while a large state is
//! being stored.

mod baseline;
mod memo;
mod reader;
mod worker;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Instant;

use devhost_protocol::Literals;

use crate::api::{Progress, Stage};
use crate::compile::{Artifact, Diagnostics};
use crate::config::Config;
use crate::edit::{Code, Lineage, Sources};
use crate::project::Project;
use crate::runner::Image;
use crate::watch::Signal;

pub enum BuildEvent {
    Started,
    Progress(Progress),
    Succeeded(Save, Box<Build>),
    Failed(Save, Diagnostics),
    /// Cargo confirmed that the build on screen is current.
    Unchanged,
    AssetsChanged,
    Note(String),
}

/// What a build was for.
#[derive(Clone)]
pub struct Save {
    pub kind: SaveKind,
    pub files: Vec<String>,
    pub noticed: Instant,
    pub stages: Vec<Stage>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SaveKind {
    /// The host started; the files are those that were edited while it was stopped.
    First,
    Compiled,
    /// The library is that of the last build, with other literals. The running app may take them
    /// in place, unless only a new runner would give what a build does.
    Instant {
        in_place: bool,
    },
}

pub struct Build {
    pub image: Image,
    /// Its library is deleted some time after the last reference goes.
    pub artifact: Arc<Artifact>,
    pub sources: Sources,
    /// As it stood once it had read these sources.
    pub lineage: Lineage,
    code: OnceLock<Arc<Code>>,
    proved: AtomicBool,
}

/// Why the latest build will not do, although no file changed.
pub enum Flaw {
    /// Its library is gone, or cannot take its literals.
    NeedsCompiler,
    /// It does not load beside its base, for this reason.
    NeedsWholeLink(String),
}

enum Message {
    Signal(Signal),
    /// The build of this number ended.
    Finished(u64),
    Rebuild(Flaw),
    Stop,
}

/// Dropping it stops the thread.
pub struct Pipeline(flume::Sender<Message>);

impl Pipeline {
    pub fn start(
        project: Project,
        config: &Config,
        emit: impl Fn(BuildEvent) + Send + Sync + 'static,
    ) -> Self {
        let (sender, messages) = flume::unbounded();
        let (config, own) = (config.clone(), sender.clone());
        thread::spawn(move || {
            let _exit = super::ExitOnPanic;
            worker::Worker::new(project, &config, Arc::new(emit), own).run(&messages);
        });
        Self(sender)
    }

    pub fn rebuild(&self, flaw: Flaw) {
        let _ = self.0.send(Message::Rebuild(flaw));
    }
}

impl Drop for Pipeline {
    fn drop(&mut self) {
        let _ = self.0.send(Message::Stop);
    }
}

impl Save {
    /// For a reload that no save caused.
    pub fn none() -> Self {
        Self {
            kind: SaveKind::First,
            files: Vec::new(),
            noticed: Instant::now(),
            stages: Vec::new(),
        }
    }
}

impl Build {
    pub fn new(
        project: &Project,
        artifact: Arc<Artifact>,
        literals: Literals,
        sources: Sources,
    ) -> Self {
        let (library, workspace) = (artifact.library.clone(), artifact.workspace.clone());
        let proved = literals.overrides.iter().all(|literal| literal.receiver.is_none()).into();
        Self {
            image: Image { library, workspace, package: project.root.clone(), literals },
            artifact,
            sources,
            lineage: Lineage::default(),
            code: OnceLock::new(),
            proved,
        }
    }

    /// It takes the whole app to make, so a patch in place does without it.
    pub fn code(&self) -> Arc<Code> {
        self.code.get_or_init(|| Arc::new(Code::of(&self.lineage, &self.sources))).clone()
    }

    /// Whether a new runner may take its literals. Of some, only a running app can tell.
    pub fn is_proved(&self) -> bool {
        self.proved.load(Ordering::Relaxed)
    }

    pub fn prove(&self) {
        self.proved.store(true, Ordering::Relaxed);
    }
}
