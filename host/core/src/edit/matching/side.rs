//! One side of an edit, as flat lists: the changed files as they were, or as they are.

use std::collections::HashMap;
use std::hash::Hash as Key;
use std::ops::Range;

use super::pairing::{Group, Pairing};
use crate::edit::fate::{Gone, Link, Tag, Tags, Trust, Via};
use crate::edit::outline::{Call, Declaration, Form, Function, Hash};

pub struct Entry<'a> {
    pub file: &'a str,
    pub function: &'a Function,
    pub tags: Tags,
    /// Where its parts stand in the side's lists. They are empty if its body is unchanged.
    pub calls: Range<usize>,
    pub declarations: Range<usize>,
}

/// A call or a declaration.
pub struct Item<'a, T> {
    pub item: &'a T,
    /// A new one has none until the matching ends.
    pub tag: Tag,
    pub owner: Tag,
    pub body: Hash,
    pub index: usize,
    /// Which removal it was part of, counted back from the last; 0 if it is not gone.
    pub age: usize,
}

#[derive(Default)]
pub struct Side<'a> {
    pub functions: Vec<Entry<'a>>,
    by_name: HashMap<&'a str, Vec<usize>>,
    by_tag: HashMap<Tag, usize>,
}

impl<'a> Side<'a> {
    pub fn add(&mut self, file: &'a str, function: &'a Function, tags: Tags) {
        self.by_name.entry(&function.name).or_default().push(self.functions.len());
        self.functions.push(Entry { file, function, tags, calls: 0..0, declarations: 0..0 });
    }

    /// Lists the parts of the functions that the edit touched. All functions have their tags by now.
    pub fn items(
        &mut self,
        touched: impl Fn(usize) -> bool,
    ) -> (Vec<Item<'a, Call>>, Vec<Item<'a, Declaration>>) {
        fn list<'a, T>(
            all: &mut Vec<Item<'a, T>>,
            entry: &Entry<'_>,
            items: &'a [T],
            tags: &[Tag],
        ) -> Range<usize> {
            let (start, owner, body) = (all.len(), entry.tags.function, entry.function.body);
            all.extend(items.iter().enumerate().map(|(index, item)| Item {
                item,
                tag: tags.get(index).copied().unwrap_or_default(),
                owner,
                body,
                index,
                age: 0,
            }));
            start..all.len()
        }
        let (mut calls, mut declarations) = (Vec::new(), Vec::new());
        for (index, entry) in self.functions.iter_mut().enumerate() {
            self.by_tag.insert(entry.tags.function, index);
            if touched(index) {
                entry.calls = list(&mut calls, entry, &entry.function.calls, &entry.tags.calls);
                entry.declarations = list(
                    &mut declarations,
                    entry,
                    &entry.function.declarations,
                    &entry.tags.declarations,
                );
            }
        }
        (calls, declarations)
    }

    pub fn tagged(&self, tag: Tag) -> Option<&Entry<'a>> {
        Some(&self.functions[*self.by_tag.get(&tag)?])
    }

    /// The function that a call most likely means, if it is in a changed file.
    pub fn callee(&self, call: &Call, caller: Tag) -> Option<&Entry<'a>> {
        let caller = self.tagged(caller)?;
        let nearness = |entry: &&Entry<'_>| {
            let Entry { file, function, .. } = entry;
            let named = |module: &String| {
                function.module.last() == Some(module) || file.contains(&format!("/{module}"))
            };
            (
                call.qualifier.last().is_some_and(named),
                *file == caller.file,
                function.module == caller.function.module,
            )
        };
        self.by_name
            .get(call.name.as_str())?
            .iter()
            .map(|index| &self.functions[*index])
            .max_by_key(nearness)
    }

    /// The names of a call's function, and of those that it calls through a few others at most.
    pub fn reached(&self, call: &'a Call, caller: Tag, depth: usize) -> Vec<&'a str> {
        let (mut names, mut level) = (vec![call.name.as_str()], vec![(call, caller)]);
        for _ in 0..depth {
            let callees = level.iter().filter_map(|(call, caller)| self.callee(call, *caller));
            let inner = callees.flat_map(|callee| {
                callee.function.calls.iter().map(|call| (call, callee.tags.function))
            });
            level = inner
                .filter(|(call, _)| {
                    call.form != Form::Method && !names.contains(&call.name.as_str())
                })
                .collect();
            names.extend(level.iter().map(|(call, _)| call.name.as_str()));
        }
        names
    }
}

/// The calls or the declarations of both sides, and what is known so far of which became which.
pub struct Items<'a, T> {
    /// Those of the old source, and then those that earlier edits removed, the latest first.
    pub old: Vec<Item<'a, T>>,
    pub new: Vec<Item<'a, T>>,
    pub live: usize,
    pub pairing: Pairing,
    /// From an old one to a new one.
    pub links: Vec<(usize, usize, Trust, Via)>,
}

impl<'a, T> Items<'a, T> {
    pub fn new(
        mut old: Vec<Item<'a, T>>,
        new: Vec<Item<'a, T>>,
        gone: impl Iterator<Item = &'a [Gone<T>]>,
    ) -> Self {
        let live = old.len();
        for (removal, age) in gone.zip(1..).filter(|_| !new.is_empty()) {
            old.extend(removal.iter().map(|Gone { tag, owner, body, index, item, .. }| Item {
                item,
                tag: *tag,
                owner: *owner,
                body: *body,
                index: *index,
                age,
            }));
        }
        let mut pairing = Pairing::new(old.len(), new.len());
        pairing.among = 0..live;
        Self { old, new, live, pairing, links: Vec::new() }
    }

    pub fn groups<K: Eq + Key>(&self, key: impl Fn(&Item<'a, T>) -> Option<K>) -> Vec<Group> {
        self.pairing.groups(|old| key(&self.old[old]), |new| key(&self.new[new]))
    }

    pub fn pair_all(&mut self, pairs: impl IntoIterator<Item = (usize, usize)>) {
        pairs.into_iter().for_each(|(old, new)| self.pairing.pair(old, new));
    }

    /// Pairs those that are alone with their key on both sides.
    pub fn pair_sole<K: Eq + Key>(&mut self, key: impl Fn(&Item<'a, T>) -> Option<K>) {
        self.pairing.choose(self.groups(key), Group::sole);
    }

    /// The same, and also twins, where there are as many as before.
    pub fn pair_twins<K: Eq + Key>(&mut self, key: impl Fn(&Item<'a, T>) -> Option<K>) {
        self.pairing.choose(self.groups(key), Group::in_order);
    }

    /// Finds the new ones that an earlier edit removed. Of equals, the last to go comes back.
    pub fn bring_back<K: Eq + Key>(&mut self, key: impl Fn(&Item<'a, T>) -> Option<K>) {
        self.bring_back_if(key, |_, _| true);
    }

    pub fn bring_back_if<K: Eq + Key>(
        &mut self,
        key: impl Fn(&Item<'a, T>) -> Option<K>,
        fits: impl Fn(&T, &T) -> bool,
    ) {
        let settled = self.pairing.reopen_new();
        self.pairing.among = self.live..self.old.len();
        for mut group in self.groups(key) {
            let age = self.old[group.old[0]].age;
            group.old.retain(|old| self.old[*old].age == age);
            let mut pairs = group.in_order();
            pairs.retain(|(old, new)| fits(self.old[*old].item, self.new[*new].item));
            self.pair_all(pairs);
        }
        self.pairing.among = 0..self.live;
        self.pairing.restore_new(settled);
    }

    /// Unpairs those that came back, so that a pass can look for another past for them.
    pub fn take_returned(&mut self) -> Vec<(usize, usize)> {
        let returned: Vec<_> = (self.live..self.old.len())
            .filter_map(|old| Some((old, self.pairing.new_of[old]?)))
            .collect();
        returned.iter().for_each(|(old, _)| self.pairing.unpair(*old));
        returned
    }

    /// Pairs them again. Another past that was found meanwhile becomes a link.
    pub fn put_returned(&mut self, returned: Vec<(usize, usize)>) {
        for (old, new) in returned {
            if let Some(other) = self.pairing.old_of[new] {
                self.pairing.unpair(other);
                self.link(other, new, Trust::Sure);
            }
            self.pairing.pair(old, new);
        }
    }

    pub fn link(&mut self, old: usize, new: usize, trust: Trust) {
        self.pairing.settle(old, new);
        self.links.push((old, new, trust, Via::Anywhere));
    }

    /// Pairs two if it is sure, and otherwise links them.
    pub fn conclude(&mut self, old: usize, new: usize, trust: Trust) {
        match trust {
            Trust::Sure => self.pairing.pair(old, new),
            trust => self.link(old, new, trust),
        }
    }

    /// Notes that any of these old ones may have become any of these new ones.
    pub fn leave_open(
        &mut self,
        group: &Group,
        alike: impl Fn(&Item<'a, T>, &Item<'a, T>) -> bool,
    ) {
        for &old in group.old.iter().filter(|_| group.is_small()) {
            let rivals = group.new.iter().filter(|new| alike(&self.old[old], &self.new[**new]));
            self.links.extend(rivals.map(|&new| (old, new, Trust::Unsure, Via::Anywhere)));
        }
    }

    pub fn give_tags(&mut self, mut fresh: impl FnMut() -> Tag) {
        for (new, old) in self.new.iter_mut().zip(&self.pairing.old_of) {
            new.tag = old.map_or_else(&mut fresh, |old| self.old[old].tag);
        }
    }

    /// The tags of those that came back.
    pub fn returned(&self) -> impl Iterator<Item = Tag> {
        let back = (self.live..self.old.len()).filter(|old| self.pairing.new_of[*old].is_some());
        back.map(|old| self.old[old].tag)
    }

    pub fn gone(&self) -> Vec<Gone<T>>
    where
        T: Clone,
    {
        let mut links: HashMap<usize, Vec<Link>> = HashMap::new();
        for (old, new, trust, via) in &self.links {
            let link = Link { to: self.new[*new].tag, via: via.clone(), trust: trust.clone() };
            links.entry(*old).or_default().push(link);
        }
        let gone = (0..self.live).filter(|old| self.pairing.new_of[*old].is_none());
        gone.map(|old| {
            let Item { item, tag, owner, body, index, .. } = self.old[old];
            Gone {
                tag,
                owner,
                body,
                index,
                item: item.clone(),
                links: links.remove(&old).unwrap_or_default(),
            }
        })
        .collect()
    }
}
