//! Finds the declarations that crossed a call: hoisted to a caller, or sunk into the view called.
//!
//! One declaration in a view may so become one for each call of it, and the other way round. So a
//! transfer names its calls.

use super::pairing::{Group, likeness, shared};
use super::side::{Entry, Item, Items, Side};
use crate::edit::fate::{Trust, Via};
use crate::edit::outline::{Call, Declaration, Variable};

/// How many calls a binding is followed through.
const DEPTH: usize = 4;

/// One side of the edit.
struct View<'a, 's> {
    side: &'s Side<'a>,
    calls: &'s [Item<'a, Call>],
    declarations: &'s [Item<'a, Declaration>],
    /// For each call, the same call on the other side.
    partner: &'s [Option<usize>],
    is_open: Box<dyn Fn(usize) -> bool + 's>,
}

/// A declaration in a caller, one in the view called, and the calls between, on the latter's side.
type Transfer = (usize, usize, Vec<usize>);

/// The calls have their tags by now.
pub fn link<'a>(
    sides: [&Side<'a>; 2],
    calls: &Items<'a, Call>,
    declarations: &mut Items<'a, Declaration>,
) {
    let still_there: Vec<_> =
        calls.pairing.old_of.iter().map(|old| old.filter(|old| *old < calls.live)).collect();
    let before = View {
        side: sides[0],
        calls: &calls.old[..calls.live],
        declarations: &declarations.old[..declarations.live],
        partner: &calls.pairing.new_of,
        is_open: Box::new(|at| declarations.pairing.is_open_old(at)),
    };
    let after = View {
        side: sides[1],
        calls: &calls.new,
        declarations: &declarations.new,
        partner: &still_there,
        // One may have been declared a save ahead, and had no use until now.
        is_open: Box::new(|at| {
            let was_unused = |old: usize| declarations.old[old].item.variable.uses.is_empty();
            declarations.pairing.old_of[at].map_or(declarations.pairing.is_open_new(at), |old| {
                was_unused(old) && !declarations.new[at].item.variable.passed.is_empty()
            })
        }),
    };
    let tags = |view: &View<'_, '_>, via: Vec<usize>| {
        via.iter().map(|call| view.calls[*call].tag).collect()
    };
    let hoisted = find(&after, &before)
        .into_iter()
        .map(|(outer, inner, via)| (inner, outer, Via::Up(tags(&before, via))));
    let sunk = find(&before, &after)
        .into_iter()
        .map(|(outer, inner, via)| (outer, inner, Via::Down(tags(&after, via))));
    let found: Vec<_> = hoisted.chain(sunk).collect();
    drop((before, after));
    for (old, new, via) in found {
        declarations.pairing.settle(old, new);
        declarations.links.push((old, new, Trust::Sure, via));
    }
}

/// `outer` is the side on which the caller declares the state, and `inner` that on which the view
/// called does.
fn find(outer: &View<'_, '_>, inner: &View<'_, '_>) -> Vec<Transfer> {
    let mut found = Vec::new();
    for caller in &outer.side.functions {
        let mut open: Vec<usize> =
            caller.declarations.clone().filter(|at| (outer.is_open)(*at)).collect();
        open.retain(|&at| {
            let count = found.len();
            follow(
                outer,
                inner,
                (at, &outer.declarations[at].item.variable),
                caller,
                &[],
                &mut found,
            );
            found.len() == count
        });
        if let Some(counterpart) =
            inner.side.tagged(caller.tags.function).filter(|_| !open.is_empty())
        {
            by_label(outer, inner, &open, counterpart, &mut found);
        }
    }
    found
}

/// Follows a variable into the parameters that it is given to, and looks for a declaration that is
/// used as such a parameter is.
fn follow(
    outer: &View<'_, '_>,
    inner: &View<'_, '_>,
    (declaration, variable): (usize, &Variable),
    function: &Entry<'_>,
    via: &[usize],
    found: &mut Vec<Transfer>,
) {
    for (call, argument) in variable.passed.iter().filter(|_| via.len() < DEPTH) {
        let Some(call) = function.calls.clone().nth(*call) else { continue };
        let callee = outer.side.callee(outer.calls[call].item, function.tags.function);
        let Some((callee, partner)) = callee.zip(outer.partner[call]) else { continue };
        let Some(parameter) = callee.function.parameters.get(*argument) else { continue };
        let via = [via, &[partner]].concat();

        let candidates =
            inner.side.tagged(callee.tags.function).map(|entry| entry.declarations.clone());
        let group = Group {
            old: vec![0],
            new: candidates.into_iter().flatten().filter(|at| (inner.is_open)(*at)).collect(),
        };
        let best = group.best(1, |_, at| {
            let other = &inner.declarations[at].item.variable;
            let score = likeness(&parameter.uses, &other.uses)
                + if other.name == parameter.name { 50 } else { 0 };
            (score >= 50).then_some(score)
        });
        match best.first() {
            Some((_, at)) => found.push((declaration, *at, via)),
            None => follow(outer, inner, (declaration, parameter), callee, &via, found),
        }
    }
}

/// Code that is written out on one side, and is a call with the same label or `let` on the other.
fn by_label(
    outer: &View<'_, '_>,
    inner: &View<'_, '_>,
    open: &[usize],
    caller: &Entry<'_>,
    found: &mut Vec<Transfer>,
) {
    let mut links: Vec<Transfer> = Vec::new();
    for call in caller.calls.clone().filter(|call| inner.partner[*call].is_none()) {
        let item = inner.calls[call].item;
        let Some(callee) = inner.side.callee(item, caller.tags.function) else { continue };
        let is_its_result = |variable: &Variable| item.is_named(&variable.name);
        let is_title = |label: &String| {
            item.title.iter().any(|title| {
                label == title
                    || label.split(|c: char| !c.is_alphanumeric()).any(|word| word == title)
            })
        };
        let labelled = open.iter().copied().filter(|at| {
            let variable = &outer.declarations[*at].item.variable;
            let mut texts = variable.labels.iter().chain(&variable.headings);
            is_its_result(variable) || (item.has_own_title && texts.any(is_title))
        });
        let group = Group {
            old: labelled.collect(),
            new: callee.declarations.clone().filter(|at| (inner.is_open)(*at)).collect(),
        };
        let pairs = group.best(1, |written, called| {
            let (written, called) =
                (outer.declarations[written].item, inner.declarations[called].item);
            let like_name = written.variable.name.contains(&called.variable.name);
            let score = 2 * shared(&written.variable.shapes, &called.variable.shapes) as i32
                + i32::from(like_name || is_its_result(&written.variable));
            (score > 0 && written.initialiser == called.initialiser).then_some(score)
        });
        links.extend(pairs.into_iter().map(|(written, called)| (written, called, vec![call])));
    }
    let is_only_claim =
        |link: &&Transfer| links.iter().filter(|other| other.0 == link.0).count() == 1;
    found.extend(links.iter().filter(is_only_claim).cloned());
}
