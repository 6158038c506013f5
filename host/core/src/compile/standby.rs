//! A tool that was started ahead of time, and waits for the last of its arguments.
//!
//! rustc and lld each spend several milliseconds loading LLVM before they look at anything.

use std::io::{self, Write};
use std::process::{Child, Command, Stdio};

use crate::children::{self, ProcessTree};

/// Dropping it ends the tool.
pub struct Standby(Option<(Child, ProcessTree)>);

impl Standby {
    /// The tool must read `@file` arguments before it does any work.
    pub fn start(command: &mut Command, spawn: children::Spawn) -> io::Result<Self> {
        command
            .arg("@/dev/stdin")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        spawn(command).map(|started| Self(Some(started)))
    }

    /// Lets the tool go on, with the text of an argument file. Gives none if it has ended.
    pub fn release(mut self, arguments: &str) -> Option<(Child, ProcessTree)> {
        let (child, _) = self.0.as_mut()?;
        child.try_wait().ok()?.is_none().then_some(())?;
        child.stdin.take()?.write_all(arguments.as_bytes()).ok()?;
        self.0.take()
    }
}

impl Drop for Standby {
    fn drop(&mut self) {
        if let Some((mut child, tree)) = self.0.take() {
            drop(tree);
            let _ = child.wait();
        }
    }
}
