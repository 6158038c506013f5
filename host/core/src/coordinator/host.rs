//! What every preview shares: the settings, the latest build, the terminal and the spare runner.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use devhost_protocol::{ClientId, Previews};

use crate::api::{ClientMessage, Diagnostic, Keying, Line, Problem, ProblemKind, Progress, Stage};
use crate::compile::Artifact;
use crate::config::Config;
use crate::edit::{Lineage, Sources};
use crate::environment::Environment;
use crate::holdings;
use crate::permits::{Mode, Permits};
use crate::pipeline::{Activity, Build, Builds, RebuildReason, Save, SaveKind};
use crate::preview::{self, Context, Effect, Preview};
use crate::project::Project;
use crate::runner::{Heard, Runner, RunnerId};
use crate::saves::{BuildEvent, Saves};
use crate::store::Store;
use crate::tabs::{Outgoing, Role, Scope};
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

impl Settings {
    pub fn permits(&self) -> Permits {
        Permits::of(self.mode, self.library.is_some())
    }
}

pub enum Input {
    Connected {
        client: ClientId,
        role: Role,
        scope: Scope,
        outbox: flume::Sender<Outgoing>,
    },
    /// A message, or why it could not be read.
    Said(ClientId, Result<ClientMessage, String>),
    /// A tab that fell behind has read all that was queued for it.
    CaughtUp(ClientId),
    Disconnected(ClientId),
    Build(BuildEvent),
    Runner(RunnerId, Heard),
    Stop,
}

/// What a preview must hear of a build.
pub enum BuildNews {
    Succeeded(Save),
    /// With rustc's own colouring of the diagnostics.
    Failed(Save, Problem, String),
    Accepted,
    /// As `Failed`, for sources that were shown, and have to be taken back.
    Refused(Save, Problem, String),
    AssetsChanged,
}

pub struct Host {
    pub project: Project,
    pub config: Config,
    pub permits: Permits,
    /// Names the release of a shipped app; none in development.
    pub release: Option<String>,
    /// With `--fresh`, the previews that have started from initial values already.
    freshened: Option<BTreeSet<Scope>>,
    pub store: Store,
    pub terminal: Terminal,
    pub builds: Builds,
    pub progress: Option<Progress>,
    pub previews: Previews,
    /// The present id of each preview that has been renamed.
    pub renamed_previews: BTreeMap<String, String>,
    /// The previews whose part of the store has changed hands, until they have been told.
    pub swapped_previews: BTreeSet<String>,
    /// The name of the outermost view of each open preview.
    pub top_views: BTreeMap<Scope, String>,
    pub output: VecDeque<Line>,
    /// Rises whenever something changes that every preview's status shows.
    pub revision: u64,
    lineage: Lineage,
    /// What the store has of it.
    stored_lineage: Lineage,
    saves: Option<Saves>,
    spare: Option<Runner>,
    /// That of the spare, and of the last runner that was taken.
    environment: Environment,
    /// The process of each runner in use, and whose it is.
    processes: Vec<(RunnerId, u32, Scope)>,
    inputs: flume::Sender<Input>,
    notes: BTreeSet<String>,
    loops: Vec<String>,
    printed: Vec<String>,
}

impl Host {
    pub fn new(settings: Settings, store: Store, inputs: flume::Sender<Input>) -> Self {
        let permits = settings.permits();
        let Settings { project, mut config, mode, fresh, terminal, library, sources, .. } =
            settings;
        let release = library.as_ref().map(|release| {
            let bytes = std::fs::read(&release.library).unwrap_or_default();
            format!("{:08x}", xxhash_rust::xxh3::xxh3_64(&bytes) as u32)
        });
        let lineage = store.lineage();
        let sources = sources.unwrap_or_else(|| lineage.sources());
        let build = library.map(|library| {
            Build::new(&project.root, Arc::new(library), Default::default(), sources)
        });
        if !permits.storing {
            store.detach();
        }
        if permits.visitors {
            store.end_visits();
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
            permits,
            release,
            freshened: fresh.then(BTreeSet::new),
            store,
            terminal,
            builds: Builds::default(),
            previews: Previews { has_root: true, previews: Vec::new() },
            renamed_previews: BTreeMap::new(),
            swapped_previews: BTreeSet::new(),
            top_views: BTreeMap::new(),
            output: VecDeque::new(),
            revision: 0,
            progress: None,
            saves: None,
            processes: Vec::new(),
            spare: None,
            environment: Environment::default(),
            inputs,
            notes: BTreeSet::new(),
            loops: Vec::new(),
            printed: Vec::new(),
        };
        if let Some(mut build) = build {
            host.read_edit(&mut build);
            host.builds.latest = Some(Arc::new(build));
        }
        host
    }

    /// Reads the edit that led to a build. Gives whether every call and declaration is still in its
    /// place.
    fn read_edit(&mut self, build: &mut Build) -> bool {
        // A folder that the first release built has no outline, which is not to say that it has no views.
        let in_place = build.sources.is_empty() || self.lineage.read(&build.sources);
        build.lineage =
            if build.sources.is_empty() { Lineage::default() } else { self.lineage.clone() };
        in_place
    }

    /// Comes before any commit of state that the latest build made.
    pub fn save_lineage(&mut self) {
        self.store.save_lineage(&self.lineage, &self.stored_lineage);
        self.stored_lineage = self.lineage.clone();
    }

    pub fn run(&mut self, preview: &mut Preview, input: preview::Input) -> Vec<Effect> {
        let mut context = Context {
            now: Instant::now(),
            builds: &mut self.builds,
            keying: self.config.keying,
            permits: self.permits,
            patience: Duration::from_secs(self.config.timeout.get().into()),
            effects: Vec::new(),
        };
        preview.handle(input, &mut context);
        context.effects
    }

    pub fn start_building(&mut self) {
        let inputs = self.inputs.clone();
        let emit = move |event| drop(inputs.send(Input::Build(event)));
        self.saves = Some(Saves::start(self.project.clone(), &self.config, emit));
    }

    /// Whether a preview that is starting should do so from initial values.
    pub fn is_fresh(&mut self, scope: &Scope) -> bool {
        self.freshened.as_mut().is_some_and(|done| done.insert(scope.clone()))
    }

    pub fn rebuild(&mut self, reason: RebuildReason) {
        self.saves.iter().for_each(|saves| saves.rebuild(reason.clone()));
        self.revision += 1;
    }

    pub fn barrier(&self, number: u64) {
        self.saves.iter().for_each(|saves| saves.barrier(number));
    }

    pub fn set_keying(&mut self, keying: Keying) {
        self.config.keying = keying;
        self.revision += 1;
    }

    /// Takes the latest build's list. The state of a preview that an edit renamed goes with it.
    pub fn set_previews(&mut self, previews: Previews) {
        let code = self.builds.latest.as_ref().map(|build| build.code()).unwrap_or_default();
        for preview in &previews.previews {
            let id = &preview.id;
            self.renamed_previews.remove(id);
            if let Some(old) = self.lineage.follow_preview(&code, preview) {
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
            BuildEvent::Started { is_whole } => {
                self.builds.started();
                self.progress = None;
                self.terminal.building();
                // The compiler leaves a core free, and afterwards the browser needs them all.
                if is_whole && self.spare.is_none() {
                    self.spare = self.start_runner().ok();
                }
            }
            BuildEvent::Progress(progress) => self.progress = Some(progress),
            BuildEvent::Unchanged => self.builds.activity = Activity::Idle,
            BuildEvent::Passed(barrier) => self.builds.passed = barrier,
            BuildEvent::Loops(warnings) => self.loops = warnings,
            BuildEvent::Note(note) => drop(self.notes.insert(note)),
            BuildEvent::Succeeded(mut save, mut build) => {
                let started = Instant::now();
                if save.kind == SaveKind::First {
                    // The last run may have shown these without a whole build.
                    save.files.retain(|file| !self.lineage.has_read(file, &build.sources));
                }
                let unmoved = self.read_edit(&mut build);
                // Two labels that change places take their views' state with them.
                if let SaveKind::Instant { in_place } = &mut save.kind {
                    *in_place &= unmoved;
                }
                if save.kind != SaveKind::First {
                    save.stages.push(Stage::since("match", started));
                }
                self.builds.succeeded(*build);
                news = Some(BuildNews::Succeeded(save));
            }
            BuildEvent::Failed(save, errors) => {
                news = Some(BuildNews::Failed(save, self.fail(errors.list), errors.coloured))
            }
            BuildEvent::Accepted(warnings) => {
                self.builds.accept(warnings.list);
                news = Some(BuildNews::Accepted);
            }
            BuildEvent::Refused(save, errors) => {
                if let Some(mut build) = self.builds.accepted.as_ref().map(|build| build.again()) {
                    self.read_edit(&mut build);
                    self.builds.succeeded(build);
                }
                news = Some(BuildNews::Refused(save, self.fail(errors.list), errors.coloured));
            }
        }
        if !self.builds.is_busy() {
            self.progress = None;
        }
        self.terminal.progress(self.progress.as_ref());
        news
    }

    fn fail(&mut self, diagnostics: Vec<Diagnostic>) -> Problem {
        let (kind, title) = (ProblemKind::Build, "the build failed".into());
        let problem = Problem { kind, title, diagnostics, help: None, reset_helps: false };
        self.builds.failed(problem.clone());
        problem
    }

    pub fn take_runner(&mut self, scope: &Scope, wanted: &Environment) -> std::io::Result<Runner> {
        // The loader reads its search path only as a process starts.
        if self.environment != *wanted {
            (self.environment, self.spare) = (wanted.clone(), None);
        }
        let runner = self.spare.take().map_or_else(|| self.start_runner(), Ok)?;
        self.processes.push((runner.id, runner.pid(), scope.clone()));
        Ok(runner)
    }

    fn start_runner(&self) -> std::io::Result<Runner> {
        let inputs = self.inputs.clone();
        let hear = move |runner, heard| drop(inputs.send(Input::Runner(runner, heard)));
        Runner::start(&self.project.root, &self.environment, hear)
    }

    /// It has ended.
    pub fn forget_runner(&mut self, runner: RunnerId) {
        self.spare.take_if(|spare| spare.id == runner);
        self.processes.retain(|(id, ..)| *id != runner);
    }

    /// Says which lock or port one of these previews has.
    pub fn held_by(&self, is_rival: impl Fn(&Scope) -> bool) -> Option<String> {
        let mut others = self.processes.iter().filter(|(.., owner)| is_rival(owner));
        let (what, owner) = others.find_map(|(_, pid, owner)| {
            Some((holdings::lock_or_port(*pid, &self.project.root)?, owner))
        })?;
        let owner = match owner.to_string() {
            _ if self.permits.visitors => "another visitor's app".into(),
            name if name.is_empty() => "the app".into(),
            name => format!("preview `{name}`"),
        };
        Some(format!(
            "{owner} holds {what}, so no other preview or visitor can have it; each runs in a process of its own"
        ))
    }

    pub fn warnings(&self) -> Vec<String> {
        self.store
            .warnings()
            .into_iter()
            .chain(self.notes.iter().chain(&self.loops).cloned())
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
