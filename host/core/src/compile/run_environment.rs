//! Works out the environment that `cargo run` would give the app.
//!
//! Cargo runs no library, so it cannot be asked. This follows its rules: the package's own
//! variables and its build script's come first, and `[env]` fills in the rest.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use cargo_metadata::Package;
use serde::Deserialize;

use super::cargo_config::{CargoConfig, ConfigFile};
use crate::environment::Environment;

/// What cargo says of one run of a build script.
pub struct Script<'a> {
    /// Whether it is the app's own, and not a dependency's.
    pub is_own: bool,
    pub out_dir: &'a Path,
    pub variables: &'a [(String, String)],
    /// As `rustc-link-search` gave them, such as `native=/some/folder`.
    pub search_paths: &'a [String],
}

/// All but what build scripts add.
pub fn of_package(package: &Package, root: &Path, config: &CargoConfig) -> Environment {
    let mut environment = Environment::default();
    let mut settings = BTreeMap::new();
    config.files.iter().for_each(|file| add_settings(file, &mut settings));
    for (name, setting) in settings {
        let Some(mut value) = setting.value else { continue };
        if setting.relative == Some(true) {
            value = setting.base.join(value).to_string_lossy().into_owned();
        }
        match setting.force {
            Some(true) => environment.variables.insert(name, value),
            _ => environment.defaults.insert(name, value),
        };
    }
    environment.variables.extend(package_variables(package, root));
    environment.defaults.extend(cargo_program().map(|cargo| ("CARGO".into(), cargo)));
    environment
}

/// Only search paths inside the target directory count, as for cargo.
pub fn add_script(environment: &mut Environment, script: &Script<'_>, target: &Path) {
    const KINDS: [&str; 5] = ["native", "crate", "dependency", "framework", "all"];
    for path in script.search_paths {
        let kind = path.split_once('=').filter(|(kind, _)| KINDS.contains(kind));
        let folder = PathBuf::from(kind.map_or(&**path, |(_, folder)| folder));
        if folder.starts_with(target) && !environment.library_folders.contains(&folder) {
            environment.library_folders.push(folder);
        }
    }
    // Scripts finish in any order, and the same build must give the same environment.
    environment.library_folders.sort();
    if script.is_own {
        environment.variables.insert("OUT_DIR".into(), script.out_dir.to_string_lossy().into());
        environment.variables.extend(script.variables.iter().cloned());
    }
}

fn package_variables(package: &Package, root: &Path) -> impl Iterator<Item = (String, String)> {
    fn text(field: &Option<impl ToString>) -> String {
        field.as_ref().map(ToString::to_string).unwrap_or_default()
    }
    let version = &package.version;
    // The metadata turns `1.88` into `1.88.0`.
    let rust_version = text(&package.rust_version);
    let variables = [
        ("MANIFEST_DIR", root.to_string_lossy().into_owned()),
        ("MANIFEST_PATH", package.manifest_path.to_string()),
        ("PKG_NAME", package.name.to_string()),
        ("PKG_VERSION", version.to_string()),
        ("PKG_VERSION_MAJOR", version.major.to_string()),
        ("PKG_VERSION_MINOR", version.minor.to_string()),
        ("PKG_VERSION_PATCH", version.patch.to_string()),
        ("PKG_VERSION_PRE", version.pre.to_string()),
        ("PKG_AUTHORS", package.authors.join(":")),
        ("PKG_DESCRIPTION", text(&package.description)),
        ("PKG_HOMEPAGE", text(&package.homepage)),
        ("PKG_REPOSITORY", text(&package.repository)),
        ("PKG_LICENSE", text(&package.license)),
        ("PKG_LICENSE_FILE", text(&package.license_file)),
        ("PKG_README", text(&package.readme)),
        ("PKG_RUST_VERSION", rust_version.strip_suffix(".0").unwrap_or(&rust_version).into()),
    ];
    variables.into_iter().map(|(name, value)| (format!("CARGO_{name}"), value))
}

fn cargo_program() -> Option<String> {
    let name = format!("cargo{}", std::env::consts::EXE_SUFFIX);
    let path = std::env::var_os("PATH")?;
    let found = std::env::split_paths(&path).map(|it| it.join(&name)).find(|it| it.is_file())?;
    found.into_os_string().into_string().ok()
}

/// One entry of `[env]`. Each of its keys comes from the nearest file that has it.
#[derive(Default, Deserialize)]
struct Setting {
    value: Option<String>,
    force: Option<bool>,
    relative: Option<bool>,
    /// The folder above that of the file which gave the value.
    #[serde(skip)]
    base: PathBuf,
}

/// Adds what no nearer file has set.
fn add_settings(file: &ConfigFile, settings: &mut BTreeMap<String, Setting>) {
    for (name, entry) in file.table.get("env").and_then(toml::Value::as_table).into_iter().flatten()
    {
        let own = match entry {
            toml::Value::String(value) => {
                Setting { value: Some(value.clone()), ..Setting::default() }
            }
            table => table.clone().try_into().unwrap_or_default(),
        };
        let setting = settings.entry(name.clone()).or_default();
        if setting.value.is_none() {
            (setting.value, setting.base) = (own.value, file.base.clone());
        }
        setting.force = setting.force.or(own.force);
        setting.relative = setting.relative.or(own.relative);
    }
}
