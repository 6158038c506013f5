//! The live state as a tree, and what the running app dropped from it.

use devhost_protocol::{Element, Value, ViewId};

use super::address::{self, Address};
use super::raw;
use crate::api::{Dropped, Presence, StateValue, StateView};
use crate::ledger::{Ledger, Paths, Slot};
use crate::reconnect::{Loss, Lost};
use crate::values::{MASK, part, shortened, shown, to_json};

pub const DROPPED_ADVICE: &str = "The running app dropped these values, as SwiftUI would, so no keying can save them. \
                                  To keep one, own it in a view higher up and pass a binding. \
                                  To let a task outlive its view, use `spawn_detached`.";

const MAX_DROPPED_TEXT: usize = 2000;

pub fn state(ledger: &Ledger) -> Vec<StateView> {
    let mut views = views(ledger, |_, value| (to_json(value), false));
    views
        .iter_mut()
        .flat_map(|view| &mut view.values)
        .for_each(|value| value.value = raw(&value.text));
    views
}

/// The parked views come last, and only those that hold a value. `show` gives the text of a value
/// that is no secret, and whether that is cut short.
pub(super) fn views(
    ledger: &Ledger,
    mut show: impl FnMut(&Address, &Value) -> (String, bool),
) -> Vec<StateView> {
    let mut paths = Paths::new(ledger);
    let views = ledger.subtree(ViewId::APP).into_iter().map(|view| {
        let (path, presence) = (paths.of(view.id), ledger.presence(view.id));
        let addresses = address::in_view(&view, &path, presence).into_iter();
        StateView {
            id: view.id,
            parent: view.parent,
            view: path,
            name: paths.segment(view.id),
            arguments: view.arguments.clone(),
            location: view.location.clone(),
            presence,
            values: addresses.map(|address| value(address, &mut show)).collect(),
        }
    });
    let (parked, mut views): (Vec<_>, Vec<_>) =
        views.partition(|view| view.presence == Presence::Parked);
    views.extend(parked.into_iter().filter(|view| !view.values.is_empty()));
    views
}

fn value(
    address: Address,
    show: &mut impl FnMut(&Address, &Value) -> (String, bool),
) -> StateValue {
    let (slot, secret) = (address.slot(), address.slot().is_secret());
    let shown =
        slot.value().map(|value| if secret { (MASK.into(), false) } else { show(&address, value) });
    StateValue {
        name: slot.name().into(),
        ordinal: slot.ordinal,
        type_name: slot.type_name().unwrap_or_default().into(),
        location: slot.declaration.location.clone(),
        presence: address.presence,
        value: None,
        cut: shown.as_ref().is_some_and(|(_, cut)| *cut),
        text: shown.map(|(text, _)| text),
        parts: slot.value().filter(|_| !secret).map_or(0, |value| part::part_count(value) as u32),
        secret,
        path: address.path,
    }
}

pub fn dropped(Loss { path, lost, cause }: Loss, time: u64) -> Dropped {
    let task = matches!(lost, Lost::Task(_));
    let (text, name, location) = match lost {
        Lost::Value(slot) => {
            let text = shortened(&text(&slot).unwrap_or_default(), MAX_DROPPED_TEXT);
            (text, slot.declaration.name, slot.declaration.location)
        }
        Lost::Task(location) => (String::new(), "spawn".into(), location),
    };
    Dropped { time, view: path, name, location, text, cause, task }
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
