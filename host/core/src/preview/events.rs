//! The running app: passes events to it, and commits and shows the frames that come back.

use std::time::{Duration, Instant};

use devhost_protocol::{BrowserAction, Event, Fault, Request};

use super::answers::{COMMAND_LINE, Handled};
use super::live::{Live, Purpose};
use super::messages::{Context, Effect, TabEvent};
use super::plan::PendingCommand;
use super::state::{Preview, Reload, State, Step};
use super::{problems, public, source};
use crate::api::{HostMessage, Problem, Reply, Topic};
use crate::ledger::Paths;
use crate::pipeline::RebuildReason;
use crate::runner::{FromRunner, Heard, Update};
use crate::screen::Aim;

const MAX_QUEUED: usize = 10_000;
const MAX_WARNINGS: usize = 100;

/// A crash this long after starting does not count as part of a streak.
const STABLE: Duration = Duration::from_secs(10);
const MAX_CRASHES: u32 = 5;
const FIRST_BACKOFF: Duration = Duration::from_millis(125);

impl Preview {
    pub(super) fn queue_event(&mut self, event: TabEvent, cx: &mut Context) {
        if self.events.len() < MAX_QUEUED {
            self.events.push_back(event);
        } else {
            let reason = format!(
                "over {MAX_QUEUED} events are waiting for the app, so this one was dropped"
            );
            cx.emit(Effect::Reply(event.client, HostMessage::Refusal { id: None, reason }));
        }
    }

    /// The runner has one event at a time. The rest wait here, where they outlast it.
    fn takes_an_event(&self) -> bool {
        let is_ready = |live: &Live| live.started.is_some() && live.pending.is_empty();
        match &self.state {
            State::Closed => true,
            State::Down { restart_at } => restart_at.is_none(),
            State::Running(live) => is_ready(live),
            State::Reloading(reload) => {
                !matches!(reload.step, Step::Draining) && reload.old.as_ref().is_some_and(is_ready)
            }
        }
    }

    pub(super) fn dispatch_events(&mut self, cx: &mut Context) {
        while self.takes_an_event()
            && let Some(mut event) = self.events.pop_front()
        {
            let aim = self.screen.aim(event.element, event.generation);
            if let Some(edit) = event.edit.take() {
                self.screen.merge_typing((event.client, event.element), &mut event.value, &edit);
            }
            match (self.live_mut(), aim) {
                (Some(live), Aim::Hit(element)) => {
                    let (client, name, value) =
                        (event.sender(), event.name.clone(), event.value.clone());
                    let request = Request::Event(Event { client, element, name, value });
                    live.request(request, Purpose::Event(event), cx);
                }
                (Some(_), Aim::Gone) => event.missed(cx),
                (Some(_), Aim::Replaced) => event.dropped("a reload replaced its target", cx),
                (None, _) => event.dropped("the app is not running", cx),
            }
        }
    }

    pub(super) fn hear_live(&mut self, heard: Heard, cx: &mut Context) {
        let Some(live) = self.live_mut() else { return };
        let message = match heard {
            Heard::Message(message) => *message,
            Heard::Ended { status, tail } => {
                return self.crash(problems::ended(&self.activity(), &status, &tail), cx);
            }
            Heard::Output(_) => return,
        };
        match message {
            FromRunner::Polling => {
                live.polling = true;
                live.mark_busy(cx);
            }
            FromRunner::Polled(update) => {
                let began = live.rest(cx);
                self.show(update, None, began, cx);
            }
            FromRunner::Answered(_)
            | FromRunner::Graph(_)
            | FromRunner::Located(_)
            | FromRunner::Fits(_)
            | FromRunner::Refused(_)
            | FromRunner::Edited(..)
            | FromRunner::NotEdited { .. }
            | FromRunner::NeedsRestart => {
                let purpose = live.pending.pop_front();
                let began = live.rest(cx);
                self.hear_answer(message, purpose, began, cx);
            }
            FromRunner::Compared(comparison) => cx.emit(Effect::Compared(comparison)),
            FromRunner::Failed(failure) => self.crash(problems::failure(failure), cx),
            FromRunner::Loaded(_) | FromRunner::Rendered(_) => {}
        }
    }

    fn hear_answer(
        &mut self,
        answer: FromRunner,
        purpose: Option<Purpose>,
        began: Instant,
        cx: &mut Context,
    ) {
        match (answer, purpose) {
            (FromRunner::Answered(update), purpose) => self.show(update, purpose, began, cx),
            (FromRunner::Graph(graph), Some(Purpose::Graph(command))) => {
                cx.answer(&command, Reply::Graph { graph })
            }
            (FromRunner::Located(own), Some(Purpose::Locate(command, of_view))) => {
                source::answer(&command, own.or(of_view), cx)
            }
            (FromRunner::Fits(value), Some(Purpose::Fit(command))) => {
                self.commands.push_front(PendingCommand { fit: Some(Ok(value.into())), ..command })
            }
            (FromRunner::NeedsRestart, Some(Purpose::Patch(patch))) => {
                patch.build.prove();
                self.patch_by_restart(*patch, "its library is an older one", cx);
            }
            (FromRunner::Edited(update, previews), purpose) => {
                self.show_edit(update, previews, purpose, cx)
            }
            (FromRunner::NotEdited { reason, is_broken }, Some(Purpose::Patch(patch))) => {
                self.refuse_edit(*patch, &reason, is_broken, cx)
            }
            (FromRunner::NotEdited { is_broken: true, .. }, _) => self.drop_live(cx),
            (FromRunner::Refused(reason), Some(purpose)) => match purpose {
                Purpose::Edit(edit) => cx.refuse(&edit.command, &edit.refusal(&reason)),
                Purpose::Fit(command) => {
                    self.commands.push_front(PendingCommand { fit: Some(Err(reason)), ..command })
                }
                Purpose::Graph(command) => cx.refuse(&command, &reason),
                Purpose::Event(event) => event.dropped(&reason, cx),
                Purpose::Patch(patch) if cx.is_latest(&patch.build) => {
                    tracing::info!("the running app refused the literals: {reason}");
                    cx.rebuild(RebuildReason::NeedsCompiler);
                }
                _ => {}
            },
            _ => {}
        }
    }

    /// Commits a frame and only then shows it, so that no tab ever sees what a kill could lose.
    fn show(&mut self, update: Update, purpose: Option<Purpose>, began: Instant, cx: &mut Context) {
        let Update { mut frame, progress, panic } = update;
        if !cx.permits.details {
            public::hide_panics(&self.screen, &mut frame.patches);
        }
        let generation = self.screen.generation();
        if let Err(error) = self.screen.apply(&mut frame.patches) {
            cx.broadcast(HostMessage::Frame { generation, patches: frame.patches });
            if let Some((live, purpose)) = self.live_mut().zip(purpose) {
                live.pending.push_front(purpose);
            }
            return self.crash(problems::unshowable(&error), cx);
        }
        if self.recording.is_running() {
            self.recording.add(source::trigger(purpose.as_ref()), &frame, &progress, cx.now);
        }
        let is_unjudged = self.are_unjudged(&frame.writers, cx);
        let keeps_before = is_unjudged || matches!(purpose, Some(Purpose::Edit(_)));
        let before = keeps_before.then(|| self.ledger.clone());
        let (changed, lost) = (!progress.changes.is_empty(), !progress.losses.is_empty());
        if changed {
            progress.changes.iter().for_each(|change| self.ledger.apply(change));
            if let Some(before) = before.as_ref().filter(|_| is_unjudged) {
                self.note_unjudged(&self.ledger.changes_since(before), before);
            }
            cx.emit(Effect::Commit(progress.changes, progress.losses));
            if let Some(Reload { step: Step::Rendering(render), .. }) = self.reload_mut() {
                render.overtaken = true;
            }
        }
        let mut skipped = Vec::new();
        for BrowserAction { client, name, value } in std::mem::take(&mut frame.browser_actions) {
            match client {
                Some(COMMAND_LINE) => skipped.push(name),
                Some(client) => {
                    cx.emit(Effect::Reply(client, HostMessage::BrowserAction { name, value }))
                }
                None => cx.broadcast(HostMessage::BrowserAction { name, value }),
            }
        }
        let patches = frame.patches.len();
        let reload = matches!(purpose, Some(Purpose::Patch(_))).then_some(self.last_reload + 1);
        let next = reload.filter(|_| !frame.needs_build).inspect(|next| self.screen.advance(*next));
        if patches > 0 || next.is_some() {
            let generation = next.unwrap_or(generation);
            cx.broadcast(HostMessage::Frame { generation, patches: frame.patches });
        }
        cx.trace(reload, frame.trace, patches, began);

        match (purpose, before) {
            (Some(Purpose::Event(event)), _) => {
                event.handled(Handled { panic: &panic, warnings: &frame.warnings, skipped }, cx);
                if changed && matches!(event.name.as_str(), "click" | "input" | "submit") {
                    self.fault = None;
                }
            }
            (Some(Purpose::Patch(patch)), _) if !frame.needs_build => self.finish_patch(patch, cx),
            (Some(Purpose::Edit(edit)), Some(before)) => self.finish_edit(edit, before, cx),
            _ => {}
        }
        if frame.needs_build && cx.builds.problem.is_none() && !cx.builds.is_busy() {
            cx.rebuild(RebuildReason::NeedsCompiler);
        }
        if let Some(panic) = panic.filter(|panic| self.fault.as_ref() != Some(panic)) {
            cx.emit(Effect::PrintProblem(panic.clone()));
            self.fault = Some(panic);
        }
        self.warn(&frame.warnings, cx);
        if changed {
            cx.emit(Effect::Outdate(Topic::State));
        }
        if lost {
            cx.broadcast(HostMessage::Changed { topic: Topic::Dropped });
        }
        if !progress.findings.is_empty() {
            cx.emit(Effect::LateFindings(progress.findings));
        }
    }

    /// Mentions each of a runner's warnings once.
    pub(super) fn warn(&mut self, warnings: &[Fault], cx: &mut Context) {
        let Some(live) = self.live_mut() else { return };
        for text in warnings.iter().map(problems::warning) {
            if live.warned.len() < MAX_WARNINGS && live.warned.insert(text.clone()) {
                cx.emit(Effect::PrintWarning(text.clone()));
                if cx.permits.details {
                    cx.broadcast(HostMessage::Notice { text });
                }
            }
        }
    }

    pub(super) fn live_deadline(&self) -> Option<Instant> {
        Some(self.live()?.busy?.until)
    }

    pub(super) fn live_timed_out(&mut self, cx: &mut Context) {
        let Some(stuck) = self.live().map(|live| live.runner) else { return };
        self.crash(problems::stuck(&self.activity(), cx.patience), cx);
        self.kill(stuck, cx);
    }

    /// What the runner is doing, to follow "while".
    fn activity(&self) -> String {
        match self.live().filter(|live| !live.polling).map(|live| live.pending.front()) {
            Some(Some(Purpose::Event(event))) => match self.screen.tree().get(event.element) {
                Some(target) => {
                    let name = target.name().map(|name| format!(" {name:?}")).unwrap_or_default();
                    let view = Paths::new(&self.ledger).of(target.view);
                    format!("handling {} on {}{name} in `{view}`", event.name, target.kind)
                }
                None => format!("handling {}", event.name),
            },
            Some(Some(Purpose::Edit(edit))) => format!("setting `{}`", edit.path),
            Some(Some(Purpose::Fit(_))) => "checking a value's type".into(),
            Some(Some(Purpose::Start)) => "running `on_appear` and starting tasks".into(),
            Some(Some(Purpose::Patch(_))) => "showing an edit".into(),
            Some(Some(
                Purpose::Upkeep | Purpose::Traits(_) | Purpose::Graph(_) | Purpose::Locate(..),
            )) => "following a change in a tab".into(),
            Some(None) => "idle, so a thread of its own was the cause".into(),
            None => "running a task".into(),
        }
    }

    /// Keeps the last committed state, and starts the app again from it.
    fn crash(&mut self, mut problem: Problem, cx: &mut Context) {
        let Some(live) = self.live() else { return };
        // What a user sets off cannot repeat by itself, so it needs no backing off.
        let by_itself = live.polling || !live.owes_a_user();
        let is_young = live.started.is_none_or(|started| cx.now < started + STABLE);
        self.crashes = if by_itself && is_young { self.crashes + 1 } else { 1 };
        let patch = self.take_patch();
        self.retire_live("the app stopped before it was done", cx);
        if patch.is_some_and(|patch| self.patch_by_restart(*patch, "it stopped", cx)) {
            return;
        }
        if self.crashes >= MAX_CRASHES {
            problem.help = Some(format!(
                "it stopped {MAX_CRASHES} times in a row, so it stays stopped until the next save; the state is kept"
            ));
        } else if let State::Down { restart_at } = &mut self.state {
            *restart_at = Some(cx.now + FIRST_BACKOFF * (2u32.pow(self.crashes - 1) - 1));
        }
        cx.emit(Effect::PrintProblem(problem.clone()));
        self.fault = Some(problem);
    }
}
