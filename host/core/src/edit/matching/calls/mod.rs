//! Finds which call became which, by what it calls, its arguments and the labels around it.
//!
//! Order counts only between calls that are paired already, and only if the same number stand there.

mod evidence;
mod in_place;
mod second_thoughts;

use std::collections::{HashMap, HashSet};

use evidence::{Agreement, MARGIN, agreement, describe, score, titles_resemble};

use super::pairing::Group;
use super::side::{Item, Items, Side};
use crate::edit::fate::{Tag, Trust};
use crate::edit::outline::{Call, Form, Hash, hash};

/// How many functions may stand between a new wrapper and the view that it wraps.
const WRAPPERS: usize = 3;

pub struct Calls<'a, 's> {
    pub items: &'s mut Items<'a, Call>,
    pub sides: [&'s Side<'a>; 2],
    /// The new name of each function that was renamed.
    pub renames: &'s HashMap<&'a str, &'a str>,
    /// Each call that was duplicated and its copy, for as long as the two are alike.
    pub copies: &'s [(Tag, Tag)],
    /// The titles that calls had before they were relabelled.
    pub titles: &'s [(Tag, Hash)],
}

impl<'a> Calls<'a, '_> {
    /// Gives the new calls that are an original and its copy.
    pub fn pair(mut self) -> Vec<(usize, usize)> {
        let renames = self.renames;
        let name = move |call: &Item<'a, Call>| renamed(renames, call.item);
        self.items.pair_twins(|call| Some((call.owner, name(call), &call.item.clues)));
        self.pair_agreeing(|call| Some((call.owner, name(call))));
        self.items.pair_sole(|call| {
            let Call { title, used_under, reported, .. } = call.item;
            let label = if title.is_empty() { used_under } else { title };
            (!label.is_empty()).then(|| (call.owner, name(call), reported[0], label))
        });

        self.items.pair_sole(|call| {
            (!call.item.title.is_empty()).then(|| (name(call), &call.item.clues))
        });
        self.pair_agreeing(|call| call.item.has_own_title.then(|| (Tag::UNKNOWN, name(call))));
        self.link_wrappers();
        self.pair_agreeing(|call| {
            (!call.item.title.is_empty()).then(|| (Tag::UNKNOWN, name(call)))
        });

        self.items.bring_back(|call| Some((call.owner, call.body, call.index)));
        self.items
            .bring_back(|call| call.item.has_own_title.then(|| (name(call), &call.item.arguments)));
        self.items.bring_back(|call| {
            (!call.item.title.is_empty())
                .then(|| (name(call), &call.item.arguments, &call.item.title))
        });

        // A label may be reworded to one that was in use long ago. The stored values then decide.
        let returned = self.items.take_returned();
        self.pair_in_place();
        self.follow_originals();
        self.follow_swapped_labels();
        self.doubt_swapped_arguments();
        self.items.put_returned(returned);
        self.pair_moved();
        let copied = self.link_copies();
        self.bring_back_unlabelled();
        self.link_to_later_copies();
        self.link_replacements();
        for group in self.items.groups(|call| Some(name(call))) {
            self.items.leave_open(&group, |old, new| {
                agreement(old.item, new.item) != Agreement::Conflict
            });
        }
        copied
    }

    fn at(&self, old: usize, new: usize) -> (&'a Call, &'a Call) {
        (self.items.old[old].item, self.items.new[new].item)
    }

    fn pair_agreeing(&mut self, key: impl Fn(&Item<'a, Call>) -> Option<(Tag, &'a str)>) {
        let agreeing = |calls: &Self, group: &Group| {
            group.best(MARGIN, |old, new| {
                let (old, new) = calls.at(old, new);
                matches!(agreement(old, new), Agreement::Titled | Agreement::Untitled)
                    .then(|| score(old, new))
            })
        };
        let mut groups = self.items.groups(&key);
        if !groups.iter().all(Group::is_small) {
            groups = self
                .items
                .groups(|call| Some((key(call)?, &call.item.title, &call.item.arguments)));
        }
        for group in groups {
            self.items.pair_all(agreeing(self, &group));
        }
    }

    /// A call that now goes through another function, or no longer does, and keeps its label.
    fn link_wrappers(&mut self) {
        let [before, after] = self.sides;
        for group in self.items.groups(|call| Some((call.owner, call.item.title.first()?))) {
            let owner = self.items.old[group.old[0]].owner;
            let pairs = group.best(MARGIN, |old, new| {
                let (old, new) = self.at(old, new);
                let was = before.reached(old, owner, WRAPPERS).into_iter();
                let was: Vec<_> =
                    was.map(|name| self.renames.get(name).copied().unwrap_or(name)).collect();
                let meet =
                    after.reached(new, owner, WRAPPERS).iter().any(|name| was.contains(name));
                // Under a heading that they share, several calls may have gone into one wrapper.
                let is_own = old.has_own_title || new.has_own_title || group.sole().is_some();
                (meet && is_own && renamed(self.renames, old) != new.name).then(|| score(old, new))
            });
            for (old, new) in pairs {
                self.items.link(old, new, Trust::Sure);
                let (was, is) = self.at(old, new);
                [was, is].into_iter().enumerate().for_each(|(side, call)| {
                    self.set_wrapped_aside(side, call, owner);
                });
            }
        }
    }

    /// The one call inside a wrapper that came or went stands for each call of that wrapper, and so
    /// is the same as no other.
    fn set_wrapped_aside(&mut self, side: usize, call: &Call, owner: Tag) {
        let Some(wrapper) = self.sides[side].callee(call, owner) else { return };
        let items = [&self.items.old, &self.items.new][side];
        let inner: Vec<usize> = (wrapper.calls.clone())
            .filter(|at| matches!(items[*at].item.form, Form::Call | Form::Macro))
            .collect();
        if let [only] = inner[..]
            && !wrapper.function.kind.mounts()
            && self.sides[1 - side].tagged(wrapper.tags.function).is_none()
        {
            self.items.pairing.set_aside(side, only);
        }
    }

    /// Whether two calls have the same arguments, and no other call in their functions has.
    fn is_only_one(&self, old: usize, new: usize) -> bool {
        let is_alone = |side: &Side<'_>, call: &Item<'_, Call>| {
            let calls = side.tagged(call.owner).into_iter().flat_map(|owner| &owner.function.calls);
            calls
                .filter(|other| {
                    other.name == call.item.name && other.arguments == call.item.arguments
                })
                .count()
                <= 1
        };
        let (old, new) = (&self.items.old[old], &self.items.new[new]);
        old.item.arguments == new.item.arguments
            && is_alone(self.sides[0], old)
            && is_alone(self.sides[1], new)
    }

    /// Calls that went somewhere else, alone or together, and have no label of their own.
    fn pair_moved(&mut self) {
        let renames = self.renames;
        for group in
            self.items.groups(|call| Some((renamed(renames, call.item), &call.item.arguments)))
        {
            let one_function = |side: &[Item<'_, Call>], at: &[usize]| {
                at.iter().all(|index| side[*index].owner == side[at[0]].owner)
            };
            let together = one_function(&self.items.old, &group.old)
                && one_function(&self.items.new, &group.new);
            let pairs = group.in_order();
            let twins = pairs.iter().all(|(old, new)| {
                let (was, is) = self.at(*old, *new);
                was.title == self.items.old[group.old[0]].item.title
                    && is.title == self.items.new[group.new[0]].item.title
            });
            for (old, new) in pairs.into_iter().filter(|_| together && twins) {
                let (was, is) = self.at(old, new);
                let moved_out = self.items.old[old].owner != self.items.new[new].owner;
                let is_sure = self.is_only_one(old, new)
                    || (moved_out && agreement(was, is) != Agreement::Conflict);
                let reason = format!("{} went and {} came", describe(was), describe(is));
                self.items.conclude(
                    old,
                    new,
                    if is_sure { Trust::Sure } else { Trust::Likely(reason) },
                );
            }
        }
        // A call that is extracted into a function often has its arguments replaced by parameters.
        for (old, new) in self
            .items
            .groups(|call| Some(renamed(renames, call.item)))
            .iter()
            .filter_map(Group::sole)
        {
            let (was, is) = self.at(old, new);
            let (from, to) = (self.items.old[old].owner, self.items.new[new].owner);
            let extracted =
                self.sides[0].tagged(to).is_none() || self.sides[1].tagged(from).is_none();
            if from != to && extracted && !(was.has_own_title && is.has_own_title) {
                self.items.pairing.pair(old, new);
            } else if titles_resemble(was, is) {
                let reason = format!("{} is the most like {}", describe(is), describe(was));
                self.items.link(old, new, Trust::Likely(reason));
            }
        }
    }

    /// Nothing says which of two equal lines is the copy, so the first is taken for the original.
    fn link_copies(&mut self) -> Vec<(usize, usize)> {
        let (mut copied, renames) = (Vec::new(), self.renames);
        for group in self
            .items
            .groups(|call| Some((call.owner, renamed(renames, call.item), &call.item.clues)))
        {
            if let ([old], [first, copies @ ..]) = (&group.old[..], &group.new[..]) {
                let reason = format!(
                    "{} was duplicated, and this is the first",
                    describe(self.items.old[*old].item)
                );
                self.items.link(*old, *first, Trust::Likely(reason));
                copied.extend(copies.iter().map(|copy| (*first, *copy)));
            }
        }
        copied
    }

    /// A call that was cut comes back anywhere, if no other has the same arguments.
    fn bring_back_unlabelled(&mut self) {
        let (after, renames) = (self.sides[1], self.renames);
        let mut counts = HashMap::new();
        for call in after.functions.iter().flat_map(|entry| &entry.function.calls) {
            *counts.entry((call.name.as_str(), &call.arguments)).or_insert(0) += 1;
        }
        self.items.bring_back(|call| Some((renamed(renames, call.item), &call.item.clues)));
        self.items.bring_back(|call| {
            let key = (renamed(renames, call.item), &call.item.arguments);
            (counts.get(&key) == Some(&1)).then_some(key)
        });
    }

    /// A call of another function in the same place. State follows only if that leads to it.
    fn link_replacements(&mut self) {
        let Items { old, new, live, pairing, .. } = &*self.items;
        // One that came back counts too: a wrapper may have been put in and taken out again.
        let appeared =
            |at: &usize| pairing.old_of[*at].map_or(pairing.is_open_new(*at), |old| old >= *live);
        let vanished = |at: &usize| pairing.is_open_old(*at);
        let mut pairs: HashMap<usize, usize> = HashMap::new();
        let keys: [fn(&Call) -> u64; 3] = [
            |call| hash((&call.arguments, &call.title)),
            |call| hash(&call.arguments),
            |call| hash(call.title.first()),
        ];
        for key in keys {
            let mut groups: HashMap<_, Group> = HashMap::new();
            let key = |call: &Item<'_, Call>| {
                (call.owner, key(call.item), call.item.form == Form::Method)
            };
            let taken: HashSet<usize> = pairs.values().copied().collect();
            for at in (0..*live).filter(vanished).filter(|at| !pairs.contains_key(at)) {
                groups.entry(key(&old[at])).or_default().old.push(at);
            }
            for at in (0..new.len()).filter(appeared).filter(|at| !taken.contains(at)) {
                groups.entry(key(&new[at])).or_default().new.push(at);
            }
            let replaced = |&(was, is): &(usize, usize)| {
                let (was, is) = (old[was].item, new[is].item);
                let relabelled =
                    !was.title.is_empty() && !is.title.is_empty() && was.title[0] != is.title[0];
                renamed(self.renames, was) != is.name && !relabelled
            };
            pairs.extend(groups.values().flat_map(Group::in_order).filter(replaced));
        }
        pairs.into_iter().for_each(|(old, new)| self.items.link(old, new, Trust::Sure));
    }
}

fn renamed<'a>(renames: &HashMap<&'a str, &'a str>, call: &'a Call) -> &'a str {
    renames.get(call.name.as_str()).copied().unwrap_or(&call.name)
}
