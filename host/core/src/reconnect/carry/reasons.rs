//! Words what happened inside a value. What repeats in many rows is said once, and no value is quoted.

use std::collections::BTreeMap;

use crate::advice::count_of;
use crate::edit::types::{Fitting, Lifting};

/// The renames and moves that were followed.
pub fn followed(lifting: &Lifting<'_>, fitting: &Fitting<'_>) -> Vec<String> {
    let renamed = lifting.renamed.iter().map(|((from, to), count)| {
        let doubt =
            if lifting.guessed.contains(from) { ", going by its place and type" } else { "" };
        format!("`{from}` renamed to `{to}`{}{doubt}", in_rows(*count))
    });
    let moved = fitting
        .moved
        .iter()
        .map(|((from, to), count)| format!("`{from}` moved to `{to}`{}", in_rows(*count)));
    let unsure =
        lifting.guessed.iter().filter(|name| lifting.renamed.keys().all(|it| it.0 != **name));
    let unsure = unsure.map(|name| format!("`{name}` stays, though the names may have shifted"));
    let guessed = fitting.guessed.then(|| "some parts were placed by a guess".into());
    renamed.chain(unsure).chain(moved).chain(guessed).collect()
}

fn in_rows(count: usize) -> String {
    if count > 1 { format!(" in {count} rows") } else { String::new() }
}

fn counted<'a>(names: impl IntoIterator<Item = &'a String>) -> BTreeMap<&'a str, usize> {
    let mut counts = BTreeMap::new();
    names.into_iter().for_each(|name| *counts.entry(name.as_str()).or_default() += 1);
    counts
}

/// Such as "`due`, `title` in 24 rows"; none if there are no names. The whole value has an empty one.
pub fn listed<'a>(names: impl IntoIterator<Item = &'a String>) -> Option<String> {
    let name = |(name, count): (&str, usize)| match (name, count) {
        ("", 1) => "a part".into(),
        ("", _) => count_of(count, "row"),
        _ => format!("`{name}`{}", in_rows(count)),
    };
    let names: Vec<_> = counted(names).into_iter().map(name).collect();
    (!names.is_empty()).then(|| names.join(", "))
}

/// Such as "2 rows of `tasks`", given the name of each row's list.
pub fn rows<'a>(lists: impl IntoIterator<Item = &'a String>) -> Option<String> {
    let rows = |(list, count): (&str, usize)| match list {
        "" => count_of(count, "row"),
        _ => format!("{} of `{list}`", count_of(count, "row")),
    };
    let rows: Vec<_> = counted(lists).into_iter().map(rows).collect();
    (!rows.is_empty()).then(|| rows.join(", "))
}

pub fn edited(names: &[String]) -> Option<String> {
    let fields: Vec<_> = counted(names)
        .into_keys()
        .filter(|name| !name.is_empty())
        .map(|name| format!("`{name}`"))
        .collect();
    match (names, &fields[..]) {
        ([], _) => None,
        (_, []) => Some("rows of its initial value were edited; the other rows are kept".into()),
        _ => Some(format!(
            "the initial value of {} was edited; the other fields are kept",
            fields.join(", ")
        )),
    }
}
