//! Decisions about parked, guessed and leftover values and refused patches, as changes to any recent ledger.

use std::sync::Arc;

use devhost_protocol::{SlotId, Value, ViewId};

use super::{Effect, Ledger, Leftover, Past, Slot};
use crate::api::Presence;

/// A parked value, known by its content, because its place among the parked can change.
#[derive(Clone)]
pub struct Parked {
    pub view: ViewId,
    pub slot: Slot,
}

pub enum Amendment {
    Decline(SlotId),
    Discard(Vec<Parked>),
    PutBack(Vec<Leftover>),
    /// Those of the patches that rustc refused, the oldest first.
    TakeBack(Vec<Effect>),
    /// `value` is the parked one, as the receiving type holds it.
    Give {
        from: Box<Parked>,
        to: SlotId,
        value: Arc<Value>,
    },
}

impl Amendment {
    /// Changes nothing if what it speaks of has gone.
    pub fn apply(&self, ledger: &mut Ledger) {
        match self {
            Self::Decline(slot) => _ = ledger.decline(*slot),
            Self::Discard(values) => values.iter().for_each(|value| value.take_from(ledger)),
            Self::PutBack(values) => values.iter().for_each(|value| ledger.put_back(value, false)),
            Self::TakeBack(effects) => effects.iter().rev().for_each(|it| it.take_back(ledger)),
            Self::Give { from, to, value } => {
                if let Some(stored) = ledger.slot_mut(*to).and_then(|slot| slot.stored.as_mut()) {
                    stored.value = Some(value.clone());
                    // What edits took from the old value must not return into this one.
                    let (own, given) =
                        (stored.past.take().unwrap_or_default(), from.slot.stored.as_ref());
                    let given = given.filter(|given| given.type_name == stored.type_name);
                    let parked = given.and_then(|given| given.past.as_ref()?.parked.clone());
                    let past = Past { parked, displaced: Vec::new(), ..*own };
                    stored.past = (past != Past::default()).then(|| Box::new(past));
                    stored.secret |= from.slot.is_secret();
                    from.take_from(ledger);
                }
            }
        }
    }
}

impl Parked {
    fn take_from(&self, ledger: &mut Ledger) {
        let Some(view) = ledger.get_mut(self.view) else { return };
        if let Some(index) = view.parked.iter().position(|slot| *slot == self.slot) {
            view.parked.remove(index);
        } else if let Some(slot) = view.slots.iter_mut().find(|slot| **slot == self.slot) {
            slot.stored = None;
        }
        // A parked view is there only for the sake of its values.
        let is_spent = |id: &ViewId| {
            let holds =
                |view: &Arc<super::ViewRecord>| view.all_slots().any(|slot| slot.value().is_some());
            ledger.presence(*id) == Presence::Parked && !ledger.subtree(*id).iter().any(holds)
        };
        let top = ledger.ancestry(self.view).map(|view| view.id).take_while(is_spent).last();
        for view in top.map(|top| ledger.subtree(top)).unwrap_or_default() {
            ledger.remove(view.id);
        }
    }
}
