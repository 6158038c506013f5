//! What rustc and cargo said about a build.

use std::path::{Path, PathBuf};

use cargo_metadata::diagnostic::{Diagnostic as Rustc, DiagnosticLevel, DiagnosticSpan};
use devhost_protocol::Location;
use serde::{Deserialize, Serialize};

use super::dep_info::resolve;
use crate::api::Diagnostic;
use crate::project::relative_to;

/// These say that a dependency's build is missing or stale, which cargo can mend.
const STALE_DEPENDENCY: [&str; 7] = ["E0460", "E0461", "E0462", "E0463", "E0464", "E0514", "E0786"];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Diagnostics {
    pub list: Vec<Diagnostic>,
    /// The same, in rustc's colours.
    pub coloured: String,
    /// Whether an error points into the source, rather than at the way that it was built.
    pub blames_the_code: bool,
    /// The files that `include_str!` and its like did not find.
    pub unreadable_files: Vec<PathBuf>,
}

/// Sorts rustc's messages as they come.
pub struct Collector<'a> {
    /// The folder in which rustc ran.
    folder: &'a Path,
    package: &'a Path,
    pub errors: Diagnostics,
    pub warnings: Diagnostics,
}

impl Diagnostics {
    pub fn from_text(text: &str) -> Self {
        let rendered = console::strip_ansi_codes(text.trim_end()).into_owned();
        let first =
            rendered.lines().find(|line| line.starts_with("error")).or(rendered.lines().next());
        let message = first
            .unwrap_or("the compiler ended without a word")
            .trim_start_matches("error: ")
            .into();
        Self {
            coloured: rendered.clone(),
            list: vec![Diagnostic { message, location: None, labels: Vec::new(), rendered }],
            ..Self::default()
        }
    }

    pub fn headline(&self) -> &str {
        self.list.first().map_or("", |diagnostic| &diagnostic.message)
    }
}

impl<'a> Collector<'a> {
    pub fn new(folder: &'a Path, package: &'a Path) -> Self {
        Self { folder, package, errors: Diagnostics::default(), warnings: Diagnostics::default() }
    }

    pub fn add(&mut self, diagnostic: Rustc) {
        let span = diagnostic.spans.iter().find(|span| span.is_primary).map(in_users_code);
        let into = match diagnostic.level {
            DiagnosticLevel::Error | DiagnosticLevel::Ice
                if !diagnostic.message.starts_with("aborting due to") =>
            {
                &mut self.errors
            }
            DiagnosticLevel::Warning if span.is_some() => &mut self.warnings,
            _ => return,
        };
        let stale = diagnostic
            .code
            .as_ref()
            .is_some_and(|code| STALE_DEPENDENCY.contains(&code.code.as_str()));
        into.blames_the_code |= span.is_some() && !stale;
        if let Some(file) = diagnostic
            .message
            .strip_prefix("couldn't read `")
            .and_then(|rest| rest.split('`').next())
        {
            into.unreadable_files.push(resolve(self.folder, file));
        }
        let labels = labels(&diagnostic);
        let coloured = diagnostic.rendered.unwrap_or_else(|| diagnostic.message.clone());
        let location = span.map(|span| Location {
            file: relative_to(&resolve(self.folder, &span.file_name), self.package),
            line: span.line_start as u32,
            column: span.column_start as u32,
        });
        // A macro may make several expressions of one, and rustc then warns of each.
        let repeats =
            |seen: &Diagnostic| seen.location == location && seen.message == diagnostic.message;
        if diagnostic.level == DiagnosticLevel::Warning && into.list.iter().any(repeats) {
            return;
        }
        into.coloured.push_str(&coloured);
        let rendered = console::strip_ansi_codes(coloured.trim_end()).into_owned();
        into.list.push(Diagnostic { message: diagnostic.message, location, labels, rendered });
    }

    /// The errors, or else what the failed command printed.
    pub fn failure(self, printed: &str) -> Diagnostics {
        if self.errors.list.is_empty() { Diagnostics::from_text(printed) } else { self.errors }
    }
}

/// The lines that say what to write, which the rendered text has far to the right or at its end.
fn labels(diagnostic: &Rustc) -> Vec<String> {
    let primary = diagnostic.spans.iter().filter(|span| span.is_primary);
    let own = primary.filter_map(|span| span.label.clone());
    let advice = diagnostic.children.iter().filter_map(|child| {
        let written = child.spans.iter().filter_map(|span| span.suggested_replacement.as_deref());
        let written = written.collect::<Vec<_>>().join(" .. ");
        match child.level {
            // The rest are about the library's own source, or its traits.
            DiagnosticLevel::Note if child.spans.is_empty() => Some(child.message.clone()),
            DiagnosticLevel::Help
                if child.spans.iter().any(|it| it.suggested_replacement.is_some()) =>
            {
                let code = Some(written.trim()).filter(|code| !code.is_empty());
                Some(
                    code.map_or(child.message.clone(), |code| {
                        format!("{}: `{code}`", child.message)
                    }),
                )
            }
            _ => None,
        }
    });
    let is_brief = |line: &String| !line.contains('\n') && !line.starts_with("required ");
    own.chain(advice).filter(is_brief).take(3).collect()
}

/// An error inside another crate's macro is best shown where the macro was called.
fn in_users_code(span: &DiagnosticSpan) -> &DiagnosticSpan {
    match &span.expansion {
        Some(expansion) if Path::new(&span.file_name).is_absolute() => {
            in_users_code(&expansion.span)
        }
        _ => span,
    }
}
