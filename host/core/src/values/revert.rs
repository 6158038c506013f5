//! Takes back one change to a value, and leaves alone all that has changed since.

use devhost_protocol::Value;

use super::equivalent;
use super::part::{self, Step};

/// Puts back each part of `before` whose place in `now` still holds what `after` has there.
/// With `spare_rows`, no list or map gains or loses a row.
pub fn revert(now: &mut Value, before: &Value, after: &Value, spare_rows: bool) {
    if before == after {
        return;
    }
    match (now, before, after) {
        (Value::Some(now), Value::Some(before), Value::Some(after)) => {
            revert(now, before, after, spare_rows)
        }
        (Value::Variant(own, now), Value::Variant(old, before), Value::Variant(new, after))
            if own == old && old == new =>
        {
            revert(now, before, after, spare_rows)
        }
        (Value::Struct(_, fields), Value::Struct(..), Value::Struct(..)) => {
            for (name, field) in fields {
                if let Some((before, after)) = before.field(name).zip(after.field(name)) {
                    revert(field, before, after, spare_rows);
                }
            }
        }
        (Value::List(rows), Value::List(old), Value::List(new))
            if only_change(old, new).is_some() =>
        {
            let index = only_change(old, new).unwrap_or_default();
            revert_row(rows, index, &old[index], &new[index], spare_rows);
        }
        (Value::Map(entries), Value::Map(old), Value::Map(new)) if same_keys(old, new) => {
            for ((key, before), (_, after)) in old.iter().zip(new).filter(|(old, new)| old != new) {
                let entry = entries.iter_mut().find(|(own, _)| own == key);
                entry.into_iter().for_each(|(_, now)| revert(now, before, after, spare_rows));
            }
        }
        (_, _, Value::List(_) | Value::Map(_)) if spare_rows => {}
        (now, ..) if equivalent(now, after) => now.clone_from(before),
        _ => {}
    }
}

/// The row may have moved since. It is known by all that it holds, or else by its first field.
pub fn revert_row(rows: &mut [Value], index: usize, before: &Value, after: &Value, spare: bool) {
    fn first(row: &Value) -> Option<&Value> {
        Some(part::parts(row).next()?.1)
    }
    let only = |fits: &dyn Fn(&Value) -> bool| {
        let mut fitting = (0..rows.len()).filter(|index| fits(&rows[*index]));
        fitting.next().filter(|_| fitting.next().is_none())
    };
    let id = first(after).filter(|id| first(before) == Some(id));
    let found = (rows.get(index) == Some(after))
        .then_some(index)
        .or_else(|| id.and_then(|_| only(&|row| row == after)))
        .or_else(|| id.and_then(|id| only(&|row| first(row) == Some(id))));
    found.into_iter().for_each(|index| revert(&mut rows[index], before, after, spare));
}

/// Where more rows differ they may have been sorted, and taking back some would mix them up.
fn only_change(old: &[Value], new: &[Value]) -> Option<usize> {
    let mut changed = (0..old.len()).filter(|index| new.get(*index) != old.get(*index));
    changed.next().filter(|_| old.len() == new.len() && changed.next().is_none())
}

fn same_keys(old: &[(Value, Value)], new: &[(Value, Value)]) -> bool {
    old.iter().map(|(key, _)| key).eq(new.iter().map(|(key, _)| key))
}

/// The smallest parts in which two values differ, each with its steps.
pub fn changed_parts<'a>(old: &'a Value, new: &'a Value) -> Vec<(Vec<Step>, &'a Value, &'a Value)> {
    if old == new {
        return Vec::new();
    }
    let steps = |value| part::parts(value).map(|(step, _)| step);
    let other_variant =
        matches!((old, new), (Value::Variant(a, _), Value::Variant(b, _)) if a != b);
    let mut found = Vec::new();
    if !other_variant && steps(old).eq(steps(new)) {
        for ((step, old), (_, new)) in part::parts(old).zip(part::parts(new)) {
            let inside = changed_parts(old, new).into_iter();
            found.extend(
                inside.map(|(rest, old, new)| ([vec![step.clone()], rest].concat(), old, new)),
            );
        }
    }
    if found.is_empty() { vec![(Vec::new(), old, new)] } else { found }
}

#[cfg(test)]
mod tests {
    use devhost_protocol::value::to_value;
    use serde::Serialize;

    use super::*;

    #[derive(Serialize)]
    struct Row {
        id: u32,
        title: &'static str,
        busy: bool,
    }

    fn rows(rows: &[(u32, &'static str, bool)]) -> Value {
        to_value(&Vec::from_iter(rows.iter().map(|&(id, title, busy)| Row { id, title, busy })))
            .unwrap()
    }

    fn reverted(mut now: Value, before: &Value, after: &Value, spare_rows: bool) -> Value {
        revert(&mut now, before, after, spare_rows);
        now
    }

    #[test]
    fn a_row_is_followed_and_keeps_what_was_changed_since() {
        let before = rows(&[(1, "a", false), (2, "b", false)]);
        let after = rows(&[(1, "a", false), (2, "b", true)]);
        assert_eq!(
            reverted(rows(&[(2, "mine", true), (3, "c", true)]), &before, &after, true),
            rows(&[(2, "mine", false), (3, "c", true)])
        );
        let without_it = rows(&[(1, "a", false), (3, "c", true)]);
        assert_eq!(reverted(without_it.clone(), &before, &after, false), without_it);
        let [(steps, ..)] = &changed_parts(&before, &after)[..] else { panic!("one part differs") };
        assert_eq!(part::spell(steps), "[1].busy");
    }

    #[test]
    fn rows_go_back_all_together_or_not_at_all() {
        let (a, b) = ((1, "a", false), (2, "b", false));
        for (before, after) in [(rows(&[a]), rows(&[a, b])), (rows(&[b, a]), rows(&[a, b]))] {
            assert_eq!(reverted(after.clone(), &before, &after, false), before);
            assert_eq!(reverted(after.clone(), &before, &after, true), after);
            let edited = rows(&[a, (2, "mine", false)]);
            assert_eq!(reverted(edited.clone(), &before, &after, false), edited);
        }
    }
}
