//! Finds the parts of a value that serde cannot store, and that no report has named yet.
//!
//! Nothing shows whether the user has changed such a part. So it counts as lost, but only once.

use devhost_protocol::Value;

use super::changes::Path;
use crate::edit::types::Edition;

#[derive(Default)]
pub struct Found {
    pub reasons: Vec<String>,
    pub paths: Vec<String>,
}

pub fn find(today: Edition<'_>, lifted: &Value, told: &[String], secret: bool) -> Found {
    let mut found = Found::default();
    let mut waiting = vec![(lifted, Path::default())];
    while let Some((value, path)) = waiting.pop() {
        for part in today.unstorable(value).into_iter().filter(|it| !told.contains(&it.why)) {
            found.paths.push(path.then(&part.step).exact());
            if !found.reasons.contains(&part.why) {
                found.reasons.push(part.why);
            }
        }
        match value {
            Value::Some(inner) | Value::Variant(_, inner) => waiting.push((inner, path)),
            Value::List(rows) => {
                waiting.extend(rows.iter().enumerate().rev().map(|(at, row)| (row, path.row(at))))
            }
            Value::Map(entries) => {
                waiting.extend(
                    entries
                        .iter()
                        .rev()
                        .map(|(key, value)| (value, path.entry(today, key, secret))),
                );
            }
            Value::Struct(owner, fields) => {
                waiting.extend(
                    fields.iter().rev().map(|(id, field)| (field, path.field(today, owner, id))),
                );
            }
            _ => {}
        }
    }
    found
}
