//! Makes the writes of one handler count together, or not at all.
//!
//! A write takes effect at once, so that the handler reads what it wrote. The journal holds what is
//! needed to undo it, and values are serialised only when the handler has returned.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use devhost_protocol::value::{Route, Source, Touched};
use devhost_protocol::{Overwrite, Value};

use super::reads::Reads;
use super::{Label, Slot, entry, exchange};
use crate::erased::Opaque;
use crate::fault::{self, Failure, Site};
use crate::graph::{self, Attribute, Version};

struct Change {
    version: Version,
    /// The value from before, unless it was changed in place.
    before: Option<Opaque>,
    edited: bool,
    /// The parts that were written to; none if any may have been.
    touched: Option<Touched>,
    site: Site,
}

type Parts = Vec<(Route, Value)>;
type Journal = BTreeMap<Attribute, Change>;

/// What a transaction changed.
#[derive(Default)]
pub(crate) struct Written {
    /// The parts of each slot that it replaced, as they were.
    replaced: Vec<(Rc<Slot>, Parts)>,
    /// Whether it wrote to transient state.
    pub transient: bool,
    /// Whether it wrote to stored state, even the value that was there.
    pub aimed_at_stored: bool,
    /// Known only for code that comes from an `on_appear`.
    pub read: Reads,
    pub spawned: bool,
}

impl Written {
    pub fn with(self, read: Reads, spawned: bool) -> Self {
        Self { read, spawned, ..self }
    }

    pub fn has_stored(&self) -> bool {
        !self.replaced.is_empty()
    }

    /// Holds only until the next transaction.
    pub fn overwrites(&self) -> impl Iterator<Item = Overwrite> {
        self.replaced.iter().flat_map(|(slot, parts)| {
            parts.iter().filter_map(|(route, before)| {
                let after = slot.committed.borrow_mut().at(route)?.clone();
                Some(Overwrite {
                    slot: slot.id,
                    route: route.clone(),
                    before: before.clone(),
                    after,
                })
            })
        })
    }
}

thread_local! {
    static JOURNAL: RefCell<Journal> = RefCell::default();
}

/// Notes a write that replaced `before`, or else one that changes the value in place.
pub(super) fn note(attribute: Attribute, mut before: Option<Opaque>, site: Site) {
    let version = graph::change(attribute);
    let edited = before.is_none();
    JOURNAL.with_borrow_mut(|journal| {
        let change = journal.entry(attribute).or_insert_with(|| Change {
            version,
            before: before.take(),
            edited,
            touched: None,
            site,
        });
        change.edited |= edited;
        (change.touched, change.site) = (None, site);
    });
}

/// Notes a write to a part of the value, in place. The caller tells the graph.
pub(super) fn note_part(attribute: Attribute, site: Site) {
    let (version, touched) = (graph::version(attribute), Some(Touched::default()));
    JOURNAL.with_borrow_mut(|journal| {
        let first = Change { version, before: None, edited: true, touched, site };
        let change = journal.entry(attribute).or_insert(first);
        (change.edited, change.site) = (true, site);
    });
}

/// The slots that the running handler has written to so far.
pub(super) fn slots() -> Vec<Rc<Slot>> {
    JOURNAL.with_borrow(|journal| journal.keys().copied().filter_map(Slot::of).collect())
}

/// Until it is put back, the whole value counts as touched.
pub(super) fn take_touched(attribute: Attribute) -> Option<Touched> {
    JOURNAL.with_borrow_mut(|journal| journal.get_mut(&attribute)?.touched.take())
}

pub(super) fn put_touched(attribute: Attribute, touched: Option<Touched>) {
    JOURNAL.with_borrow_mut(|journal| {
        journal.entry(attribute).and_modify(|change| change.touched = touched);
    });
}

/// Whether something was written outside a handler, as a `Drop` may do.
pub(crate) fn has_stray_writes() -> bool {
    JOURNAL.with_borrow(|journal| !journal.is_empty())
}

/// Runs a handler. If it panics, or leaves a value that cannot be stored, its writes are undone.
/// The cells that it changed, or tried to, are added to `wrote` if that is given.
pub(crate) fn run(
    handler: &mut dyn FnMut(),
    mut wrote: Option<&mut Vec<Attribute>>,
) -> Result<Written, Failure> {
    let outcome = fault::catch(handler);
    let mut journal = JOURNAL.take();
    journal.retain(|attribute, _| entry(*attribute, |_| ()).is_some());
    let values = outcome.and_then(|()| fault::catch(|| serialise(&journal))?);
    let mut note = |attribute| wrote.iter_mut().for_each(|wrote| wrote.push(attribute));
    match values {
        Ok(values) => {
            let mut written = Written::default();
            for ((attribute, change), value) in journal.into_iter().zip(values) {
                if commit(attribute, &change, value, &mut written) {
                    note(attribute);
                }
            }
            Ok(written)
        }
        Err(failure) => {
            for (attribute, change) in journal {
                note(attribute);
                undo(attribute, change);
            }
            Err(failure)
        }
    }
}

fn serialise(journal: &Journal) -> Result<Vec<Option<Parts>>, Failure> {
    let serialise_one = |(attribute, change): (&Attribute, &Change)| {
        changed_parts(*attribute, change.touched.as_ref())
            .transpose()
            .map_err(|message| Failure { message, location: Some(fault::location(change.site)) })
    };
    journal.iter().map(serialise_one).collect()
}

/// How a cell's value differs from its committed form; nothing if it is transient.
fn changed_parts(attribute: Attribute, touched: Option<&Touched>) -> Option<Result<Parts, String>> {
    let value = entry(attribute, |entry| entry.value.clone())??;
    Some(Slot::of(attribute)?.changes(&value, touched))
}

/// Says whether the value counts as changed.
fn commit(
    attribute: Attribute,
    change: &Change,
    parts: Option<Parts>,
    written: &mut Written,
) -> bool {
    let Some((slot, mut parts)) = Slot::of(attribute).zip(parts) else {
        let is_state = entry(attribute, |entry| matches!(entry.label, Label::State(..)));
        written.transient |= is_state == Some(true);
        return true;
    };
    written.aimed_at_stored = true;
    if !parts.is_empty() {
        slot.commit(&mut parts, change.site);
        written.replaced.push((slot, parts));
    } else if !(change.edited && may_hide_fields(&slot.committed.borrow())) {
        graph::revert(attribute, change.version);
        return false;
    }
    true
}

/// Serde leaves no trace of a `#[serde(skip)]` field, so any struct may have one that was changed.
fn may_hide_fields(value: &Value) -> bool {
    match value {
        Value::Struct(..) => true,
        Value::Some(inner) | Value::Variant(_, inner) => may_hide_fields(inner),
        Value::List(items) => items.iter().any(may_hide_fields),
        Value::Map(entries) => entries.iter().any(|(_, value)| may_hide_fields(value)),
        _ => false,
    }
}

fn undo(attribute: Attribute, change: Change) {
    if let Some(before) = change.before {
        exchange(attribute, Some(before));
        graph::revert(attribute, change.version);
        return;
    }
    // The handler may have read a part of the value, whose copy holds the change.
    graph::change(attribute);
    // State need not be `Clone`, so a value changed in place is rebuilt from its serialised form.
    let not_undone = |reason: &str| {
        let message = format!("an `update` could not be undone: {reason}");
        fault::warn(message, "undoing a handler", change.site);
    };
    let Some(slot) = Slot::of(attribute) else {
        return not_undone("transient state has no stored copy");
    };
    let committed = slot.committed.borrow().clone();
    let intact = || changed_parts(attribute, None) == Some(Ok(Parts::new()));
    if fault::catch(intact).unwrap_or(false) {
        return;
    }
    match fault::catch(|| slot.read(&committed, Source::Stored)) {
        Ok(Ok((value, _))) => drop(exchange(attribute, Some(value))),
        Ok(Err(reason)) => not_undone(&reason),
        Err(failure) => not_undone(&failure.message),
    }
}
