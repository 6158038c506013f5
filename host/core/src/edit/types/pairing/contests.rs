//! Pairs members against a name that both versions have: it may have passed to another member.
//!
//! A name is strong evidence. Uses alone never outrank it, since a control can be bound to another
//! field; the declaration must have changed to match.

use super::Pairing;
use crate::edit::types::uses::Trace;

impl Pairing<'_> {
    /// The old member that has a new one's name.
    fn namesake_before(&self, n: usize) -> Option<usize> {
        self.old.iter().position(|it| it.name == self.new[n].name)
    }

    fn namesake_today(&self, o: usize) -> Option<usize> {
        self.new.iter().position(|it| it.name == self.old[o].name)
    }

    /// Follows the captions that went from one name to another. A chain of those must begin at a
    /// name that is gone, or end at one that is new.
    pub(super) fn by_captions(&mut self) {
        let passed = |trace, o: usize, n: usize| {
            self.evidence.passed(trace, &self.old[o].name, &self.new[n].name)
        };
        // A name that a secure field has left is no safe place for its secret.
        let is_guess =
            |o, n| self.gives_up_its_name(o).or((passed(Trace::Secure, o, n) > 0).then_some(true));
        let claims = self.best(|o, n| {
            let score = 2 * passed(Trace::Caption, o, n) + passed(Trace::Secure, o, n);
            let is_contest = score > 1 || self.namesake_today(o).is_some();
            let may = score > 0 && is_contest && self.converts(o, n) && !self.has_moved(o, n);
            if may && is_guess(o, n).is_some() { score } else { 0 }
        });
        let chain = |first: (usize, usize), onward: bool| {
            let next = |(o, n): &(usize, usize)| match onward {
                true => claims.iter().find(|it| Some(it.0) == self.namesake_before(*n)).copied(),
                false => claims.iter().find(|it| Some(it.1) == self.namesake_today(*o)).copied(),
            };
            std::iter::successors(Some(first), next).take(claims.len()).last().unwrap_or(first)
        };
        let judge = |claim @ (o, n): (usize, usize)| {
            let ends_anew = self.namesake_before(chain(claim, true).1).is_none();
            let begins_gone = self.namesake_today(chain(claim, false).0).is_none();
            let is_recaptioned = self.differ_in(Trace::Caption, o, n);
            let guessed = !ends_anew || is_guess(o, n)? || is_recaptioned;
            (ends_anew || begins_gone).then_some((claim, guessed))
        };
        for (claim, guessed) in claims.iter().copied().filter_map(judge).collect::<Vec<_>>() {
            self.accept(vec![claim], |_, _, _| guessed.then_some(true));
        }
    }

    /// For a member that lost a caption: none if it is still what its name stands for, else whether
    /// that is in doubt.
    fn gives_up_its_name(&self, o: usize) -> Option<bool> {
        if self.namesake_today(o).is_none() {
            return Some(false);
        }
        let (name, evidence) = (&self.old[o].name, self.evidence);
        let kept = |trace| evidence.shared(trace, name, name);
        let today = |trace| evidence.uses_after.get(trace, name).len();
        let has_other_caption = today(Trace::Caption) > kept(Trace::Caption);
        match kept(Trace::Caption) + kept(Trace::Lead) {
            0 => Some(!has_other_caption && today(Trace::Lead) > 0),
            _ => has_other_caption.then_some(true),
        }
    }

    /// The lines whose name is another now, and is or was that of another line.
    fn contested_lines(&self) -> Vec<usize> {
        let is_contested = |line: &usize| {
            self.old[*line].name != self.new[*line].name
                && self.namesake_today(*line).or(self.namesake_before(*line)).is_some()
        };
        let count = if self.old.len() == self.new.len() { self.old.len() } else { 0 };
        let lines: Vec<_> = (0..count).filter(is_contested).collect();
        let free = self.free_old();
        let are_free =
            lines.iter().all(|line| self.sources[*line].is_none() && free.contains(line));
        if are_free { lines } else { Vec::new() }
    }

    /// Pairs the members that kept their lines while their names were swapped or passed on. On every
    /// such line the type or the labels must have stayed behind. Else the lines were reordered.
    pub(super) fn by_lines(&mut self) {
        let is_guess = |line: &usize| {
            let (line, evidence) = (*line, self.evidence);
            let (was, is) = (&self.old[line].name, &self.new[line].name);
            let by_type = self.same_content(line, line)
                && self.namesake_today(line).is_none_or(|n| !self.converts(line, n))
                && self.namesake_before(line).is_none_or(|o| !self.converts(o, line));
            let by = |trace| {
                let own = evidence.shared(trace, was, was).max(evidence.shared(trace, is, is));
                let shared = evidence.shared(trace, was, is);
                let stayed = evidence.passed(trace, was, is) > 0 && shared >= own;
                (stayed && self.converts(line, line)).then_some(shared == own)
            };
            by_type.then_some(false).or(by(Trace::Caption)).or(by(Trace::Label))
        };
        let lines = self.contested_lines();
        if let Some(guesses) = lines.iter().map(is_guess).collect::<Option<Vec<_>>>() {
            let pairs = lines.into_iter().map(|line| (line, line)).collect();
            self.accept(pairs, |_, _, _| Some(guesses.contains(&true)));
        }
    }

    /// Pairs the members of one name. `[A, B]` that becomes `[B, C]`, in the declaration and in each
    /// use, may have had its names shifted, but only the order says so: `B` stays, as a guess.
    pub(super) fn by_names(&mut self) {
        let lines = self.contested_lines();
        let has_its_uses = |line: &usize| {
            let before = |trace| self.evidence.uses_before.get(trace, &self.old[*line].name);
            let after = self.evidence.uses_after.get(Trace::Around, &self.new[*line].name);
            !before(Trace::Lead).is_empty() && before(Trace::Around) == after
        };
        let may_be_shifted = lines.iter().all(|it| has_its_uses(it) && self.converts(*it, *it))
            && lines.iter().any(|line| self.namesake_before(*line).is_none());
        let free = self.free_old();
        let open = (0..self.new.len()).filter(|n| self.sources[*n].is_none());
        let pairs = open.filter_map(|n| Some((self.namesake_before(n)?, n)));
        let pairs = pairs.filter(|(o, _)| free.binary_search(o).is_ok()).collect();
        self.accept(pairs, |_, _, n| (may_be_shifted && lines.contains(&n)).then_some(true));
    }
}
