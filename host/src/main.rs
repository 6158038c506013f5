//! The devhost binary. The commands are a library, since cargo starts a binary only when all else is built.

use std::process::ExitCode;

use devhost_core::{children, compile, runner};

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
        _ => devhost::main(),
    }
}
