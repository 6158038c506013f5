//! Keeps an outline of each source file, and parses only those that changed.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::edit::{Outline, Source, Sources};
use crate::project::Project;
use crate::watch::Digest;

pub struct Reader {
    project: Project,
    files: HashMap<PathBuf, (Arc<str>, Arc<Outline>)>,
}

impl Reader {
    pub fn new(project: Project) -> Self {
        Self { project, files: HashMap::new() }
    }

    /// The outlines of these files. If one's text cannot be had, it gives that file.
    pub fn read(
        &mut self,
        files: &BTreeSet<PathBuf>,
        digest: impl Fn(&Path) -> Digest,
        text: impl Fn(&Path) -> Option<String>,
    ) -> Result<Sources, PathBuf> {
        let (mut sources, mut changed) = (Sources::new(), Vec::new());
        for file in files {
            match self.files.get(file).filter(|(_, known)| Some(known.digest) == digest(file)) {
                Some((name, outline)) => drop(sources.insert(name.clone(), source(outline))),
                None => changed.push((file, text(file).ok_or_else(|| file.clone())?)),
            }
        }
        let texts: Vec<&str> = changed.iter().map(|(_, text)| text.as_str()).collect();
        for ((file, _), outline) in changed.iter().zip(Outline::of(&texts)) {
            let (name, outline) = (Arc::from(self.project.relative(file)), Arc::new(outline));
            sources.insert(Arc::clone(&name), source(&outline));
            self.files.insert(file.to_path_buf(), (name, outline));
        }
        Ok(sources)
    }

    pub fn keep_only(&mut self, files: &BTreeSet<PathBuf>) {
        self.files.retain(|file, _| files.contains(file));
    }
}

fn source(outline: &Arc<Outline>) -> Source {
    Source { outline: outline.clone(), compiled: None }
}
