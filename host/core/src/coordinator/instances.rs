//! The previews that are open, and which of them each input is for.

use std::collections::{BTreeMap, HashMap};
use std::time::Instant;

use devhost_protocol::ClientId;

use super::host::{BuildNews, Host, Input};
use super::instance::Instance;
use crate::advice::count_of;
use crate::api::{HostMessage, Topic};
use crate::pipeline::{Save, SaveKind};
use crate::preview;
use crate::runner::{Heard, RunnerId};
use crate::tabs::{Outgoing, Role, Scope};

#[derive(Default)]
pub struct Instances {
    open: BTreeMap<Scope, Instance>,
    clients: HashMap<ClientId, Scope>,
}

impl Instances {
    pub fn new(host: &mut Host) -> Self {
        let mut instances = Self::default();
        if host.permits.unwatched_app {
            let mut app = Instance::new(host, Scope::default(), true);
            app.feed(host, preview::Input::Open);
            instances.open.insert(Scope::default(), app);
        }
        instances
    }

    pub fn deadline(&self, host: &Host) -> Option<Instant> {
        let of = |instance: &Instance| {
            let closing = instance.preview.is_open() || instance.preview.is_gone();
            [instance.preview.deadline(), instance.closes_at(host).filter(|_| closing)]
        };
        self.open.values().flat_map(of).flatten().min()
    }

    pub fn time_out(&mut self, host: &mut Host) {
        let (now, revision) = (Instant::now(), host.revision);
        let due = |deadline: Option<Instant>| deadline.is_some_and(|deadline| deadline <= now);
        self.open.retain(|_, instance| {
            if due(instance.preview.deadline()) {
                instance.feed(host, preview::Input::Time);
            }
            let unwanted = due(instance.closes_at(host));
            if unwanted && instance.preview.is_open() {
                instance.feed(host, preview::Input::Close);
            }
            !(unwanted && instance.preview.is_gone())
        });
        self.share_news(host, revision);
    }

    pub fn close_all(&mut self, host: &mut Host) {
        self.open.values_mut().for_each(|instance| instance.feed(host, preview::Input::Close));
    }

    pub fn are_gone(&self) -> bool {
        self.open.values().all(|instance| instance.preview.is_gone())
    }

    pub fn hear(&mut self, host: &mut Host, input: Input) {
        let revision = host.revision;
        self.deliver(host, input);
        self.share_news(host, revision);
    }

    /// Tells every preview of what one of them, or a build, has changed since `revision`.
    fn share_news(&mut self, host: &mut Host, mut revision: u64) {
        for id in std::mem::take(&mut host.swapped_previews) {
            let swapped =
                self.open.iter_mut().filter(|(scope, _)| scope.preview.as_ref() == Some(&id));
            swapped.for_each(|(_, instance)| instance.reopen(host));
        }
        let is_holder = |instance: &&Instance| instance.conflict.is_none();
        if self.open.values().any(|instance| instance.preview.postponed.is_some())
            && !self.open.values().filter(is_holder).any(|it| it.preview.is_changing_over())
        {
            for instance in self.open.values_mut() {
                if let Some(save) = instance.preview.postponed.take() {
                    instance.feed(host, preview::Input::Built(save));
                }
            }
        }
        while std::mem::replace(&mut revision, host.revision) != host.revision {
            self.open.values_mut().for_each(|instance| instance.feed(host, preview::Input::Time));
        }
    }

    fn deliver(&mut self, host: &mut Host, input: Input) -> Option<()> {
        match input {
            Input::Connected { client, role, scope, outbox } => {
                match self.admit(host, role, scope) {
                    Ok(instance) => {
                        instance.connect(host, client, role, outbox);
                        let scope = instance.scope.clone();
                        self.clients.insert(client, scope);
                    }
                    Err(reason) => {
                        let refusal = HostMessage::Refusal { id: None, reason };
                        let _ = outbox.send(Outgoing::of(&refusal));
                    }
                }
            }
            Input::Said(client, message) => self.of(client)?.hear_client(host, client, message),
            Input::CaughtUp(client) => self.of(client)?.catch_up(host, client),
            Input::Disconnected(client) => {
                self.open.get_mut(&self.clients.remove(&client)?)?.disconnect(host, client)
            }
            Input::Build(event) => {
                let news = host.hear_build(event)?;
                self.open.values_mut().for_each(|instance| tell(instance, host, &news));
            }
            Input::Runner(runner, heard) => self.hear_runner(host, runner, heard),
            Input::Stop => {}
        }
        Some(())
    }

    fn hear_runner(&mut self, host: &mut Host, runner: RunnerId, heard: Heard) {
        let mut open = self.open.values_mut();
        let owner = open.find_map(|instance| Some((instance.runner_number(runner)?, instance)));
        if let Heard::Output(line) = heard {
            host.hear_output(owner.and_then(|(_, owner)| owner.scope.preview.clone()), line);
            self.open.values_mut().for_each(|instance| instance.tabs.outdate(Topic::Output));
            return;
        }
        if matches!(heard, Heard::Ended { .. }) {
            host.forget_runner(runner);
        }
        if let Some((number, instance)) = owner {
            instance.hear_runner(host, number, heard);
        }
    }

    fn of(&mut self, client: ClientId) -> Option<&mut Instance> {
        self.open.get_mut(self.clients.get(&client)?)
    }

    fn admit(
        &mut self,
        host: &mut Host,
        role: Role,
        mut scope: Scope,
    ) -> Result<&mut Instance, String> {
        let is_operator = !host.permits.commands_from_tabs && role == Role::Command;
        if let Some(id) = scope.instance.as_mut().filter(|_| is_operator) {
            *id = host.store.visitor_cookie(id).ok_or("the store has no such visitor")?;
        }
        let limit = host.config.max_open.get() as usize;
        if !is_operator && !self.open.contains_key(&scope) && self.open.len() >= limit {
            let is_in_use = |it: &&Instance| it.closes_at(host).is_none();
            let in_use = self.open.values().filter(is_in_use).count();
            // Those who have left keep a place for their tasks, if there is one to spare.
            let mut spare = limit.saturating_sub(in_use + 1);
            for instance in self.open.values_mut() {
                match instance.closes_at(host) {
                    None => {}
                    Some(_) if spare > 0 && instance.preview.has_tasks() => spare -= 1,
                    Some(_) => instance.feed(host, preview::Input::Close),
                }
            }
            self.open.retain(|_, it| !(it.closes_at(host).is_some() && it.preview.is_gone()));
            if in_use >= limit {
                let what =
                    count_of(limit, if host.permits.visitors { "visitor" } else { "preview" });
                return Err(format!(
                    "The server has {what} open, which is the limit (`max-open`). This page waits for a place."
                ));
            }
        }
        Ok(self.open.entry(scope).or_insert_with_key(|it| Instance::new(host, it.clone(), false)))
    }
}

fn tell(instance: &mut Instance, host: &mut Host, news: &BuildNews) {
    match news {
        BuildNews::Succeeded(save)
            if instance.conflict.is_some() || instance.preview.postponed.is_some() =>
        {
            // It may stand for several saves, of which one needed a new runner.
            let kind =
                instance.preview.postponed.as_ref().map_or(save.kind, |_| SaveKind::Compiled);
            instance.preview.postponed = Some(Save { kind, ..save.clone() })
        }
        BuildNews::Succeeded(save) => instance.feed(host, preview::Input::Built(save.clone())),
        BuildNews::Accepted => instance.feed(host, preview::Input::Accepted),
        BuildNews::Failed(save, problem, coloured)
        | BuildNews::Refused(save, problem, coloured) => {
            if matches!(news, BuildNews::Refused(..)) {
                instance.preview.postponed = None;
                instance.feed(host, preview::Input::TakeBack);
            }
            let input =
                preview::Input::BuildFailed(save.clone(), problem.clone(), coloured.clone());
            instance.feed(host, input);
        }
        BuildNews::AssetsChanged => {
            instance.tabs.broadcast(&HostMessage::Changed { topic: Topic::Assets })
        }
    }
}
