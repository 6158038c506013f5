//! Corrects pairs that looked plain in this edit, but that earlier ones show in another light.

use super::evidence::{describe, holds_title};
use super::{Calls, renamed};
use crate::edit::fate::{Tag, Trust};
use crate::edit::outline::hash;

impl Calls<'_, '_> {
    /// When one of two duplicates gets another label, the one that keeps its label is the original.
    pub(super) fn follow_originals(&mut self) {
        for (original, copy) in self.copies {
            let find = |tag: &Tag| {
                let old =
                    self.items.old[..self.items.live].iter().position(|call| call.tag == *tag)?;
                Some((old, self.items.pairing.new_of[old]?))
            };
            let Some(((original, relabelled), (copy, unchanged))) = find(original).zip(find(copy))
            else {
                continue;
            };
            let (was, is) = self.at(original, relabelled);
            if !holds_title(is, was) && holds_title(self.items.new[unchanged].item, was) {
                self.items.pairing.unpair(original);
                self.items.pairing.unpair(copy);
                self.items.pairing.pair(original, unchanged);
                let reason = format!("it was a copy of {}, which kept its label", describe(was));
                self.items.link(copy, relabelled, Trust::Likely(reason));
            }
        }
    }

    /// Two labels that change places over several saves take their state along, as they do in one.
    pub(super) fn follow_swapped_labels(&mut self) {
        for (old, new) in self.relabelled() {
            let items = &*self.items;
            let has_had = |call: usize, title: &Vec<String>| {
                items.old[call].item.title == *title
                    || self.titles.contains(&(items.old[call].tag, hash(title)))
            };
            let (call, title) = (&items.old[old], &items.new[new].item.title);
            let mut others = (0..items.live).filter_map(|at| Some((at, items.pairing.new_of[at]?)));
            let partner = others.find(|&(other, its)| {
                let (was, its_title) = (&items.old[other], &items.new[its].item.title);
                (was.owner, &was.item.name, &was.item.title)
                    == (call.owner, &call.item.name, its_title)
                    && its_title != title
                    && has_had(other, title)
                    && has_had(old, its_title)
            });
            if let Some((other, its)) = partner.filter(|_| items.pairing.new_of[old] == Some(new)) {
                self.items.pair_all([(old, its), (other, new)]);
            }
        }
    }

    /// Where a call's texts change places, the views inside it may have done so too.
    pub(super) fn doubt_swapped_arguments(&mut self) {
        for (old, new) in self.relabelled() {
            let (was, is) = self.at(old, new);
            if was.has_own_title && was.arguments == is.arguments && was.title.len() > 1 {
                self.items.pairing.unpair(old);
                let reason = format!("the arguments of {} changed places", describe(was));
                self.items.link(old, new, Trust::Likely(reason));
            }
        }
    }

    /// A call is moved by pasting a copy, and deleting the original in a later save.
    pub(super) fn link_to_later_copies(&mut self) {
        for old in 0..self.items.live {
            let (items, gone) = (&*self.items, &self.items.old[old]);
            if !items.pairing.is_open_old(old) || !gone.item.has_own_title {
                continue;
            }
            let mut copies = items.old[..items.live].iter().enumerate().filter(|(_, other)| {
                other.tag > gone.tag
                    && (other.owner, &other.item.arguments) == (gone.owner, &gone.item.arguments)
                    && renamed(self.renames, other.item) == renamed(self.renames, gone.item)
                    && other.item.clues == gone.item.clues
            });
            let copy = copies.next().filter(|_| copies.next().is_none());
            if let Some(new) = copy.and_then(|(at, _)| items.pairing.new_of[at]) {
                self.items.link(old, new, Trust::Sure);
            }
        }
    }

    fn relabelled(&self) -> Vec<(usize, usize)> {
        let pairs =
            (0..self.items.live).filter_map(|old| Some((old, self.items.pairing.new_of[old]?)));
        pairs
            .filter(|(old, new)| self.at(*old, *new).0.title != self.at(*old, *new).1.title)
            .collect()
    }
}
