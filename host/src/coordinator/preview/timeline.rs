//! Numbers the reloads, and writes each to the history and the terminal.

use super::reload::Plan;
use crate::api::{Outcome, Problem, Summary};
use crate::inspect;
use crate::ledger::{Change, Ledger};
use crate::reconnect::{self, Comparison, Finding};
use crate::store::{self, Record, Store};
use crate::terminal::Terminal;

pub struct Timeline {
    store: Store,
    last_number: u32,
    /// The reload that started the running app. Its report grows as waiting values reconnect.
    running: Option<Record>,
}

impl Timeline {
    pub fn open(store: Store) -> Self {
        Self {
            last_number: store.last_reload(),
            store,
            running: None,
        }
    }

    pub fn next_number(&self) -> u32 {
        self.last_number + 1
    }

    pub fn add(
        &mut self,
        terminal: &Terminal,
        plan: &Plan,
        findings: Vec<Finding>,
        before: &Ledger,
        changes: &[Change],
    ) -> Summary {
        let summary = self.summarise(plan, &findings, None);
        let record = Record {
            summary: summary.clone(),
            findings,
        };
        self.store.add_reload(&record, Some(before), changes);

        // On a first start every value is new, which is no news.
        let had_state = before.value_count() > 0;
        let notable = |finding: &Finding| {
            finding.outcome != Outcome::Kept && (had_state || finding.outcome != Outcome::New)
        };
        terminal.reload(
            &summary,
            &inspect::entries(summary.keying, &record.findings, notable),
        );
        if plan.shown.is_some() {
            self.running = Some(record);
        }
        summary
    }

    pub fn add_failure(&mut self, terminal: &Terminal, plan: &Plan, problem: &Problem) {
        let record = Record {
            summary: self.summarise(plan, &[], Some(problem.clone())),
            findings: Vec::new(),
        };
        self.store.add_reload(&record, None, &[]);
        terminal.reload(&record.summary, &[]);
    }

    pub fn add_comparison(&mut self, comparison: Comparison) {
        if let Some(record) = &mut self.running {
            record
                .findings
                .iter_mut()
                .zip(comparison)
                .for_each(|(finding, others)| finding.others = others);
            self.store.amend_reload(record);
        }
    }

    /// Adds what became of values that reconnected after the first frame. Gives whether any did
    /// other than the report had said, which is that they are kept.
    pub fn add_late_findings(&mut self, terminal: &Terminal, mut findings: Vec<Finding>) -> bool {
        findings.retain(|finding| !matches!(finding.outcome, Outcome::Kept | Outcome::New));
        let Some(record) = self.running.as_mut().filter(|_| !findings.is_empty()) else {
            return false;
        };
        terminal.entries(&inspect::entries(record.summary.keying, &findings, |_| {
            true
        }));
        reconnect::amend(&mut record.findings, findings);
        record.summary.counts = reconnect::counts(&record.findings);
        self.store.amend_reload(record);
        true
    }

    fn summarise(
        &mut self,
        plan: &Plan,
        findings: &[Finding],
        problem: Option<Problem>,
    ) -> Summary {
        self.last_number += 1;
        Summary {
            reload: self.last_number,
            time: store::now(),
            cause: plan.cause,
            title: plan.title.clone(),
            files: plan.save.files.clone(),
            duration_ms: plan
                .shown
                .unwrap_or_else(std::time::Instant::now)
                .duration_since(plan.save.noticed)
                .as_secs_f64()
                * 1000.0,
            stages: plan.save.stages.clone(),
            keying: plan.rules.keying,
            counts: reconnect::counts(findings),
            problem,
        }
    }
}
