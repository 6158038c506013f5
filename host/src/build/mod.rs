//! Compiles the app into a library that a runner can load.
//!
//! Cargo builds the dependencies and says how it would call rustc on the app. That command, the
//! recipe, is then replayed for each edit, until something changes that only cargo can judge.
//! It knows nothing of state, runners or the page.

mod cargo;
mod dep_info;
mod diagnostics;
mod job;
mod layout;
mod recipe;
mod replay;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use serde::{Deserialize, Serialize};

pub use diagnostics::Diagnostics;
pub use job::{Job, Stop};
use layout::Layout;
use recipe::Recipe;
pub use recipe::wrap_rustc;

use crate::api::Stage;
use crate::platform;
use crate::project::Project;
use crate::watch::{Scope, Wanted};

/// A finished build.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Artifact {
    /// A file of its own, which no later build touches.
    pub library: PathBuf,
    /// The folder in which rustc ran.
    pub workspace: PathBuf,
    pub warnings: Diagnostics,
    /// All that went into it, apart from the content of the input files.
    fingerprint: u64,
    /// The environment variables that the app's code reads as it compiles.
    variables: Vec<String>,
}

pub struct Builder {
    project: Project,
    features: Vec<String>,
    /// None when the next build must go through cargo.
    recipe: Option<Recipe>,
    layout: Option<Layout>,
    /// The files that only rustc reads, as it compiles the app's own crate.
    sources: BTreeSet<PathBuf>,
    /// What cargo must hear about.
    dependencies: Wanted,
    /// The packages in which the last build failed, where any new source may be the fix.
    broken: BTreeSet<PathBuf>,
    /// Whether replaying has failed where cargo succeeded.
    cargo_only: bool,
}

impl Builder {
    pub fn new(project: Project, features: Vec<String>) -> Self {
        Self {
            broken: [project.root.clone()].into(),
            dependencies: layout::settings(&project.root, &project.root),
            project,
            features,
            recipe: None,
            layout: None,
            sources: BTreeSet::new(),
            cargo_only: false,
        }
    }

    /// The files whose change calls for another build.
    pub fn inputs(&self) -> Wanted {
        let mut wanted = self.dependencies.clone();
        wanted.files.extend(self.sources.iter().cloned());
        for package in &self.broken {
            wanted
                .trees
                .entry(package.clone())
                .or_insert(Scope::Sources);
        }
        wanted
    }

    /// Whether only rustc needs to hear that this file changed.
    pub fn is_own_source(&self, file: &Path) -> bool {
        let Wanted {
            files,
            unwatched,
            trees,
        } = &self.dependencies;
        let elsewhere = self
            .broken
            .iter()
            .any(|package| *package != self.project.root);
        !elsewhere
            && !files.contains(file)
            && !unwatched.contains(file)
            && !trees.keys().any(|tree| file.starts_with(tree))
    }

    /// Sends the next build through cargo.
    pub fn forget_recipe(&mut self) {
        self.recipe = None;
    }

    /// Builds the code on disk. Gives none if `current` is still what a build would give, which
    /// the caller may only offer if none of its input files has changed.
    pub fn build(
        &mut self,
        changed: &[PathBuf],
        current: Option<&Artifact>,
        job: &mut Job,
    ) -> Result<Option<Artifact>, Stop> {
        if !changed.iter().all(|file| self.is_own_source(file))
            || self
                .recipe
                .as_ref()
                .is_some_and(|recipe| !recipe.is_intact())
        {
            self.recipe = None;
        }
        let result = self.compile(current, job);
        match &result {
            Ok(_) => self.broken.clear(),
            Err(Stop::Failed(diagnostics)) => {
                self.broken.insert(self.project.root.clone());
                self.sources
                    .extend(diagnostics.unreadable_files.iter().cloned());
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
        let replaying = self.recipe.is_some();
        if !replaying {
            self.through_cargo(job)?;
        }
        let (Some(recipe), Some(layout)) = (&self.recipe, &self.layout) else {
            unreachable!("cargo gave both")
        };
        let output = layout.output.join("rustc");
        if current
            .is_some_and(|current| current.fingerprint == recipe.fingerprint(&current.variables))
        {
            self.sources =
                dep_info::read(&recipe.dep_info(&output), &recipe.folder, &layout.target).files;
            return Ok(None);
        }

        let started = Instant::now();
        let result = if self.cargo_only {
            cargo::compile(layout, &self.features, job)
        } else {
            replay::run(recipe, layout, job)
        };
        job.stages.push(Stage::since("compile", started));
        let read = dep_info::read(&recipe.dep_info(&output), &recipe.folder, &layout.target);
        match result {
            Ok((library, warnings)) => {
                self.sources = read.files;
                let library = keep(&library, &layout.output)?;
                let fingerprint = recipe.fingerprint(&read.variables);
                Ok(Some(Artifact {
                    library,
                    workspace: recipe.folder.clone(),
                    warnings,
                    fingerprint,
                    variables: read.variables,
                }))
            }
            Err(Stop::Failed(diagnostics)) if !diagnostics.blames_the_code && !self.cargo_only => {
                self.recipe = None;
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
            Err(stop) => {
                self.sources.extend(read.files);
                Err(stop)
            }
        }
    }

    fn through_cargo(&mut self, job: &mut Job) -> Result<(), Stop> {
        let started = Instant::now();
        let layout = self.layout.insert(Layout::ask_cargo(&self.project, job)?);
        let mut found = cargo::Found {
            inputs: layout.inputs.clone(),
            broken: BTreeSet::new(),
        };
        let result = cargo::prepare(layout, &self.features, &mut found, job);
        job.stages.push(Stage::since("cargo", started));

        let earlier = std::mem::replace(&mut self.dependencies, found.inputs);
        self.broken = found.broken;
        if result.is_err() {
            // Cargo stopped before it had named every input.
            self.dependencies.files.extend(earlier.files);
            self.dependencies.trees.extend(earlier.trees);
            self.broken.extend(layout.path_dependencies.iter().cloned());
        }
        self.recipe = Some(result?);
        Ok(())
    }
}

/// Moves a library to a name of its own.
fn keep(library: &Path, output: &Path) -> Result<PathBuf, Stop> {
    let now = SystemTime::now()
        .duration_since(SystemTime::UNIX_EPOCH)
        .unwrap_or_default();
    let kept = output
        .join("libraries")
        .join(platform::library_name(&format!("app-{}", now.as_micros())));
    let moved =
        fs::create_dir_all(output.join("libraries")).and_then(|()| fs::rename(library, &kept));
    moved.map_err(|error| Stop::because(format!("cannot move {}: {error}", library.display())))?;
    Ok(kept)
}

impl Stage {
    pub fn since(name: &str, start: Instant) -> Self {
        Self {
            name: name.into(),
            ms: start.elapsed().as_secs_f64() * 1000.0,
        }
    }
}
