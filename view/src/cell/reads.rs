//! Notes which kinds of state some code read, since it can fill a `RefCell` with no write.

use std::cell::Cell;

use super::{Label, entry};
use crate::graph::{self, Attribute};

#[derive(Clone, Copy, Default)]
pub(crate) struct Reads {
    pub stored: bool,
    pub transient: bool,
    /// Transient state that can be changed through a shared reference.
    pub fillable: bool,
}

thread_local! {
    static READS: Cell<Option<Reads>> = const { Cell::new(None) };
}

/// Runs code that does not unwind. Gives what it read, if that is wanted.
pub(crate) fn during<R>(is_wanted: bool, run: impl FnOnce() -> R) -> (R, Reads) {
    let outer = READS.replace(is_wanted.then(Reads::default));
    let result = run();
    (result, READS.replace(outer).unwrap_or_default())
}

pub(super) fn note(attribute: Attribute) {
    let Some(mut reads) = READS.get() else { return };
    for origin in graph::origins(attribute) {
        entry(origin, |entry| {
            reads.stored |= entry.slot.is_some();
            reads.transient |= entry.slot.is_none() && matches!(entry.label, Label::State(..));
            reads.fillable |= entry.is_fillable;
        });
    }
    READS.set(Some(reads));
}

pub(super) fn is_fillable(type_name: &str) -> bool {
    ["Cell<", "Mutex<", "Lock<", "Atomic"].iter().any(|name| type_name.contains(name))
}
