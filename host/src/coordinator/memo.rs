//! Looks after finished builds: remembers the last one for the next start, and deletes the rest.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::build::Artifact;
use crate::project::Project;
use crate::watch::{Digest, Inputs, Wanted};

pub struct Memo {
    file: PathBuf,
    root: PathBuf,
    /// Every build that was delivered and may still be in use.
    delivered: Vec<Arc<Artifact>>,
}

/// A cache: one that cannot be read costs a build and nothing else.
#[derive(Serialize, Deserialize)]
struct Note {
    root: PathBuf,
    artifact: Artifact,
    wanted: Wanted,
    digests: BTreeMap<PathBuf, Digest>,
}

impl Memo {
    pub fn new(project: &Project) -> Self {
        Self {
            file: project.private().join("last-build.json"),
            root: project.root.clone(),
            delivered: Vec::new(),
        }
    }

    /// The last run's build, if its inputs are as they were. `inputs` then follows them.
    pub fn recall(&self, inputs: &mut Inputs) -> Option<Artifact> {
        let note: Note = serde_json::from_slice(&fs::read(&self.file).ok()?).ok()?;
        if note.root != self.root || !note.artifact.exists() {
            return None;
        }
        inputs.want(note.wanted, SystemTime::now());
        (inputs.digests() == note.digests).then_some(note.artifact)
    }

    pub fn remember(&self, artifact: &Artifact, inputs: &Inputs) {
        let note = Note {
            root: self.root.clone(),
            artifact: artifact.clone(),
            wanted: inputs.wanted().clone(),
            digests: inputs.digests(),
        };
        if let Ok(json) = serde_json::to_vec(&note) {
            let _ = fs::write(&self.file, json);
        }
    }

    /// Takes note of a new build, and deletes the libraries that nothing uses any more.
    pub fn tidy(&mut self, latest: Arc<Artifact>) {
        let folder = latest.library.parent().map(fs::read_dir);
        self.delivered
            .retain(|artifact| Arc::strong_count(artifact) > 1);
        self.delivered.push(latest);
        for file in folder
            .into_iter()
            .flatten()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
        {
            if !self
                .delivered
                .iter()
                .any(|artifact| artifact.files().any(|used| *used == file))
            {
                let _ = fs::remove_file(file);
            }
        }
    }
}
