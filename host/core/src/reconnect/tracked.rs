//! Finds a declaration's value under `tracked`: by its address, and failing that by its name.

use devhost_protocol::SlotId;

use super::past::{Winner, under_any_spelling};
use super::slots::{Choice, Edit, same_key};
use super::{Origin, Session};
use crate::api::{Keying, Presence};
use crate::edit::{Tag, Trust, differ};
use crate::ledger::Paths;

pub enum Found {
    Nothing,
    Value(Origin, Trust),
    /// Any of these may be its value.
    Ambiguous(Vec<Origin>),
}

impl Session {
    /// Whether a stored value is still to be had.
    pub(super) fn is_available(&self, origin: Origin) -> bool {
        !self.claims.claimed.contains(&origin)
            && self.ledger.get(origin.0).is_some()
            && self.past.slot(origin).stored.is_some()
    }

    pub(super) fn find_tracked(&mut self, slot: SlotId, type_name: Option<&str>) -> Found {
        let Some(tag) = self.ledger.slot(slot).map(|slot| slot.tag) else { return Found::Nothing };
        let mut found = self.by_address(slot, tag);
        if matches!(found, Found::Nothing) {
            found = self.in_own_record(slot, tag);
        }
        if let (Found::Nothing, Some(origin)) =
            (&found, type_name.and_then(|name| self.stray_value(slot, name)))
        {
            found = Found::Value(origin, Trust::Likely("it has the same name and type".into()));
        }
        match found {
            Found::Value(origin, trust) => {
                match trust.max(self.views.mounted[&slot.view].trust.clone()) {
                    Trust::Unsure => Found::Ambiguous(vec![origin]),
                    trust if self.would_expose(origin, slot, &trust) => {
                        self.claims.withheld.insert(origin);
                        Found::Nothing
                    }
                    trust => Found::Value(origin, trust),
                }
            }
            Found::Nothing => {
                match self.past.doubts.get(&tag).filter(|_| self.arrived[&slot.view].may_return) {
                    Some(doubts)
                        if self.reloading
                            || self.arrived[&slot.view].past.is_some()
                            || self.views.mounted[&slot.view].mount.container.is_some() =>
                    {
                        Found::Ambiguous(doubts.iter().copied().take(3).collect())
                    }
                    _ if self.arrived[&slot.view].trust == Trust::Unsure => {
                        Found::Ambiguous(Vec::new())
                    }
                    _ => Found::Nothing,
                }
            }
            ambiguous => ambiguous,
        }
    }

    fn would_expose(&self, origin: Origin, slot: SlotId, trust: &Trust) -> bool {
        let old = self.past.slot(origin);
        old.is_secret()
            && (*trust != Trust::Sure
                || (old.is_changed() && differ(&old.labels, self.labels(slot))))
    }

    fn by_address(&mut self, slot: SlotId, tag: Tag) -> Found {
        let (view, past) = (&self.views.mounted[&slot.view], &self.past);
        let is_parked = |origin: Origin| past.presence(origin) == Presence::Parked;
        let candidates = under_any_spelling(&self.code, &view.address, view.key, |address, key| {
            let may_return = self.arrived[&slot.view].may_return;
            let open = |it: &Origin| self.is_available(*it) && (!is_parked(*it) || may_return);
            past.values_at(address, key, tag).filter(open).collect()
        });
        let home = |origin: Origin| past.home(origin).expect("it was found by its home");
        // A value that has moved, or was parked for want of a home, goes before one that nobody has touched.
        let rank = |&origin: &Origin| {
            let (slot, home) = (past.slot(origin), home(origin));
            let stays = !home.moved && !is_parked(origin);
            let order = match (stays, slot.is_changed(), is_parked(origin)) {
                (true, true, _) => 0,
                (false, true, _) if !slot.outranked && home.severed == 0 => 1,
                (true, false, _) => 2,
                (false, true, true) if !home.moved => 3,
                (false, _, false) => 4,
                (false, _, true) => 5,
            };
            (home.trust != Trust::Sure, order, home.severed, home.moved, slot.outranked)
        };
        let found = match Winner::among(&candidates, rank) {
            Winner::None => Found::Nothing,
            Winner::One(origin) => Found::Value(origin, home(origin).trust.clone()),
            Winner::Tie(tied) => {
                let changed: Vec<Origin> =
                    tied.iter().copied().filter(|origin| past.slot(*origin).is_changed()).collect();
                let all_equal = tied
                    .iter()
                    .all(|origin| past.slot(*origin).value() == past.slot(tied[0]).value());
                match changed[..] {
                    _ if all_equal => Found::Value(tied[0], home(tied[0]).trust.clone()),
                    [] => Found::Nothing,
                    [only] => Found::Value(
                        only,
                        Trust::Likely(
                            "several values fit, and only this one had been changed".into(),
                        ),
                    ),
                    _ => Found::Ambiguous(changed),
                }
            }
        };
        for loser in candidates
            .into_iter()
            .filter(|origin| !matches!(found, Found::Value(winner, _) if winner == *origin))
        {
            self.claims.outranked.insert(loser);
            self.claims.robbed.insert(loser.0);
        }
        found
    }

    /// For a view whose past was found without the source, and for slots that have no tag.
    fn in_own_record(&self, slot: SlotId, tag: Tag) -> Found {
        let arrived = &self.arrived[&slot.view];
        let Some(old) = &arrived.past else { return Found::Nothing };
        let is_open = |index: &usize| {
            self.is_available((old.id, *index)) && !self.past.slot((old.id, *index)).declined
        };
        let has_tags = tag != Tag::UNKNOWN && self.past.address(old).is_some();
        let same_tag = old
            .all_slots()
            .enumerate()
            .filter(|(_, slot)| has_tags && slot.tag == tag)
            .map(|(index, _)| index);
        if let Some(index) =
            same_tag.filter(|_| self.views.mounted[&slot.view].adopted).find(is_open)
        {
            return Found::Value((old.id, index), arrived.trust.clone());
        }
        let is_untagged =
            |index: usize| !has_tags || self.past.slot((old.id, index)).tag == Tag::UNKNOWN;
        if !(0..old.all_slots().count()).any(is_untagged) {
            return Found::Nothing;
        }
        match Edit::new(old, &arrived.definition.declarations, &arrived.types)
            .choose(Keying::Tracked, slot.ordinal)
        {
            Choice::Continue { slot: index, reason } if is_open(&index) && is_untagged(index) => {
                let trust = match reason == same_key(Keying::Tracked) {
                    true => Trust::Sure,
                    false => Trust::Likely("it has the same type and initialiser".into()),
                };
                Found::Value((old.id, index), trust.max(arrived.trust.clone()))
            }
            Choice::Ambiguous(slots) => Found::Ambiguous(
                slots
                    .into_iter()
                    .filter(|index| is_untagged(*index))
                    .map(|index| (old.id, index))
                    .collect(),
            ),
            _ => Found::Nothing,
        }
    }

    /// Why a declaration has this value, apart from any guess.
    pub(super) fn how_carried(&self, slot: SlotId, origin: Origin) -> String {
        let (old, new) = (self.past.slot(origin), self.ledger.slot(slot));
        let renamed = new
            .filter(|new| new.name() != old.name())
            .map(|_| format!("renamed from `{}`", old.name()));
        let moved = (origin.0 != slot.view)
            .then(|| format!("moved from `{}`", Paths::new(&self.past.ledger).of(origin.0)));
        let both: Vec<String> = moved.into_iter().chain(renamed).collect();
        if both.is_empty() { same_key(Keying::Tracked).into() } else { both.join(" and ") }
    }

    pub(super) fn why_ambiguous(&self, candidates: &[Origin]) -> String {
        let mut paths = Paths::new(&self.past.ledger);
        let names = candidates
            .iter()
            .take(3)
            .map(|origin| format!("`{}.{}`", paths.of(origin.0), self.past.slot(*origin).name()));
        match &names.collect::<Vec<_>>()[..] {
            [] => "ambiguous: nothing tells its view from the like ones that stood here".into(),
            names => format!(
                "ambiguous: it may be {}, or new; `devhost state give` hands a parked value over",
                names.join(" or ")
            ),
        }
    }
}
