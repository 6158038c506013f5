//! Runs one of devhost's commands as a child, in the app's folder.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use anyhow::{Context, Result};
use devhost_core::children;
use devhost_core::project::Project;

pub fn command(project: &Project) -> Command {
    let mut command = Command::new(children::own_path());
    command.current_dir(&project.root).env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Dropping the future ends the command.
pub async fn run(project: &Project, words: &[String], input: String) -> Result<Output> {
    let (mut child, _tree) =
        children::spawn(command(project).args(words)).context("cannot run the command")?;
    let (done, output) = flume::bounded(1);
    std::thread::spawn(move || {
        let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
        let _ = done.send(child.wait_with_output());
    });
    Ok(output.recv_async().await??)
}
