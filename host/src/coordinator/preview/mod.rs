//! One running view with its state: the runner that serves it, the tabs that show it, its timeline.
//!
//! `events` handles the running app, `reload` the change from one runner to the next, and
//! `commands` the inspector. Inputs only queue work; [`Preview::advance`] starts whatever can start.

mod commands;
mod decisions;
mod edits;
mod events;
mod instant;
mod problems;
mod public;
mod recall;
mod reload;
mod timeline;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use devhost_protocol::{ClientId, Request, Traits};

use commands::Order;
use events::{Errand, Live, TabEvent};
use reload::{Attempt, Plan};
use timeline::Timeline;

use super::Scope;
use super::host::{BuildNews, Host};
use super::pipeline::{Build, Save};
use super::tabs::{Outgoing, Role, Tabs};
use crate::api::{ClientMessage, HostMessage, Phase, Problem, Status, Topic};
use crate::ledger::Ledger;
use crate::runner::{Heard, RunnerId};
use crate::screen::Screen;
use crate::store::Store;

/// How long a preview outlasts its last tab, so that a refresh does not start it again.
const LINGER: Duration = Duration::from_secs(3);
const VISITOR_LINGER: Duration = Duration::from_secs(30);

pub struct Preview {
    scope: Scope,
    /// Whether it runs with no tab open.
    permanent: bool,
    /// Whether it follows the builds. One that only answers the command line need not.
    running: bool,
    /// When it opened, or a client last left.
    left_at: Instant,
    traits: Traits,
    store: Store,
    ledger: Ledger,
    screen: Screen,
    tabs: Tabs,
    timeline: Timeline,
    live: Option<Live>,
    /// The build that is on screen, whether or not it still runs.
    shown: Option<Arc<Build>>,
    attempt: Option<Attempt>,
    events: VecDeque<TabEvent>,
    orders: VecDeque<Order>,
    /// Why the latest build is not the one on screen.
    rejection: Option<Problem>,
    /// What last went wrong in the running app.
    fault: Option<Problem>,
    /// When to start the app again after a crash.
    restart_at: Option<Instant>,
    /// How many times in a row it has crashed soon after starting.
    crashes: u32,
    /// Whether the next reload starts from initial values.
    fresh: bool,
    published: Option<Status>,
}

impl Preview {
    pub fn open(host: &Host, scope: Scope, permanent: bool) -> Self {
        let store = host.store.part(scope.to_string());
        Self {
            permanent,
            running: false,
            left_at: Instant::now(),
            traits: Traits::default(),
            ledger: store.ledger(),
            timeline: Timeline::open(store.clone(), &scope, host),
            scope,
            store,
            screen: Screen::default(),
            tabs: Tabs::default(),
            live: None,
            shown: None,
            attempt: None,
            events: VecDeque::new(),
            orders: VecDeque::new(),
            rejection: None,
            fault: None,
            restart_at: None,
            crashes: 0,
            fresh: false,
            published: None,
        }
    }

    /// Its part of the store now holds another preview's state, so it begins again from there.
    pub fn reopen(&mut self, host: &mut Host) {
        self.orders.extend(self.attempt.take().and_then(|attempt| attempt.plan.order));
        self.retire_live("its preview was renamed");
        (self.ledger, self.timeline) =
            (self.store.ledger(), Timeline::open(self.store.clone(), &self.scope, host));
        (self.shown, self.restart_at, self.fault) = (None, None, None);
        self.rejection = self
            .scope
            .preview
            .as_ref()
            .and_then(|id| Some(problems::renamed(id, host.renamed_previews.get(id)?)));
        if self.running && self.rejection.is_none() {
            self.show_latest(host, Plan::for_save(&Save::none(), host.config.keying));
        }
    }

    /// Starts what was waiting and now can, and tells the tabs where things stand.
    pub fn advance(&mut self, host: &mut Host) {
        if self.permanent || self.tabs.has_browser() {
            self.run(host);
        }
        self.resume_attempt();
        self.dispatch_events();
        self.dispatch_orders(host);
        let status = self.status(host);
        // A status just ahead of a patch would only keep the page busy while the frame arrives.
        if self.published.as_ref() != Some(&status) && !self.is_patching() {
            self.tabs.broadcast(&HostMessage::Status { status: Box::new(status.clone()) });
            self.published = Some(status);
        }
    }

    /// Starts the app, now or when the first build is ready.
    fn run(&mut self, host: &mut Host) {
        if !std::mem::replace(&mut self.running, true) {
            self.fresh = host.is_fresh(&self.scope);
            host.start_building();
            self.show_latest(host, Plan::for_save(&Save::none(), host.config.keying));
        }
    }

    pub fn closes_at(&self, host: &Host) -> Option<Instant> {
        let linger = if host.mode.is_run() { VISITOR_LINGER } else { LINGER };
        (!self.permanent && self.tabs.is_empty()).then(|| self.left_at + linger)
    }

    pub fn deadline(&self, host: &Host) -> Option<Instant> {
        [
            self.attempt_deadline(host),
            self.live_deadline(host),
            self.restart_at,
            self.closes_at(host),
        ]
        .into_iter()
        .flatten()
        .min()
    }

    pub fn time_out(&mut self, host: &mut Host) {
        let due =
            |deadline: Option<Instant>| deadline.is_some_and(|deadline| deadline <= Instant::now());
        if due(self.attempt_deadline(host)) {
            self.attempt_timed_out(host);
        }
        if due(self.live_deadline(host)) {
            self.live_timed_out(host);
        }
        if due(self.restart_at) {
            self.restart(host);
        }
    }

    pub fn connect(
        &mut self,
        host: &Host,
        client: ClientId,
        role: Role,
        outbox: flume::Sender<Outgoing>,
    ) {
        self.tabs.add(client, role, outbox);
        if role == Role::Tab {
            self.note_visit(host);
        }
        self.greet(host, client, &[]);
    }

    pub fn catch_up(&mut self, host: &Host, client: ClientId) {
        self.greet(
            host,
            client,
            &[
                Topic::Timeline,
                Topic::State,
                Topic::Dropped,
                Topic::Snapshots,
                Topic::Output,
                Topic::Assets,
            ],
        );
    }

    pub fn disconnect(&mut self, host: &Host, client: ClientId) {
        self.set_tracing(client, false);
        self.left_at = Instant::now();
        // A tab that was cut off has no role any more.
        if self.tabs.remove(client) != Some(Role::Command) {
            self.tell_runner(Request::ClientGone(client));
            self.note_visit(host);
        }
    }

    fn note_visit(&self, host: &Host) {
        if host.mode.is_run() && !self.permanent {
            self.store.visit(
                self.tabs.has_browser(),
                Duration::from_secs(u64::from(host.config.keep_days.get()) * 24 * 60 * 60),
            );
        }
    }

    fn set_tracing(&mut self, client: ClientId, on: bool) {
        let before = self.tabs.is_tracing();
        self.tabs.set_tracing(client, on);
        if self.tabs.is_tracing() != before {
            self.tell_runner(Request::Tracing(!before));
        }
    }

    fn tell_runner(&mut self, request: Request) {
        if let Some(live) = &mut self.live {
            live.request(request, Errand::Upkeep);
        }
    }

    pub fn outdate(&mut self, topic: Topic) {
        self.tabs.outdate(topic);
    }

    pub fn has_runner(&self, runner: RunnerId) -> bool {
        let runners = self
            .attempt
            .iter()
            .map(|attempt| &attempt.runner)
            .chain(self.live.iter().map(|live| &live.runner));
        runners.map(|own| own.id).any(|own| own == runner)
    }

    pub fn hear_client(
        &mut self,
        host: &Host,
        client: ClientId,
        message: Result<ClientMessage, String>,
    ) {
        match message {
            Ok(ClientMessage::Traits { traits }) => {
                if std::mem::replace(&mut self.traits, traits) != traits {
                    self.tell_runner(Request::Traits(traits));
                }
            }
            Ok(ClientMessage::Tracing { on }) => {
                self.set_tracing(client, on && !host.mode.is_run())
            }
            Ok(ClientMessage::Command { id, .. })
                if host.is_shipped() && self.tabs.role(client) != Some(Role::Command) =>
            {
                self.tabs.reply(
                    client,
                    &HostMessage::Refusal {
                        id: Some(id),
                        reason: "this server has no inspector".into(),
                    },
                );
            }
            Ok(ClientMessage::Event { generation, sequence, element, name, value }) => {
                self.queue_event(TabEvent { client, generation, sequence, element, name, value });
            }
            Ok(ClientMessage::Command { id, command }) => {
                self.queue_order(Order { client, id, command, fit: None })
            }
            Err(reason) => self.tabs.reply(client, &HostMessage::Refusal { id: None, reason }),
        }
    }

    pub fn hear_build(&mut self, host: &mut Host, news: &BuildNews) {
        match news {
            BuildNews::AssetsChanged => {
                self.tabs.broadcast(&HostMessage::Changed { topic: Topic::Assets })
            }
            _ if !self.running => {}
            BuildNews::Succeeded(save) => {
                self.crashes = 0;
                self.show_latest(host, Plan::for_save(save, host.config.keying));
            }
            BuildNews::Failed(save, problem, coloured) => {
                self.record_failure(
                    host,
                    &Plan::for_save(save, host.config.keying),
                    problem,
                    Some(coloured),
                );
            }
        }
    }

    pub fn hear_runner(&mut self, host: &mut Host, runner: RunnerId, heard: Heard) {
        if self.attempt.as_ref().is_some_and(|attempt| attempt.runner.id == runner) {
            self.hear_attempt(host, heard);
        } else if self.live.as_ref().is_some_and(|live| live.runner.id == runner) {
            self.hear_live(host, heard);
        }
    }

    fn greet(&mut self, host: &Host, client: ClientId, outdated: &[Topic]) {
        let (status, screen) = (self.status(host), &self.screen);
        self.tabs.greet(client, || {
            let tree =
                HostMessage::Tree { generation: screen.generation(), elements: screen.elements() };
            let changes = outdated.iter().map(|topic| HostMessage::Changed { topic: *topic });
            [HostMessage::Status { status: Box::new(status) }, tree]
                .into_iter()
                .chain(changes)
                .collect()
        });
    }

    fn problem<'a>(&'a self, host: &'a Host) -> Option<&'a Problem> {
        host.build_problem.as_ref().or(self.rejection.as_ref()).or(self.fault.as_ref())
    }

    fn status(&self, host: &Host) -> Status {
        let phase = if host.building || self.attempt.is_some() || !self.running {
            Phase::Building
        } else if host.build_problem.is_some() || self.rejection.is_some() || self.live.is_none() {
            Phase::Failed
        } else {
            Phase::Live
        };
        let status = Status {
            previews: host.previews.previews.clone(),
            renamed_previews: host.renamed_previews.clone(),
            has_root: host.previews.has_root,
            traits: self.traits,
            app: host.project.name.clone(),
            root: host.project.root.to_string_lossy().into_owned(),
            editor: host.config.editor.clone(),
            keying: host.config.keying,
            phase,
            progress: host.progress.clone(),
            problem: self.problem(host).cloned(),
            warnings: host.warnings(),
            compiler_warnings: host
                .build
                .iter()
                .flat_map(|build| build.artifact.warnings.list.clone())
                .collect(),
        };
        if host.mode.is_run() { public::status(status) } else { status }
    }
}
