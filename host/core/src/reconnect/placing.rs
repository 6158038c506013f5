//! Gives an address to stored views that have none, as those of format 1 or of another store.
//!
//! It does so where today's code has exactly one call that fits. From then on they follow edits as
//! any others do, even if they stay off screen. The rest are left to `siblings`.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use devhost_protocol::ViewId;

use super::routes::{self, Callee, Route, Routes};
use crate::edit::{Code, Function, Kind, Tag};
use crate::ledger::{Address, Ledger, Row, ViewRecord};

/// Gives the views that today's code cannot have mounted where they stand.
pub fn place(code: &Code, ledger: &mut Ledger) -> HashSet<ViewId> {
    let is_placed = |view: &ViewRecord| {
        view.address.as_ref().is_some_and(|address| address.lineage == code.lineage)
    };
    let (mut routes, mut uncalled) = (Routes::default(), HashSet::new());
    if ledger.views().all(|view| is_placed(view)) {
        return uncalled;
    }
    let parents = ledger.subtree(ViewId::APP).into_iter().map(|view| view.id);
    for parent in [ViewId::APP].into_iter().chain(parents) {
        let above = ledger.get(parent).cloned();
        let from = above
            .as_ref()
            .map_or(code.app(), |above| function_of(code, above).map(|function| function.tag));
        let unplaced = ledger.children_under(parent, &[]).filter(|view| !is_placed(view));
        let found: Vec<_> = unplaced
            .map(|view| (view.clone(), candidates(code, &mut routes, from, view)))
            .collect();
        let mut claims: HashMap<(&Route, &[String]), usize> = HashMap::new();
        for (view, routes) in &found {
            routes
                .iter()
                .flatten()
                .for_each(|route| *claims.entry((route, &view.ids)).or_default() += 1);
        }
        for (view, routes) in &found {
            let above = above
                .as_deref()
                .map_or(Some(None), |above| is_placed(above).then_some(above.address.as_deref()));
            match (routes.as_deref(), above, function_of(code, view)) {
                (Some([route]), Some(above), Some(function))
                    if claims[&(route, &view.ids[..])] == 1 =>
                {
                    ledger.put(placed(code, view, function, above, route).into())
                }
                // A preview is called by nothing.
                (None | Some([]), Some(None), Some(function))
                    if found.len() == 1 && function.kind == Kind::Preview =>
                {
                    ledger.put(placed(code, view, function, None, &[]).into())
                }
                (Some([]), ..) => drop(uncalled.insert(view.id)),
                _ => {}
            }
        }
    }
    uncalled
}

fn function_of<'a>(code: &'a Code, view: &ViewRecord) -> Option<&'a Function> {
    let named: Vec<_> = code.named(&view.name).filter(|function| function.kind.mounts()).collect();
    let in_file: Vec<_> =
        named.iter().filter(|function| function.location.file == view.location.file).collect();
    match (&named[..], &in_file[..]) {
        ([only], _) => Some(only),
        (_, [only]) => Some(only),
        _ => code.defined(&view.name, &view.location),
    }
}

/// None if the source does not show the body that called it.
fn candidates(
    code: &Code,
    routes: &mut Routes,
    from: Option<Tag>,
    view: &ViewRecord,
) -> Option<Vec<Route>> {
    let callee = function_of(code, view)
        .map_or_else(|| Callee::Foreign(view.name.clone()), |function| Callee::Known(function.tag));
    let mut found = routes.with_arguments(code, from?, &callee, &view.arguments);
    found.retain(|route| {
        let labels = [view.label, routes::label(code, route.iter().copied())];
        routes::collections(code, route) == view.ids.len()
            && (labels[0] == labels[1] || labels[0] == 0)
    });
    Some(found)
}

fn placed(
    code: &Code,
    view: &ViewRecord,
    function: &Function,
    above: Option<&Address>,
    route: &[Tag],
) -> ViewRecord {
    // Another store's address still says what its ids were and meant.
    let old: Vec<&Row> = view.address.iter().flat_map(|address| address.rows()).collect();
    let old = old.len().checked_sub(view.ids.len()).map_or(&[][..], |start| &old[start..]);
    let rows = view.ids.iter().enumerate().map(|(at, id)| Row {
        id: id.clone(),
        value: old.get(at).and_then(|row| row.value.clone()),
        ..Row::default()
    });
    let mut steps = routes::steps(code, route, rows.collect());
    for (row, old) in steps.iter_mut().flat_map(|step| &mut step.rows).zip(old) {
        if row.is_one_of_many() && old.is_one_of_many() && old.of.is_some() {
            row.of.clone_from(&old.of);
        }
    }
    let steps =
        above.into_iter().flat_map(|above| above.steps.iter().cloned()).chain(steps).collect();

    let mut record = view.clone();
    record.address = Some(Arc::new(Address { lineage: code.lineage, steps, view: function.tag }));
    for slot in record.slots.iter_mut().chain(&mut record.parked) {
        let mut declared = function.declarations.iter().filter(|(_, name, _)| name == slot.name());
        let is_alone = view.all_slots().filter(|other| other.name() == slot.name()).count() == 1;
        slot.tag = declared
            .next()
            .filter(|_| is_alone && declared.next().is_none())
            .map_or(Tag::UNKNOWN, |(tag, ..)| *tag);
    }
    record
}
