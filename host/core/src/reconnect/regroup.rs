//! Follows values between separate declarations and the fields of a model.
//!
//! A field is known by its name, or by the parameter that a call hands it to.
//! It looks in the declaration's own view and in the views that it calls or is called by, and only
//! at what today's code has no other place for.

use std::sync::Arc;

use devhost_protocol::{SlotId, Value, ViewId};

use super::declare::Decision;
use super::{Finding, Origin, Session, carry};
use crate::api::{Keying, Outcome, Presence};
use crate::edit::types::Handed;
use crate::ledger::{Paths, Slot, Stored};

impl Session {
    /// Amends what the keying decided for a declaration that holds `fresh`.
    pub(super) fn regroup(&mut self, slot: SlotId, fresh: &Stored, decision: &mut Decision) {
        let reconnects = self
            .arrived
            .get(&slot.view)
            .is_some_and(|arrived| !arrived.resumed && arrived.may_return);
        if self.rules.keying != Keying::Tracked || !reconnects {
            return;
        }
        // What an earlier edit parked counts as absent: the fields have been in use since.
        let has_own = decision.source.is_some() && decision.outcome != Outcome::Restored;
        if self.gather(slot, fresh, decision).is_none() {
            let is_free = !has_own && decision.outcome != Outcome::Reset;
            let by_name = is_free.then(|| self.namesake_field(slot, fresh, decision)).flatten();
            if let Some(field) = by_name.or_else(|| self.field_once_handed(slot, fresh, decision)) {
                self.split(slot, fresh, decision, field);
            }
        }
    }

    /// The stored values of a view and of the views next to it that are not in a row of their own.
    fn nearby(&self, view: ViewId, below: bool) -> Vec<Origin> {
        let parent = self
            .ledger
            .get(view)
            .filter(|view| view.ids.is_empty() && !below)
            .map(|view| view.parent);
        let children = self.past.ledger.group(view, &[]).filter(|_| below).map(|child| child.id);
        let views = [view]
            .into_iter()
            .chain(parent)
            .chain(children)
            .filter_map(|view| self.past.ledger.get(view));
        views.flat_map(|view| (0..view.all_slots().count()).map(|index| (view.id, index))).collect()
    }

    /// Whether no declaration of today's code is to have a value.
    fn is_left_over(&self, origin: Origin) -> bool {
        let slot = self.past.slot(origin);
        let is_declared = match self.past.values.get(&origin) {
            Some(home) => home.is_ok() || self.code.declaration(slot.tag).is_some(),
            None => self.ledger.get(origin.0).is_none_or(|view| {
                view.slots.iter().any(|declared| declared.name() == slot.name())
            }),
        };
        self.is_available(origin) && slot.value().is_some() && !slot.declined && !is_declared
    }

    /// A stored value in the form that today's code reads.
    fn today(&self, stored: &Stored) -> Option<Value> {
        let value = stored.value.as_deref()?;
        let rewritten =
            self.code.types.rewrite(value, &stored.type_name, stored.stamp, &stored.type_name);
        Some(rewritten.unwrap_or_else(|| value.clone()))
    }

    /// The field of a model that the call of a value's view now hands to a parameter of its name.
    fn field_handed_for(&self, model: SlotId, origin: Origin) -> Option<&str> {
        let step = self.past.view_home(origin.0)?.address.steps.last()?;
        let (call, part) = (self.code.call(step.call)?, self.past.slot(origin));
        let handed = self.code.types.handed(&call.name, call.reported[0], part.name())?;
        let is_its = origin.0 != model.view && handed.model == self.ledger.slot(model)?.name();
        (is_its && self.code.declaration(part.tag).is_none()).then_some(&handed.field)
    }

    /// The declaration that a new field of a model stands for. `own` is what the model has claimed.
    fn part_for(
        &self,
        model: SlotId,
        field: &str,
        nearby: &[Origin],
        own: Option<Origin>,
    ) -> Option<Origin> {
        let handed = nearby.iter().copied().filter(|origin| {
            (self.is_available(*origin) || own == Some(*origin))
                && self.past.presence(*origin) != Presence::Parked
                && self.field_handed_for(model, *origin) == Some(field)
        });
        if let [only] = handed.collect::<Vec<_>>()[..] {
            return Some(only);
        }
        let named = nearby.iter().copied().filter(|origin| {
            self.past.slot(*origin).name() == field
                && self.is_left_over(*origin)
                && self.field_handed_for(model, *origin).is_none_or(|other| other == field)
        });
        match named.collect::<Vec<_>>()[..] {
            [only] => Some(only),
            [first, second, ..] if first.0 == model.view && second.0 != model.view => Some(first),
            _ => None,
        }
    }

    /// Fills the fields that a struct had no value for from the declarations that they stand for.
    fn gather(&mut self, slot: SlotId, fresh: &Stored, decision: &mut Decision) -> Option<()> {
        let initial @ Value::Struct(_, fields) = fresh.initial.as_deref()? else { return None };
        // The model may have been given the value of what is only one of its fields.
        let claimed = decision.past.as_ref().map(|(origin, _)| *origin);
        let claimed = claimed.filter(|origin| self.field_handed_for(slot, *origin).is_some());
        let source = decision.source.clone().filter(|_| claimed.is_none());
        let own = source.as_ref().and_then(|source| source.value.clone());
        let is_new = |name: &str| {
            decision.outcome == Outcome::Restored
                || own.as_ref().is_none_or(|own| own.field(name).is_none())
        };
        let wanted: Vec<_> = fields.iter().filter(|(name, _)| is_new(name)).collect();
        let nearby = if wanted.is_empty() { Vec::new() } else { self.nearby(slot.view, true) };
        let part = |(name, field): &(String, Value)| {
            let origin = self.part_for(slot, name, &nearby, claimed)?;
            is_same_kind(self.past.slot(origin).value()?, field).then(|| (name.clone(), origin))
        };
        let parts: Vec<_> = wanted.into_iter().filter_map(part).collect();
        let takes = |claimed| parts.iter().any(|(_, origin)| *origin == claimed);
        (!parts.is_empty() && claimed.is_none_or(takes)).then_some(())?;

        let mut whole = match &source {
            Some(source) => carry::offer(self.rules, &self.code.types, source, fresh).ok()?.value,
            None => initial.clone(),
        };
        // Any other change to the struct must go the usual way, which reports what it loses.
        if let Some(Value::Struct(_, before)) = own.as_deref() {
            before.iter().all(|(name, value)| whole.field(name) == Some(value)).then_some(())?;
        }
        let Value::Struct(_, fields) = &mut whole else { return None };
        let (model, mut secret, mut names) = (self.ledger.slot(slot)?.clone(), false, Vec::new());
        for (field, origin) in parts {
            let part = self.past.slot(origin).clone();
            let value = self.today(part.stored.as_ref()?)?;
            let reason = format!("moved into `{}.{field}`", model.name());
            let finding = Finding::about(slot.view, &part, Outcome::Migrated, reason);
            self.findings.push(Finding {
                ordinal: slot.ordinal,
                after: Some(value.clone().into()),
                ..finding.with_past(Keying::Tracked, origin, &part)
            });
            fields.retain(|(name, _)| *name != field);
            names.push(format!("`{field}`"));
            fields.push((field, value));
            secret |= part.is_secret();
            self.claim(origin);
        }
        let place = |name: &str| field_names(initial).position(|field| field == name);
        fields.sort_by_key(|(name, _)| place(name));
        secret |= source.as_ref().is_some_and(|own| own.secret);
        let past = source.and_then(|own| own.past);
        decision.past.take_if(|_| claimed.is_some());
        decision.source =
            Some(Stored { value: Some(Arc::new(whole)), secret, past, ..fresh.clone() });
        (decision.outcome, decision.news) = (Outcome::Migrated, true);
        decision.reason = format!("takes {} from declarations of their own", names.join(", "));
        Some(())
    }

    /// The field of a declaration's name, in a struct that no longer has a place for it.
    fn namesake_field(
        &self,
        slot: SlotId,
        fresh: &Stored,
        decision: &Decision,
    ) -> Option<(Origin, String)> {
        let name = self.ledger.slot(slot)?.name().to_string();
        let holds_it = |origin: &Origin| {
            let whole = self.past.slot(*origin);
            let Some(Value::Struct(type_name, _)) = whole.value().map(Arc::as_ref) else {
                return false;
            };
            let is_dropped = whole.value().is_some_and(|whole| {
                field_names(whole).any(|other| self.code.types.has_field(type_name, other))
            }) && !self.code.types.has_field(type_name, &name);
            let field =
                whole.value().and_then(|whole| whole.field(&name)).zip(fresh.initial.as_deref());
            let is_recent =
                decision.source.is_none() || self.past.presence(*origin) != Presence::Parked;
            field.is_some_and(|(field, initial)| is_same_kind(field, initial))
                && is_recent
                && !self.claims.split_off.get(origin).is_some_and(|taken| taken.contains(&name))
                && (self.is_left_over(*origin) || is_dropped)
        };
        let holders: Vec<Origin> =
            self.nearby(slot.view, false).into_iter().filter(holds_it).collect();
        let [origin] = holders[..] else { return None };
        Some((origin, name))
    }

    /// The only field that the call of a view handed to it, where that view has gained one
    /// declaration and the model is gone.
    fn field_once_handed(
        &self,
        slot: SlotId,
        fresh: &Stored,
        decision: &Decision,
    ) -> Option<(Origin, String)> {
        let (old, view) =
            (self.arrived.get(&slot.view)?.past.as_ref()?, self.ledger.get(slot.view)?);
        let is_new = |it: &&Slot| old.slots.iter().all(|old| old.tag != it.tag);
        let new: Vec<_> = view.slots.iter().filter(is_new).map(|it| it.ordinal).collect();
        (new == [slot.ordinal]).then_some(())?;
        let initial = fresh.initial.as_deref()?;
        let nearby = self.nearby(slot.view, false);
        let in_model = |Handed { model, field, .. }| {
            let holds_it = |origin: &&Origin| {
                let whole = self.past.slot(**origin);
                let part = whole.value().and_then(|whole| whole.field(&field));
                whole.name() == model
                    && self.code.declaration(whole.tag).is_none()
                    && self.past.presence(**origin) != Presence::Parked
                    && part.is_some_and(|part| is_same_kind(part, initial))
            };
            Some((*nearby.iter().find(holds_it)?, field))
        };
        let handed = Handed::among(old.arguments.parse().ok()?).into_iter().filter_map(in_model);
        let [only] = <[_; 1]>::try_from(handed.collect::<Vec<_>>()).ok()?;
        decision.past.as_ref().is_none_or(|(origin, _)| *origin == only.0).then_some(only)
    }

    /// Gives a declaration a field of a stored struct.
    fn split(
        &mut self,
        slot: SlotId,
        fresh: &Stored,
        decision: &mut Decision,
        (origin, name): (Origin, String),
    ) -> Option<()> {
        let whole = self.past.slot(origin).clone();
        let part = Arc::new(whole.value()?.field(&name)?.clone());
        let from = format!("{}.{}", Paths::new(&self.past.ledger).of(origin.0), whole.name());
        decision.source =
            Some(Stored { value: Some(part), secret: whole.is_secret(), ..fresh.clone() });
        (decision.outcome, decision.reason, decision.news) =
            (Outcome::Migrated, format!("moved out of `{from}`"), true);

        let taken = self.claims.split_off.entry(origin).or_default();
        taken.push(name);
        let count = taken.len();
        if field_names(whole.value()?).count() == count && self.is_left_over(origin) {
            let finding = Finding::about(
                origin.0,
                &whole,
                Outcome::Migrated,
                "its fields are declarations of their own now".into(),
            );
            self.findings.push(Finding {
                view: slot.view,
                after: None,
                ..finding.with_past(Keying::Tracked, origin, &whole)
            });
            self.claim(origin);
        }
        Some(())
    }
}

fn field_names(value: &Value) -> impl Iterator<Item = &str> {
    let fields = if let Value::Struct(_, fields) = value { &fields[..] } else { &[] };
    fields.iter().map(|(name, _)| name.as_str())
}

/// Whether two values could be of one type. The library has the last word.
fn is_same_kind(a: &Value, b: &Value) -> bool {
    let is_option = |value: &Value| matches!(value, Value::None | Value::Some(_) | Value::Skipped);
    std::mem::discriminant(a) == std::mem::discriminant(b) || is_option(a) || is_option(b)
}
