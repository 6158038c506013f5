//! Links the app without linking its dependencies again.
//!
//! Std and the dependencies go once into a shared library, the base. Each build then links only the
//! app's own objects, with an lld that is already running. Where the two halves cannot find each
//! other's symbols, as with a global allocator in an app that takes no patches, loading fails and
//! rustc links the whole. So it does where they share a section that the linker gathers.

mod sections;
mod shim;

use std::collections::BTreeSet;
use std::fs;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

pub use shim::{Order, has_order, install, take_order, wrap_cc};

use super::recipe::Recipe;
use super::standby::Standby;
use crate::{children, platform};

/// Holds the place of the app's objects in a command line.
const OBJECTS: &str = "DEVHOST-OBJECTS";

/// Its routines are hidden, so each library needs its own copy.
const BUILTINS: &str = "/libcompiler_builtins-";

/// A base, and how to link an app against it.
pub struct Base {
    pub library: PathBuf,
    linker: Linker,
    /// What `cc` would pass to lld.
    arguments: Vec<String>,
    gathered_sections: BTreeSet<String>,
}

/// The toolchain's lld.
#[derive(Clone, Serialize, Deserialize)]
pub struct Linker {
    lld: PathBuf,
    /// The value of its `-m`.
    machine: String,
    folder: PathBuf,
}

impl Linker {
    pub fn start(&self) -> std::io::Result<Standby> {
        // Without `-m`, lld would read its argument file twice.
        let mut lld = Command::new(&self.lld);
        lld.current_dir(&self.folder).args(["-flavor", "gnu", "-m", &self.machine]);
        Standby::start(&mut lld, children::spawn)
    }
}

/// A running app may hold many patches, so each takes as few pages as can be.
pub fn patch(linker: Standby, object: &Path, library: &Path) -> Result<()> {
    let flags = "-shared -Bsymbolic --eh-frame-hdr --threads=1 --hash-style=gnu --no-rosegment \
                 -znorelro -znoexecstack -o";
    let files = [library, object].map(|file| file.display().to_string());
    release(linker, flags.split(' ').map(Into::into).chain(files))
}

fn release(linker: Standby, words: impl Iterator<Item = String>) -> Result<()> {
    let quoted: Vec<String> = words
        .map(|word| format!("\"{}\"", word.replace('\\', r"\\").replace('"', "\\\"")))
        .collect();
    let (child, _tree) = linker.release(&quoted.join("\n")).context("lld ended early")?;
    finish(child.wait_with_output()?).map(drop)
}

impl Base {
    /// The base's file, whose name changes with anything that goes into it.
    pub fn path_for(order: &Order, libraries: &Path) -> PathBuf {
        let mut hasher = xxhash_rust::xxh3::Xxh3::new();
        fs::read(&order.allocator).ok().hash(&mut hasher);
        for argument in &order.arguments {
            let modified = is_crate(argument)
                .then(|| fs::metadata(argument).and_then(|file| file.modified()).ok());
            (argument, modified).hash(&mut hasher);
        }
        libraries.join(platform::library_name(&format!("base-{:016x}", hasher.finish())))
    }

    /// Links the base, unless an earlier run left it. `scratch` is a folder for the files in between.
    pub fn make(order: &Order, library: PathBuf, recipe: &Recipe, scratch: &Path) -> Result<Self> {
        let cc =
            |crates: &dyn Fn(&str) -> Vec<String>| {
                let mut cc = recipe.tool(Path::new("cc"));
                cc.args(order.arguments.iter().flat_map(|word| {
                    if is_crate(word) { crates(word) } else { vec![word.clone()] }
                }));
                cc.args(["-Wl,-Bsymbolic", "-Wl,--build-id=none"]);
                cc
            };
        if !library.exists() {
            let unfinished = scratch.join("base");
            let whole = |rlib: &str| {
                ["-Wl,--whole-archive", rlib, "-Wl,--no-whole-archive"].map(Into::into).into()
            };
            run(cc(&whole).arg(&order.allocator).arg("-o").arg(&unfinished))?;
            fs::create_dir_all(library.parent().unwrap_or(scratch))?;
            fs::rename(unfinished, &library)?;
        }

        let builtins = |rlib: &str| {
            if rlib.contains(BUILTINS) {
                vec![format!("-Wl,{OBJECTS}"), rlib.into()]
            } else {
                Vec::new()
            }
        };
        let mut arguments =
            linker_arguments(&run(cc(&builtins).arg("-###").arg("-o").arg(&order.output))?)?;
        let machine = arguments
            .iter()
            .skip_while(|word| *word != "-m")
            .nth(1)
            .context("cc names no machine")?
            .clone();

        // Reading the base's symbols would take longer than the link. An empty library of the same
        // name leaves them to the loader.
        let (stub, name) = (scratch.join("stub"), library.file_name().unwrap_or_default());
        let mut lld = Command::new(&order.lld);
        run(lld
            .args(["-flavor", "gnu", "-m", &machine, "-shared", platform::NULL_DEVICE, "-soname"])
            .arg(name)
            .arg("-o")
            .arg(&stub))?;
        let stub = stub.to_str().context("the target directory's name is not UTF-8")?;
        let objects =
            arguments.iter().position(|word| word == OBJECTS).context("cc left the objects out")?;
        let needs_base = [
            "--push-state",
            "--no-as-needed",
            "-Bdynamic",
            stub,
            "--pop-state",
            "-rpath",
            "$ORIGIN",
        ];
        arguments.splice(objects..objects, needs_base.map(Into::into));
        Ok(Self {
            gathered_sections: sections::gathered(&library)?,
            library,
            linker: Linker { lld: order.lld.clone(), machine, folder: recipe.folder.clone() },
            arguments,
        })
    }

    pub fn linker(&self) -> Linker {
        self.linker.clone()
    }

    pub fn link(&self, order: &Order, linker: Standby) -> Result<()> {
        let objects =
            || order.objects.iter().map(|object| object.to_string_lossy().into_owned()).collect();
        let words = self
            .arguments
            .iter()
            .flat_map(|word| if word == OBJECTS { objects() } else { vec![word.clone()] });
        release(linker, words)?;
        if !self.gathered_sections.is_empty() {
            let own = sections::gathered(&order.output)?;
            if let Some(name) = own.intersection(&self.gathered_sections).next() {
                bail!("the app and a dependency share the linker section `{name}`");
            }
        }
        Ok(())
    }
}

fn is_crate(argument: &str) -> bool {
    argument.ends_with(".rlib")
}

/// Reads the linker's command from what `cc -###` printed.
fn linker_arguments(printed: &str) -> Result<Vec<String>> {
    let Some(words) = printed
        .lines()
        .rfind(|line| line.contains(OBJECTS) && line.starts_with(' '))
        .and_then(shlex::split)
    else {
        bail!("cc does not say how it links");
    };
    Ok(words.into_iter().skip(1).filter(|word| !word.starts_with("-fuse-ld=")).collect())
}

/// Gives what the command printed as errors.
fn run(command: &mut Command) -> Result<String> {
    let (child, _tree) =
        children::spawn(command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped()))?;
    finish(child.wait_with_output()?)
}

fn finish(output: Output) -> Result<String> {
    let printed = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}", printed.lines().next().unwrap_or("the linker failed"));
    Ok(printed.into_owned())
}
