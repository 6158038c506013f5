//! The paths by which people name a part of a value: `.todos[2].title`, `.prices["tea"]`.
//!
//! A `Some` or a variant adds no step, so a path holds when a field becomes optional.

use devhost_protocol::Value;
use devhost_protocol::value::Route;

use super::{shortened, to_json};
use crate::advice::{count_of, nearest};

/// A field's name, a list's index or a map's key.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Name(String),
    /// What stood in brackets, unless it was a string, as JSON.
    Key(String),
}

impl std::fmt::Display for Step {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        match self {
            Self::Name(name) if !name.is_empty() && name.chars().all(is_word) => {
                write!(f, ".{name}")
            }
            Self::Name(name) => write!(f, "[{}]", serde_json::Value::from(name.as_str())),
            Self::Key(key) => write!(f, "[{key}]"),
        }
    }
}

pub fn spell(steps: &[Step]) -> String {
    steps.iter().map(Step::to_string).collect()
}

/// The first name needs no dot before it.
pub fn steps(path: &str) -> Result<Vec<Step>, String> {
    let (mut rest, mut steps) = (path, Vec::new());
    while !rest.is_empty() {
        let step = match rest.strip_prefix('[') {
            Some(inside) => bracketed(inside),
            None if rest.starts_with('.') || steps.is_empty() => {
                let name = rest.strip_prefix('.').unwrap_or(rest);
                let (name, after) = name.split_at(name.find(['.', '[']).unwrap_or(name.len()));
                (!name.is_empty()).then(|| (Step::Name(name.into()), after))
            }
            None => None,
        };
        let (step, after) = step.ok_or_else(|| {
            let rest = shortened(rest, 40);
            format!("`{rest}` is not a path; write a field as `.name`, a row as `[2]` and a key as `[\"key\"]`")
        })?;
        steps.push(step);
        rest = after;
    }
    Ok(steps)
}

fn bracketed(inside: &str) -> Option<(Step, &str)> {
    let mut json =
        serde_json::Deserializer::from_str(inside).into_iter::<&serde_json::value::RawValue>();
    let key = super::from_json(json.next()?.ok()?.get()).ok()?;
    let after = inside[json.byte_offset()..].trim_start().strip_prefix(']')?;
    Some((key_step(&key), after))
}

fn key_step(key: &Value) -> Step {
    let json = to_json(key);
    serde_json::from_str(&json).map_or(Step::Key(json), Step::Name)
}

/// Splits a path into the longest of these names that it starts with, and the steps after that.
pub fn split<'a, 'b, T>(
    path: &'a str,
    named: impl IntoIterator<Item = (&'b str, T)>,
) -> Option<(T, &'a str)> {
    let starts =
        named.into_iter().filter_map(|(name, item)| Some((item, path.strip_prefix(name)?)));
    let whole_steps = starts.filter(|(_, rest)| rest.is_empty() || rest.starts_with(['.', '[']));
    whole_steps.min_by_key(|(_, rest)| rest.len())
}

/// What holds the parts, and how many wrappers lie around it.
fn content(value: &Value) -> (&Value, usize) {
    match value {
        Value::Some(inner) | Value::Variant(_, inner) => {
            let (content, depth) = content(inner);
            (content, depth + 1)
        }
        _ => (value, 0),
    }
}

/// The rows of a list; none for any other value.
pub fn rows(value: &Value) -> Option<&[Value]> {
    if let Value::List(rows) = content(value).0 { Some(rows) } else { None }
}

pub fn part_count(value: &Value) -> usize {
    match content(value).0 {
        Value::List(items) => items.len(),
        Value::Map(entries) => entries.len(),
        Value::Struct(_, fields) => fields.len(),
        _ => 0,
    }
}

/// Its rows, entries or fields, in order.
pub fn parts(value: &Value) -> impl Iterator<Item = (Step, &Value)> {
    (0..).map_while(|index| nth(value, index))
}

fn nth(value: &Value, index: usize) -> Option<(Step, &Value)> {
    match content(value).0 {
        Value::List(items) => Some((Step::Key(index.to_string()), items.get(index)?)),
        Value::Map(entries) => entries.get(index).map(|(key, entry)| (key_step(key), entry)),
        Value::Struct(_, fields) => {
            fields.get(index).map(|(name, field)| (Step::Name(name.clone()), field))
        }
        _ => None,
    }
}

fn position(value: &Value, step: &Step) -> Option<usize> {
    let (Step::Name(text) | Step::Key(text)) = step;
    match rows(value) {
        // Rust writes a tuple's part as `.0`.
        Some(rows) => text.parse().ok().filter(|index| *index < rows.len()),
        // JSON writes a number's key as a string.
        None => parts(value).position(|(Step::Name(own) | Step::Key(own), _)| own == *text),
    }
}

pub fn child<'a>(value: &'a Value, step: &Step) -> Option<&'a Value> {
    Some(nth(value, position(value, step)?)?.1)
}

/// The part that the steps lead to, or what is wrong with them.
pub fn find<'a>(mut value: &'a Value, steps: &[Step]) -> Result<(&'a Value, Route), String> {
    let mut route = Route::new();
    for (depth, step) in steps.iter().enumerate() {
        let found = position(value, step).and_then(|index| Some((index, nth(value, index)?.1)));
        match (found, value, step) {
            (Some((index, part)), ..) => {
                route.extend(std::iter::repeat_n(0, content(value).1).chain([index as u32]));
                value = part;
            }
            // JSON shows a variant's name as if it were a field.
            (None, Value::Variant(variant, inner), Step::Name(name)) if variant == name => {
                route.push(0);
                value = inner;
            }
            _ => {
                return Err(format!(
                    "it has no `{}`: {}",
                    spell(&steps[..=depth]),
                    hint(value, step)
                ));
            }
        }
    }
    Ok((value, route))
}

fn hint(value: &Value, step: &Step) -> String {
    let names: Vec<String> = match rows(value) {
        Some(rows) => {
            return format!("that list has {}, counted from 0", count_of(rows.len(), "row"));
        }
        None => parts(value).take(1000).map(|(step, _)| step.to_string()).collect(),
    };
    let guess = nearest(&step.to_string(), names.iter().map(String::as_str));
    guess.map_or_else(
        || "there are no parts at that place".into(),
        |guess| format!("did you mean `{guess}`?"),
    )
}

/// Puts `part` where the steps lead. With `insert`, it is a row that goes in before the one there.
pub fn splice(whole: &mut Value, steps: &[Step], part: Value, insert: bool) -> Result<(), String> {
    let (place, index) = match steps.split_last().filter(|_| insert) {
        Some((Step::Key(index), list)) => (list, index.parse::<usize>().ok()),
        _ => (steps, None),
    };
    let (found, mut route) = find(whole, place)?;
    route.extend(std::iter::repeat_n(0, index.map_or(0, |_| content(found).1)));
    match (whole.at(&route), index) {
        (Some(Value::List(rows)), Some(index)) if index <= rows.len() => rows.insert(index, part),
        (Some(old), None) => *old = part,
        _ => return Err(format!("it has no place for `{}`", spell(steps))),
    }
    Ok(())
}

/// The first part of `given` that is not in `read`, which is what a type made of it.
pub fn first_misfit(given: &Value, read: &Value) -> Option<Vec<Step>> {
    let variant = |value: &Value| match value {
        Value::Variant(name, _) => Some(name.clone()),
        Value::Some(inner) => {
            if let Value::Variant(name, _) = &**inner {
                Some(name.clone())
            } else {
                None
            }
        }
        _ => None,
    };
    if given == read {
        return None;
    }
    if part_count(given) == 0 || variant(given) != variant(read) {
        return (to_json(given) != to_json(read) && !super::equivalent(given, read)).then(Vec::new);
    }
    let held: std::collections::HashMap<_, _> =
        parts(read).map(|(step, part)| (step.to_string(), part)).collect();
    parts(given).filter(|(_, part)| **part != Value::Skipped).find_map(|(step, part)| {
        let inside = held
            .get(&step.to_string())
            .map_or(Some(Vec::new()), |held| first_misfit(part, held))?;
        Some([step].into_iter().chain(inside).collect())
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use devhost_protocol::value::to_value;

    use super::*;
    use crate::values::from_json;

    fn awkward() -> Value {
        let names = BTreeMap::from([("a.b]\"", 1), ("", 2), ("é", 3)]);
        let pairs = BTreeMap::from([((1, "]"), Some(vec![4]))]);
        to_value(&(names, pairs, Ok::<_, ()>([5, 6]), BTreeMap::from([(u128::MAX, 7)]))).unwrap()
    }

    #[test]
    fn every_path_that_is_shown_leads_back_to_its_part() {
        let whole = awkward();
        let (mut pending, mut leaves) = (vec![(String::new(), &whole)], 0);
        while let Some((path, part)) = pending.pop() {
            assert_eq!(find(&whole, &steps(&path).unwrap()).unwrap().0, part, "{path}");
            leaves += usize::from(part_count(part) == 0);
            pending.extend(parts(part).map(|(step, part)| (format!("{path}{step}"), part)));
        }
        assert_eq!(leaves, 7);
        assert_eq!(find(&whole, &steps("2.Ok.1").unwrap()).unwrap().0, &Value::Int(6));
    }

    #[test]
    fn a_wrong_path_says_what_is_wrong() {
        for path in ["[", "[1", "[1]x", "a..b", "a.", "[]", "[tea]"] {
            assert!(steps(path).unwrap_err().contains("is not a path"), "{path}");
        }
        let refusal = |path| find(&awkward(), &steps(path).unwrap()).unwrap_err();
        assert_eq!(refusal("[4]"), "it has no `[4]`: that list has 4 rows, counted from 0");
        assert!(refusal("[-1]").contains("4 rows"));
        assert!(refusal("[2][0].x").contains("no parts"));
    }

    #[test]
    fn a_part_that_a_type_dropped_or_changed_is_a_misfit() {
        let misfit = |given, read| {
            first_misfit(&from_json(given).unwrap(), &from_json(read).unwrap())
                .as_deref()
                .map(spell)
        };
        assert_eq!(misfit(r#"[{"a":1}]"#, r#"[{"b":0,"a":1.0}]"#), None);
        assert_eq!(misfit(r#"[{"a":1,"c":2}]"#, r#"[{"a":1}]"#).unwrap(), "[0].c");
        assert_eq!(misfit("[1,2]", "[1]").unwrap(), "[1]");
        assert_eq!(misfit(r#""text""#, "0").unwrap(), "");
    }
}
