//! The commands that write a project's files: `new`, `init` and `upgrade`.
//!
//! `devhost-view` is not published, so the binary carries its source, and an app gets a copy.

pub mod init;
pub mod new;
pub mod upgrade;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use devhost_core::advice::Advice;
use include_dir::{Dir, DirEntry, include_dir};
use toml_edit::DocumentMut;

use super::{print, shell_word};

const VENDOR: &str = "vendor/devhost-view";

/// Marks a copy of the library as one that devhost wrote, and holds that devhost's version.
const MARK: &str = "COPIED-BY-DEVHOST";

/// A package of this repository, without its tests and builds.
struct Embedded {
    manifest: &'static str,
    sources: Dir<'static>,
}

static LIBRARY_PACKAGES: [(&str, Embedded); 4] = [
    (
        "",
        Embedded {
            manifest: include_str!("../../../view/Cargo.toml"),
            sources: include_dir!("$CARGO_MANIFEST_DIR/../view/src"),
        },
    ),
    (
        "literals",
        Embedded {
            manifest: include_str!("../../../view/literals/Cargo.toml"),
            sources: include_dir!("$CARGO_MANIFEST_DIR/../view/literals/src"),
        },
    ),
    (
        "macros",
        Embedded {
            manifest: include_str!("../../../view/macros/Cargo.toml"),
            sources: include_dir!("$CARGO_MANIFEST_DIR/../view/macros/src"),
        },
    ),
    (
        "protocol",
        Embedded {
            manifest: include_str!("../../../view/protocol/Cargo.toml"),
            sources: include_dir!("$CARGO_MANIFEST_DIR/../view/protocol/src"),
        },
    ),
];

type Files = BTreeMap<PathBuf, String>;

impl Embedded {
    fn unpack(&self, into: &Path) -> Files {
        let mut files = Files::from([(into.join("Cargo.toml"), self.manifest.into())]);
        let mut pending = Vec::from_iter(self.sources.entries());
        while let Some(entry) = pending.pop() {
            match entry {
                DirEntry::Dir(folder) => pending.extend(folder.entries()),
                DirEntry::File(file) => {
                    let text = String::from_utf8_lossy(file.contents()).into_owned();
                    files.insert(into.join("src").join(file.path()), text);
                }
            }
        }
        files
    }
}

/// The library's source, without what only its own tests need. `apart` makes it a workspace of its
/// own, for an app whose workspace excludes it.
fn library(into: &Path, apart: bool) -> Result<Files> {
    let unpack = |(folder, package): &(&str, Embedded)| package.unpack(&into.join(folder));
    let mut files: Files = LIBRARY_PACKAGES.iter().flat_map(unpack).collect();
    for (path, text) in files.iter_mut().filter(|(path, _)| path.ends_with("Cargo.toml")) {
        edit_manifest(text, |manifest| {
            for table in ["dev-dependencies", "test", "bench", "example"] {
                manifest.remove(table);
            }
            if apart && path.parent() == Some(into) {
                manifest["workspace"] = toml_edit::table();
            }
            // As a member of the user's workspace, it adds nothing to their `cargo test`.
            let lib = manifest.entry("lib").or_insert_with(toml_edit::table);
            (lib["test"], lib["doctest"]) = (toml_edit::value(false), toml_edit::value(false));
        })?;
    }
    files.insert(into.join("LICENSE-MIT"), include_str!("../../../LICENSE-MIT").into());
    // `cargo fmt --all` follows path dependencies, and the user's style may not be ours.
    files.insert(into.join("rustfmt.toml"), "disable_all_formatting = true\n".into());
    files.insert(into.join(MARK), format!("{}\n", env!("CARGO_PKG_VERSION")));
    Ok(files)
}

fn edit_manifest(text: &mut String, edit: impl FnOnce(&mut DocumentMut)) -> Result<()> {
    let mut manifest: DocumentMut = text.parse()?;
    edit(&mut manifest);
    *text = with_endings_of(text, &manifest.to_string());
    Ok(())
}

/// Gives `text` the line endings that `original` has.
fn with_endings_of(original: &str, text: &str) -> String {
    if original.contains("\r\n") {
        text.replace("\r\n", "\n").replace('\n', "\r\n")
    } else {
        text.into()
    }
}

/// Writes nothing if any of the files exists.
fn write_new(files: &Files, help: &str) -> Result<()> {
    if let Some(taken) = files.keys().find(|path| path.symlink_metadata().is_ok()) {
        return Err(Advice::new(
            format!("{} exists already, so nothing was written", taken.display()),
            help,
        )
        .into());
    }
    files.iter().try_for_each(|(path, text)| write(path, text))
}

fn write(path: &Path, text: &str) -> Result<()> {
    let written =
        fs::create_dir_all(path.parent().unwrap_or(path)).and_then(|()| fs::write(path, text));
    written.with_context(|| format!("cannot write {}", path.display()))
}

fn print_next_step(done: &str, folder: &Path) -> Result<()> {
    print(&format!("{done}; run it with:\n  devhost watch {}", shell_word(folder)))
}

/// What cargo says of the package in a folder.
struct Package {
    package: cargo_metadata::Package,
    workspace: PathBuf,
}

impl Package {
    fn read(root: &Path) -> Result<Self> {
        let manifest = root.join("Cargo.toml");
        let metadata = cargo_metadata::MetadataCommand::new()
            .current_dir(root)
            .manifest_path(&manifest)
            .no_deps()
            .exec()?;
        let package =
            metadata.packages.into_iter().find(|package| package.manifest_path == manifest);
        let help = "name the folder of one of its members";
        let package = package.ok_or_else(|| {
            Advice::new(format!("{} is a workspace, and no package", root.display()), help)
        })?;
        Ok(Self { package, workspace: metadata.workspace_root.into() })
    }

    fn library(&self) -> Option<&cargo_metadata::Dependency> {
        self.package
            .dependencies
            .iter()
            .find(|dependency| dependency.name == devhost_core::project::LIBRARY)
    }
}
