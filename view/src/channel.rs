//! One render's line to the host: the questions that it asks, and the writes that await its frame.
//!
//! It does not know whether the host is across the ABI or in a test.

use std::any::TypeId;
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::sync::Arc;

use devhost_protocol::{Answer, Mounted, Position, Question, SlotId, ViewId, ViewMount, Write};

use crate::cell::{Cell, Unsent};
use crate::definition::Definition;
use crate::graph::Attribute;
use crate::scope::Instance;

/// What the library needs of a host.
#[derive(Clone)]
pub(crate) struct Host {
    pub ask: Rc<dyn Fn(Question) -> Answer>,
    /// Asks for a poll, from any thread.
    pub wake: Arc<dyn Fn() + Send + Sync>,
    /// Whether a write may be that of a part of a value.
    pub takes_parts: bool,
}

pub(crate) struct Channel {
    host: Host,
    numbers: RefCell<HashMap<*const Definition, u32>>,
    /// The declarations whose values the host holds, and the cell of each.
    pub slots: RefCell<HashMap<SlotId, Attribute>>,
    pub writes: RefCell<BTreeMap<SlotId, Unsent>>,
    /// By key. They belong to no view, and last as long as the render.
    pub app_storage: RefCell<BTreeMap<String, AppValue>>,
}

#[derive(Clone)]
pub(crate) struct AppValue {
    pub instance: Rc<Instance>,
    pub cell: Cell,
    pub type_id: TypeId,
    pub type_name: &'static str,
}

impl Channel {
    pub fn new(host: Host) -> Self {
        Self {
            host,
            numbers: RefCell::default(),
            slots: RefCell::default(),
            writes: RefCell::default(),
            app_storage: RefCell::default(),
        }
    }

    pub fn ask(&self, question: Question) -> Answer {
        (self.host.ask)(question)
    }

    /// A definition's number. The host is told of it the first time.
    pub fn number(&self, definition: &Rc<Definition>) -> u32 {
        let mut numbers = self.numbers.borrow_mut();
        let number = numbers.len() as u32;
        *numbers.entry(Rc::as_ptr(definition)).or_insert_with(|| {
            let definition = definition.describe();
            self.ask(Question::Define { number, definition });
            number
        })
    }

    /// The host is told of each again, as it stands after an edit.
    pub fn forget_definitions(&self) {
        self.numbers.borrow_mut().clear();
    }

    pub fn mount(
        &self,
        parent: ViewId,
        views: Vec<ViewMount>,
        containers: Vec<Position>,
    ) -> Vec<Mounted> {
        let count = views.len();
        match self.ask(Question::Mount { parent, views, containers }) {
            Answer::Mounted(mounted) if mounted.len() == count => mounted,
            other => panic!("the host answered the mounting of {count} views with {other:?}"),
        }
    }

    pub fn take_writes(&self) -> Vec<Write> {
        let writes = self.writes.take().into_iter();
        writes.flat_map(|(slot, unsent)| unsent.into_writes(slot, self.host.takes_parts)).collect()
    }
}
