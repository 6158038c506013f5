//! Starts child processes so that none outlives the host, however the host ends.
//!
//! A host that is killed runs no clean-up. So it tells a reaper process about each child, and the
//! reaper ends those that are left when its pipe from the host closes.

use std::collections::HashSet;
use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::{LazyLock, Mutex};

use crate::platform;

/// As the first argument, these make this binary one of the host's helpers.
pub const REAPER_ROLE: &str = "__reaper";
pub const RUNNER_ROLE: &str = "__runner";

static REAPER: LazyLock<Mutex<Option<ChildStdin>>> = LazyLock::new(|| {
    let mut command = own_binary(REAPER_ROLE);
    platform::start_process_tree(&mut command);
    let reaper = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    Mutex::new(reaper.ok().and_then(|mut reaper| reaper.stdin.take()))
});

/// A child and all that it started. Dropping it ends them.
pub struct ProcessTree(u32);

pub fn spawn(command: &mut Command) -> io::Result<(Child, ProcessTree)> {
    LazyLock::force(&REAPER);
    platform::start_process_tree(command);
    let child = command.spawn()?;
    let tree = ProcessTree(child.id());
    tell_reaper('+', tree.0);
    Ok((child, tree))
}

impl ProcessTree {
    pub fn pid(&self) -> u32 {
        self.0
    }

    pub fn end(&self) {
        platform::end_process_tree(self.0);
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        self.end();
        tell_reaper('-', self.0);
    }
}

fn tell_reaper(sign: char, pid: u32) {
    if let Ok(Some(reaper)) = REAPER.lock().as_deref_mut() {
        let _ = reaper.write_all(format!("{sign}{pid}\n").as_bytes());
    }
}

pub fn own_path() -> &'static Path {
    static PATH: LazyLock<PathBuf> =
        LazyLock::new(|| std::env::current_exe().unwrap_or_else(|_| "devhost".into()));
    &PATH
}

pub fn own_binary(role: &str) -> Command {
    let mut command = Command::new(own_path());
    command.arg(role);
    command
}

/// The reaper's whole life.
pub fn reap() {
    let mut alive = HashSet::new();
    for line in io::stdin().lock().lines().map_while(Result::ok) {
        match line.split_at_checked(1).map(|(sign, pid)| (sign, pid.parse::<u32>())) {
            Some(("+", Ok(pid))) => alive.insert(pid),
            Some(("-", Ok(pid))) => alive.remove(&pid),
            _ => false,
        };
    }
    alive.into_iter().for_each(platform::end_process_tree);
}

/// A host that serves pages but no longer reloads would be stale without a word.
pub struct ExitOnPanic;

impl Drop for ExitOnPanic {
    fn drop(&mut self) {
        if std::thread::panicking() {
            std::process::exit(101);
        }
    }
}
