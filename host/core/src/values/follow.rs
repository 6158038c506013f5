//! Finds where a part of an old value belongs now, after the app may have moved its rows.
//!
//! An index alone could put one row's text into another, so a row is followed only by evidence.

use std::collections::HashSet;

use devhost_protocol::Value;

use super::part::{Step, child, find, parts, rows, spell};
use super::to_json;

/// The steps into `now` for the part of `before` that `path` names, and whether it is a row that
/// must go back in. `after` is what a reload made of `before`, and `now` what the app made of that.
pub fn follow(
    before: &Value,
    after: &Value,
    now: &Value,
    path: &[Step],
) -> Result<(Vec<Step>, bool), String> {
    let mut steps = Vec::new();
    for (depth, step) in path.iter().enumerate() {
        let [was, became, is] = [(before, &path[..depth]), (after, &path[..depth]), (now, &steps)]
            .map(|(value, path)| find(value, path).ok().and_then(|(part, _)| rows(part)));
        let (Step::Name(text) | Step::Key(text)) = step;
        let (Some(was), Some(is), Ok(index)) = (was, is, text.parse::<usize>()) else {
            steps.push(step.clone());
            continue;
        };
        let lost_rows = became.is_none_or(|became| became.len() != was.len());
        match place_now(became.filter(|_| !lost_rows).unwrap_or(was), index, is) {
            Some(index) => steps.push(Step::Key(index.to_string())),
            None if lost_rows && depth + 1 == path.len() => {
                steps.push(Step::Key(index.min(is.len()).to_string()));
                return Ok((steps, true));
            }
            None => {
                let row = spell(&path[..=depth]);
                return Err(format!(
                    "the row that was `{row}` is gone, or cannot be told from the others"
                ));
            }
        }
    }
    Ok((steps, false))
}

fn place_now(then: &[Value], index: usize, now: &[Value]) -> Option<usize> {
    let row = then.get(index)?;
    let others_stayed = then.len() == now.len()
        && then.iter().zip(now).enumerate().all(|(at, (then, now))| at == index || then == now);
    let only = |is_it: &dyn Fn(&Value) -> bool| {
        let mut found = (0..now.len()).filter(|at| is_it(&now[*at]));
        found.next().filter(|_| found.next().is_none())
    };
    // The first field that tells the rows apart is their id in all but name.
    let distinct = |step: &Step| {
        let mut seen = HashSet::new();
        then.iter().all(|row| child(row, step).is_some_and(|field| seen.insert(to_json(field))))
    };
    match parts(row).find(|(step, _)| distinct(step)) {
        Some((step, id)) => only(&|other| child(other, &step) == Some(id)),
        None if others_stayed => Some(index),
        None => only(&|other| other == row)
            .filter(|_| then.iter().filter(|other| *other == row).count() == 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::{from_json, part};

    fn check(before: &str, after: &str, now: &str, path: &str) -> Result<String, String> {
        let [before, after, now] =
            [before, after, now].map(|json| from_json(&json.replace('\'', "\"")).unwrap());
        let (steps, insert) = follow(&before, &after, &now, &part::steps(path).unwrap())?;
        Ok(spell(&steps) + if insert { " inserted" } else { "" })
    }

    #[test]
    fn a_row_is_followed_by_its_id_and_never_by_its_index_alone() {
        let (before, after) =
            ("[{'id':1,'t':'a'},{'id':2,'t':'b'}]", "[{'id':1,'t':''},{'id':2,'t':''}]");
        assert_eq!(check(before, after, after, "[1].t").unwrap(), "[1].t");
        assert_eq!(
            check(before, after, "[{'id':2,'t':'x'},{'id':1,'t':''}]", "[1].t").unwrap(),
            "[0].t"
        );
        assert!(
            check(before, after, "[{'id':1,'t':''},{'id':3,'t':''}]", "[1].t")
                .unwrap_err()
                .contains("is gone")
        );
        assert_eq!(
            check(before, "[{'id':2,'t':'b'}]", "[{'id':2,'t':'b'}]", "[0]").unwrap(),
            "[0] inserted"
        );
        assert_eq!(check(before, "[{'id':2,'t':'b'}]", before, "[0]").unwrap(), "[0]");
    }

    #[test]
    fn equal_rows_are_known_only_while_none_has_moved() {
        assert_eq!(check("[1,2,3]", "[0,0,3]", "[0,9,3]", "[1]").unwrap(), "[1]");
        assert!(check("[1,2,3]", "[0,0,3]", "[0,3]", "[1]").is_err());
    }
}
