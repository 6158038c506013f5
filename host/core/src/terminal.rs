//! All that the host prints while it runs.
//!
//! The app's output, its values and its source pass through here, so control characters are made
//! visible, and only colours get through.

use std::borrow::Cow;
use std::io::Write;

use console::{Style, style};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;
use serde_json::json;

use crate::api::{
    Count, Entry, Marks, Outcome, Problem, Progress, Summary, TaskEntry, TaskFate, Way,
};

/// Beyond this many lines for one reload, the rest are left to `devhost report`.
const MAX_LINES: usize = 200;
const MAX_VALUE: usize = 60;
const MAX_PARTS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Voice {
    Text,
    /// One JSON object a line, each with its kind in `event`.
    Json,
    /// For a host that only serves one command.
    Quiet,
}

pub struct Terminal {
    voice: Voice,
    bar: Option<ProgressBar>,
}

impl Terminal {
    pub fn new(voice: Voice) -> Self {
        Self { voice, bar: None }
    }

    pub fn serving(&self, app: &str, url: &str) {
        self.emit("serving", || json!({ "app": app, "url": url }));
        self.print(&format!(
            "{} is at {}",
            style(clean(app)).bold(),
            style(url).cyan().underlined()
        ));
    }

    pub fn building(&self) {
        self.emit("building", || json!({}));
    }

    pub fn progress(&mut self, progress: Option<&Progress>) {
        let Some(progress) = progress else {
            return self.bar.take().iter().for_each(ProgressBar::finish_and_clear);
        };
        self.emit("progress", || progress);
        if self.voice == Voice::Json {
            return;
        }
        if self.bar.is_none() && !console::user_attended_stderr() {
            self.print("building with cargo");
        }
        let bar = self.bar.get_or_insert_with(|| {
            let template =
                ProgressStyle::with_template("building [{bar:30}] {pos}/{len}  {wide_msg}");
            ProgressBar::no_length()
                .with_style(template.expect("the template is valid").progress_chars("=> "))
        });
        bar.set_length(progress.total.into());
        bar.set_position(progress.done.into());
        bar.set_message(clean(&progress.current).into_owned());
    }

    /// `entries` are those that were not kept, or are warnings.
    pub fn reload(&self, preview: Option<&str>, summary: &Summary, entries: &[Entry]) {
        self.emit("reload", || Entries { preview, summary: Some(summary), entries });
        let label = preview.map(|preview| format!("[{}] ", clean(preview))).unwrap_or_default();
        self.print(&format!("{label}{}", headline(summary)));
        self.print_entries(entries);
        task_lines(summary).for_each(|lines| self.print(&lines));
    }

    /// What became of values that reconnected after their reload's first frame.
    pub fn late_entries(&self, preview: Option<&str>, entries: &[Entry]) {
        self.emit("reconnected", || Entries { preview, summary: None, entries });
        self.print_entries(entries);
    }

    fn print_entries(&self, entries: &[Entry]) {
        entries.iter().take(MAX_LINES).for_each(|entry| self.print(&entry_line(entry)));
        if entries.len() > MAX_LINES {
            self.print(&format!(
                "  and {} more; `devhost report` lists them all",
                entries.len() - MAX_LINES
            ));
        }
    }

    /// `coloured` stands in for the diagnostics, where rustc coloured them.
    pub fn problem(&self, problem: &Problem, coloured: Option<&str>) {
        self.emit("problem", || problem);
        self.print(&problem_text(problem, coloured));
    }

    pub fn warning(&self, text: &str) {
        self.emit("warning", || json!({ "text": text }));
        let line = format!("{}: {}", style("warning").yellow().bold(), clean(text));
        if self.voice == Voice::Quiet { eprintln!("{line}") } else { self.print(&line) }
    }

    pub fn note(&self, text: &str) {
        if self.voice == Voice::Quiet {
            eprintln!("{}", clean(text))
        } else {
            self.print(&clean(text))
        }
    }

    pub fn output(&self, line: &str) {
        self.emit("output", || json!({ "text": line }));
        self.print(&only_colours(line));
    }

    fn emit<T: Serialize>(&self, event: &str, fields: impl FnOnce() -> T) {
        #[derive(Serialize)]
        struct Event<'a, T> {
            event: &'a str,
            #[serde(flatten)]
            fields: T,
        }
        if self.voice == Voice::Json {
            write_line(&clean_json(
                &serde_json::to_string(&Event { event, fields: fields() })
                    .expect("events always encode"),
            ));
        }
    }

    fn print(&self, text: &str) {
        match &self.bar {
            _ if self.voice != Voice::Text => {}
            Some(bar) => bar.suspend(|| write_line(text)),
            None => write_line(text),
        }
    }
}

#[derive(Serialize)]
struct Entries<'a> {
    preview: Option<&'a str>,
    #[serde(flatten)]
    summary: Option<&'a Summary>,
    entries: &'a [Entry],
}

/// A closed pipe must not stop the preview.
fn write_line(text: &str) {
    let _ = writeln!(std::io::stdout().lock(), "{text}");
}

/// `reload 12  src/profile.rs  148 ms  5 kept, 1 reset`
pub fn headline(summary: &Summary) -> String {
    let what = match summary.files.as_slice() {
        [] => summary.title.clone(),
        [file] => file.clone(),
        [first, rest @ ..] => format!("{first} and {} more", rest.len()),
    };
    let Marks { guessed, waiting, lost, .. } = summary.marks;
    let outcomes = summary.counts.iter().rev().flat_map(|&Count { outcome, count }| {
        let unchecked = if outcome == Outcome::Kept { waiting.min(count) } else { 0 };
        [(count - unchecked, paint(outcome)), (unchecked, "waiting".into())]
    });
    let warnings = [(lost, "with parts lost"), (guessed, "guessed")]
        .map(|(count, words)| (count, style(words).yellow().to_string()));
    let ended = summary.tasks.iter().filter(|task| task.fate == TaskFate::Ended);
    let ended: u32 = ended.map(|task| task.count).sum();
    let words = style(if ended == 1 { "task ended" } else { "tasks ended" }).yellow().to_string();
    let counts = outcomes.chain(warnings).chain([(ended, words)]).filter(|(count, _)| *count > 0);
    let counts: Vec<_> = counts.map(|(count, words)| format!("{count} {words}")).collect();
    let result = match (&summary.problem, counts.is_empty()) {
        (Some(_), _) => style("failed").red().to_string(),
        (None, true) => "no state".into(),
        (None, false) => counts.join(", "),
    };
    let instant = if summary.way == Some(Way::NoCompiler) { " (instant)" } else { "" };
    let number = style(format!("reload {}", summary.reload)).bold();
    format!("{number}  {}  {:.0} ms{instant}  {result}", clean(&what), summary.duration_ms)
}

pub fn entry_line(entry: &Entry) -> String {
    let values =
        match (entry.before_text.as_deref().map(shorten), entry.after_text.as_deref().map(shorten))
        {
            (Some(before), Some(after)) if before != after => format!("{before} -> {after}"),
            (before, after) => after.or(before).unwrap_or_default(),
        };
    let path = format!("{}.{}", entry.view, entry.name);
    let outcome = match (entry.outcome, entry.waiting) {
        (Outcome::Kept, true) => "waiting".into(),
        (outcome, true) => format!("{}, waiting", paint(outcome)),
        (outcome, false) => paint(outcome),
    };
    let guessed =
        if entry.guessed { format!(", {}", style("guessed").yellow()) } else { String::new() };
    let what = format!("{path}  {}", entry.reason);
    let mut lines =
        format!("  {outcome}{guessed}  {}  {}", clean(&what), style(clean(&values)).dim());
    if !entry.lost.is_empty() {
        let mut parts: Vec<_> = entry
            .lost
            .iter()
            .take(MAX_PARTS)
            .map(|part| format!("`{}`", clean(&shorten(part))))
            .collect();
        parts.extend(
            (entry.lost.len() > MAX_PARTS)
                .then(|| format!("and {} more", entry.lost.len() - MAX_PARTS)),
        );
        lines += &format!("\n    {}: {}", style("lost").yellow(), parts.join(", "));
    }
    if entry.guessed {
        let path = shlex::try_quote(&path).unwrap_or_default();
        lines += &format!("\n    not the same? devhost state decline {}", clean(&path));
    }
    lines
}

/// The lines for each entry of a reload's `tasks`.
pub fn task_lines(summary: &Summary) -> impl Iterator<Item = String> {
    summary.tasks.iter().map(|task| {
        let TaskEntry { fate, view, location, count, values } = task;
        let (word, what) = match fate {
            TaskFate::Ended => (style("ended").yellow(), "had not finished"),
            TaskFate::Restarted => (style("restarted").cyan(), "began again"),
            TaskFate::Reappeared => {
                (style("restarted").cyan(), "ran again; what it set up was gone")
            }
        };
        let kind = if *fate == TaskFate::Reappeared { "`on_appear`" } else { "task" };
        let others = if *count > 1 { format!(" ({count} of them)") } else { String::new() };
        let line = format!("{view}  the {kind} at {location} {what}{others}");
        let mut lines = format!("  {word}  {}", clean(&line));
        for value in values {
            let (before, after) = (shorten(&value.before_text), shorten(&value.after_text));
            let line = match value.put_back {
                true => format!("put back {}  {after} -> {before}", value.path),
                false => format!("its handler wrote {}  {before} -> {after}", value.path),
            };
            lines += &format!("\n    {}", clean(&line));
        }
        if task.left_values() {
            lines += &format!("\n    stuck? devhost state put-back --reload {}", summary.reload);
        }
        lines
    })
}

pub fn problem_text(problem: &Problem, coloured: Option<&str>) -> String {
    let plain = || {
        problem
            .diagnostics
            .iter()
            .map(|diagnostic| diagnostic.rendered.as_str())
            .collect::<Vec<_>>()
            .join("\n\n")
    };
    let details = only_colours(coloured.map_or_else(plain, Into::into).trim_end());
    let help =
        problem.help.iter().map(|help| format!("\n  {}: {}", style("help").cyan(), clean(help)));
    let text = format!("{}: {}\n{details}", style("error").red().bold(), clean(&problem.title));
    help.fold(text.trim_end().to_string(), |text, help| text + &help)
}

fn paint(outcome: Outcome) -> String {
    let style = match outcome {
        Outcome::Crossed => Style::new().red().bold(),
        Outcome::Reset | Outcome::Parked => Style::new().yellow(),
        Outcome::Kept => Style::new(),
        Outcome::Migrated | Outcome::Restored | Outcome::New => Style::new().cyan(),
    };
    style.apply_to(outcome.name()).to_string()
}

fn shorten(text: &str) -> String {
    crate::values::shortened(text, MAX_VALUE)
}

fn is_unsafe(c: char) -> bool {
    (c.is_control() && c != '\t') || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Makes text safe for one line of a terminal.
pub fn clean(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return text.into();
    }
    text.chars()
        .map(|c| if is_unsafe(c) { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// Makes lines safe, but lets colours through where colours are on.
pub fn only_colours(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    let mut painted = false;
    for (piece, is_code) in console::AnsiCodeIterator::new(text) {
        let parameters = piece.strip_prefix("\x1b[").and_then(|code| code.strip_suffix('m'));
        if !(is_code
            && parameters
                .is_some_and(|codes| codes.chars().all(|c| c.is_ascii_digit() || c == ';')))
        {
            safe.push_str(&piece.split('\n').map(clean).collect::<Vec<_>>().join("\n"));
        } else if console::colors_enabled() {
            safe.push_str(piece);
            painted = true;
        }
    }
    if painted { safe + "\x1b[0m" } else { safe }
}

/// Makes JSON safe without changing what it means. JSON itself escapes only the C0 controls.
pub fn clean_json(json: &str) -> String {
    let escape = |c: char| {
        if is_unsafe(c) && c != '\n' { format!("\\u{:04x}", c as u32) } else { c.to_string() }
    };
    json.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_sequences_become_text() {
        assert_eq!(clean("a\x1b]0;title\x07\r\n\u{9b}2J"), r"a\u{1b}]0;title\u{7}\r\n\u{9b}2J");
        assert_eq!(
            console::strip_ansi_codes(&only_colours("\x1b[31mred\x1b[2J\nnext")),
            "red\\u{1b}[2J\nnext"
        );
        assert_eq!(clean_json("\"\u{9b}\""), r#""\u009b""#);
    }
}
