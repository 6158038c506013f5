//! Starts child processes so that none outlives the host, however the host ends.
//!
//! A host that is killed runs no clean-up. So it tells a reaper process about each child, and the
//! reaper ends those that are left when its pipe from the host closes. Windows needs no reaper: it
//! ends a job's processes when the job's last handle closes. The reaper also removes scratch folders.

use std::collections::HashSet;
use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::{LazyLock, Mutex};
use std::time::Duration;

use crate::platform;

/// As the first argument, these make this binary one of the host's helpers.
pub const REAPER_ROLE: &str = "__reaper";
pub const RUNNER_ROLE: &str = "__runner";

static REAPER: LazyLock<Mutex<Option<ChildStdin>>> = LazyLock::new(|| {
    let mut command = own_binary(REAPER_ROLE);
    platform::start_process_tree(&mut command);
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    Mutex::new(cfg!(unix).then(|| command.spawn().ok()?.stdin.take()).flatten())
});

/// A child and all that it started. Dropping it ends them.
pub struct ProcessTree {
    pid: u32,
    /// The id of a process that has ended may go to any other, but a job stays ours.
    #[cfg(windows)]
    job: Mutex<Option<win32job::Job>>,
}

pub type Spawn = fn(&mut Command) -> io::Result<(Child, ProcessTree)>;

pub fn spawn(command: &mut Command) -> io::Result<(Child, ProcessTree)> {
    platform::start_process_tree(command);
    adopt(command)
}

/// For a child that runs the user's tools. With no terminal, one that asks for a passphrase fails,
/// where it would else be stopped for good. It is slower to start than with [`spawn`].
pub fn spawn_tool(command: &mut Command) -> io::Result<(Child, ProcessTree)> {
    platform::start_process_tree_without_terminal(command)?;
    adopt(command)
}

fn adopt(command: &mut Command) -> io::Result<(Child, ProcessTree)> {
    LazyLock::force(&REAPER);
    let child = command.spawn()?;
    let tree = ProcessTree {
        pid: child.id(),
        #[cfg(windows)]
        job: Mutex::new(Some(platform::job_for(&child)?)),
    };
    tell_reaper('+', tree.pid);
    Ok((child, tree))
}

impl ProcessTree {
    pub fn pid(&self) -> u32 {
        self.pid
    }

    pub fn end(&self) {
        #[cfg(unix)]
        platform::end_process_group(self.pid);
        #[cfg(windows)]
        drop(self.job.lock().map(|mut job| job.take()));
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        self.end();
        tell_reaper('-', self.pid);
    }
}

/// A temporary folder for a child to work in. Dropping it removes it.
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new(name: &str) -> io::Result<Self> {
        let folder = std::env::temp_dir().join(name);
        platform::make_private_folder(&folder)?;
        tell_reaper('/', serde_json::to_string(&folder).unwrap_or_default());
        Ok(Self(folder))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    /// A child that was just killed may write there a moment longer.
    fn drop(&mut self) {
        for _ in 0..100 {
            if std::fs::remove_dir_all(&self.0).is_ok() || !self.0.exists() {
                break;
            }
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

fn tell_reaper(sign: char, subject: impl std::fmt::Display) {
    if let Ok(Some(reaper)) = REAPER.lock().as_deref_mut() {
        let _ = reaper.write_all(format!("{sign}{subject}\n").as_bytes());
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
    let (mut alive, mut folders) = (HashSet::new(), Vec::new());
    for line in io::stdin().lock().lines().map_while(Result::ok) {
        match line.split_at_checked(1) {
            Some(("+", pid)) => alive.extend(pid.parse::<u32>()),
            Some(("-", pid)) => alive.retain(|other| pid.parse() != Ok(*other)),
            Some(("/", folder)) => folders.extend(serde_json::from_str(folder).map(Scratch)),
            _ => {}
        }
    }
    #[cfg(unix)]
    alive.into_iter().for_each(platform::end_process_group);
    drop(folders);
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
