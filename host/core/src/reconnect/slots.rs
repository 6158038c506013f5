//! Finds a declaration's past in its view, by its ordinal, its location or its name.
//!
//! `tracked` goes by name only where the source does not say more.
//!
//! Old slots are named by their index in [`ViewRecord::all_slots`].

use devhost_protocol::Declaration;

use crate::api::Keying;
use crate::ledger::{Slot, ViewRecord};

pub enum Choice {
    /// The declaration continues this slot.
    Continue { slot: usize, reason: String },
    /// The key gives it the value of another declaration.
    Cross { slot: usize, reason: String },
    /// It gets no value, for this reason if it had one.
    Refuse { reason: String },
    /// It may have been renamed from any of these.
    Ambiguous(Vec<usize>),
}

/// Why a declaration whose key is unchanged keeps its value.
pub fn same_key(keying: Keying) -> &'static str {
    match keying {
        Keying::Tracked => "same name",
        Keying::Ordinal => "same slot",
        Keying::SourceLocation => "same place in the source",
    }
}

/// One view, before and after an edit.
pub struct Edit<'a> {
    old: &'a ViewRecord,
    slots: Vec<&'a Slot>,
    new: &'a [Declaration],
    /// The type of each new declaration that a body has reached so far.
    types: &'a [Option<String>],
}

impl<'a> Edit<'a> {
    pub fn new(old: &'a ViewRecord, new: &'a [Declaration], types: &'a [Option<String>]) -> Self {
        Self { old, slots: old.all_slots().collect(), new, types }
    }

    pub fn choose(&self, keying: Keying, ordinal: usize) -> Choice {
        match keying {
            Keying::Tracked => self.by_name(ordinal),
            Keying::Ordinal => self.by_ordinal(ordinal),
            Keying::SourceLocation => self.by_location(ordinal),
        }
    }

    /// The old slot of the same name. A view may use one name several times.
    pub fn namesake(&self, ordinal: usize) -> Option<usize> {
        let declaration = &self.new[ordinal];
        let new: Vec<_> =
            (0..self.new.len()).filter(|i| self.new[*i].name == declaration.name).collect();
        let mut old: Vec<_> =
            (0..self.slots.len()).filter(|i| self.slots[*i].name() == declaration.name).collect();
        if old.iter().filter(|i| self.is_live(**i)).count() >= new.len() {
            old.retain(|i| self.is_live(*i));
        }
        old.sort_by_key(|i| self.slots[*i].ordinal);

        let old_initialiser = |i: &usize| &self.slots[*i].declaration.initialiser;
        let new_initialiser = |i: &usize| &self.new[*i].initialiser;
        let in_order = |old: Vec<usize>, new: Vec<usize>| {
            let place = new.iter().position(|i| *i == ordinal)?;
            (old.len() == new.len()).then(|| old[place])
        };
        let keep = |side: &[usize], wanted: &dyn Fn(&usize) -> bool| {
            side.iter().copied().filter(wanted).collect()
        };
        in_order(
            keep(&old, &|i| *old_initialiser(i) == declaration.initialiser),
            keep(&new, &|i| *new_initialiser(i) == declaration.initialiser),
        )
        .or_else(|| {
            in_order(
                keep(&old, &|i| !new.iter().any(|n| new_initialiser(n) == old_initialiser(i))),
                keep(&new, &|i| !old.iter().any(|o| old_initialiser(o) == new_initialiser(i))),
            )
        })
    }

    pub fn is_live(&self, slot: usize) -> bool {
        slot < self.old.slots.len()
    }

    fn still_declared(&self, slot: usize) -> bool {
        self.new.iter().any(|declaration| declaration.name == self.slots[slot].name())
    }

    fn was_declared(&self, ordinal: usize) -> bool {
        self.slots.iter().any(|slot| slot.name() == self.new[ordinal].name)
    }

    /// The old and the new type, if both are known and differ.
    fn mismatch(&self, slot: usize, ordinal: usize) -> Option<(&str, &str)> {
        let types = self.slots[slot].type_name().zip(self.types[ordinal].as_deref());
        types.filter(|(old, new)| old != new)
    }

    fn continued(&self, slot: usize, ordinal: usize, reason: &str) -> Choice {
        let reason = match self.slots[slot].name() {
            name if name == self.new[ordinal].name => reason.into(),
            name => format!("renamed from `{name}`"),
        };
        Choice::Continue { slot, reason }
    }

    fn refuse(&self, ordinal: usize, mut reason: String) -> Choice {
        let unchanged = |slot: usize| {
            self.mismatch(slot, ordinal).is_none()
                && self.slots[slot].declaration.initialiser == self.new[ordinal].initialiser
        };
        if self.namesake(ordinal).is_some_and(unchanged) {
            reason.push_str("; `--keying tracked` would have kept it");
        }
        Choice::Refuse { reason }
    }

    fn by_ordinal(&self, ordinal: usize) -> Choice {
        let mut shared = 0..self.old.slots.len().min(ordinal + 1);
        if let Some((at, (old, new))) = shared.find_map(|at| Some((at, self.mismatch(at, at)?))) {
            let later = if at == ordinal { "" } else { ", which resets all later slots" };
            return self
                .refuse(ordinal, format!("slot {at} changed from `{old}` to `{new}`{later}"));
        }
        let own = self.namesake(ordinal);
        let returning = own.filter(|slot| {
            self.slots[*slot].ordinal == ordinal && self.mismatch(*slot, ordinal).is_none()
        });
        let Some(slot) = self.is_live(ordinal).then_some(ordinal).or(returning) else {
            return self
                .refuse(ordinal, format!("it is now in slot {ordinal}, which held nothing"));
        };
        let name = self.slots[slot].name();
        let crossed = match own {
            Some(own) => own != slot,
            None => {
                name != self.new[ordinal].name
                    && (self.still_declared(slot) || self.was_declared(ordinal))
            }
        };
        if crossed {
            return Choice::Cross { slot, reason: format!("slot {ordinal} belonged to `{name}`") };
        }
        self.continued(slot, ordinal, same_key(Keying::Ordinal))
    }

    fn by_location(&self, ordinal: usize) -> Choice {
        let here = &self.new[ordinal].location;
        let stood_here = |slot: &usize| self.slots[*slot].declaration.location == *here;
        let own = self.namesake(ordinal);
        let renamed = || {
            let live = (0..self.old.slots.len()).find(stood_here);
            live.filter(|slot| !self.still_declared(*slot) && !self.was_declared(ordinal))
        };
        if let Some(slot) = own.filter(stood_here).or_else(renamed) {
            return match self.mismatch(slot, ordinal) {
                Some((old, new)) => {
                    self.refuse(ordinal, format!("its type changed from `{old}` to `{new}`"))
                }
                None => self.continued(slot, ordinal, same_key(Keying::SourceLocation)),
            };
        }
        let reason = match own.map(|slot| &self.slots[slot].declaration.location) {
            Some(was) if was.file != here.file => {
                format!("moved from {} to {}", was.file, here.file)
            }
            Some(was) if was.line != here.line => {
                format!("moved from line {} to {}", was.line, here.line)
            }
            Some(was) => format!("moved from column {} to {}", was.column, here.column),
            None => format!("nothing was stored at {here}"),
        };
        self.refuse(ordinal, reason)
    }

    fn by_name(&self, ordinal: usize) -> Choice {
        let matches: Vec<_> = (0..self.new.len()).map(|at| self.namesake(at)).collect();
        if let Some(slot) = matches[ordinal] {
            return self.continued(slot, ordinal, same_key(Keying::Tracked));
        }
        let initialiser = &self.new[ordinal].initialiser;
        let gone: Vec<usize> = (0..self.old.slots.len())
            .filter(|slot| !matches.contains(&Some(*slot)))
            .filter(|slot| self.slots[*slot].declaration.initialiser == *initialiser)
            .collect();
        let come: Vec<usize> = (0..self.new.len())
            .filter(|at| matches[*at].is_none() && self.new[*at].initialiser == *initialiser)
            .collect();
        let fits = |slot: &usize| self.mismatch(*slot, ordinal).is_none();
        let fitting: Vec<usize> = gone.iter().copied().filter(fits).collect();
        match (fitting.as_slice(), come.len()) {
            ([], _) => {
                return Choice::Refuse { reason: "it has no past".into() };
            }
            ([slot], 1) => return self.continued(*slot, ordinal, same_key(Keying::Tracked)),
            _ => {}
        }

        // A declaration's place is the nearest matched one above it.
        let place =
            matches[..ordinal].iter().rev().flatten().find(|slot| self.is_live(**slot)).copied();
        let was_here =
            |slot: &usize| (0..*slot).rev().find(|above| matches.contains(&Some(*above))) == place;
        let is_here = |at: &usize| {
            matches[..*at].iter().rev().flatten().find(|slot| self.is_live(**slot)).copied()
                == place
        };
        let gone: Vec<usize> = gone.into_iter().filter(was_here).collect();
        let come: Vec<usize> = come.into_iter().filter(is_here).collect();
        let partner = come.iter().zip(&gone).find(|(at, _)| **at == ordinal).map(|(_, slot)| *slot);
        match partner.filter(|slot| gone.len() == come.len() && fits(slot)) {
            Some(slot) => self.continued(slot, ordinal, "same name, in the same place"),
            None => Choice::Ambiguous(fitting),
        }
    }
}
