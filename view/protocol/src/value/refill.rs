//! Reads a [`Value`] into the initial value of its type, so that what serde skips stays as it is.
//!
//! Serde reads structs, tuples and lists in place, and makes all else anew. It mends nothing there.

use serde::de::DeserializeOwned;

use super::error::Error;
use super::model::Value;
use super::plan::{Plan, Source};
use super::reader::Reader;

/// Overwrites `place`, whose first form was `initial`. After an error it holds some of each value.
pub fn refill<T: DeserializeOwned>(
    place: &mut T,
    value: &Value,
    initial: &Value,
) -> Result<(), Error> {
    T::deserialize_in_place(Reader::new(value, Some(initial), &Plan::new(Source::Stored)), place)
}

/// `initial` with each list cut before the first row that `value` does not have in the same place;
/// none if there is no such row. A list is refilled by index, so refilling with this first keeps a
/// row from taking the skipped fields of another.
pub fn without_moved_rows(initial: &Value, value: &Value) -> Option<Value> {
    let mut cut = initial.clone();
    cut_rows(&mut cut, value).then_some(cut)
}

fn cut_rows(initial: &mut Value, value: &Value) -> bool {
    match (initial, value) {
        (Value::Struct(_, fields), _) => fields.iter_mut().fold(false, |cut, (name, field)| {
            value.field(name).is_some_and(|own| cut_rows(field, own)) | cut
        }),
        (Value::List(seeds), Value::List(rows)) => {
            let moved = seeds.iter().zip(rows).position(|(seed, row)| is_another_row(seed, row));
            // A tuple looks the same, and the read fills it up again.
            seeds.truncate(moved.unwrap_or(seeds.len()));
            seeds
                .iter_mut()
                .zip(rows)
                .fold(moved.is_some(), |cut, (seed, row)| cut_rows(seed, row) | cut)
        }
        _ => false,
    }
}

/// An id that is a number tells; one that is text may be drawn anew each run. Else the first text does.
fn is_another_row(seed: &Value, row: &Value) -> bool {
    let Value::Struct(_, fields) = seed else {
        return false;
    };
    let number = fields.iter().find(|(name, id)| name == "id" && matches!(id, Value::Int(_)));
    let text = || fields.iter().find(|(name, text)| name != "id" && matches!(text, Value::Text(_)));
    number.or_else(text).map_or(seed != row, |(name, own)| row.field(name) != Some(own))
}
