//! Says on whose behalf the app's code is running, and owns the cells that it makes.
//!
//! It is how `state`, `derived` and `environment` find their view without being passed it. It knows
//! nothing of the tree.

use std::any::TypeId;
use std::cell::RefCell;
use std::collections::HashMap;
use std::pin::Pin;
use std::rc::Rc;

use devhost_protocol::{ClientId, Mounted};

use crate::cell::Cell;
use crate::channel::Channel;
use crate::definition::Definition;
use crate::fault::Site;
use crate::graph::Attribute;

/// One mounted view, or one use of a helper.
pub(crate) struct Instance {
    pub definition: Rc<Definition>,
    pub mounted: Mounted,
    /// Whether it was on screen before the last reload or edit that mounted it.
    pub survived: std::cell::Cell<bool>,
    pub channel: Rc<Channel>,
    /// By ordinal: the cell of each declaration that has been reached.
    pub slots: RefCell<Vec<Option<Cell>>>,
    pub helpers: RefCell<Vec<HelperUse>>,
    /// The cells that its handlers and tasks made.
    loose: RefCell<Vec<Cell>>,
    /// The stored cells that it had before an edit, by name, until a declaration takes each.
    inherited: RefCell<Vec<(String, Cell)>>,
}

pub(crate) struct HelperUse {
    pub site: Site,
    pub name: String,
    pub instance: Rc<Instance>,
}

impl Instance {
    pub fn new(definition: Rc<Definition>, mounted: Mounted, channel: Rc<Channel>) -> Rc<Self> {
        let slots = RefCell::new(vec![None; definition.names().len()]);
        Rc::new(Self {
            slots,
            definition,
            mounted,
            survived: mounted.survived.into(),
            channel,
            helpers: RefCell::default(),
            loose: RefCell::default(),
            inherited: RefCell::default(),
        })
    }

    pub fn inherit(&self, former: &Self) {
        let mut slots = former.slots.borrow_mut();
        let named = former.definition.names().zip(slots.iter_mut());
        let stored = named.filter_map(|(name, cell)| {
            Some((name.to_string(), cell.take_if(|cell| cell.is_stored())?))
        });
        self.inherited.replace(stored.collect());
    }

    /// The inherited cell that has a declaration's name and type.
    pub fn claim(&self, ordinal: usize, value_type: TypeId) -> Option<Cell> {
        let (mut inherited, name) =
            (self.inherited.borrow_mut(), self.definition.names().nth(ordinal)?);
        let at = inherited.iter().position(|(own, cell)| own == name && cell.holds(value_type))?;
        Some(inherited.remove(at).1)
    }

    pub fn unclaimed(&self) -> impl Iterator<Item = Cell> {
        self.inherited.take().into_iter().map(|(_, cell)| cell)
    }

    /// Hands over its cells to be freed. If its state is `dropped`, the host hears no more of it.
    pub fn retire(&self, dropped: bool, cells: &mut Vec<Cell>) {
        if dropped {
            for ordinal in 0..self.definition.names().len() {
                let view = self.mounted.view;
                let slot = devhost_protocol::SlotId { view, ordinal };
                self.channel.slots.borrow_mut().remove(&slot);
                self.channel.writes.borrow_mut().remove(&slot);
            }
        }
        cells.extend(self.slots.take().into_iter().flatten());
        cells.extend(self.loose.take());
        for helper in self.helpers.take() {
            helper.instance.retire(dropped, cells);
        }
    }
}

/// The overrides in force at a place in the tree, innermost first.
#[derive(Clone, Default)]
pub(crate) struct Environment(Option<Rc<(TypeId, Cell, Environment)>>);

impl Environment {
    pub fn with(&self, key: TypeId, cell: Cell) -> Self {
        Self(Some(Rc::new((key, cell, self.clone()))))
    }

    pub fn find(&self, key: TypeId) -> Option<Cell> {
        self.overrides().find(|(own, _)| *own == key).map(|(_, cell)| cell)
    }

    pub fn has_cells_of(&self, other: &Self) -> bool {
        self.overrides().eq(other.overrides())
    }

    fn overrides(&self) -> impl Iterator<Item = (TypeId, Cell)> {
        let entries = std::iter::successors(self.0.as_deref(), |entry| entry.2.0.as_deref());
        entries.map(|entry| (entry.0, entry.1))
    }
}

/// What makes a cell the same one from run to run, besides the row that it is made in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Origin {
    pub site: Site,
    pub value_type: TypeId,
    /// The cell that it looks into, and the address of the function that it looks with.
    pub source: Option<(Attribute, usize)>,
}

/// The cells that one piece of code makes as it runs. Each lasts until a run does not make it.
#[derive(Default)]
pub(crate) struct Locals(RefCell<HashMap<(Origin, Rc<str>), Made>>);

#[derive(Default)]
struct Made {
    cells: Vec<Cell>,
    in_this_run: usize,
}

impl Locals {
    pub fn begin_run(&self) {
        let mut made = self.0.borrow_mut();
        made.values_mut().for_each(|made| made.in_this_run = 0);
    }

    /// Hands over the cells that the run did not make.
    pub fn sweep(&self, unused: &mut Vec<Cell>) {
        self.0.borrow_mut().retain(|_, made| {
            unused.extend(made.cells.drain(made.in_this_run..));
            made.in_this_run > 0
        });
    }
}

/// One run of a function that may declare state.
pub(crate) struct Declaring {
    pub instance: Rc<Instance>,
    /// The declarations and helpers that the run has reached.
    reached: RefCell<Vec<(Site, Option<usize>)>>,
    /// The ordinal of the declaration whose initialiser is running.
    pub pending: std::cell::Cell<Option<usize>>,
    /// Whether the arguments are those of the last run.
    pub same_arguments: bool,
    /// Whether the macro vouched that the next derived value captures only handles and arguments.
    pub steady: std::cell::Cell<bool>,
}

impl Declaring {
    pub fn new(instance: Rc<Instance>, same_arguments: bool) -> Rc<Self> {
        Rc::new(Self {
            instance,
            reached: RefCell::default(),
            pending: None.into(),
            same_arguments,
            steady: false.into(),
        })
    }

    /// Notes that the run is at a declaration or a helper, and says whether for the first time.
    pub fn reach(&self, site: Site, ordinal: Option<usize>) -> bool {
        let mut reached = self.reached.borrow_mut();
        let is_first = !reached.contains(&(site, ordinal));
        reached.push((site, ordinal));
        is_first
    }
}

pub(crate) type Future = Pin<Box<dyn std::future::Future<Output = ()>>>;

/// A task that starts if the transaction which asked for it is committed.
pub(crate) struct Spawn {
    pub future: Future,
    pub site: Site,
    pub detached: bool,
}

/// What the running code can reach.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    pub owner: Option<Rc<Instance>>,
    pub environment: Environment,
    pub locals: Option<Rc<Locals>>,
    /// The ids of the rows being built.
    pub rows: Rc<str>,
    pub declaring: Option<Rc<Declaring>>,
    /// The tab whose event led to the running code.
    pub client: Option<ClientId>,
    /// Where a handler or a task leaves the tasks that it starts.
    pub spawned: Option<Rc<RefCell<Vec<Spawn>>>>,
}

thread_local! {
    static CURRENT: RefCell<Scope> = RefCell::default();
}

/// Keeps a scope current until it is dropped.
pub(crate) struct Entered(std::mem::ManuallyDrop<Option<Scope>>);

impl Drop for Entered {
    #[inline(never)]
    fn drop(&mut self) {
        if let Some(outer) = self.0.take() {
            CURRENT.replace(outer);
        }
    }
}

impl Scope {
    pub fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    pub fn enter(self) -> Entered {
        Entered(std::mem::ManuallyDrop::new(Some(CURRENT.replace(self))))
    }

    /// The scope for building one row, in which nothing may be declared.
    pub fn row(self, id: std::fmt::Arguments<'_>) -> Self {
        Self { rows: format!("{}\0{id}", self.rows).into(), declaring: None, ..self }
    }

    /// The cell that the last run made at this point, or else a new one. `make` is told which.
    pub fn local(&self, origin: Origin, make: impl FnOnce(Option<Cell>) -> Cell) -> Cell {
        let Some(locals) = &self.locals else {
            let cell = make(None);
            if let Some(owner) = &self.owner {
                owner.loose.borrow_mut().push(cell);
            }
            return cell;
        };
        let key = (origin, self.rows.clone());
        let made = locals.0.borrow();
        let known = made.get(&key).and_then(|made| made.cells.get(made.in_this_run).copied());
        drop(made);
        let cell = make(known);
        let mut made = locals.0.borrow_mut();
        let made = made.entry(key).or_default();
        made.in_this_run += 1;
        if known.is_none() {
            made.cells.push(cell);
        }
        cell
    }
}
