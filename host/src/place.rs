//! Which app and which store a command means, and what must happen before a release writes to it.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use devhost_core::advice::Advice;
use devhost_core::bundle::{self, Bundle, Release};
use devhost_core::environment::Environment;
use devhost_core::platform;
use devhost_core::project::Project;
use devhost_core::store::backups;
use devhost_core::terminal::Terminal;

use super::arguments::App;
use super::shell_word;

const SHIPPED_STORE: &str = "run.db";

pub struct Place {
    pub project: Project,
    pub store: PathBuf,
    /// Whether the store holds the data of the app's users, and not the developer's.
    pub shipped: bool,
    /// The release in a built folder.
    pub release: Option<Release>,
}

impl App {
    pub fn place(&self) -> Result<Place> {
        let bundle = match Bundle::own()?.filter(|_| self.folder.dir.is_none()) {
            None => Bundle::open(self.folder.path())?,
            own => own,
        };
        let (project, release) = match bundle {
            Some(Bundle { project, release }) => (project, Some(release)),
            None => (self.folder.project()?, None),
        };
        if !(self.shipped || self.visitor.is_some() || self.store.is_some() || release.is_some()) {
            return Ok(Place { store: project.store(), project, shipped: false, release });
        }
        ensure!(self.preview.is_none(), "a shipped app has no previews");
        let store = shipped_store(&project, self.store.as_deref())?;
        ensure!(
            store.exists() || store.with_extension("lock").exists(),
            Advice::new(
                format!("there is no store at {}", store.display()),
                "serve the app first, or pass the --store that it is served with"
            )
        );
        Ok(Place { project, store, shipped: true, release })
    }
}

/// `elsewhere` is what `--store` names: a folder, or the file itself.
pub fn shipped_store(project: &Project, elsewhere: Option<&Path>) -> Result<PathBuf> {
    let Some(path) = elsewhere else {
        return Ok(project.private().join(SHIPPED_STORE));
    };
    let path = std::path::absolute(path)?;
    let is_file = !path.is_dir() && path.extension().is_some_and(|ending| ending == "db");
    ensure!(
        is_file || !path.is_file(),
        Advice::new(
            format!("{} is not a store", path.display()),
            "give --store a folder, or a file whose name ends in .db"
        )
    );
    let resolved = path.ancestors().find_map(|above| {
        Some(dunce::canonicalize(above).ok()?.join(path.strip_prefix(above).ok()?))
    });
    ensure!(
        !resolved.is_some_and(|path| path.starts_with(project.assets())),
        Advice::new(
            "a store in `assets` would be served to everyone, and replaced by the next build",
            "give --store another folder"
        )
    );
    Ok(if is_file { path } else { path.join(SHIPPED_STORE) })
}

/// The copy of the library that last served this store.
pub fn installed_library(store: &Path) -> PathBuf {
    store.with_extension(std::env::consts::DLL_EXTENSION)
}

/// Backs the store up if it is about to meet another release, or another format. Gives the library
/// to load, which is a copy: each visitor loads it anew, and a build may replace the original.
pub fn install(release: Option<&Path>, store: &Path, terminal: &Terminal) -> Result<PathBuf> {
    let installed = installed_library(store);
    let release = release.filter(|release| !backups::same_bytes(release, &installed));
    if release.is_some() || backups::is_outdated(store) {
        let backup = backups::make(store).map_err(|error| {
            Advice::new(
                format!("{} cannot be backed up, so it was left alone: {error:#}", store.display()),
                "make room on that disk, and check that its folder can be written",
            )
        })?;
        if let Some(backup) = backup {
            terminal.note(&format!("the store is backed up as {}", shell_word(&backup.file)));
        }
    }
    Ok(match release {
        // The store says for itself that its disk cannot be written.
        Some(release) if bundle::replace(release, &installed).is_err() => release.into(),
        _ => installed,
    })
}

/// Keeps a release's environment beside the store; with none, gives the one that last served it.
pub fn environment(release: Option<&Environment>, store: &Path) -> Environment {
    let file = store.with_extension("environment.json");
    let Some(environment) = release else {
        let kept = fs::read(file).ok().and_then(|json| serde_json::from_slice(&json).ok());
        return kept.unwrap_or_default();
    };
    // The store says for itself that its disk cannot be written.
    let _ = platform::owner_only(fs::File::options().create(true).truncate(true).write(true))
        .open(file)
        .and_then(|mut file| file.write_all(&devhost_protocol::encode(environment)));
    environment.clone()
}

/// Makes the folder that `--store` names, and says so if data stays behind in the usual one.
pub fn prepare_elsewhere(project: &Project, store: &Path, terminal: &Terminal) -> Result<()> {
    let folder = store.parent().unwrap_or(store);
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    let usual = shipped_store(project, None)?;
    if usual.exists() && !store.exists() {
        terminal.warning(&format!(
            "{} starts empty, and the data in {} is not used; to keep that, stop the app and move all that is in {} to {}",
            store.display(),
            usual.display(),
            project.private().join("run.*").display(),
            folder.display(),
        ));
    }
    Ok(())
}
