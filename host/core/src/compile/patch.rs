//! Compiles a patch against the opened whole build, and links it with its symbols left to the loader.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use devhost_literals::PATCH_VARIABLE;

use super::job::{Job, Stop};
use super::layout::Layout;
use super::opened::{self, Opened};
use super::recipe::Recipe;
use super::rustc::{self, Arguments};
use super::standby::Standby;
use crate::api::Stage;
use crate::edit::patch::Order;
use crate::{children, platform};

/// Dropping it deletes the file. A runner that has loaded it does not mind.
#[derive(Debug)]
pub struct PatchLibrary(pub PathBuf);

impl Drop for PatchLibrary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

#[derive(Default)]
pub struct Patcher {
    /// With the index of its crate, and the number of its patch.
    rustc: Option<(Standby, usize, u32)>,
    /// The crate of the last patch, which is the likeliest to be edited next.
    last_root: Option<usize>,
}

fn command(recipe: &Recipe, number: u32) -> Command {
    let mut command = recipe.tool(&recipe.program);
    command.env(PATCH_VARIABLE, number.to_string());
    command
}

pub fn folder(layout: &Layout) -> PathBuf {
    layout.output.join("patches")
}

impl Patcher {
    /// The app's own crate is the last of `recipes`.
    pub fn stand_by(&mut self, recipes: &[&Recipe], number: u32) {
        let root = self.last_root.unwrap_or(recipes.len() - 1);
        if self.rustc.as_ref().is_none_or(|waiting| (waiting.1, waiting.2) != (root, number)) {
            let rustc = Standby::start(&mut command(recipes[root], number), children::spawn_tool);
            self.rustc = rustc.ok().map(|rustc| (rustc, root, number));
        }
    }

    pub fn compile(
        &mut self,
        order: &Order,
        (recipe, members): (&Recipe, &[Recipe]),
        whole: &Opened,
        layout: &Layout,
        job: &mut Job,
    ) -> Result<PatchLibrary, Stop> {
        let (started, number, scratch) =
            (Instant::now(), order.patch.number, folder(layout).join("sources"));
        let failed = |error: std::io::Error| {
            Stop::because(format!("cannot write {}: {error}", scratch.display()))
        };
        let (root, object) = (scratch.join("root.rs"), scratch.join("patch.o"));
        fs::create_dir_all(&scratch)
            .and_then(|()| fs::write(&root, &order.text))
            .map_err(failed)?;
        let mut arguments =
            Arguments::of(recipe).of_source(&root).with_crates(members, &opened::output(layout));
        for flag in [
            "--crate-type",
            "--emit",
            "--out-dir",
            "-C incremental",
            "-C extra-filename",
            "-C codegen-units",
        ] {
            arguments = arguments.without(flag);
        }
        for (name, shown, text) in &order.files {
            fs::write(scratch.join(name), text).map_err(failed)?;
            arguments = arguments
                .with([format!("--remap-path-prefix={}={shown}", scratch.join(name).display())]);
        }
        let arguments =
            arguments.with(["--crate-type=rlib", "-Awarnings", "-Ccodegen-units=1"]).with([
                format!("--emit=obj={}", object.display()),
                format!("--out-dir={}", scratch.display()),
                format!("-Cmetadata=patch{number}"),
                format!("--extern={}={}", Order::WHOLE, whole.metadata[order.root].0.display()),
            ]);

        self.last_root = Some(order.root);
        let waiting =
            self.rustc.take().filter(|waiting| (waiting.1, waiting.2) == (order.root, number));
        let rustc = match waiting.and_then(|(rustc, ..)| rustc.release(&arguments.words.join("\n")))
        {
            Some(rustc) => rustc,
            None => Job::spawn(
                arguments
                    .command(&scratch.join("arguments"))
                    .env(PATCH_VARIABLE, number.to_string()),
            )?,
        };
        let linker = whole.linker.start();
        rustc::listen(job, rustc, [&recipe.folder, &layout.project.root], || ())?;
        let compiled = Instant::now();
        job.stages.push(Stage::between("rustc", started, compiled));

        let library =
            PatchLibrary(folder(layout).join(platform::library_name(&format!("patch-{number}"))));
        let linked = linker
            .map_err(Into::into)
            .and_then(|linker| super::link::patch(linker, &object, &library.0));
        linked.map_err(|error| Stop::because(error.to_string()))?;
        job.stages.push(Stage::since("link", compiled));
        Ok(library)
    }
}
