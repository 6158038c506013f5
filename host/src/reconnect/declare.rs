//! Gives a declaration its value when a body first reaches it, and records what became of it.

use devhost_protocol::{SlotId, Value};

use super::carry::{self, Judgement, Offer, TRANSIENT};
use super::finding::key;
use super::slots::{Choice, Edit};
use super::{Finding, Origin, Session};
use crate::api::Outcome;
use crate::ledger::{Slot, Stored};

pub const UNREACHED: &str = "its body has not reached it yet";

/// A value that was offered, and whose reading the library has yet to tell.
pub struct Pending {
    offer: Offer,
    decision: Decision,
}

/// What the keying decided for one declaration.
pub struct Decision {
    /// The value to carry.
    source: Option<Stored>,
    /// The slot whose value the report shows as "before".
    past: Option<(Origin, Slot)>,
    /// How it ends if the value is carried unchanged.
    outcome: Outcome,
    reason: String,
    /// Whether a value that is simply kept or new is worth a finding.
    news: bool,
}

impl Decision {
    fn fresh(news: bool) -> Self {
        Self {
            source: None,
            past: None,
            outcome: Outcome::New,
            reason: "it has no past".into(),
            news,
        }
    }
}

impl Session {
    pub(super) fn declare(
        &mut self,
        slot: SlotId,
        type_name: &str,
        initial: Option<Value>,
    ) -> Option<Value> {
        let initialiser = &self.ledger.slot(slot)?.declaration.initialiser;
        let fresh = carry::fresh(&self.code.types, type_name, initialiser, initial);
        if let Some(arrived) = self.arrived.get_mut(&slot.view) {
            arrived.types[slot.ordinal] = Some(fresh.type_name.clone());
        }
        let mut decision = self.decide(slot, Some(&fresh.type_name));
        let offer = decision
            .source
            .as_ref()
            .map(|source| carry::offer(self.rules, &self.code.types, source, &fresh));
        if fresh.initial.is_none() {
            decision.reason = TRANSIENT.into();
        }
        self.store(slot, fresh, false);
        match offer {
            Some(Ok(offer)) => {
                let value = offer.value.clone();
                self.pending.insert(slot, Pending { offer, decision });
                return Some(value);
            }
            Some(Err(reason)) => {
                self.record(slot, Decision { outcome: Outcome::Reset, reason, ..decision })
            }
            None => self.record(slot, decision),
        }
        None
    }

    pub(super) fn declared(&mut self, slot: SlotId, result: &Result<Value, String>) {
        let Some(Pending { offer, mut decision }) = self.pending.remove(&slot) else {
            return;
        };
        let Judgement { stored, outcome, reason, lost, guessed, offered } =
            offer.judge(&self.code.types, result);
        self.store(slot, stored, false);
        if !reason.is_empty() {
            let plain = decision.outcome == Outcome::Kept && decision.reason.starts_with("same ");
            decision.reason = if plain { reason } else { format!("{}; {reason}", decision.reason) };
            decision.news = true;
        }
        if result.is_err() || decision.outcome != Outcome::Crossed {
            decision.outcome = outcome.unwrap_or(decision.outcome);
        }
        let recorded = self.findings.len();
        self.record(slot, decision);
        if let Some(finding) = self.findings.get_mut(recorded) {
            (finding.lost, finding.offered) = (lost, offered);
            finding.guessed |= guessed;
        }
    }

    /// Holds the value of a declaration that no body reached, until one does.
    pub(super) fn hold(&mut self, slot: SlotId) {
        let mut decision = self.decide(slot, None);
        match decision.source.clone().filter(|source| source.value.is_some()) {
            Some(source) => {
                self.store(slot, source, true);
                decision.reason = format!("{}; {UNREACHED}", decision.reason);
            }
            None if decision.outcome == Outcome::Reset => {}
            None => return,
        }
        self.record(slot, decision);
    }

    pub(super) fn mark_secret(&mut self, slot: SlotId) {
        if self.ledger.slot(slot).is_some_and(|slot| !slot.is_secret())
            && let Some(stored) = self.stored_mut(slot)
        {
            stored.secret = true;
        }
    }

    fn stored_mut(&mut self, slot: SlotId) -> Option<&mut Stored> {
        self.edit(slot.view)?.slots.get_mut(slot.ordinal)?.stored.as_mut()
    }

    fn store(&mut self, slot: SlotId, stored: Stored, waiting: bool) {
        if let Some(slot) = self.edit(slot.view).and_then(|view| view.slots.get_mut(slot.ordinal)) {
            slot.stored = Some(stored);
            slot.waiting = waiting;
        }
    }

    fn decide(&mut self, slot: SlotId, type_name: Option<&str>) -> Decision {
        let own_slot = match self.arrived.get(&slot.view) {
            None => self.ledger.slot(slot),
            Some(arrived) if arrived.resumed => {
                arrived.past.as_ref().and_then(|past| past.slots.get(slot.ordinal))
            }
            Some(_) => {
                let decision = self.reconnect(slot);
                let moved = type_name.filter(|_| decision.outcome == Outcome::New);
                return moved
                    .and_then(|type_name| self.take_moved(slot, type_name))
                    .unwrap_or(decision);
            }
        };
        // The keying had its say when the view mounted. Transient state has nothing to carry.
        match own_slot.filter(|own| own.value().is_some()) {
            Some(own) => Decision {
                source: own.stored.clone(),
                past: Some(((slot.view, slot.ordinal), own.clone())),
                outcome: Outcome::Kept,
                reason: "same slot".into(),
                news: false,
            },
            None => Decision::fresh(false),
        }
    }

    fn reconnect(&mut self, slot: SlotId) -> Decision {
        let arrived = self.arrived.get_mut(&slot.view).expect("only arrivals reconnect");
        let Some(old) = arrived.past.clone() else {
            return Decision::fresh(self.reloading);
        };
        let edit = Edit::new(&old, &arrived.definition.declarations, &arrived.types);
        let slots: Vec<&Slot> = old.all_slots().collect();
        let has_value = |index: &usize| slots[*index].stored.is_some();
        let own = edit.namesake(slot.ordinal).filter(has_value);
        let available = |index: &usize| has_value(index) && !arrived.taken.contains(index);

        let (source, past, outcome, reason) = match edit.choose(self.rules.keying, slot.ordinal) {
            Choice::Continue { slot, .. }
                if available(&slot) && (arrived.returning || !edit.is_live(slot)) =>
            {
                let what = if arrived.returning { "view" } else { "declaration" };
                (Some(slot), Some(slot), Outcome::Restored, format!("its {what} is back"))
            }
            Choice::Continue { slot, reason } if available(&slot) => {
                (Some(slot), Some(slot), Outcome::Kept, reason)
            }
            Choice::Cross { slot, reason } if available(&slot) => {
                (Some(slot), own, Outcome::Crossed, reason)
            }
            Choice::Ambiguous { reason } => (None, None, Outcome::Reset, reason),
            Choice::Refuse { reason } | Choice::Cross { reason, .. } if own.is_some() => {
                (None, own, Outcome::Reset, reason)
            }
            _ => return Decision::fresh(true),
        };
        arrived.taken.extend(source);
        arrived.accounted.extend(past);
        Decision {
            source: source.and_then(|index| slots[index].stored.clone()),
            past: past.map(|index| ((slot.view, index), slots[index].clone())),
            outcome,
            reason,
            news: true,
        }
    }

    fn take_moved(&mut self, slot: SlotId, type_name: &str) -> Option<Decision> {
        let found = self.moves.get(&(*self.mounted.get(&slot.view)?, slot.ordinal))?;
        if found.slot.type_name() != Some(type_name) || !self.moved.insert(found.origin) {
            return None;
        }
        Some(Decision {
            source: found.slot.stored.clone(),
            past: Some((found.origin, found.slot.clone())),
            outcome: Outcome::Kept,
            reason: format!("moved from `{}`", found.path),
            news: true,
        })
    }

    fn record(&mut self, id: SlotId, decision: Decision) {
        let Some(slot) = self.ledger.slot(id) else {
            return;
        };
        if !decision.news && matches!(decision.outcome, Outcome::Kept | Outcome::New) {
            return;
        }
        let keying = self.rules.keying;
        let mut finding = Finding::about(id.view, slot, decision.outcome, decision.reason);
        finding.new_key = Some(key(keying, slot));
        self.findings.push(match decision.past {
            Some((origin, past)) => finding.with_past(keying, origin, &past),
            None => finding,
        });
    }
}
