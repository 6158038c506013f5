//! Says which members of a type became which, from two versions of its outline.
//!
//! The strongest evidence goes first: the names that serde is told, the captions, the other uses, the
//! name, a like name, and last the place together with the type. Neither of those two counts alone.

mod contests;

use std::collections::HashSet;

use super::evidence::{Evidence, alike};
use super::outline::{Content, Doubt, Member};
use super::uses::Trace;

/// Gives each of `new` its id. `earlier` are the versions of these members, the latest first.
pub fn identify(new: &mut [Member], earlier: &[&[Member]], evidence: &Evidence) {
    let old = earlier.first().copied().unwrap_or_default();
    let mut pairing = Pairing { old, new, evidence, sources: vec![None; new.len()] };
    pairing.by_strong_evidence();
    let returned = pairing.returned(earlier);
    pairing.by_weak_evidence(&returned);

    let sources = pairing.sources;
    let mut ids: HashSet<String> =
        earlier.iter().copied().flatten().map(|it| it.id.clone()).collect();
    for ((member, source), returned) in new.iter_mut().zip(sources).zip(returned) {
        match source.map(|(index, doubt)| (&old[index], doubt)).or(returned.map(|it| (it, None))) {
            Some((past, doubt)) => {
                (member.id, member.doubt) = (past.id.clone(), doubt.or(past.doubt))
            }
            None => member.id = unique(&member.name, |id| !ids.insert(id.into())),
        }
        if let Content::Fields(fields) = &mut member.content {
            let pasts = earlier.iter().copied().flatten().filter(|past| past.id == member.id);
            identify(fields, &pasts.map(Member::fields).collect::<Vec<_>>(), evidence);
        }
    }
}

pub fn unique(name: &str, mut is_taken: impl FnMut(&str) -> bool) -> String {
    let mut ids =
        std::iter::once(name.into()).chain((2..).map(|number| format!("{name}'{number}")));
    ids.find(|id: &String| !is_taken(id)).expect("there is no end of numbers")
}

struct Pairing<'a> {
    old: &'a [Member],
    new: &'a [Member],
    evidence: &'a Evidence,
    /// For each new member, the old one that it is.
    sources: Vec<Option<(usize, Option<Doubt>)>>,
}

impl<'a> Pairing<'a> {
    fn free_old(&self) -> Vec<usize> {
        let taken: HashSet<usize> = self.sources.iter().flatten().map(|(old, _)| *old).collect();
        (0..self.old.len()).filter(|index| !taken.contains(index)).collect()
    }

    /// The free members that score higher with each other than with any other, old and new.
    fn best(&self, score: impl Fn(usize, usize) -> usize) -> Vec<(usize, usize)> {
        let free_new = (0..self.new.len()).filter(|index| self.sources[*index].is_none());
        let free_old = self.free_old();
        let all = free_new.flat_map(|new| free_old.iter().map(move |old| (*old, new)));
        let scored: Vec<_> =
            all.map(|(old, new)| (old, new, score(old, new))).filter(|it| it.2 > 0).collect();
        let unrivalled = |(old, new, score): &&(usize, usize, usize)| {
            !scored.iter().any(|rival| (rival.0 == *old) != (rival.1 == *new) && rival.2 >= *score)
        };
        scored.iter().filter(unrivalled).map(|(old, new, _)| (*old, *new)).collect()
    }

    fn accept(
        &mut self,
        pairs: Vec<(usize, usize)>,
        guessed: impl Fn(&Self, usize, usize) -> Option<bool>,
    ) {
        for (old, new) in pairs {
            let doubt = guessed(self, old, new)
                .map(|guessed| Doubt { version: self.evidence.version, guessed });
            self.sources[new] = Some((old, doubt));
        }
    }

    fn by_strong_evidence(&mut self) {
        let (old, new) = (self.old, self.new);
        let named = |members: &'a [Member], name: &str| members.iter().find(|it| it.name == name);
        let gone_and_new = |o: usize, n: usize| {
            named(new, &old[o].name).is_none() && named(old, &new[n].name).is_none()
        };
        let told =
            self.best(|o, n| usize::from(gone_and_new(o, n) && new[n].answers_to(&old[o].written)));
        self.accept(told, |_, _, _| None);
        self.by_captions();

        let used = self.best(|o, n| {
            let shared = self.evidence.shared(Trace::Around, &old[o].name, &new[n].name);
            let may = gone_and_new(o, n)
                && shared > 0
                && !self.has_moved(o, n)
                && !self.uses_differ(o, n);
            if may && self.converts(o, n) { 2 * shared + usize::from(o == n) } else { 0 }
        });
        self.accept(used, |it, o, n| (!it.uses_agree(o, n)).then_some(false));
        self.by_lines();
        self.by_names();
    }

    /// For each new member that is still free, the one of its name that an earlier edit removed.
    fn returned<'e>(&self, earlier: &[&'e [Member]]) -> Vec<Option<&'e Member>> {
        let mut seen: HashSet<&str> = self.old.iter().map(|it| &*it.id).collect();
        let gone: Vec<&Member> =
            earlier.iter().copied().flatten().filter(|it| seen.insert(&it.id)).collect();
        let find = |(member, source): (&Member, &Option<_>)| {
            gone.iter().copied().find(|past| source.is_none() && past.name == member.name)
        };
        self.new.iter().zip(&self.sources).map(find).collect()
    }

    fn by_weak_evidence(&mut self, returned: &[Option<&Member>]) {
        let (old, new) = (self.old, self.new);
        let open = |it: &Self, o, n: usize| returned[n].is_none() && !it.has_moved(o, n);
        let like = self.best(|o, n| {
            let may = open(self, o, n) && self.converts(o, n) && alike(&old[o].name, &new[n].name);
            usize::from(may) * (1 + usize::from(self.same_place(o, n)))
        });
        self.accept(like, |it, o, n| {
            (!it.uses_agree(o, n)).then(|| !it.same_place(o, n) && it.uses_differ(o, n))
        });

        let open = |it: &Self, o, n| open(it, o, n) && !it.is_replaced(o, n);
        let placed = self.best(|o, n| {
            usize::from(open(self, o, n) && self.same_place(o, n) && self.same_content(o, n))
        });
        self.accept(placed, |it, o, n| Some(it.uses_differ(o, n)));

        // What is left has rivals in its place, or has changed its type too.
        let (free_old, sources) = (self.free_old(), self.sources.clone());
        let run = |is_free: &dyn Fn(usize) -> bool, index: usize, count: usize| {
            let before = (0..index).rev().take_while(|at| is_free(*at)).count();
            (before, (index..count).take_while(|at| is_free(*at)).count())
        };
        let runs = |o, n| {
            (
                run(&|at| free_old.contains(&at), o, old.len()),
                run(&|at| sources[at].is_none(), n, new.len()),
            )
        };
        let in_line = self.best(|o, n| {
            let (was, is) = runs(o, n);
            let is_variant = old[o].name.starts_with(char::is_uppercase);
            let fits = self.converts(o, n) || (is_variant && was == is);
            usize::from(was.0 == is.0 && fits && open(self, o, n) && self.same_place(o, n))
        });
        self.accept(in_line, |it, o, n| {
            let (was, is) = runs(o, n);
            Some(was != is || !it.same_content(o, n) || it.uses_differ(o, n))
        });
    }

    /// Whether both come after, or both before, the same member that stayed.
    fn same_place(&self, o: usize, n: usize) -> bool {
        let stayed = |old: &usize| self.sources.iter().flatten().any(|(source, _)| source == old);
        let sources = |range: &[Option<(usize, _)>]| {
            range.iter().flatten().map(|it| it.0).collect::<Vec<_>>()
        };
        (0..o).rev().find(stayed) == sources(&self.sources[..n]).last().copied()
            || (o + 1..self.old.len()).find(stayed)
                == sources(&self.sources[n + 1..]).first().copied()
    }

    fn has_moved(&self, o: usize, n: usize) -> bool {
        [&self.old[o].name, &self.new[n].name]
            .iter()
            .any(|name| self.evidence.moved.contains(*name))
    }

    /// How many traces the old member had, how many the new one has, and how many they share.
    fn traces(&self, trace: Trace, o: usize, n: usize) -> [usize; 3] {
        let (was, is) = (&self.old[o].name, &self.new[n].name);
        let Evidence { uses_before, uses_after, .. } = self.evidence;
        let shared = self.evidence.shared(trace, was, is);
        [uses_before.get(trace, was).len(), uses_after.get(trace, is).len(), shared]
    }

    /// Whether both have traces of a kind, and none in common.
    fn differ_in(&self, trace: Trace, o: usize, n: usize) -> bool {
        let [before, after, shared] = self.traces(trace, o, n);
        before > 0 && after > 0 && shared == 0
    }

    fn uses_differ(&self, o: usize, n: usize) -> bool {
        self.differ_in(Trace::Lead, o, n)
            || self.differ_in(Trace::Caption, o, n)
            || self.lost_its_uses(o, n)
    }

    /// Whether the old member's uses were deleted from code that is still there. A rename would have
    /// had to keep them.
    fn lost_its_uses(&self, o: usize, n: usize) -> bool {
        let kept = |it: &Member| self.evidence.shared(Trace::Lead, &it.name, &it.name) > 0;
        matches!(self.traces(Trace::Lead, o, n), [before, 0, _] if before > 0)
            && !kept(&self.old[o])
            && self.old.iter().any(kept)
    }

    /// Whether the uses show two different members, with none of them in common.
    fn is_replaced(&self, o: usize, n: usize) -> bool {
        self.traces(Trace::Around, o, n)[2] == 0
            && (self.differ_in(Trace::Word, o, n) || self.lost_its_uses(o, n))
    }

    fn uses_agree(&self, o: usize, n: usize) -> bool {
        let [before, after, shared] = self.traces(Trace::Lead, o, n);
        before == shared && after == shared
    }

    fn same_content(&self, o: usize, n: usize) -> bool {
        self.evidence.signature(&self.old[o], false) == self.evidence.signature(&self.new[n], false)
    }

    /// Whether a value of the one's type may be a value of the other's.
    fn converts(&self, o: usize, n: usize) -> bool {
        let (old, new) = (&self.old[o], &self.new[n]);
        let share_a_field =
            || old.fields().iter().any(|it| new.fields().iter().any(|other| other.name == it.name));
        self.evidence.signature(old, true) == self.evidence.signature(new, true)
            || self.evidence.is_generic(old) != self.evidence.is_generic(new)
            || share_a_field()
    }
}
