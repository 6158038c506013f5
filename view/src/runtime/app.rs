//! What one rendered app consists of. It is only data; the steps that change it build on it.

use std::any::TypeId;
use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use devhost_protocol::{Appearance, ClientId, ViewId};

use super::caller::Caller;
use super::node::NodeId;
use super::nodes::Nodes;
use super::screen::Screen;
use super::tasks::{Kept, Tasks};
use super::tracer::Tracer;
use crate::cell::Cell;
use crate::channel::Channel;
use crate::scope::{Future, Instance};
use crate::state::Setting;

pub(crate) struct Runtime {
    pub(super) channel: Rc<Channel>,
    pub(super) nodes: Nodes,
    pub(super) root: NodeId,
    /// The calls and readers that may be out of date, outermost first.
    pub(super) stale: Rc<RefCell<BTreeSet<(usize, NodeId)>>>,
    pub(super) arrivals: Arrivals,
    /// The view being reconciled, if this is its first run.
    pub(super) first_run_of: Option<NodeId>,
    pub(super) recursion_ran_away: bool,
    pub(super) screen: Screen,
    /// Whether effects may run.
    pub(super) started: bool,
    /// Whether they have ever run in this process.
    pub(super) has_run: bool,
    /// Those of the frame in hand.
    pub(super) writers: Vec<ViewId>,
    pub(super) due: Vec<Due>,
    pub(super) tasks: Tasks,
    pub(super) unused_cells: Vec<Cell>,
    /// Unused cells that tasks may still hold.
    pub(super) kept_cells: Vec<Kept>,
    /// Those of the views that have just gone.
    pub(super) newly_kept: Vec<Kept>,
    /// The environment of the root.
    pub(super) traits: Vec<(Setting, Cell)>,
    /// Whether this frame follows a change of literals.
    pub(super) code_was_edited: bool,
    pub(super) former: Former,
    /// The tab whose event this frame follows.
    pub(super) client: Option<ClientId>,
    pub(super) tracer: Option<Box<Tracer>>,
    /// The names of the bodies that ran, if a test asks for them.
    pub bodies_run: Option<Vec<String>>,
}

impl Runtime {
    /// Has a call or a reader looked at in the next frame.
    pub(super) fn notifier(&self, id: NodeId) -> Rc<dyn Fn()> {
        let (stale, depth) = (self.stale.clone(), self.nodes[id].depth);
        Rc::new(move || stale.borrow_mut().extend([(depth, id)]))
    }
}

/// What an edit took off the screen. It is empty at any other time.
#[derive(Default)]
pub(super) struct Former {
    pub tops: Vec<NodeId>,
    /// The calls at or below those.
    pub views: HashMap<ViewId, NodeId>,
    /// The views that cannot go on as they are.
    pub edited: HashSet<ViewId>,
    pub holders: HashSet<ViewId>,
    /// The calls that have been taken back, and not yet searched for edited views.
    pub kept: Vec<NodeId>,
    /// The settings of the former bodies, each with the call that succeeds its view.
    pub providers: Vec<(NodeId, TypeId, Cell)>,
    pub heirs: Vec<Rc<Instance>>,
}

/// What reconciling one body has added or changed.
#[derive(Default)]
pub(super) struct Arrivals {
    pub views: Vec<NodeId>,
    pub containers: Vec<NodeId>,
    /// The calls that are new, or have new arguments or modifiers.
    pub to_visit: Vec<NodeId>,
}

/// An effect that is waiting to run.
pub(super) struct Due {
    pub caller: Caller,
    pub node: NodeId,
    pub kind: DueKind,
    /// Whether it comes from the first run of a view that survived a reload.
    pub in_surviving_run: bool,
    pub run: Box<dyn Fn() -> Option<Future>>,
}

pub(super) enum DueKind {
    Appear {
        /// Given once all that are due with it are known.
        name: Option<Appearance>,
        past: Past,
    },
    Task,
    Other,
}

/// What became of an `on_appear` before the reload. It matters only if its view survived.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Past {
    Settled,
    /// What it set up is gone.
    Undone,
    /// What it set up outside the views is still there, as an edit left the process running.
    Lasting,
    /// The edit added it.
    Absent,
}
