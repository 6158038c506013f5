//! Finds which declaration became which, by its name, its initialiser and how it is used.

use std::collections::{HashMap, HashSet};

use super::pairing::{Group, likeness, resembles, shared};
use super::side::{Item, Items};
use crate::edit::fate::{Tag, Trust};
use crate::edit::outline::{Declaration, Variable};

const MARGIN: i32 = 15;

type Declarations<'a> = Items<'a, Declaration>;

/// Its uses, if it has any.
fn uses<'a>(declaration: &Item<'a, Declaration>) -> Option<&'a [u64]> {
    Some(&declaration.item.variable.uses[..]).filter(|uses| !uses.is_empty())
}

fn name<'a>(declaration: &Item<'a, Declaration>) -> &'a str {
    &declaration.item.variable.name
}

fn labelled<'a>(declaration: &Item<'a, Declaration>) -> &'a [u64] {
    &declaration.item.variable.labelled
}

/// Pairs those that are plainly the same. `renamed` are the functions that have another name now.
pub fn pair_plain(items: &mut Declarations<'_>, renamed: &HashSet<Tag>) {
    items.pair_twins(|d| {
        Some((d.owner, name(d), uses(d), labelled(d), d.item.initialiser, d.item.branch))
    });
    items.pair_sole(|d| {
        (!labelled(d).is_empty()).then(|| (name(d), uses(d), labelled(d), d.item.initialiser))
    });
    for group in items.groups(|d| Some((d.owner, d.item.initialiser))) {
        items.pair_all(renamed_under_labels(items, &group));
    }
    let namesakes = items.groups(|d| renamed.contains(&d.owner).then(|| (d.owner, name(d))));
    for (old, new) in namesakes.iter().filter_map(Group::sole) {
        if differ(items.old[old].item.variable.texts(), items.new[new].item.variable.texts()) {
            let reason = "it has the same name, in a view with another name and other labels";
            items.link(old, new, Trust::Likely(reason.into()));
        }
    }
    items.pair_twins(|d| Some((d.owner, name(d), uses(d)?)));
    items.pair_sole(|d| Some((name(d), uses(d)?, d.item.initialiser)));

    // Uses go before names, so that a name may pass from one declaration to another.
    let groups = items.groups(|d| Some((d.owner, uses(d)?, d.item.initialiser)));
    let renames: Vec<_> = groups.iter().filter_map(Group::sole).collect();
    let namesakes = items.groups(|d| Some((d.owner, name(d))));
    let has_namesake = |old: &usize| namesakes.iter().any(|group| group.old.contains(old));
    let had_namesake = |new: &usize| namesakes.iter().any(|group| group.new.contains(new));
    for (old, new) in renames {
        let (was, is) = (&items.old[old], &items.new[new]);
        match (has_namesake(&old), had_namesake(&new)) {
            (false, false) if is_another(was, is) => {}
            (false, false) => items.pairing.pair(old, new),
            // Two controls that swap their variables are no rename.
            (true, true) if was.index != is.index => {}
            (true, true) => items.pairing.pair(old, new),
            (false, true) if was.index != is.index => {}
            _ => {
                let reason = format!("it is used as `{}` was", name(was));
                items.link(old, new, Trust::Likely(reason));
            }
        }
    }
    // One that is now only handed to a call may have been hoisted from there.
    for (old, new) in items.groups(|d| Some((d.owner, name(d)))).iter().filter_map(Group::sole) {
        let (was, is) = (&items.old[old].item.variable, &items.new[new].item.variable);
        if is.passed.is_empty()
            || !was.passed.is_empty()
            || was.uses.is_empty()
            || shared(&was.uses, &is.uses) > 0
        {
            items.pairing.pair(old, new);
        }
    }
}

/// Those that have another name and the same labelled controls, whoever has their name now.
fn renamed_under_labels(items: &Declarations<'_>, group: &Group) -> Vec<(usize, usize)> {
    // A control that several have tells none from another.
    let own_uses =
        |side: &[Item<'_, Declaration>], members: &[usize]| -> HashMap<usize, Vec<u64>> {
            let mut counts = HashMap::new();
            let all = members.iter().flat_map(|at| labelled(&side[*at]));
            all.for_each(|usage| *counts.entry(*usage).or_insert(0) += 1);
            let own = |at: usize| labelled(&side[at]).iter().copied().filter(|it| counts[it] == 1);
            members.iter().map(|at| (*at, own(*at).collect())).collect()
        };
    let (before, after) = (own_uses(&items.old, &group.old), own_uses(&items.new, &group.new));
    let names = |(old, new): (usize, usize)| (name(&items.old[old]), name(&items.new[new]));
    let mut pairs = group.best(1, |old, new| {
        let (common, (was, is)) = (shared(&before[&old], &after[&new]) as i32, names((old, new)));
        (common > 0).then_some(if was == is { 4 * common } else { common })
    });
    pairs.retain(|&(old, new)| {
        let (was, is) = (&items.old[old].item.variable, &items.new[new].item.variable);
        was.name != is.name && !is_relabelled(was, is)
    });

    // Controls that swap their variables are no rename: the declarations stay where they were.
    let next: HashMap<&str, &str> = pairs.iter().copied().map(names).collect();
    pairs.retain(|&(old, new)| {
        let (start, first) = names((old, new));
        let chain = std::iter::successors(Some(first), |name| next.get(name).copied());
        !chain.take(next.len()).any(|name| name == start)
            || items.old[old].index == items.new[new].index
    });
    pairs
}

/// Pairs or links the rest.
pub fn pair_rest(items: &mut Declarations<'_>) {
    items.pair_sole(|d| Some((d.owner, name(d))));
    pair_alike(items, true, |trust| *trust == Trust::Sure);
    items.pair_twins(|d| {
        Some((d.owner, name(d), d.item.initialiser, d.item.variable.shapes.clone()))
    });
    items.bring_back(|d| Some((d.owner, d.body, d.index)));
    pair_alike(items, false, |trust| *trust == Trust::Sure);

    items.bring_back(|d| Some((d.owner, name(d), uses(d))));
    // A name may be used again for something else.
    items.bring_back_if(
        |d| Some((d.owner, name(d))),
        |old, new| {
            let (old, new) = (&old.variable, &new.variable);
            let same_kind = old.labels.is_empty() == new.labels.is_empty();
            old.uses.is_empty()
                || new.uses.is_empty()
                || shared(&old.uses, &new.uses) > 0
                || (same_kind && !differ(&old.labels, &new.labels))
        },
    );
    items.bring_back(|d| Some((name(d), d.item.initialiser, uses(d)?)));
    items.bring_back(|d| Some((d.owner, d.item.initialiser, uses(d)?)));

    pair_alike(items, true, |_| true);
    pair_alike(items, false, |_| true);
    for (old, new) in items
        .groups(|d| Some((d.owner, d.index, d.item.initialiser)))
        .iter()
        .filter_map(Group::sole)
    {
        if uses(&items.old[old]).is_none() && uses(&items.new[new]).is_none() {
            let reason = format!(
                "it stands where `{}` stood, with the same initialiser",
                name(&items.old[old])
            );
            items.link(old, new, Trust::Likely(reason));
        }
    }
    for group in items.groups(|d| Some(d.item.initialiser)) {
        items.leave_open(&group, |old, new| judge(old, new).is_some());
    }
}

fn pair_alike(items: &mut Declarations<'_>, in_one_view: bool, wanted: impl Fn(&Trust) -> bool) {
    let mut groups = items.groups(|d| Some(in_one_view.then_some(d.owner)));
    if !groups.iter().all(Group::is_small) {
        groups = items.groups(|d| Some((in_one_view.then_some(d.owner), name(d))));
    }
    for group in groups {
        let judged = |old: usize, new: usize| judge(&items.old[old], &items.new[new]);
        let pairs = group.best(MARGIN, |old, new| Some(judged(old, new)?.0));
        let verdicts: Vec<_> = pairs
            .into_iter()
            .filter_map(|(old, new)| Some((old, new, judged(old, new)?.1)))
            .collect();
        for (old, new, trust) in verdicts.into_iter().filter(|(.., trust)| wanted(trust)) {
            items.conclude(old, new, trust);
        }
    }
}

/// Whether both have labels, and none of one is like any of the other.
pub fn differ(old: &[String], new: &[String]) -> bool {
    let alike = |old: &String| new.iter().any(|new| resembles(old, new));
    !old.is_empty() && !new.is_empty() && !old.iter().any(alike)
}

/// Whether its name and its texts have both changed beyond recognition.
fn is_another(was: &Item<'_, Declaration>, is: &Item<'_, Declaration>) -> bool {
    !resembles(name(was), name(is)) && differ(was.item.variable.texts(), is.item.variable.texts())
}

/// Whether a label went and an unlike one came.
fn is_relabelled(old: &Variable, new: &Variable) -> bool {
    let has_own = |side: &Variable, other: &Variable| {
        side.labels.iter().any(|label| !other.labels.iter().any(|known| resembles(label, known)))
    };
    has_own(old, new) && has_own(new, old)
}

/// How alike two declarations are, and whether that is enough to be sure. None if nothing but their
/// order or their type speaks for it.
pub fn judge(was: &Item<'_, Declaration>, is: &Item<'_, Declaration>) -> Option<(i32, Trust)> {
    let (old, new) = (&was.item.variable, &is.item.variable);
    let (same_view, same_name) = (was.owner == is.owner, old.name == new.name);
    let same_start = was.item.initialiser == is.item.initialiser;
    let (uses, shapes) = (likeness(&old.uses, &new.uses), likeness(&old.shapes, &new.shapes));
    let common = shared(&old.uses, &new.uses);
    // A use that many controls have, such as showing the number, says little without a label.
    let all_kept = common > 0 && common == old.uses.len().min(new.uses.len());
    let like_name = resembles(&old.name, &new.name);
    let labels_agree =
        !old.labels.is_empty() && !new.labels.is_empty() && !differ(&old.labels, &new.labels);

    let may_be_another = differ(&old.labels, &new.labels)
        || (!like_name && is_relabelled(old, new))
        || is_another(was, is);
    let used_alike = !may_be_another && (uses >= 60 || all_kept || (common > 0 && shapes >= 80));
    let is_sure = match (same_view, same_name) {
        (true, true) => uses > 0 || labels_agree,
        (true, false) => {
            (used_alike && (same_start || uses == 100 || like_name))
                || (shapes >= 80 && like_name && labels_agree)
        }
        (false, true) => {
            (same_start && (used_alike || (labels_agree && shapes > 0))) || uses == 100
        }
        (false, false) => same_start && uses == 100 && labels_agree,
    };
    let is_likely = match (same_view, same_name) {
        (true, true) => true,
        (true, false) => common > 0 || (shapes >= 50 && same_start) || (like_name && same_start),
        (false, true) => same_start,
        (false, false) => same_start && uses >= 60,
    };
    let evidence = [(same_name, "name"), (same_start, "initialiser"), (shapes > 0, "kind of use")];
    let evidence: Vec<_> =
        evidence.iter().filter(|(holds, _)| *holds).map(|(_, what)| *what).collect();
    let trust = match is_sure {
        true => Trust::Sure,
        false => Trust::Likely(format!("it has the {} of `{}`", evidence.join(" and "), old.name)),
    };
    let bonus = |holds: bool, points: i32| if holds { points } else { 0 };
    let score = uses
        + shapes / 2
        + bonus(same_name, 60)
        + bonus(like_name, 20)
        + bonus(same_start, 20)
        + bonus(labels_agree, 20);
    (is_sure || is_likely).then_some((score, trust))
}
