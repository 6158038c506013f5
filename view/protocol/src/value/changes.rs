//! Finds the parts in which a value differs from its last form, so that only those need to travel.

use super::model::Value;
use super::touched::{SOME_ROWS, UNTOUCHED};

/// Leads to a part of a value. Each step is the index of an item, a field or an entry, or 0 for
/// what is inside a `Some` or a variant. It means nothing for a value of another shape.
pub type Route = Vec<u32>;

impl Value {
    /// Whether a [`Route`] leads anywhere.
    pub fn has(&self, route: &[u32]) -> bool {
        self.get(route).is_some()
    }

    /// The part at the end of a [`Route`], to look at.
    pub fn get(&self, route: &[u32]) -> Option<&Value> {
        route.iter().try_fold(self, |value, step| match (value, *step as usize) {
            (Self::List(items), index) => items.get(index),
            (Self::Struct(_, fields), index) => fields.get(index).map(|(_, field)| field),
            (Self::Map(entries), index) => entries.get(index).map(|(_, entry)| entry),
            (Self::Some(inner) | Self::Variant(_, inner), 0) => Some(&**inner),
            _ => None,
        })
    }

    /// The part at the end of a [`Route`].
    pub fn at(&mut self, route: &[u32]) -> Option<&mut Value> {
        route.iter().try_fold(self, |value, step| match (value, *step as usize) {
            (Self::List(items), index) => items.get_mut(index),
            (Self::Struct(_, fields), index) => fields.get_mut(index).map(|(_, field)| field),
            (Self::Map(entries), index) => entries.get_mut(index).map(|(_, entry)| entry),
            (Self::Some(inner) | Self::Variant(_, inner), 0) => Some(&mut **inner),
            _ => None,
        })
    }
}

/// The parts to replace in `old` to make it `new`, which may come from
/// [`to_touched_value`](super::to_touched_value). None if that skipped something which `old` lacks.
pub fn changes(old: &Value, new: Value) -> Option<Vec<(Route, Value)>> {
    let mut search = Search::default();
    search.compare(old, new)?;
    Some(search.found)
}

#[derive(Default)]
struct Search {
    route: Route,
    found: Vec<(Route, Value)>,
}

impl Search {
    fn compare(&mut self, old: &Value, new: Value) -> Option<()> {
        match (old, new) {
            (_, Value::Struct(name, _)) if name == UNTOUCHED => Some(()),
            (Value::List(old), Value::Struct(name, rows)) if name == SOME_ROWS => {
                rows.into_iter().try_for_each(|(index, row)| {
                    let index = index.parse().ok()?;
                    self.step(index, old.get::<usize>(index)?, row)
                })
            }
            (Value::List(old), Value::List(new)) if old.len() == new.len() => {
                let mut items = old.iter().zip(new).enumerate();
                items.try_for_each(|(index, (old, new))| self.step(index, old, new))
            }
            (Value::Struct(was, old), Value::Struct(is, new))
                if *was == is && same_keys(old, &new) =>
            {
                self.entries(old, new)
            }
            (Value::Map(old), Value::Map(new)) if same_keys(old, &new) => self.entries(old, new),
            (Value::Some(old), Value::Some(new)) => self.step(0, old, *new),
            (Value::Variant(was, old), Value::Variant(is, new)) if *was == is => {
                self.step(0, old, *new)
            }
            (_, new) if has_gaps(&new) => None,
            (_, new) => {
                if *old != new {
                    self.found.push((self.route.clone(), new));
                }
                Some(())
            }
        }
    }

    fn entries<K>(&mut self, old: &[(K, Value)], new: Vec<(K, Value)>) -> Option<()> {
        let mut entries = old.iter().zip(new).enumerate();
        entries.try_for_each(|(index, ((_, old), (_, new)))| self.step(index, old, new))
    }

    fn step(&mut self, index: usize, old: &Value, new: Value) -> Option<()> {
        self.route.push(index as u32);
        self.compare(old, new)?;
        self.route.pop().map(drop)
    }
}

fn same_keys<K: PartialEq>(old: &[(K, Value)], new: &[(K, Value)]) -> bool {
    old.iter().map(|(key, _)| key).eq(new.iter().map(|(key, _)| key))
}

fn has_gaps(value: &Value) -> bool {
    match value {
        Value::Struct(name, _) if name == UNTOUCHED || name == SOME_ROWS => true,
        Value::Struct(_, fields) => fields.iter().any(|(_, field)| has_gaps(field)),
        Value::List(items) => items.iter().any(has_gaps),
        Value::Map(entries) => entries.iter().any(|(key, entry)| has_gaps(key) || has_gaps(entry)),
        Value::Some(inner) | Value::Variant(_, inner) => has_gaps(inner),
        _ => false,
    }
}
