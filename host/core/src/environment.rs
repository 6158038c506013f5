//! What `cargo run` would add to the app's environment.
//!
//! Data only. It is resolved against the host's own environment as each runner starts, so a build
//! that is remembered holds nothing of the shell in which it was made.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;

use serde::{Deserialize, Serialize};

use crate::platform;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Environment {
    pub variables: BTreeMap<String, String>,
    /// Those that yield to a variable which is already set.
    pub defaults: BTreeMap<String, String>,
    /// The folders in which build scripts left shared libraries.
    pub library_folders: Vec<PathBuf>,
}

impl Environment {
    pub fn apply_to(&self, command: &mut Command) {
        command.envs(self.resolve(|name| std::env::var_os(name)));
    }

    fn resolve(&self, inherited: impl Fn(&str) -> Option<OsString>) -> BTreeMap<&str, OsString> {
        let defaults = self.defaults.iter().filter(|(name, _)| inherited(name).is_none());
        let mut all: BTreeMap<&str, OsString> =
            defaults.chain(&self.variables).map(|(name, value)| (&**name, value.into())).collect();
        if !self.library_folders.is_empty() {
            let name = platform::LIBRARY_PATH;
            let rest = all.get(name).cloned().or_else(|| inherited(name));
            // An empty entry would stand for the current folder.
            let rest = rest.iter().filter(|rest| !rest.is_empty()).flat_map(std::env::split_paths);
            let path = std::env::join_paths(self.library_folders.iter().cloned().chain(rest));
            all.extend(path.map(|path| (name, path)));
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_default_yields_to_the_shell_and_library_folders_come_first() {
        let pair = |name: &str| (name.to_string(), "app".to_string());
        let environment = Environment {
            variables: [pair("FORCED")].into(),
            defaults: [pair("SET"), pair("UNSET")].into(),
            library_folders: vec!["out".into()],
        };
        let resolved = environment.resolve(|name| (name != "UNSET").then(|| "shell".into()));
        let path = std::env::join_paths(["out", "shell"]).unwrap();
        let expected =
            [("FORCED", "app".into()), ("UNSET", "app".into()), (platform::LIBRARY_PATH, path)];
        assert_eq!(resolved, expected.into());
    }
}
