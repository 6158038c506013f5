//! Pairs the calls that were edited where they stand.

use std::collections::HashMap;

use super::evidence::{
    Agreement, RESEMBLANCE, agreement, describe, holds_title, score, titles_resemble,
};
use super::{Calls, renamed};
use crate::edit::fate::Trust;
use crate::edit::matching::pairing::{Group, shared};
use crate::edit::matching::side::{Item, Items};
use crate::edit::outline::Call;

impl<'a> Calls<'a, '_> {
    /// For each call, the paired calls before and after it in its function, as indexes of old ones.
    fn neighbours(&self, same_function: bool) -> [Vec<[Option<usize>; 2]>; 2] {
        let Items { old, new, live, pairing, .. } = &*self.items;
        let stays = |from: usize, to: usize| {
            (from < *live && old[from].owner == new[to].owner).then_some(from)
        };
        let of_side = |side: &[Item<'a, Call>], anchor: &dyn Fn(usize) -> Option<usize>| {
            let mut order: Vec<usize> = (0..side.len()).collect();
            order.sort_by_key(|at| (side[*at].item.shown_at, side[*at].item.place));
            let mut nearest = || {
                let (mut found, mut last) = (vec![None; side.len()], HashMap::new());
                for &at in &order {
                    let key = (
                        side[at].owner,
                        same_function.then(|| renamed(self.renames, side[at].item)),
                    );
                    found[at] = last.get(&key).copied();
                    last.extend(anchor(at).map(|anchor| (key, anchor)));
                }
                order.reverse();
                found
            };
            let (before, after) = (nearest(), nearest());
            before.into_iter().zip(after).map(<[_; 2]>::from).collect()
        };
        [
            of_side(&old[..*live], &|at| stays(at, pairing.new_of[at]?)),
            of_side(new, &|at| stays(pairing.old_of[at]?, at)),
        ]
    }

    /// Calls whose label or arguments were edited where they stand.
    pub(super) fn pair_in_place(&mut self) {
        let ([old_gaps, new_gaps], [old_sides, new_sides]) =
            (self.neighbours(true), self.neighbours(false));
        let unpaired =
            self.items.new.iter().zip(&self.items.pairing.old_of).filter(|(_, old)| old.is_none());
        let new_labels: HashMap<&str, &str> = unpaired
            .filter_map(|(call, _)| {
                Some((call.item.title.first()?.as_str(), call.item.name.as_str()))
            })
            .collect();
        for direction in 0..2 {
            let gap = |call: &Item<'a, Call>, gaps: [Option<usize>; 2]| {
                Some((call.owner, renamed(self.renames, call.item), gaps[direction]))
            };
            let Items { old, new, pairing, .. } = &*self.items;
            for mut group in
                pairing.groups(|at| gap(&old[at], old_gaps[at]), |at| gap(&new[at], new_gaps[at]))
            {
                group.old.sort_by_key(|at| self.items.old[*at].item.shown_at);
                group.new.sort_by_key(|at| self.items.new[*at].item.shown_at);
                self.pair_in_gap(group, &new_labels, |old, new| {
                    (0..2).any(|side| old_sides[old][side] == new_sides[new][side])
                });
            }
        }
    }

    fn pair_in_gap(
        &mut self,
        mut group: Group,
        new_labels: &HashMap<&str, &str>,
        has_neighbour: impl Fn(usize, usize) -> bool,
    ) {
        let is_even = group.old.len() == group.new.len();
        if group.sole().is_none() {
            let backed = group.best(RESEMBLANCE, |old, new| {
                let (old, new) = self.at(old, new);
                let resemblance = if titles_resemble(old, new) { RESEMBLANCE } else { 0 };
                let is_backed = resemblance > 0
                    || holds_title(old, new)
                    || shared(&old.arguments, &new.arguments) > 0;
                is_backed.then(|| score(old, new) + resemblance)
            });
            let places = group.in_order();
            for (old, new) in backed {
                let (was, is) = self.at(old, new);
                let is_sure = places.contains(&(old, new))
                    || (was.has_own_title && was.title == is.title && is_even);
                let reason = format!("{} is the most like {}", describe(is), describe(was));
                self.items.conclude(
                    old,
                    new,
                    if is_sure { Trust::Sure } else { Trust::Likely(reason) },
                );
            }
            group.old.retain(|old| self.items.pairing.is_open_old(*old));
            group.new.retain(|new| self.items.pairing.is_open_new(*new));
        }
        let pairs = group.in_order();
        let conflicts = |&(old, new): &(usize, usize)| {
            let (old, new) = self.at(old, new);
            agreement(old, new) == Agreement::Conflict && !titles_resemble(old, new)
        };
        let alike = |side: &[Item<'_, Call>], at: &[usize]| {
            at.windows(2).all(|pair| {
                agreement(side[pair[0]].item, side[pair[1]].item) != Agreement::Conflict
            })
        };
        // Twins have nothing but their order. Calls that had labels may have changed places.
        let twins = alike(&self.items.old, &group.old);
        let changed = pairs.iter().filter(|pair| {
            let (old, new) = self.at(pair.0, pair.1);
            !matches!(agreement(old, new), Agreement::Titled | Agreement::Untitled)
                && !titles_resemble(old, new)
        });
        let order_holds = twins || changed.count() <= 1;
        let verdicts: Vec<_> = pairs.iter().map(|pair| (*pair, conflicts(pair))).collect();
        for ((old, new), conflicts) in verdicts {
            let (was, is) = self.at(old, new);
            let member =
                |call: &Call| call.marks.iter().map(|mark| mark.member).collect::<Vec<_>>();
            // If its label is now on a call of something else, that may be the one.
            let label_moved = || {
                was.title.first().is_some_and(|label| {
                    new_labels.get(label.as_str()).is_some_and(|name| *name != is.name)
                })
            };
            let stands = has_neighbour(old, new) && member(was) == member(is) && !label_moved();
            let agrees = agreement(was, is) == Agreement::Titled;
            let is_sure =
                agrees || (order_holds && (!conflicts || stands || self.is_only_one(old, new)));
            let reason = format!("{} stands where {} stood", describe(is), describe(was));
            self.items.conclude(
                old,
                new,
                if is_sure { Trust::Sure } else { Trust::Likely(reason) },
            );
        }
    }
}
