//! Gives every value a path of its own: `root/profile.bio`, or `root/profile.bio@parked`.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Result, anyhow};
use devhost_protocol::{SlotId, ViewId};

use crate::advice::nearest;
use crate::api::Presence;
use crate::ledger::{Ledger, Parked, Paths, Slot, ViewRecord};
use crate::values::part;

const PARKED: &str = "@parked";

pub struct Address {
    pub path: String,
    pub view: Arc<ViewRecord>,
    /// In the view's `all_slots`.
    index: usize,
    pub presence: Presence,
}

impl Address {
    pub fn slot(&self) -> &Slot {
        self.view.all_slots().nth(self.index).expect("it was counted in this record")
    }

    pub fn id(&self) -> SlotId {
        SlotId { view: self.view.id, ordinal: self.slot().ordinal }
    }

    pub fn parked(&self) -> Parked {
        Parked { view: self.view.id, slot: self.slot().clone() }
    }
}

/// The values of one view. The second and later ones of a name get a number, as views do.
pub fn in_view(view: &Arc<ViewRecord>, path: &str, presence: Presence) -> Vec<Address> {
    let mut seen = HashMap::new();
    let address = |(index, slot): (usize, &Slot)| {
        let presence = match index < view.slots.len() {
            true if slot.waiting => presence.max(Presence::Waiting),
            true => presence,
            false => Presence::Parked,
        };
        let is_parked = presence == Presence::Parked;
        slot.stored.as_ref().filter(|stored| stored.value.is_some() || !is_parked)?;
        let mut path = format!("{path}.{}{}", slot.name(), if is_parked { PARKED } else { "" });
        let count = *seen.entry(path.clone()).and_modify(|count| *count += 1).or_insert(1);
        if count > 1 {
            path = format!("{path}#{count}");
        }
        Some(Address { path, view: view.clone(), index, presence })
    };
    view.all_slots().enumerate().filter_map(address).collect()
}

pub struct Addresses(pub Vec<Address>);

impl Addresses {
    /// Those at or below a view, in tree order.
    pub fn under(ledger: &Ledger, top: ViewId) -> Self {
        let mut paths = Paths::new(ledger);
        let views = ledger.subtree(top).into_iter();
        Self(
            views
                .flat_map(|view| in_view(&view, &paths.of(view.id), ledger.presence(view.id)))
                .collect(),
        )
    }

    pub fn path_of(ledger: &Ledger, id: SlotId) -> Option<String> {
        let path = Paths::new(ledger).of(id.view);
        let mut own = in_view(ledger.get(id.view)?, &path, ledger.presence(id.view)).into_iter();
        own.find(|address| address.index == id.ordinal).map(|address| address.path)
    }

    /// The value that a path leads into, and the rest of the path.
    pub fn locate<'a>(&self, path: &'a str) -> Result<(&Address, &'a str)> {
        part::split(path, self.0.iter().map(|address| (address.path.as_str(), address)))
            .ok_or_else(|| unknown("the state has no", path, self.0.iter()))
    }

    /// `@parked` may be left out where that leaves no doubt.
    pub fn find_parked(&self, path: &str) -> Result<&Address> {
        let parked = || self.0.iter().filter(|address| address.presence == Presence::Parked);
        let short = format!("{path}{PARKED}");
        let found: Vec<_> = parked()
            .filter(|address| address.path == path || address.path.starts_with(&short))
            .collect();
        match found[..] {
            [only] => Ok(only),
            [] => Err(unknown("nothing is parked as", path, parked())),
            [first, second, ..] => Err(anyhow!(
                "several values are parked under that name; say which, such as `{}` or `{}`",
                first.path,
                second.path
            )),
        }
    }
}

fn unknown<'a>(words: &str, path: &str, known: impl Iterator<Item = &'a Address>) -> anyhow::Error {
    let guess = nearest(path, known.map(|address| address.path.as_str()));
    anyhow!(
        "{words} `{path}`{}",
        guess.map(|guess| format!("; did you mean `{guess}`?")).unwrap_or_default()
    )
}
