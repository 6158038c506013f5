//! The running app: passes events to it, and commits and shows the frames that come back.

use std::collections::{HashSet, VecDeque};
use std::time::{Duration, Instant};

use devhost_protocol::{ClientId, ElementId, Event, Request, Trace};

use super::commands::Order;
use super::edits::Edit;
use super::instant::Patch;
use super::{Preview, problems, public};
use crate::api::{HostMessage, Problem, Reply, Topic};
use crate::coordinator::host::Host;
use crate::coordinator::pipeline::Flaw;
use crate::ledger::Paths;
use crate::runner::{FromRunner, Heard, Runner, ToRunner, Update};
use crate::screen::Aim;
use crate::{inspect, store};

/// The rest wait in the host, where they outlast a runner that crashes or is replaced.
const IN_FLIGHT: usize = 1;
const MAX_QUEUED: usize = 10_000;

/// A crash this long after starting does not count as part of a streak.
const STABLE: Duration = Duration::from_secs(10);
const MAX_CRASHES: u32 = 5;
const FIRST_BACKOFF: Duration = Duration::from_millis(125);

pub struct TabEvent {
    pub client: ClientId,
    pub generation: u32,
    pub sequence: u32,
    pub element: ElementId,
    pub name: String,
    pub value: serde_json::Value,
}

/// What a request to the runner is for.
pub enum Errand {
    Event(TabEvent),
    Edit(Edit),
    Graph(Order),
    Fit(Order),
    Patch(Box<Patch>),
    Start,
    Upkeep,
}

/// The runner whose frames are on screen.
pub struct Live {
    pub runner: Runner,
    /// The requests that it has yet to answer, in order.
    pub errands: VecDeque<Errand>,
    /// Since when it has owed an answer, or been running tasks.
    pub busy_since: Option<Instant>,
    /// What it said while a new runner was rendering from the state before that.
    pub held: Vec<Heard>,
    polling: bool,
    started: Instant,
    warned: HashSet<String>,
}

impl Live {
    pub fn new(runner: Runner) -> Self {
        let (errands, held, warned) = Default::default();
        Self {
            runner,
            errands,
            busy_since: None,
            held,
            polling: false,
            started: Instant::now(),
            warned,
        }
    }

    pub fn request(&mut self, request: Request, errand: Errand) {
        self.send(ToRunner::Request(request), errand);
    }

    pub fn send(&mut self, message: ToRunner, errand: Errand) {
        self.runner.send(message);
        self.errands.push_back(errand);
        self.busy_since.get_or_insert_with(Instant::now);
    }

    /// Whether it is working on something that a user did.
    pub fn owes_a_user(&self) -> bool {
        self.errands.iter().any(|errand| matches!(errand, Errand::Event(_) | Errand::Edit(_)))
    }

    /// Notes that it has answered, and gives when it began.
    fn rest(&mut self) -> Instant {
        self.polling = false;
        std::mem::replace(&mut self.busy_since, (!self.errands.is_empty()).then(Instant::now))
            .unwrap_or_else(Instant::now)
    }
}

impl Preview {
    pub(super) fn queue_event(&mut self, event: TabEvent) {
        if self.events.len() < MAX_QUEUED {
            self.events.push_back(event);
        } else {
            let reason = format!(
                "over {MAX_QUEUED} events are waiting for the app, so this one was dropped"
            );
            self.tabs.reply(event.client, &HostMessage::Refusal { id: None, reason });
        }
    }

    pub(super) fn dispatch_events(&mut self) {
        let will_run = self.attempt.is_some() || self.restart_at.is_some();
        let ready = |live: &Live| live.errands.len() < IN_FLIGHT;
        while !self.is_handing_over()
            && self.live.as_ref().map_or(!will_run, ready)
            && let Some(mut event) = self.events.pop_front()
        {
            match (&mut self.live, self.screen.aim(event.element, event.generation)) {
                (Some(live), Aim::Hit(element)) => {
                    let value = event.value.take();
                    let request = Request::Event(Event {
                        client: event.client,
                        element,
                        name: event.name.clone(),
                        value,
                    });
                    live.request(request, Errand::Event(event));
                }
                (Some(_), Aim::Gone) => self.tabs.acknowledge(event.client, event.sequence),
                (Some(_), Aim::Replaced) => self.drop_event(&event, "a reload replaced its target"),
                (None, _) => self.drop_event(&event, "the app is not running"),
            }
        }
    }

    fn drop_event(&mut self, event: &TabEvent, why: &str) {
        // Tabs send these without the user doing anything to the app.
        if !matches!(event.name.as_str(), "viewport" | "hover" | "focus") {
            self.tabs.send(
                event.client,
                &HostMessage::Notice {
                    text: format!("One {} event was dropped: {why}.", event.name),
                },
            );
        }
        self.tabs.acknowledge(event.client, event.sequence);
    }

    /// Ends the runner, and tells whoever was waiting for it.
    pub(super) fn retire_live(&mut self, why: &str) {
        for errand in self.live.take().into_iter().flat_map(|live| live.errands) {
            match errand {
                Errand::Event(event) => self.drop_event(&event, why),
                Errand::Edit(edit) => self.refuse(&edit.order, why),
                Errand::Graph(order) | Errand::Fit(order) => self.refuse(&order, why),
                Errand::Patch(_) | Errand::Start | Errand::Upkeep => {}
            }
        }
    }

    pub(super) fn hear_live(&mut self, host: &mut Host, heard: Heard) {
        let holding = self.is_rendering_alone();
        let Some(live) = &mut self.live else { return };
        if holding {
            return live.held.push(heard);
        }
        let message = match heard {
            Heard::Message(message) => *message,
            Heard::Ended { status, tail } => {
                return self.crash(host, problems::ended(&self.activity(), &status, &tail));
            }
            Heard::Output(_) => return,
        };
        match message {
            FromRunner::Polling => {
                live.polling = true;
                live.busy_since.get_or_insert_with(Instant::now);
            }
            FromRunner::Polled(update) => {
                let began = live.rest();
                self.show(host, update, None, began);
            }
            FromRunner::Answered(_)
            | FromRunner::Graph(_)
            | FromRunner::Fits(_)
            | FromRunner::Refused(_)
            | FromRunner::NeedsRestart => {
                let errand = live.errands.pop_front();
                let began = live.rest();
                self.hear_answer(host, message, errand, began);
            }
            FromRunner::Compared(comparison) => {
                self.timeline.add_comparison(comparison);
                self.tabs.broadcast(&HostMessage::Changed { topic: Topic::Timeline });
            }
            FromRunner::Failed(failure) => {
                self.crash(host, problems::failure(&host.project, failure))
            }
            FromRunner::Loaded(_) | FromRunner::Rendered(_) => {}
        }
    }

    fn hear_answer(
        &mut self,
        host: &mut Host,
        answer: FromRunner,
        errand: Option<Errand>,
        began: Instant,
    ) {
        match (answer, errand) {
            (FromRunner::Answered(update), errand) => self.show(host, update, errand, began),
            (FromRunner::Graph(graph), Some(Errand::Graph(order))) => {
                self.answer(&order, Ok(Reply::Graph { graph }))
            }
            (FromRunner::Fits(value), Some(Errand::Fit(order))) => {
                self.orders.push_front(Order { fit: Some(Ok(value.into())), ..order })
            }
            (FromRunner::NeedsRestart, Some(Errand::Patch(patch))) => {
                patch.build.prove();
                self.patch_by_restart(host, *patch);
            }
            (FromRunner::Refused(reason), Some(errand)) => match errand {
                Errand::Edit(edit) => self.refuse(&edit.order, &edit.refusal(&reason)),
                Errand::Fit(order) => {
                    self.orders.push_front(Order { fit: Some(Err(reason)), ..order })
                }
                Errand::Graph(order) => self.refuse(&order, &reason),
                Errand::Event(event) => self.drop_event(&event, &reason),
                Errand::Patch(patch) if host.is_latest(&patch.build) => {
                    _ = host.rebuild(Flaw::NeedsCompiler)
                }
                _ => {}
            },
            _ => {}
        }
    }

    pub(super) fn send_trace(
        &mut self,
        reload: Option<u32>,
        trace: Option<Box<Trace>>,
        patches: usize,
        began: Instant,
    ) {
        if let Some(trace) = trace {
            let frame_ms = began.elapsed().as_secs_f64() * 1000.0;
            self.tabs.send_trace(&HostMessage::Trace {
                reload,
                trace,
                patches: patches as u32,
                frame_ms,
            });
        }
    }

    /// Commits a frame and only then shows it, so that no tab ever sees what a kill could lose.
    fn show(
        &mut self,
        host: &mut Host,
        Update { mut frame, progress }: Update,
        errand: Option<Errand>,
        began: Instant,
    ) {
        if host.mode.is_run() {
            public::hide_panics(&self.screen, &mut frame.patches);
        }
        if let Err(error) = self.screen.apply(&mut frame.patches) {
            self.tabs.broadcast(&HostMessage::Frame {
                generation: self.screen.generation(),
                patches: frame.patches,
            });
            self.live
                .iter_mut()
                .zip(errand)
                .for_each(|(live, errand)| live.errands.push_front(errand));
            return self.crash(host, problems::unshowable(&error));
        }
        let before = matches!(errand, Some(Errand::Edit(_))).then(|| self.ledger.clone());
        progress.changes.iter().for_each(|change| self.ledger.apply(change));
        let dropped: Vec<_> =
            progress.losses.into_iter().map(|loss| inspect::dropped(loss, store::now())).collect();
        if !progress.changes.is_empty() {
            self.store.commit(&progress.changes, &dropped);
            self.attempt.iter_mut().for_each(|attempt| attempt.outdated = true);
        }
        let patches = frame.patches.len();
        if patches > 0 {
            self.tabs.broadcast(&HostMessage::Frame {
                generation: self.screen.generation(),
                patches: frame.patches,
            });
        }

        let reload = matches!(errand, Some(Errand::Patch(_))).then(|| self.timeline.next_number());
        self.send_trace(reload, frame.trace, patches, began);

        let fault = problems::panics(&host.project, &frame.faults);
        match (errand, before) {
            (Some(Errand::Event(event)), _) => {
                self.tabs.acknowledge(event.client, event.sequence);
                if !progress.changes.is_empty()
                    && matches!(event.name.as_str(), "click" | "input" | "submit")
                {
                    self.fault = None;
                }
            }
            (Some(Errand::Patch(patch)), _) if !frame.needs_build => {
                self.finish_patch(host, *patch)
            }
            (Some(Errand::Edit(edit)), Some(before)) => self.finish_edit(host, edit, &before),
            _ => {}
        }
        if frame.needs_build && host.build_problem.is_none() && !host.building {
            host.rebuild(Flaw::NeedsCompiler);
        }
        if let Some(fault) = fault.filter(|fault| self.fault.as_ref() != Some(fault)) {
            host.terminal.problem(&fault, None);
            self.fault = Some(fault);
        }
        self.warn(host, &frame.warnings);
        if !progress.changes.is_empty() {
            self.tabs.outdate(Topic::State);
        }
        if !dropped.is_empty() {
            self.tabs.broadcast(&HostMessage::Changed { topic: Topic::Dropped });
        }
        if self.timeline.add_late_findings(&host.terminal, progress.findings) {
            self.tabs.broadcast(&HostMessage::Changed { topic: Topic::Timeline });
        }
    }

    /// Mentions each of a runner's warnings once.
    pub(super) fn warn(&mut self, host: &Host, warnings: &[devhost_protocol::Fault]) {
        const MAX_WARNINGS: usize = 100;
        let Some(live) = &mut self.live else { return };
        for warning in warnings {
            let place = warning
                .location
                .as_ref()
                .map(|location| format!(" ({location})"))
                .unwrap_or_default();
            let text = format!("{}{place}", warning.message);
            if live.warned.len() < MAX_WARNINGS && live.warned.insert(text.clone()) {
                host.terminal.warning(&text);
                if !host.mode.is_run() {
                    self.tabs.broadcast(&HostMessage::Notice { text });
                }
            }
        }
    }

    pub(super) fn live_deadline(&self, host: &Host) -> Option<Instant> {
        Some(self.live.as_ref()?.busy_since? + host.patience())
            .filter(|_| !self.is_rendering_alone())
    }

    pub(super) fn live_timed_out(&mut self, host: &mut Host) {
        self.crash(host, problems::stuck(&self.activity(), host.patience()));
    }

    /// What the runner is doing, to follow "while".
    fn activity(&self) -> String {
        let errand =
            self.live.as_ref().filter(|live| !live.polling).map(|live| live.errands.front());
        match errand {
            Some(Some(Errand::Event(event))) => match self.screen.tree().get(event.element) {
                Some(target) => {
                    let name = target.name().map(|name| format!(" {name:?}")).unwrap_or_default();
                    let view = Paths::new(&self.ledger).of(target.view);
                    format!("handling {} on {}{name} in `{view}`", event.name, target.kind)
                }
                None => format!("handling {}", event.name),
            },
            Some(Some(Errand::Edit(edit))) => format!("setting `{}`", edit.path),
            Some(Some(Errand::Fit(_))) => "checking a value's type".into(),
            Some(Some(Errand::Start)) => "running `on_appear` and starting tasks".into(),
            Some(Some(Errand::Patch(_))) => "showing edited literals".into(),
            Some(Some(Errand::Upkeep | Errand::Graph(_))) => "following a change in a tab".into(),
            Some(None) => "idle, so a thread of its own was the cause".into(),
            None => "running a task".into(),
        }
    }

    /// Keeps the last committed state, and starts the app again from it.
    fn crash(&mut self, host: &mut Host, mut problem: Problem) {
        let Some(live) = &self.live else { return };
        // What a user sets off cannot repeat by itself, so it needs no backing off.
        let by_itself = live.polling || !live.owes_a_user();
        self.crashes =
            if by_itself && live.started.elapsed() < STABLE { self.crashes + 1 } else { 1 };
        let patch = self.take_patch();
        self.retire_live("the app stopped before it was done");
        if let Some(patch) = patch.filter(|patch| host.is_latest(&patch.build)) {
            return self.patch_by_restart(host, patch);
        }
        if self.crashes < MAX_CRASHES {
            self.restart_at =
                Some(Instant::now() + FIRST_BACKOFF * (2u32.pow(self.crashes - 1) - 1));
        } else {
            problem.help = Some(format!(
                "it stopped {MAX_CRASHES} times in a row, so it stays stopped until the next save; the state is kept"
            ));
        }
        host.terminal.problem(&problem, None);
        self.fault = Some(problem);
    }
}
