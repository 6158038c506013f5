//! The files that go into the app, and the watches on their folders.

use std::path::PathBuf;
use std::time::SystemTime;

use crate::project::Project;
use crate::watch::{Inputs, Scope, Wanted, Watcher};

pub struct WatchedFiles {
    pub inputs: Inputs,
    pub assets: Inputs,
    pub watcher: Watcher,
    root: PathBuf,
}

impl WatchedFiles {
    pub fn new(project: &Project, watcher: Watcher) -> Self {
        let mut assets = Inputs::default();
        let trees = [(project.assets(), Scope::Everything)].into();
        assets.want(Wanted { trees, ..Wanted::default() }, SystemTime::now());
        Self { inputs: Inputs::default(), assets, watcher, root: project.root.clone() }
    }

    /// Gives the newly wanted files that changed after `since`.
    pub fn follow(&mut self, wanted: Wanted, since: SystemTime) -> Vec<PathBuf> {
        let late = self.inputs.want(wanted, since);
        self.watch(false);
        late
    }

    /// Folders came or went.
    pub fn renew(&mut self) {
        self.assets.find_folders();
        self.inputs.find_folders();
        self.watch(true);
    }

    pub fn watch(&mut self, renew: bool) {
        let folders = [&self.inputs, &self.assets].map(|inputs| inputs.folders(&self.root));
        self.watcher.watch(folders.into_iter().flatten().collect(), renew);
    }
}
