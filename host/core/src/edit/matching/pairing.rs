//! Pairs old things with new ones, a pass at a time. A pass sees only what is still unpaired.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;

/// A larger group is not scored pair by pair, so that the cost stays in proportion to the edit.
const MAX_SCORED: usize = 4096;

/// The indexes of some old things and of some new ones, each in order.
#[derive(Clone, Default)]
pub struct Group {
    pub old: Vec<usize>,
    pub new: Vec<usize>,
}

impl Group {
    pub fn sole(&self) -> Option<(usize, usize)> {
        (self.old.len() == 1 && self.new.len() == 1).then(|| (self.old[0], self.new[0]))
    }

    /// The pairs in order, if there are as many on each side.
    pub fn in_order(&self) -> Vec<(usize, usize)> {
        let pairs = self.old.iter().copied().zip(self.new.iter().copied());
        pairs.filter(|_| self.old.len() == self.new.len()).collect()
    }

    pub fn is_small(&self) -> bool {
        self.old.len() * self.new.len() <= MAX_SCORED
    }

    /// The pairs in which each is the other's best, by at least the margin.
    pub fn best(
        &self,
        margin: i32,
        score: impl Fn(usize, usize) -> Option<i32>,
    ) -> Vec<(usize, usize)> {
        if !self.is_small() {
            return Vec::new();
        }
        let mut scores = Vec::new();
        for &old in &self.old {
            scores.extend(self.new.iter().filter_map(|&new| Some((score(old, new)?, old, new))));
        }
        scores.sort_by_key(|(score, ..)| -score);
        let mut pairs: Vec<(usize, usize)> = Vec::new();
        let (mut old_done, mut new_done) = (Vec::new(), Vec::new());
        for (at, &(best, old, new)) in scores.iter().enumerate() {
            if old_done.contains(&old) || new_done.contains(&new) {
                continue;
            }
            let close = scores[at + 1..].iter().take_while(|(score, ..)| best - score < margin);
            let open = |o, n| !pairs.iter().any(|pair| pair.0 == o || pair.1 == n);
            let rivals: Vec<_> =
                close.filter(|(_, o, n)| (*o == old || *n == new) && open(*o, *n)).collect();
            if rivals.is_empty() {
                pairs.push((old, new));
            }
            // Those in a tie must not settle for their second best.
            old_done.extend(rivals.iter().map(|rival| rival.1).chain([old]));
            new_done.extend(rivals.iter().map(|rival| rival.2).chain([new]));
        }
        pairs
    }
}

pub struct Pairing {
    /// For each new thing, the old one that it is.
    pub old_of: Vec<Option<usize>>,
    pub new_of: Vec<Option<usize>>,
    /// Those that later passes leave alone, although they have no pair.
    old_settled: Vec<bool>,
    new_settled: Vec<bool>,
    /// The old things that the passes look at.
    pub among: Range<usize>,
}

impl Pairing {
    pub fn new(old: usize, new: usize) -> Self {
        Self {
            old_of: vec![None; new],
            new_of: vec![None; old],
            old_settled: vec![false; old],
            new_settled: vec![false; new],
            among: 0..old,
        }
    }

    pub fn pair(&mut self, old: usize, new: usize) {
        (self.new_of[old], self.old_of[new]) = (Some(new), Some(old));
    }

    pub fn unpair(&mut self, old: usize) {
        self.new_of[old].take().into_iter().for_each(|new| self.old_of[new] = None);
    }

    pub fn settle(&mut self, old: usize, new: usize) {
        (self.old_settled[old], self.new_settled[new]) = (true, true);
    }

    /// Leaves one of either side without a pair.
    pub fn set_aside(&mut self, side: usize, at: usize) {
        [&mut self.old_settled, &mut self.new_settled][side][at] = true;
    }

    /// Lets the passes see the new things that were settled without a pair.
    pub fn reopen_new(&mut self) -> Vec<bool> {
        let open = vec![false; self.new_settled.len()];
        std::mem::replace(&mut self.new_settled, open)
    }

    pub fn restore_new(&mut self, settled: Vec<bool>) {
        self.new_settled = settled;
    }

    pub fn is_open_old(&self, old: usize) -> bool {
        self.new_of[old].is_none() && !self.old_settled[old]
    }

    pub fn is_open_new(&self, new: usize) -> bool {
        self.old_of[new].is_none() && !self.new_settled[new]
    }

    /// The unpaired things of each key that both sides have, in the order of the new ones.
    pub fn groups<K: Eq + Hash>(
        &self,
        old_key: impl Fn(usize) -> Option<K>,
        new_key: impl Fn(usize) -> Option<K>,
    ) -> Vec<Group> {
        let (mut groups, mut by_key): (Vec<Group>, HashMap<K, usize>) = Default::default();
        for new in (0..self.old_of.len()).filter(|new| self.is_open_new(*new)) {
            if let Some(key) = new_key(new) {
                let at = *by_key.entry(key).or_insert(groups.len());
                groups.resize_with(groups.len().max(at + 1), Group::default);
                groups[at].new.push(new);
            }
        }
        if groups.is_empty() {
            return groups;
        }
        for old in self.among.clone().filter(|old| self.is_open_old(*old)) {
            if let Some(at) = old_key(old).and_then(|key| by_key.get(&key)) {
                groups[*at].old.push(old);
            }
        }
        groups.retain(|group| !group.old.is_empty());
        groups
    }

    /// Pairs what `choose` picks from each group.
    pub fn choose<P: IntoIterator<Item = (usize, usize)>>(
        &mut self,
        groups: Vec<Group>,
        choose: impl Fn(&Group) -> P,
    ) {
        groups.iter().flat_map(choose).for_each(|(old, new)| self.pair(old, new));
    }
}

/// How many entries two sorted lists share.
pub fn shared<T: Ord>(a: &[T], b: &[T]) -> usize {
    a.iter().filter(|entry| b.binary_search(entry).is_ok()).count()
}

/// How alike two sorted lists are, from 0 to 100.
pub fn likeness<T: Ord>(a: &[T], b: &[T]) -> i32 {
    (200 * shared(a, b) / (a.len() + b.len()).max(1)) as i32
}

/// Whether one text could be the other with a typo mended or a word added.
pub fn resembles(a: &str, b: &str) -> bool {
    let (a, b) = (a.to_lowercase(), b.to_lowercase());
    let holds = |whole: &str, part: &str| part.chars().count() >= 3 && whole.contains(part);
    holds(&a, &b) || holds(&b, &a) || strsim::normalized_damerau_levenshtein(&a, &b) >= 0.7
}
