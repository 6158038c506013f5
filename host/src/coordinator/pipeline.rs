//! From a save to a library: the thread that joins `watch` to `build`.
//!
//! It is apart from the coordinator's, so that a build starts at once even while a large state is
//! being stored.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant, SystemTime};

use super::memo::Memo;
use crate::api::{Progress, Stage};
use crate::build::{Artifact, Builder, Diagnostics, Job, Stop};
use crate::config::Config;
use crate::project::Project;
use crate::runner::Image;
use crate::watch::{Inputs, Signal, Watcher};

/// How long a save that looks half done may take to finish, before it is built as it is.
const GRACE: Duration = Duration::from_millis(200);
const POLL_INTERVAL: Duration = Duration::from_millis(200);

pub enum BuildEvent {
    Started,
    Progress(Progress),
    Succeeded(Save, Arc<Build>),
    Failed(Save, Diagnostics),
    /// Cargo confirmed that the build remembered from the last run is current.
    Unchanged,
    Note(String),
}

/// What a build was for.
#[derive(Clone)]
pub struct Save {
    /// None for the first build.
    pub files: Vec<String>,
    pub noticed: Instant,
    pub stages: Vec<Stage>,
}

pub struct Build {
    pub image: Image,
    /// Its library is deleted some time after the last reference goes.
    pub artifact: Arc<Artifact>,
}

enum Message {
    Signal(Signal),
    /// The build of this number ended.
    Finished(u64),
    Rebuild,
    Stop,
}

/// Dropping it stops the thread.
pub struct Pipeline(flume::Sender<Message>);

impl Pipeline {
    pub fn rebuild(&self) {
        let _ = self.0.send(Message::Rebuild);
    }
}

impl Drop for Pipeline {
    fn drop(&mut self) {
        let _ = self.0.send(Message::Stop);
    }
}

type Emit = Arc<dyn Fn(BuildEvent) + Send + Sync>;

pub fn start(
    project: Project,
    config: &Config,
    emit: impl Fn(BuildEvent) + Send + Sync + 'static,
) -> Pipeline {
    let (sender, messages) = flume::unbounded();
    let (features, poll, own, signals) = (
        config.features.clone(),
        config.poll,
        sender.clone(),
        sender.clone(),
    );
    thread::spawn(move || {
        let _exit = super::ExitOnPanic;
        let state = State {
            builder: Some(Builder::new(project.clone(), features)),
            memo: Memo::new(&project),
            project,
            emit: Arc::new(emit),
            sender: own,
            watcher: Watcher::new(poll, move |signal| {
                drop(signals.send(Message::Signal(signal)))
            }),
            inputs: Inputs::default(),
            changed: BTreeSet::new(),
            noticed: Instant::now(),
            running: None,
            builds: 0,
            look_again: None,
            lock_changed: false,
        };
        state.run(&messages);
    });
    Pipeline(sender)
}

struct State {
    project: Project,
    emit: Emit,
    sender: flume::Sender<Message>,
    watcher: Watcher,
    inputs: Inputs,
    memo: Memo,
    /// A running build has it.
    builder: Option<Builder>,
    /// Since the last build that ran to its end.
    changed: BTreeSet<PathBuf>,
    noticed: Instant,
    running: Option<Running>,
    builds: u64,
    look_again: Option<Instant>,
    /// Cargo writes the lock file itself, so a change during a build must not cancel that build.
    lock_changed: bool,
}

type Outcome = Result<Option<Artifact>, Stop>;

struct Running {
    cancel: Box<dyn FnOnce() + Send>,
    thread: JoinHandle<(Builder, Job, Outcome)>,
    began: SystemTime,
}

impl State {
    fn run(mut self, messages: &flume::Receiver<Message>) {
        self.first_build();
        loop {
            let polling = self
                .watcher
                .is_polling()
                .then(|| Instant::now() + POLL_INTERVAL);
            let first = match self.look_again.or(polling) {
                Some(deadline) => messages.recv_deadline(deadline).ok(),
                None => messages.recv().ok(),
            };
            let overdue = self
                .look_again
                .take_if(|deadline| *deadline <= Instant::now())
                .is_some();
            let mut strongest = (overdue || first.is_none()).then_some(Signal::Saved);
            let (mut finished, mut forced) = (false, false);
            for message in first.into_iter().chain(messages.drain()) {
                match message {
                    Message::Signal(signal) => strongest = strongest.max(Some(signal)),
                    Message::Finished(number) => finished |= number == self.builds,
                    Message::Rebuild => forced = true,
                    Message::Stop => return self.cancel(),
                }
            }
            match strongest {
                Some(Signal::Stirring) => self.look_again = Some(Instant::now() + GRACE),
                Some(signal) => {
                    if signal == Signal::Rearranged {
                        self.watch(true);
                    }
                    finished &= !self.look(overdue);
                }
                None => {}
            }
            if finished {
                self.finish();
            }
            if finished {
                thread::sleep(Duration::from_millis(30));
                self.builder.iter_mut().for_each(Builder::stand_by);
            }
            if forced && self.running.is_none() {
                self.noticed = Instant::now();
                self.build(None);
            }
        }
    }

    /// Shows the last run's build at once if no input has changed, while cargo checks the rest.
    fn first_build(&mut self) {
        let remembered = self.memo.recall(&mut self.inputs);
        if let Some(artifact) = &remembered {
            self.deliver(artifact.clone(), Vec::new());
            self.watch(false);
        } else {
            self.follow_builder(SystemTime::now());
        }
        self.build(remembered);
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
            self.cancel();
            self.noticed = noticed;
            self.changed.extend(changed.iter().cloned());
        }
        if !overdue && changed.iter().any(|file| self.inputs.is_hollow(file)) {
            self.look_again = Some(noticed + GRACE);
        } else if (found || overdue) && self.running.is_none() && !self.changed.is_empty() {
            self.build(None);
        }
        found
    }

    fn build(&mut self, current: Option<Artifact>) {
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
            let _exit = super::ExitOnPanic;
            let outcome = builder.build(&changed, current.as_ref(), &mut job);
            let _ = sender.send(Message::Finished(number));
            (builder, job, outcome)
        });
        self.running = Some(Running {
            cancel,
            thread,
            began,
        });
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
        let Ok((builder, job, outcome)) = running.thread.join() else {
            return;
        };
        self.builder = Some(builder);
        job.notes
            .into_iter()
            .for_each(|note| (self.emit)(BuildEvent::Note(note)));
        let mut built = None;
        match outcome {
            Ok(Some(artifact)) => self.deliver(built.insert(artifact).clone(), job.stages),
            Ok(None) => (self.emit)(BuildEvent::Unchanged),
            Err(Stop::Failed(diagnostics)) => {
                let save = self.save(job.stages);
                (self.emit)(BuildEvent::Failed(save, diagnostics));
            }
            Err(Stop::Cancelled) => {}
        }

        // The build may have read files that nobody was watching yet.
        let late = self.follow_builder(running.began);
        let read = |file: &PathBuf| self.builder.iter().any(|builder| builder.has_read(file));
        self.changed.extend(
            late.into_iter()
                .filter(|file| !file.ends_with("Cargo.lock") && !read(file)),
        );
        self.look(!self.changed.is_empty());
        if let Some(artifact) = built.filter(|_| self.changed.is_empty()) {
            self.memo.remember(&artifact, &self.inputs);
            if std::mem::take(&mut self.lock_changed) {
                self.builder.iter_mut().for_each(Builder::forget_recipe);
                self.build(Some(artifact));
            }
        }
    }

    fn deliver(&mut self, artifact: Artifact, stages: Vec<Stage>) {
        let image = Image {
            library: artifact.library.clone(),
            workspace: artifact.workspace.clone(),
            package: self.project.root.clone(),
        };
        let (save, artifact) = (self.save(stages), Arc::new(artifact));
        (self.emit)(BuildEvent::Succeeded(
            save,
            Arc::new(Build {
                image,
                artifact: artifact.clone(),
            }),
        ));
        self.memo.tidy(artifact);
    }

    fn save(&mut self, stages: Vec<Stage>) -> Save {
        let files = std::mem::take(&mut self.changed)
            .iter()
            .map(|file| self.project.relative(file))
            .collect();
        Save {
            files,
            noticed: self.noticed,
            stages,
        }
    }

    /// Watches what the builder now wants. Gives the newly wanted files that changed after `since`.
    fn follow_builder(&mut self, since: SystemTime) -> Vec<PathBuf> {
        let wanted = self
            .builder
            .as_ref()
            .map(Builder::inputs)
            .unwrap_or_default();
        let late = self.inputs.want(wanted, since);
        self.watch(false);
        late
    }

    fn watch(&mut self, renew: bool) {
        self.watcher
            .watch(self.inputs.folders(&self.project.root), renew);
        if let Some(reason) = self.watcher.fallback_reason() {
            (self.emit)(BuildEvent::Note(format!(
                "{reason}, so devhost polls for changes"
            )));
        }
    }
}
