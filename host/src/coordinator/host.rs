//! What every preview shares: the settings, the latest build, the terminal and the spare runner.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::Input;
use super::pipeline::{self, Build, BuildEvent, Pipeline, Save};
use crate::api::{Problem, ProblemKind, Progress};
use crate::config::Config;
use crate::project::Project;
use crate::runner::{Heard, Runner, RunnerId};
use crate::store::Store;
use crate::terminal::Terminal;

pub struct Settings {
    pub project: Project,
    pub config: Config,
    pub store: PathBuf,
    pub mode: Mode,
    /// Whether to start from initial values.
    pub fresh: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Watch,
    /// Serves the command line while no host runs. It builds only if a command needs the app.
    Command,
    /// The same, but nothing that it does is stored.
    Query,
}

/// What a preview must hear of a build.
pub enum BuildNews {
    Succeeded(Save),
    /// With rustc's own colouring of the diagnostics.
    Failed(Save, Problem, String),
}

pub struct Host {
    pub project: Project,
    pub config: Config,
    pub mode: Mode,
    pub fresh: bool,
    pub store: Store,
    pub terminal: Terminal,
    /// The last build that compiled.
    pub build: Option<Arc<Build>>,
    pub building: bool,
    pub progress: Option<Progress>,
    /// Why the code on disk is not `build`.
    pub build_problem: Option<Problem>,
    pipeline: Option<Pipeline>,
    spare: Option<Runner>,
    inputs: flume::Sender<Input>,
    notes: BTreeSet<String>,
    printed: Vec<String>,
}

impl Host {
    pub fn new(settings: Settings, store: Store, inputs: flume::Sender<Input>) -> Self {
        let Settings {
            project,
            mut config,
            mode,
            fresh,
            ..
        } = settings;
        if mode == Mode::Query {
            store.detach();
        }
        if mode != Mode::Watch
            && let Some(last) = store.timeline().unwrap_or_default().first()
        {
            // Under another keying than the user last chose, a command could lose values.
            config.keying = last.keying;
        }
        Self {
            project,
            config,
            mode,
            fresh,
            store,
            terminal: if mode == Mode::Watch {
                Terminal::default()
            } else {
                Terminal::quiet()
            },
            build: None,
            building: false,
            progress: None,
            build_problem: None,
            pipeline: None,
            spare: None,
            inputs,
            notes: BTreeSet::new(),
            printed: Vec::new(),
        }
    }

    /// How long the app may take over one render or event.
    pub fn patience(&self) -> Duration {
        Duration::from_secs(self.config.timeout.get().into())
    }

    pub fn start_building(&mut self) {
        if self.pipeline.is_none() {
            let inputs = self.inputs.clone();
            let emit = move |event| drop(inputs.send(Input::Build(event)));
            self.pipeline = Some(pipeline::start(self.project.clone(), &self.config, emit));
            self.building = true;
        }
    }

    /// Builds again although no file changed, because the library itself is gone.
    pub fn rebuild(&mut self) {
        self.building = true;
        self.pipeline.iter().for_each(Pipeline::rebuild);
    }

    pub fn hear_build(&mut self, event: BuildEvent) -> Option<BuildNews> {
        self.progress = None;
        let mut news = None;
        match event {
            BuildEvent::Started => {
                self.building = true;
                // The compiler leaves a core free, and afterwards the browser needs them all.
                self.spare = self.take_runner().ok();
            }
            BuildEvent::Progress(progress) => self.progress = Some(progress),
            BuildEvent::Unchanged => self.building = false,
            BuildEvent::Note(note) => drop(self.notes.insert(note)),
            BuildEvent::Succeeded(save, build) => {
                (self.building, self.build, self.build_problem) = (false, Some(build), None);
                news = Some(BuildNews::Succeeded(save));
            }
            BuildEvent::Failed(save, diagnostics) => {
                let title = "the build failed".into();
                let problem = Problem {
                    kind: ProblemKind::Build,
                    title,
                    diagnostics: diagnostics.list,
                    help: None,
                    reset_helps: false,
                };
                (self.building, self.build_problem) = (false, Some(problem.clone()));
                news = Some(BuildNews::Failed(save, problem, diagnostics.coloured));
            }
        }
        self.terminal.progress(self.progress.as_ref());
        news
    }

    pub fn take_runner(&mut self) -> std::io::Result<Runner> {
        let inputs = self.inputs.clone();
        let hear = move |runner, heard| drop(inputs.send(Input::Runner(runner, heard)));
        self.spare
            .take()
            .map_or_else(|| Runner::start(&self.project.root, hear), Ok)
    }

    pub fn hear_spare(&mut self, runner: RunnerId, heard: &Heard) {
        self.spare
            .take_if(|spare| spare.id == runner && matches!(heard, Heard::Ended { .. }));
    }

    pub fn warnings(&self) -> Vec<String> {
        self.store
            .warnings()
            .into_iter()
            .chain(self.notes.iter().cloned())
            .collect()
    }

    /// Prints each warning once for as long as it lasts.
    pub fn print_warnings(&mut self) {
        let warnings = self.warnings();
        warnings
            .iter()
            .filter(|warning| !self.printed.contains(warning))
            .for_each(|warning| self.terminal.warning(warning));
        self.printed = warnings;
    }
}
