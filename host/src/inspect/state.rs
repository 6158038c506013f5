//! The live state as a tree, and what the running app dropped from it.

use devhost_protocol::{Element, ViewId};

use super::raw;
use crate::api::{Dropped, Presence, StateValue, StateView};
use crate::ledger::{Ledger, Paths, Slot};
use crate::reconnect::Loss;
use crate::values::{MASK, shortened, shown};

pub const DROPPED_ADVICE: &str = "The running app dropped these values, as SwiftUI would, so no keying can save them. \
                                  To keep one, own it in a view higher up and pass a binding.";

const MAX_DROPPED_TEXT: usize = 2000;

pub fn state(ledger: &Ledger) -> Vec<StateView> {
    let mut paths = Paths::new(ledger);
    let views = ledger.subtree(ViewId::APP).into_iter().map(|view| {
        let presence = ledger.presence(view.id);
        let own = |slot: &Slot| {
            if slot.waiting { Presence::Waiting } else { Presence::Live }
        };
        let declared = view.slots.iter().filter_map(|slot| value(slot, own(slot).max(presence)));
        let parked = view.parked.iter().filter_map(|slot| value(slot, Presence::Parked));
        StateView {
            id: view.id,
            parent: view.parent,
            view: paths.of(view.id),
            name: paths.segment(view.id),
            arguments: view.arguments.clone(),
            location: view.location.clone(),
            presence,
            values: declared.chain(parked).collect(),
        }
    });
    views.collect()
}

fn value(slot: &Slot, presence: Presence) -> Option<StateValue> {
    let text = text(slot);
    Some(StateValue {
        name: slot.name().into(),
        ordinal: slot.ordinal,
        type_name: slot.type_name()?.into(),
        location: slot.declaration.location.clone(),
        presence,
        value: raw(&text),
        text,
        secret: slot.is_secret(),
    })
}

pub fn dropped(loss: Loss, time: u64) -> Dropped {
    Dropped {
        time,
        text: shortened(&text(&loss.slot).unwrap_or_default(), MAX_DROPPED_TEXT),
        view: loss.path,
        name: loss.slot.declaration.name,
        location: loss.slot.declaration.location,
        cause: loss.cause,
    }
}

fn text(slot: &Slot) -> Option<String> {
    slot.value().map(|value| shown(value, slot.is_secret()))
}

/// The elements, without what secure fields hold.
pub fn masked(mut elements: Vec<Element>) -> Vec<Element> {
    for field in elements.iter_mut().filter(|element| element.kind == "secure_field") {
        field
            .props
            .entry("value".into())
            .and_modify(|value| *value = MASK.trim_matches('"').into());
    }
    elements
}
