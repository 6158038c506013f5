//! The simulated app, a counter, and a runner that runs it.

use std::collections::VecDeque;
use std::sync::Arc;

use devhost_protocol::{
    Element, ElementId, Frame, Literals, Patch, Previews, Request, SlotId, Value, ViewId,
};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::api::{Problem, ProblemKind};
use crate::compile::Artifact;
use crate::ledger::{Change, Ledger};
use crate::pipeline::Build;
use crate::reconnect::Progress;
use crate::runner::{Failure, FromRunner, Heard, Image, Revised, ToRunner, Update};

pub const COUNT: SlotId = SlotId { view: ViewId(1), ordinal: 0 };

/// What is on disk. A change of `literal` alone needs no compiler, and one of `body` only a patch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Source {
    pub code: Code,
    pub body: Body,
    pub literal: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Body {
    pub version: u32,
    pub snag: Option<Snag>,
}

/// What may go wrong with a patch.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Snag {
    /// The patch compiles, and the real sources do not.
    Refused,
    /// The other way round.
    OnlyWhole,
    NeedsNewRunner,
    BreaksRunner,
    Hangs,
}

impl Snag {
    pub const ALL: [Self; 5] =
        [Self::Refused, Self::OnlyWhole, Self::NeedsNewRunner, Self::BreaksRunner, Self::Hangs];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Code {
    pub version: u32,
    pub defect: Option<Defect>,
    /// Whether it takes a lock as it renders, and panics if another process has that.
    pub locks: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Defect {
    DoesNotCompile,
    PanicsInRender,
    HangsInRender,
    CrashesOnStart,
    RefusesLiterals,
    HangsInDestructor,
}

impl Defect {
    pub const ALL: [Self; 6] = [
        Self::DoesNotCompile,
        Self::PanicsInRender,
        Self::HangsInRender,
        Self::CrashesOnStart,
        Self::RefusesLiterals,
        Self::HangsInDestructor,
    ];
}

impl Source {
    pub fn compiles(self) -> bool {
        self.code.defect != Some(Defect::DoesNotCompile) && self.body.snag != Some(Snag::Refused)
    }

    /// The name of its one patched view says what the body is.
    pub fn revised(self) -> Arc<Revised> {
        let mut revised = Revised::default();
        revised.edits.bodies.push((serde_json::to_string(&self.body).unwrap(), 1));
        revised.into()
    }

    fn of(image: &Image) -> Self {
        let code = serde_json::from_str(image.library.to_str().unwrap()).unwrap();
        let body = serde_json::from_str(&image.revised.edits.bodies[0].0).unwrap();
        Self { code, body, literal: image.literals.rules }
    }

    pub fn label(self) -> String {
        let body =
            if self.body.version == 0 { String::new() } else { format!("+{}", self.body.version) };
        format!("{}.{}{body}", self.code.version, self.literal)
    }

    /// The library's name says what is in it.
    pub fn compile(self) -> Arc<Artifact> {
        let mut artifact = Artifact::default();
        artifact.library = serde_json::to_string(&self.code).unwrap().into();
        Arc::new(artifact)
    }

    pub fn build(self, artifact: Arc<Artifact>, revised: Arc<Revised>) -> Build {
        let literals = Literals { rules: self.literal, overrides: Vec::new() };
        Build::new("".as_ref(), artifact, (literals, revised), Default::default())
    }
}

pub fn count(ledger: &Ledger) -> i128 {
    match ledger.slot(COUNT).and_then(|slot| slot.value()).map(Arc::as_ref) {
        Some(Value::Int(count)) => *count,
        _ => 0,
    }
}

pub fn problem(kind: ProblemKind) -> Problem {
    let title = format!("{kind:?}");
    Problem { kind, title, diagnostics: Vec::new(), help: None, reset_helps: false }
}

#[derive(Default)]
pub struct Process {
    pub inbox: VecDeque<ToRunner>,
    pub outbox: VecDeque<Heard>,
    pub source: Source,
    pub has_lock: bool,
    pub stuck: bool,
    pub ended: bool,
    pub started: bool,
    is_broken: bool,
    renders: u32,
    count: i128,
}

impl Process {
    pub fn end(&mut self) {
        if !std::mem::replace(&mut self.ended, true) {
            self.outbox.push_back(Heard::Ended { status: "ended".into(), tail: Vec::new() });
            self.has_lock = false;
        }
    }

    pub fn has_work(&self) -> bool {
        !(self.ended || self.stuck || self.inbox.is_empty())
    }

    /// A timer adds one.
    pub fn tick(&mut self) {
        self.say(FromRunner::Polling);
        let update = self.add();
        self.say(FromRunner::Polled(update));
    }

    pub fn work(&mut self, lock_is_taken: bool) {
        let defect = self.source.code.defect;
        match self.inbox.pop_front().unwrap() {
            ToRunner::Load { image, .. } => {
                self.source = Source::of(&image);
                self.say(FromRunner::Loaded(Previews::default()));
            }
            ToRunner::Render { ledger, .. } => self.render(&ledger, lock_is_taken),
            ToRunner::Edit { image, .. } => self.edit(Source::of(&image)),
            ToRunner::Stop if defect == Some(Defect::HangsInDestructor) => self.stuck = true,
            ToRunner::Stop => self.end(),
            ToRunner::Compare => self.say(FromRunner::Compared(Default::default())),
            ToRunner::Request(Request::Start) if defect == Some(Defect::CrashesOnStart) => {
                self.end()
            }
            ToRunner::Request(Request::Literals(_)) if defect == Some(Defect::RefusesLiterals) => {
                self.say(FromRunner::Refused("no".into()))
            }
            ToRunner::Request(_) if self.is_broken => self.say(FromRunner::Refused("no".into())),
            ToRunner::Request(request) => {
                let update = match request {
                    Request::Event(_) => self.add(),
                    Request::Literals(literals) => {
                        self.source.literal = literals.rules;
                        self.update(Vec::new())
                    }
                    other => {
                        self.started |= other == Request::Start;
                        self.update(Vec::new())
                    }
                };
                self.say(FromRunner::Answered(update));
            }
            ToRunner::EditPart(_) | ToRunner::Fit(..) | ToRunner::Locate(_) => {
                self.say(FromRunner::Refused("no".into()))
            }
        }
    }

    fn render(&mut self, ledger: &Ledger, lock_is_taken: bool) {
        self.renders += 1;
        assert_eq!(self.renders, 1, "an initialiser ran twice in one process");
        let Code { defect, locks, .. } = self.source.code;
        assert!(!(locks && lock_is_taken), "another runner still had the lock");
        (self.has_lock, self.count) = (locks, count(ledger));
        match defect {
            Some(Defect::HangsInRender) => self.stuck = true,
            Some(Defect::PanicsInRender) => {
                self.say(FromRunner::Failed(Failure::Panic(problem(ProblemKind::Panic).into())))
            }
            _ => {
                let mut update = self.update(vec![self.record()]);
                let element = |id, kind: &str, props| Element {
                    id: ElementId(id),
                    parent: ElementId::ROOT,
                    kind: kind.into(),
                    props,
                    view: COUNT.view,
                    key: String::new(),
                };
                let button = element(1, "button", [("label".into(), json!("Add"))].into());
                update.frame.patches = [button, element(2, "text", self.props())]
                    .map(|element| Patch::Insert { before: None, elements: vec![element] })
                    .into();
                self.say(FromRunner::Rendered(update));
            }
        }
    }

    fn edit(&mut self, source: Source) {
        assert!(self.started && !self.is_broken, "an edit came before the last one had started");
        self.is_broken = source.body.snag == Some(Snag::BreaksRunner);
        match source.body.snag {
            Some(Snag::Hangs) => self.stuck = true,
            Some(Snag::NeedsNewRunner | Snag::BreaksRunner) => {
                self.say(FromRunner::NotEdited { reason: String::new(), is_broken: self.is_broken })
            }
            _ => {
                (self.source, self.started) = (source, false);
                let update = self.update(vec![self.record()]);
                self.say(FromRunner::Edited(update, Previews::default()));
            }
        }
    }

    fn add(&mut self) -> Update {
        self.count += 1;
        self.update(vec![Change::Write(COUNT, Value::Int(self.count).into())])
    }

    fn record(&self) -> Change {
        let (location, value) = (devhost_protocol::Location::default(), Value::Int(self.count));
        let declaration = json!({ "name": "count", "location": location, "initialiser": "0" });
        let stored = json!({ "type_name": "i32", "initialiser": "0", "value": value });
        let slots = [json!({ "declaration": declaration, "ordinal": 0, "stored": stored })];
        let view = json!({ "id": COUNT.view, "parent": ViewId::APP, "name": "root", "location": location, "slots": slots });
        Change::Put(serde_json::from_value(view).unwrap())
    }

    fn props(&self) -> devhost_protocol::Props {
        [("text".into(), json!(format!("{} {}", self.source.label(), self.count)))].into()
    }

    fn update(&self, changes: Vec<Change>) -> Update {
        let patches = vec![Patch::Update { id: ElementId(2), props: self.props() }];
        let frame = Frame { patches, ..Frame::default() };
        Update { frame, progress: Progress { changes, ..Progress::default() }, panic: None }
    }

    fn say(&mut self, message: FromRunner) {
        self.outbox.push_back(Heard::Message(message.into()));
    }
}
