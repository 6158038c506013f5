//! The previews that are open, and which of them each input is for.

use std::collections::{BTreeMap, HashMap};
use std::time::Instant;

use devhost_protocol::ClientId;

use super::host::{Host, Mode};
use super::preview::Preview;
use super::tabs::{Outgoing, Role};
use super::{Input, Scope};
use crate::advice::count_of;
use crate::api::{HostMessage, Topic};
use crate::runner::Heard;

pub struct Previews {
    open: BTreeMap<Scope, Preview>,
    clients: HashMap<ClientId, Scope>,
}

impl Previews {
    pub fn new(host: &mut Host) -> Self {
        let mut previews = Self { open: BTreeMap::new(), clients: HashMap::new() };
        if matches!(host.mode, Mode::Watch | Mode::Run { shared: true }) {
            previews.open.insert(Scope::default(), Preview::open(host, Scope::default(), true));
        }
        previews.advance_all(host);
        previews
    }

    pub fn deadline(&self, host: &Host) -> Option<Instant> {
        self.open.values().filter_map(|preview| preview.deadline(host)).min()
    }

    pub fn time_out(&mut self, host: &mut Host) {
        let now = Instant::now();
        self.open.retain(|_, preview| {
            if preview.deadline(host).is_some_and(|deadline| deadline <= now) {
                preview.time_out(host);
                preview.advance(host);
            }
            preview.closes_at(host).is_none_or(|time| time > now)
        });
    }

    pub fn hear(&mut self, host: &mut Host, input: Input) {
        let shared = host.revision;
        if let Some(preview) = self.deliver(host, input) {
            preview.advance(host);
        }
        for id in std::mem::take(&mut host.swapped_previews) {
            let swapped =
                self.open.iter_mut().filter(|(scope, _)| scope.preview.as_ref() == Some(&id));
            swapped.for_each(|(_, preview)| preview.reopen(host));
        }
        if host.revision != shared {
            self.advance_all(host);
        }
    }

    /// Gives the preview that the input was for, if it was for one alone.
    fn deliver(&mut self, host: &mut Host, input: Input) -> Option<&mut Preview> {
        match input {
            Input::Connected { client, role, scope, outbox } => {
                self.connect(host, client, role, scope, outbox)
            }
            Input::Said(client, message) => {
                let preview = self.of(client)?;
                preview.hear_client(host, client, message);
                Some(preview)
            }
            Input::CaughtUp(client) => {
                let preview = self.of(client)?;
                preview.catch_up(host, client);
                Some(preview)
            }
            Input::Disconnected(client) => {
                let preview = self.open.get_mut(&self.clients.remove(&client)?)?;
                preview.disconnect(host, client);
                Some(preview)
            }
            Input::Build(event) => {
                let news = host.hear_build(event)?;
                self.open.values_mut().for_each(|preview| preview.hear_build(host, &news));
                None
            }
            Input::Runner(runner, Heard::Output(line)) => {
                let printer = self.open.iter().find(|(_, preview)| preview.has_runner(runner));
                host.hear_output(printer.and_then(|(scope, _)| scope.preview.clone()), line);
                self.open.values_mut().for_each(|preview| preview.outdate(Topic::Output));
                None
            }
            Input::Runner(runner, heard) => {
                host.hear_spare(runner, &heard);
                let preview = self.open.values_mut().find(|preview| preview.has_runner(runner))?;
                preview.hear_runner(host, runner, heard);
                Some(preview)
            }
            Input::Stop => None,
        }
    }

    fn advance_all(&mut self, host: &mut Host) {
        self.open.values_mut().for_each(|preview| preview.advance(host));
    }

    fn of(&mut self, client: ClientId) -> Option<&mut Preview> {
        self.open.get_mut(self.clients.get(&client)?)
    }

    fn connect(
        &mut self,
        host: &mut Host,
        client: ClientId,
        role: Role,
        mut scope: Scope,
        outbox: flume::Sender<Outgoing>,
    ) -> Option<&mut Preview> {
        let is_operator = host.is_shipped() && role == Role::Command;
        if let Some(id) = scope.instance.as_mut().filter(|_| is_operator) {
            let Some(cookie) = host.store.visitor_cookie(id) else {
                let reason = "the store has no such visitor".into();
                let _ = outbox.send(Outgoing::of(&HostMessage::Refusal { id: None, reason }));
                return None;
            };
            *id = cookie;
        }
        let limit = host.config.max_open.get() as usize;
        if !is_operator && !self.open.contains_key(&scope) && self.open.len() >= limit {
            self.open.retain(|_, preview| preview.closes_at(host).is_none());
            if self.open.len() >= limit {
                let what = count_of(limit, if host.mode.is_run() { "visitor" } else { "preview" });
                let reason = format!(
                    "The server has {what} open, which is the limit (`max-open`). This page waits for a place."
                );
                let _ = outbox.send(Outgoing::of(&HostMessage::Refusal { id: None, reason }));
                return None;
            }
        }
        self.clients.insert(client, scope.clone());
        let preview = self
            .open
            .entry(scope)
            .or_insert_with_key(|scope| Preview::open(host, scope.clone(), false));
        preview.connect(host, client, role, outbox);
        Some(preview)
    }
}
