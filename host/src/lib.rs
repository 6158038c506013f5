//! The command line: parses it, runs the command, and turns an error into a message and an exit code.
#![deny(unsafe_code)]

mod arguments;
mod check;
mod connection;
mod drive;
mod mcp;
mod place;
mod report;
mod scaffold;
mod serve;
mod ship;
mod state;
mod tree;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};
use console::style;
use devhost_core::advice::Advice;
use devhost_core::bundle::Bundle;
use devhost_core::terminal::{clean, clean_json, only_colours};

use arguments::{Bundled, BundledVerb, Cli, Verb};

/// Exits with 0 on success, 1 on a failure, and 2 on a mistake in the arguments.
pub fn main() -> ExitCode {
    let Err(error) = run() else {
        return ExitCode::SUCCESS;
    };
    if is_closed_output(&error) {
        return ExitCode::SUCCESS;
    }
    eprintln!(
        "{}: {}",
        style("error").red().bold().for_stderr(),
        only_colours(&format!("{error:#}"))
    );
    if let Some(advice) = error.downcast_ref::<Advice>() {
        eprintln!("  {}: {}", style("help").cyan().for_stderr(), clean(&advice.help));
    }
    ExitCode::FAILURE
}

fn run() -> Result<()> {
    if let Some(bundle) = Bundle::own()? {
        let Bundled { visit, verb } = Bundled::parse();
        return match verb {
            None => ship::serve(bundle.project, &bundle.release, visit),
            Some(BundledVerb::Report(arguments)) => report::run(&arguments),
            Some(BundledVerb::State(arguments)) => state::run(arguments),
        };
    }
    match Cli::parse().verb {
        Verb::New { dir } => scaffold::new::run(&dir),
        Verb::Init(folder) => scaffold::init::run(folder.path()),
        Verb::Upgrade(folder) => scaffold::upgrade::run(&folder.project()?),
        Verb::Watch(arguments) => serve::watch(arguments),
        Verb::Run(arguments) => ship::run(arguments),
        Verb::Build(arguments) => ship::build(arguments),
        Verb::Check(arguments) => check::run(&arguments),
        Verb::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "devhost", &mut script);
            Ok(std::io::stdout().write_all(&script)?)
        }
        Verb::Report(arguments) => report::run(&arguments),
        Verb::State(arguments) => state::run(arguments),
        Verb::Drive(command) => drive::run(command),
        Verb::Mcp(folder) => mcp::run(folder.project()?),
        Verb::Tree { app, json } => tree::run(&app, json),
    }
}

/// `devhost state | head` is no failure.
fn is_closed_output(error: &anyhow::Error) -> bool {
    let error = error.downcast_ref::<std::io::Error>();
    error.is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
}

/// The caller has made the text safe for a terminal.
fn print(text: &str) -> Result<()> {
    Ok(writeln!(std::io::stdout().lock(), "{text}")?)
}

fn print_json(document: &impl serde::Serialize) -> Result<()> {
    print(&clean_json(&serde_json::to_string_pretty(document)?))
}

/// A path as the user would type it in a shell.
fn shell_word(path: &Path) -> String {
    let path = path.to_string_lossy();
    clean(&shlex::try_quote(&path).unwrap_or(path.clone())).into_owned()
}
