//! Runs bodies and readers, parents first, until nothing is out of date.
//!
//! Views wait in a list and not on the stack, so deep nesting is safe and can be given a limit.

use devhost_protocol::{Answer, DropCause, Fault, Question, ViewId, ViewMount};

use super::app::{Arrivals, Runtime};
use super::node::NodeId;
use super::unmount::Departure;
use crate::fault::{self, Failure};
use crate::key::{self, Key};
use crate::scope::{Declaring, Instance, Scope};
use crate::view::element::Element;
use crate::view::{AnyView, Kind};
use crate::{definition, graph};

/// How many `#[view]` calls may stand inside one another.
const MOST_NESTED_VIEWS: usize = 512;

impl Runtime {
    pub(super) fn run_stale_views(&mut self) {
        loop {
            self.run_arrivals();
            let Some((_, id)) = self.stale.borrow_mut().pop_first() else { break };
            self.arrivals.to_visit.push(id);
        }
        self.recursion_ran_away = false;
    }

    /// Runs the calls that reconciling has found new or changed, and those that they lead to.
    pub(super) fn run_arrivals(&mut self) {
        let mut waiting = self.announce_arrivals();
        while let Some(id) = waiting.pop() {
            if self.nodes.contains_key(id) {
                let is_first = self.nodes[id].runner_mut().output.is_none();
                self.first_run_of = is_first.then_some(id);
                match self.tracer {
                    None => self.refresh(id),
                    Some(_) => self.refresh_traced(id),
                }
                waiting.extend(self.announce_arrivals());
            }
        }
    }

    /// Asks the host to name the new views. Returns the calls to visit, last first.
    fn announce_arrivals(&mut self) -> Vec<NodeId> {
        let Arrivals { views, containers, mut to_visit } = std::mem::take(&mut self.arrivals);
        to_visit.reverse();
        let Some(first) = views.first().or(containers.first()) else {
            return to_visit;
        };
        let parent = self.nodes.owner_id(*first);
        containers.iter().for_each(|list| self.check_rows(parent, *list));
        let places = containers.iter().map(|id| self.nodes.place(*id));
        let outermost = places.filter(|place| place.container.is_none());
        let mut containers: Vec<_> = outermost.map(|place| place.position).collect();
        containers.sort();
        containers.dedup();

        let (definitions, mounts): (Vec<_>, Vec<_>) = views
            .iter()
            .filter_map(|id| {
                let call = self.nodes[*id].call()?;
                let definition = definition::load(call.present_record());
                let text = definition::call_at(call.site, &definition.name);
                let place = self.nodes.place(*id);
                // Where no macro saw the call, a plain function made it, and may have had a choice.
                let chosen = text.map_or(self.nodes[*id].owner.is_some(), |text| text.conditional);
                let mount = ViewMount {
                    definition: self.channel.number(&definition),
                    arguments: text.map_or("", |text| text.arguments).into(),
                    ids: place.ids,
                    id_values: place.id_values,
                    site: Some(fault::mark(call.site)),
                    marks: place.marks,
                    position: place.position,
                    container: place.container,
                    conditional: place.conditional || chosen,
                    helper: false,
                };
                Some((definition, mount))
            })
            .unzip();
        let mounted = self.channel.mount(parent, mounts, containers);
        for ((id, definition), mounted) in views.into_iter().zip(definitions).zip(mounted) {
            let instance = Instance::new(definition, mounted, self.channel.clone());
            if !self.take_back(id, &instance) {
                self.succeed(id, &instance);
                self.nodes[id].runner_mut().instance = Some(instance);
            }
        }
        to_visit
    }

    /// Tells the host which of the rows that it holds state for are no longer in a list.
    pub(super) fn check_rows(&self, parent: ViewId, list: NodeId) {
        let Some(group) = self.nodes[list].group() else { return };
        let place = self.nodes.place(list);
        let site = match group.cause {
            Some(DropCause::RowRemoved) => place.marks.last().copied(),
            _ => group.site.map(fault::mark),
        };
        let Some((keys, site)) = group.held.as_ref().zip(site) else { return };
        let container = place.container.unwrap_or(place.position);
        if let Answer::Rows(ids) = self.channel.ask(Question::Rows { parent, site, container }) {
            self.channel.ask(Question::Absent(key::absent(ids, keys)));
        }
    }

    /// Runs a call or a reader if it is out of date, and reconciles its output.
    pub(super) fn refresh(&mut self, id: NodeId) {
        if graph::is_stale(self.nodes[id].runner_mut().observer) {
            let error = self.run(id).err().map(|failure| {
                let is_call = self.nodes[id].call().is_some();
                let fault =
                    self.blame(id, if is_call { "the body of" } else { "a view in" }, failure);
                let view = error_element(&fault);
                fault::report(fault);
                view
            });
            self.show_error(id, error);
        } else if let Some(error) = self.nodes[id].runner_mut().error {
            self.show_error(id, Some(self.nodes[error].given.0.clone()));
        }
        if let Some(output) = self.nodes[id].runner_mut().output.clone() {
            self.set_child(id, &output);
        }
    }

    fn run(&mut self, id: NodeId) -> Result<(), Failure> {
        let too_deep = self.is_too_deep(id);
        let outer = self.scope(id);
        let node = &mut self.nodes[id];
        let view = node.view.clone();
        let runner = node.runner_mut();
        if let (Some(log), Some(instance)) = (&mut self.bodies_run, &runner.instance) {
            log.push(instance.definition.name.clone());
        }
        let declaring = runner.instance.clone();
        let scope = Scope {
            locals: Some(runner.locals.clone()),
            declaring: declaring.map(|instance| Declaring::new(instance, runner.same_arguments)),
            ..outer
        };
        runner.locals.begin_run();
        let _entered = scope.enter();
        let output = graph::track(runner.observer, || match view.kind() {
            Kind::Call(_) if too_deep => Err(Failure {
                message: format!(
                    "views are nested more than {MOST_NESTED_VIEWS} deep; \
                     a view that calls itself needs a condition that stops it"
                ),
                location: None,
            }),
            Kind::Call(call) => fault::catch(|| call.run()),
            Kind::Reader(build, _) => fault::catch(build),
            _ => unreachable!("only calls and readers are run"),
        })?;
        runner.locals.sweep(&mut self.unused_cells);
        runner.same_arguments = true;
        runner.output = Some(output);
        Ok(())
    }

    /// Once the limit is hit, no other recursive call mounts in that pass. A view that calls itself
    /// twice would otherwise reach the limit along every one of its paths.
    fn is_too_deep(&mut self, id: NodeId) -> bool {
        let node = &self.nodes[id];
        let (Some(call), Some(runner)) = (node.call(), node.runner()) else {
            return false;
        };
        self.recursion_ran_away |= runner.nesting > MOST_NESTED_VIEWS;
        let mut callers = self.nodes.ancestors(id).filter_map(|id| self.nodes[id].call());
        runner.nesting > MOST_NESTED_VIEWS
            || (self.recursion_ran_away
                && runner.output.is_none()
                && callers.any(|caller| std::ptr::eq(caller.record, call.record)))
    }

    fn show_error(&mut self, id: NodeId, error: Option<AnyView>) {
        let old = self.nodes[id].runner_mut().error.take();
        match (self.nodes[id].children.first().copied(), old, &error) {
            (Some(child), None, Some(_)) => self.screen.withdraw(&mut self.nodes, child),
            (Some(child), Some(_), None) => self.screen.reveal(&self.nodes, child),
            _ => {}
        }
        if let Some(view) = error {
            let element = self.update(id, old, &Key::default(), &view);
            self.nodes[id].runner_mut().error = Some(element);
        } else if let Some(old) = old {
            self.remove(old, Departure::Dropped(DropCause::BranchFlipped));
        }
    }
}

fn error_element(fault: &Fault) -> AnyView {
    Element::new("error")
        .prop("text", fault.message.as_str())
        .prop("location", fault.location.as_ref().map(ToString::to_string))
        .view()
}
