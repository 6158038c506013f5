//! Runs the recipe, with its output in a folder of our own, and takes the shortcuts that it can.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use super::Compiled;
use super::diagnostics::Collector;
use super::job::{Job, Stop, read_text};
use super::layout::Layout;
use super::link::{self, Base};
use super::recipe::Recipe;
use super::standby::Standby;
use crate::api::Stage;
use crate::{children, platform};

pub struct Replay {
    pub recipe: Recipe,
    /// Whether to link only the app's own code.
    shortcut: bool,
    base: Option<Base>,
    rustc: Option<Standby>,
}

impl Replay {
    pub fn new(recipe: Recipe) -> Self {
        let shortcut =
            platform::LINKS_IN_HALVES && recipe.is_unwrapped() && !recipe.names_a_linker();
        Self { recipe, shortcut, base: None, rustc: None }
    }

    /// Leaves linking to rustc from now on.
    pub fn link_whole(&mut self, reason: &str, job: &mut Job) {
        (self.shortcut, self.base, self.rustc) = (false, None, None);
        job.notes.push(format!(
            "linking only the app's own code failed ({reason}), so each build now links it all"
        ));
    }

    /// Starts the next build's rustc. A wrapper might not wait, and would then compile old code.
    pub fn stand_by(&mut self, layout: &Layout) {
        if platform::HAS_STDIN_FILE && self.rustc.is_none() && self.recipe.is_unwrapped() {
            self.rustc = Standby::start(&mut self.command(layout), children::spawn_tool).ok();
        }
    }

    pub fn run(&mut self, layout: &Layout, job: &mut Job) -> Result<Compiled, Stop> {
        let started = Instant::now();
        let rustc = match self.rustc.take().and_then(|rustc| rustc.release("")) {
            Some(rustc) => rustc,
            None => Job::spawn(&mut self.command(layout))?,
        };
        let mut linker = self.base.as_ref().and_then(|base| base.start_linker().ok());
        let folder = self.recipe.folder.clone();
        let mut collector = Collector::new(&folder, &layout.project.root);
        let (mut other, mut linked) = (String::new(), None);
        let (succeeded, ..) = job.supervise(rustc, read_text, |stderr| {
            for line in BufReader::new(stderr).split(b'\n').map_while(Result::ok) {
                match serde_json::from_slice::<serde_json::Value>(&line) {
                    // rustc tidies up while the link runs.
                    Ok(message) if message["emit"] == "link" => {
                        linked = Some((Instant::now(), self.link(layout, linker.take())))
                    }
                    Ok(message) => serde_json::from_value(message)
                        .into_iter()
                        .for_each(|message| collector.add(message)),
                    Err(_) => other.extend([&*String::from_utf8_lossy(&line), "\n"]),
                }
            }
        })?;
        let (compiled, linked) =
            linked.unwrap_or_else(|| (Instant::now(), self.link(layout, linker)));
        job.stages.push(Stage::between("rustc", started, compiled));
        match linked {
            _ if !succeeded => Err(Stop::Failed(collector.failure(&other))),
            Ok(base) => {
                job.stages.extend(base.is_some().then(|| Stage::since("link", compiled)));
                let library =
                    layout.rustc_output().join(platform::library_name(&self.recipe.stem()));
                Ok(Compiled { library, base, warnings: collector.warnings })
            }
            Err(error) => {
                self.link_whole(&error.to_string(), job);
                self.run(layout, job)
            }
        }
    }

    /// Does the link that rustc left, if it left one, and gives the base that the library needs.
    fn link(
        &mut self,
        layout: &Layout,
        linker: Option<Standby>,
    ) -> anyhow::Result<Option<PathBuf>> {
        let scratch = layout.output.join("link");
        let Some(order) = link::take_order(&scratch) else {
            return Ok(None);
        };
        let wanted = Base::path_for(&order, &layout.libraries());
        let base = match self.base.take().filter(|base| base.library == wanted && wanted.exists()) {
            Some(base) => base,
            None => Base::make(&order, wanted, &self.recipe, &scratch)?,
        };
        let base = self.base.insert(base);
        base.link(&order, linker.map_or_else(|| base.start_linker(), Ok)?)?;
        Ok(Some(base.library.clone()))
    }

    fn command(&self, layout: &Layout) -> Command {
        let mut previous = "";
        let arguments = self.recipe.arguments.iter().map(|argument| {
            match std::mem::replace(&mut previous, argument) {
                "--out-dir" => layout.rustc_output().into(),
                "-C" if argument.starts_with("incremental=") => {
                    format!("incremental={}", layout.output.join("incremental").display()).into()
                }
                _ => argument.into(),
            }
        });
        let mut command =
            self.recipe.command(&Vec::from_iter(arguments), &layout.output.join("arguments"));
        if let Some(path) = self.recipe.variable("PATH").filter(|_| self.shortcut) {
            // Without the shim, rustc links as it always does.
            let _ = link::install(&mut command, path, &layout.output.join("link"));
        }
        command
    }
}
