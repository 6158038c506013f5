//! Gives a lifted value the structure of today's types, wherever its data has a place there.
//!
//! It discards nothing. What has no place stays where it was, so that it can be seen to be lost.

use std::collections::BTreeMap;

use devhost_protocol::Value;

use super::edition::{Edition, Record, Shape};
use super::items::{self, Place};
use super::lift::Lifting;
use super::lifted::{self, STRAY, WITHHELD};
use super::lower::Lowering;
use super::moves::{self, Move};
use super::outline::{Content, Member};
use super::ty::Ty;

/// Placing items takes time by the fourth power of their number, and only an array has more.
const MAX_ITEMS: usize = 32;

pub struct Fitting<'a> {
    today: Edition<'a>,
    secret: bool,
    /// Each field that moved into or out of a nested struct: from where, to where, and how often.
    pub moved: BTreeMap<(String, String), usize>,
    /// Whether some part was placed on little evidence, as in a tuple that changed its length.
    pub guessed: bool,
}

impl<'a> Fitting<'a> {
    /// No part of a secret is placed by a guess.
    pub fn new(today: Edition<'a>, secret: bool) -> Self {
        Self { today, secret, moved: BTreeMap::new(), guessed: false }
    }

    /// Notes a guess, unless none is allowed.
    fn guess_if(&mut self, is_guess: bool) -> Option<()> {
        self.guessed |= is_guess && !self.secret;
        (!(is_guess && self.secret)).then_some(())
    }

    pub fn fit(&mut self, value: &Value, ty: &Ty) -> Value {
        self.part(value, &self.today.shape(ty))
    }

    fn part(&mut self, value: &Value, shape: &Shape<'a>) -> Value {
        let fitted = match (shape, value) {
            (_, Value::Skipped) | (Shape::Option(_), Value::None) => Some(value.clone()),
            (Shape::Unknown, _) => Some(self.unknown(value)),
            (Shape::Option(ty), Value::Some(inner)) => {
                Some(Value::Some(Box::new(self.fit(inner, ty))))
            }
            (Shape::Option(ty), _) => Some(Value::Some(Box::new(self.fit(value, ty)))),
            (Shape::Struct(record), _) => self.record(&self.lifted(value, shape), record),
            (_, Value::Some(inner)) => Some(self.part(inner, shape)),
            (Shape::Enum(record), _) => self.variant(&self.lifted(value, shape), record),
            (Shape::List { item, .. }, _) => {
                items(value).map(|items| Value::List(self.all(&items, item)))
            }
            (Shape::Array(item), _) => {
                items(value).map(|items| self.all(&items, item)).map(|items| {
                    let are_rows = matches!(items.first(), Some(Value::Struct(..)));
                    if are_rows { Value::List(items) } else { lifted::tuple(items) }
                })
            }
            (Shape::Tuple(types), _) => self.tuple(value, types),
            (Shape::Map(key, ty), Value::Map(entries)) => Some(Value::Map(
                entries.iter().map(|(k, v)| (self.fit(k, key), self.fit(v, ty))).collect(),
            )),
            (Shape::Result(ok, err), Value::Variant(name, content)) => {
                let content = self.fit(content, if name == "Ok" { ok } else { err });
                Some(Value::Variant(name.clone(), Box::new(content)))
            }
            (Shape::Text, Value::Variant(name, content)) if **content == Value::Unit => {
                Some(Value::Text(self.today.variant_name(name)))
            }
            _ => None,
        };
        fitted.or_else(|| self.only_field(value, shape)).unwrap_or_else(|| self.unplaced(value))
    }

    /// The items of a secret tuple lose their indexes, so that nothing reads them by position.
    fn unplaced(&self, value: &Value) -> Value {
        match value {
            Value::Struct(name, items) if self.secret && lifted::is_tuple(name) => {
                let item = |(index, (_, item)): (usize, &(String, Value))| {
                    (format!("{WITHHELD}{index}"), item.clone())
                };
                lifted::sparse_tuple(items.iter().enumerate().map(item).collect())
            }
            _ => value.clone(),
        }
    }

    fn unknown(&mut self, value: &Value) -> Value {
        match (self.today.shape_of(value), self.today.last_to_show(value)) {
            (Shape::Unknown, None) => lifted::map_parts(value, &mut |part| self.unknown(part)),
            // The type has gone into a macro or another crate, and reads what it last wrote.
            (Shape::Unknown, Some(then)) => {
                match Lowering::new(then).lower(value, &Ty::Unknown, None) {
                    Some(written) => self.lifted(&written, &Shape::Unknown),
                    None => value.clone(),
                }
            }
            (own, _) => self.part(value, &own),
        }
    }

    /// A value may be from before the source showed its type.
    fn lifted(&self, value: &Value, shape: &Shape<'a>) -> Value {
        Lifting::new(self.today, false).part(value, shape)
    }

    fn all(&mut self, items: &[&Value], ty: &Ty) -> Vec<Value> {
        let shape = self.today.shape(ty);
        items.iter().map(|item| self.part(item, &shape)).collect()
    }

    /// The content of a struct of one field, where that is what is wanted.
    fn only_field(&mut self, value: &Value, shape: &Shape<'a>) -> Option<Value> {
        match value {
            Value::Struct(_, fields) => match &fields[..] {
                // Two unrelated structs of one field each do not share it.
                [(_, only)]
                    if matches!(shape, Shape::Struct(_)) && !matches!(only, Value::Struct(..)) =>
                {
                    None
                }
                [(id, only)] if !id.starts_with(WITHHELD) => {
                    Some(self.part(only, shape)).filter(|it| shape.accepts(self.today, it))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// For each place, the item that goes there. No item of a secret goes by its position.
    fn place(
        &mut self,
        items: &[&Value],
        places: &[Place<'a>],
        resized: bool,
    ) -> Option<Vec<Option<usize>>> {
        (items.len().max(places.len()) <= MAX_ITEMS).then_some(())?;
        let placing = items::place(self.today, items, places, resized);
        self.guess_if(placing.guessed || (self.secret && !placing.proven))?;
        Some(placing.items)
    }

    fn tuple(&mut self, value: &Value, types: &[Ty]) -> Option<Value> {
        let items = match value {
            Value::Struct(name, fields) if fields.len() == types.len() => {
                self.guess_if(self.secret && !lifted::is_tuple(name))?;
                fields.iter().map(|it| &it.1).collect()
            }
            _ => items(value).or_else(|| {
                self.today.shape(&types[0]).accepts(self.today, value).then(|| vec![value])
            })?,
        };
        let place = |(index, ty): (usize, _)| Place {
            name: index.to_string(),
            shape: self.today.shape(ty),
        };
        let places: Vec<_> = types.iter().enumerate().map(place).collect();
        let fits = |item: &Value, place: &Place<'a>| place.shape.accepts(self.today, item);
        let misfits = || items.iter().zip(&places).filter(|(item, place)| !fits(item, place));
        let is_reordered = misfits().next().is_some()
            && misfits().all(|(item, _)| misfits().any(|(_, place)| fits(item, place)));
        let placed = match items.len() == types.len() && !is_reordered {
            true => (0..items.len()).map(Some).collect(),
            false => self.place(&items, &places, true)?,
        };
        let mut fields = Vec::new();
        for (Place { name, shape }, item) in places.into_iter().zip(&placed) {
            fields.extend(item.map(|item| (name, self.part(items[item], &shape))));
        }
        let left = (0..items.len()).filter(|item| !placed.contains(&Some(*item)));
        fields.extend(
            (types.len()..).zip(left).map(|(at, item)| (at.to_string(), items[item].clone())),
        );
        Some(lifted::sparse_tuple(fields))
    }

    fn record(&mut self, value: &Value, record: &Record<'a>) -> Option<Value> {
        let members: Vec<&Member> = record.stored().collect();
        let own = matches!(value, Value::Struct(name, _) if *name == record.name);
        let holder = if own { None } else { self.holder(value, record) };
        let mut fields: Vec<(String, Value)> = match (value, holder) {
            (_, Some(holder)) => vec![(holder.id.clone(), value.clone())],
            (Value::Some(inner), _) => return self.record(inner, record),
            (Value::Unit, _) => Vec::new(),
            (Value::Struct(_, fields), _) if own => fields.clone(),
            (Value::Struct(name, fields), _) if lifted::is_tuple(name) => {
                let items: Vec<_> = fields.iter().map(|(_, item)| item).collect();
                let place = |it: &&'a Member| Place {
                    name: it.name.clone(),
                    shape: self.today.content(record, it),
                };
                let places: Vec<_> = members.iter().map(place).collect();
                let placed = self.place(&items, &places, false)?;
                (placed.iter().flatten().count() == items.len()).then_some(())?;
                let field = |(member, item): (&&Member, Option<usize>)| {
                    Some((member.id.clone(), items[item?].clone()))
                };
                members.iter().zip(placed).filter_map(field).collect()
            }
            (Value::Struct(name, fields), _) => {
                let by_name = |(id, value): &(String, Value)| {
                    let name = self.today.field_name(name, id);
                    let member = members.iter().find(|it| it.name == name || it.answers_to(&name));
                    match member {
                        _ if id.starts_with(WITHHELD) => (id.clone(), value.clone()),
                        Some(member) => (member.id.clone(), value.clone()),
                        None => (format!("{STRAY}{name}"), value.clone()),
                    }
                };
                fields.iter().map(by_name).collect()
            }
            _ => return None,
        };
        for (id, value) in &mut fields {
            if let Some(member) = record.member(id) {
                *value = self.part(value, &self.today.content(record, member));
            }
        }
        for Move { from, to, guessed } in
            moves::apply(self.today, record, &mut fields, !self.secret, &mut |value, shape| {
                Fitting::new(self.today, self.secret).part(value, shape)
            })
        {
            self.guessed |= guessed;
            if from != to {
                *self.moved.entry((from, to)).or_default() += 1;
            }
        }
        // A struct of another type, with none of these fields, is no older form of this one.
        let related = own
            || *value == Value::Unit
            || fields.iter().any(|(id, _)| record.member(id).is_some());
        related.then(|| Value::Struct(record.name.clone(), fields))
    }

    /// The one field of a struct that has come to wrap a value.
    fn holder(&mut self, value: &Value, record: &Record<'a>) -> Option<&'a Member> {
        let is_only = record.stored().count() == 1;
        (is_only || *value != Value::None).then_some(())?;
        let tuple_length = match value {
            Value::Struct(name, items) if lifted::is_tuple(name) => Some(items.len()),
            _ => None,
        };
        let has_parts = matches!(
            value.unwrapped(),
            Value::List(_) | Value::Map(_) | Value::Struct(..) | Value::Variant(..)
        );
        let mut holders =
            record.stored().filter(|member| match self.today.content(record, member) {
                Shape::Unknown | Shape::Formatted(_) => {
                    is_only && !matches!(value, Value::Struct(..))
                }
                Shape::Struct(inner) if is_only && tuple_length == Some(inner.stored().count()) => {
                    true
                }
                Shape::List { .. } if tuple_length.is_some() => false,
                shape => *value != Value::Unit && shape.accepts(self.today, value),
            });
        let holder = holders.next().filter(|_| holders.next().is_none())?;
        // That a field has the type of a number or a text says little.
        self.guess_if(!has_parts && (!is_only || (self.secret && !record.is_transparent())))?;
        Some(holder)
    }

    fn variant(&mut self, value: &Value, record: &Record<'a>) -> Option<Value> {
        let by_name =
            |name: &str| record.stored().find(|it| it.name == name || it.answers_to(name));
        let (member, content) = match value {
            Value::Variant(name, content)
                if lifted::ids(name).is_some_and(|(id, _)| id == record.type_id) =>
            {
                (record.variant(name)?, &**content)
            }
            Value::Variant(name, content) => (by_name(&self.today.variant_name(name))?, &**content),
            Value::Text(name) => {
                (by_name(name).filter(|it| it.content == Content::Nothing)?, &Value::Unit)
            }
            _ => return None,
        };
        let content = self.part(content, &self.today.content(record, member));
        Some(Value::Variant(record.variant_name(member), Box::new(content)))
    }
}

fn items(value: &Value) -> Option<Vec<&Value>> {
    match value {
        Value::List(items) => Some(items.iter().collect()),
        Value::Struct(name, fields) if lifted::is_tuple(name) => {
            Some(fields.iter().map(|it| &it.1).collect())
        }
        _ => None,
    }
}
