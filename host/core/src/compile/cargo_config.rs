//! Finds cargo's configuration files, and reads what a stable cargo cannot be asked for.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// In the order in which cargo prefers them.
const NAMES: [&str; 2] = ["config", "config.toml"];

#[derive(Default)]
pub struct CargoConfig {
    /// Where two have a key, the earlier one wins.
    pub files: Vec<ConfigFile>,
    /// What any `include` names, there or not.
    pub included: BTreeSet<PathBuf>,
}

pub struct ConfigFile {
    pub table: toml::Table,
    /// Its relative paths start here, in the folder above its own.
    pub base: PathBuf,
}

impl CargoConfig {
    /// What cargo reads when it runs in `folder`. Cargo itself reports a file that is faulty.
    pub fn of(folder: &Path) -> Self {
        let mut config = Self::default();
        for folder in folder.ancestors().map(|folder| folder.join(".cargo")).chain(cargo_home()) {
            let file = NAMES.iter().map(|name| folder.join(name)).find(|file| file.is_file());
            file.iter().for_each(|file| config.read(file));
        }
        config
    }

    fn read(&mut self, file: &Path) {
        let table = fs::read_to_string(file).ok().and_then(|text| text.parse::<toml::Table>().ok());
        let (Some(table), Some(folder)) = (table, file.parent()) else { return };
        let includes = table.get("include").and_then(toml::Value::as_array).cloned();
        self.files.push(ConfigFile { table, base: folder.parent().unwrap_or(folder).into() });
        let includes = includes.iter().flatten().rev();
        for path in includes.filter_map(|include| include.get("path").unwrap_or(include).as_str()) {
            let file = super::dep_info::resolve(folder, path);
            if self.included.insert(file.clone()) {
                self.read(&file);
            }
        }
    }

    /// The user's wrapper of rustc for the workspace's members, when cargo runs in `folder`.
    pub fn workspace_wrapper(&self, folder: &Path) -> Option<PathBuf> {
        let variables = ["RUSTC_WORKSPACE_WRAPPER", "CARGO_BUILD_RUSTC_WORKSPACE_WRAPPER"];
        let variables = variables.iter().filter_map(|name| Some((env::var(name).ok()?, folder)));
        let files = self.files.iter().filter_map(|file| {
            let program = file.table.get("build")?.get("rustc-workspace-wrapper")?.as_str()?;
            Some((program.to_string(), &*file.base))
        });
        let (program, base) = variables.chain(files).next().filter(|(it, _)| !it.is_empty())?;
        // A bare name is looked up on `PATH`.
        Some(if program.contains(['/', '\\']) { base.join(program) } else { program.into() })
    }
}

/// The configuration files that a folder such as `.cargo` may hold.
pub fn files_in(folder: &Path) -> [PathBuf; 2] {
    NAMES.map(|name| folder.join(name))
}

pub fn cargo_home() -> Option<PathBuf> {
    tool_home("CARGO_HOME", ".cargo")
}

/// A tool's own folder: what its variable says, or else the usual one in the user's home.
pub fn tool_home(variable: &str, name: &str) -> Option<PathBuf> {
    env::var_os(variable).map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_later_include_wins_and_a_cycle_ends() {
        let top = tempfile::tempdir().unwrap();
        let write = |file: &str, text: &str| {
            let file = top.path().join(file);
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, text).unwrap();
        };
        let includes = "['a.toml', { path = '../../team/cargo/b.toml' }, 'absent.toml']";
        write("app/.cargo/config.toml", &format!("include = {includes}"));
        write("app/.cargo/a.toml", "include = ['a.toml']\nbuild.rustc-workspace-wrapper = 'a'");
        write("team/cargo/b.toml", "build.rustc-workspace-wrapper = 'bin/b'");
        let app = top.path().join("app");
        let config = CargoConfig::of(&app);
        let wrappers = config.files.iter().filter_map(|file| {
            Some((file.table.get("build")?.get("rustc-workspace-wrapper")?.as_str()?, &file.base))
        });
        assert_eq!(
            wrappers.take(2).collect::<Vec<_>>(),
            [("bin/b", &top.path().join("team")), ("a", &app)]
        );
        assert!(config.included.contains(&app.join(".cargo/absent.toml")));
    }
}
