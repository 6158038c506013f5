//! The state from before a reload, with where each view and value belongs in today's code.
//!
//! It is worked out once, for all of them, so one that is off screen fares as a visible one does.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use devhost_protocol::ViewId;

use super::rehome::{Home, Homeless, Rehomer};
use super::{Origin, placing};
use crate::api::Presence;
use crate::edit::{Code, Tag, Trust};
use crate::ledger::{Address, Key, Ledger, Slot, ViewRecord};

pub struct Past {
    pub ledger: Ledger,
    lineage: u32,
    /// The views that run on through an edit. Only their parked values need a home.
    pub staying: HashSet<ViewId>,
    /// Only what has an address of this lineage is here.
    pub views: HashMap<ViewId, Result<Home, Homeless>>,
    pub values: HashMap<Origin, Result<Home, Homeless>>,
    views_at: HashMap<Key, Vec<ViewId>>,
    values_at: HashMap<(Key, Tag), Vec<Origin>>,
    /// For a declaration, the changed values that may be its own, with no telling.
    pub doubts: HashMap<Tag, Vec<Origin>>,
    /// The views that have no such address, as those of format 1 or of another store.
    pub unplaced: Vec<ViewId>,
    /// Those of them that no call in today's code fits.
    pub uncalled: HashSet<ViewId>,
}

/// The best of several candidates.
pub enum Winner<T> {
    None,
    One(T),
    Tie(Vec<T>),
}

impl<T: Copy> Winner<T> {
    /// Those of the lowest rank.
    pub fn among<R: Ord>(candidates: &[T], rank: impl Fn(&T) -> R) -> Self {
        if let [only] = candidates {
            return Self::One(*only);
        }
        let best = candidates.iter().map(&rank).min();
        match &candidates
            .iter()
            .copied()
            .filter(|candidate| Some(rank(candidate)) == best)
            .collect::<Vec<_>>()[..]
        {
            [] => Self::None,
            [one] => Self::One(*one),
            several => Self::Tie(several.into()),
        }
    }
}

impl Past {
    pub fn new(code: &Code, mut ledger: Ledger, staying: HashSet<ViewId>) -> Self {
        let uncalled = placing::place(code, &mut ledger);
        let (views, values, views_at, values_at, doubts, unplaced) = Default::default();
        let mut past = Self {
            ledger: ledger.clone(),
            lineage: code.lineage,
            staying,
            views,
            values,
            views_at,
            values_at,
            doubts,
            unplaced,
            uncalled,
        };
        let mut rehomer = Rehomer::new(code);
        for view in ledger.views() {
            let Some(address) = past.address(view) else {
                past.unplaced.push(view.id);
                continue;
            };
            let stays = past.staying.contains(&view.id);
            let home = (!stays).then(|| rehomer.view(address));
            let key =
                home.iter().flatten().next().map(|home| (home.address.clone(), home.address.key()));
            key.iter().for_each(|(_, key)| past.views_at.entry(*key).or_default().push(view.id));
            past.views.extend(home.map(|home| (view.id, home)));

            let tagged = view
                .all_slots()
                .enumerate()
                .skip(if stays { view.slots.len() } else { 0 })
                .filter(|(_, slot)| slot.stored.is_some() && slot.tag != Tag::UNKNOWN);
            for (index, slot) in tagged {
                let home = value_home(&mut rehomer, code, address, slot);
                let doubts = match &home {
                    Ok(home) => {
                        let shared =
                            key.as_ref().filter(|(address, _)| Arc::ptr_eq(address, &home.address));
                        let key = shared.map_or_else(|| home.address.key(), |(_, key)| *key);
                        past.values_at
                            .entry((key, home.declaration))
                            .or_default()
                            .push((view.id, index));
                        &[][..]
                    }
                    Err(Homeless::Ambiguous(declarations)) => declarations,
                    Err(Homeless::Rekeyed(declaration)) => std::slice::from_ref(declaration),
                    Err(Homeless::Removed) => &[],
                };
                for declaration in doubts
                    .iter()
                    .filter(|_| {
                        slot.is_changed() && past.presence((view.id, index)) != Presence::Parked
                    })
                    .collect::<Vec<_>>()
                {
                    past.doubts.entry(*declaration).or_default().push((view.id, index));
                }
                past.values.insert((view.id, index), home);
            }
        }
        past
    }

    pub fn address<'a>(&self, view: &'a ViewRecord) -> Option<&'a Arc<Address>> {
        view.address.as_ref().filter(|address| address.lineage == self.lineage)
    }

    pub fn slot(&self, (view, index): Origin) -> &Slot {
        let view = self.ledger.get(view).expect("an origin names a stored view");
        view.slots.get(index).unwrap_or_else(|| &view.parked[index - view.slots.len()])
    }

    /// How a value stood before the reload.
    pub fn presence(&self, origin @ (view, index): Origin) -> Presence {
        let is_declared = self.ledger.get(view).is_some_and(|view| index < view.slots.len());
        match (self.ledger.presence(view), is_declared, self.slot(origin).waiting) {
            (of_view, _, true) => of_view.max(Presence::Waiting),
            (of_view, true, false) => of_view,
            (_, false, false) => Presence::Parked,
        }
    }

    pub fn view_home(&self, view: ViewId) -> Option<&Home> {
        self.views.get(&view)?.as_ref().ok()
    }

    pub fn home(&self, value: Origin) -> Option<&Home> {
        self.values.get(&value)?.as_ref().ok()
    }

    pub fn views_at(&self, address: &Address, key: Key) -> impl Iterator<Item = ViewId> {
        let found = self.views_at.get(&key).into_iter().flatten().copied();
        found.filter(move |view| {
            self.view_home(*view).is_some_and(|home| home.address.has_ids_of(address))
        })
    }

    pub fn values_at(
        &self,
        address: &Address,
        key: Key,
        declaration: Tag,
    ) -> impl Iterator<Item = Origin> {
        let found = self.values_at.get(&(key, declaration)).into_iter().flatten().copied();
        found.filter(move |value| {
            self.home(*value).is_some_and(|home| home.address.has_ids_of(address))
        })
    }
}

/// What is stored at an address. With nothing there, what is stored under an id's earlier spelling.
pub fn under_any_spelling<T>(
    code: &Code,
    address: &Address,
    key: Key,
    find: impl Fn(&Address, Key) -> Vec<T>,
) -> Vec<T> {
    let mut found = find(address, key);
    for (nth, row) in address.rows().enumerate() {
        for id in code.earlier_spellings(&row.id) {
            if found.is_empty() {
                let mut earlier = address.clone();
                let rows = earlier.steps.iter_mut().flat_map(|step| &mut step.rows);
                rows.skip(nth).take(1).for_each(|row| row.id = id.into());
                found = find(&earlier, earlier.key());
            }
        }
    }
    found
}

/// A value goes back to where it once stood, if the code is back and it has no surer home.
fn value_home(
    rehomer: &mut Rehomer<'_>,
    code: &Code,
    address: &Arc<Address>,
    slot: &Slot,
) -> Result<Home, Homeless> {
    let own = rehomer.value(address, slot.tag);
    let is_sure = |home: &Home| home.trust == Trust::Sure;
    if own.as_ref().is_ok_and(is_sure) && !slot.declined {
        return own;
    }
    let is_refused = |home: &Home| {
        slot.declined
            && own.as_ref().is_ok_and(|own| {
                own.declaration == home.declaration && own.address.key() == home.address.key()
            })
    };
    let former = slot.former.iter().rev().filter(|(address, _)| address.lineage == code.lineage);
    let back = former
        .filter_map(|(address, tag)| rehomer.value(address, *tag).ok())
        .find(|home| is_sure(home) && !is_refused(home));
    match (back, own) {
        (Some(home), _) => Ok(Home { moved: true, ..home }),
        (None, _) if slot.declined => Err(Homeless::Removed),
        (None, own) => own,
    }
}
