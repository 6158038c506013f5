//! The app's folder, and whether it holds a devhost app at all.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::advice::Advice;
use crate::text_file;

pub const LIBRARY: &str = "devhost-view";

#[derive(Clone, Debug)]
pub struct Project {
    /// The package's folder, with links resolved.
    pub root: PathBuf,
    pub name: String,
}

impl Project {
    /// Finds the package that `folder` is in. A manifest that does not parse is let through, so
    /// that the page can show cargo's error and wait for the fix.
    pub fn find(folder: &Path) -> Result<Self> {
        let make_one =
            "make an app with `devhost new DIR`, or name an app's folder: `devhost watch DIR`";
        let not_an_app = |why: &str, help: &str| {
            Advice::new(format!("{} is not a devhost app: {why}", folder.display()), help)
        };
        let start = dunce::canonicalize(folder)
            .map_err(|_| not_an_app("there is no such folder", make_one))?;
        let root = start.ancestors().find(|folder| folder.join("Cargo.toml").is_file());
        let root = root.ok_or_else(|| not_an_app("it has no Cargo.toml", make_one))?.to_path_buf();

        let text = text_file::read(&root.join("Cargo.toml")).unwrap_or_default();
        let mut name = root.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if let Ok(manifest) = text.parse::<toml::Table>() {
            let package = manifest
                .get("package")
                .ok_or_else(|| not_an_app("it is in a workspace, but in no package", make_one))?;
            if !text.contains(LIBRARY) {
                return Err(not_an_app(
                    &format!("its Cargo.toml does not depend on `{LIBRARY}`"),
                    make_one,
                )
                .into());
            }
            name = package.get("name").and_then(toml::Value::as_str).map_or(name, Into::into);
        }
        Ok(Self { root, name })
    }

    pub fn manifest(&self) -> PathBuf {
        self.root.join("Cargo.toml")
    }

    pub fn assets(&self) -> PathBuf {
        self.root.join("assets")
    }

    /// Where devhost keeps what it stores.
    pub fn private(&self) -> PathBuf {
        self.root.join(".devhost")
    }

    pub fn store(&self) -> PathBuf {
        self.private().join("state.db")
    }

    /// A path as messages and reports name it.
    pub fn relative(&self, path: &Path) -> String {
        relative_to(path, &self.root)
    }
}

pub fn relative_to(path: &Path, root: &Path) -> String {
    pathdiff::diff_paths(path, root)
        .unwrap_or_else(|| path.into())
        .to_string_lossy()
        .replace('\\', "/")
}
