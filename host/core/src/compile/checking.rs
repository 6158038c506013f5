//! Has rustc judge the real sources in the background, once a build of them is on screen.

use std::path::PathBuf;
use std::process::Stdio;

use super::diagnostics::Diagnostics;
use super::job::{Job, Stop};
use super::rustc::{self, Check};
use super::sources::Sources;
use crate::{children, platform};

pub struct Checks {
    /// That of the app's own crate comes last.
    pub(super) checks: Vec<Check>,
    pub(super) sources: Sources,
    pub(super) package: PathBuf,
}

impl Checks {
    /// Gives the app's warnings.
    pub fn run(mut self, job: &Job) -> Result<Diagnostics, Stop> {
        loop {
            self.sources.before();
            let mut verdict = Ok(Diagnostics::default());
            for Check { command, folder } in &mut self.checks {
                // A session of its own would get a share of the cores, whatever its priority.
                command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
                let rustc =
                    children::spawn(command).map_err(|error| Stop::because(error.to_string()))?;
                platform::lower_priority(rustc.1.pid());
                verdict = rustc::listen(job, rustc, [folder, &self.package], || ());
                if verdict.is_err() {
                    break;
                }
            }
            // A save of the same bytes leaves a file empty for a moment.
            if !matches!(verdict, Err(Stop::Failed(_))) || self.sources.are_current() {
                return verdict;
            }
        }
    }
}
