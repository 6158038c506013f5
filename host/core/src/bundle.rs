//! The folder that `devhost build` writes: this binary under the app's name, the app's libraries
//! and its assets. The binary serves the app when it finds itself in such a folder.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::advice::Advice;
use crate::edit::{Outline, Source, Sources};
use crate::environment::Environment;
use crate::project::Project;
use crate::{children, config, platform};

const MANIFEST: &str = "devhost-app.json";
/// The folder for the shared libraries that build scripts made.
const LIBRARIES: &str = "lib";

#[derive(Serialize, Deserialize)]
struct Manifest {
    name: String,
    #[serde(default)]
    outline: Sources,
}

pub struct Bundle {
    pub project: Project,
    pub release: Release,
}

/// An optimised build, with the outline of its sources. A store compares that with the last one
/// that it met, and so knows what was renamed in between.
pub struct Release {
    pub library: PathBuf,
    pub sources: Sources,
    pub environment: Environment,
}

impl Release {
    pub fn of(
        project: &Project,
        library: PathBuf,
        files: &BTreeSet<PathBuf>,
        environment: Environment,
    ) -> Self {
        let texts: Vec<_> =
            files.iter().map(|file| fs::read_to_string(file).unwrap_or_default()).collect();
        let outlines = Outline::of(&texts.iter().map(String::as_str).collect::<Vec<_>>());
        let source = |outline| Source { outline: Arc::new(outline), compiled: None };
        let names = files.iter().map(|file| project.relative(file).into());
        Self {
            library,
            environment,
            sources: names.zip(outlines.into_iter().map(source)).collect(),
        }
    }
}

fn library_name() -> String {
    platform::library_name("app")
}

impl Bundle {
    /// The folder of this very program, if that is a built app.
    pub fn own() -> Result<Option<Self>> {
        children::own_path().parent().map_or(Ok(None), Self::open)
    }

    /// Gives none for any other kind of folder.
    pub fn open(folder: &Path) -> Result<Option<Self>> {
        let Ok(json) = fs::read(folder.join(MANIFEST)) else {
            return Ok(None);
        };
        let Manifest { name, outline } = devhost_protocol::decode(&json)
            .with_context(|| format!("{MANIFEST} is damaged; build the app again"))?;
        let root = dunce::canonicalize(folder)?;
        // As for a program that `cargo build` made, its variables are those of whoever starts it.
        let library_folders = Vec::from_iter(Some(root.join(LIBRARIES)).filter(|it| it.is_dir()));
        let environment = Environment { library_folders, ..Environment::default() };
        let release = Release { library: root.join(library_name()), sources: outline, environment };
        Ok(Some(Self { release, project: Project { root, name } }))
    }
}

/// Only an earlier bundle is written over, or the state that is left of one.
pub fn check_place(out: &Path) -> Result<()> {
    let is_free = !out.exists()
        || out.join(MANIFEST).exists()
        || fs::read_dir(out)
            .is_ok_and(|entries| entries.flatten().all(|entry| entry.file_name() == ".devhost"));
    anyhow::ensure!(
        is_free,
        Advice::new(
            format!("{} holds other files, so nothing was written", out.display()),
            "pass another --out"
        )
    );
    Ok(())
}

/// Gives the program. State that an earlier bundle stored in the folder stays.
pub fn write(project: &Project, release: &Release, out: &Path) -> Result<PathBuf> {
    fs::create_dir_all(out).with_context(|| format!("cannot make {}", out.display()))?;
    fs::write(
        out.join(MANIFEST),
        devhost_protocol::encode(&Manifest {
            name: project.name.clone(),
            outline: release.sources.clone(),
        }),
    )?;
    let name =
        if ["assets", LIBRARIES].contains(&&*project.name) { "serve" } else { &project.name };
    let program = out.join(name).with_extension(std::env::consts::EXE_EXTENSION);
    replace(children::own_path(), &program)?;
    replace(&release.library, &out.join(library_name()))?;
    copy_libraries(&release.environment.library_folders, &out.join(LIBRARIES))?;
    if project.root.join(config::FILE).exists() {
        replace(&project.root.join(config::FILE), &out.join(config::FILE))?;
    }

    let _ = fs::remove_dir_all(out.join("assets"));
    let assets = project.assets();
    // As when serving, hidden files and links are left out.
    for entry in
        ignore::WalkBuilder::new(&assets).standard_filters(false).hidden(true).build().flatten()
    {
        if dunce::canonicalize(entry.path()).is_ok_and(|file| {
            file.is_file() && dunce::canonicalize(&assets).is_ok_and(|top| file.starts_with(top))
        }) {
            replace(entry.path(), &out.join("assets").join(entry.path().strip_prefix(&assets)?))?;
        }
    }
    Ok(program)
}

/// Where two folders have a library of one name, the loader would take the first one's.
fn copy_libraries(folders: &[PathBuf], to: &Path) -> Result<()> {
    for entry in folders.iter().rev().filter_map(|it| fs::read_dir(it).ok()).flatten().flatten() {
        let name = entry.file_name();
        if platform::is_shared_library(&name.to_string_lossy()) && entry.path().is_file() {
            replace(&entry.path(), &to.join(name))?;
        }
    }
    Ok(())
}

/// Copies by way of a new file, since the old one may be running.
pub fn replace(from: &Path, to: &Path) -> Result<()> {
    let unfinished = to.with_file_name(".unfinished");
    let copied =
        fs::create_dir_all(to.parent().unwrap_or(to)).and_then(|()| fs::copy(from, &unfinished));
    copied
        .and_then(|_| fs::rename(unfinished, to))
        .with_context(|| format!("cannot write {}", to.display()))
}
