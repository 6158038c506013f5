//! Writes each reload to the history and the terminal.

use std::collections::HashMap;

use devhost_protocol::ViewId;

use crate::api::{Cause, Outcome, Problem, ProblemKind, Summary, TaskFate, Way};
use crate::inspect;
use crate::ledger::{Change, Ledger};
use crate::pipeline::SaveKind;
use crate::preview::Plan;
use crate::reconnect::{self, Comparison, Finding};
use crate::store::{self, Record, Store};
use crate::tabs::Scope;
use crate::terminal::Terminal;

pub struct Timeline {
    store: Store,
    /// The preview, as the terminal names it.
    label: Option<String>,
    /// What becomes of a copy's values and tasks is no news, since the original keeps them.
    is_copy: bool,
    /// In a shipped app, the title of a start of this release.
    release: Option<String>,
    /// The reload that started the running app. Its report grows as waiting values reconnect.
    running: Option<Record>,
    /// Waiting values that proved to be kept. Scrolling a list makes these at every frame, so they
    /// go into the report only when it is needed.
    checked: HashMap<(ViewId, String), Finding>,
}

impl Timeline {
    pub fn open(store: Store, scope: &Scope, release: Option<&str>) -> Self {
        let label = match &scope.instance {
            Some(cookie) if release.is_some() => {
                Some(format!("visitor {}", store::visitor_id(cookie)))
            }
            _ => (*scope != Scope::default()).then(|| scope.to_string()),
        };
        Self {
            release: release.map(|release| format!("start of release {release}")),
            label,
            is_copy: scope.original().is_some(),
            store,
            running: None,
            checked: HashMap::new(),
        }
    }

    pub fn add(
        &mut self,
        terminal: &Terminal,
        number: u32,
        plan: &Plan,
        findings: Vec<Finding>,
        before: &Ledger,
        changes: &[Change],
    ) {
        if self.is_copy {
            return;
        }
        self.flush();
        let summary = self.summarise(number, plan, &findings, None);
        let record = Record { summary: summary.clone(), findings };
        if let Some(first) = self.repeated_start(&record) {
            self.store.commit(changes, &[]);
            self.running = Some(first);
            return;
        }
        self.store.add_reload(&record, Some(before), changes);

        // On a first start every value is new, which is no news.
        let had_state = before.value_count() > 0;
        let notable = |finding: &Finding| {
            inspect::is_news(finding)
                || finding.outcome != Outcome::Kept
                    && (had_state || finding.outcome != Outcome::New)
        };
        let entries = inspect::entries(summary.keying, &record.findings, notable);
        // A visitor's arrival is no news.
        if self.release.is_none()
            || ends_a_task(&summary)
            || entries.iter().any(|entry| entry.before.is_some())
        {
            terminal.reload(self.label.as_deref(), &summary, &entries);
        }
        if plan.shown.is_some() {
            self.running = Some(record);
        }
    }

    /// Each visit starts a shipped app anew. One that changes nothing stays out of the history,
    /// where it would hide the last release from a report and an undo, and soon push it out. Gives
    /// the earlier start that it repeats.
    fn repeated_start(&self, Record { summary, findings }: &Record) -> Option<Record> {
        let quiet = |finding: &Finding| {
            !inspect::is_news(finding)
                && (finding.outcome == Outcome::Kept || finding.before.is_none())
        };
        let release = self
            .release
            .as_ref()
            .filter(|_| summary.cause != Cause::Command && !ends_a_task(summary))?;
        let starts = self.store.timeline().ok()?.into_iter();
        let mut starts = starts.filter(|item| item.problem.is_none() && item.cause == Cause::Start);
        let summary =
            starts.next().filter(|last| last.title == *release && findings.iter().all(quiet))?;
        Some(Record { findings: self.store.findings(summary.reload).ok()?, summary })
    }

    pub fn add_failure(
        &mut self,
        terminal: &Terminal,
        number: u32,
        plan: &Plan,
        problem: &Problem,
        coloured: Option<&str>,
    ) {
        let record = Record {
            summary: self.summarise(number, plan, &[], Some(problem.clone())),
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
            // An edit in place has put those of the views that it left alone in between.
            let mut verdicts: HashMap<_, _> = comparison.into_iter().collect();
            for finding in record.findings.iter_mut().filter(|finding| finding.others.is_empty()) {
                finding.others = verdicts.remove(&finding.identity()).unwrap_or_default();
            }
            self.store.amend_reload(record);
        }
    }

    /// Adds what became of values that reconnected after the first frame. Gives whether that
    /// changes the report.
    pub fn add_late_findings(&mut self, terminal: &Terminal, findings: Vec<Finding>) -> bool {
        let Some(record) = &mut self.running else { return false };
        let (news, mut checked): (Vec<_>, Vec<_>) = findings.into_iter().partition(|finding| {
            inspect::is_news(finding) || !matches!(finding.outcome, Outcome::Kept | Outcome::New)
        });
        let awaited = record.summary.marks.waiting > 0;
        checked.retain(|finding| awaited && finding.outcome == Outcome::Kept && !finding.waiting);
        let changed = !(news.is_empty() && checked.is_empty());
        self.checked.extend(
            checked.into_iter().map(|finding| ((finding.view, finding.name.clone()), finding)),
        );
        if !news.is_empty() {
            let entries = inspect::entries(record.summary.keying, &news, |_| true);
            terminal.late_entries(self.label.as_deref(), &entries);
            reconnect::amend(&mut record.findings, news);
            self.write_running();
        }
        changed
    }

    /// Brings the history up to date, before it is read or added to.
    pub fn flush(&mut self) {
        if !self.checked.is_empty() {
            self.write_running();
        }
    }

    fn write_running(&mut self) {
        let mut checked = std::mem::take(&mut self.checked);
        let Some(Record { summary, findings }) = &mut self.running else { return };
        for finding in findings.iter_mut().filter(|finding| finding.waiting) {
            match checked.remove(&(finding.view, finding.name.clone())) {
                Some(late) if finding.outcome == Outcome::Kept && !inspect::is_news(finding) => {
                    *finding = late
                }
                // What the edit itself did to the value still stands.
                Some(_) => finding.waiting = false,
                None => {}
            }
        }
        (summary.counts, summary.marks) = (reconnect::counts(findings), inspect::tally(findings));
        self.running.iter().for_each(|record| self.store.amend_reload(record));
    }

    fn summarise(
        &self,
        number: u32,
        plan: &Plan,
        findings: &[Finding],
        problem: Option<Problem>,
    ) -> Summary {
        Summary {
            reload: number,
            time: store::now(),
            cause: plan.cause,
            title: (self.release.clone().filter(|_| plan.cause == Cause::Start))
                .unwrap_or_else(|| plan.title.clone()),
            files: plan.save.files.clone(),
            duration_ms: plan
                .shown
                .unwrap_or_else(std::time::Instant::now)
                .duration_since(plan.save.noticed)
                .as_secs_f64()
                * 1000.0,
            stages: plan.save.stages.clone(),
            way: match plan.save.kind {
                SaveKind::First => None,
                SaveKind::Instant { .. } => Some(Way::NoCompiler),
                SaveKind::Patched => Some(Way::Patch),
                SaveKind::Compiled => Some(Way::WholeBuild),
            },
            why: plan.save.why.clone(),
            keying: plan.rules.keying,
            counts: reconnect::counts(findings),
            marks: inspect::tally(findings),
            tasks: plan.tasks.clone(),
            problem,
        }
    }
}

fn ends_a_task(summary: &Summary) -> bool {
    summary.tasks.iter().any(|task| task.fate == TaskFate::Ended)
}

impl Drop for Timeline {
    fn drop(&mut self) {
        self.flush();
    }
}
