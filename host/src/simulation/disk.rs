//! The pipeline, with a disk and a compiler that do what the simulation says.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use super::app::{Defect, Source};
use crate::compile::Artifact;
use crate::pipeline::{Build, Changes, Effect, Files, Input, Outcome, Pipeline, Save, SaveKind};

pub enum News {
    Started,
    Succeeded(Save, Box<Build>),
    Failed(Save),
    Unchanged,
}

pub struct Disk {
    pub pipeline: Pipeline,
    pub source: Source,
    /// Whether the last save is still empty.
    pub hollow: bool,
    /// Whether the pipeline has yet to hear of it.
    pub signalled: bool,
    pub news: VecDeque<News>,
    /// The source that the running build has read, and whether it only confirms.
    pub building: Option<(Source, bool)>,
    pub builds: u32,
    seen: Source,
    baseline: Option<(Source, Arc<Artifact>)>,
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
            builds: 0,
            seen: source,
            baseline: remembered.then(|| (source, source.compile())),
        };
        disk.carry_out(effects, now);
        disk
    }

    pub fn feed(&mut self, input: Input, now: Instant) {
        let effects = self.pipeline.handle(input, now);
        self.carry_out(effects, now);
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
            Effect::Patch(changes) => {
                let fits = self.baseline.clone().filter(|(built, _)| built.code == self.seen.code);
                let Some((_, artifact)) = fits else {
                    return Some(Input::Patched(Err("no".into())));
                };
                let save = save(&changes, SaveKind::Instant { in_place: true });
                self.news.push_back(News::Succeeded(save, self.seen.build(artifact).into()));
                return Some(Input::Patched(Ok(())));
            }
            Effect::Build { confirm, .. } => {
                assert!(self.building.is_none(), "two builds at once");
                (self.building, self.builds) = (Some((self.seen, confirm)), self.builds + 1);
                self.news.push_back(News::Started);
            }
            Effect::Collect(changes) => {
                let outcome = self.collect(&changes);
                return Some(Input::Collected { outcome, late: Files::new() });
            }
            Effect::Cancel => self.building = None,
            Effect::ForgetBaseline => self.baseline = None,
            Effect::ForgoBase(_) => {}
            Effect::Tidy => assert!(self.building.is_none(), "tidying during a build"),
        }
        None
    }

    fn collect(&mut self, changes: &Changes) -> Outcome {
        let (source, confirm) = self.building.take().unwrap();
        let save = save(changes, SaveKind::Compiled);
        if confirm {
            self.news.push_back(News::Unchanged);
            Outcome::Nothing
        } else if source.code.defect == Some(Defect::DoesNotCompile) {
            self.news.push_back(News::Failed(save));
            Outcome::Failed
        } else {
            let artifact = source.compile();
            self.baseline = Some((source, artifact.clone()));
            self.news.push_back(News::Succeeded(save, source.build(artifact).into()));
            Outcome::Built { lock_unread: source.code.version % 7 == 6 }
        }
    }
}

fn save(changes: &Changes, kind: SaveKind) -> Save {
    let files = changes.files.iter().map(|file| file.display().to_string()).collect();
    let kind = if changes.first { SaveKind::First } else { kind };
    Save { kind, files, noticed: changes.noticed, stages: Vec::new() }
}
