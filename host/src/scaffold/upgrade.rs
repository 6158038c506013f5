//! `devhost upgrade`: replaces an app's copy of the library with this binary's.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use cargo_metadata::semver::Version;
use devhost_core::advice::Advice;
use devhost_core::project::{LIBRARY, Project};
use devhost_core::store;
use devhost_core::terminal::clean;

use super::{MARK, Package, library, write};
use crate::print;

pub fn run(project: &Project) -> Result<()> {
    let copy = Package::read(&project.root)?
        .library()
        .and_then(|dependency| dependency.path.clone())
        .map(PathBuf::from);
    let marked = copy.and_then(|copy| Some((fs::read_to_string(copy.join(MARK)).ok()?, copy)));
    let Some((theirs, copy)) = marked else {
        let message =
            format!("the app's {LIBRARY} is not a copy that devhost wrote, so it was left alone");
        return Err(Advice::new(message, "update it in the way that you got it").into());
    };
    let ours = env!("CARGO_PKG_VERSION");
    if Version::parse(theirs.trim()).ok() > Version::parse(ours).ok() {
        let message =
            format!("the app's {LIBRARY} came from devhost {}, and this is {ours}", theirs.trim());
        return Err(Advice::new(message, "install a newer devhost").into());
    }
    let apart =
        fs::read_to_string(copy.join("Cargo.toml")).is_ok_and(|text| text.contains("[workspace]"));
    let files = library(&copy, apart)?;
    if files
        .iter()
        .all(|(path, text)| fs::read_to_string(path).is_ok_and(|old| old.lines().eq(text.lines())))
    {
        return print(&format!("{LIBRARY} is up to date"));
    }

    // The user may have edited the old copy.
    let aside = project.private().join(format!("{LIBRARY}-{}", store::now()));
    let moved = store::make_folder(&project.private()).and_then(|()| fs::rename(&copy, &aside));
    moved
        .with_context(|| format!("cannot move {} aside, so nothing was changed", copy.display()))?;
    let kept = format!("the old copy is kept as {}", project.relative(&aside));
    files.iter().try_for_each(|(path, text)| write(path, text)).with_context(|| kept.clone())?;
    print(&clean(&format!("upgraded {} to {ours}; {kept}", project.relative(&copy))))
}
