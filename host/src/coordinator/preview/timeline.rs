//! Numbers the reloads, and writes each to the history and the terminal.

use super::reload::Plan;
use crate::api::{Outcome, Problem, ProblemKind, Summary};
use crate::coordinator::{Mode, Scope};
use crate::inspect;
use crate::ledger::{Change, Ledger};
use crate::reconnect::{self, Comparison, Finding};
use crate::store::{self, Record, Store};
use crate::terminal::Terminal;

pub struct Timeline {
    store: Store,
    /// The preview, as the terminal names it.
    label: Option<String>,
    /// Whether even a reload that lost nothing is printed. A visitor's arrival is no news.
    chatty: bool,
    last_number: u32,
    /// The reload that started the running app. Its report grows as waiting values reconnect.
    running: Option<Record>,
}

impl Timeline {
    pub fn open(store: Store, scope: &Scope, mode: Mode) -> Self {
        // A visitor's id is the key to their state, so it stays out of the log.
        let label = (*scope != Scope::default())
            .then(|| if mode.is_run() { "visitor".into() } else { scope.to_string() });
        Self {
            chatty: !mode.is_run(),
            label,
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
        let record = Record { summary: summary.clone(), findings };
        self.store.add_reload(&record, Some(before), changes);

        // On a first start every value is new, which is no news.
        let had_state = before.value_count() > 0;
        let notable = |finding: &Finding| {
            finding.outcome != Outcome::Kept && (had_state || finding.outcome != Outcome::New)
        };
        let entries = inspect::entries(summary.keying, &record.findings, notable);
        if self.chatty || entries.iter().any(|entry| entry.before.is_some()) {
            terminal.reload(self.label.as_deref(), &summary, &entries);
        }
        if plan.shown.is_some() {
            self.running = Some(record);
        }
        summary
    }

    pub fn add_failure(
        &mut self,
        terminal: &Terminal,
        plan: &Plan,
        problem: &Problem,
        coloured: Option<&str>,
    ) {
        let record = Record {
            summary: self.summarise(plan, &[], Some(problem.clone())),
            findings: Vec::new(),
        };
        self.store.add_reload(&record, None, &[]);
        // Every preview hears of a failed build, and once is enough.
        if self.label.is_none() || problem.kind != ProblemKind::Build {
            terminal.reload(self.label.as_deref(), &record.summary, &[]);
            terminal.problem(problem, coloured);
        }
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
        terminal.late_entries(
            self.label.as_deref(),
            &inspect::entries(record.summary.keying, &findings, |_| true),
        );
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
