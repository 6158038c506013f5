//! Runs one view in a runner of its own, a request at a time. Whatever goes wrong is a [`Problem`].

use std::sync::Arc;
use std::time::{Duration, Instant};

use devhost_core::api::Problem;
use devhost_core::bundle::Release;
use devhost_core::compile::BuildApart;
use devhost_core::config::Config;
use devhost_core::edit::{Code, Lineage, StorageKeys};
use devhost_core::inspect;
use devhost_core::ledger::Ledger;
use devhost_core::permits::{Mode, Permits};
use devhost_core::pipeline::Build;
use devhost_core::preview::problems;
use devhost_core::project::Project;
use devhost_core::reconnect::{self, Finding, Rules};
use devhost_core::runner::{FromRunner, Heard, Runner, ToRunner, Update};
use devhost_core::screen::Screen;
use devhost_core::values::MASK;
use devhost_protocol::{ColorScheme, Patch, Previews, Request, Traits, Tree, Value};

/// How long a runner has for its destructors, which may free a lock that the next one needs.
const STOP_PATIENCE: Duration = Duration::from_secs(1);

/// A shorter secret would be found all over a tree.
const SHORTEST_SECRET: usize = 4;

pub type Checked<T> = Result<T, Box<Problem>>;

pub struct Built {
    pub project: Project,
    pub keys: StorageKeys,
    build: Build,
    /// As a store that has never met the app would know it.
    code: Arc<Code>,
    patience: Duration,
    _made: BuildApart,
}

pub struct Mounted {
    process: Process,
    pub screen: Screen,
    pub ledger: Ledger,
    pub findings: Vec<Finding>,
    pub warnings: Vec<String>,
    /// As text, after `on_appear` and before any task.
    pub first_tree: String,
}

struct Process {
    runner: Runner,
    heard: flume::Receiver<Heard>,
    patience: Duration,
}

impl Built {
    pub fn new(project: Project, config: &Config, made: BuildApart) -> Self {
        let artifact = Arc::new(made.artifact.clone());
        let Release { sources, .. } =
            Release::of(&project, Default::default(), &artifact.sources, Default::default());
        let keys = StorageKeys::of(artifact.sources.iter().flat_map(std::fs::read_to_string));
        let build = Build::new(&project.root, artifact, Default::default(), sources);
        let patience = Duration::from_secs(config.timeout.get().into());
        let mut built = Self { project, keys, build, code: Arc::default(), patience, _made: made };
        built.code = built.code_after(&mut Self::no_lineage());
        built
    }

    /// Its id is that of no store.
    pub fn no_lineage() -> Lineage {
        Lineage::from_parts(getrandom::u32().unwrap_or(u32::MAX), Vec::new())
    }

    /// Reads the edit from what a store last met to this code.
    pub fn code_after(&self, lineage: &mut Lineage) -> Arc<Code> {
        lineage.read(&self.build.sources);
        Code::of(lineage, &self.build.sources).into()
    }

    pub fn previews(&self) -> Checked<Previews> {
        Ok(self.load(None, &self.code)?.1)
    }

    fn load(&self, preview: Option<&str>, code: &Arc<Code>) -> Checked<(Process, Previews)> {
        let (sender, heard) = flume::unbounded();
        let hear = move |_, heard| {
            if !matches!(heard, Heard::Output(_)) {
                let _ = sender.send(heard);
            }
        };
        let runner = Runner::start(&self.project.root, &self.build.artifact.environment, hear);
        let runner = runner.map_err(|error| problems::no_runner(&error.to_string()))?;
        let (image, code) = (self.build.image.clone(), code.clone());
        runner.send(ToRunner::Load { image, code, preview: preview.map(Into::into) });
        let process = Process { runner, heard, patience: self.patience };
        loop {
            if let FromRunner::Loaded(previews) = process.next("loading", process.deadline())? {
                return Ok((process, previews));
            }
        }
    }

    pub fn mount_fresh(&self, preview: Option<&str>, scheme: ColorScheme) -> Checked<Mounted> {
        self.mount(preview, &self.code, Ledger::default(), scheme)
    }

    /// Starts a view as a release does for a visitor, and lets each task run to its first wait.
    pub fn mount(
        &self,
        preview: Option<&str>,
        code: &Arc<Code>,
        ledger: Ledger,
        color_scheme: ColorScheme,
    ) -> Checked<Mounted> {
        let mut mounted = Mounted {
            process: self.load(preview, code)?.0,
            ledger: ledger.clone(),
            screen: Screen::default(),
            findings: Vec::new(),
            warnings: Vec::new(),
            first_tree: String::new(),
        };
        let rules = Permits::of(Mode::Run { shared: false }, true).rules(Rules::UNDO);
        let rules = Rules { is_start: true, ..rules };
        let traits = Traits { color_scheme, ..Traits::default() };
        let render = ToRunner::Render { ledger, rules, traits, tracing: false };
        mounted.ask(render, problems::FIRST_RENDER)?;
        mounted.ask(ToRunner::Request(Request::Start), "running `on_appear`")?;
        mounted.first_tree = mounted.tree_text(&self.project);
        mounted.ask(ToRunner::Request(Request::Poll), "running a task")?;
        Ok(mounted)
    }
}

impl Mounted {
    /// `activity` follows "while" in a message.
    pub fn ask(&mut self, message: ToRunner, activity: &str) -> Checked<()> {
        self.process.runner.send(message);
        let deadline = self.process.deadline();
        loop {
            match self.process.next(activity, deadline)? {
                FromRunner::Polled(update) => self.take(update)?,
                FromRunner::Rendered(update) | FromRunner::Answered(update) => {
                    return self.take(update);
                }
                FromRunner::Refused(_) => return Ok(()),
                _ => {}
            }
        }
    }

    fn take(&mut self, Update { mut frame, progress, panic }: Update) -> Checked<()> {
        if let Some(panic) = panic {
            return Err(panic.into());
        }
        self.screen
            .apply(&mut frame.patches)
            .map_err(|error| without_help(problems::unshowable(&error)))?;
        progress.changes.iter().for_each(|change| self.ledger.apply(change));
        match self.findings.is_empty() {
            true => self.findings = progress.findings,
            false => reconnect::amend(&mut self.findings, progress.findings),
        }
        self.warnings.extend(frame.warnings.iter().map(problems::warning));
        Ok(())
    }

    /// It is the same on any machine, and holds no secret.
    fn tree_text(&self, project: &Project) -> String {
        let (mut tree, elements) = (Tree::default(), inspect::masked(self.screen.elements()));
        tree.apply(&Patch::Insert { before: None, elements }).expect("they come from a tree");
        let slots = self.ledger.views().flat_map(|view| view.all_slots());
        let secrets =
            slots.filter(|slot| slot.is_secret()).filter_map(|slot| match &**slot.value()? {
                Value::Text(secret) if secret.len() >= SHORTEST_SECRET => Some(secret.as_str()),
                _ => None,
            });
        let root = project.root.to_string_lossy();
        let root = project.root.parent().map(|_| (&*root, "$APP"));
        let hidden = secrets.map(|secret| (secret, MASK.trim_matches('"'))).chain(root);
        hidden.fold(tree.to_string(), |text, (hidden, stand_in)| {
            let quoted = serde_json::Value::from(hidden).to_string();
            text.replace(&quoted[1..quoted.len() - 1], stand_in)
        })
    }
}

impl Process {
    fn deadline(&self) -> Instant {
        Instant::now() + self.patience
    }

    fn next(&self, activity: &str, deadline: Instant) -> Checked<FromRunner> {
        let problem = match self.heard.recv_deadline(deadline) {
            Ok(Heard::Message(message)) => match *message {
                FromRunner::Failed(failure) => problems::failure(failure),
                message => return Ok(message),
            },
            Ok(Heard::Ended { status, tail }) => {
                without_help(problems::ended(activity, &status, &tail))
            }
            Ok(Heard::Output(_)) | Err(_) => {
                self.runner.kill();
                let help = "look for an endless loop, or raise `timeout` in devhost.toml";
                Problem { help: Some(help.into()), ..problems::stuck(activity, self.patience) }
            }
        };
        Err(problem.into())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.runner.send(ToRunner::Stop);
        let deadline = Instant::now() + STOP_PATIENCE;
        while let Ok(Heard::Message(_)) = self.heard.recv_deadline(deadline) {}
    }
}

/// A host's advice is about the state that it keeps.
fn without_help(problem: Problem) -> Problem {
    Problem { help: None, ..problem }
}
