//! Puts what went wrong with the app into words.

use std::time::Duration;

use devhost_protocol::Fault;

use crate::api::{Diagnostic, Problem, ProblemKind};
use crate::runner::Failure;
use crate::screen::ScreenError;

pub const FIRST_RENDER: &str = "rendering its first frame";

fn problem(kind: ProblemKind, title: String, help: &str) -> Problem {
    Problem { kind, title, diagnostics: Vec::new(), help: Some(help.into()), reset_helps: false }
}

pub fn warning(fault: &Fault) -> String {
    let place = fault.location.as_ref().map(|location| format!(" ({location})"));
    format!("{}{}", fault.message, place.unwrap_or_default())
}

pub fn failure(failure: Failure) -> Problem {
    match failure {
        Failure::NeedsBuild => problem(
            ProblemKind::Load,
            "the app cannot take its edited literals".into(),
            "save again",
        ),
        Failure::Load { message, help } => {
            problem(ProblemKind::Load, format!("the app cannot run: {message}"), &help)
        }
        Failure::Missing(file) => problem(
            ProblemKind::Load,
            format!("the app cannot run: {} is missing", file.display()),
            "build it again",
        ),
        Failure::Panic(problem) => *problem,
    }
}

/// The same code has rendered from initial values.
pub fn caused_by_state(panic: Problem) -> Problem {
    let help = "the same code runs from initial values, so the stored state is the cause; \
                mend the code, or run `devhost state reset`, which can be undone";
    Problem { help: Some(help.into()), reset_helps: true, ..panic }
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
            labels: Vec::new(),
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

pub fn no_runner(error: &str) -> Problem {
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
