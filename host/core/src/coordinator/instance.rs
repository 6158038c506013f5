//! One preview with what its effects reach: its runners, its tabs and its part of the store.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use devhost_protocol::{ClientId, ViewId};

use super::host::Host;
use crate::api::{ClientMessage, Command, HostMessage, ProblemKind, Reply, Status, Topic};
use crate::commands::Commands;
use crate::preview::{
    Audience, Effect, Input, PendingCommand, Preview, Record, RunnerNo, TabEvent, public,
};
use crate::runner::{Heard, Runner, RunnerId};
use crate::store::{self, Store};
use crate::tabs::{Outgoing, Role, Scope, Tabs};
use crate::timeline::Timeline;
use crate::{holdings, inspect};

const DAY: Duration = Duration::from_secs(24 * 60 * 60);

pub struct Instance {
    pub scope: Scope,
    pub preview: Preview,
    pub tabs: Tabs,
    store: Store,
    timeline: Timeline,
    runners: BTreeMap<RunnerNo, Runner>,
    audience: Audience,
    /// When it opened, or a client last left. None if it runs with no tab open.
    left_at: Option<Instant>,
    /// What another preview held when this one last started, or failed to.
    pub conflict: Option<String>,
    /// The last reload at the time when a `wait` was last answered.
    awaited: u32,
    published: Option<Status>,
}

impl Instance {
    pub fn new(host: &mut Host, scope: Scope, permanent: bool) -> Self {
        let (store, fresh) = match scope.original() {
            Some(original) => (host.store.part(original.to_string()).scratch_copy(), false),
            None => (host.store.part(scope.to_string()), host.is_fresh(&scope)),
        };
        let id = scope.preview.clone();
        Self {
            preview: Preview::new(id, store.ledger(), store.last_reload(), fresh),
            timeline: Timeline::open(store.clone(), &scope, host.release.as_deref()),
            tabs: Tabs::default(),
            runners: BTreeMap::new(),
            audience: Audience::default(),
            left_at: (!permanent).then(Instant::now),
            conflict: None,
            awaited: store.last_reload(),
            published: None,
            scope,
            store,
        }
    }

    /// Carries out all that follows from an input, and tells the tabs where things stand.
    pub fn feed(&mut self, host: &mut Host, input: Input) {
        let mut effects = VecDeque::from(host.run(&mut self.preview, input));
        while let Some(effect) = effects.pop_front() {
            if let Some(answer) = self.apply(host, effect) {
                effects.extend(host.run(&mut self.preview, answer));
            }
        }
        if !self.preview.is_mid_frame() {
            let status = self.status(host);
            if self.published.as_ref() != Some(&status) {
                self.tabs.broadcast(&HostMessage::Status { status: Box::new(status.clone()) });
                self.published = Some(status);
            }
        }
    }

    fn apply(&mut self, host: &mut Host, effect: Effect) -> Option<Input> {
        const TIMELINE: HostMessage = HostMessage::Changed { topic: Topic::Timeline };
        match effect {
            Effect::Launch(number, build) => {
                match host.take_runner(&self.scope, &build.environment) {
                    Ok(runner) => drop(self.runners.insert(number, runner)),
                    Err(error) => return Some(Input::NoRunner(number, error.to_string())),
                }
            }
            Effect::Send(number, message) => self.runners.get(&number)?.send(message),
            Effect::Kill(number) => self.runners.get(&number)?.kill(),
            Effect::AskHolds(number) => {
                let pid = self.runners.get(&number).map(Runner::pid);
                return Some(Input::Holds(pid.is_some_and(holdings::holds_anything)));
            }
            Effect::Broadcast(message) => self.tabs.broadcast(&message),
            Effect::Tell(client, message) => self.tabs.send(client, &message),
            Effect::Reply(client, message) => self.tabs.reply(client, &message),
            Effect::Trace(message) => self.tabs.send_trace(&message),
            Effect::Acknowledge(client, sequence) => self.tabs.acknowledge(client, sequence),
            Effect::Outdate(topic) => self.tabs.outdate(topic),
            Effect::Commit(changes, losses) => {
                let dropped = losses.into_iter().map(|loss| inspect::dropped(loss, store::now()));
                self.store.commit(&changes, &dropped.collect::<Vec<_>>());
            }
            Effect::Record(record) => {
                self.record(host, *record);
                self.tabs.broadcast(&TIMELINE);
                self.tabs.outdate(Topic::State);
            }
            Effect::RecordFailure { number, plan, problem, coloured } => {
                let (terminal, coloured) = (&host.terminal, coloured.as_deref());
                self.timeline.add_failure(terminal, number, &plan, &problem, coloured);
                if problem.kind != ProblemKind::Build {
                    self.find_conflict(host);
                }
                self.tabs.broadcast(&TIMELINE);
            }
            Effect::LateFindings(findings) => {
                if self.timeline.add_late_findings(&host.terminal, findings) {
                    self.tabs.broadcast(&TIMELINE);
                }
            }
            Effect::Compared(comparison) => {
                self.timeline.add_comparison(comparison);
                self.tabs.broadcast(&TIMELINE);
            }
            Effect::PrintProblem(problem) => {
                host.terminal.problem(&problem, None);
                self.find_conflict(host);
            }
            Effect::PrintWarning(text) => host.terminal.warning(&text),
            Effect::Decide(command) => return Some(self.decide(host, command)),
            Effect::Previews(previews) => host.set_previews(previews),
            Effect::StartBuilding => host.start_building(),
            Effect::Rebuild(reason) => host.rebuild(reason),
            Effect::Barrier(number) => host.barrier(number),
        }
        None
    }

    fn record(&mut self, host: &mut Host, record: Record) {
        let Record { number, plan, findings, before, changes } = record;
        host.save_lineage();
        self.timeline.add(&host.terminal, number, &plan, findings, &before, &changes);
        if let Some(PendingCommand { client, id, .. }) = plan.command {
            let reply = Reply::Done { message: plan.title, reload: Some(number) };
            self.tabs.reply(client, &HostMessage::Reply { id, reply });
        }
        // An app may swallow the error, so it is told of a preview that is likely to want the same.
        if host.permits.workbench {
            let ledger = self.preview.ledger();
            let top = ledger.children_under(ViewId::APP, &[]).next();
            host.top_views.extend(top.map(|top| (self.scope.clone(), top.name.clone())));
            let shows = |name: &String| ledger.views().any(|view| view.name == *name);
            let conflict = host.held_by(|other| {
                *other != self.scope
                    && (host.top_views.get(other).is_some_and(shows)
                        || ledger.may_hold_a_resource())
            });
            self.note_conflict(host, conflict);
        }
    }

    /// The app has failed, and a lock or a port of any other preview may be why.
    fn find_conflict(&mut self, host: &Host) {
        self.note_conflict(host, host.held_by(|other| *other != self.scope));
    }

    fn note_conflict(&mut self, host: &Host, conflict: Option<String>) {
        if let Some(text) = conflict.as_ref().filter(|_| conflict != self.conflict) {
            host.terminal.warning(text);
        }
        self.conflict = conflict;
    }

    fn decide(&mut self, host: &mut Host, pending: PendingCommand) -> Input {
        match &pending.command {
            Command::Timeline | Command::Report { .. } => self.timeline.flush(),
            Command::State | Command::Outline { .. } => {
                self.tabs.sent(pending.client, Topic::State)
            }
            Command::Output => self.tabs.sent(pending.client, Topic::Output),
            _ => {}
        }
        let commands = Commands {
            preview: &self.preview,
            ledger: self.preview.ledger(),
            store: &self.store,
            builds: &host.builds,
            output: &host.output,
            status: &|| self.status(host),
            awaited: self.awaited,
            keying: host.config.keying,
            permits: host.permits,
        };
        let action = commands.decide(&pending).map_err(|error| format!("{error:#}"));
        match &pending.command {
            _ if action.is_err() => {}
            // One that gave up waiting has been told nothing.
            Command::Wait if self.tabs.role(pending.client).is_some() => {
                self.awaited = self.store.last_reload()
            }
            Command::SetKeying { keying } => host.set_keying(*keying),
            Command::SaveSnapshot { .. }
            | Command::DeleteSnapshot { .. }
            | Command::Import { name: Some(_), .. } => {
                self.tabs.broadcast(&HostMessage::Changed { topic: Topic::Snapshots })
            }
            _ => {}
        }
        Input::Decided(pending, action)
    }

    pub fn runner_number(&self, runner: RunnerId) -> Option<RunnerNo> {
        self.runners.iter().find(|(_, own)| own.id == runner).map(|(number, _)| *number)
    }

    pub fn hear_runner(&mut self, host: &mut Host, number: RunnerNo, heard: Heard) {
        if matches!(heard, Heard::Ended { .. }) {
            self.runners.remove(&number);
        }
        self.feed(host, Input::Heard(number, heard));
    }

    /// Its part of the store now holds another preview's state, so it begins again from there.
    pub fn reopen(&mut self, host: &mut Host) {
        self.timeline = Timeline::open(self.store.clone(), &self.scope, host.release.as_deref());
        let renamed = self
            .scope
            .preview
            .as_ref()
            .and_then(|id| host.renamed_previews.get(id).map(|new| (id.clone(), new.clone())));
        let (ledger, last_reload) = (self.store.ledger(), self.store.last_reload());
        self.feed(host, Input::Reopen { ledger, last_reload, renamed });
    }

    /// When it is to close, for want of a client.
    pub fn closes_at(&self, host: &Host) -> Option<Instant> {
        Some(self.left_at.filter(|_| self.tabs.is_empty())? + self.preview.linger(host.permits))
    }

    pub fn connect(
        &mut self,
        host: &mut Host,
        client: ClientId,
        role: Role,
        outbox: flume::Sender<Outgoing>,
    ) {
        self.tabs.add(client, role, outbox);
        self.greet(host, client, &[]);
        if role == Role::Tab {
            self.note_visit(host);
            self.tell_audience(host);
            self.feed(host, Input::Open);
        }
    }

    pub fn catch_up(&mut self, host: &Host, client: ClientId) {
        use Topic::{Assets, Dropped, Output, Snapshots, State, Timeline};
        self.greet(host, client, &[Timeline, State, Dropped, Snapshots, Output, Assets]);
    }

    pub fn disconnect(&mut self, host: &mut Host, client: ClientId) {
        self.left_at = self.left_at.map(|_| Instant::now());
        // A tab that was cut off has no role any more.
        if self.tabs.remove(client) != Some(Role::Command) {
            self.feed(host, Input::TabLeft(client));
            self.note_visit(host);
        }
        self.tell_audience(host);
    }

    pub fn hear_client(
        &mut self,
        host: &mut Host,
        client: ClientId,
        message: Result<ClientMessage, String>,
    ) {
        let may_command =
            host.permits.commands_from_tabs || self.tabs.role(client) == Some(Role::Command);
        match message {
            Ok(ClientMessage::Traits { traits }) => {
                self.audience.traits = traits;
                self.tell_audience(host);
            }
            Ok(ClientMessage::Tracing { on }) => {
                self.tabs.set_tracing(client, on && host.permits.workbench);
                self.tell_audience(host);
            }
            Ok(ClientMessage::Event { generation, sequence, element, name, value, edit }) => {
                let role = self.tabs.role(client).unwrap_or_default();
                let event =
                    TabEvent { client, role, generation, sequence, element, name, value, edit };
                self.feed(host, Input::Event(event));
            }
            // The socket answers it.
            Ok(ClientMessage::Ping) => {}
            Ok(ClientMessage::Command { id, command }) if may_command => {
                self.feed(host, Input::Command(PendingCommand { client, id, command, fit: None }))
            }
            Ok(ClientMessage::Command { id, .. }) => {
                let reason = "this server has no inspector".into();
                self.tabs.reply(client, &HostMessage::Refusal { id: Some(id), reason });
            }
            Err(reason) => self.tabs.reply(client, &HostMessage::Refusal { id: None, reason }),
        }
    }

    fn tell_audience(&mut self, host: &mut Host) {
        self.audience.tracing = self.tabs.is_tracing();
        self.audience.draws = self.tabs.has_browser() && host.permits.workbench;
        self.feed(host, Input::Audience(self.audience));
    }

    fn note_visit(&self, host: &Host) {
        if host.permits.visitors && self.left_at.is_some() {
            let days = host.config.keep_days;
            for id in self.store.visit(self.tabs.has_browser(), DAY * days.get()) {
                host.terminal.warning(&format!(
                    "deleted the state of visitor {id}, who was away for {days} days (`keep-days`)"
                ));
            }
        }
    }

    fn greet(&mut self, host: &Host, client: ClientId, outdated: &[Topic]) {
        let (status, screen) = (self.status(host), self.preview.screen());
        self.tabs.greet(client, || {
            let tree =
                HostMessage::Tree { generation: screen.generation(), elements: screen.elements() };
            let changes = outdated.iter().map(|topic| HostMessage::Changed { topic: *topic });
            let status = HostMessage::Status { status: Box::new(status) };
            [status, tree].into_iter().chain(changes).collect()
        });
    }

    fn status(&self, host: &Host) -> Status {
        let status = Status {
            previews: host.previews.previews.clone(),
            renamed_previews: host.renamed_previews.clone(),
            has_root: host.previews.has_root,
            traits: self.audience.traits,
            app: host.project.name.clone(),
            root: host.project.root.to_string_lossy().into_owned(),
            editor: host.config.editor.clone(),
            keying: host.config.keying,
            phase: self.preview.phase(&host.builds),
            progress: host.progress.clone(),
            problem: self.preview.problem(&host.builds).cloned(),
            warnings: host.warnings().into_iter().chain(self.conflict.clone()).collect(),
            compiler_warnings: host.builds.warnings.clone(),
            checking: host.builds.is_checking(),
        };
        if host.permits.details { status } else { public::status(status) }
    }
}
