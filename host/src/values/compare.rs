//! Says how two values differ.

use std::collections::BTreeSet;

use devhost_protocol::Value;
use devhost_protocol::value::Float;

use super::to_json;
use crate::api::Difference;

/// A diff longer than this is no help to a reader, who has both whole values beside it.
const MAX_DIFFERENCES: usize = 50;

/// The struct fields, at any depth, that only one of two values has.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct FieldChanges {
    pub added: BTreeSet<String>,
    pub removed: BTreeSet<String>,
}

pub fn field_changes(before: &Value, after: &Value) -> FieldChanges {
    let mut changes = FieldChanges::default();
    walk(before, after, "", &mut |step| {
        // The rows of a list share their fields, so the indexes would only repeat them.
        let field = |path: &str| {
            let names = path.split('.').map(|part| part.split('[').next().unwrap_or(part));
            names.filter(|name| !name.is_empty()).collect::<Vec<_>>().join(".")
        };
        match (step.is_field, step.before, step.after) {
            (true, None, Some(_)) => changes.added.insert(field(step.path)),
            (true, Some(_), None) => changes.removed.insert(field(step.path)),
            _ => false,
        };
    });
    changes
}

/// The parts that differ; none unless both values have parts.
pub fn differences(before: &Value, after: &Value) -> Vec<Difference> {
    let mut found = Vec::new();
    walk(before, after, "", &mut |step| {
        if !step.path.is_empty() && found.len() < MAX_DIFFERENCES {
            found.push(Difference {
                path: step.path.trim_start_matches('.').into(),
                before: step.before.map(to_json),
                after: step.after.map(to_json),
            });
        }
    });
    found
}

/// Whether two values mean the same, whatever the order of their fields, the types of their
/// numbers and the `Some` around them.
pub fn equivalent(a: &Value, b: &Value) -> bool {
    let mut same = true;
    walk(a, b, "", &mut |step| {
        let numbers = step.before.and_then(number).zip(step.after.and_then(number));
        let both_integers =
            matches!((step.before, step.after), (Some(Value::Int(_)), Some(Value::Int(_))));
        same &= !both_integers && numbers.is_some_and(|(a, b)| a == b);
    });
    same
}

/// Whether it is 0, "", false, `None` or has no items.
pub fn is_empty(value: &Value) -> bool {
    match value {
        Value::Unit | Value::None | Value::Skipped | Value::Bool(false) => true,
        Value::Text(text) => text.is_empty(),
        Value::List(items) => items.is_empty(),
        Value::Map(entries) => entries.is_empty(),
        _ => number(value) == Some(0.0),
    }
}

fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Int(int) => Some(*int as f64),
        // Through text, so that the literal 0.1 is the same number at either width.
        Value::F32(float) => float.to_string().parse().ok(),
        Value::F64(Float(float)) => Some(*float),
        _ => None,
    }
}

/// The smallest part of a value that differs.
struct Step<'a> {
    path: &'a str,
    is_field: bool,
    before: Option<&'a Value>,
    after: Option<&'a Value>,
}

fn walk(before: &Value, after: &Value, path: &str, visit: &mut dyn FnMut(Step<'_>)) {
    if before == after {
        return;
    }
    let mut part =
        |path: String, is_field, before: Option<&Value>, after: Option<&Value>| match before
            .zip(after)
        {
            Some((before, after)) => walk(before, after, &path, visit),
            None => visit(Step { path: &path, is_field, before, after }),
        };
    match (before, after) {
        (Value::Struct(_, old), Value::Struct(_, new)) => {
            let added = new.iter().filter(|(name, _)| before.field(name).is_none());
            for (name, _) in old.iter().chain(added) {
                part(format!("{path}.{name}"), true, before.field(name), after.field(name));
            }
        }
        (Value::List(old), Value::List(new)) => {
            for index in 0..old.len().max(new.len()) {
                part(format!("{path}[{index}]"), false, old.get(index), new.get(index));
            }
        }
        (Value::Map(old), Value::Map(new)) => {
            // A hash map comes back in another order.
            let mut entries = std::collections::BTreeMap::<_, [Option<&Value>; 2]>::new();
            for (side, map) in [old, new].into_iter().enumerate() {
                for (key, value) in map {
                    entries.entry(to_json(key)).or_default()[side] = Some(value);
                }
            }
            for (key, [before, after]) in entries {
                part(format!("{path}[{key}]"), false, before, after);
            }
        }
        (Value::Variant(old, before), Value::Variant(new, after)) if old == new => {
            walk(before, after, path, visit);
        }
        (Value::Some(before), _) => walk(before, after, path, visit),
        (_, Value::Some(after)) => walk(before, after, path, visit),
        _ => visit(Step { path, is_field: false, before: Some(before), after: Some(after) }),
    }
}
