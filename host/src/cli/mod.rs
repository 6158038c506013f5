//! The command line: parses it, runs the command, and turns an error into a message and an exit code.

mod arguments;
mod link;
mod new;
mod report;
mod state;
mod tree;
mod watch;

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use console::style;

use arguments::{Cli, Verb};

use crate::advice::Advice;
use crate::terminal::{clean, clean_json, only_colours};

/// Exits with 0 on success, 1 on a failure, and 2 on a mistake in the arguments.
pub fn main() -> ExitCode {
    let Err(error) = run(Cli::parse().verb) else {
        return ExitCode::SUCCESS;
    };
    // `devhost state | head` is no failure.
    if error
        .downcast_ref::<std::io::Error>()
        .is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    eprintln!(
        "{}: {}",
        style("error").red().bold().for_stderr(),
        only_colours(&format!("{error:#}"))
    );
    if let Some(advice) = error.downcast_ref::<Advice>() {
        eprintln!(
            "  {}: {}",
            style("help").cyan().for_stderr(),
            clean(&advice.help)
        );
    }
    ExitCode::FAILURE
}

fn run(verb: Verb) -> Result<()> {
    match verb {
        Verb::New { dir } => new::run(&dir),
        Verb::Watch(arguments) => watch::run(arguments),
        Verb::Report(arguments) => report::run(&arguments),
        Verb::State(arguments) => state::run(arguments),
        Verb::Tree { app, json } => tree::run(&app, json),
    }
}

/// The caller has made the text safe for a terminal.
fn print(text: &str) -> Result<()> {
    Ok(writeln!(std::io::stdout().lock(), "{text}")?)
}

fn print_json(document: &impl serde::Serialize) -> Result<()> {
    print(&clean_json(&serde_json::to_string_pretty(document)?))
}
