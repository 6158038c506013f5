//! Compiles the app into a library that a runner can load.
//!
//! Cargo builds the dependencies and says how it would call rustc on the app. That command, the
//! recipe, is then replayed for each edit, until something changes that only cargo can judge.
//! It knows nothing of state, runners or the page.

mod apart;
mod artifact;
mod cargo;
mod cargo_config;
mod checking;
mod dep_info;
mod diagnostics;
mod found;
mod job;
mod layout;
mod library_cache;
mod link;
mod members;
mod message;
mod opened;
mod patch;
mod recipe;
mod replay;
mod run_environment;
mod rustc;
mod script;
mod sources;
mod standby;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Instant, SystemTime};

pub use apart::BuildApart;
pub use artifact::Artifact;
pub use cargo::release;
pub use checking::Checks;
pub use diagnostics::Diagnostics;
use found::Found;
pub use found::{DataFiles, Reader};
pub use job::{Job, Stop};
use layout::Layout;
pub use link::wrap_cc;
use opened::Opened;
pub use opened::Versions;
pub use patch::PatchLibrary;
pub use recipe::wrap_rustc;
use replay::Replay;
use sources::Sources;

use crate::api::Stage;
use crate::config::Config;
use crate::edit::patch::Order;
use crate::environment::Environment;
use crate::platform;
use crate::project::Project;
use crate::watch::{Scope, Wanted};

/// A macro that rewrites a source on each run must not keep the build going for ever.
const MAX_RUNS: usize = 3;

/// What rustc made.
struct Compiled {
    library: PathBuf,
    base: Option<PathBuf>,
    warnings: Option<Diagnostics>,
    opened: Result<Arc<Opened>, String>,
    /// The modules of the other crates that were opened.
    members: BTreeMap<PathBuf, String>,
}

pub struct Builder {
    project: Project,
    features: Vec<String>,
    watched: Vec<PathBuf>,
    patches: bool,
    /// Where in the app's output it builds, if it is no host's.
    subfolder: Option<&'static str>,
    /// None when the next build must go through cargo.
    replay: Option<Replay>,
    layout: Option<Layout>,
    sources: Sources,
    /// What cargo must hear about.
    dependencies: Wanted,
    dependency_sources: BTreeSet<PathBuf>,
    data: DataFiles,
    /// What cargo last listed as the inputs, if its folders are not laid out in a known way.
    listed: Option<Wanted>,
    environment: Environment,
    /// What the lock file held when cargo last began.
    lock: Option<Vec<u8>>,
    /// The packages in which the last build failed, where any new source may be the fix.
    broken: BTreeSet<PathBuf>,
    /// Whether replaying has failed where cargo succeeded.
    cargo_only: bool,
    /// Why a library with a base did not load.
    unloadable: Option<String>,
    takes_edits: bool,
    /// The sources as they were last opened.
    versions: Versions,
}

impl Builder {
    pub fn new(project: Project, config: &Config) -> Self {
        Self {
            features: config.features.clone(),
            patches: config.patches,
            watched: config.watch.iter().map(|it| dep_info::resolve(&project.root, it)).collect(),
            broken: [project.root.clone()].into(),
            dependencies: layout::settings(&project.root, &project.root),
            project,
            subfolder: None,
            replay: None,
            layout: None,
            lock: None,
            dependency_sources: BTreeSet::new(),
            data: DataFiles::default(),
            listed: None,
            environment: Environment::default(),
            sources: Sources::default(),
            cargo_only: false,
            unloadable: None,
            takes_edits: false,
            versions: Versions::new(),
        }
    }

    /// The files whose change calls for another build.
    pub fn inputs(&self) -> Wanted {
        let mut wanted = self.dependencies.clone();
        wanted.files.extend(self.sources.files().cloned());
        wanted.extend(self.listed.clone().unwrap_or_default());
        self.broken.iter().for_each(|package| wanted.add_tree(package.clone(), Scope::Sources));
        wanted
    }

    pub fn data_files(&self) -> DataFiles {
        let mut data = self.data.clone();
        // `include_str!` is a macro too.
        let included = self.sources.files().filter(|file| !is_rust(file));
        included.for_each(|file| data.add(file.clone(), Reader::Macro));
        data
    }

    /// Whether only rustc needs to hear that this file changed.
    fn is_own_source(&self, file: &Path) -> bool {
        self.broken.iter().all(|package| *package == self.project.root)
            && self.listed.is_none()
            && !self.dependencies.covers(file)
    }

    /// Whether the last build read this source as it is now.
    pub fn has_read(&self, file: &Path) -> bool {
        self.sources.is_current(file)
    }

    pub fn is_source(&self, file: &Path) -> bool {
        self.sources.has(file)
    }

    /// Whether the dependencies are as cargo last left them.
    pub fn is_intact(&self) -> bool {
        self.replay.as_ref().is_some_and(|replay| replay.recipe.is_intact())
    }

    /// Whether cargo read the lock file as it is now.
    pub fn has_read_lock(&self) -> bool {
        self.layout.as_ref().is_some_and(|layout| layout.read_lock() == self.lock)
    }

    /// Sends the next build through cargo.
    pub fn forget_recipe(&mut self) {
        self.replay = None;
    }

    /// The check of the real sources has failed, so the next build waits for its own.
    pub fn expect_errors(&mut self) {
        self.replay.iter_mut().for_each(Replay::expect_errors);
    }

    /// Makes the next build one whole library, because one with a base did not load.
    pub fn forgo_base(&mut self, reason: String) {
        self.unloadable = Some(reason);
    }

    /// Gets ready for the next build.
    pub fn stand_by(&mut self, next_patch: u32) {
        if let (Some(replay), Some(layout), false) =
            (&mut self.replay, &self.layout, self.cargo_only || self.listed.is_some())
        {
            replay.stand_by(layout, next_patch);
        }
    }

    /// Whether cargo would still build all but the sources as it did for this build.
    pub fn can_patch(&self, whole: &Artifact) -> bool {
        self.replay.as_ref().zip(whole.opened.as_ref().ok()).is_some_and(|(replay, opened)| {
            replay.fits(opened)
                && replay.recipe.is_intact()
                && replay.recipe.fingerprint(&whole.variables) == whole.fingerprint
        })
    }

    pub fn patch(
        &mut self,
        whole: &Artifact,
        order: &Order,
        job: &mut Job,
    ) -> Result<PatchLibrary, Stop> {
        match (&mut self.replay, &self.layout, &whole.opened) {
            (Some(replay), Some(layout), Ok(opened)) => replay.patch(order, opened, layout, job),
            _ => Err(Stop::because("the last build takes no patch".into())),
        }
    }

    /// The check of the real sources, of which these differ from the last whole build.
    pub fn checks(&self, edited: &[PathBuf]) -> Option<Checks> {
        let (replay, layout) = self.replay.as_ref().zip(self.layout.as_ref())?;
        let mut sources = self.sources.clone();
        sources.add(edited.iter().cloned());
        let package = self.project.root.clone();
        Some(Checks { checks: replay.checks(edited, layout), sources, package })
    }

    /// Builds the code on disk. Gives none if `current` is still what a build would give, which
    /// the caller may only offer if it has accounted for every change to its input files.
    pub fn build(
        &mut self,
        changed: &[PathBuf],
        current: Option<&Artifact>,
        job: &mut Job,
    ) -> Result<Option<Artifact>, Stop> {
        let only_sources = changed.iter().all(|file| self.is_own_source(file));
        self.replay.take_if(|replay| !only_sources || !replay.recipe.is_intact());
        let result = self.compile(current, job);
        match &result {
            Ok(_) => self.broken.clear(),
            Err(Stop::Failed(diagnostics)) => {
                self.broken.insert(self.project.root.clone());
                self.sources.add(diagnostics.unreadable_files.iter().cloned());
            }
            Err(Stop::Cancelled) => {}
        }
        result
    }

    fn compile(
        &mut self,
        current: Option<&Artifact>,
        job: &mut Job,
    ) -> Result<Option<Artifact>, Stop> {
        let replaying = self.replay.is_some();
        if !replaying {
            self.through_cargo(job)?;
        }
        let (Some(replay), Some(layout)) = (&mut self.replay, &self.layout) else {
            unreachable!("cargo gave both")
        };
        let read = |replay: &Replay| {
            let recipe = &replay.recipe;
            dep_info::read(&recipe.dep_info(&layout.rustc_output()), &recipe.folder, &layout.target)
        };
        if current.is_some_and(|current| {
            self.listed.is_none()
                && current.fingerprint == replay.recipe.fingerprint(&current.variables)
                && current.environment == self.environment
        }) {
            self.sources.add(read(replay).files);
            return Ok(None);
        }
        if let Some(reason) = self.unloadable.take() {
            replay.link_whole(&reason, job);
        }

        let mut runs = 0;
        let (result, mut modules, variables) = loop {
            let began = self.sources.before();
            let result = if self.cargo_only || self.listed.is_some() {
                cargo::compile(layout, &self.features, &replay.recipe, job).map(|(made, inputs)| {
                    if let Some(listed) = &mut self.listed {
                        *listed = Wanted::default();
                        inputs.into_iter().for_each(|path| listed.add(path));
                    }
                    made
                })
            } else {
                replay.run(layout, &self.sources, &mut self.versions, job)
            };
            if matches!(result, Err(Stop::Cancelled)) {
                return Err(Stop::Cancelled);
            }
            let read = read(replay);
            runs += 1;
            if self.sources.after(began, read.files, result.is_ok()) || runs == MAX_RUNS {
                break (result, read.modules, read.variables);
            }
        };
        let (workspace, fingerprint) =
            (replay.recipe.folder.clone(), replay.recipe.fingerprint(&variables));
        let (libraries, renames_files) = (layout.libraries(), replay.recipe.renames_files());
        modules.retain(|file, _| !renames_files && !self.dependencies.covers(file));
        let own = self.sources.files().filter(|file| is_rust(file));
        let sources = own.chain(&self.dependency_sources).cloned().collect();
        // Another cargo may have cleaned the dependencies away, which rustc blames on the code.
        let is_intact = !replaying || replay.recipe.is_intact();
        match result {
            Ok(Compiled { library, base, warnings, opened, members }) => Ok(Some(Artifact {
                opened,
                takes_edits: self.takes_edits,
                library: keep(&library, &libraries)?,
                base,
                workspace,
                warnings,
                modules: members
                    .into_iter()
                    .filter(|(file, _)| self.data.reader(file).is_none())
                    .chain(modules)
                    .collect(),
                sources,
                environment: self.environment.clone(),
                fingerprint,
                variables,
            })),
            Err(Stop::Failed(diagnostics))
                if !(diagnostics.blames_the_code && is_intact || self.cargo_only) =>
            {
                self.replay = None;
                if replaying {
                    return self.compile(None, job);
                }
                self.cargo_only = true;
                let result = self.compile(None, job);
                self.cargo_only = result.is_ok();
                if self.cargo_only {
                    job.notes.push(format!(
                        "calling rustc directly failed ({}), so each build now goes through cargo",
                        diagnostics.headline()
                    ));
                }
                result
            }
            Err(stop) => Err(stop),
        }
    }

    fn through_cargo(&mut self, job: &mut Job) -> Result<(), Stop> {
        let started = Instant::now();
        let layout = self.layout.insert(Layout::ask_cargo(&self.project, &self.watched, job)?);
        layout.output.extend(self.subfolder);
        let mut found = Found::new(layout, &[]);
        let mut lock = layout.read_lock();
        let mut result = cargo::prepare(layout, &self.features, &mut found, job);
        // Cargo may have written the lock file, or someone else may have. Another run settles it.
        if result.is_ok() && layout.read_lock() != lock {
            lock = layout.read_lock();
            result = cargo::prepare(layout, &self.features, &mut found, job);
        }
        self.lock = lock;
        job.stages.push(Stage::since("cargo", started));

        let earlier = std::mem::replace(&mut self.dependencies, found.inputs);
        (self.broken, self.dependency_sources) = (found.broken, found.sources);
        self.environment = found.environment;
        self.listed = found.missing.map(|missing| {
            job.notes.push(format!(
                "{missing} is not where cargo used to leave it, so each build now goes through cargo"
            ));
            self.listed.take().unwrap_or_default()
        });
        let earlier_data = std::mem::replace(&mut self.data, found.data);
        if result.is_err() {
            // Cargo stopped before it had named every input.
            self.dependencies.extend(earlier);
            self.data.readers.extend(earlier_data.readers);
            self.broken.extend(layout.path_dependencies.iter().cloned());
        }
        self.takes_edits = found.takes_edits;
        self.replay = Some(Replay::new(result?, self.patches, self.takes_edits));
        Ok(())
    }
}

fn is_rust(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension == "rs")
}

/// Whether rustc or cargo itself reads the file.
pub fn is_code_or_setting(file: &Path) -> bool {
    is_rust(file)
        || found::is_manifest(file)
        || file.parent().is_some_and(|it| it.ends_with(".cargo"))
}

/// Moves a library to a name of its own.
fn keep(library: &Path, libraries: &Path) -> Result<PathBuf, Stop> {
    let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    let kept = libraries.join(platform::library_name(&format!("app-{}", now.as_micros())));
    let moved = fs::create_dir_all(libraries).and_then(|()| fs::rename(library, &kept));
    moved.map_err(|error| Stop::because(format!("cannot move {}: {error}", library.display())))?;
    Ok(kept)
}
