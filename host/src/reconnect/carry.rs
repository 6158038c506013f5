//! Decides what of an old value to offer a declaration, and judges what the library made of it.

use devhost_protocol::Value;

use super::Rules;
use crate::api::{Keying, Outcome};
use crate::edit::Types;
use crate::ledger::Stored;
use crate::values::{equivalent, field_changes, is_empty};

pub const TRANSIENT: &str = "transient state is not stored, so each reload makes it anew";

/// A value on its way to a declaration.
pub struct Offer {
    pub value: Value,
    old_type: String,
    new_type: String,
    /// The fields that an edited initialiser replaced.
    replaced: Vec<String>,
}

/// What to offer `new`, which holds its initial value, or why it must keep that.
pub fn offer(rules: Rules, _: &Types, old: &Stored, new: &Stored) -> Result<Offer, String> {
    let (Some(value), Some(initial)) = (&old.value, &new.initial) else {
        let reason = match (&new.initial, old.secret) {
            (None, _) => TRANSIENT,
            (_, true) => "it is a secret, which an export leaves out",
            (_, false) => "it was transient, so nothing was stored",
        };
        return Err(reason.into());
    };
    let tracked = rules.keying == Keying::Tracked;
    let (old_type, new_type) = (old.type_name.clone(), new.type_name.clone());
    if old_type != new_type && (!tracked || unrelated(old, new)) {
        return Err(format!("its type changed from `{old_type}` to `{new_type}`"));
    }
    let mut offer = Offer { value: Value::clone(value), old_type, new_type, replaced: Vec::new() };

    let edited = tracked && rules.initialisers_win && old.initialiser != new.initialiser;
    if let Some(old_initial) = old.initial.as_ref().filter(|_| edited) {
        // Making a type optional forces an edit of its initialiser, which says nothing new.
        let only_optional =
            offer.old_type != offer.new_type && **initial == Value::None && is_empty(old_initial);
        if !only_optional
            && !take_edits(&mut offer.value, old_initial, initial, "", &mut offer.replaced)
        {
            return Err("its initial value was edited".into());
        }
    }
    Ok(offer)
}

/// Gives each struct field whose initial value changed that new value. False if the change is not
/// one of fields, so that the whole value must go.
fn take_edits(
    value: &mut Value,
    was: &Value,
    is: &Value,
    path: &str,
    replaced: &mut Vec<String>,
) -> bool {
    if let (Value::Struct(_, fields), Value::Struct(..), Value::Struct(..)) = (&mut *value, was, is)
    {
        for (name, field) in fields {
            let (Some(was), Some(is)) = (was.field(name), is.field(name)) else {
                continue;
            };
            let path = format!("{path}{name}");
            if !take_edits(field, was, is, &format!("{path}."), replaced) {
                *field = is.clone();
                replaced.push(path);
            }
        }
        return true;
    }
    same_apart_from_fields(was, is)
}

/// Adding a field to a type forces an edit of each literal of it, in lists too.
fn same_apart_from_fields(was: &Value, is: &Value) -> bool {
    match (was, is) {
        (Value::Struct(_, fields), Value::Struct(..)) => fields
            .iter()
            .all(|(name, was)| is.field(name).is_none_or(|is| same_apart_from_fields(was, is))),
        (Value::List(was), Value::List(is)) => {
            was.len() == is.len()
                && was.iter().zip(is).all(|(was, is)| same_apart_from_fields(was, is))
        }
        (Value::Map(was), Value::Map(is)) => {
            let agrees = |(key, was): &(Value, Value)| {
                is.iter().any(|(k, is)| k == key && same_apart_from_fields(was, is))
            };
            was.len() == is.len() && was.iter().all(agrees)
        }
        (Value::Variant(a, was), Value::Variant(b, is)) => {
            a == b && same_apart_from_fields(was, is)
        }
        (Value::Some(was), _) => same_apart_from_fields(was, is),
        (_, Value::Some(is)) => same_apart_from_fields(was, is),
        _ => equivalent(was, is),
    }
}

impl Offer {
    /// How the value fared; none if it came through unchanged.
    pub fn judge(&self, result: &Result<Value, String>) -> Option<(Outcome, String)> {
        let Self { old_type, new_type, .. } = self;
        let value = match result {
            Ok(value) => value,
            Err(error) if old_type == new_type => {
                return Some((
                    Outcome::Reset,
                    format!("the stored value no longer fits `{new_type}`: {error}"),
                ));
            }
            Err(error) => {
                return Some((
                    Outcome::Reset,
                    format!("`{old_type}` does not convert to `{new_type}`: {error}"),
                ));
            }
        };
        let fields = field_changes(&self.value, value);
        let mut notes = Vec::new();
        if !self.replaced.is_empty() {
            notes.push(format!(
                "the initial value of {} was edited; the other fields are kept",
                listed(&self.replaced)
            ));
        }
        if old_type != new_type {
            notes.push(format!("converted from `{old_type}` to `{new_type}`"));
        }
        for (verb, names) in [("added", &fields.added), ("dropped", &fields.removed)] {
            if !names.is_empty() {
                notes.push(format!("{verb} {}", listed(names)));
            }
        }
        let outcome = if self.replaced.is_empty() { Outcome::Migrated } else { Outcome::Reset };
        (!notes.is_empty()).then(|| (outcome, notes.join("; ")))
    }
}

fn listed<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

/// `alloc::vec::Vec<app::model::Fruit>` becomes `Vec<Fruit>`.
pub fn short_type_name(full: &str) -> String {
    let mut short = String::with_capacity(full.len());
    let mut pieces = full.split("::").peekable();
    while let Some(piece) = pieces.next() {
        let in_path = |c: char| c.is_alphanumeric() || "_{}".contains(c);
        short.push_str(if pieces.peek().is_some() {
            piece.trim_end_matches(in_path)
        } else {
            piece
        });
    }
    short
}

/// A struct of another name, with none of the old fields, would be filled with empty values.
fn unrelated(old: &Stored, new: &Stored) -> bool {
    match (old.value.as_deref(), new.initial.as_deref()) {
        (Some(Value::Struct(was, fields)), Some(initial @ Value::Struct(is, _))) => {
            was != is && fields.iter().all(|(name, _)| initial.field(name).is_none())
        }
        _ => false,
    }
}
