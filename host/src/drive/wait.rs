//! `devhost wait`.

use anyhow::Result;
use devhost_core::api::{Command, Diagnostic, Outcome, Phase, Problem, Report, Status, Summary};
use serde::Serialize;

use super::arguments::Options;
use super::failure::Failure;
use super::session::{Session, Standing, doubt, warn};
use crate::print_json;
use crate::report::{is_notable, print_report};

#[derive(Serialize)]
struct Waited {
    #[serde(flatten)]
    report: Report,
    /// The reloads before it that lost, parked or guessed a value, since a command last waited.
    earlier: Vec<Summary>,
    /// What last went wrong in a handler or a task. The page shows the code all the same.
    fault: Option<Problem>,
    warnings: Vec<String>,
    compiler_warnings: Vec<Diagnostic>,
}

pub fn run(options: &Options) -> Result<()> {
    let mut session = Session::open(&options.host()?, &options.scope())?;
    let Standing { status, doubtful: mut earlier } = session.wait()?;
    if let Some(failure) = failure(&mut session, &status)? {
        earlier.iter().map(doubt).chain(status.warnings).for_each(|text| warn(&text));
        return Err(failure.into());
    }
    let mut report: Report = session.connection.ask(Command::Report { reload: None }, "report")?;
    earlier.retain(|summary| summary.reload != report.summary.reload);
    let (fault, warnings, compiler_warnings) =
        (status.problem, status.warnings, status.compiler_warnings);
    if options.json {
        return print_json(&Waited { report, earlier, fault, warnings, compiler_warnings });
    }
    // The headline counts the new values, and on a first start that is all of them.
    report.entries.retain(|entry| is_notable(entry) && entry.outcome != Outcome::New);
    print_report(&report, false)?;
    let placed = |Diagnostic { message, location, .. }| match location {
        Some(location) => format!("{message} ({location})"),
        None => message,
    };
    (earlier.iter().map(doubt))
        .chain(fault.map(|fault| Failure::from(fault).text()))
        .chain(warnings)
        .chain(compiler_warnings.into_iter().map(placed))
        .for_each(|text| warn(&text));
    Ok(())
}

fn failure(session: &mut Session, status: &Status) -> Result<Option<Failure>> {
    let problem = status.problem.clone().map(Failure::from);
    if status.phase == Phase::Failed && problem.is_some() {
        return Ok(problem);
    }
    let screen = session.screen()?;
    // The status forgets a panic at the next click, and the screen does not.
    Ok(screen.panicked_view().map(|view| {
        let (path, message) = (screen.view(view), view.name().unwrap_or_default());
        let error = format!("`{path}` panicked: {message}");
        problem.unwrap_or(Failure { error, ..Failure::default() })
    }))
}
