//! Lists what matters in a folder, by the rules of git and cargo.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

/// Each takes in about all that the one before does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Scope {
    /// A package's Rust sources and manifests.
    Sources,
    /// The files of a package that git does not ignore.
    Unignored,
    Everything,
}

#[derive(Default)]
pub struct Listing {
    pub files: BTreeSet<PathBuf>,
    pub folders: BTreeSet<PathBuf>,
}

/// Whose ignore files count.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rules {
    /// Those of the repository that the package is in, and none from above that.
    Repository,
    /// Those in the package.
    Package,
    None,
}

/// A file counts as a folder that holds only itself.
pub fn files_in(top: &Path, scope: Scope) -> BTreeSet<PathBuf> {
    let mut listing = Listing::default();
    listing.add(top, scope);
    listing.files
}

impl Listing {
    pub fn add(&mut self, top: &Path, scope: Scope) {
        if scope == Scope::Everything {
            return self.walk(top, scope, Rules::None);
        }
        let mut found = Self::default();
        if top.ancestors().any(|folder| folder.join(".git").exists()) {
            found.walk(top, scope, Rules::Repository);
        }
        // A repository that ignores the package itself, as one of dotfiles does, says nothing of it.
        if !found.files.contains(&top.join("Cargo.toml")) {
            found.walk(top, scope, Rules::Package);
        }
        // rustc reads a module whether or not git does.
        found.walk(&top.join("src"), Scope::Sources, Rules::None);
        self.files.append(&mut found.files);
        self.folders.append(&mut found.folders);
    }

    fn walk(&mut self, top: &Path, scope: Scope, rules: Rules) {
        let in_repository = rules == Rules::Repository;
        // Like cargo, which counts a package's hidden files only in a repository.
        let sees_hidden = scope == Scope::Everything || scope == Scope::Unignored && in_repository;
        let mut walk = ignore::WalkBuilder::new(top);
        walk.standard_filters(in_repository)
            .require_git(in_repository)
            .git_ignore(rules != Rules::None)
            .ignore(false)
            .hidden(!sees_hidden)
            .follow_links(true)
            .filter_entry(move |entry| entry.depth() == 0 || !is_junk(entry.path(), scope));
        for entry in walk.build().flatten() {
            let is_source =
                entry.path().extension().is_some_and(|ending| ending == "rs" || ending == "toml");
            match entry.file_type() {
                Some(kind) if kind.is_dir() => self.folders.insert(entry.into_path()),
                Some(kind) if kind.is_file() && (is_source || scope != Scope::Sources) => {
                    self.files.insert(entry.into_path())
                }
                _ => false,
            };
        }
    }
}

/// Build output, the data of other tools, and what editors leave beside a file.
fn is_junk(path: &Path, scope: Scope) -> bool {
    const NAMES: [&str; 6] = ["node_modules", ".git", ".jj", ".devhost", ".DS_Store", "4913"];
    const PASSING: [&str; 6] = ["~", ".swp", ".swx", ".tmp", "___jb_tmp___", "___jb_old___"];
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let ends = |endings: &[&str]| endings.iter().any(|ending| name.ends_with(ending));
    NAMES.contains(&&*name)
        || name.starts_with('#') && name.ends_with('#')
        || name.starts_with(".#")
        || ends(&PASSING)
        || scope != Scope::Everything && ends(&[".bak", ".orig"])
        || name == "target" && path.with_file_name("Cargo.toml").exists()
        || path.join("CACHEDIR.TAG").exists()
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::process::Command;

    use super::*;

    /// Lists `app`, with a real repository in each of `repositories`.
    fn list(scope: Scope, repositories: &[&str], ignores: &[(&str, &str)]) -> String {
        let top = tempfile::tempdir().unwrap();
        let app = top.path().join("home/app");
        fs::create_dir_all(app.join("src")).unwrap();
        for file in ["Cargo.toml", "src/new.rs", "a.log", "a.orig", ".env", "src/.new.rs.swp"] {
            fs::write(app.join(file), "").unwrap();
        }
        for folder in repositories {
            let mut git = Command::new("git");
            assert!(git.args(["init", "-q", folder]).current_dir(&top).status().unwrap().success());
        }
        for (folder, rules) in ignores {
            fs::write(top.path().join(folder).join(".gitignore"), rules).unwrap();
        }
        let files = files_in(&app, scope);
        let names = files.iter().map(|file| crate::project::relative_to(file, &app));
        names.filter(|name| name != ".gitignore").collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn rules_from_above_the_apps_repository_do_not_count() {
        for rules in ["*", "*.log"] {
            assert_eq!(
                list(Scope::Unignored, &["home", "home/app"], &[("home", rules)]),
                ".env Cargo.toml a.log src/new.rs"
            );
        }
    }

    #[test]
    fn nor_do_those_that_ignore_the_app_itself() {
        let ignores = [("home", "*"), ("home/app", "*.log")];
        assert_eq!(list(Scope::Unignored, &["home"], &ignores), "Cargo.toml src/new.rs");
        assert_eq!(list(Scope::Sources, &[], &ignores), "Cargo.toml src/new.rs");
    }

    #[test]
    fn those_of_its_repository_do_but_hide_no_module() {
        let ignores = [("home", "*.log\n.env\nnew.rs")];
        assert_eq!(list(Scope::Unignored, &["home"], &ignores), "Cargo.toml src/new.rs");
    }

    #[test]
    fn a_named_folder_counts_with_its_hidden_and_ignored_files() {
        assert_eq!(
            list(Scope::Everything, &["home/app"], &[("home/app", "*")]),
            ".env Cargo.toml a.log a.orig src/new.rs"
        );
    }
}
