//! The effects that compare, build and check, and deliver what comes of that.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use super::baseline::{self, Baseline, Texts, not_patchable};
use super::checker::Checker;
use super::compiler::{Finished, Made};
use super::worker::{BuildEvent, Message, Worker};
use crate::api::Stage;
use crate::compile::{Artifact, Builder, Job, Stop};
use crate::edit::Sources;
use crate::edit::patch::Order;
use crate::pipeline::{
    Build, Changes, Files, Goal, Input, Need, Outcome, RebuildReason, Save, SaveKind,
};
use crate::watch::digest_of;

/// What is known of the save in hand.
#[derive(Default)]
pub struct Attempt {
    orders: Vec<Order>,
    /// Those of its patches.
    stages: Vec<Stage>,
    /// Why it takes a whole build.
    why: Option<String>,
}

impl Worker {
    pub(super) fn compare(&mut self, changes: &Changes) -> Result<Need, String> {
        let started = if self.attempt.stages.is_empty() { changes.noticed } else { Instant::now() };
        let baseline = self.baseline.as_mut().ok_or("there is no build to compare with")?;
        if let Some(file) = changes.files.iter().find(|file| !baseline.can_patch(file)) {
            self.baseline = None;
            return Err(not_patchable(&self.project.relative(file)));
        }
        if changes.first && !baseline.artifact.exists() {
            return Err("the last run's library is gone".into());
        }
        let need =
            baseline.need(&self.project, &self.files.inputs, &mut self.reader, self.next_patch)?;
        self.attempt.stages.extend((!changes.first).then(|| Stage::since("compare", started)));
        match need {
            baseline::Need::Patches(orders) => {
                let builder = self.compiler.builder.as_ref();
                if !builder.is_some_and(|builder| builder.can_patch(&baseline.artifact)) {
                    return Err("cargo has not confirmed the last whole build, or that has been overwritten".into());
                }
                self.next_patch += orders.len() as u32;
                self.attempt.orders = orders;
                Ok(Need::Patch)
            }
            baseline::Need::Nothing(build) => {
                let same_code = self
                    .delivered
                    .as_ref()
                    .is_none_or(|it| it.has_patches_of(&build.image.revised));
                let was_compiled = self.attempt.stages.iter().any(|stage| stage.name == "rustc");
                let kind = match same_code && !was_compiled {
                    true => SaveKind::Instant { in_place: true },
                    false => SaveKind::Patched,
                };
                let (accepted, save) = (build.is_accepted, self.save(changes, kind, Vec::new()));
                self.deliver(save, build);
                Ok(Need::Nothing { accepted })
            }
        }
    }

    pub(super) fn build(&mut self, changed: Files, goal: Goal) {
        let last = self.baseline.as_ref().map(|last| last.artifact.clone());
        if !self.compiler.has_started() {
            match last.as_ref().filter(|_| goal == Goal::Confirm) {
                Some(_) => self.files.watch(false),
                None => drop(self.follow_builder(SystemTime::now())),
            }
        }
        let (emit, sender) = (self.emit.clone(), self.sender.clone());
        let job = Job::new(move |progress| emit(BuildEvent::Progress(progress)));
        let done = move |number| drop(sender.send(Message::Finished(number)));
        if let Some(whole) = last.clone().filter(|_| goal == Goal::Patch) {
            let orders = std::mem::take(&mut self.attempt.orders);
            let build = move |builder: &mut Builder, job: &mut Job| {
                let patch =
                    |order: Order| builder.patch(&whole, &order, job).map(|it| (order.patch, it));
                Made::Patches(orders.into_iter().map(patch).collect())
            };
            self.compiler.start(job, build, done);
            (self.emit)(BuildEvent::Started { is_whole: false });
            // They are needed next, and the compiler leaves a core free.
            let outlines =
                |it: &Baseline| it.outlines(&self.project, &self.files.inputs, &mut self.reader);
            self.baseline.as_ref().map(outlines);
            return;
        }
        let current = last.filter(|_| goal == Goal::Confirm);
        self.attempt.why = if let Goal::Whole(reason) = goal { Some(reason) } else { None };
        // Cargo has not heard of the files that patches took care of.
        let changed = changed.into_iter().chain(self.patched.clone()).chain(self.loops.begin());
        let changed: Vec<PathBuf> = changed.collect();
        let build = move |builder: &mut Builder, job: &mut Job| {
            Made::Whole(builder.build(&changed, current.as_deref(), job).into())
        };
        self.compiler.start(job, build, done);
        (self.emit)(BuildEvent::Started { is_whole: true });
    }

    pub(super) fn collect(
        &mut self,
        changes: &Changes,
        Finished { mut job, made, began }: Finished,
    ) -> Input {
        job.notes.drain(..).for_each(|note| (self.emit)(BuildEvent::Note(note)));
        let outcome = match made {
            Made::Whole(made) => return self.collect_whole(changes, *made, job, began),
            Made::Patches(Ok(patches)) => {
                if let Some(baseline) = &mut self.baseline {
                    patches.into_iter().for_each(|(patch, file)| baseline.add_patch(patch, file));
                }
                self.attempt.stages.append(&mut job.stages);
                Outcome::Patched
            }
            Made::Patches(Err(Stop::Failed(errors))) => {
                tracing::info!("the patch does not compile:\n{}", errors.coloured);
                Outcome::NoPatch(format!("a patch does not compile ({})", errors.headline()))
            }
            Made::Patches(Err(Stop::Cancelled)) => Outcome::Nothing,
        };
        Input::Collected { outcome, late: Files::new() }
    }

    fn collect_whole(
        &mut self,
        changes: &Changes,
        made: Result<Option<Artifact>, Stop>,
        mut job: Job,
        began: SystemTime,
    ) -> Input {
        let (mut built, mut late, mut result) = (None, Files::new(), Outcome::Nothing);
        match made {
            // The next save may come as soon as this one shows, so the texts are read first.
            Ok(Some(artifact)) => match self.compiled_sources(&artifact, &mut job.stages) {
                Ok(sources) => {
                    let texts = self.compiled_texts(&artifact);
                    let baseline = built.insert(Baseline::new(artifact.into(), sources, texts));
                    let save = self.save(changes, SaveKind::Compiled, job.stages);
                    self.deliver(save, baseline.build(&self.project).into());
                    self.patched.clear();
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
                (self.emit)(BuildEvent::Failed(Save { why: None, ..save }, diagnostics));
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
        if let Some(mut baseline) = built {
            baseline.note_inputs(&self.files.inputs);
            if late.iter().all(|file| baseline.can_patch(file)) {
                self.cache.remember(&baseline, &self.files.inputs);
            }
            let accepted = self.baseline.insert(baseline).has_been_accepted();
            let unread = self.compiler.builder.as_mut().filter(|builder| !builder.has_read_lock());
            let lock_unread = unread.map(Builder::forget_recipe).is_some();
            result = Outcome::Built { accepted, lock_unread };
        }
        Input::Collected { outcome: result, late }
    }

    pub(super) fn check(&mut self) -> Option<Input> {
        let edited = self.baseline.as_ref().map(Baseline::differing).unwrap_or_default();
        let Some(checks) = self.compiler.builder.as_ref().and_then(|it| it.checks(&edited)) else {
            return Some(Input::Rebuild(RebuildReason::NeedsCompiler));
        };
        let sender = self.sender.clone();
        self.checker = Some(Checker::start(checks, move || drop(sender.send(Message::Checked))));
        None
    }

    pub(super) fn judge(&mut self, changes: &Changes) -> Option<Input> {
        let verdict = self.checker.take()?.verdict();
        let baseline = self.baseline.as_mut()?;
        baseline.judged(verdict.is_ok());
        if !baseline.has_been_accepted() {
            // The fault may be in the whole build itself, which must then not be shown again.
            self.baseline = None;
            self.cache.forget();
        }
        if let (Err(_), Some(builder)) = (&verdict, &mut self.compiler.builder) {
            builder.expect_errors();
        }
        let is_intact = || self.compiler.builder.as_ref().is_some_and(Builder::is_intact);
        match verdict {
            Ok(warnings) => {
                tracing::info!("rustc accepts the real sources");
                (self.emit)(BuildEvent::Accepted(warnings));
            }
            Err(Stop::Failed(errors)) if errors.blames_the_code && is_intact() => {
                tracing::info!("rustc refuses the real sources, so the edit is taken back");
                let save = self.save(changes, SaveKind::Patched, Vec::new());
                (self.emit)(BuildEvent::Refused(save, errors));
            }
            Err(_) => return Some(Input::Rebuild(RebuildReason::NeedsCompiler)),
        }
        None
    }

    /// All of a build's modules as rustc read them, or none if one has changed since.
    fn compiled_texts(&self, artifact: &Artifact) -> Texts {
        let read = |file: &PathBuf| {
            let text = match self.files.inputs.digest(file) {
                Some(_) => self.files.inputs.text(file)?,
                None => {
                    fs::read_to_string(file).ok().filter(|_| self.is_as_built(artifact, file))?
                }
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
                None if compiler.is_source(file) && artifact.modules.contains_key(file) => {
                    compiler.has_read(file)
                }
                None => true,
                digest => digest == digest_of(&bytes),
            };
            as_compiled.then(|| String::from_utf8(bytes).unwrap_or_default())
        };
        let sources = self.reader.read(&artifact.sources, |file| inputs.digest(file), text)?;
        self.reader.keep_only(&artifact.sources);
        stages.push(Stage::since("parse", started));
        Ok(sources)
    }

    /// Cargo builds the other crates, so their opened copies are all that there is to compare with.
    fn is_as_built(&self, artifact: &Artifact, file: &Path) -> bool {
        let is_opened = artifact.opened.as_ref().is_ok_and(|it| it.versions.contains_key(file));
        self.compiler.has_read(file) || (is_opened && !self.compiler.is_source(file))
    }

    fn deliver(&mut self, save: Save, build: Box<Build>) {
        let artifact = build.artifact.clone();
        self.delivered = Some(build.image.revised.clone());
        (self.emit)(BuildEvent::Succeeded(save, build));
        self.cache.hold(&artifact);
        self.patched.extend(self.baseline.iter().flat_map(Baseline::differing));
    }

    fn save(&mut self, changes: &Changes, kind: SaveKind, last_stages: Vec<Stage>) -> Save {
        let Attempt { stages, why, .. } = std::mem::take(&mut self.attempt);
        Save {
            kind: if changes.first { SaveKind::First } else { kind },
            files: changes.files.iter().map(|file| self.project.relative(file)).collect(),
            noticed: changes.noticed,
            stages: [stages, last_stages].concat(),
            why: why.filter(|_| !changes.first),
        }
    }

    /// Watches what the builder now wants. Gives the newly wanted files that changed after `since`.
    fn follow_builder(&mut self, since: SystemTime) -> Vec<PathBuf> {
        let wanted = self.compiler.builder.as_ref().map(Builder::inputs).unwrap_or_default();
        self.files.follow(wanted, since)
    }
}
