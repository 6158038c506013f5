//! What the pipeline delivers, and what the previews know of it.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use devhost_protocol::Literals;

use crate::api::{Diagnostic, Problem, Stage};
use crate::compile::{Artifact, PatchLibrary};
use crate::edit::{Code, Lineage, Sources};
use crate::runner::{Image, Revised};

/// What a build was for.
#[derive(Clone)]
pub struct Save {
    pub kind: SaveKind,
    pub files: Vec<String>,
    pub noticed: Instant,
    pub stages: Vec<Stage>,
    /// Why it took a whole build, or why a patch needed a new runner.
    pub why: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SaveKind {
    /// The host started; the files are those that were edited while it was stopped.
    First,
    Compiled,
    /// The library is that of the last whole build, with other patches.
    Patched,
    /// The library is that of the last build, with other literals or lines. The running app may take them
    /// in place, unless they moved views, whose state must then reconnect.
    Instant {
        in_place: bool,
    },
}

impl Save {
    /// For a reload that no save caused.
    pub fn none(now: Instant) -> Self {
        Self {
            kind: SaveKind::First,
            files: Vec::new(),
            noticed: now,
            stages: Vec::new(),
            why: None,
        }
    }
}

pub struct Build {
    pub image: Image,
    /// Its library is deleted some time after the last reference goes.
    pub artifact: Arc<Artifact>,
    /// Those of its patches, which are deleted when the last reference goes.
    pub libraries: Vec<Arc<PatchLibrary>>,
    /// Whether rustc had accepted its sources when it was made.
    pub is_accepted: bool,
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
        (literals, revised): (Literals, Arc<Revised>),
        sources: Sources,
    ) -> Self {
        let proved = literals.overrides.iter().all(|literal| literal.receiver.is_none()).into();
        Self {
            is_accepted: artifact.warnings.is_some(),
            image: Image {
                library: artifact.library.clone(),
                base: artifact.base.clone(),
                workspace: artifact.workspace.clone(),
                package: package.into(),
                literals,
                revised,
            },
            artifact,
            libraries: Vec::new(),
            sources,
            lineage: Lineage::default(),
            code: OnceLock::new(),
            proved,
        }
    }

    /// The same code, to be shown once more.
    pub fn again(&self) -> Self {
        Self {
            image: self.image.clone(),
            artifact: self.artifact.clone(),
            libraries: self.libraries.clone(),
            is_accepted: true,
            sources: self.sources.clone(),
            lineage: Lineage::default(),
            code: OnceLock::new(),
            proved: self.is_proved().into(),
        }
    }

    /// It takes the whole app to make, so literals in place do without it.
    pub fn code(&self) -> Arc<Code> {
        self.code.get_or_init(|| Arc::new(Code::of(&self.lineage, &self.sources))).clone()
    }

    /// Whether a new runner may take its literals. Of some, only a running app can tell.
    pub fn is_proved(&self) -> bool {
        self.proved.load(Ordering::Relaxed)
    }

    fn has_receivers_of(&self, other: &Self) -> bool {
        let own = &self.image.literals.overrides;
        let mut wanted = other.image.literals.overrides.iter().filter(|it| it.receiver.is_some());
        wanted.all(|wanted| own.iter().any(|own| own.site == wanted.site))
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
    /// The last one whose sources rustc has accepted.
    pub accepted: Option<Arc<Build>>,
    /// What rustc said of that one.
    pub warnings: Vec<Diagnostic>,
    /// Why the code on disk is not `latest`.
    pub problem: Option<Problem>,
    pub activity: Activity,
    /// How many barriers the pipeline has been given, and how many of them it has passed.
    pub barriers: u64,
    pub passed: u64,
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

    /// Whether rustc has yet to judge the latest build's sources.
    pub fn is_checking(&self) -> bool {
        let is_accepted = self.accepted.as_ref().is_none_or(|accepted| self.is_latest(accepted));
        !is_accepted && self.problem.is_none()
    }

    /// Whether all that was on disk at the last barrier has come, with rustc's verdict on it.
    pub fn is_current(&self) -> bool {
        self.passed == self.barriers && !self.is_checking()
    }

    pub fn succeeded(&mut self, build: Build) {
        match self.latest.as_ref().filter(|last| Arc::ptr_eq(&last.artifact, &build.artifact)) {
            Some(last) if last.is_proved() && last.has_receivers_of(&build) => build.prove(),
            Some(_) => {}
            None => build.artifact.warnings.iter().for_each(|it| self.warnings = it.list.clone()),
        }
        let build = Arc::new(build);
        if build.is_accepted {
            self.accepted = Some(build.clone());
        }
        (self.latest, self.problem, self.activity) = (Some(build), None, Activity::Idle);
    }

    pub fn has_accepted(&self, build: &Arc<Build>) -> bool {
        self.accepted.as_ref().is_some_and(|accepted| Arc::ptr_eq(accepted, build))
    }

    pub fn accept(&mut self, warnings: Vec<Diagnostic>) {
        (self.accepted, self.warnings) = (self.latest.clone(), warnings);
    }

    pub fn failed(&mut self, problem: Problem) {
        (self.problem, self.activity) = (Some(problem), Activity::Idle);
    }
}
