//! Puts a value's parked parts back into it, wherever the user has not changed their place since.
//!
//! It does not ask whether the type has room for them again. Those that it has none for are parked
//! once more.

use std::collections::{BTreeMap, HashSet};

use devhost_protocol::Value;

use crate::ledger::ParkedParts;
use crate::values::{Rows, digest, equivalent, pair_keys};

pub fn graft(parked: &ParkedParts, mine: &Value) -> Value {
    match parked.whole {
        true => untouched(&parked.seen, &parked.full, mine),
        false => part(&parked.seen, &parked.full, mine),
    }
}

fn untouched(seen: &Value, full: &Value, mine: &Value) -> Value {
    if equivalent(seen, mine) { full } else { mine }.clone()
}

fn part(seen: &Value, full: &Value, mine: &Value) -> Value {
    match (seen, full, mine) {
        _ if seen == full => mine.clone(),
        (Value::Some(seen), Value::Some(full), Value::Some(mine)) => {
            Value::Some(Box::new(part(seen, full, mine)))
        }
        (Value::Variant(a, seen), Value::Variant(b, full), Value::Variant(name, mine))
            if a == b && b == name =>
        {
            Value::Variant(name.clone(), Box::new(part(seen, full, mine)))
        }
        (Value::Struct(a, _), Value::Struct(b, all), Value::Struct(name, own))
            if a == b && b == name =>
        {
            let field = |(id, own): &(String, Value)| match seen.field(id).zip(full.field(id)) {
                Some((seen, full)) => (id.clone(), part(seen, full, own)),
                None => (id.clone(), own.clone()),
            };
            let dropped = all.iter().filter(|(id, _)| seen.field(id).or(mine.field(id)).is_none());
            Value::Struct(name.clone(), own.iter().map(field).chain(dropped.cloned()).collect())
        }
        (Value::List(seen), Value::List(full), Value::List(mine)) => {
            Value::List(rows(seen, full, mine))
        }
        (Value::Map(seen), Value::Map(full), Value::Map(mine)) => {
            let (in_seen, in_mine) = (pair_keys(full, seen), pair_keys(full, mine));
            let mut entries = mine.clone();
            for (entry, places) in full.iter().zip(in_seen.into_iter().zip(in_mine)) {
                match places {
                    (Some(s), Some(m)) => {
                        entries[m] = (
                            part(&seen[s].0, &entry.0, &mine[m].0),
                            part(&seen[s].1, &entry.1, &mine[m].1),
                        );
                    }
                    (None, None) => entries.push(entry.clone()),
                    _ => {}
                }
            }
            Value::Map(entries)
        }
        _ => untouched(seen, full, mine),
    }
}

fn rows(seen: &[Value], full: &[Value], mine: &[Value]) -> Vec<Value> {
    let in_seen = Rows::new(full, seen).by_content_or_place();
    let in_mine = Rows::new(seen, mine).by_content();
    // A set drops a duplicate. That must not bring back what the user has since taken out of the set.
    let removed = seen.iter().zip(&in_mine).filter(|(_, place)| place.is_none());
    let removed: HashSet<u64> = removed.map(|(row, _)| digest(row)).collect();

    let mut rows = mine.to_vec();
    let mut returning: BTreeMap<usize, Vec<Value>> = BTreeMap::new();
    let mut next = 0;
    for (row, place) in full.iter().zip(in_seen) {
        match place.map(|s| (s, in_mine[s])) {
            Some((s, Some(m))) => (rows[m], next) = (part(&seen[s], row, &mine[m]), m + 1),
            None if !removed.contains(&digest(row)) => {
                returning.entry(next).or_default().push(row.clone())
            }
            _ => {}
        }
    }
    with_inserted(rows.into_iter().map(Some), returning)
}

/// The rows that are left, with others before the given indexes.
pub fn with_inserted(
    rows: impl Iterator<Item = Option<Value>>,
    mut others: BTreeMap<usize, Vec<Value>>,
) -> Vec<Value> {
    let mut all = Vec::new();
    for (index, row) in rows.enumerate() {
        all.extend(others.remove(&index).into_iter().flatten().chain(row));
    }
    all.extend(others.into_values().flatten());
    all
}
