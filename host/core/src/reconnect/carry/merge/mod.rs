//! Merges an edit of the initialiser into the user's value, given the initial value before and after.
//!
//! A part counts as edited only if both its code and its initial value changed. All values are lifted.

mod code;
mod drawn;
mod renumbering;
mod seeds;

use std::mem::discriminant;
use std::sync::Arc;

use devhost_protocol::Value;

pub use self::code::Code;
use self::code::Maker;
use self::drawn::is_drawn;
pub use self::renumbering::Renumbering;
use super::changes::Path;
use crate::edit::Types;
use crate::edit::types::Edition;
use crate::ledger::Displaced;
use crate::values::{equivalent, is_empty};

const MAX_DISPLACED: usize = 64;

#[derive(Clone, Copy)]
pub struct Merge<'a> {
    pub types: &'a Types,
    /// The types that the old code was written for.
    pub then: Edition<'a>,
    /// If not, edits are only noted, and the user's value gains just the fields that it lacks.
    pub wins: bool,
    pub secret: bool,
}

/// What a merge did. Names are those that all rows share; that of the whole value is empty.
#[derive(Default)]
pub struct Merged {
    pub added: Vec<String>,
    pub edited: Vec<String>,
    pub restored: Vec<String>,
    /// Whether the whole value gave way.
    pub replaced: bool,
    pub lost: Vec<String>,
    pub displaced: Vec<Displaced>,
    pub renumbered: Vec<Renumbering>,
}

/// Where a walk is.
#[derive(Clone)]
struct At<'c> {
    was: Maker<'c>,
    is: Maker<'c>,
    edited: bool,
    /// In the user's value, and in the initial one.
    path: Path,
    seed_path: String,
    in_row: bool,
}

struct Walk<'a> {
    merge: Merge<'a>,
    merged: Merged,
}

impl Merge<'_> {
    pub fn run(
        self,
        base: &Value,
        new: &Value,
        mine: &Value,
        code: [&Code; 2],
        displaced: Vec<Displaced>,
    ) -> (Value, Merged) {
        let [was, is] = code.map(Code::maker);
        let edited = was.is_edited(is, self.types);
        let at =
            At { was, is, edited, path: Path::default(), seed_path: String::new(), in_row: false };
        let mut walk = Walk { merge: self, merged: Merged { displaced, ..Merged::default() } };
        let value = walk.part(base, new, mine, &at);
        let surplus = walk.merged.displaced.len().saturating_sub(MAX_DISPLACED);
        walk.merged.displaced.drain(..surplus);
        (value, walk.merged)
    }

    /// Whether two initial values differ by more than added fields, clocks and random ids.
    pub fn would_change(self, base: &Value, new: &Value) -> bool {
        let code = [&Code::opaque("Some"), &Code::opaque("")];
        !self.run(base, new, base, code, Vec::new()).1.edited.is_empty()
    }
}

impl Walk<'_> {
    fn enter<'c>(
        &self,
        at: &At<'c>,
        was: Maker<'c>,
        is: Maker<'c>,
        path: Path,
        step: &str,
    ) -> At<'c> {
        let unmoved = !was.is_exact && !is.is_exact && !at.was.is_exact && !at.is.is_exact;
        let edited = at.edited && (unmoved || was.is_edited(is, self.merge.types));
        At {
            was,
            is,
            edited,
            path,
            seed_path: format!("{}/{step}", at.seed_path),
            in_row: at.in_row,
        }
    }

    fn part(&mut self, base: &Value, new: &Value, mine: &Value, at: &At<'_>) -> Value {
        match (base.unwrapped(), new.unwrapped(), mine) {
            _ if base == new => mine.clone(),
            (
                Value::Struct(..) | Value::List(_) | Value::Map(_) | Value::Variant(..),
                _,
                Value::Some(inner),
            ) if same_kind(base.unwrapped(), new.unwrapped()) => {
                Value::Some(Box::new(self.part(base.unwrapped(), new.unwrapped(), inner, at)))
            }
            _ if is_drawn(base, new, at.was, at.is) => mine.clone(),
            (base @ Value::Struct(..), new @ Value::Struct(..), _) if same_kind(base, new) => {
                match mine {
                    Value::Struct(..) if same_kind(new, mine) => self.fields(base, new, mine, at),
                    _ => mine.clone(),
                }
            }
            (Value::List(base), Value::List(new), Value::List(mine)) => {
                Value::List(self.rows(base, new, mine, at))
            }
            (Value::Map(base), Value::Map(new), Value::Map(mine)) => {
                Value::Map(self.entries(base, new, mine, at))
            }
            (Value::Variant(was, base), Value::Variant(is, new), _) if was == is => match mine {
                Value::Variant(name, mine) if name == is => {
                    Value::Variant(name.clone(), Box::new(self.part(base, new, mine, at)))
                }
                _ => mine.clone(),
            },
            _ if at.edited && !equivalent(base, new) && !is_forced(base, new, mine, at) => {
                self.replace(base, new, mine, at)
            }
            _ => mine.clone(),
        }
    }

    fn replace(&mut self, base: &Value, new: &Value, mine: &Value, at: &At<'_>) -> Value {
        let untouched = equivalent(base, mine);
        let earlier =
            self.take_displaced(&at.seed_path, new).filter(|it| untouched || equivalent(it, mine));
        if !untouched {
            self.displace(&at.seed_path, base, mine);
        }
        match earlier {
            _ if !self.merge.wins => mine.clone(),
            _ if !untouched && equivalent(new, mine) => mine.clone(),
            Some(earlier) => {
                self.merged.restored.extend(untouched.then(|| at.path.general()));
                earlier
            }
            None => {
                self.merged.edited.push(at.path.general());
                self.merged.replaced |= at.seed_path.is_empty();
                self.merged.lost.extend((!untouched).then(|| at.path.exact()));
                new.clone()
            }
        }
    }

    fn displace(&mut self, path: &str, initial: &Value, value: &Value) {
        self.take_displaced(path, initial);
        let (initial, value) = (Arc::new(initial.clone()), Arc::new(value.clone()));
        self.merged.displaced.push(Displaced { path: path.into(), initial, value });
    }

    fn take_displaced(&mut self, path: &str, initial: &Value) -> Option<Value> {
        let all = &mut self.merged.displaced;
        let index =
            all.iter().position(|it| it.path == path && equivalent(&it.initial, initial))?;
        Some(Arc::unwrap_or_clone(all.remove(index).value))
    }

    fn fields(&mut self, base: &Value, new: &Value, mine: &Value, at: &At<'_>) -> Value {
        let (Value::Struct(owner, seeds), Value::Struct(_, own)) = (new, mine) else {
            return mine.clone();
        };
        let (then, today) = (self.merge.then, self.merge.types.today());
        let mut fields = own.clone();
        for (id, seed) in seeds {
            let path = || at.path.field(today, owner, id);
            match (base.field(id), fields.iter_mut().find(|(own, _)| own == id)) {
                (Some(base), Some((_, field))) if base != seed => {
                    let (was, is) = (then.field_name(owner, id), today.field_name(owner, id));
                    let at = self.enter(at, at.was.field(&was), at.is.field(&is), path(), id);
                    *field = self.part(base, seed, field, &at);
                }
                // Outside rows, the library prefers a serde default, and knows the aliases.
                (_, None) if at.in_row || today.has_default(owner, id) == Some(false) => {
                    self.merged.added.push(path().general());
                    fields.push((id.clone(), seed.clone()));
                }
                _ => {}
            }
        }
        Value::Struct(owner.clone(), fields)
    }
}

fn same_kind(a: &Value, b: &Value) -> bool {
    let is_number = |value: &Value| {
        matches!(value, Value::Int(_) | Value::Huge(_) | Value::F32(_) | Value::F64(_))
    };
    match (a, b) {
        (Value::Struct(a, few), Value::Struct(other, _)) => {
            a == other || (!a.starts_with('#') && few.iter().any(|(id, _)| b.field(id).is_some()))
        }
        _ => discriminant(a) == discriminant(b) || (is_number(a) && is_number(b)),
    }
}

/// Whether it was a change of type that made the initial value change, which then says nothing new.
fn is_forced(base: &Value, new: &Value, mine: &Value, at: &At<'_>) -> bool {
    match (base, new) {
        (Value::Some(base), Value::None) => is_empty(base) && !at.was.has_word("Some"),
        (Value::None, new) => !matches!(new, Value::Some(_)) && !equivalent(base, mine),
        (Value::Skipped, _) | (_, Value::Skipped) => false,
        _ => !same_kind(base.unwrapped(), new.unwrapped()) && !equivalent(base, mine),
    }
}
