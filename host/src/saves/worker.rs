//! The pipeline's loop: feeds it what happens on disk, and carries out its effects.

use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use devhost_protocol::Literals;

use super::baseline::{Baseline, Texts};
use super::cache::BuildCache;
use super::compiler::{Compiler, Finished};
use super::files::WatchedFiles;
use super::loops::Loops;
use super::reader::Reader;
use crate::api::{Progress, Stage};
use crate::compile::{Artifact, Builder, Diagnostics, Job, Stop};
use crate::config::Config;
use crate::edit::Sources;
use crate::pipeline::{
    Build, Changes, Effect, Files, Input, Outcome, Pipeline, RebuildReason, Save, SaveKind,
};
use crate::project::Project;
use crate::watch::{Signal, Watcher, digest_of};

const POLL_INTERVAL: Duration = Duration::from_millis(200);

pub enum BuildEvent {
    Started,
    Progress(Progress),
    Succeeded(Save, Box<Build>),
    Failed(Save, Diagnostics),
    /// Cargo confirmed that the build on screen is current.
    Unchanged,
    AssetsChanged,
    Note(String),
    /// Warnings about the files that set off one build after another, in place of the last ones.
    Loops(Vec<String>),
}

pub enum Message {
    Signal(Signal),
    /// The build of this number ended.
    Finished(u64),
    Rebuild(RebuildReason),
    Stop,
}

type Emit = Arc<dyn Fn(BuildEvent) + Send + Sync>;

pub struct Worker {
    project: Project,
    emit: Emit,
    sender: flume::Sender<Message>,
    files: WatchedFiles,
    compiler: Compiler,
    cache: BuildCache,
    loops: Loops,
    reader: Reader,
    /// The last build, for as long as only its own sources have changed.
    baseline: Option<Baseline>,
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
                    Message::Finished(_) => continue,
                    Message::Rebuild(reason) => Input::Rebuild(reason),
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
            Effect::Patch(changes) => return Some(Input::Patched(self.patch(&changes))),
            Effect::Collect(changes) => {
                let finished = self.compiler.finish()?;
                return Some(self.collect(&changes, finished));
            }
            Effect::Build { files, confirm } => self.build(files, confirm),
            Effect::Cancel => self.compiler.cancel(),
            Effect::ForgetBaseline => self.baseline = None,
            Effect::ForgoBase(reason) => self.compiler.builder.as_mut()?.forgo_base(reason),
            Effect::Tidy => {
                self.compiler.builder.as_mut()?.stand_by();
                self.cache.tidy();
            }
        }
        None
    }

    fn patch(&mut self, changes: &Changes) -> Result<(), String> {
        let baseline = self.baseline.as_mut().ok_or("there is no build to compare with")?;
        if let Some(file) = changes.files.iter().find(|file| !baseline.can_patch(file)) {
            self.baseline = None;
            return Err(format!("{} has no literals to patch", self.project.relative(file)));
        }
        if changes.first && !baseline.artifact.exists() {
            return Err("the last run's library is gone".into());
        }
        let code = baseline.literals(&self.project, &self.files.inputs)?;
        let artifact = baseline.artifact.clone();
        let stages = (!changes.first).then(|| Stage::since("compare", changes.noticed));
        let save = self.save(changes, SaveKind::Instant { in_place: true }, Vec::from_iter(stages));
        self.deliver(save, &artifact, code);
        Ok(())
    }

    fn build(&mut self, changed: Files, confirm: bool) {
        let current = self.baseline.as_ref().filter(|_| confirm).map(|last| last.artifact.clone());
        if !self.compiler.has_started() {
            match current {
                Some(_) => self.files.watch(false),
                None => drop(self.follow_builder(SystemTime::now())),
            }
        }
        let (emit, sender) = (self.emit.clone(), self.sender.clone());
        let job = Job::new(move |progress| emit(BuildEvent::Progress(progress)));
        let done = move |number| drop(sender.send(Message::Finished(number)));
        self.compiler.start(
            changed.into_iter().chain(self.loops.begin()).collect(),
            current,
            job,
            done,
        );
        (self.emit)(BuildEvent::Started);
    }

    fn collect(&mut self, changes: &Changes, finished: Finished) -> Input {
        let Finished { mut job, outcome, began } = finished;
        job.notes.drain(..).for_each(|note| (self.emit)(BuildEvent::Note(note)));
        let (mut built, mut late, mut result) = (None, Files::new(), Outcome::Nothing);
        match outcome {
            // The next save may come as soon as this one shows, so the texts are read first.
            Ok(Some(artifact)) => match self.compiled_sources(&artifact, &mut job.stages) {
                Ok(sources) => {
                    let (texts, artifact) = (self.compiled_texts(&artifact), Arc::new(artifact));
                    let save = self.save(changes, SaveKind::Compiled, job.stages);
                    self.deliver(save, &artifact, (Literals::default(), sources.clone()));
                    built = Some((artifact, sources, texts));
                }
                // Without the text that was compiled, its state could not follow the edit.
                Err(overtaken) => {
                    late.insert(overtaken);
                    self.baseline = None;
                }
            },
            Ok(None) => (self.emit)(BuildEvent::Unchanged),
            Err(Stop::Failed(diagnostics)) => {
                let save = self.save(changes, SaveKind::Compiled, job.stages);
                (self.emit)(BuildEvent::Failed(save, diagnostics));
                result = Outcome::Failed;
            }
            Err(Stop::Cancelled) => {}
        }

        let data = self.compiler.builder.as_ref().map(Builder::data_files).unwrap_or_default();
        self.loops.end(&changes.files, data, Instant::now());
        if let Some(warnings) = self.loops.new_warnings(|file| self.project.relative(file)) {
            (self.emit)(BuildEvent::Loops(warnings));
        }

        // The build may have read files that nobody was watching yet.
        let unwatched = self.follow_builder(began).into_iter();
        late.extend(
            unwatched.filter(|file| !file.ends_with("Cargo.lock") && !self.compiler.has_read(file)),
        );
        if let Some((artifact, sources, texts)) = built {
            let baseline = Baseline::new(artifact, sources, texts, &self.files.inputs);
            if late.iter().all(|file| baseline.can_patch(file)) {
                self.cache.remember(&baseline, &self.files.inputs);
            }
            self.baseline = Some(baseline);
            let unread = self.compiler.builder.as_mut().filter(|builder| !builder.has_read_lock());
            result = Outcome::Built { lock_unread: unread.map(Builder::forget_recipe).is_some() };
        }
        Input::Collected { outcome: result, late }
    }

    /// All of a build's modules as rustc read them, or none if one has changed since.
    fn compiled_texts(&self, artifact: &Artifact) -> Texts {
        let read = |file: &PathBuf| {
            let text = match self.files.inputs.digest(file) {
                Some(_) => self.files.inputs.text(file)?,
                None => fs::read_to_string(file).ok().filter(|_| self.compiler.has_read(file))?,
            };
            Some((file.clone(), text))
        };
        artifact.modules.keys().map(read).collect::<Option<_>>().unwrap_or_default()
    }

    /// The outlines of a build's sources, or a file that has changed since rustc read it.
    fn compiled_sources(
        &mut self,
        artifact: &Artifact,
        stages: &mut Vec<Stage>,
    ) -> Result<Sources, PathBuf> {
        let (started, inputs, compiler) = (Instant::now(), &self.files.inputs, &self.compiler);
        let text = |file: &Path| {
            let bytes = fs::read(file).unwrap_or_default();
            let as_compiled = match inputs.digest(file) {
                None if artifact.modules.contains_key(file) => compiler.has_read(file),
                None => true,
                digest => digest == digest_of(&bytes),
            };
            as_compiled.then(|| String::from_utf8(bytes).unwrap_or_default())
        };
        let sources = self.reader.read(&artifact.sources, |file| inputs.digest(file), text)?;
        stages.push(Stage::since("parse", started));
        Ok(sources)
    }

    fn deliver(
        &mut self,
        save: Save,
        artifact: &Arc<Artifact>,
        (literals, sources): (Literals, Sources),
    ) {
        let build = Build::new(&self.project.root, artifact.clone(), literals, sources);
        (self.emit)(BuildEvent::Succeeded(save, Box::new(build)));
        self.cache.hold(artifact);
    }

    fn save(&self, changes: &Changes, kind: SaveKind, stages: Vec<Stage>) -> Save {
        Save {
            kind: if changes.first { SaveKind::First } else { kind },
            files: changes.files.iter().map(|file| self.project.relative(file)).collect(),
            noticed: changes.noticed,
            stages,
        }
    }

    /// Watches what the builder now wants. Gives the newly wanted files that changed after `since`.
    fn follow_builder(&mut self, since: SystemTime) -> Vec<PathBuf> {
        let wanted = self.compiler.builder.as_ref().map(Builder::inputs).unwrap_or_default();
        self.files.follow(wanted, since)
    }
}
