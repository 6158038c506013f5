//! Decides whether an old address's ids still mean the same rows.

use std::sync::Arc;

use devhost_protocol::value::id_text;

use super::rehome::{Home, Homeless};
use crate::edit::{Code, Collection, Tag, Trust};
use crate::ledger::{Address, Row, Step};

/// Finds the home of an address whose ids have followed the renames of their variants.
pub fn with_todays_ids(
    code: &Code,
    address: &Arc<Address>,
    find: impl FnOnce(&Arc<Address>) -> Result<Home, Homeless>,
) -> Result<Home, Homeless> {
    let (mut today, mut trust) = (address.clone(), Trust::Sure);
    for (index, old) in address.rows().enumerate() {
        let Some(id) = &old.value else { continue };
        let Some(readings) = code.types.read_id(id, old.stamp) else { continue };
        if let Some(variant) = readings.guessed {
            trust = Trust::Likely(format!("its id has the likeliest successor of `{variant}`"));
        }
        let mut rows = Arc::make_mut(&mut today).steps.iter_mut().flat_map(|step| &mut step.rows);
        let Some(row) = rows.nth(index) else { continue };
        match &readings.ids[..] {
            [only] => {
                row.id = row.id.replace(&id_text(id), &id_text(only));
                (row.value, row.stamp) = (Some(only.clone()), code.types.stamp());
            }
            _ => row.readings = readings.ids,
        }
    }
    find(&today).map(|home| Home { trust: home.trust.clone().max(trust), ..home })
}

/// Whether each call of an address stands in the same collections as before.
pub fn are_unchanged(code: &Code, address: &Address) -> bool {
    address.steps.iter().filter(|step| !step.untraced).all(|step| {
        let now = code.call(step.call).into_iter().flat_map(|call| &call.collections);
        now.map(|(_, collection)| Some(collection)).eq(step.rows.iter().map(|row| row.of.as_ref()))
    })
}

/// The steps of a new chain of calls, with the old ids. None if those cannot be carried over.
pub fn carry(
    code: &Code,
    old: &Address,
    chain: &[(Tag, Option<usize>)],
) -> Option<(Vec<Step>, Trust)> {
    let is_kept = |at: &usize| chain.iter().any(|(_, step)| *step == Some(*at));
    let mut dropped = (0..old.steps.len()).filter(|at| !is_kept(at)).map(|at| &old.steps[at]);
    if dropped.any(|step| step.untraced && !step.rows.is_empty()) {
        return None;
    }
    let traced = |wanted: fn(&Collection) -> bool| {
        let rows = old.steps.iter().filter(|step| !step.untraced).flat_map(|step| &step.rows);
        rows.filter(move |row| row.of.as_ref().is_some_and(wanted))
    };
    let mut many = traced(|of| matches!(of, Collection::Rows { .. }));
    let mut tabs = traced(|of| *of == Collection::Tab);
    let collections =
        chain.iter().filter_map(|(tag, _)| code.call(*tag)).flat_map(|call| &call.collections);
    let same_singles = collections.filter(|(_, of)| *of == Collection::Single).count()
        == traced(|of| *of == Collection::Single).count();
    let mut singles = traced(|of| *of == Collection::Single).filter(|_| same_singles);

    let (mut steps, mut trust) = (Vec::new(), Trust::Sure);
    for (tag, before) in chain {
        let before = before.map(|at| &old.steps[at]);
        if let Some(twin) = before.filter(|step| step.twin.is_some()) {
            steps.push(twin.clone());
            continue;
        }
        let call = code.call(*tag)?;
        if let Some(untraced) = before.filter(|step| step.untraced) {
            steps.push(Step { owner: call.owner, call: *tag, ..untraced.clone() });
            continue;
        }
        let mut rows = Vec::new();
        for (_, collection) in &call.collections {
            let row = match collection {
                Collection::Rows { key, from, items } => {
                    let row = many.next()?;
                    let Some(Collection::Rows { key: old_key, from: old_from, items: old_items }) =
                        &row.of
                    else {
                        return None;
                    };
                    trust = trust
                        .max(compare_keys(code, old_key, key)?)
                        .max(compare_origins(code, old_from, from));
                    Some(Row { id: follow_index(&row.id, old_items, items)?, ..row.clone() })
                }
                Collection::Tab => tabs.next().cloned(),
                Collection::Single => singles.next().cloned(),
            };
            // A tab or a page that the edit added has an id that only the running app knows.
            let unknown = Row { of: Some(Collection::Tab), ..Row::default() };
            rows.push(row.map_or(unknown, |row| Row { of: Some(collection.clone()), ..row }));
        }
        steps.push(Step { owner: call.owner, call: *tag, rows, untraced: false, twin: None });
    }
    many.next().is_none().then_some((steps, trust))
}

/// A row whose id is its index among written-out items goes where its item went, if that is still there.
fn follow_index(id: &str, old: &[u32], new: &[u32]) -> Option<String> {
    let index = id.parse::<usize>().ok().filter(|index| *index < old.len() && !new.is_empty());
    let Some(index) = index.filter(|index| new.get(*index) != Some(&old[*index])) else {
        return Some(id.into());
    };
    let is_reworded = old.len() == new.len() && !old.contains(&new[index]);
    let moved = new.iter().position(|item| *item == old[index]);
    moved.or(is_reworded.then_some(index)).map(|index| index.to_string())
}

/// None if equal ids would be no evidence at all.
fn compare_keys(code: &Code, old: &str, new: &str) -> Option<Trust> {
    let (mut was, mut is): (Vec<_>, Vec<_>) = (old.split(' ').collect(), new.split(' ').collect());
    // A field that is no longer declared has been renamed.
    let is_gone = |field: &str| {
        field.starts_with(|c: char| c.is_alphabetic() || c == '_') && !code.has_name(field)
    };
    let same = |(was, is): (&&str, &&str)| {
        let (was, is) = (was.split('.'), is.split('.'));
        was.clone().count() == is.clone().count()
            && was.zip(is).all(|(was, is)| was == is || (is_gone(was) && !is.is_empty()))
    };
    if was.len() == is.len() && was.iter().zip(&is).all(same) {
        return Some(Trust::Sure);
    }
    let counts = |key: &[&str]| key.iter().any(|part| matches!(*part, "#" | "+"));
    was.sort_unstable();
    is.sort_unstable();
    let evidence = "its rows take their id from something else now, and this row has the same one";
    (was != is && !counts(&was) && !counts(&is)).then(|| Trust::Likely(evidence.into()))
}

fn compare_origins(code: &Code, old: &[String], new: &[String]) -> Trust {
    // What is no longer declared has been renamed.
    match old
        .iter()
        .all(|name| code.has_name(name) && !new.contains(name))
        .then(|| old.first().zip(new.first()))
        .flatten()
    {
        Some((old, new)) => Trust::Likely(format!(
            "its rows come from `{new}` and no longer from `{old}`, and this one has the same id"
        )),
        None => Trust::Sure,
    }
}
