//! Takes a value out of the form that serde wrote it in, by the types that wrote it.
//!
//! A part that is not as its type says stays as it is, and the library makes of it what it can.

use std::collections::BTreeMap;

use devhost_protocol::Value;

use super::edition::{Edition, Record, Shape};
use super::lifted::{self, WITHHELD};
use super::outline::{Content, Form, Mark, Member, Tagging};
use super::ty::Ty;
use crate::values::digest;

/// The entries of a written struct that no field has taken yet.
type Entries<'v> = Vec<(&'v str, &'v Value)>;

pub struct Lifting<'a> {
    edition: Edition<'a>,
    /// Whether only a rename that is beyond doubt may be followed.
    secret: bool,
    /// Each name that has changed since, with today's, and how often the value has it.
    pub renamed: BTreeMap<(String, String), usize>,
    /// The old names of those that were guessed.
    pub guessed: Vec<String>,
}

impl<'a> Lifting<'a> {
    pub fn new(edition: Edition<'a>, secret: bool) -> Self {
        Self { edition, secret, renamed: BTreeMap::new(), guessed: Vec::new() }
    }

    pub fn lift(&mut self, value: &Value, ty: &Ty) -> Value {
        self.part(value, &self.edition.shape(ty))
    }

    pub(super) fn part(&mut self, value: &Value, shape: &Shape<'a>) -> Value {
        let lifted = match (shape, value) {
            _ if *value == Value::Skipped || lifted::is_lifted(value) => Some(value.clone()),
            (Shape::Struct(record), _) => self.record(value, record),
            (Shape::Enum(record), _) => self.variant(value, record),
            (Shape::Option(ty), Value::Some(inner)) => {
                Some(Value::Some(Box::new(self.lift(inner, ty))))
            }
            (Shape::List { item, hashed }, Value::List(items)) => {
                let mut items = self.all(items, item);
                if *hashed {
                    items.sort_by_cached_key(digest);
                }
                Some(Value::List(items))
            }
            (Shape::Array(item), Value::List(items)) => {
                let items = self.all(items, item);
                let are_rows = matches!(items.first(), Some(Value::Struct(..)));
                Some(if are_rows { Value::List(items) } else { lifted::tuple(items) })
            }
            (Shape::Tuple(types), Value::List(items)) if types.len() == items.len() => {
                Some(lifted::tuple(items.iter().zip(types).map(|(item, ty)| self.lift(item, ty))))
            }
            (Shape::Map(key, ty), Value::Map(entries)) => {
                let entries = entries.iter().map(|(k, v)| (self.lift(k, key), self.lift(v, ty)));
                Some(Value::Map(entries.collect()))
            }
            (Shape::Result(ok, err), Value::Variant(name, content)) => {
                let content = self.lift(content, if name == "Ok" { ok } else { err });
                Some(Value::Variant(name.clone(), Box::new(content)))
            }
            // A struct carries its name, so it is found inside containers of other crates too.
            (Shape::Unknown, Value::Struct(name, fields)) => {
                match self.edition.shape(&Ty::named(name)) {
                    Shape::Struct(record) if !record.is_transparent() => {
                        let is_own = |(key, _): &(String, Value)| {
                            record.members.iter().any(|it| it.answers_to(key))
                        };
                        fields.iter().all(is_own).then(|| self.record(value, &record)).flatten()
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        lifted.unwrap_or_else(|| {
            lifted::map_parts(value, &mut |part| self.part(part, &Shape::Unknown))
        })
    }

    fn all(&mut self, items: &[Value], ty: &Ty) -> Vec<Value> {
        let shape = self.edition.shape(ty);
        items.iter().map(|item| self.part(item, &shape)).collect()
    }

    fn record(&mut self, value: &Value, record: &Record<'a>) -> Option<Value> {
        if let Some(only) = record.stored().next().filter(|_| record.is_transparent()) {
            return Some(Value::Struct(record.name.clone(), vec![self.field(value, record, only)]));
        }
        let mut entries = entries(value)?;
        let count = entries.len();
        if let Form::Struct { tag: Some(tag), .. } = &record.outline.form {
            take(&mut entries, |key| key == tag);
        }
        let mut fields = self.fields(&mut entries, record);
        let namesake = matches!(value, Value::Struct(name, _) if *name == record.outline.written);
        if count > 0 && entries.len() == count && !namesake {
            return None;
        }
        // The first name of a field is its id. So a value with no stamp follows renames too.
        for (key, value) in entries {
            if fields.iter().all(|(id, _)| id != key) {
                fields.push((key.into(), self.part(value, &Shape::Unknown)));
            }
        }
        Some(Value::Struct(record.name.clone(), fields))
    }

    fn fields(&mut self, entries: &mut Entries<'_>, record: &Record<'a>) -> Vec<(String, Value)> {
        let mut fields = Vec::new();
        for member in record.members.iter().filter(|member| !member.is(Mark::Flatten)) {
            let written = take(entries, |key| key == member.written);
            let written = written.or_else(|| take(entries, |key| member.answers_to(key)));
            match written.or(member.is(Mark::Omissible).then_some(&Value::Skipped)) {
                Some(value) if !member.is(Mark::Skipped) => {
                    fields.push(self.field(value, record, member))
                }
                _ => {}
            }
        }
        let flattened = record.stored().filter(|member| member.is(Mark::Flatten));
        let mut flattened: Vec<_> =
            flattened.map(|it| (it, self.edition.content(record, it))).collect();
        flattened.sort_by_key(|(_, shape)| match shape {
            Shape::Struct(_) | Shape::Option(_) => 0,
            Shape::Enum(_) => 1,
            _ => 2,
        });
        for (member, shape) in flattened {
            fields.push((self.id(&record.name, member), self.flattened(entries, &shape)));
        }
        fields
    }

    fn flattened(&mut self, entries: &mut Entries<'_>, shape: &Shape<'a>) -> Value {
        match shape {
            Shape::Struct(record) => {
                return Value::Struct(record.name.clone(), self.fields(entries, record));
            }
            Shape::Option(ty) => {
                let count = entries.len();
                let inner = self.flattened(entries, &self.edition.shape(ty));
                return if entries.len() == count {
                    Value::None
                } else {
                    Value::Some(Box::new(inner))
                };
            }
            Shape::Enum(record) => {
                let is_variant = |key: &str| record.members.iter().any(|it| it.written == key);
                if let Some(index) = entries.iter().position(|(key, _)| is_variant(key)) {
                    return self.part(&map([entries.remove(index)]), shape);
                }
            }
            _ => {}
        }
        self.part(&map(entries.drain(..)), shape)
    }

    fn field(&mut self, value: &Value, record: &Record<'a>, member: &'a Member) -> (String, Value) {
        (self.id(&record.name, member), self.part(value, &self.edition.content(record, member)))
    }

    /// A member's id. Notes what has become of its name.
    fn id(&mut self, owner: &str, member: &Member) -> String {
        let today = self.edition.types.today().field(owner, &member.id);
        let Some(today) = today else {
            return member.id.clone();
        };
        match today.doubt.filter(|doubt| doubt.version > self.edition.version) {
            Some(_) if self.secret && !member.name.starts_with(char::is_uppercase) => {
                return format!("{WITHHELD}{}", member.name);
            }
            Some(doubt) if doubt.guessed && !self.guessed.contains(&member.name) => {
                self.guessed.push(member.name.clone());
            }
            _ => {}
        }
        if today.name != member.name {
            *self.renamed.entry((member.name.clone(), today.name.clone())).or_default() += 1;
        }
        member.id.clone()
    }

    fn variant(&mut self, value: &Value, record: &Record<'a>) -> Option<Value> {
        let (member, content) = self.tagged(value, record).or_else(|| {
            let mut untagged = record.stored().filter(|member| member.is(Mark::Untagged));
            let found = untagged
                .find(|member| self.could_write(&self.edition.content(record, member), value));
            Some((found?, value.clone()))
        })?;
        self.id(&record.name, member);
        let content = match member.content {
            Content::Nothing => Value::Unit,
            _ => self.part(&content, &self.edition.content(record, member)),
        };
        Some(Value::Variant(record.variant_name(member), Box::new(content)))
    }

    /// The variant that a value names, and its content.
    fn tagged(&self, value: &Value, record: &Record<'a>) -> Option<(&'a Member, Value)> {
        let Form::Enum(tagging) = &record.outline.form else {
            return None;
        };
        let text = |tag: &Value| match tag {
            Value::Text(name) | Value::Variant(name, _) => Some(name.clone()),
            _ => None,
        };
        let (name, content) = match (tagging, value) {
            // With no stamp, the value may be from before the enum had a tag.
            (_, Value::Variant(name, content)) => (name.clone(), Value::clone(content)),
            (Tagging::External, Value::Map(entries)) if entries.len() == 1 => {
                (text(&entries[0].0)?, entries[0].1.clone())
            }
            (Tagging::External, _) => return None,
            (Tagging::Internal { tag }, _) => {
                let mut entries = entries(value)?;
                let name = text(take(&mut entries, |key| key == tag)?)?;
                let fields =
                    || entries.iter().map(|(key, value)| (key.to_string(), Value::clone(value)));
                match value {
                    Value::Struct(own, _) => (name, Value::Struct(own.clone(), fields().collect())),
                    _ => (name, map(entries)),
                }
            }
            (Tagging::Adjacent { tag, content }, _) => {
                (text(value.field(tag)?)?, value.field(content).cloned().unwrap_or(Value::Unit))
            }
        };
        let tagged = || record.members.iter().filter(|member| !member.is(Mark::Untagged));
        let member =
            tagged().find(|it| it.written == name).or(tagged().find(|it| it.answers_to(&name)));
        Some((member.or(tagged().find(|it| it.id == name))?, content))
    }

    /// Whether a type may have written a value, which is all that tells untagged variants apart.
    fn could_write(&self, shape: &Shape<'a>, value: &Value) -> bool {
        let of = |ty: &Ty, value: &Value| self.could_write(&self.edition.shape(ty), value);
        let content = |record: &Record<'a>, member, value: &Value| {
            *value == Value::Skipped
                || self.could_write(&self.edition.content(record, member), value)
        };
        match (shape, value) {
            (Shape::Int(..), _) => matches!(value, Value::Int(_) | Value::Huge(_)),
            (Shape::Float { .. }, _) => matches!(value, Value::F32(_) | Value::F64(_)),
            (Shape::Formatted(_), _) => matches!(value, Value::Text(_)),
            (Shape::Option(ty), Value::Some(inner)) => of(ty, inner),
            (Shape::Option(_), _) => *value == Value::None,
            (Shape::List { item, .. } | Shape::Array(item), Value::List(items)) => {
                items.iter().all(|value| of(item, value))
            }
            (Shape::Tuple(types), Value::List(items)) => {
                types.len() == items.len() && types.iter().zip(items).all(|(ty, item)| of(ty, item))
            }
            (Shape::Struct(record), _) if record.is_transparent() => {
                record.stored().all(|member| content(record, member, value))
            }
            (Shape::Struct(record), Value::Struct(_, fields)) => {
                let fits = |it: &'a Member| {
                    value.field(&it.written).is_some_and(|own| content(record, it, own))
                };
                let is_known = |(key, _): &&(String, Value)| {
                    record.members.iter().any(|it| it.written == *key)
                };
                let tags = matches!(record.outline.form, Form::Struct { tag: Some(_), .. });
                record.stored().all(fits)
                    && fields.iter().filter(is_known).count() + usize::from(tags) == fields.len()
            }
            (Shape::Struct(record), Value::Map(_)) => {
                record.stored().any(|it| it.is(Mark::Flatten))
            }
            (Shape::Enum(record), _) => {
                self.tagged(value, record).is_some()
                    || record.stored().any(|it| it.is(Mark::Untagged))
            }
            _ => shape.accepts(self.edition, value),
        }
    }
}

fn entries(value: &Value) -> Option<Entries<'_>> {
    match value {
        Value::Struct(_, fields) => {
            Some(fields.iter().map(|(key, value)| (&**key, value)).collect())
        }
        Value::Map(entries) => entries
            .iter()
            .map(|(key, value)| match key {
                Value::Text(key) => Some((&**key, value)),
                _ => None,
            })
            .collect(),
        _ => None,
    }
}

fn take<'v>(entries: &mut Entries<'v>, wanted: impl Fn(&str) -> bool) -> Option<&'v Value> {
    let index = entries.iter().position(|(key, _)| wanted(key))?;
    Some(entries.remove(index).1)
}

fn map<'v>(entries: impl IntoIterator<Item = (&'v str, &'v Value)>) -> Value {
    Value::Map(
        entries.into_iter().map(|(key, value)| (Value::Text(key.into()), value.clone())).collect(),
    )
}
