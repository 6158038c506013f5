//! Lays the app's panics out as rustc would errors, each with its source line.

use std::path::Path;

use devhost_protocol::Fault;

use crate::api::{Diagnostic, Problem, ProblemKind};
use crate::text_file;

/// One bad row of a list panics as often as there are rows.
const MAX_FAULTS: usize = 10;

pub fn problem(package: &Path, first: &Fault, rest: &[Fault]) -> Problem {
    let faults = std::iter::once(first).chain(rest).take(MAX_FAULTS);
    let mut diagnostics: Vec<_> = faults.map(|fault| diagnostic(package, fault)).collect();
    diagnostics.dedup();
    Problem {
        kind: ProblemKind::Panic,
        title: format!("{} panicked", first.during),
        diagnostics,
        help: None,
        reset_helps: false,
    }
}

fn diagnostic(package: &Path, fault: &Fault) -> Diagnostic {
    let mut rendered = format!("panic: {}", fault.message);
    if let Some(location) = &fault.location {
        let gutter = " ".repeat(location.line.to_string().len());
        rendered += &format!("\n{gutter}--> {location}");
        let source = text_file::read(&package.join(&location.file)).unwrap_or_default();
        if let Some(line) = source.lines().nth((location.line as usize).wrapping_sub(1)) {
            let before = line.chars().take((location.column as usize).saturating_sub(1));
            let indent: String = before.map(|c| if c == '\t' { c } else { ' ' }).collect();
            rendered += &format!("\n{gutter} |\n{} | {line}\n{gutter} | {indent}^", location.line);
        }
    }
    Diagnostic {
        message: fault.message.clone(),
        location: fault.location.clone(),
        labels: Vec::new(),
        rendered,
    }
}
