//! What every preview shares: the settings, the latest build, the terminal and the spare runner.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use devhost_protocol::{Literals, Preview, Previews};

use super::pipeline::{Build, BuildEvent, Flaw, Pipeline, Save, SaveKind};
use super::{Input, Scope};
use crate::api::{Line, Problem, ProblemKind, Progress, Stage};
use crate::compile::Artifact;
use crate::config::Config;
use crate::edit::{Lineage, Sources};
use crate::project::Project;
use crate::reconnect::Rules;
use crate::runner::{Heard, Runner, RunnerId};
use crate::store::Store;
use crate::terminal::Terminal;

const OUTPUT_LINES: usize = 1000;

pub struct Settings {
    pub project: Project,
    pub config: Config,
    pub store: PathBuf,
    pub mode: Mode,
    /// Whether to start from initial values.
    pub fresh: bool,
    pub terminal: Terminal,
    /// The release of a shipped app. With none, the app is built from its sources.
    pub library: Option<Artifact>,
    /// The outline of that release's sources. With none, it is the release that last ran.
    pub sources: Option<Sources>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Watch,
    /// Serves the command line while no host runs. It builds only if a command needs the app.
    Command,
    /// The same, but nothing that it does is stored.
    Query,
    /// Serves one finished build to visitors, who may share one state.
    Run {
        shared: bool,
    },
}

impl Mode {
    pub fn is_run(self) -> bool {
        matches!(self, Self::Run { .. })
    }
}

/// What a preview must hear of a build.
pub enum BuildNews {
    Succeeded(Save),
    /// With rustc's own colouring of the diagnostics.
    Failed(Save, Problem, String),
    AssetsChanged,
}

pub struct Host {
    pub project: Project,
    pub config: Config,
    pub mode: Mode,
    /// Names the release of a shipped app; none in development.
    pub release: Option<String>,
    /// With `--fresh`, the previews that have started from initial values already.
    freshened: Option<BTreeSet<Scope>>,
    pub store: Store,
    pub terminal: Terminal,
    /// The last build that compiled.
    pub build: Option<Arc<Build>>,
    pub building: bool,
    pub progress: Option<Progress>,
    /// Why the code on disk is not `build`.
    pub build_problem: Option<Problem>,
    pub previews: Previews,
    /// The present id of each preview that has been renamed.
    pub renamed_previews: BTreeMap<String, String>,
    /// The previews whose part of the store has changed hands, until they have been told.
    pub swapped_previews: BTreeSet<String>,
    pub output: VecDeque<Line>,
    /// Rises whenever something changes that every preview's status shows.
    pub revision: u64,
    lineage: Lineage,
    /// What the store has of it.
    stored_lineage: Lineage,
    pipeline: Option<Pipeline>,
    rebuilding: bool,
    spare: Option<Runner>,
    inputs: flume::Sender<Input>,
    notes: BTreeSet<String>,
    printed: Vec<String>,
}

impl Host {
    pub fn new(settings: Settings, store: Store, inputs: flume::Sender<Input>) -> Self {
        let Settings { project, mut config, mode, fresh, terminal, library, sources, .. } =
            settings;
        let release = library.as_ref().map(|release| {
            let bytes = std::fs::read(&release.library).unwrap_or_default();
            format!("{:08x}", xxhash_rust::xxh3::xxh3_64(&bytes) as u32)
        });
        let lineage = store.lineage();
        let sources = sources.unwrap_or_else(|| lineage.sources());
        let build = library
            .map(|library| Build::new(&project, Arc::new(library), Literals::default(), sources));
        match mode {
            Mode::Query => store.detach(),
            Mode::Run { .. } => store.end_visits(),
            _ => {}
        }
        if matches!(mode, Mode::Command | Mode::Query)
            && let Some(last) = store.timeline().unwrap_or_default().first()
        {
            // Under another keying than the user last chose, a command could lose values.
            config.keying = last.keying;
        }
        let mut host = Self {
            stored_lineage: lineage.clone(),
            lineage,
            project,
            config,
            mode,
            release,
            freshened: fresh.then(BTreeSet::new),
            store,
            terminal,
            build: None,
            previews: Previews { has_root: true, previews: Vec::new() },
            renamed_previews: BTreeMap::new(),
            swapped_previews: BTreeSet::new(),
            output: VecDeque::new(),
            revision: 0,
            building: false,
            progress: None,
            build_problem: None,
            pipeline: None,
            rebuilding: false,
            spare: None,
            inputs,
            notes: BTreeSet::new(),
            printed: Vec::new(),
        };
        build.into_iter().for_each(|build| _ = host.take_build(build));
        host
    }

    /// Reads the edit that led to a build, and makes that build the latest.
    /// Gives whether every call and declaration is still in its place.
    fn take_build(&mut self, mut build: Build) -> bool {
        // A folder that the first release built has no outline, which is not to say that it has no views.
        let in_place = build.sources.is_empty() || self.lineage.read(&build.sources);
        build.lineage =
            if build.sources.is_empty() { Lineage::default() } else { self.lineage.clone() };
        self.build = Some(Arc::new(build));
        in_place
    }

    /// Comes before any commit of state that the latest build made.
    pub fn save_lineage(&mut self) {
        self.store.save_lineage(&self.lineage, &self.stored_lineage);
        self.stored_lineage = self.lineage.clone();
    }

    pub fn is_shipped(&self) -> bool {
        self.release.is_some()
    }

    /// A shipped app holds other people's data. So no initialiser replaces a value there, and no
    /// keying is used whose purpose is to show its faults.
    pub fn permit(&self, rules: Rules) -> Rules {
        if self.is_shipped() { Rules::UNDO } else { rules }
    }

    /// How long the app may take over one render or event.
    pub fn patience(&self) -> Duration {
        Duration::from_secs(self.config.timeout.get().into())
    }

    pub fn start_building(&mut self) {
        if self.pipeline.is_none() && !self.is_shipped() {
            let inputs = self.inputs.clone();
            let emit = move |event| drop(inputs.send(Input::Build(event)));
            self.pipeline = Some(Pipeline::start(self.project.clone(), &self.config, emit));
            self.building = true;
        }
    }

    /// Whether a preview that is starting should do so from initial values.
    pub fn is_fresh(&mut self, scope: &Scope) -> bool {
        self.freshened.as_mut().is_some_and(|done| done.insert(scope.clone()))
    }

    pub fn is_latest(&self, build: &Arc<Build>) -> bool {
        self.build.as_ref().is_some_and(|latest| Arc::ptr_eq(latest, build))
    }

    /// Builds again although no file changed, unless a build is on its way. Gives whether one now is.
    pub fn rebuild(&mut self, flaw: Flaw) -> bool {
        if let Some(pipeline) = self.pipeline.as_ref().filter(|_| !self.rebuilding) {
            pipeline.rebuild(flaw);
            (self.building, self.rebuilding) = (true, true);
            self.revision += 1;
        }
        self.rebuilding
    }

    /// Takes the latest build's list. The state of a preview that an edit renamed goes with it.
    pub fn set_previews(&mut self, previews: Previews) {
        let code = self.build.as_ref().map(|build| build.code()).unwrap_or_default();
        for Preview { id, location, .. } in &previews.previews {
            let name = id.rsplit("::").next().and_then(|name| name.split('-').next());
            let function = name.and_then(|name| code.preview(name, location));
            self.renamed_previews.remove(id);
            if let Some(old) =
                function.and_then(|function| self.lineage.name_preview(function.tag, id))
            {
                self.store.swap_previews(&old, id);
                self.save_lineage();
                self.renamed_previews
                    .values_mut()
                    .filter(|new| **new == old)
                    .for_each(|new| new.clone_from(id));
                if previews.previews.iter().all(|preview| preview.id != old) {
                    self.renamed_previews.insert(old.clone(), id.clone());
                }
                self.swapped_previews.extend([old, id.clone()]);
            }
        }
        if self.previews != previews {
            self.previews = previews;
            self.revision += 1;
        }
    }

    pub fn hear_output(&mut self, preview: Option<String>, line: String) {
        self.terminal.output(&line);
        if self.output.len() == OUTPUT_LINES {
            self.output.pop_front();
        }
        self.output.push_back(Line {
            time: crate::store::now(),
            preview,
            text: console::strip_ansi_codes(&line).into(),
        });
    }

    pub fn hear_build(&mut self, event: BuildEvent) -> Option<BuildNews> {
        self.revision += 1;
        let mut news = None;
        match event {
            BuildEvent::AssetsChanged => news = Some(BuildNews::AssetsChanged),
            BuildEvent::Started => {
                (self.building, self.progress) = (true, None);
                self.terminal.building();
                // The compiler leaves a core free, and afterwards the browser needs them all.
                self.spare = self.take_runner().ok();
            }
            BuildEvent::Progress(progress) => self.progress = Some(progress),
            BuildEvent::Unchanged => self.building = false,
            BuildEvent::Note(note) => drop(self.notes.insert(note)),
            BuildEvent::Succeeded(mut save, build) => {
                let started = std::time::Instant::now();
                let unmoved = self.take_build(*build);
                // Two labels that change places take their views' state with them.
                if let SaveKind::Instant { in_place } = &mut save.kind {
                    *in_place &= unmoved;
                }
                if save.kind != SaveKind::First {
                    save.stages.push(Stage::since("match", started));
                }
                (self.building, self.build_problem) = (false, None);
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
        if !self.building {
            (self.progress, self.rebuilding) = (None, false);
        }
        self.terminal.progress(self.progress.as_ref());
        news
    }

    pub fn take_runner(&mut self) -> std::io::Result<Runner> {
        let inputs = self.inputs.clone();
        let hear = move |runner, heard| drop(inputs.send(Input::Runner(runner, heard)));
        self.spare.take().map_or_else(|| Runner::start(&self.project.root, hear), Ok)
    }

    pub fn hear_spare(&mut self, runner: RunnerId, heard: &Heard) {
        self.spare.take_if(|spare| spare.id == runner && matches!(heard, Heard::Ended { .. }));
    }

    pub fn warnings(&self) -> Vec<String> {
        self.store.warnings().into_iter().chain(self.notes.iter().cloned()).collect()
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
