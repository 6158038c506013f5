//! One build's child processes, which another thread can cancel.

use std::io::Read;
use std::process::{Child, ChildStderr, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex};

use super::Diagnostics;
use crate::api::{Progress, Stage};
use crate::children::{self, ProcessTree};

/// Why a build gave no library.
#[derive(Debug)]
pub enum Stop {
    Cancelled,
    Failed(Diagnostics),
}

impl Stop {
    pub fn because(message: String) -> Self {
        Self::Failed(Diagnostics::from_text(&message))
    }
}

#[derive(Default)]
struct Control {
    cancelled: bool,
    running: Vec<ProcessTree>,
}

pub struct Job {
    control: Arc<Mutex<Control>>,
    pub progress: Box<dyn Fn(Progress) + Send + Sync>,
    pub stages: Vec<Stage>,
    /// What the user should be told once.
    pub notes: Vec<String>,
}

impl Job {
    pub fn new(progress: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self {
            control: Arc::default(),
            progress: Box::new(progress),
            stages: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// For a second process at the same time, which is cancelled with this job's.
    pub fn beside(&self) -> Self {
        Self { control: self.control.clone(), ..Self::new(|_| ()) }
    }

    /// Calling the result ends the job's running processes, and keeps it from starting another.
    pub fn canceller(&self) -> impl FnOnce() + Send + use<> {
        let control = self.control.clone();
        move || {
            *control.lock().expect("no holder panics") =
                Control { cancelled: true, running: Vec::new() }
        }
    }

    /// Runs a command while two readers take its output. Gives whether it succeeded.
    pub fn run<O: Send, E>(
        &self,
        command: &mut Command,
        out: impl FnOnce(ChildStdout) -> O + Send,
        err: impl FnOnce(ChildStderr) -> E,
    ) -> Result<(bool, O, E), Stop> {
        self.supervise(Self::spawn(command)?, out, err)
    }

    pub fn spawn(command: &mut Command) -> Result<(Child, ProcessTree), Stop> {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let program = command.get_program().to_string_lossy().into_owned();
        children::spawn_tool(command)
            .map_err(|error| Stop::because(format!("cannot run {program}: {error}")))
    }

    /// Like [`Self::run`], for a child that was started with both its outputs piped.
    pub fn supervise<O: Send, E>(
        &self,
        (mut child, tree): (Child, ProcessTree),
        out: impl FnOnce(ChildStdout) -> O + Send,
        err: impl FnOnce(ChildStderr) -> E,
    ) -> Result<(bool, O, E), Stop> {
        let control = || self.control.lock().expect("no holder panics");
        {
            let mut control = control();
            let tree = Some(tree).filter(|_| !control.cancelled);
            control.running.extend(tree);
        }
        let (Some(stdout), Some(stderr)) = (child.stdout.take(), child.stderr.take()) else {
            unreachable!("both are piped")
        };
        let (out, err) = std::thread::scope(|scope| {
            let out = scope.spawn(|| out(stdout));
            let err = err(stderr);
            (out.join().expect("readers do not panic"), err)
        });
        let succeeded = child.wait().is_ok_and(|status| status.success());
        let mut control = control();
        control.running.retain(|tree| tree.pid() != child.id());
        if control.cancelled { Err(Stop::Cancelled) } else { Ok((succeeded, out, err)) }
    }
}

pub fn read_text(mut stream: impl Read) -> String {
    let mut bytes = Vec::new();
    let _ = stream.read_to_end(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}
