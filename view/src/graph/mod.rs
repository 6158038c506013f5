//! The attribute graph: which computations read which values, and which of them may be out of date.
//!
//! It holds no values and knows no views. A change only marks; [`pull`] computes. Each edge holds the
//! version that was read, so a value that is changed and changed back disturbs nothing.

mod pull;

use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use slotmap::SlotMap;

pub(crate) use pull::{Unreadable, is_stale, read, refresh};

slotmap::new_key_type! {
    /// Names an attribute.
    pub(crate) struct Attribute;
}

/// Tells apart the values that an attribute has had.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Version(u64);

pub(crate) enum Role {
    /// It is set from outside.
    Input,
    /// The function computes it on demand, and says whether the result differs from the last.
    Rule(fn(Attribute) -> bool),
    /// Its owner runs it. The function tells the owner to check, and must not use the graph.
    Observer(Rc<dyn Fn()>),
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Clean,
    /// Something that it read may have changed.
    Check,
    Dirty,
    /// Its rule panicked. Its readers are clean, so marks must still pass through it.
    Failed,
}

struct Node {
    role: Role,
    status: Status,
    version: Version,
    /// Whether it is being checked or computed, so that reading it would be a cycle.
    busy: bool,
    sources: Vec<(Attribute, Version)>,
    readers: FxHashSet<Attribute>,
}

#[derive(Default)]
struct Graph {
    nodes: SlotMap<Attribute, Node>,
    clock: u64,
    /// The attribute on whose behalf reads are made.
    reader: Option<Attribute>,
    /// How many rules are running inside one another.
    depth: usize,
}

thread_local! {
    static GRAPH: RefCell<Graph> = RefCell::default();
}

fn with<R>(access: impl FnOnce(&mut Graph) -> R) -> R {
    GRAPH.with_borrow_mut(access)
}

impl Graph {
    fn tick(&mut self) -> Version {
        self.clock += 1;
        Version(self.clock)
    }

    fn mark(&mut self, mut pending: Vec<Attribute>) {
        while let Some(attribute) = pending.pop() {
            let node = &mut self.nodes[attribute];
            node.status = match node.status {
                Status::Clean => Status::Check,
                Status::Failed => Status::Dirty,
                Status::Check | Status::Dirty => continue,
            };
            if let Role::Observer(notify) = &node.role {
                notify();
            }
            pending.extend(&node.readers);
        }
    }

    fn mark_readers(&mut self, attribute: Attribute) {
        self.mark(self.nodes[attribute].readers.iter().copied().collect());
    }

    fn forget_sources(&mut self, attribute: Attribute) {
        for (source, _) in std::mem::take(&mut self.nodes[attribute].sources) {
            if let Some(source) = self.nodes.get_mut(source) {
                source.readers.remove(&attribute);
            }
        }
    }
}

pub(crate) fn add(role: Role) -> Attribute {
    with(|graph| {
        let version = graph.tick();
        let status = match role {
            Role::Input => Status::Clean,
            _ => Status::Dirty,
        };
        graph.nodes.insert(Node {
            role,
            status,
            version,
            busy: false,
            sources: Vec::new(),
            readers: FxHashSet::default(),
        })
    })
}

pub(crate) fn remove(attribute: Attribute) {
    with(|graph| {
        graph.mark_readers(attribute);
        graph.forget_sources(attribute);
        graph.nodes.remove(attribute);
    });
}

/// Gives an observer another way to tell its owner.
pub(crate) fn renotify(observer: Attribute, notify: Rc<dyn Fn()>) {
    with(|graph| graph.nodes[observer].role = Role::Observer(notify));
}

/// Says that an input has a new value, and returns the version of the old one.
pub(crate) fn change(input: Attribute) -> Version {
    let version = with(Graph::tick);
    revert(input, version)
}

/// Says that an attribute has a new value, which these clean readers are known not to care about.
pub(crate) fn change_sparing(attribute: Attribute, spared: &[Attribute]) {
    with(|graph| {
        let version = graph.tick();
        graph.nodes[attribute].version = version;
        let mut others = graph.nodes[attribute].readers.clone();
        for reader in spared.iter().filter(|reader| others.remove(reader)) {
            let edges = graph.nodes[*reader].sources.iter_mut();
            edges.filter(|(source, _)| *source == attribute).for_each(|(_, seen)| *seen = version);
        }
        graph.mark(others.into_iter().collect());
    });
}

/// Those that have seen the attribute's last value, and all their other sources' too.
pub(crate) fn clean_readers(attribute: Attribute) -> Vec<Attribute> {
    with(|graph| {
        let readers = graph.nodes[attribute].readers.iter().copied();
        readers.filter(|reader| graph.nodes[*reader].status == Status::Clean).collect()
    })
}

pub(crate) fn version(attribute: Attribute) -> Version {
    with(|graph| graph.nodes[attribute].version)
}

/// Says that an input has the value of an earlier version again.
pub(crate) fn revert(input: Attribute, version: Version) -> Version {
    with(|graph| {
        graph.mark_readers(input);
        std::mem::replace(&mut graph.nodes[input].version, version)
    })
}

/// Makes a rule or an observer run again, whatever its sources say.
pub(crate) fn invalidate(attribute: Attribute) {
    with(|graph| {
        graph.mark_readers(attribute);
        graph.nodes[attribute].status = Status::Dirty;
    });
}

/// Runs an attribute's code, whose reads replace its sources. They count even if it panics.
pub(crate) fn track<R>(attribute: Attribute, run: impl FnOnce() -> R) -> R {
    struct Restore(Option<Attribute>);
    impl Drop for Restore {
        fn drop(&mut self) {
            with(|graph| graph.reader = self.0);
        }
    }
    let _restore = Restore(with(|graph| {
        graph.forget_sources(attribute);
        graph.nodes[attribute].status = Status::Clean;
        graph.reader.replace(attribute)
    }));
    run()
}

/// Whether a rule or an observer is running.
pub(crate) fn is_tracking() -> bool {
    with(|graph| graph.reader.is_some())
}

/// An attribute, and all that its value was computed from.
pub(crate) fn origins(attribute: Attribute) -> HashSet<Attribute> {
    with(|graph| {
        let mut found = HashSet::new();
        let mut pending = vec![attribute];
        while let Some(next) = pending.pop() {
            if let Some(node) = graph.nodes.get(next).filter(|_| found.insert(next)) {
                pending.extend(node.sources.iter().map(|(source, _)| *source));
            }
        }
        found
    })
}

pub(crate) fn has(attribute: Attribute) -> bool {
    with(|graph| graph.nodes.contains_key(attribute))
}

/// Whether an attribute may be out of date.
pub(crate) fn is_marked(attribute: Attribute) -> bool {
    with(|graph| graph.nodes[attribute].status != Status::Clean)
}

/// What an attribute read on its last run, in order.
pub(crate) fn sources(attribute: Attribute) -> Vec<Attribute> {
    with(|graph| {
        let edges = graph.nodes.get(attribute).into_iter().flat_map(|node| &node.sources);
        edges.map(|(source, _)| *source).collect()
    })
}

/// The first source that is known not to be as the attribute last saw it.
pub(crate) fn changed_source(attribute: Attribute) -> Option<Attribute> {
    with(|graph| {
        let differs = |(source, seen): &&(Attribute, Version)| {
            let source = graph.nodes.get(*source);
            source.is_none_or(|source| source.version != *seen || source.status == Status::Failed)
        };
        graph.nodes[attribute].sources.iter().find(differs).map(|(source, _)| *source)
    })
}
