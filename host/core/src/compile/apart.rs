//! One build for a command, which leaves alone those of a host that may be running.
//!
//! It shares the compiled dependencies with that host, and nothing else.

use std::fs::{self, File};
use std::path::Path;

use super::layout::Layout;
use super::{Artifact, Builder, Job, Stop};
use crate::config::Config;
use crate::project::Project;

const FOLDER: &str = "apart";

pub struct BuildApart {
    pub artifact: Artifact,
    /// The next such build deletes this one's library, so it waits.
    _turn: File,
}

impl BuildApart {
    pub fn make(project: &Project, config: &Config, job: &mut Job) -> Result<Self, Stop> {
        let mut layout = Layout::ask_cargo(project, &[], job)?;
        layout.output.push(FOLDER);
        let turn = take_turn(&layout.output).map_err(|error| {
            Stop::because(format!("cannot write in {}: {error}", layout.output.display()))
        })?;
        let _ = fs::remove_dir_all(layout.libraries());

        let mut builder =
            Builder::new(project.clone(), &Config { patches: false, ..config.clone() });
        builder.subfolder = Some(FOLDER);
        // A base pays off only from the second build on, and may fail to load.
        builder.forgo_base(String::new());
        let artifact = builder.build(&[], None, job)?.ok_or(Stop::Cancelled)?;
        Ok(Self { artifact, _turn: turn })
    }
}

fn take_turn(folder: &Path) -> std::io::Result<File> {
    fs::create_dir_all(folder)?;
    let file = File::create(folder.join("lock"))?;
    // Some mounts have no locks.
    let _ = file.lock();
    Ok(file)
}
