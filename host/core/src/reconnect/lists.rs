//! Tells a value that is off screen from one whose row or view is gone.

use std::collections::{BTreeSet, HashMap, HashSet};

use devhost_protocol::{Answer, Mark, Position, ViewId};

use super::Session;
use super::rehome::Home;
use crate::api::Presence;
use crate::edit::{Code, Collection, Place};
use crate::ledger::{Address, Key, Row};

/// The lazy lists that have mounted, by their view and their place in the source.
#[derive(Default)]
pub struct Lists {
    /// The ids that the stored state has for each list, by the key of its view.
    held: Option<HashMap<(Key, Place), BTreeSet<String>>>,
    mounted: HashMap<ViewId, HashMap<Place, List>>,
    asked: Option<(ViewId, Place)>,
}

struct List {
    container: Position,
    absent: HashSet<String>,
}

/// Where a waiting view hangs until it mounts.
pub struct Anchor {
    pub parent: ViewId,
    pub ids: Vec<String>,
    pub container: Option<Position>,
    /// Whether a list or a tab holds it.
    pub held: bool,
}

pub enum Whereabouts {
    OffScreen(Anchor),
    RowGone,
    NotShown,
}

/// The rows of an address from one step on, as far as the next view, each with its collection's place.
fn rows_in_body<'a>(
    code: &'a Code,
    address: &'a Address,
    from: usize,
) -> impl Iterator<Item = (Place, &'a Row)> {
    let steps = address.steps[from..].iter().enumerate();
    let steps = steps.take_while(|(at, step)| {
        *at == 0 || code.function(step.owner).is_some_and(|owner| !owner.kind.mounts())
    });
    steps.filter(|(_, step)| !step.untraced).flat_map(|(_, step)| {
        let places = code.call(step.call).into_iter().flat_map(|call| &call.collections);
        places.map(|(place, _)| *place).zip(&step.rows)
    })
}

impl Lists {
    pub fn was_absent(&self, view: ViewId, ids: &[String]) -> bool {
        let mut lists = self.mounted.get(&view).into_iter().flat_map(HashMap::values);
        lists.any(|list| ids.iter().any(|id| list.absent.contains(id)))
    }

    pub fn hear_absent(&mut self, ids: &[String]) {
        let list = self
            .asked
            .take()
            .and_then(|(view, place)| self.mounted.get_mut(&view)?.get_mut(&place));
        list.into_iter().for_each(|list| list.absent.extend(ids.iter().cloned()));
    }

    pub fn forget_held(&mut self) {
        self.held = None;
    }

    pub fn forget(&mut self, view: ViewId) {
        self.mounted.remove(&view);
    }
}

impl Session {
    pub(super) fn list_mounted(
        &mut self,
        view: ViewId,
        site: Mark,
        container: &Position,
    ) -> Answer {
        let place = Place(site.line, site.column);
        let list = List { container: container.clone(), absent: HashSet::new() };
        self.lists.mounted.entry(view).or_default().insert(place, list);
        let held = self.lists.held.get_or_insert_with(|| {
            let mut held: HashMap<_, BTreeSet<String>> = HashMap::new();
            for Home { address, .. } in
                self.past.views.values().chain(self.past.values.values()).flatten()
            {
                for (at, key) in address.keys().take(address.steps.len()).enumerate() {
                    if let Some((place, row)) =
                        rows_in_body(&self.code, address, at).find(|(_, row)| row.is_one_of_many())
                    {
                        held.entry((key, place)).or_default().insert(row.id.clone());
                    }
                }
            }
            held
        });
        let Some(ids) = self.views.mounted.get(&view).and_then(|view| held.get(&(view.key, place)))
        else {
            return Answer::Noted;
        };
        self.lists.asked = Some((view, place));
        Answer::Rows(ids.iter().cloned().collect())
    }

    /// Why nothing has mounted at a home. `was` is how its view or value stood before the reload.
    pub(super) fn whereabouts(&self, home: &Home, was: Presence) -> Whereabouts {
        let keys: Vec<Key> = home.address.keys().collect();
        let on_screen = |key: &Key| self.views.by_key.get(key).copied();
        let nearest =
            keys.iter().enumerate().rev().find_map(|(at, key)| Some((at, on_screen(key)?)));
        let Some((at, parent)) = nearest.filter(|(at, _)| *at < home.address.steps.len()) else {
            return Whereabouts::NotShown;
        };
        let rows: Vec<_> = rows_in_body(&self.code, &home.address, at).collect();
        let first_row = rows.iter().find(|(_, row)| row.is_one_of_many());
        let list = first_row
            .and_then(|(place, row)| Some((self.lists.mounted.get(&parent)?.get(place)?, row)));
        let has_containers =
            self.ledger.get(parent).is_some_and(|view| !view.containers.is_empty());
        // An older library does not say which list has mounted.
        let may_be_listed =
            self.views.mounted[&parent].mount.site.is_none() || home.address.steps[at].untraced;
        let has_lists = self.lists.mounted.contains_key(&parent);
        let in_tab = rows.first().is_some_and(|(_, row)| match &row.of {
            // Tabs that a loop makes are rows.
            Some(Collection::Rows { from, .. }) => from.is_empty() && !has_lists,
            other => *other == Some(Collection::Tab),
        });
        let held = match list {
            Some((list, row))
                if list.absent.contains(&row.id) && !self.code.was_mended(&row.id) =>
            {
                return Whereabouts::RowGone;
            }
            Some(_) => true,
            None => {
                has_containers
                    && (in_tab
                        || (may_be_listed
                            && home.address.steps[at..].iter().any(|step| !step.rows.is_empty())))
            }
        };
        // A `for_each` that stands in the open has mounted all its rows.
        let in_open_row =
            first_row.is_some() && !held && rows[0].1.is_one_of_many() && was == Presence::Live;
        if !held && (in_open_row || !(home.moved || was == Presence::Waiting)) {
            return Whereabouts::NotShown;
        }
        let ids =
            home.address.steps[at..].iter().flat_map(|step| &step.rows).map(|row| row.id.clone());
        let ids = ids.filter(|id| !id.is_empty()).collect();
        Whereabouts::OffScreen(Anchor {
            parent,
            ids,
            container: list.map(|(list, _)| list.container.clone()),
            held,
        })
    }
}
