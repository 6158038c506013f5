//! Says how two values differ.

use devhost_protocol::Value;
use devhost_protocol::value::Float;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::to_json;
use crate::api::Difference;

/// A diff longer than this is no help to a reader, who has both whole values beside it.
const MAX_DIFFERENCES: usize = 50;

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

/// Whether two values mean the same, whatever the order of their fields and entries, the types of
/// their numbers and the `Some` around them.
pub fn equivalent(a: &Value, b: &Value) -> bool {
    a == b || digest(a) == digest(b)
}

/// A hash that is equal for values that are [`equivalent`].
pub fn digest(value: &Value) -> u64 {
    digest_of_fields(value, &|_| true)
}

/// The same, of only the fields whose names count, at any depth.
pub(super) fn digest_of_fields(value: &Value, counts: &dyn Fn(&str) -> bool) -> u64 {
    let of = |part| digest_of_fields(part, counts);
    let chain = |first: u64, second: u64| xxh3_64_with_seed(&second.to_le_bytes(), first);
    let text = |text: &str| xxh3_64_with_seed(text.as_bytes(), 1);
    let int = |int: i128| xxh3_64_with_seed(&int.to_le_bytes(), 2);
    match value {
        Value::Unit | Value::None | Value::Skipped => 0,
        Value::Bool(flag) => chain(3, (*flag).into()),
        Value::Int(whole) => int(*whole),
        Value::Huge(huge) => xxh3_64_with_seed(&huge.to_le_bytes(), 4),
        Value::F32(_) | Value::F64(_) => match number(value).unwrap_or(f64::NAN) {
            float if float.fract() == 0.0 && float.abs() < 1e38 => int(float as i128),
            float if float.is_nan() => 5,
            float => chain(5, float.to_bits()),
        },
        Value::Text(own) => text(own),
        Value::Bytes(bytes) => bytes.iter().map(|byte| int((*byte).into())).fold(6, chain),
        Value::Some(inner) => of(inner),
        Value::List(items) => items.iter().map(of).fold(6, chain),
        Value::Map(entries) => {
            entries.iter().map(|(k, v)| chain(of(k), of(v))).fold(7, u64::wrapping_add)
        }
        Value::Struct(_, fields) => {
            let counted = fields.iter().filter(|(name, _)| counts(name));
            counted.map(|(name, field)| chain(text(name), of(field))).fold(7, u64::wrapping_add)
        }
        Value::Variant(name, content) => chain(text(name), of(content)),
    }
}

/// Whether it is 0, "", false or `None`, has no items, or has only such fields.
pub fn is_empty(value: &Value) -> bool {
    match value {
        Value::Unit | Value::None | Value::Skipped | Value::Bool(false) => true,
        Value::Text(text) => text.is_empty(),
        Value::List(items) => items.is_empty(),
        Value::Map(entries) => entries.is_empty(),
        Value::Struct(_, fields) => fields.iter().all(|(_, field)| is_empty(field)),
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
    before: Option<&'a Value>,
    after: Option<&'a Value>,
}

fn walk(before: &Value, after: &Value, path: &str, visit: &mut dyn FnMut(Step<'_>)) {
    if before == after {
        return;
    }
    let mut part =
        |path: String, before: Option<&Value>, after: Option<&Value>| match before.zip(after) {
            Some((before, after)) => walk(before, after, &path, visit),
            None => visit(Step { path: &path, before, after }),
        };
    match (before, after) {
        (Value::Struct(_, old), Value::Struct(_, new)) => {
            let added = new.iter().filter(|(name, _)| before.field(name).is_none());
            for (name, _) in old.iter().chain(added) {
                part(format!("{path}.{name}"), before.field(name), after.field(name));
            }
        }
        (Value::List(old), Value::List(new)) => {
            for index in 0..old.len().max(new.len()) {
                part(format!("{path}[{index}]"), old.get(index), new.get(index));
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
                part(format!("{path}[{key}]"), before, after);
            }
        }
        (Value::Variant(old, before), Value::Variant(new, after)) if old == new => {
            walk(before, after, path, visit);
        }
        (Value::Some(before), _) => walk(before, after, path, visit),
        (_, Value::Some(after)) => walk(before, after, path, visit),
        _ => visit(Step { path, before: Some(before), after: Some(after) }),
    }
}
