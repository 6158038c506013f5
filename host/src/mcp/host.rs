//! Sees to it that a host is running, and ends the one that it started.

use std::io::Read;
use std::process::{Child, Stdio};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use devhost_core::children::{self, ProcessTree};
use devhost_core::platform;
use devhost_core::project::Project;

use super::process;
use crate::connection::running_host;

/// The app's destructors run as its host stops.
const STOP_PATIENCE: Duration = Duration::from_secs(3);
const PAUSE: Duration = Duration::from_millis(20);

#[derive(Default)]
pub struct Host(Option<Started>);

struct Started {
    child: Child,
    errors: JoinHandle<String>,
    _tree: ProcessTree,
}

impl Host {
    pub async fn ensure(&mut self, project: &Project) -> Result<()> {
        let mut has_tried = false;
        // This waits while another command holds the store.
        let is_running = |project: Project| {
            tokio::task::spawn_blocking(move || running_host(&project).is_some())
        };
        while !is_running(project.clone()).await? {
            if let Some(ended) = self.0.take_if(Started::has_ended).filter(|_| has_tried) {
                let errors = ended.errors.join().unwrap_or_default();
                bail!("a host could not be started\n{}", errors.trim_end());
            }
            // One from an earlier call may still be on its way out.
            if self.0.is_none() {
                self.0 = Some(Started::new(project).context("a host could not be started")?);
                has_tried = true;
            }
            tokio::time::sleep(PAUSE).await;
        }
        Ok(())
    }

    pub fn stop(&mut self) {
        let Some(mut started) = self.0.take() else { return };
        let deadline = Instant::now() + STOP_PATIENCE;
        if !started.has_ended() && platform::ask_to_stop(started.child.id()) {
            while !started.has_ended() && Instant::now() < deadline {
                std::thread::sleep(PAUSE);
            }
        }
    }
}

impl Started {
    fn new(project: &Project) -> std::io::Result<Self> {
        let mut command = process::command(project);
        command.args(["watch", "--no-open"]).stdin(Stdio::null()).stdout(Stdio::null());
        let (mut child, tree) = children::spawn(&mut command)?;
        let stderr = child.stderr.take();
        let errors = std::thread::spawn(move || {
            let mut errors = Vec::new();
            let _ = stderr.map(|mut stderr| stderr.read_to_end(&mut errors));
            String::from_utf8_lossy(&errors).into_owned()
        });
        Ok(Self { child, errors, _tree: tree })
    }

    fn has_ended(&mut self) -> bool {
        !matches!(self.child.try_wait(), Ok(None))
    }
}
