//! What a check found, as `--json` prints it and as lines for a terminal.

use std::collections::BTreeSet;

use console::style;
use devhost_core::advice::count_of;
use devhost_core::api::Problem;
use devhost_core::terminal::{clean, problem_text};
use devhost_protocol::{ColorScheme, Location};
use serde::Serialize;

const MOST_DIFF_LINES: usize = 200;
const MOST_OWNERS: usize = 3;

#[derive(Default, Serialize)]
pub struct Results {
    /// The check fails unless it is 0.
    pub findings: usize,
    /// Why nothing could be mounted.
    pub problem: Option<Problem>,
    pub views: Vec<View>,
    /// The files of previews that are gone.
    pub strays: Vec<TreeFile>,
    pub against: Vec<Against>,
}

#[derive(Default, Serialize)]
pub struct View {
    /// None for the app's root.
    pub preview: Option<String>,
    pub failures: Vec<Failure>,
    pub files: Vec<TreeFile>,
    pub warnings: BTreeSet<String>,
}

#[derive(Serialize)]
pub struct Failure {
    pub problem: Problem,
    /// The colour schemes, or the owners of the states.
    #[serde(rename = "for")]
    pub cases: Vec<String>,
}

#[derive(Serialize)]
pub struct TreeFile {
    pub file: String,
    pub status: Status,
    /// The diff, or what is wrong with the file.
    pub detail: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Same,
    Differs,
    Stray,
    Unusable,
    Written,
    Deleted,
    /// It was not written, since the tree is another on each run.
    Unsteady,
}

#[derive(Default, Serialize)]
pub struct Against {
    pub path: String,
    /// How many were tried, and how many of those are visitors'.
    pub states: usize,
    pub visitors: usize,
    pub failures: Vec<Failure>,
    pub values: Vec<Tally>,
    /// The owners of states that no view is left for.
    pub gone: Vec<String>,
}

/// One value of one state.
#[derive(Serialize)]
pub struct Verdict {
    pub value: String,
    pub location: Location,
    pub fate: Fate,
    pub reason: String,
    pub lost: BTreeSet<String>,
}

/// All the verdicts of one fate on one declaration. It has the reason of the first.
#[derive(Serialize)]
pub struct Tally {
    #[serde(flatten)]
    verdict: Verdict,
    #[serde(rename = "for")]
    owners: BTreeSet<String>,
}

/// The worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Fate {
    Reset,
    Parked,
    PartsLost,
    Guessed,
    /// It would be lost, and still has its initial value.
    Untouched,
    /// It is off screen, and nothing shows what type its declaration has now; or an export lacks it.
    Unchecked,
}

impl Results {
    pub fn count_findings(&self) -> usize {
        let views = self.views.iter().map(View::count_findings);
        let against = self.against.iter().map(Against::count_findings);
        let strays = self.strays.iter().filter(|file| file.is_finding()).count();
        usize::from(self.problem.is_some()) + strays + views.chain(against).sum::<usize>()
    }

    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(self.problem.iter().map(|it| problem_text(it, None)));
        lines.extend(self.views.iter().flat_map(View::lines));
        lines.extend(self.strays.iter().flat_map(TreeFile::lines));
        lines.extend(self.against.iter().flat_map(Against::lines));
        let mut files = self.views.iter().flat_map(|view| &view.files).chain(&self.strays);
        if files.any(|file| matches!(file.status, Status::Differs | Status::Stray)) {
            lines.push("if the trees are as they should be, run `devhost check --update`".into());
        }
        lines
    }
}

impl View {
    pub fn fail(&mut self, scheme: ColorScheme, problem: Problem) {
        Failure::add(&mut self.failures, format!("{scheme:?}").to_lowercase(), problem);
    }

    fn count_findings(&self) -> usize {
        self.failures.len() + self.files.iter().filter(|file| file.is_finding()).count()
    }

    fn lines(&self) -> Vec<String> {
        let name = clean(self.preview.as_deref().unwrap_or("app"));
        let is_bare = self.files.is_empty() && self.failures.is_empty();
        let note = style(if is_bare { "  no tree file" } else { "" }).dim();
        let mut lines = vec![format!("{}  {name}{note}", mark(self.count_findings()))];
        for failure in &self.failures {
            lines.push(format!("  in {}:", failure.cases.join(" and ")));
            lines.extend(failure.lines());
        }
        lines.extend(self.files.iter().flat_map(TreeFile::lines).map(|line| format!("  {line}")));
        let warning = |text: &String| format!("  {}: {}", style("warning").yellow(), clean(text));
        lines.extend(self.warnings.iter().map(warning));
        lines
    }
}

impl Failure {
    /// Those at one place are one failure, whatever their messages quote.
    pub fn add(failures: &mut Vec<Self>, case: String, problem: Problem) {
        let place = |it: &Problem| it.diagnostics.first().and_then(|first| first.location.clone());
        let is_same = |it: &Problem| it.title == problem.title && place(it) == place(&problem);
        match failures.iter_mut().find(|known| is_same(&known.problem)) {
            Some(known) => known.cases.push(case),
            None => failures.push(Self { problem, cases: vec![case] }),
        }
    }

    fn lines(&self) -> Vec<String> {
        problem_text(&self.problem, None).lines().map(|line| format!("    {line}")).collect()
    }
}

impl TreeFile {
    fn is_finding(&self) -> bool {
        matches!(self.status, Status::Differs | Status::Stray | Status::Unusable)
    }

    fn lines(&self) -> Vec<String> {
        let (file, detail) = (clean(&self.file), self.detail.as_deref().unwrap_or_default());
        vec![match self.status {
            Status::Same => return Vec::new(),
            Status::Differs => return diff_lines(detail),
            Status::Stray => format!("{}  {file}  its view is gone", mark(1)),
            Status::Unusable => format!("{file}: {}", clean(detail)),
            Status::Written => format!("wrote {file}"),
            Status::Deleted => format!("deleted {file}"),
            Status::Unsteady => {
                format!("did not write {file}, since the tree is another on each run")
            }
        }]
    }
}

fn diff_lines(diff: &str) -> Vec<String> {
    let paint = |line: &str| match line.as_bytes().first() {
        Some(b'-') => style(clean(line)).red().to_string(),
        Some(b'+') => style(clean(line)).green().to_string(),
        _ => clean(line).into_owned(),
    };
    let mut lines: Vec<String> = diff.lines().take(MOST_DIFF_LINES).map(paint).collect();
    let rest = diff.lines().skip(MOST_DIFF_LINES).count();
    lines.extend(
        (rest > 0).then(|| format!("and {} more; --json has them all", count_of(rest, "line"))),
    );
    lines
}

impl Against {
    pub fn add(&mut self, owner: &str, verdicts: Vec<Verdict>) {
        for mut verdict in verdicts {
            let is_same = |known: &&mut Tally| {
                let Verdict { value, location, fate, .. } = &known.verdict;
                (value, location, fate) == (&verdict.value, &verdict.location, &verdict.fate)
            };
            match self.values.iter_mut().find(is_same) {
                Some(known) => {
                    known.verdict.lost.append(&mut verdict.lost);
                    known.owners.insert(owner.into());
                }
                None => self.values.push(Tally { verdict, owners: [owner.into()].into() }),
            }
        }
    }

    /// Puts the worst first. A value that some would lose needs no word on those who never set it.
    pub fn sort(&mut self) {
        let worse = self.values.iter().filter(|it| it.verdict.fate < Fate::Untouched);
        let worse: BTreeSet<String> = worse.map(|it| it.verdict.value.clone()).collect();
        self.values
            .retain(|it| it.verdict.fate != Fate::Untouched || !worse.contains(&it.verdict.value));
        self.values.sort_by_key(|it| (it.verdict.fate, std::cmp::Reverse(it.owners.len())));
    }

    /// A preview's state is no user's, so it may go with its preview.
    fn count_findings(&self) -> usize {
        let values = self.values.iter().filter(|tally| tally.verdict.fate < Fate::Untouched);
        let is_orphaned = self.gone.iter().any(|owner| !owner.contains("::"));
        self.failures.len() + values.count() + usize::from(is_orphaned)
    }

    fn lines(&self) -> Vec<String> {
        let all = count_of(
            self.states,
            if self.visitors == self.states && self.states > 0 { "visitor" } else { "state" },
        );
        let share = |owners: Vec<&String>| {
            let named: Vec<_> = owners.iter().take(MOST_OWNERS).map(|owner| clean(owner)).collect();
            let more = if owners.len() > MOST_OWNERS { ", …" } else { "" };
            format!("{} of {all} ({}{more})", owners.len(), named.join(", "))
        };
        let mut lines =
            vec![format!("{}  against {}  {all}", mark(self.count_findings()), clean(&self.path))];
        for failure in &self.failures {
            lines.push(format!("  for {}:", share(failure.cases.iter().collect())));
            lines.extend(failure.lines());
        }
        for Tally { verdict, owners } in &self.values {
            let word = match verdict.fate {
                Fate::Reset => style("reset").red(),
                Fate::Parked => style("parked").red(),
                Fate::PartsLost => style("parts lost").red(),
                Fate::Guessed => style("guessed").yellow(),
                Fate::Untouched => style("untouched").dim(),
                Fate::Unchecked => style("unchecked").dim(),
            };
            let whose = share(owners.iter().collect());
            lines.push(format!("  {word}  {}  for {whose}", clean(&verdict.value)));
            lines.push(format!("    {}", clean(&verdict.reason)));
            let parts: Vec<_> =
                verdict.lost.iter().map(|part| format!("`{}`", clean(part))).collect();
            lines.extend((!parts.is_empty()).then(|| format!("    lost: {}", parts.join(", "))));
        }
        if !self.gone.is_empty() {
            let owners: Vec<_> = self.gone.iter().take(MOST_OWNERS).map(|it| clean(it)).collect();
            let states = count_of(self.gone.len(), "more state");
            lines.push(format!("  no view is left for {states}, such as {}", owners.join(", ")));
        }
        lines
    }
}

fn mark(findings: usize) -> String {
    if findings == 0 { style("ok    ").green() } else { style("failed").red().bold() }.to_string()
}
