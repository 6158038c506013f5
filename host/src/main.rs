//! The devhost development server. `docs/architecture.md` is the map.
#![deny(unsafe_code)]

mod advice;
mod api;
mod bundle;
mod children;
mod cli;
mod commands;
mod compile;
mod config;
mod coordinator;
mod edit;
mod environment;
mod holdings;
mod inspect;
mod ledger;
mod permits;
mod pipeline;
mod platform;
mod preview;
mod project;
mod reconnect;
mod recording;
mod runner;
mod saves;
mod screen;
mod server;
#[cfg(test)]
mod simulation;
mod store;
mod tabs;
mod terminal;
mod text_file;
mod timeline;
mod values;
mod watch;

use std::process::ExitCode;

/// One binary has several roles, so that installing it installs them all.
fn main() -> ExitCode {
    if let Some(code) = compile::wrap_cc().or_else(compile::wrap_rustc) {
        return code;
    }
    match std::env::args_os().nth(1) {
        Some(role) if role == children::RUNNER_ROLE => {
            runner::serve().map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
        }
        Some(role) if role == children::REAPER_ROLE => {
            children::reap();
            ExitCode::SUCCESS
        }
        _ => cli::main(),
    }
}
