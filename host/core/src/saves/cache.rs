//! Looks after finished builds: remembers the last one for the next start, and deletes the rest.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::baseline::Baseline;
use crate::compile::Artifact;
use crate::project::Project;
use crate::watch::{Inputs, Wanted};

pub struct BuildCache {
    /// A cache: one that cannot be read costs a build and nothing else.
    file: PathBuf,
    root: PathBuf,
    /// The features are the one setting that could show another app than a build would.
    features: Vec<String>,
    /// Every build that was delivered and may still be in use.
    delivered: Vec<Arc<Artifact>>,
}

impl BuildCache {
    pub fn new(project: &Project, features: Vec<String>) -> Self {
        Self {
            file: project.private().join("last-build.json"),
            root: project.root.clone(),
            features,
            delivered: Vec::new(),
        }
    }

    /// The last run's build. `inputs` then follows the files that it read.
    pub fn recall(&self, inputs: &mut Inputs) -> Option<Baseline> {
        let (root, features, wanted, baseline): (PathBuf, Vec<String>, Wanted, Baseline) =
            serde_json::from_slice(&fs::read(&self.file).ok()?).ok()?;
        (root == self.root && features == self.features).then(|| {
            inputs.want(wanted, SystemTime::now());
            baseline
        })
    }

    pub fn remember(&self, baseline: &Baseline, inputs: &Inputs) {
        if let Ok(json) =
            serde_json::to_vec(&(&self.root, &self.features, inputs.wanted(), baseline))
        {
            let _ = fs::write(&self.file, json);
        }
    }

    pub fn forget(&self) {
        let _ = fs::remove_file(&self.file);
    }

    pub fn hold(&mut self, artifact: &Arc<Artifact>) {
        self.delivered.retain(|held| !Arc::ptr_eq(held, artifact));
        self.delivered.push(artifact.clone());
    }

    /// Deletes the libraries that nothing uses any more. No build may be running.
    pub fn tidy(&mut self) {
        let Some(folder) =
            self.delivered.last().and_then(|latest| latest.library.parent().map(Path::to_path_buf))
        else {
            return;
        };
        self.delivered.retain(|artifact| Arc::strong_count(artifact) > 1);
        for file in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
            if !self.delivered.iter().any(|artifact| artifact.files().any(|used| *used == file)) {
                let _ = fs::remove_file(file);
            }
        }
    }
}
