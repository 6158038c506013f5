//! What a whole build leaves.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::diagnostics::Diagnostics;
use super::opened::Opened;
use crate::environment::Environment;

/// A finished build.
#[derive(Clone, Serialize, Deserialize)]
pub struct Artifact {
    /// A file of its own, which no later build touches.
    pub library: PathBuf,
    /// The library beside it that holds its dependencies, if it does not itself.
    pub base: Option<PathBuf>,
    /// The folder in which rustc ran.
    pub workspace: PathBuf,
    /// None if rustc had yet to judge the real sources.
    pub warnings: Option<Diagnostics>,
    /// The sources that only rustc read, each as `file!()` names it.
    pub modules: BTreeMap<PathBuf, String>,
    /// The Rust sources of the app and of its local dependencies.
    pub sources: BTreeSet<PathBuf>,
    #[serde(default)]
    pub environment: Environment,
    /// What patches need of it, or why it takes none.
    pub opened: Result<Arc<Opened>, String>,
    /// Whether its view library can follow code that has moved, and constants.
    pub takes_edits: bool,
    /// All that went into it, apart from the content of the input files.
    pub(super) fingerprint: u64,
    /// The environment variables that the app's code reads as it compiles.
    pub(super) variables: Vec<String>,
}

impl Default for Artifact {
    fn default() -> Self {
        Self::finished(PathBuf::new(), PathBuf::new(), Environment::default())
    }
}

impl Artifact {
    /// A library that has no base, and is never built again.
    pub fn finished(library: PathBuf, workspace: PathBuf, environment: Environment) -> Self {
        let (base, modules, sources, fingerprint, variables) = Default::default();
        let (opened, takes_edits) = (Err("it is a release".into()), false);
        let warnings = Some(Diagnostics::default());
        Self {
            library,
            base,
            workspace,
            warnings,
            modules,
            sources,
            environment,
            opened,
            takes_edits,
            fingerprint,
            variables,
        }
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.library].into_iter().chain(&self.base)
    }

    /// False after `cargo clean`.
    pub fn exists(&self) -> bool {
        self.files().all(|file| file.exists())
    }
}
