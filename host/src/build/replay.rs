//! Runs the recipe, with its output in a folder of our own.

use std::path::PathBuf;

use super::diagnostics::{Collector, Diagnostics};
use super::job::{Job, Stop, read_text};
use super::layout::Layout;
use super::recipe::Recipe;
use crate::platform;

/// Gives the library and the warnings.
pub fn run(recipe: &Recipe, layout: &Layout, job: &Job) -> Result<(PathBuf, Diagnostics), Stop> {
    let output = layout.output.join("rustc");
    let mut command = recipe.command();
    let mut previous = "";
    for argument in &recipe.arguments {
        match previous {
            "--out-dir" => command.arg(&output),
            "-C" if argument.starts_with("incremental=") => command.arg(format!(
                "incremental={}",
                layout.output.join("incremental").display()
            )),
            _ => command.arg(argument),
        };
        previous = argument;
    }
    let (succeeded, _, printed) = job.run(&mut command, read_text, read_text)?;

    let mut collector = Collector::new(&recipe.folder, &layout.project.root);
    let (messages, other): (Vec<_>, Vec<_>) =
        printed.lines().partition(|line| line.starts_with('{'));
    messages
        .iter()
        .filter_map(|line| serde_json::from_str(line).ok())
        .for_each(|message| collector.add(message));
    if succeeded {
        Ok((
            output.join(platform::library_name(&recipe.stem())),
            collector.warnings,
        ))
    } else {
        Err(Stop::Failed(collector.failure(&other.join("\n"))))
    }
}
