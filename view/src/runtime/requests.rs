//! What a session asks of a rendered app, and the frame that settles each request.

use std::rc::Rc;

use devhost_protocol::value::Source;
use devhost_protocol::{ClientId, ElementId, Event, Frame, SlotId, Traits, Value};

use super::app::Runtime;
use super::caller::HANDLER;
use super::node::{Node, NodeId, Role, Shown};
use super::nodes::Nodes;
use super::tasks::Tasks;
use crate::browser_action;
use crate::cell::{Cell, Slot, transaction};
use crate::channel::{Channel, Host};
use crate::erased::Opaque;
use crate::fault::{self, Failure};
use crate::scope::Environment;
use crate::state::{self, Setting};
use crate::view::AnyView;
use crate::view::element::Element;

/// How many times effects may set one another off within a frame.
const MOST_ROUNDS: usize = 100;

impl Runtime {
    pub fn new(host: Host, traits: Traits) -> Self {
        let with_cell = |setting: Setting| {
            let cell = setting.cell(std::panic::Location::caller());
            (setting, cell)
        };
        let traits: Vec<_> = state::settings(traits).into_iter().map(with_cell).collect();
        let environment = traits
            .iter()
            .fold(Environment::default(), |outer, (setting, cell)| outer.with(setting.key, *cell));
        let view = Element::new("root").view();
        let mut nodes = Nodes::default();
        let root = nodes.insert_with_key(|root| Node {
            parent: None,
            key: Default::default(),
            index: 0,
            depth: 0,
            owner: None,
            container: root,
            environment,
            given: (view.clone(), Default::default()),
            view: view.clone(),
            modifiers: Default::default(),
            children: Vec::new(),
            role: Role::Element(Some(Shown { id: ElementId::ROOT, view })),
        });
        Self {
            tasks: Tasks::new(host.wake.clone()),
            channel: Rc::new(Channel::new(host)),
            nodes,
            root,
            stale: Rc::default(),
            arrivals: Default::default(),
            first_run_of: None,
            recursion_ran_away: false,
            screen: Default::default(),
            started: false,
            has_run: false,
            writers: Vec::new(),
            former: Default::default(),
            due: Vec::new(),
            unused_cells: Vec::new(),
            kept_cells: Vec::new(),
            newly_kept: Vec::new(),
            traits,
            code_was_edited: false,
            client: None,
            tracer: None,
            bodies_run: None,
        }
    }

    pub fn render(&mut self, view: &AnyView) {
        self.set_child(self.root, view);
    }

    pub fn start(&mut self) {
        (self.started, self.has_run) = (true, true);
    }

    pub fn set_traits(&mut self, traits: Traits) {
        for ((old, cell), new) in self.traits.iter_mut().zip(state::settings(traits)) {
            if !(new.same)(&old.value, &new.value) {
                cell.replace(new.value.clone());
                *old = new;
            }
        }
    }

    pub fn dispatch(&mut self, event: &Event) {
        let Some(&target) = self.screen.targets.get(&event.element) else {
            return;
        };
        self.client = Some(event.client);
        // The page may have sent it before it heard that the control was disabled.
        if matches!(&*event.name, "viewport" | "resize") || !self.is_disabled(target) {
            self.handle(target, event);
        }
    }

    fn is_disabled(&self, target: NodeId) -> bool {
        let around = |id: &NodeId| (*id != self.root).then(|| self.nodes[*id].container);
        std::iter::successors(Some(target), around)
            .filter_map(|id| self.nodes[id].element()?.props.get("disabled"))
            .any(|disabled| *disabled == true)
    }

    fn handle(&mut self, target: NodeId, event: &Event) {
        let view = self.nodes[target].view.clone();
        let all = view.element().map_or(&[][..], |element| &element.handlers);
        let handlers = || all.iter().filter(|(name, _)| *name == event.name);
        if handlers().next().is_some() {
            if let Some((tracer, element)) = self.tracer.as_mut().zip(view.element()) {
                tracer.event(event, element);
            }
            let caller = self.caller(target, HANDLER, None);
            self.transact(&caller, &mut || handlers().for_each(|(_, handler)| handler(event)));
        }
    }

    pub fn forget_client(&mut self, client: ClientId) {
        let withdrawal = Event {
            client,
            element: ElementId::ROOT,
            name: "viewport".into(),
            value: serde_json::Value::Null,
        };
        for id in self.nodes.keys().collect::<Vec<_>>() {
            self.handle(id, &withdrawal);
        }
    }

    /// Reads a value as a slot's type, and gives it in the form in which the slot would hold it.
    pub fn read(&self, slot: SlotId, value: &Value) -> Result<Value, String> {
        Ok(self.convert(slot, value, Source::Stored)?.2)
    }

    pub fn write(&mut self, slot: SlotId, value: &Value, source: Source) -> Result<(), String> {
        let (slot, value, held) = self.convert(slot, value, source)?;
        let caller = self.caller(self.root, "a write to", None);
        self.transact(&caller, &mut || {
            slot.set(value.clone());
            if matches!(source, Source::Stored) {
                slot.load_again_if_reset(&held);
            }
        });
        Ok(())
    }

    fn convert(
        &self,
        slot: SlotId,
        value: &Value,
        source: Source,
    ) -> Result<(Rc<Slot>, Opaque, Value), String> {
        let slot = Slot::find(&self.channel, slot)
            .ok_or("it is transient, or its view is not on screen")?;
        let read = fault::catch(|| slot.read(value, source));
        let (value, held) =
            read.map_err(|failure| format!("reading it panicked: {}", failure.message))??;
        Ok((slot, value, held))
    }

    /// Settles everything that the request set off, and gives what changed.
    pub fn frame(&mut self) -> Frame {
        for round in 0.. {
            self.run_stale_views();
            if self.started && !self.due.is_empty() {
                if round < MOST_ROUNDS {
                    self.run_effects();
                } else {
                    self.stop_endless_updates();
                }
            } else if transaction::has_stray_writes() && round < MOST_ROUNDS {
                self.transact(&self.caller(self.root, "a `Drop` in", None), &mut || ());
            } else {
                self.kept_cells.append(&mut self.newly_kept);
                let let_go = self.kept_cells.extract_if(.., |kept| Rc::strong_count(kept) == 1);
                self.unused_cells.extend(let_go.flat_map(Rc::unwrap_or_clone));
                if self.unused_cells.is_empty() {
                    break;
                }
                // Whatever still reads one of these runs again, and reports that it has gone.
                self.unused_cells.drain(..).for_each(Cell::free);
            }
        }
        self.client = None;
        let patches = self.screen.take_patches(&mut self.nodes);
        Frame {
            browser_actions: browser_action::take(!patches.is_empty()),
            patches,
            writes: self.channel.take_writes(),
            writers: std::mem::take(&mut self.writers),
            work: self.tasks.end_frame(),
            running_tasks: self.tasks.count(),
            faults: fault::take_faults(),
            warnings: fault::take_warnings(),
            trace: self.tracer.as_mut().and_then(|tracer| tracer.take()),
            needs_build: false,
        }
    }

    /// The frame after literals have changed. A changed view must reach the screen even if it is an
    /// argument that the app's own equality ignores, as it would after a build.
    pub fn frame_after_edit(&mut self) -> Frame {
        self.code_was_edited = true;
        let frame = self.frame();
        self.code_was_edited = false;
        frame
    }

    fn stop_endless_updates(&mut self) {
        let message = format!(
            "an endless chain of updates was stopped after {MOST_ROUNDS} rounds; \
             this effect keeps being set off by what it, or another effect, writes"
        );
        let location = None;
        fault::report(self.due[0].caller.blame(Failure { message, location }));
        self.due.drain(..).for_each(fault::discard);
    }
}

/// Throws the app away with no question and no effect.
impl Drop for Runtime {
    fn drop(&mut self) {
        let _tokio = crate::reactor::enter();
        self.tasks.cancel_all();
        browser_action::truncate(0);
        self.kept_cells.append(&mut self.newly_kept);
        self.unused_cells.extend(self.kept_cells.drain(..).flat_map(Rc::unwrap_or_clone));
        self.due.drain(..).for_each(fault::discard);
        for (_, node) in std::mem::take(&mut *self.nodes) {
            self.retire(node, true);
        }
        for stored in self.channel.app_storage.take().into_values() {
            stored.instance.retire(true, &mut self.unused_cells);
        }
        self.unused_cells.extend(self.traits.iter().map(|(_, cell)| cell));
        self.unused_cells.drain(..).for_each(Cell::free);
    }
}
