//! What the pipeline delivers, and what the previews know of it.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use devhost_protocol::Literals;

use crate::api::{Problem, Stage};
use crate::compile::Artifact;
use crate::edit::{Code, Lineage, Sources};
use crate::runner::Image;

/// What a build was for.
#[derive(Clone)]
pub struct Save {
    pub kind: SaveKind,
    pub files: Vec<String>,
    pub noticed: Instant,
    pub stages: Vec<Stage>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SaveKind {
    /// The host started; the files are those that were edited while it was stopped.
    First,
    Compiled,
    /// The library is that of the last build, with other literals. The running app may take them
    /// in place, unless they moved views, whose state must then reconnect.
    Instant {
        in_place: bool,
    },
}

impl Save {
    /// For a reload that no save caused.
    pub fn none(now: Instant) -> Self {
        Self { kind: SaveKind::First, files: Vec::new(), noticed: now, stages: Vec::new() }
    }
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

impl Build {
    pub fn new(
        package: &Path,
        artifact: Arc<Artifact>,
        literals: Literals,
        sources: Sources,
    ) -> Self {
        let proved = literals.overrides.iter().all(|literal| literal.receiver.is_none()).into();
        Self {
            image: Image {
                library: artifact.library.clone(),
                base: artifact.base.clone(),
                workspace: artifact.workspace.clone(),
                package: package.into(),
                literals,
            },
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

/// Why the latest build will not do, although no file changed.
#[derive(Clone, Debug)]
pub enum RebuildReason {
    /// Its library is gone, or cannot take its literals.
    NeedsCompiler,
    /// It does not load beside its base, for this reason.
    NeedsWholeLink(String),
}

/// Where building stands. All previews share it.
#[derive(Default)]
pub struct Builds {
    /// The last build that compiled.
    pub latest: Option<Arc<Build>>,
    /// Why the code on disk is not `latest`.
    pub problem: Option<Problem>,
    pub activity: Activity,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Activity {
    /// The pipeline has not started.
    #[default]
    Off,
    Idle,
    Building,
    /// A preview asked for the build that is on its way.
    Rebuilding,
}

impl Builds {
    pub fn is_latest(&self, build: &Arc<Build>) -> bool {
        self.latest.as_ref().is_some_and(|latest| Arc::ptr_eq(latest, build))
    }

    pub fn is_busy(&self) -> bool {
        matches!(self.activity, Activity::Building | Activity::Rebuilding)
    }

    pub fn started(&mut self) {
        if !self.is_busy() {
            self.activity = Activity::Building;
        }
    }

    pub fn succeeded(&mut self, build: Build) {
        (self.latest, self.problem) = (Some(Arc::new(build)), None);
        self.activity = Activity::Idle;
    }

    pub fn failed(&mut self, problem: Problem) {
        (self.problem, self.activity) = (Some(problem), Activity::Idle);
    }
}
