//! `devhost new`: writes the template as a cargo project of its own.

use std::path::Path;

use anyhow::{Context, Result};
use devhost_core::project::LIBRARY;
use include_dir::include_dir;
use toml_edit::value;

use super::{Embedded, VENDOR, edit_manifest, library, print_next_step, write_new};

static TEMPLATE: Embedded = Embedded {
    manifest: include_str!("../../../app-template/Cargo.toml"),
    sources: include_dir!("$CARGO_MANIFEST_DIR/../app-template/src"),
};

pub fn run(folder: &Path) -> Result<()> {
    let name = package_name(folder)?;
    let mut files = TEMPLATE.unpack(folder);
    files.extend(library(&folder.join(VENDOR), true)?);
    files.insert(folder.join(".gitignore"), "/target\n/dist\n".into());
    let manifest = files
        .get_mut(&folder.join("Cargo.toml"))
        .context("this binary was built without its template")?;
    edit_manifest(manifest, |manifest| {
        manifest["package"]["name"] = value(&name);
        manifest["dependencies"][LIBRARY]["path"] = value(VENDOR);
        // A workspace of its own lets the app build inside another one.
        manifest["workspace"] = toml_edit::table();
        manifest["workspace"]["exclude"] = value(toml_edit::Array::from_iter(["vendor"]));
    })?;
    write_new(
        &files,
        "name a new or empty folder, or add previews to a crate with `devhost init`",
    )?;
    print_next_step(&format!("made {name}"), folder)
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
    let name = folder.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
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
