//! `devhost init`: adds the library and a first preview to a crate that exists already.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cargo_metadata::TargetKind;
use devhost_core::advice::Advice;
use devhost_core::project::{LIBRARY, relative_to};
use toml_edit::{InlineTable, value};

use super::{
    MARK, Package, VENDOR, edit_manifest, library, print_next_step, with_endings_of, write,
    write_new,
};

const PREVIEWS: &str = r#"//! Each `#[preview]` function in this crate appears in the sidebar of `devhost watch`.

use devhost_view::prelude::*;

// Name a root view here, as in `app!(root)`, to make the crate an app too.
devhost_view::app!();

#[view]
fn clicker(label: String) -> impl View {
    let count = state(0);

    button(format!("{label}: {count}"), move || {
        count.update(|n| *n += 1)
    })
}

#[preview("First preview")]
fn first() -> impl View {
    clicker("Clicks".into())
}
"#;

pub fn run(folder: &Path) -> Result<()> {
    let root = dunce::canonicalize(folder).ok().filter(|root| root.join("Cargo.toml").is_file());
    let root = root.ok_or_else(|| {
        Advice::new(
            format!("{} has no Cargo.toml", folder.display()),
            "make an app with `devhost new DIR`",
        )
    })?;
    let found = Package::read(&root)?;
    if found.library().is_some() {
        return Err(Advice::new(
            format!("{} depends on {LIBRARY} already", found.package.name),
            "run `devhost watch`, or `devhost upgrade`",
        )
        .into());
    }
    let targets = || found.package.targets.iter();
    if targets().any(|target| target.is_proc_macro()) {
        return Err(Advice::new(
            "a crate of procedural macros cannot hold views",
            "run this in another crate",
        )
        .into());
    }
    let is_library = |kind: &TargetKind| {
        matches!(
            kind,
            TargetKind::Lib
                | TargetKind::RLib
                | TargetKind::DyLib
                | TargetKind::CDyLib
                | TargetKind::StaticLib
        )
    };
    let entry = targets().find(|target| target.kind.iter().any(is_library));
    let entry: PathBuf =
        entry.map_or_else(|| root.join("src/lib.rs"), |target| target.src_path.clone().into());

    let source = if entry.exists() { read(&entry)? } else { String::new() };
    if source.contains("mod previews") {
        return Err(Advice::new(
            format!("{} has a module `previews` already, so nothing was written", entry.display()),
            "rename it",
        )
        .into());
    }
    let gap = if source.is_empty() {
        ""
    } else if source.ends_with('\n') {
        "\n"
    } else {
        "\n\n"
    };
    let source = format!("{source}{}", with_endings_of(&source, &format!("{gap}mod previews;\n")));

    let copy = place_for_library(&found.workspace);
    let mut manifest = read(&root.join("Cargo.toml"))?;
    edit_manifest(&mut manifest, |manifest| {
        let dependency = InlineTable::from_iter([("path", relative_to(&copy, &root))]);
        manifest.entry("dependencies").or_insert_with(toml_edit::table)[LIBRARY] =
            value(dependency);
    })?;

    // The members of a workspace share one copy, since a lock file cannot hold two.
    let mut files =
        if copy.join(MARK).exists() { Default::default() } else { library(&copy, false)? };
    files.insert(entry.with_file_name("previews.rs"), PREVIEWS.into());
    write_new(&files, "move it away first")?;
    write(&root.join("Cargo.toml"), &manifest)?;
    write(&entry, &source)?;
    print_next_step(&format!("added previews to {}", found.package.name), folder)
}

fn read(file: &Path) -> Result<String> {
    fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))
}

/// `cargo vendor` allows nothing else in its folder.
fn place_for_library(workspace: &Path) -> PathBuf {
    let mut vendored = fs::read_dir(workspace.join("vendor")).into_iter().flatten().flatten();
    let is_cargos = vendored.any(|entry| entry.path().join(".cargo-checksum.json").exists());
    workspace.join(if is_cargos { LIBRARY } else { VENDOR })
}
