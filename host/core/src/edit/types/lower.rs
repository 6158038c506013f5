//! Puts a fitted value into the form that today's types read.
//!
//! It leaves out what they have no place for, and fills in what they lack, as far as the source
//! shows. The library does so for all other types, but cannot see inside a tagged enum or a
//! flattened struct, whose content serde buffers.

use std::collections::BTreeSet;

use devhost_protocol::Value;
use devhost_protocol::value::Float;

use super::edition::{Edition, Record, Shape};
use super::lifted::{self, WITHHELD};
use super::outline::{Content, Form, Mark, Member, Tagging};
use super::ty::Ty;

/// A neutral value this deep is one of a type that contains itself.
const MAX_NEUTRAL_DEPTH: usize = 8;

pub struct Lowering<'a> {
    today: Edition<'a>,
    neutral_depth: usize,
    /// The fields that were missing, and whose types have no neutral value that the source shows.
    pub unfilled: BTreeSet<String>,
}

impl<'a> Lowering<'a> {
    pub fn new(today: Edition<'a>) -> Self {
        Self { today, neutral_depth: 0, unfilled: BTreeSet::new() }
    }

    /// None if the type cannot hold it. A field that cannot takes its part of the lifted `initial`.
    pub fn lower(&mut self, value: &Value, ty: &Ty, initial: Option<&Value>) -> Option<Value> {
        self.part(value, &self.today.shape(ty), initial)
    }

    fn part(&mut self, value: &Value, shape: &Shape<'a>, initial: Option<&Value>) -> Option<Value> {
        let initial = initial.map(Value::unwrapped);
        Some(match (shape, value) {
            (Shape::Unknown, _) => return self.unknown(value),
            (Shape::Struct(record), Value::Struct(name, _)) if *name == record.name => {
                return self.record(value, record, initial);
            }
            (Shape::Enum(record), Value::Variant(name, content)) if lifted::ids(name).is_some() => {
                return self.variant(record, record.variant(name)?, content);
            }
            (Shape::Struct(_) | Shape::Enum(_), _) if lifted::is_lifted(value) => {
                return None;
            }
            // The name may be that of another crate's type, so the library has the last word.
            (Shape::Struct(_) | Shape::Enum(_), _) => return self.unknown(value),
            (Shape::Option(ty), Value::Some(inner)) => {
                Value::Some(Box::new(self.lower(inner, ty, initial)?))
            }
            (Shape::List { item, .. } | Shape::Array(item), Value::List(items)) => {
                let shape = self.today.shape(item);
                Value::List(items.iter().filter_map(|item| self.part(item, &shape, None)).collect())
            }
            (Shape::Array(item), Value::Struct(name, fields)) if lifted::is_tuple(name) => {
                return self.tuple(value, &vec![item.clone(); fields.len()], initial);
            }
            (Shape::Tuple(types), Value::Struct(name, _)) if lifted::is_tuple(name) => {
                return self.tuple(value, types, initial);
            }
            (Shape::Map(key, ty), Value::Map(entries)) => {
                let entry =
                    |(k, v): &(Value, Value)| self.lower(k, key, None).zip(self.lower(v, ty, None));
                Value::Map(entries.iter().filter_map(entry).collect())
            }
            (Shape::Result(ok, err), Value::Variant(name, content))
                if shape.accepts(self.today, value) =>
            {
                let content = self.lower(content, if name == "Ok" { ok } else { err }, None)?;
                Value::Variant(name.clone(), Box::new(content))
            }
            (Shape::Float { narrow: true }, Value::F64(Float(wide)))
                if (*wide as f32).is_normal() =>
            {
                Value::F32(Float(*wide as f32))
            }
            _ if shape.accepts(self.today, value) => return self.unknown(value),
            _ => return None,
        })
    }

    /// Goes by the value's own names.
    fn unknown(&mut self, value: &Value) -> Option<Value> {
        let today = self.today;
        match today.shape_of(value) {
            Shape::Unknown => {}
            own => return self.part(value, &own, None),
        }
        Some(
            match lifted::map_parts(value, &mut |part| self.unknown(part).unwrap_or(Value::Unit)) {
                Value::Struct(name, fields) if lifted::is_tuple(&name) => {
                    Value::List(fields.into_iter().map(|(_, item)| item).collect())
                }
                Value::Struct(name, fields) => {
                    let fields = fields
                        .into_iter()
                        .map(|(id, value)| (today.field_name(&name, &id), value))
                        .collect();
                    Value::Struct(lifted::ids(&name).map_or(&*name, |(id, _)| id).into(), fields)
                }
                Value::Variant(name, content) => Value::Variant(today.variant_name(&name), content),
                other => other,
            },
        )
    }

    /// A part that must be there: its own value if that fits, else the initial one, else a neutral one.
    fn needed(
        &mut self,
        value: Option<&Value>,
        shape: &Shape<'a>,
        initial: Option<&Value>,
    ) -> Option<Value> {
        let own = value.and_then(|value| self.part(value, shape, initial));
        own.or_else(|| self.part(initial?, shape, None)).or_else(|| self.neutral(shape))
    }

    fn tuple(&mut self, value: &Value, types: &[Ty], initial: Option<&Value>) -> Option<Value> {
        value.field(&format!("{WITHHELD}0")).is_none().then_some(())?;
        let item = |(index, ty): (usize, &Ty)| {
            let id = index.to_string();
            let item = self.needed(
                value.field(&id),
                &self.today.shape(ty),
                initial.and_then(|it| it.field(&id)),
            );
            item.unwrap_or(Value::Unit)
        };
        Some(Value::List(types.iter().enumerate().map(item).collect()))
    }

    fn record(
        &mut self,
        value: &Value,
        record: &Record<'a>,
        initial: Option<&Value>,
    ) -> Option<Value> {
        let mut fields = Vec::new();
        let mut flattened = Vec::new();
        for member in record.stored() {
            let shape = self.today.content(record, member);
            let initial =
                initial.and_then(|it| it.field(&member.id)).filter(|it| **it != Value::Skipped);
            let field = match value.field(&member.id) {
                None | Some(Value::Skipped) if member.is(Mark::Default) => continue,
                Some(Value::Skipped) if matches!(shape, Shape::Option(_)) => Some(Value::Skipped),
                Some(Value::Skipped) => self.neutral(&shape).or(Some(Value::Skipped)),
                own => self.needed(own, &shape, initial),
            };
            match field {
                Some(field) if record.is_transparent() => return Some(field),
                Some(field) if member.is(Mark::Flatten) => flattened.extend(entries(field)),
                Some(field) => fields.push((member.read[0].clone(), field)),
                None => drop(self.unfilled.insert(member.name.clone())),
            }
        }
        let written = Value::Struct(record.outline.written.clone(), fields);
        Some(match record.stored().any(|member| member.is(Mark::Flatten)) {
            true => Value::Map(entries(written).into_iter().chain(flattened).collect()),
            false => written,
        })
    }

    fn variant(
        &mut self,
        record: &Record<'a>,
        member: &'a Member,
        content: &Value,
    ) -> Option<Value> {
        let shape = self.today.content(record, member);
        let content = match (&member.content, self.part(content, &shape, None)) {
            (Content::Nothing, _) => Value::Unit,
            (_, Some(content)) => content,
            (Content::Fields(_), None) => {
                self.part(&Value::Struct(record.variant_name(member), Vec::new()), &shape, None)?
            }
            (Content::Of(_), None) => self.neutral(&shape).unwrap_or(Value::Unit),
        };
        let (name, written) = (member.read[0].clone(), record.outline.written.clone());
        let Form::Enum(tagging) = &record.outline.form else {
            return None;
        };
        Some(match (tagging, content) {
            _ if member.is(Mark::Skipped) => return None,
            (_, content) if member.is(Mark::Untagged) => content,
            (Tagging::External, content) => Value::Variant(name, Box::new(content)),
            (Tagging::Internal { tag }, Value::Struct(own, fields)) => Value::Struct(
                own,
                [(tag.clone(), Value::Text(name))].into_iter().chain(fields).collect(),
            ),
            (Tagging::Internal { tag }, content) => {
                let tag = (Value::Text(tag.clone()), Value::Text(name));
                Value::Map([tag].into_iter().chain(entries(content)).collect())
            }
            (Tagging::Adjacent { tag, content: key }, content) => {
                let mut fields = vec![(tag.clone(), Value::Variant(name, Box::new(Value::Unit)))];
                if member.content != Content::Nothing {
                    fields.push((
                        key.clone(),
                        if content == Value::Skipped { Value::Unit } else { content },
                    ));
                }
                Value::Struct(written, fields)
            }
        })
    }

    fn neutral(&mut self, shape: &Shape<'a>) -> Option<Value> {
        if self.neutral_depth == MAX_NEUTRAL_DEPTH {
            return None;
        }
        self.neutral_depth += 1;
        let neutral = match shape {
            Shape::Unknown | Shape::Array(_) | Shape::Result(..) => None,
            Shape::Unit => Some(Value::Unit),
            Shape::Bool => Some(Value::Bool(false)),
            Shape::Int(..) => Some(Value::Int(0)),
            Shape::Float { .. } => Some(Value::F64(Float(0.0))),
            Shape::Text => Some(Value::Text(String::new())),
            Shape::Formatted(text) => Some(Value::Text(text.to_string())),
            Shape::Option(_) => Some(Value::None),
            Shape::List { .. } => Some(Value::List(Vec::new())),
            Shape::Map(..) => Some(Value::Map(Vec::new())),
            Shape::Tuple(types) => self.tuple(&Value::Unit, types, None),
            Shape::Struct(record) => self.record(&Value::Unit, record, None),
            Shape::Enum(record) => {
                record.neutral_variant().and_then(|it| self.variant(record, it, &Value::Unit))
            }
        };
        self.neutral_depth -= 1;
        neutral
    }
}

/// What a value adds to a struct that it is flattened into.
fn entries(value: Value) -> Vec<(Value, Value)> {
    match value {
        Value::Some(inner) => entries(*inner),
        Value::Map(entries) => entries,
        Value::Struct(_, fields) => {
            let written = fields.into_iter().filter(|(_, value)| *value != Value::Skipped);
            written.map(|(name, value)| (Value::Text(name), value)).collect()
        }
        Value::Variant(name, content) => vec![(Value::Text(name), *content)],
        _ => Vec::new(),
    }
}
