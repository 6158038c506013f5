//! What a reload did with one value. History keeps these as JSON.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use devhost_protocol::{Location, Value, ViewId};
use serde::{Deserialize, Serialize};

use crate::api::{Count, Keying, Outcome};
use crate::ledger::{Ledger, Paths, Slot};

/// A slot of the ledger from before the reload: its view, and its index in `all_slots`.
pub type Origin = (ViewId, usize);

/// Tells a finding from the others of its reload.
pub type Identity = (ViewId, usize, Option<Origin>, Outcome);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    pub view: ViewId,
    pub path: String,
    pub name: String,
    pub ordinal: usize,
    pub type_name: String,
    pub location: Location,
    pub outcome: Outcome,
    pub reason: String,
    pub old_key: Option<String>,
    pub new_key: Option<String>,
    /// Where `before` was stored.
    pub origin: Option<Origin>,
    pub before: Option<Arc<Value>>,
    pub after: Option<Arc<Value>>,
    pub secret: bool,
    /// Whether the evidence left it open that the value is this declaration's.
    #[serde(default)]
    pub guessed: bool,
    /// Whether its view is off screen, so that the outcome is yet to be checked.
    #[serde(default)]
    pub waiting: bool,
    /// The paths of the parts that the user had changed, and that did not come through.
    #[serde(default)]
    pub lost: Vec<String>,
    /// Whether the initial value has changed outside the initialiser, so that a reset would show it.
    #[serde(default)]
    pub offered: bool,
    /// What the other keyings would have done.
    #[serde(default)]
    pub others: Vec<Verdict>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Verdict {
    pub keying: Keying,
    /// None where it is unknown.
    pub outcome: Option<Outcome>,
    pub reason: String,
    pub after: Option<Arc<Value>>,
    pub secret: bool,
}

impl Finding {
    /// A finding about a slot as it now stands, with no past.
    pub fn about(view: ViewId, slot: &Slot, outcome: Outcome, reason: String) -> Self {
        Self {
            view,
            path: String::new(),
            name: slot.name().into(),
            ordinal: slot.ordinal,
            type_name: slot.type_name().unwrap_or_default().into(),
            location: slot.declaration.location.clone(),
            outcome,
            reason,
            old_key: None,
            new_key: None,
            origin: None,
            before: None,
            after: slot.value().cloned(),
            secret: slot.is_secret(),
            guessed: false,
            waiting: false,
            lost: Vec::new(),
            offered: false,
            others: Vec::new(),
        }
    }

    pub(super) fn with_past(mut self, keying: Keying, origin: Origin, past: &Slot) -> Self {
        self.old_key = Some(key(keying, past));
        self.origin = Some(origin);
        self.before = past.value().cloned();
        self.secret |= past.is_secret();
        self
    }

    /// A finding about a value that was only put aside.
    pub(super) fn held(
        keying: Keying,
        origin: Origin,
        slot: &Slot,
        outcome: Outcome,
        reason: &str,
    ) -> Self {
        let mut finding =
            Self::about(origin.0, slot, outcome, reason.into()).with_past(keying, origin, slot);
        match outcome {
            Outcome::Parked => finding.after = None,
            _ => (finding.new_key, finding.waiting) = (finding.old_key.clone(), true),
        }
        finding
    }

    pub fn identity(&self) -> Identity {
        (self.view, self.ordinal, self.origin, self.outcome)
    }

    /// Visits every value that it holds.
    pub fn for_each_value(&mut self, visit: impl FnMut(&mut Arc<Value>)) {
        let others = self.others.iter_mut().filter_map(|verdict| verdict.after.as_mut());
        self.before.iter_mut().chain(&mut self.after).chain(others).for_each(visit);
    }
}

/// A slot's key, in a keying's own terms.
pub(super) fn key(keying: Keying, slot: &Slot) -> String {
    match keying {
        Keying::Tracked => slot.name().into(),
        Keying::Ordinal => format!("slot {}", slot.ordinal),
        Keying::SourceLocation => slot.declaration.location.to_string(),
    }
}

/// Adds what was found when a waiting value reconnected, in place of what was said while it waited.
pub fn amend(findings: &mut Vec<Finding>, late: Vec<Finding>) {
    let identity =
        |finding: &Finding| finding.origin.ok_or_else(|| (finding.view, finding.name.clone()));
    let earlier: HashMap<_, _> = findings.iter().map(identity).zip(0..).collect();
    for finding in late {
        match earlier.get(&identity(&finding)) {
            Some(&index) => findings[index] = finding,
            None => findings.push(finding),
        }
    }
}

pub fn counts(findings: &[Finding]) -> Vec<Count> {
    let mut counts = BTreeMap::new();
    for finding in findings {
        *counts.entry(finding.outcome).or_default() += 1;
    }
    counts.into_iter().map(|(outcome, count)| Count { outcome, count }).collect()
}

/// One finding for each value at or below a view, for when the user throws them away.
pub fn discarded(ledger: &Ledger, top: ViewId, reason: &str) -> Vec<Finding> {
    let mut paths = Paths::new(ledger);
    let mut findings = Vec::new();
    for view in ledger.subtree(top) {
        for slot in view.all_slots().filter(|slot| slot.value().is_some()) {
            let mut finding = Finding::about(view.id, slot, Outcome::Reset, reason.into());
            (finding.path, finding.before) = (paths.of(view.id), finding.after.take());
            findings.push(finding);
        }
    }
    findings
}

/// A declaration whose value was thrown away looks new to a reload. This gives it its past back.
pub fn with_discarded(mut findings: Vec<Finding>, discarded: &[Finding]) -> Vec<Finding> {
    if discarded.is_empty() {
        return findings;
    }
    let fresh = findings.iter().enumerate().filter(|(_, finding)| finding.outcome == Outcome::New);
    let mut fresh: HashMap<_, _> = fresh
        .map(|(index, finding)| ((finding.path.clone(), finding.name.clone()), index))
        .collect();
    for old in discarded {
        match fresh.remove(&(old.path.clone(), old.name.clone())).map(|index| &mut findings[index])
        {
            Some(new) => {
                (new.outcome, new.reason, new.before) =
                    (old.outcome, old.reason.clone(), old.before.clone());
                new.secret |= old.secret;
            }
            None => findings.push(old.clone()),
        }
    }
    findings
}
