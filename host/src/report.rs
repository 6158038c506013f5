//! `devhost report`.

use anyhow::Result;
use console::style;
use devhost_core::api::{Command, Entry, Outcome, Report, Summary};
use devhost_core::permits::Mode;
use devhost_core::terminal::{clean, entry_line, headline, problem_text, task_lines};

use super::connection::Connection;
use super::{arguments, print, print_json};

pub fn run(arguments: &arguments::Report) -> Result<()> {
    let mut connection = Connection::open(&arguments.app, Mode::Command)?;
    if arguments.timeline {
        let reloads: Vec<Summary> = connection.ask(Command::Timeline, "reloads")?;
        if arguments.json {
            return print_json(&serde_json::json!({ "reloads": reloads }));
        }
        let line = |summary: &Summary| {
            format!("{}  {}, {}", headline(summary), summary.keying.name(), ago(summary.time))
        };
        return reloads.iter().rev().try_for_each(|summary| print(&line(summary)));
    }

    let mut report: Report =
        connection.ask(Command::Report { reload: arguments.reload }, "report")?;
    let search = arguments.search.as_deref().unwrap_or_default().to_lowercase();
    report.entries.retain(|entry| {
        (arguments.outcome.is_empty() || arguments.outcome.contains(&entry.outcome))
            && format!("{}.{}", entry.view, entry.name).to_lowercase().contains(&search)
    });
    if arguments.json {
        return print_json(&report);
    }
    print_report(&report, arguments.compare)?;
    if arguments.reload.is_none() {
        let reloads: Vec<Summary> = connection.ask(Command::Timeline, "reloads")?;
        if let Some(later) = reloads
            .first()
            .filter(|last| last.problem.is_some() && last.reload > report.summary.reload)
        {
            print(&format!(
                "since then, reload {0} failed; `devhost report --reload {0}` says why",
                later.reload
            ))?;
        }
    }
    Ok(())
}

/// Whether there is more to say of it than that it was kept.
pub fn is_notable(entry: &Entry) -> bool {
    entry.is_warning()
        || entry.offered
        || entry.outcome != Outcome::Kept
        || entry.before_text != entry.after_text
}

pub fn print_report(report: &Report, compare: bool) -> Result<()> {
    print(&format!("{}  (keying {})", headline(&report.summary), report.summary.keying.name()))?;
    if let Some(problem) = &report.summary.problem {
        print(&problem_text(problem, None))?;
    }
    report.entries.iter().try_for_each(|entry| {
        print(&entry_line(entry))?;
        if compare { print_keyings(entry) } else { Ok(()) }
    })?;
    task_lines(&report.summary).try_for_each(|lines| print(&lines))
}

fn print_keyings(entry: &Entry) -> Result<()> {
    entry.keyings.iter().try_for_each(|other| {
        let outcome = other.outcome.map_or("unknown", Outcome::name);
        print(&format!(
            "      {:<15}  {outcome:<8}  {}",
            other.keying.name(),
            style(clean(&other.reason)).dim()
        ))
    })
}

pub fn ago(time: u64) -> String {
    let elapsed = std::time::Duration::from_millis(devhost_core::store::now().saturating_sub(time));
    format!("{} ago", indicatif::HumanDuration(elapsed))
}
