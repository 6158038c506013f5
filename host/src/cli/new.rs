//! `devhost new`: writes the template, and with it the library, which is not published.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rust_embed::Embed;
use toml_edit::{DocumentMut, value};

use super::print;
use crate::advice::Advice;
use crate::project::LIBRARY;
use crate::terminal::clean;

const VENDOR: &str = "vendor/devhost-view";

#[derive(Embed)]
#[folder = "../app-template"]
#[include = "Cargo.toml"]
#[include = "src/**"]
struct Template;

#[derive(Embed)]
#[folder = "../view"]
#[include = "Cargo.toml"]
#[include = "*/Cargo.toml"]
#[include = "src/**"]
#[include = "*/src/**"]
#[exclude = "tests/**"]
struct Library;

type Files = BTreeMap<PathBuf, String>;

pub fn run(folder: &Path) -> Result<()> {
    let name = package_name(folder)?;
    let mut files = unpack::<Template>("");
    files.extend(library()?);
    files.insert(".gitignore".into(), "/target\n".into());
    edit_manifest(&mut files, Path::new("Cargo.toml"), |manifest| {
        manifest["package"]["name"] = value(&name);
        manifest["dependencies"][LIBRARY]["path"] = value(VENDOR);
        // A workspace of its own lets the app build inside another one.
        manifest["workspace"] = toml_edit::table();
        manifest["workspace"]["exclude"] = value(toml_edit::Array::from_iter(["vendor"]));
    })?;
    write_all(folder, &files)?;
    let folder = folder.display().to_string();
    let quoted = if folder.contains(|c: char| !c.is_alphanumeric() && !"/._-".contains(c)) {
        format!("'{}'", folder.replace('\'', r"'\''"))
    } else {
        folder
    };
    print(&format!(
        "made {name}; run it with:\n  devhost watch {}",
        clean(&quoted)
    ))
}

fn unpack<E: Embed>(into: &str) -> Files {
    let file = |name: &str| {
        Some((
            Path::new(into).join(name),
            String::from_utf8_lossy(&E::get(name)?.data).into_owned(),
        ))
    };
    E::iter().filter_map(|name| file(&name)).collect()
}

/// The library's source, without what only its own tests need.
fn library() -> Result<Files> {
    let mut files = unpack::<Library>(VENDOR);
    let manifests: Vec<PathBuf> = files
        .keys()
        .filter(|path| path.ends_with("Cargo.toml"))
        .cloned()
        .collect();
    for path in manifests {
        edit_manifest(&mut files, &path, |manifest| {
            for table in ["dev-dependencies", "test", "bench", "example"] {
                manifest.remove(table);
            }
        })?;
    }
    Ok(files)
}

fn edit_manifest(
    files: &mut Files,
    path: &Path,
    edit: impl FnOnce(&mut DocumentMut),
) -> Result<()> {
    let text = files
        .get_mut(path)
        .context("this binary was built without its template")?;
    let mut manifest: DocumentMut = text.parse()?;
    edit(&mut manifest);
    *text = manifest.to_string();
    Ok(())
}

/// Writes nothing if any of the files exists.
fn write_all(folder: &Path, files: &Files) -> Result<()> {
    if let Some(taken) = files
        .keys()
        .map(|path| folder.join(path))
        .find(|path| path.symlink_metadata().is_ok())
    {
        return Err(Advice::new(
            format!("{} exists already, so nothing was written", taken.display()),
            "name a new or empty folder",
        )
        .into());
    }
    files.iter().try_for_each(|(path, text)| {
        let path = folder.join(path);
        let written = fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(&path, text));
        written.with_context(|| format!("cannot write {}", path.display()))
    })
}

/// A name that cargo accepts, as near to the folder's as can be.
fn package_name(folder: &Path) -> Result<String> {
    // These would clash with the standard library, a dependency or cargo's own folders.
    const TAKEN: [&str; 16] = [
        "std",
        "core",
        "alloc",
        "test",
        "self",
        "crate",
        "super",
        "build",
        "deps",
        "examples",
        "incremental",
        "serde",
        "tokio",
        "syn",
        "quote",
        "devhost-view",
    ];
    let folder = dunce::canonicalize(folder).or_else(|_| std::path::absolute(folder))?;
    let name = folder
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let words: Vec<&str> = name
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
        .collect();
    Ok(match words.join("-") {
        name if name.is_empty() => "app".into(),
        name if name.starts_with(|c: char| c.is_ascii_digit())
            || TAKEN.contains(&name.as_str()) =>
        {
            format!("app-{name}")
        }
        name => name,
    })
}
