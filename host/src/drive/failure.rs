//! Why a command failed, in words for a person and as JSON for a script.

use devhost_core::advice::Advice;
use devhost_core::api::Problem;
use serde::Serialize;

use super::pick::Candidate;
use crate::{is_closed_output, print_json};

#[derive(Debug, Default, Serialize, thiserror::Error)]
#[error("{error}")]
pub struct Failure {
    pub error: String,
    pub help: Option<String>,
    pub problem: Option<Problem>,
    pub candidates: Vec<Candidate>,
    /// How many candidates are left out.
    pub more: usize,
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        let (error, help) = (problem.title.clone(), problem.help.clone());
        Self { error, help, problem: Some(problem), ..Self::default() }
    }
}

impl Failure {
    pub fn text(&self) -> String {
        let diagnostics = self.problem.iter().flat_map(|problem| &problem.diagnostics);
        let lines = std::iter::once(self.error.clone())
            .chain(diagnostics.map(|diagnostic| diagnostic.rendered.trim_end().into()))
            .chain(self.candidates.iter().map(|candidate| format!("  {candidate}")))
            .chain((self.more > 0).then(|| format!("  and {} more", self.more)));
        lines.collect::<Vec<_>>().join("\n")
    }
}

/// Prints the error's JSON if that is wanted, and gives it in the form that the terminal shows.
pub fn announce(error: anyhow::Error, json: bool) -> anyhow::Error {
    if is_closed_output(&error) {
        return error;
    }
    let failure = error.downcast::<Failure>().unwrap_or_else(|error| Failure {
        error: format!("{error:#}"),
        help: error.downcast_ref::<Advice>().map(|advice| advice.help.clone()),
        ..Failure::default()
    });
    if json {
        let _ = print_json(&failure);
    }
    match &failure.help {
        Some(help) => Advice::new(failure.text(), help).into(),
        None => anyhow::anyhow!(failure.text()),
    }
}
