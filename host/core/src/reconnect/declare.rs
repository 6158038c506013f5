//! Gives a declaration its value when a body first reaches it, and records what became of it.

use std::sync::Arc;

use devhost_protocol::{SlotId, Value};

use super::carry::{self, Judgement, Offer, TRANSIENT};
use super::finding::key;
use super::slots::{Choice, Edit};
use super::tracked::Found;
use super::{Finding, Origin, Session};
use crate::api::{Keying, Outcome, Presence};
use crate::edit::{Tag, Trust};
use crate::ledger::{Address, Slot, Stored};

pub const UNREACHED: &str = "its body has not reached it yet";

/// How many guesses or changes of declaration back a value can return to where it stood.
const MAX_FORMER: usize = 4;

/// A value that was offered, and whose reading the library has yet to tell.
pub struct Pending {
    offer: Offer,
    decision: Decision,
}

/// What the keying decided for one declaration.
pub struct Decision {
    /// The value to carry.
    pub source: Option<Stored>,
    /// The slot whose value the report shows as "before".
    pub past: Option<(Origin, Slot)>,
    /// How it ends if the value is carried unchanged.
    pub outcome: Outcome,
    pub reason: String,
    pub guessed: bool,
    /// Whether a value that is simply kept or new is worth a finding.
    pub news: bool,
}

impl Decision {
    pub(super) fn fresh(news: bool) -> Self {
        let reason = "it has no past".into();
        Self { source: None, past: None, outcome: Outcome::New, reason, guessed: false, news }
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
        self.regroup(slot, &fresh, &mut decision);
        let rules = self.rules_for(slot, &decision);
        let offer = decision
            .source
            .as_ref()
            .map(|source| carry::offer(rules, &self.code.types, source, &fresh));
        if fresh.initial.is_none() {
            decision.reason = TRANSIENT.into();
        }
        self.store(slot, fresh, false);
        match offer {
            Some(Ok(offer)) => {
                let value = offer.value.clone();
                if let Some((origin, _)) = &decision.past {
                    self.renumber(*origin, offer.renumbered());
                }
                self.pending.insert(slot, Pending { offer, decision });
                return Some(value);
            }
            Some(Err(reason)) => {
                self.record(
                    slot,
                    Decision { outcome: Outcome::Reset, reason, guessed: false, ..decision },
                );
            }
            None => _ = self.record(slot, decision),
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
        decision.guessed = guessed || (decision.guessed && result.is_ok());
        if let Some(finding) = self.record(slot, decision) {
            (finding.lost, finding.offered) = (lost, offered);
        }
    }

    /// Holds the value of a declaration that no body reached, until one does.
    pub(super) fn hold(&mut self, slot: SlotId) {
        let mut decision = self.decide(slot, None);
        let source = decision.source.clone().filter(|source| source.value.is_some());
        let waits = source.is_some();
        match source {
            Some(source) => {
                self.store(slot, source, true);
                decision.reason = format!("{}; {UNREACHED}", decision.reason);
            }
            None if decision.outcome == Outcome::Reset => {}
            None => return,
        }
        self.record(slot, decision).into_iter().for_each(|finding| finding.waiting = waits);
    }

    pub(super) fn mark_secret(&mut self, slot: SlotId) {
        let labels = self.labels(slot).to_vec();
        if self.ledger.slot(slot).is_some_and(|slot| !slot.is_secret() || slot.labels != labels)
            && let Some(slot) = self.slot_mut(slot)
        {
            slot.labels = labels;
            slot.stored.iter_mut().for_each(|stored| stored.secret = true);
        }
    }

    /// The labels under which today's code shows a declaration.
    pub(super) fn labels(&self, slot: SlotId) -> &[String] {
        let address = self.views.mounted.get(&slot.view).map(|view| &view.address);
        let call = address.and_then(|address| address.steps.last()).map(|step| step.call);
        let declaration = self.ledger.slot(slot).map(|slot| slot.tag);
        self.code.labels(declaration.unwrap_or_default(), call.unwrap_or_default())
    }

    fn slot_mut(&mut self, slot: SlotId) -> Option<&mut Slot> {
        self.edit(slot.view)?.slots.get_mut(slot.ordinal)
    }

    fn store(&mut self, slot: SlotId, stored: Stored, waiting: bool) {
        if let Some(slot) = self.slot_mut(slot) {
            (slot.stored, slot.waiting) = (Some(stored), waiting);
        }
    }

    fn decide(&mut self, slot: SlotId, type_name: Option<&str>) -> Decision {
        let own = match self.arrived.get(&slot.view) {
            None => self.ledger.slot(slot),
            Some(arrived) if arrived.resumed => {
                arrived.past.as_ref().and_then(|past| past.slots.get(slot.ordinal))
            }
            Some(_) if self.is_key(slot) => return self.by_key(slot, type_name.is_none()),
            Some(_) if self.rules.keying == Keying::Tracked => {
                return self.by_tracking(slot, type_name);
            }
            Some(_) => return self.by_slot(slot),
        };
        // The keying had its say when the view mounted. Transient state has nothing to carry.
        let Some(own) = own.filter(|own| own.value().is_some()).cloned() else {
            return Decision::fresh(false);
        };
        if let Some(slot) = self.slot_mut(slot) {
            (slot.former, slot.labels) = (own.former.clone(), own.labels.clone());
        }
        let origin = self.claims.held_for.remove(&slot).filter(|_| own.waiting);
        Decision {
            source: own.stored.clone(),
            outcome: Outcome::Kept,
            reason: origin.as_ref().map_or("same slot".into(), |(_, reason, _)| reason.clone()),
            guessed: origin.as_ref().is_some_and(|(.., guessed)| *guessed),
            news: origin.is_some(),
            past: Some((origin.map_or((slot.view, slot.ordinal), |(origin, ..)| origin), own)),
        }
    }

    /// Whether a declaration with no past is worth a finding. One that the running app mounts is not.
    fn is_news(&self, slot: SlotId) -> bool {
        self.reloading || self.arrived[&slot.view].past.is_some()
    }

    fn by_tracking(&mut self, slot: SlotId, type_name: Option<&str>) -> Decision {
        let (origin, trust) = match self.find_tracked(slot, type_name) {
            Found::Value(origin, trust) => (origin, trust),
            Found::Nothing => return Decision::fresh(self.is_news(slot)),
            Found::Ambiguous(candidates) => {
                let reason = self.why_ambiguous(&candidates);
                return Decision { outcome: Outcome::Reset, reason, ..Decision::fresh(true) };
            }
        };
        let (outcome, reason) = match self.past.presence(origin) {
            Presence::Parked if self.past.ledger.presence(origin.0) == Presence::Parked => {
                (Outcome::Restored, "its view is back".into())
            }
            Presence::Parked => (Outcome::Restored, "its declaration is back".into()),
            _ => (Outcome::Kept, self.how_carried(slot, origin)),
        };
        self.claim(origin);
        self.carrying(slot, origin, &trust, outcome, reason, type_name.is_none())
    }

    /// Under `ordinal` and `source-location`, a value never leaves its view.
    fn by_slot(&mut self, slot: SlotId) -> Decision {
        let arrived = &self.arrived[&slot.view];
        let Some(old) = arrived.past.clone() else {
            return Decision::fresh(self.reloading);
        };
        let edit = Edit::new(&old, &arrived.definition.declarations, &arrived.types);
        let slots: Vec<&Slot> = old.all_slots().collect();
        let is_guess = arrived.trust != Trust::Sure;
        let has_value = |index: &usize| {
            slots[*index].stored.is_some()
                && !slots[*index].declined
                && !(is_guess && slots[*index].is_secret())
        };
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
            Choice::Refuse { reason } | Choice::Cross { reason, .. } if own.is_some() => {
                (None, own, Outcome::Reset, reason)
            }
            _ => return Decision::fresh(true),
        };
        let (trust, is_unreached) = (arrived.trust.clone(), arrived.types[slot.ordinal].is_none());
        self.arrived.entry(slot.view).and_modify(|arrived| arrived.taken.extend(source));
        past.into_iter().for_each(|index| self.claim((old.id, index)));
        let decision = match source {
            Some(index) => {
                self.carrying(slot, (old.id, index), &trust, outcome, reason, is_unreached)
            }
            None => Decision { outcome, reason, ..Decision::fresh(true) },
        };
        Decision { past: past.map(|index| ((old.id, index), slots[index].clone())), ..decision }
    }

    /// A guess about a value that nobody has changed does no harm, and is not mentioned.
    pub(super) fn carrying(
        &mut self,
        slot: SlotId,
        origin: Origin,
        trust: &Trust,
        outcome: Outcome,
        mut reason: String,
        is_unreached: bool,
    ) -> Decision {
        let old = self.past.slot(origin).clone();
        let mut former: Vec<(Arc<Address>, Tag)> = old.former.clone();
        let is_another = self.ledger.slot(slot).is_some_and(|slot| slot.tag != old.tag);
        if is_another || *trust != Trust::Sure {
            let address = self.past.ledger.get(origin.0).and_then(|view| self.past.address(view));
            former.extend(address.map(|address| (address.clone(), old.tag)));
            former.drain(..former.len().saturating_sub(MAX_FORMER));
        }
        let mut guessed = false;
        if let Trust::Likely(evidence) = trust {
            guessed = old.is_changed();
            if guessed {
                reason = if reason.starts_with("same ") {
                    evidence.clone()
                } else {
                    format!("{reason}: {evidence}")
                };
            }
        }
        if let Some(slot) = self.slot_mut(slot) {
            (slot.former, slot.labels) = (former, old.labels.clone());
        }
        if is_unreached && outcome == Outcome::Kept {
            self.claims.held_for.insert(slot, (origin, reason.clone(), guessed));
        }
        Decision {
            source: old.stored.clone(),
            past: Some((origin, old)),
            outcome,
            reason,
            guessed,
            news: true,
        }
    }

    /// Takes a stored value out of those that wait or are parked.
    pub(super) fn claim(&mut self, origin: Origin) {
        self.claims.claimed.insert(origin);
        if self.arrived.get(&origin.0).is_none_or(|arrived| arrived.resumed) {
            self.claims.robbed.insert(origin.0);
        }
    }

    fn record(&mut self, id: SlotId, decision: Decision) -> Option<&mut Finding> {
        let slot = self.ledger.slot(id)?;
        if !decision.news && matches!(decision.outcome, Outcome::Kept | Outcome::New) {
            return None;
        }
        let keying = self.rules.keying;
        let mut finding = Finding::about(id.view, slot, decision.outcome, decision.reason);
        (finding.new_key, finding.guessed) = (Some(key(keying, slot)), decision.guessed);
        self.findings.push(match decision.past {
            Some((origin, past)) => finding.with_past(keying, origin, &past),
            None => finding,
        });
        self.findings.last_mut()
    }
}
