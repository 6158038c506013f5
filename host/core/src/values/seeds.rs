//! Sees through an edit of what seed rows are known by: their ids, or the keys of a map.

use std::collections::{HashMap, HashSet};

use devhost_protocol::Value;

use super::compare::equivalent;
use super::rows::{MAX_COMPARISONS, fields, id};

/// Shorter words that differ in one letter are often two words.
const MIN_LETTERS_OF_A_SLIP: usize = 4;

/// Both lists without their ids, if some text shows that those were dealt out anew.
pub fn without_shifted_ids(old: &[Value], new: &[Value]) -> Option<[Vec<Value>; 2]> {
    let (before, after) = (ids_by_text(old), ids_by_text(new));
    let is_shifted = before.iter().any(|(text, ids)| {
        matches!((&ids[..], after.get(text).map(Vec::as_slice)), ([was], Some([is])) if was != is)
    });
    is_shifted.then(|| [old, new].map(|rows| rows.iter().map(without_id).collect()))
}

/// The ids of the rows, by the first text of each.
fn ids_by_text(rows: &[Value]) -> HashMap<&str, Vec<&Value>> {
    let mut ids = HashMap::<_, Vec<_>>::new();
    for (row, id) in rows.iter().filter_map(|row| Some((row, id(row)?))) {
        let text = fields(row).iter().find_map(|(_, field)| match field {
            Value::Text(text) if field != id && !text.is_empty() => Some(text.as_str()),
            _ => None,
        });
        if let Some(text) = text {
            ids.entry(text).or_default().push(id);
        }
    }
    ids
}

fn without_id(row: &Value) -> Value {
    let (Value::Struct(name, all), Some(id)) = (row, id(row)) else {
        return row.clone();
    };
    let others = all.iter().filter(|(_, field)| !std::ptr::eq(field, id));
    Value::Struct(name.clone(), others.cloned().collect())
}

/// Of the entries that `paired` leaves out, those that differ only by a slip mended in the key.
pub fn pair_mended_keys(
    old: &[(Value, Value)],
    new: &[(Value, Value)],
    paired: &[Option<usize>],
) -> Vec<(usize, usize)> {
    let taken: HashSet<_> = paired.iter().flatten().collect();
    let gone: Vec<_> = (0..old.len()).filter(|o| paired[*o].is_none()).collect();
    let added: Vec<_> = (0..new.len()).filter(|n| !taken.contains(n)).collect();
    if gone.len() * added.len() > MAX_COMPARISONS {
        return Vec::new();
    }
    let all = gone.iter().flat_map(|o| added.iter().map(move |n| (*o, *n)));
    let is_mended = |(o, n): &(usize, usize)| {
        is_slip(&old[*o].0, &new[*n].0) && equivalent(&old[*o].1, &new[*n].1)
    };
    let found: Vec<_> = all.filter(is_mended).collect();
    let is_only = |(o, n): &(usize, usize)| found.iter().all(|it| (it.0 == *o) == (it.1 == *n));
    found.iter().copied().filter(is_only).collect()
}

fn is_slip(a: &Value, b: &Value) -> bool {
    let (Value::Text(a), Value::Text(b)) = (a, b) else {
        return false;
    };
    let [a, b] = [a, b].map(|text| text.trim().to_lowercase());
    let digits = |text: &str| text.matches(char::is_numeric).collect::<String>();
    let is_long = a.chars().count().max(b.chars().count()) > MIN_LETTERS_OF_A_SLIP;
    a == b || (is_long && digits(&a) == digits(&b) && strsim::osa_distance(&a, &b) == 1)
}
