//! The commands that drive the running app, for scripts and for `devhost mcp`.
//!
//! `session` talks to the host. `screen`, `targets`, `pick` and `entry` work out which event a label
//! comes to, and do no I/O. The host knows nothing of labels, so this works with any library.

mod actions;
mod arguments;
mod entry;
mod failure;
mod lists;
mod pick;
mod screen;
mod screenshot;
mod session;
mod targets;
mod wait;

use std::time::Duration;

use anyhow::Result;
use devhost_core::advice::Advice;
use devhost_core::children::ExitOnPanic;

pub use arguments::Drive;

pub fn run(command: Drive) -> Result<()> {
    let options = command.options().clone();
    let result = match options.timeout {
        Some(seconds) => within(seconds, command),
        None => carry_out(command),
    };
    result.map_err(|error| failure::announce(error, options.json))
}

fn carry_out(command: Drive) -> Result<()> {
    match command {
        Drive::Wait(options) => wait::run(&options),
        Drive::Click { label, double, which, options } => {
            actions::run(&options, |screen| actions::click(screen, &label, double, &which))
        }
        Drive::Type { label, text, submit, which, options } => {
            let text = entry::read(text)?;
            actions::run(&options, |screen| actions::enter(screen, &label, &text, submit, &which))
        }
        Drive::Choose { label, option, which, options } => {
            actions::run(&options, |screen| actions::choose(screen, &label, &option, &which))
        }
        Drive::Scroll { row, rows, which, options } => {
            actions::run(&options, |screen| actions::scroll(screen, row, rows.into(), &which))
        }
        Drive::Back(options) => actions::run(&options, actions::back),
        Drive::Screenshot(arguments) => screenshot::run(&arguments),
        Drive::Previews(options) => lists::previews(&options),
        Drive::Output { last, options } => lists::output(&options, last as usize),
    }
}

/// A command that is given up on ends with the process, and the reaper clears up after it.
fn within(seconds: f64, command: Drive) -> Result<()> {
    let (done, result) = flume::bounded(1);
    std::thread::spawn(move || {
        let _exit = ExitOnPanic;
        let _ = done.send(carry_out(command));
    });
    result.recv_timeout(Duration::from_secs_f64(seconds)).unwrap_or_else(|_| {
        let help =
            "the host goes on with any build or event in hand; `devhost wait` waits for a build";
        Err(Advice::new(format!("gave up after {seconds} s"), help).into())
    })
}
