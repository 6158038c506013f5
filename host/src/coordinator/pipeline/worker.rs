//! The pipeline's loop: looks at each save, and patches literals or runs a build.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant, SystemTime};

use devhost_protocol::Literals;

use super::baseline::{Baseline, Texts};
use super::memo::Memo;
use super::reader::Reader;
use super::{Build, BuildEvent, Flaw, Message, Save, SaveKind};
use crate::api::Stage;
use crate::compile::{Artifact, Builder, Job, Stop};
use crate::config::Config;
use crate::edit::Sources;
use crate::project::Project;
use crate::watch::{Inputs, Scope, Signal, Wanted, Watcher, digest_of};

/// How long a save that looks half done may take to finish, before it is built as it is.
const GRACE: Duration = Duration::from_millis(200);
const POLL_INTERVAL: Duration = Duration::from_millis(200);

/// Chores wait this long after a build, to leave the cores to the runner and the browser.
const CHORES_DELAY: Duration = Duration::from_millis(40);

type Emit = Arc<dyn Fn(BuildEvent) + Send + Sync>;

pub struct Worker {
    project: Project,
    emit: Emit,
    sender: flume::Sender<Message>,
    watcher: Watcher,
    inputs: Inputs,
    assets: Inputs,
    memo: Memo,
    reader: Reader,
    /// A running build has it.
    builder: Option<Builder>,
    /// The last build, for as long as only its own sources have changed.
    baseline: Option<Baseline>,
    /// The remembered build, until cargo has confirmed it.
    unconfirmed: Option<Baseline>,
    /// The files that changed since the last result, and those that this result was for.
    changed: BTreeSet<PathBuf>,
    last_changed: BTreeSet<PathBuf>,
    noticed: Instant,
    is_first: bool,
    running: Option<Running>,
    builds: u64,
    look_again: Option<Instant>,
    chores_at: Option<Instant>,
    /// Cargo writes the lock file itself, so a change during a build must not cancel that build.
    lock_changed: bool,
}

type Outcome = Result<Option<Artifact>, Stop>;

struct Running {
    cancel: Box<dyn FnOnce() + Send>,
    thread: JoinHandle<(Builder, Job, Outcome)>,
    began: SystemTime,
}

fn is_due(deadline: &mut Option<Instant>) -> bool {
    deadline.take_if(|deadline| *deadline <= Instant::now()).is_some()
}

impl Worker {
    pub fn new(
        project: Project,
        config: &Config,
        emit: Emit,
        sender: flume::Sender<Message>,
    ) -> Self {
        let signals = sender.clone();
        Self {
            builder: Some(Builder::new(project.clone(), config.features.clone())),
            memo: Memo::new(&project, config.features.clone()),
            reader: Reader::new(project.clone()),
            project,
            emit,
            sender,
            watcher: Watcher::new(config.poll, move |signal| {
                drop(signals.send(Message::Signal(signal)))
            }),
            inputs: Inputs::default(),
            assets: Inputs::default(),
            baseline: None,
            unconfirmed: None,
            changed: BTreeSet::new(),
            last_changed: BTreeSet::new(),
            noticed: Instant::now(),
            is_first: true,
            running: None,
            builds: 0,
            look_again: None,
            chores_at: None,
            lock_changed: false,
        }
    }

    pub fn run(mut self, messages: &flume::Receiver<Message>) {
        self.first_build();
        loop {
            let polling = self.watcher.is_polling().then(|| Instant::now() + POLL_INTERVAL);
            let first = match self.look_again.or(polling).into_iter().chain(self.chores_at).min() {
                Some(deadline) => messages.recv_deadline(deadline).ok(),
                None => messages.recv().ok(),
            };
            let overdue = is_due(&mut self.look_again);
            let polled = first.is_none() && polling.is_some();
            let mut strongest = (overdue || polled).then_some(Signal::Saved);
            let (mut finished, mut flaw) = (false, None);
            for message in first.into_iter().chain(messages.drain()) {
                match message {
                    Message::Signal(signal) => strongest = strongest.max(Some(signal)),
                    Message::Finished(number) => finished |= number == self.builds,
                    Message::Rebuild(found) => flaw = Some(found),
                    Message::Stop => return self.cancel(),
                }
            }
            match strongest {
                Some(Signal::Writing) => self.look_again = Some(Instant::now() + GRACE),
                Some(signal) => {
                    if signal == Signal::Rearranged {
                        self.assets.find_folders();
                        self.inputs.find_folders();
                        self.watch(true);
                    }
                    finished &= !self.look(overdue);
                    if !self.assets.scan().is_empty() {
                        (self.emit)(BuildEvent::AssetsChanged);
                    }
                }
                None => {}
            }
            if finished {
                self.finish();
            }
            if let Some(flaw) = flaw {
                self.rebuild(flaw);
            }
            if is_due(&mut self.chores_at) {
                self.do_chores();
            }
        }
    }

    /// Shows the last run's build at once if it still fits, while cargo checks the rest.
    fn first_build(&mut self) {
        if let Some(mut baseline) = self.memo.recall(&mut self.inputs) {
            self.changed = baseline.edited(&self.inputs).cloned().collect();
            if let Some(code) = baseline
                .literals(&self.project, &self.inputs)
                .filter(|_| baseline.artifact.exists())
            {
                self.deliver(&baseline.artifact, code, SaveKind::First, Vec::new());
                self.unconfirmed = Some(baseline);
            }
        }
        let trees = [(self.project.assets(), Scope::Everything)].into();
        self.assets.want(Wanted { trees, ..Wanted::default() }, SystemTime::now());
        if self.unconfirmed.is_some() {
            self.watch(false);
        } else {
            self.follow_builder(SystemTime::now());
        }
        self.build(self.unconfirmed.as_ref().map(|baseline| baseline.artifact.clone()));
        // A save may have slipped in before the watches were set.
        self.look(false);
    }

    /// Looks for changes and acts on them. Gives whether the running build, if any, was cancelled.
    fn look(&mut self, overdue: bool) -> bool {
        let noticed = Instant::now();
        let mut changed = self.inputs.scan();
        if self.running.is_some() && changed.iter().all(|file| file.ends_with("Cargo.lock")) {
            self.lock_changed |= !std::mem::take(&mut changed).is_empty();
        }
        let found = !changed.is_empty();
        if found {
            self.noticed = noticed;
            self.changed.extend(changed.iter().cloned());
            for baseline in [&mut self.baseline, &mut self.unconfirmed] {
                baseline.take_if(|baseline| !changed.iter().all(|file| baseline.can_patch(file)));
            }
            // Cargo goes on confirming that build, and compiles what is on disk if it must.
            if self.unconfirmed.is_some() && self.patch() {
                return false;
            }
            self.cancel();
            self.unconfirmed = None;
        }
        if !overdue && changed.iter().any(|file| self.inputs.is_hollow(file)) {
            self.look_again = Some(noticed + GRACE);
        } else if (found || overdue)
            && self.running.is_none()
            && !self.changed.is_empty()
            && !self.patch()
        {
            self.build(None);
        }
        found
    }

    /// Gives whether other literals were all that the code on disk needed.
    fn patch(&mut self) -> bool {
        let Some(baseline) = self.baseline.as_mut().or(self.unconfirmed.as_mut()) else {
            return false;
        };
        let Some(code) = baseline.literals(&self.project, &self.inputs) else { return false };
        let (artifact, in_place) = (baseline.artifact.clone(), !baseline.has_loose_state);
        self.deliver(
            &artifact,
            code,
            SaveKind::Instant { in_place },
            vec![Stage::since("compare", self.noticed)],
        );
        self.chores_at = Some(Instant::now() + CHORES_DELAY);
        true
    }

    fn rebuild(&mut self, flaw: Flaw) {
        self.cancel();
        (self.baseline, self.unconfirmed) = (None, None);
        if let (Flaw::NeedsWholeLink(reason), Some(builder)) = (flaw, &mut self.builder) {
            builder.forgo_base(reason);
        }
        if self.changed.is_empty() {
            (self.changed, self.noticed) = (self.last_changed.clone(), Instant::now());
        }
        self.build(None);
    }

    fn build(&mut self, current: Option<Arc<Artifact>>) {
        let Some(mut builder) = self.builder.take() else {
            return;
        };
        self.builds += 1;
        let (emit, sender, number) = (self.emit.clone(), self.sender.clone(), self.builds);
        let mut job = Job::new(move |progress| emit(BuildEvent::Progress(progress)));
        let cancel = Box::new(job.canceller());
        let changed: Vec<PathBuf> = self.changed.iter().cloned().collect();
        let began = SystemTime::now();
        let thread = thread::spawn(move || {
            let _exit = crate::coordinator::ExitOnPanic;
            let outcome = builder.build(&changed, current.as_deref(), &mut job);
            let _ = sender.send(Message::Finished(number));
            (builder, job, outcome)
        });
        self.running = Some(Running { cancel, thread, began });
        (self.emit)(BuildEvent::Started);
    }

    fn cancel(&mut self) {
        if let Some(running) = self.running.take() {
            (running.cancel)();
            self.builder = running.thread.join().ok().map(|(builder, ..)| builder);
        }
    }

    fn finish(&mut self) {
        let Some(running) = self.running.take() else {
            return;
        };
        let Ok((builder, mut job, outcome)) = running.thread.join() else {
            return;
        };
        self.builder = Some(builder);
        job.notes.drain(..).for_each(|note| (self.emit)(BuildEvent::Note(note)));
        let (unconfirmed, mut built) = (self.unconfirmed.take(), None);
        match outcome {
            // The next save may come as soon as this one shows, so the texts are read first.
            Ok(Some(artifact)) => match self.compiled_sources(&artifact, &mut job.stages) {
                Ok(sources) => {
                    let (texts, artifact) = (self.compiled_texts(&artifact), Arc::new(artifact));
                    let code = (Literals::default(), sources.clone());
                    self.deliver(&artifact, code, SaveKind::Compiled, job.stages);
                    built = Some((artifact, sources, texts));
                }
                // Without the text that was compiled, its state could not follow the edit.
                Err(overtaken) => {
                    self.changed.insert(overtaken);
                    self.baseline = None;
                }
            },
            Ok(None) => {
                self.baseline = unconfirmed;
                (self.emit)(BuildEvent::Unchanged);
            }
            Err(Stop::Failed(diagnostics)) => {
                let save = self.save(SaveKind::Compiled, job.stages);
                (self.emit)(BuildEvent::Failed(save, diagnostics));
            }
            Err(Stop::Cancelled) => {}
        }
        self.chores_at = Some(Instant::now() + CHORES_DELAY);

        // The build may have read files that nobody was watching yet.
        let mut late = self.follow_builder(running.began);
        late.retain(|file| !file.ends_with("Cargo.lock") && !self.was_compiled(file));
        let is_new = built.is_some();
        if let Some((artifact, sources, texts)) = built {
            self.baseline = Some(Baseline::new(artifact, sources, texts, &self.inputs));
        }
        self.baseline.take_if(|baseline| !late.iter().all(|file| baseline.can_patch(file)));
        self.changed.extend(late);
        self.look(!self.changed.is_empty());

        let Some(baseline) = self.baseline.as_ref().filter(|_| is_new) else {
            return;
        };
        self.memo.remember(baseline, &self.inputs);
        if self.running.is_none()
            && std::mem::take(&mut self.lock_changed)
            && !self.builder.iter().any(Builder::has_read_lock)
        {
            let artifact = baseline.artifact.clone();
            self.builder.iter_mut().for_each(Builder::forget_recipe);
            self.unconfirmed = self.baseline.take();
            self.build(Some(artifact));
        }
    }

    fn was_compiled(&self, file: &Path) -> bool {
        self.builder.iter().any(|builder| builder.has_read(file))
    }

    /// All of a build's modules as rustc read them, or none if one has changed since.
    fn compiled_texts(&self, artifact: &Artifact) -> Texts {
        let read = |file: &PathBuf| {
            let text = match self.inputs.digest(file) {
                Some(_) => self.inputs.text(file)?,
                None => fs::read_to_string(file).ok().filter(|_| self.was_compiled(file))?,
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
        let (started, inputs, builder) = (Instant::now(), &self.inputs, &self.builder);
        let text = |file: &Path| {
            let bytes = fs::read(file).unwrap_or_default();
            let as_compiled = match inputs.digest(file) {
                None if artifact.modules.contains_key(file) => {
                    builder.iter().any(|builder| builder.has_read(file))
                }
                None => true,
                digest => digest == digest_of(&bytes),
            };
            as_compiled.then(|| String::from_utf8(bytes).unwrap_or_default())
        };
        let sources = self.reader.read(&artifact.sources, |file| inputs.digest(file), text)?;
        stages.push(Stage::since("parse", started));
        Ok(sources)
    }

    fn do_chores(&mut self) {
        if let Some(builder) = &mut self.builder {
            builder.stand_by();
            self.memo.tidy();
        }
    }

    fn deliver(
        &mut self,
        artifact: &Arc<Artifact>,
        (literals, sources): (Literals, Sources),
        kind: SaveKind,
        stages: Vec<Stage>,
    ) {
        let save = self.save(kind, stages);
        (self.emit)(BuildEvent::Succeeded(
            save,
            Box::new(Build::new(&self.project, artifact.clone(), literals, sources)),
        ));
        self.memo.hold(artifact);
    }

    fn save(&mut self, kind: SaveKind, stages: Vec<Stage>) -> Save {
        self.last_changed = std::mem::take(&mut self.changed);
        let files = self.last_changed.iter().map(|file| self.project.relative(file)).collect();
        let kind = if std::mem::take(&mut self.is_first) { SaveKind::First } else { kind };
        Save { kind, files, noticed: self.noticed, stages }
    }

    /// Watches what the builder now wants. Gives the newly wanted files that changed after `since`.
    fn follow_builder(&mut self, since: SystemTime) -> Vec<PathBuf> {
        let wanted = self.builder.as_ref().map(Builder::inputs).unwrap_or_default();
        let late = self.inputs.want(wanted, since);
        self.watch(false);
        late
    }

    fn watch(&mut self, renew: bool) {
        let folders = [&self.inputs, &self.assets]
            .into_iter()
            .flat_map(|inputs| inputs.folders(&self.project.root));
        self.watcher.watch(folders.collect(), renew);
        if let Some(reason) = self.watcher.fallback_reason() {
            (self.emit)(BuildEvent::Note(format!("{reason}, so devhost polls for changes")));
        }
    }
}
