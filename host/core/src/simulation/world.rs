//! Stands in for the coordinator: runs a preview, and checks each of its effects.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::{Duration, Instant};

use devhost_protocol::{ClientId, Request, Tree, Value};

use super::app::{COUNT, Process, Source, count, problem};
use super::disk::{Disk, News};
use crate::api::{Cause, Command, HostMessage, Keying, Phase, ProblemKind, Reply};
use crate::ledger::{Amendment, Ledger};
use crate::permits::{Mode, Permits};
use crate::pipeline::{self, Activity, Builds, RebuildReason};
use crate::preview::{Action, Context, Effect, Input, PendingCommand, Preview, RunnerNo, TabEvent};
use crate::runner::{Heard, ToRunner};
use crate::tabs::Role;
use crate::watch::Signal;

pub const TAB: ClientId = ClientId(1);

/// One thing that the world may do next by itself.
#[derive(Clone, Copy, Debug)]
pub enum Move {
    Signal,
    Rebuild,
    Barrier,
    FinishBuild,
    FinishCheck,
    News,
    Work(RunnerNo),
    Hear(RunnerNo),
}

pub struct World {
    pub now: Instant,
    pub disk: Disk,
    pub preview: Preview,
    pub processes: BTreeMap<RunnerNo, Process>,
    pub store: Ledger,
    pub page: Tree,
    pub timeline: Vec<Cause>,
    /// The events and commands that have had no answer.
    pub unanswered: BTreeSet<u32>,
    /// Clicks that were acknowledged with no word of their being dropped.
    pub counted: i128,
    pub dropped: u32,
    builds: Builds,
    rebuild: Option<RebuildReason>,
    barrier: Option<u64>,
    /// For each `wait` that has had no answer, all that has been on disk since it was given.
    waits: BTreeMap<u32, Vec<Source>>,
    generation: u32,
    last_id: u32,
}

impl World {
    pub fn new(remembered: bool) -> Self {
        let now = Instant::now();
        let mut world = Self {
            now,
            disk: Disk::start(remembered, now),
            preview: Preview::new(None, Ledger::default(), 0, false),
            processes: BTreeMap::new(),
            store: Ledger::default(),
            page: Tree::default(),
            timeline: Vec::new(),
            unanswered: BTreeSet::new(),
            counted: 0,
            dropped: 0,
            builds: Builds::default(),
            rebuild: None,
            barrier: None,
            waits: BTreeMap::new(),
            generation: 0,
            last_id: 0,
        };
        world.feed(Input::Open);
        world
    }

    pub fn save(&mut self, source: Source) {
        (self.disk.source, self.disk.signalled) = (source, true);
        self.waits.values_mut().for_each(|sources| sources.push(source));
    }

    pub fn click(&mut self) {
        let Some(element) = self.page.elements().find(|it| it.kind == "button").map(|it| it.id)
        else {
            return;
        };
        let (sequence, generation, value) = (self.next_id(), self.generation, ().into());
        let name = "click".into();
        self.feed(Input::Event(TabEvent {
            client: TAB,
            role: Role::Tab,
            generation,
            sequence,
            element,
            name,
            value,
            edit: None,
        }));
    }

    pub fn command(&mut self, command: Command) {
        let id = self.next_id();
        self.waits.extend(matches!(command, Command::Wait).then(|| (id, vec![self.disk.source])));
        self.feed(Input::Command(PendingCommand { client: TAB, id, command, fit: None }));
    }

    fn next_id(&mut self) -> u32 {
        self.last_id += 1;
        self.unanswered.insert(self.last_id);
        self.last_id
    }

    pub fn text(&self) -> &str {
        let text = self.page.elements().find(|element| element.kind == "text");
        text.and_then(|text| text.props["text"].as_str()).unwrap_or_default()
    }

    pub fn phase(&self) -> Phase {
        self.preview.phase(&self.builds)
    }

    pub fn has_problem(&self) -> bool {
        self.preview.problem(&self.builds).is_some()
    }

    pub fn moves(&self) -> Vec<Move> {
        let own = [
            self.disk.signalled.then_some(Move::Signal),
            self.rebuild.as_ref().map(|_| Move::Rebuild),
            self.barrier.map(|_| Move::Barrier),
            self.disk.building.as_ref().map(|_| Move::FinishBuild),
            self.disk.checking.map(|_| Move::FinishCheck),
            self.disk.news.front().map(|_| Move::News),
        ];
        let of_runners = self.processes.iter().flat_map(|(number, process)| {
            let work = process.has_work().then_some(Move::Work(*number));
            [work, process.outbox.front().map(|_| Move::Hear(*number))]
        });
        own.into_iter().chain(of_runners).flatten().collect()
    }

    pub fn make(&mut self, step: Move) {
        match step {
            Move::Signal => {
                self.disk.signalled = false;
                self.disk.feed(pipeline::Input::Signal(Signal::Saved), self.now);
            }
            Move::Rebuild => {
                self.disk.feed(pipeline::Input::Rebuild(self.rebuild.take().unwrap()), self.now)
            }
            Move::Barrier => {
                self.disk.feed(pipeline::Input::Barrier(self.barrier.take().unwrap()), self.now)
            }
            Move::FinishBuild => self.disk.feed(pipeline::Input::Finished, self.now),
            Move::FinishCheck => self.disk.finish_check(self.now),
            Move::News => self.hear_build(),
            Move::Work(number) => {
                let taken = self.processes.values().any(|process| process.has_lock);
                self.processes.get_mut(&number).unwrap().work(taken);
            }
            Move::Hear(number) => {
                let heard = self.processes.get_mut(&number).unwrap().outbox.pop_front().unwrap();
                if matches!(heard, Heard::Ended { .. }) {
                    self.processes.remove(&number);
                }
                self.feed(Input::Heard(number, heard));
            }
        }
    }

    pub fn pass(&mut self, time: Duration) {
        self.now += time;
        self.disk.feed(pipeline::Input::Time, self.now);
        self.feed(Input::Time);
    }

    /// Runs until nothing more happens. `pick` chooses among so many moves.
    pub fn settle(&mut self, mut pick: impl FnMut(usize) -> usize) {
        for _ in 0..2000 {
            let moves = self.moves();
            let deadline = self.preview.deadline().into_iter().chain(self.disk.pipeline.deadline());
            match deadline.min() {
                _ if !moves.is_empty() => self.make(moves[pick(moves.len())]),
                Some(deadline) => self.pass(deadline.saturating_duration_since(self.now)),
                None => return,
            }
        }
        panic!("it never comes to rest");
    }

    fn hear_build(&mut self) {
        match self.disk.news.pop_front().unwrap() {
            News::Started => self.builds.started(),
            News::Unchanged => self.builds.activity = Activity::Idle,
            News::Passed(barrier) => self.builds.passed = barrier,
            News::Succeeded(save, build) => {
                self.builds.succeeded(*build);
                self.feed(Input::Built(save));
            }
            News::Failed(save) => {
                self.builds.failed(problem(ProblemKind::Build));
                self.feed(Input::BuildFailed(save, problem(ProblemKind::Build), String::new()));
            }
            News::Accepted => {
                self.builds.accept(Vec::new());
                self.feed(Input::Accepted);
            }
            News::Refused(save) => {
                let accepted = self.builds.accepted.as_ref().map(|build| build.again());
                accepted.into_iter().for_each(|build| self.builds.succeeded(build));
                self.builds.failed(problem(ProblemKind::Build));
                self.feed(Input::TakeBack);
                self.feed(Input::BuildFailed(save, problem(ProblemKind::Build), String::new()));
            }
        }
        self.feed(Input::Time);
    }

    pub fn feed(&mut self, input: Input) {
        let mut effects = VecDeque::from(self.run(input));
        while let Some(effect) = effects.pop_front() {
            if let Some(answer) = self.apply(effect) {
                effects.extend(self.run(answer));
            }
        }
    }

    fn run(&mut self, input: Input) -> Vec<Effect> {
        let mut context = Context {
            now: self.now,
            builds: &mut self.builds,
            keying: Keying::Tracked,
            permits: Permits::of(Mode::Watch, false),
            patience: Duration::from_secs(10),
            effects: Vec::new(),
        };
        self.preview.handle(input, &mut context);
        context.effects
    }

    fn apply(&mut self, effect: Effect) -> Option<Input> {
        let stored = count(&self.store);
        match effect {
            Effect::Launch(number, _) => drop(self.processes.insert(number, Process::default())),
            Effect::Send(number, message) => {
                if matches!(message, ToRunner::Request(Request::Start)) {
                    let rivals = self.processes.values().filter(|it| it.started && !it.ended);
                    assert_eq!(rivals.count(), 0, "tasks started while the old ones ran");
                }
                self.processes.get_mut(&number)?.inbox.push_back(message)
            }
            Effect::Kill(number) => self.processes.get_mut(&number)?.end(),
            Effect::AskHolds(number) => {
                return Some(Input::Holds(
                    self.processes.get(&number).is_some_and(|it| it.has_lock),
                ));
            }
            Effect::Broadcast(HostMessage::Frame { generation, patches }) => {
                patches.iter().for_each(|patch| self.page.apply(patch).unwrap());
                self.generation = generation;
                let shown: i128 = self.text().split(' ').nth(1).unwrap().parse().unwrap();
                assert_eq!(shown, stored, "the page shows what the store does not hold");
            }
            Effect::Tell(_, HostMessage::Notice { .. }) => {
                (self.counted, self.dropped) = (self.counted - 1, self.dropped + 1)
            }
            Effect::Acknowledge(_, id) => {
                self.counted += 1;
                self.answered(id);
            }
            Effect::Reply(_, HostMessage::Reply { id, .. })
            | Effect::Reply(_, HostMessage::Refusal { id: Some(id), .. }) => self.answered(id),
            Effect::Commit(changes, _) => changes.iter().for_each(|it| self.store.apply(it)),
            Effect::Record(record) => {
                record.changes.iter().for_each(|change| self.store.apply(change));
                self.timeline.push(record.plan.cause);
                record.plan.command.iter().for_each(|command| self.answered(command.id));
            }
            Effect::Decide(pending) => {
                self.waits.remove(&pending.id).iter().for_each(|since| self.check_wait(since));
                let action = decide(&pending);
                return Some(Input::Decided(pending, Ok(action)));
            }
            Effect::Rebuild(reason) => self.rebuild = Some(reason),
            Effect::Barrier(number) => self.barrier = Some(number),
            _ => {}
        }
        assert!(count(&self.store) >= stored.max(self.counted), "an acknowledged change was lost");
        None
    }

    /// A `wait` speaks of code that was on disk when it was given, or has been since.
    fn check_wait(&self, since: &[Source]) {
        let is_shown = |source: &Source| self.text().split(' ').next() == Some(&source.label());
        let holds = match self.phase() {
            Phase::Live => since.iter().any(|source| source.compiles() && is_shown(source)),
            Phase::Failed if self.builds.problem.is_some() => since.iter().any(|it| !it.compiles()),
            Phase::Failed => self.has_problem(),
            Phase::Building => false,
        };
        assert!(holds, "a wait for {since:?} ends {:?} on {:?}", self.phase(), self.text());
    }

    fn answered(&mut self, id: u32) {
        assert!(self.unanswered.remove(&id), "{id} was answered twice");
    }
}

/// No command takes from the count, so the count may never fall.
fn decide(pending: &PendingCommand) -> Action {
    match pending.command {
        Command::Discard { .. } => Action::Amend {
            title: String::new(),
            amendment: Amendment::Discard(Vec::new()),
            findings: Vec::new(),
        },
        Command::Give { .. } if pending.fit.is_none() => Action::Fit(COUNT, Value::Unit.into()),
        _ => Action::Reply(Reply::Done { message: String::new(), reload: None }),
    }
}
