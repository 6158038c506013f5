//! One running view with its state: the runner that serves it, the tabs that show it, its timeline.
//!
//! `events` handles the running app, `reload` the change from one runner to the next, and
//! `commands` the inspector. Inputs only queue work; [`Preview::advance`] starts whatever can start.

mod commands;
mod events;
mod problems;
mod reload;
mod timeline;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use devhost_protocol::{ClientId, Request};

use commands::Order;
use events::{Errand, Live, TabEvent};
use reload::{Attempt, Plan};
use timeline::Timeline;

use super::host::{BuildNews, Host};
use super::pipeline::Build;
use super::tabs::{Outgoing, Role, Tabs};
use crate::api::{ClientMessage, HostMessage, Phase, Problem, Status, Topic};
use crate::ledger::Ledger;
use crate::runner::{Heard, RunnerId};
use crate::screen::Screen;
use crate::store::Store;

pub struct Preview {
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
    pub fn open(host: &Host) -> Self {
        let store = host.store.clone();
        Self {
            ledger: store.ledger(),
            timeline: Timeline::open(store.clone()),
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
            fresh: host.fresh,
            published: None,
        }
    }

    /// Starts what was waiting and now can, and tells the tabs where things stand.
    pub fn advance(&mut self, host: &mut Host) {
        self.resume_attempt();
        self.dispatch_events();
        self.dispatch_orders(host);
        host.print_warnings();
        let status = self.status(host);
        if self.published.as_ref() != Some(&status) {
            self.tabs.broadcast(&HostMessage::Status {
                status: status.clone(),
            });
            self.published = Some(status);
        }
    }

    pub fn deadline(&self, host: &Host) -> Option<Instant> {
        [
            self.attempt_deadline(host),
            self.live_deadline(host),
            self.restart_at,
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
            ],
        );
    }

    pub fn disconnect(&mut self, client: ClientId) {
        if let (Some(Role::Tab), Some(live)) = (self.tabs.remove(client), &mut self.live) {
            live.request(Request::ClientGone(client), Errand::Upkeep);
        }
    }

    pub fn hear_client(&mut self, client: ClientId, message: Result<ClientMessage, String>) {
        match message {
            Ok(ClientMessage::Event {
                generation,
                sequence,
                element,
                name,
                value,
            }) => {
                self.queue_event(TabEvent {
                    client,
                    generation,
                    sequence,
                    element,
                    name,
                    value,
                });
            }
            Ok(ClientMessage::Command { id, command }) => self.queue_order(Order {
                client,
                id,
                command,
            }),
            Err(reason) => self
                .tabs
                .reply(client, &HostMessage::Refusal { id: None, reason }),
        }
    }

    pub fn hear_build(&mut self, host: &mut Host, news: &BuildNews) {
        match news {
            BuildNews::Succeeded(save) => {
                self.crashes = 0;
                self.begin(
                    host,
                    Plan::for_save(save, host.config.keying),
                    host.build.clone(),
                );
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
        if self
            .attempt
            .as_ref()
            .is_some_and(|attempt| attempt.runner.id == runner)
        {
            self.hear_attempt(host, heard);
        } else if self
            .live
            .as_ref()
            .is_some_and(|live| live.runner.id == runner)
        {
            self.hear_live(host, heard);
        }
    }

    fn greet(&mut self, host: &Host, client: ClientId, outdated: &[Topic]) {
        let (status, screen) = (self.status(host), &self.screen);
        self.tabs.greet(client, || {
            let tree = HostMessage::Tree {
                generation: screen.generation(),
                elements: screen.elements(),
            };
            let changes = outdated
                .iter()
                .map(|topic| HostMessage::Changed { topic: *topic });
            [HostMessage::Status { status }, tree]
                .into_iter()
                .chain(changes)
                .collect()
        });
    }

    fn problem<'a>(&'a self, host: &'a Host) -> Option<&'a Problem> {
        host.build_problem
            .as_ref()
            .or(self.rejection.as_ref())
            .or(self.fault.as_ref())
    }

    fn status(&self, host: &Host) -> Status {
        let phase = if host.building || self.attempt.is_some() {
            Phase::Building
        } else if host.build_problem.is_some() || self.rejection.is_some() || self.live.is_none() {
            Phase::Failed
        } else {
            Phase::Live
        };
        Status {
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
        }
    }
}
