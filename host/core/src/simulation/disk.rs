//! The pipeline, with a disk and a compiler that do what the simulation says.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use super::app::{Body, Defect, Snag, Source};
use crate::compile::Artifact;
use crate::pipeline::{
    Build, Changes, Effect, Files, Goal, Input, Need, Outcome, Pipeline, Save, SaveKind,
};
use crate::runner::Revised;

pub enum News {
    Started,
    Succeeded(Save, Box<Build>),
    Failed(Save),
    Unchanged,
    Accepted,
    Refused(Save),
    Passed(u64),
}

/// The last whole build, and what has happened to it since.
struct Baseline {
    built: Source,
    artifact: Arc<Artifact>,
    patches: Vec<Body>,
    told: (Body, Arc<Revised>),
    accepted: Option<Body>,
}

impl Baseline {
    fn of(built: Source) -> Self {
        let (artifact, told) = (built.compile(), (built.body, built.revised()));
        Self { built, artifact, patches: vec![built.body], told, accepted: Some(built.body) }
    }
}

pub struct Disk {
    pub pipeline: Pipeline,
    pub source: Source,
    /// Whether the last save is still empty.
    pub hollow: bool,
    /// Whether the pipeline has yet to hear of it.
    pub signalled: bool,
    pub news: VecDeque<News>,
    /// The source that the running build has read.
    pub building: Option<(Source, Goal)>,
    /// The same for a check, until it has ended.
    pub checking: Option<Source>,
    checked: Option<Source>,
    pub builds: u32,
    seen: Source,
    baseline: Option<Baseline>,
}

impl Disk {
    /// With `remembered`, the last run left a build of the first source.
    pub fn start(remembered: bool, now: Instant) -> Self {
        let (pipeline, effects) = Pipeline::start(Files::new(), now);
        let source = Source::default();
        let mut disk = Self {
            pipeline,
            source,
            hollow: false,
            signalled: false,
            news: VecDeque::new(),
            building: None,
            checking: None,
            checked: None,
            builds: 0,
            seen: source,
            baseline: remembered.then(|| Baseline::of(source)),
        };
        disk.carry_out(effects, now);
        disk
    }

    pub fn feed(&mut self, input: Input, now: Instant) {
        let effects = self.pipeline.handle(input, now);
        self.carry_out(effects, now);
    }

    pub fn finish_check(&mut self, now: Instant) {
        // A check runs again if the file is touched meanwhile.
        self.checked = self.checking.take().map(|_| self.source);
        self.feed(Input::Finished, now);
    }

    fn carry_out(&mut self, effects: Vec<Effect>, now: Instant) {
        let mut effects = VecDeque::from(effects);
        while let Some(effect) = effects.pop_front() {
            if let Some(answer) = self.apply(effect) {
                effects.extend(self.pipeline.handle(answer, now));
            }
        }
    }

    fn apply(&mut self, effect: Effect) -> Option<Input> {
        match effect {
            Effect::Look { overdue } => {
                let differs = std::mem::replace(&mut self.seen, self.source) != self.source;
                let changed = differs.then(|| "lib.rs".into()).into_iter().collect();
                return Some(Input::Looked { changed, hollow: self.hollow, overdue });
            }
            Effect::Compare(changes) => return Some(Input::Compared(self.compare(&changes))),
            Effect::Build { goal, .. } => {
                assert!(self.building.is_none() && self.checking.is_none(), "two builds at once");
                (self.building, self.builds) = (Some((self.seen, goal)), self.builds + 1);
                self.news.push_back(News::Started);
            }
            Effect::Collect(changes) => {
                let outcome = self.collect(&changes);
                return Some(Input::Collected { outcome, late: Files::new() });
            }
            Effect::Check => self.checking = Some(self.source),
            Effect::Judge(changes) => self.judge(&changes),
            Effect::Cancel => (self.building, self.checking, self.checked) = (None, None, None),
            Effect::Pass(barrier) => self.news.push_back(News::Passed(barrier)),
            Effect::ForgetBaseline => self.baseline = None,
            Effect::ForgoBase(_) => {}
            Effect::Tidy => assert!(self.building.is_none(), "tidying during a build"),
        }
        None
    }

    fn compare(&mut self, changes: &Changes) -> Need {
        let (source, is_free) = (self.seen, self.building.is_none() && !changes.first);
        let Some(baseline) = self.baseline.as_mut().filter(|it| it.built.code == source.code)
        else {
            return Need::Whole(String::new());
        };
        if !baseline.patches.contains(&source.body) {
            return if is_free { Need::Patch } else { Need::Whole(String::new()) };
        }
        let mut kind = SaveKind::Instant { in_place: true };
        if baseline.told.0 != source.body {
            (baseline.told, kind) = ((source.body, source.revised()), SaveKind::Patched);
        }
        let mut build = source.build(baseline.artifact.clone(), baseline.told.1.clone());
        build.is_accepted = baseline.accepted == Some(source.body);
        let accepted = build.is_accepted;
        self.news.push_back(News::Succeeded(save(changes, kind), build.into()));
        Need::Nothing { accepted }
    }

    fn judge(&mut self, changes: &Changes) {
        let (source, baseline) = (self.checked.take().unwrap(), self.baseline.as_mut().unwrap());
        assert_eq!(source, self.seen, "a verdict is for other code than was delivered");
        if source.compiles() {
            baseline.accepted = Some(source.body);
            self.news.push_back(News::Accepted);
        } else {
            baseline.patches.retain(|body| *body != source.body);
            self.baseline.take_if(|baseline| baseline.accepted.is_none());
            self.news.push_back(News::Refused(save(changes, SaveKind::Patched)));
        }
    }

    fn collect(&mut self, changes: &Changes) -> Outcome {
        let (source, goal) = self.building.take().unwrap();
        let save = save(changes, SaveKind::Compiled);
        let check_waits = source.code.version % 3 == 2
            && source.code.defect != Some(Defect::DoesNotCompile)
            && self.baseline.is_some();
        match goal {
            Goal::Confirm => {
                self.news.push_back(News::Unchanged);
                Outcome::Nothing
            }
            Goal::Patch if source.body.snag == Some(Snag::OnlyWhole) => {
                Outcome::NoPatch(String::new())
            }
            Goal::Patch => {
                self.baseline.as_mut().unwrap().patches.push(source.body);
                Outcome::Patched
            }
            Goal::Whole(_) if !source.compiles() && !check_waits => {
                self.news.push_back(News::Failed(save));
                Outcome::Failed
            }
            Goal::Whole(_) => {
                let baseline = self.baseline.insert(Baseline::of(source));
                baseline.accepted.take_if(|_| check_waits);
                let mut build = source.build(baseline.artifact.clone(), baseline.told.1.clone());
                build.is_accepted = !check_waits;
                self.news.push_back(News::Succeeded(save, build.into()));
                Outcome::Built { accepted: !check_waits, lock_unread: source.code.version % 7 == 6 }
            }
        }
    }
}

fn save(changes: &Changes, kind: SaveKind) -> Save {
    let files = changes.files.iter().map(|file| file.display().to_string()).collect();
    let kind = if changes.first { SaveKind::First } else { kind };
    Save { kind, files, noticed: changes.noticed, stages: Vec::new(), why: None }
}
