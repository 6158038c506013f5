//! Works out what the other keyings would have done with each value of a reload.
//!
//! It replays the first render's questions, so no body runs again. That tells nothing about a view
//! that other values might have shown or hidden, so there the outcome is unknown.

use std::collections::{HashMap, HashSet};
use std::convert::Infallible;

use devhost_protocol::{Answer, Question, SlotId, Value, ViewId};

use super::finding::Identity;
use super::{Finding, Rules, Session, Verdict};
use crate::api::{Keying, Outcome};
use crate::ledger::{Ledger, Slot};

/// For each finding, the verdicts of the two other keyings.
pub type Comparison = Vec<(Identity, Vec<Verdict>)>;

type Reading = Result<Value, String>;

/// `session` has just rendered its first frame, with these findings. `read` asks the
/// library what a slot would make of a value.
pub fn compare(
    session: &mut Session,
    findings: &[Finding],
    mut read: impl FnMut(SlotId, Value) -> Reading,
) -> Comparison {
    let past = session.past.clone();
    let (stored, before) = (&past.ledger, std::mem::take(&mut session.before));
    let transcript = std::mem::take(&mut session.transcript);
    let mut readings: HashMap<SlotId, (&Value, Option<&Reading>)> = HashMap::new();
    for exchange in &transcript {
        match exchange {
            (Question::Declare { slot, .. }, Answer::Offer(Some(value))) => {
                readings.insert(*slot, (value, None));
            }
            (Question::Declared { slot, result }, _) => {
                readings.entry(*slot).and_modify(|reading| reading.1 = Some(result));
            }
            _ => {}
        }
    }
    let mut replay = |other: &mut Session| {
        for (question, _) in &transcript {
            if matches!(question, Question::Declared { .. }) {
                continue;
            }
            if let (Answer::Offer(Some(value)), Question::Declare { slot, .. }) =
                (other.answer(question.clone()), question)
            {
                let result = match readings.get(slot) {
                    Some((offered, Some(result))) if **offered == value => (*result).clone(),
                    _ => read(*slot, value),
                };
                other.answer(Question::Declared { slot: *slot, result });
            }
        }
        Ok::<_, Infallible>((Vec::new(), ()))
    };

    let mut comparison: Comparison =
        findings.iter().map(|it| (it.identity(), Vec::new())).collect();
    for keying in Keying::ALL.into_iter().filter(|keying| *keying != session.rules.keying) {
        let Ok((other, (), progress)) =
            Session::new(Rules::of(keying), session.code.clone(), past.clone(), before.clone())
                .first_render(&mut replay);
        let judge = Judge::new(keying, session, &other, stored, &progress.findings);
        for (finding, (_, verdicts)) in findings.iter().zip(&mut comparison) {
            verdicts.push(judge.verdict(finding));
        }
    }
    comparison
}

struct Judge<'a> {
    keying: Keying,
    actual: &'a Ledger,
    stored: &'a Ledger,
    /// The views in which the other keying gives some declaration another value.
    differing: HashSet<ViewId>,
    by_slot: HashMap<(ViewId, usize), &'a Finding>,
    by_origin: HashMap<(ViewId, usize), &'a Finding>,
}

impl<'a> Judge<'a> {
    fn new(
        keying: Keying,
        actual: &'a Session,
        other: &Session,
        stored: &'a Ledger,
        findings: &'a [Finding],
    ) -> Self {
        let differs = |id: &ViewId| match (actual.ledger.get(*id), other.ledger.get(*id)) {
            (Some(a), Some(b)) => {
                !a.slots.iter().map(Slot::value).eq(b.slots.iter().map(Slot::value))
            }
            _ => true,
        };
        let mut differing: HashSet<ViewId> =
            actual.views.mounted.keys().copied().filter(differs).collect();
        // A helper's state is read by the view that uses it.
        for id in differing.clone() {
            differing.extend(
                actual.ledger.ancestry(id).take_while(|view| view.helper).map(|view| view.parent),
            );
        }
        let placed = findings.iter().filter(|finding| finding.outcome != Outcome::Parked);
        Self {
            keying,
            actual: &actual.ledger,
            stored,
            differing,
            by_slot: placed.map(|finding| ((finding.view, finding.ordinal), finding)).collect(),
            by_origin: findings
                .iter()
                .filter_map(|finding| Some((finding.origin?, finding)))
                .collect(),
        }
    }

    fn verdict(&self, finding: &Finding) -> Verdict {
        let keying = self.keying;
        let unknown =
            |reason: String| Verdict { keying, outcome: None, reason, after: None, secret: false };
        if let Some(name) = self.deciding_view(finding.view) {
            return unknown(format!(
                "`{name}` would have had other values, so this view might have mounted differently"
            ));
        }
        let counterpart = match finding.outcome {
            Outcome::Parked => finding.origin.and_then(|origin| self.by_origin.get(&origin)),
            _ => self.by_slot.get(&(finding.view, finding.ordinal)),
        };
        match counterpart {
            Some(other) => Verdict {
                keying,
                outcome: Some(other.outcome),
                reason: other.reason.clone(),
                after: other.after.clone(),
                secret: other.secret,
            },
            None => unknown("no body has reached this declaration".into()),
        }
    }

    /// The name of a view whose other values could have changed whether this one mounts.
    fn deciding_view(&self, id: ViewId) -> Option<&str> {
        let ledger = if self.actual.get(id).is_some() { self.actual } else { self.stored };
        let mut above_a_condition =
            ledger.ancestry(id).skip_while(|view| !view.conditional).skip(1);
        above_a_condition
            .find(|view| self.differing.contains(&view.id))
            .map(|view| view.name.as_str())
    }
}
