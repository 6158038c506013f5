//! The pipeline's loop: feeds it what happens on disk, and carries out its effects.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::baseline::Baseline;
use super::cache::BuildCache;
use super::checker::Checker;
use super::compiler::Compiler;
use super::delivery::Attempt;
use super::files::WatchedFiles;
use super::loops::Loops;
use super::reader::Reader;
use crate::api::Progress;
use crate::compile::{Builder, Diagnostics};
use crate::config::Config;
use crate::pipeline::{Build, Effect, Files, Input, Need, Pipeline, RebuildReason, Save};
use crate::project::Project;
use crate::runner::Revised;
use crate::watch::{Signal, Watcher};

const POLL_INTERVAL: Duration = Duration::from_millis(200);

pub enum BuildEvent {
    Started {
        is_whole: bool,
    },
    Progress(Progress),
    Succeeded(Save, Box<Build>),
    Failed(Save, Diagnostics),
    /// Cargo confirmed that the build on screen is current.
    Unchanged,
    /// rustc has accepted the sources of the last build, with these warnings.
    Accepted(Diagnostics),
    /// It has refused them.
    Refused(Save, Diagnostics),
    /// All that was on disk at this barrier has been delivered and judged.
    Passed(u64),
    AssetsChanged,
    Note(String),
    /// Warnings about the files that set off one build after another, in place of the last ones.
    Loops(Vec<String>),
}

pub enum Message {
    Signal(Signal),
    /// The build of this number ended.
    Finished(u64),
    Checked,
    Rebuild(RebuildReason),
    Barrier(u64),
    Stop,
}

type Emit = Arc<dyn Fn(BuildEvent) + Send + Sync>;

pub struct Worker {
    pub(super) project: Project,
    pub(super) emit: Emit,
    pub(super) sender: flume::Sender<Message>,
    pub(super) files: WatchedFiles,
    pub(super) compiler: Compiler,
    pub(super) checker: Option<Checker>,
    pub(super) cache: BuildCache,
    pub(super) loops: Loops,
    pub(super) reader: Reader,
    /// The last whole build, for as long as only its modules have changed.
    pub(super) baseline: Option<Baseline>,
    /// The files whose edits were shown without a whole build.
    pub(super) patched: Files,
    pub(super) next_patch: u32,
    /// The patches of the last build that was delivered.
    pub(super) delivered: Option<Arc<Revised>>,
    pub(super) attempt: Attempt,
}

impl Worker {
    pub fn new(
        project: Project,
        config: &Config,
        emit: Emit,
        sender: flume::Sender<Message>,
    ) -> Self {
        let signals = sender.clone();
        let watcher =
            Watcher::new(config.poll, move |signal| drop(signals.send(Message::Signal(signal))));
        let mut files = WatchedFiles::new(&project, watcher);
        let cache = BuildCache::new(&project, config.features.clone());
        Self {
            baseline: cache.recall(&mut files.inputs),
            compiler: Compiler::new(Builder::new(project.clone(), config)),
            loops: Loops::default(),
            checker: None,
            patched: Files::new(),
            next_patch: 1,
            delivered: None,
            attempt: Attempt::default(),
            reader: Reader::new(project.clone()),
            project,
            emit,
            sender,
            files,
            cache,
        }
    }

    pub fn run(mut self, messages: &flume::Receiver<Message>) {
        let edited = self.baseline.iter().flat_map(|last| last.edited(&self.files.inputs));
        let (mut pipeline, effects) = Pipeline::start(edited.cloned().collect(), Instant::now());
        self.carry_out(&mut pipeline, effects);
        let mut fallback = None;
        loop {
            if let Some(reason) = self.files.watcher.fallback_reason()
                && fallback.replace(reason.to_string()).is_none()
            {
                (self.emit)(BuildEvent::Note(format!("{reason}, so devhost polls for changes")));
            }
            let polling = self.files.watcher.is_polling().then(|| Instant::now() + POLL_INTERVAL);
            let first = match pipeline.deadline().into_iter().chain(polling).min() {
                Some(deadline) => messages.recv_deadline(deadline).ok(),
                None => messages.recv().ok(),
            };
            // A burst of signals calls for one look, and that comes first: it may cancel a build.
            let mut strongest = (first.is_none() && polling.is_some()).then_some(Signal::Saved);
            let mut others = Vec::new();
            for message in first.into_iter().chain(messages.drain()) {
                match message {
                    Message::Signal(signal) => strongest = strongest.max(Some(signal)),
                    other => others.push(other),
                }
            }
            for message in strongest.map(Message::Signal).into_iter().chain(others) {
                let input = match message {
                    Message::Signal(signal) => Input::Signal(signal),
                    Message::Finished(build) if self.compiler.is_running(build) => Input::Finished,
                    Message::Checked if self.checker.as_ref().is_some_and(Checker::has_ended) => {
                        Input::Finished
                    }
                    Message::Finished(_) | Message::Checked => continue,
                    Message::Rebuild(reason) => Input::Rebuild(reason),
                    Message::Barrier(number) => Input::Barrier(number),
                    Message::Stop => return self.compiler.cancel(),
                };
                if matches!(input, Input::Signal(Signal::Rearranged)) {
                    self.files.renew();
                }
                let effects = pipeline.handle(input, Instant::now());
                self.carry_out(&mut pipeline, effects);
            }
            let effects = pipeline.handle(Input::Time, Instant::now());
            self.carry_out(&mut pipeline, effects);
        }
    }

    fn carry_out(&mut self, pipeline: &mut Pipeline, effects: Vec<Effect>) {
        let mut effects = VecDeque::from(effects);
        let mut looked = false;
        while let Some(effect) = effects.pop_front() {
            looked |= matches!(effect, Effect::Look { .. });
            let asked = Instant::now();
            if let Some(answer) = self.apply(effect) {
                // A save's time counts from before the look that found it.
                let now =
                    if matches!(answer, Input::Looked { .. }) { asked } else { Instant::now() };
                effects.extend(pipeline.handle(answer, now));
            }
        }
        if looked && !self.files.assets.scan().is_empty() {
            (self.emit)(BuildEvent::AssetsChanged);
        }
    }

    fn apply(&mut self, effect: Effect) -> Option<Input> {
        match effect {
            Effect::Look { overdue } => {
                let changed = self.files.inputs.scan().into_iter().collect();
                let changed = self.loops.sift(changed, self.compiler.is_busy(), Instant::now());
                let hollow = changed.iter().any(|file| self.files.inputs.is_hollow(file));
                return Some(Input::Looked { changed, hollow, overdue });
            }
            Effect::Compare(changes) => {
                return Some(Input::Compared(self.compare(&changes).unwrap_or_else(Need::Whole)));
            }
            Effect::Check => return self.check(),
            Effect::Judge(changes) => return self.judge(&changes),
            Effect::Collect(changes) => {
                let finished = self.compiler.finish()?;
                return Some(self.collect(&changes, finished));
            }
            Effect::Build { files, goal } => self.build(files, goal),
            Effect::Cancel => {
                self.compiler.cancel();
                (self.checker, self.attempt) = (None, Attempt::default());
            }
            Effect::Pass(barrier) => (self.emit)(BuildEvent::Passed(barrier)),
            Effect::ForgetBaseline => self.baseline = None,
            Effect::ForgoBase(reason) => self.compiler.builder.as_mut()?.forgo_base(reason),
            Effect::Tidy => {
                self.compiler.builder.as_mut()?.stand_by(self.next_patch);
                self.cache.tidy();
                self.baseline
                    .iter()
                    .flat_map(|it| &it.artifact.opened)
                    .for_each(|it| _ = it.crates());
                crate::platform::release_memory();
            }
        }
        None
    }
}
