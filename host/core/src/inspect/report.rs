//! Turns a reload's findings into its report.

use super::raw;
use crate::api::{Alternative, Entry, Keying, Marks, Outcome, Report, Summary};
use crate::reconnect::Finding;
use crate::values::{differences, shown};

pub fn report(summary: Summary, findings: &[Finding]) -> Report {
    Report { entries: entries(summary.keying, findings, |_| true), summary }
}

/// The wanted findings, the worst first.
pub fn entries(
    keying: Keying,
    findings: &[Finding],
    wanted: impl Fn(&Finding) -> bool,
) -> Vec<Entry> {
    let numbered = findings.iter().zip(0..).filter(|(finding, _)| wanted(finding));
    let mut entries: Vec<Entry> =
        numbered.map(|(finding, number)| entry(keying, finding, number)).collect();
    entries.sort_by_key(|entry| {
        let rank =
            if entry.is_warning() { entry.outcome.min(Outcome::Reset) } else { entry.outcome };
        (rank, entry.outcome, entry.waiting)
    });
    entries
}

/// Whether the user must hear of it, whatever its outcome.
pub fn is_news(finding: &Finding) -> bool {
    finding.guessed || finding.offered || !finding.lost.is_empty()
}

pub fn tally(findings: &[Finding]) -> Marks {
    let count =
        |has: fn(&Finding) -> bool| findings.iter().filter(|finding| has(finding)).count() as u32;
    Marks {
        guessed: count(|finding| finding.guessed),
        waiting: count(|finding| finding.waiting && finding.outcome == Outcome::Kept),
        lost: count(|finding| !finding.lost.is_empty()),
        losses: count(|finding| finding.outcome <= Outcome::Reset || !finding.lost.is_empty()),
    }
}

fn entry(keying: Keying, finding: &Finding, number: u32) -> Entry {
    let text = |value: &Option<_>| value.as_deref().map(|value| shown(value, finding.secret));
    let (before_text, after_text) = (text(&finding.before), text(&finding.after));
    let alternative = |wanted: Keying| {
        let Some(other) = finding.others.iter().find(|other| other.keying == wanted) else {
            let own = Alternative {
                keying,
                outcome: Some(finding.outcome),
                reason: finding.reason.clone(),
                after_text: after_text.clone(),
            };
            return (wanted == keying && !finding.others.is_empty()).then_some(own);
        };
        let after_text =
            other.after.as_deref().map(|value| shown(value, finding.secret || other.secret));
        Some(Alternative {
            keying: wanted,
            outcome: other.outcome,
            reason: other.reason.clone(),
            after_text,
        })
    };
    let both = finding.before.as_deref().zip(finding.after.as_deref()).filter(|_| !finding.secret);
    Entry {
        entry: number,
        view: finding.path.clone(),
        view_id: finding.view,
        ordinal: finding.ordinal,
        name: finding.name.clone(),
        type_name: finding.type_name.clone(),
        location: finding.location.clone(),
        outcome: finding.outcome,
        reason: finding.reason.clone(),
        old_key: finding.old_key.clone(),
        new_key: finding.new_key.clone(),
        before: raw(&before_text),
        after: raw(&after_text),
        differences: both.map(|(before, after)| differences(before, after)).unwrap_or_default(),
        secret: finding.secret,
        guessed: finding.guessed,
        waiting: finding.waiting,
        lost: finding.lost.clone(),
        offered: finding.offered,
        keyings: Keying::ALL.into_iter().filter_map(alternative).collect(),
        before_text,
        after_text,
    }
}
