//! Reads the `.d` files in which rustc and cargo list what a compilation read.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

#[derive(Debug, Default, PartialEq)]
pub struct DepInfo {
    pub files: BTreeSet<PathBuf>,
    /// The Rust sources among them, each as `file!()` names it. One with several names is left out.
    pub modules: BTreeMap<PathBuf, String>,
    pub variables: Vec<String>,
}

/// rustc ran in `folder`. What was generated into `target` is left out.
pub fn read(file: &Path, folder: &Path, target: &Path) -> DepInfo {
    let mut info = parse(&std::fs::read_to_string(file).unwrap_or_default(), folder);
    info.files.retain(|file| !file.starts_with(target));
    info.modules.retain(|file, _| !file.starts_with(target));
    info
}

/// The file that rustc wrote beside what it built.
pub fn beside(artifact: &Path) -> Option<PathBuf> {
    let stem = artifact.file_stem()?.to_str()?;
    let names = [stem.strip_prefix("lib").unwrap_or(stem), stem];
    let mut files = names.iter().map(|name| artifact.with_file_name(format!("{name}.d")));
    files.find(|file| file.exists()).or_else(|| {
        // Cargo may name a build script by a link, without the hash and with `-` for `_`.
        let start = format!("{}-", stem.replace('-', "_"));
        let entries = std::fs::read_dir(artifact.parent()?).ok()?.flatten();
        let mut names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        let name = names.find(|name| name.starts_with(&start) && name.ends_with(".d"))?;
        Some(artifact.with_file_name(name))
    })
}

/// What cargo lists beside a finished library: the inputs of all local packages and their scripts.
/// Relative paths start at `base`.
pub fn listed_by_cargo(library: &Path, base: &Path, target: &Path) -> BTreeSet<PathBuf> {
    let text = std::fs::read_to_string(library.with_extension("d")).unwrap_or_default();
    let inputs = text.split_once(": ").map_or("", |(_, inputs)| inputs.trim_end());
    let inputs = inputs.replace("\\ ", "\0");
    let names = inputs.split(' ').filter(|name| !name.is_empty());
    let files = names.map(|name| resolve(base, &name.replace('\0', " ")));
    files.filter(|file| !file.starts_with(target)).collect()
}

fn parse(text: &str, folder: &Path) -> DepInfo {
    let mut info = DepInfo::default();
    for line in text.lines() {
        if let Some(variable) = line.strip_prefix("# env-dep:") {
            info.variables.extend(variable.split('=').next().map(Into::into));
        } else if let Some(file) = line.strip_suffix(':').filter(|_| !line.starts_with('#')) {
            // Each input has an empty rule of its own, which is easier to read than the list.
            let name = file.replace("\\ ", " ");
            let file = resolve(folder, &name);
            if info.files.insert(file.clone()) && name.ends_with(".rs") {
                info.modules.insert(file, name);
            } else {
                info.modules.remove(&file);
            }
        }
    }
    info
}

/// Gives each file one name, while a link keeps its own so that pointing it elsewhere is noticed.
pub fn resolve(folder: &Path, file: &str) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in folder.join(file).components() {
        if part != std::path::Component::ParentDir
            || resolved.is_symlink()
            || resolved.ends_with("..")
            || !resolved.pop()
        {
            resolved.push(part);
        }
    }
    resolved
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cargos_own_list_is_read_without_what_was_generated() {
        let folder = tempfile::tempdir().unwrap();
        let text = "/t/libapp.so: src/lib.rs /my\\ words/a.txt /t/out/made.rs\n";
        std::fs::write(folder.path().join("libapp.d"), text).unwrap();
        let files =
            listed_by_cargo(&folder.path().join("libapp.so"), "/app".as_ref(), "/t".as_ref());
        assert_eq!(files, ["/app/src/lib.rs".into(), "/my words/a.txt".into()].into());
    }

    #[test]
    fn paths_with_spaces_and_parents_are_read() {
        let text = "out/a.d: src/lib.rs src/../my\\ café.txt\n\nsrc/lib.rs:\nsrc/../my\\ café.txt:\n\n# env-dep:KEY=a:\n";
        let files = ["/app/src/lib.rs".into(), "/app/my café.txt".into()].into();
        assert_eq!(
            parse(text, Path::new("/app")),
            DepInfo {
                files,
                modules: [("/app/src/lib.rs".into(), "src/lib.rs".into())].into(),
                variables: vec!["KEY".into()]
            }
        );
    }
}
