//! Puts what went wrong with the app into words.

use std::time::Duration;

use devhost_protocol::Fault;

use crate::api::{Diagnostic, Problem, ProblemKind};
use crate::project::Project;
use crate::runner::Failure;
use crate::screen::ScreenError;
use crate::text_file;

pub const FIRST_RENDER: &str = "rendering its first frame";

/// One bad row of a list panics as often as there are rows.
const MAX_FAULTS: usize = 10;

fn problem(kind: ProblemKind, title: String, help: &str) -> Problem {
    Problem { kind, title, diagnostics: Vec::new(), help: Some(help.into()), reset_helps: false }
}

pub fn failure(project: &Project, failure: Failure) -> Problem {
    match failure {
        Failure::NeedsBuild => problem(
            ProblemKind::Load,
            "the app cannot take its edited literals".into(),
            "save again",
        ),
        Failure::Load { message, help } => {
            problem(ProblemKind::Load, format!("the app cannot run: {message}"), &help)
        }
        Failure::Panic { fault, reset_helps } => {
            let help = "the same code runs from initial values, so the stored state is the cause; \
                        mend the code, or run `devhost state reset`, which can be undone";
            Problem {
                help: reset_helps.then(|| help.into()),
                reset_helps,
                ..panic(project, &fault, &[])
            }
        }
    }
}

pub fn panics(project: &Project, faults: &[Fault]) -> Option<Problem> {
    faults.split_first().map(|(first, rest)| panic(project, first, rest))
}

fn panic(project: &Project, first: &Fault, rest: &[Fault]) -> Problem {
    let faults = std::iter::once(first).chain(rest).take(MAX_FAULTS);
    let mut diagnostics: Vec<_> = faults.map(|fault| diagnostic(project, fault)).collect();
    diagnostics.dedup();
    Problem {
        kind: ProblemKind::Panic,
        title: format!("{} panicked", first.during),
        diagnostics,
        help: None,
        reset_helps: false,
    }
}

/// Lays a panic out as rustc would an error, with its source line.
fn diagnostic(project: &Project, fault: &Fault) -> Diagnostic {
    let mut rendered = format!("panic: {}", fault.message);
    if let Some(location) = &fault.location {
        let gutter = " ".repeat(location.line.to_string().len());
        rendered += &format!("\n{gutter}--> {location}");
        let source = text_file::read(&project.root.join(&location.file)).unwrap_or_default();
        if let Some(line) = source.lines().nth((location.line as usize).wrapping_sub(1)) {
            let before = line.chars().take((location.column as usize).saturating_sub(1));
            let indent: String = before.map(|c| if c == '\t' { c } else { ' ' }).collect();
            rendered += &format!("\n{gutter} |\n{} | {line}\n{gutter} | {indent}^", location.line);
        }
    }
    Diagnostic { message: fault.message.clone(), location: fault.location.clone(), rendered }
}

pub fn ended(activity: &str, status: &str, tail: &[String]) -> Problem {
    let (what, help) = if tail.iter().any(|line| line.contains("has overflowed its stack")) {
        ("overflowed its stack".into(), "look for recursion that never ends; the state is kept")
    } else if status.contains("SIGABRT") {
        ("aborted".into(), "the state is kept as it was before")
    } else {
        (format!("exited ({status})"), "the state is kept as it was before")
    };
    let mut problem = problem(ProblemKind::Crash, format!("the app {what} while {activity}"), help);
    if let Some(last) = tail.iter().rfind(|line| !line.is_empty()) {
        let rendered =
            format!("its last output was:\n{}", console::strip_ansi_codes(&tail.join("\n")));
        problem.diagnostics.push(Diagnostic {
            message: console::strip_ansi_codes(last).into(),
            location: None,
            rendered,
        });
    }
    problem
}

pub fn stuck(activity: &str, patience: Duration) -> Problem {
    let title = format!(
        "the app did not answer for {} s while {activity}, so it was stopped",
        patience.as_secs()
    );
    let help = "look for an endless loop, move slow work into a task, or raise `timeout` in devhost.toml; the state is kept";
    problem(ProblemKind::Crash, title, help)
}

pub fn unshowable(error: &ScreenError) -> Problem {
    problem(
        ProblemKind::Load,
        format!("the app's frame cannot be shown: {error}"),
        "the state is kept as it was before",
    )
}

pub fn no_runner(error: &std::io::Error) -> Problem {
    problem(
        ProblemKind::Load,
        format!("a runner could not be started: {error}"),
        "if devhost or the app was moved, start devhost again",
    )
}

pub fn renamed(old: &str, new: &str) -> Problem {
    Problem {
        kind: ProblemKind::Load,
        title: format!("there is no preview `{old}` any more"),
        diagnostics: Vec::new(),
        help: Some(format!("it is now `{new}`, and its state went with it")),
        reset_helps: false,
    }
}
