//! The files of the app's crates, each in its module.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::items::{Function, Items, Module, Scope};
use super::names::{KNOWS_ITS_LINE, Name, name};
use super::opening::Hazards;
use super::version::Version;

/// Rust allows no circle of modules, but a source may have one.
const DEEPEST: usize = 64;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Root {
    pub name: String,
    pub file: PathBuf,
    /// Whether its functions are compiled without optimisation, so that none is inlined.
    pub is_unoptimised: bool,
}

pub struct Crates {
    pub(super) roots: Vec<Root>,
    pub(super) files: BTreeMap<PathBuf, File>,
    pub(super) hazards: Hazards,
    /// The macros and functions that may read the place from which they are called.
    pub(super) place_takers: Vec<Name>,
}

#[derive(Clone)]
pub(super) struct File {
    pub version: Arc<Version>,
    /// The index of its crate.
    pub root: usize,
    /// Its module, from the crate's name down.
    pub path: Vec<String>,
    /// Whether it is more than one module.
    pub is_shared: bool,
}

impl File {
    pub fn items(&self) -> &Items {
        self.version.items().expect("only a file that parses is placed")
    }

    pub fn modules(&self) -> impl Iterator<Item = (Vec<String>, &Module)> {
        self.items().modules.iter().map(|module| ([&self.path[..], &module.path].concat(), module))
    }

    pub fn path_of(&self, module: usize) -> Vec<String> {
        [&self.path[..], &self.items().modules[module].path].concat()
    }

    /// The module in and below which something of this module may be named.
    pub fn scope(&self, module: usize, scope: Scope) -> Vec<String> {
        let mut path = self.path_of(module);
        path.truncate(match scope {
            Scope::Module => path.len(),
            Scope::Parent => (path.len() - 1).max(1),
            Scope::Crate => 1,
            Scope::Public => 0,
        });
        path
    }

    /// Whether one of its modules lies at or below a path.
    pub fn is_in(&self, module: usize, scope: &[String]) -> bool {
        let path = self.path.iter().chain(&self.items().modules[module].path);
        path.take(scope.len()).eq(scope)
    }
}

/// A function in one version of its file.
#[derive(Clone, Copy)]
pub(super) struct Located<'a> {
    pub name: &'a Path,
    pub file: &'a File,
    pub function: &'a Function,
}

impl Located<'_> {
    pub fn key(&self) -> (&Path, u64) {
        (self.name, self.function.id)
    }

    /// Whether it may call or name another function.
    pub fn mentions(&self, other: &Located<'_>) -> bool {
        let Function { keys, module, scope, .. } = other.function;
        self.function.mentions.meets(keys)
            && self.file.is_in(self.function.module, &other.file.scope(*module, *scope))
            && !self.has_namesake_of(other)
    }

    /// Whether its own module has a function that hides another module's, which it gives no path.
    fn has_namesake_of(&self, other: &Located<'_>) -> bool {
        let (Function { module, mentions, .. }, own) = (self.function, &other.function.name);
        let is_namesake =
            |it: &Function| (it.module, &it.name) == (*module, own) && it.owner.is_none();
        other.function.owner.is_none()
            && (self.name, *module) != (other.name, other.function.module)
            && self.file.items().functions.iter().any(is_namesake)
            && self.file.items().modules[*module].defined.contains(own)
            && !mentions.has_any(&format!("use ::{}", unraw(own)))
    }
}

impl Crates {
    /// Follows each `mod` from the roots. A file that `read` does not give, or that does not parse,
    /// is left out.
    pub fn read(roots: Vec<Root>, mut read: impl FnMut(&Path) -> Option<Arc<Version>>) -> Self {
        let mut files: BTreeMap<PathBuf, File> = BTreeMap::new();
        let first = |(index, root): (usize, &Root)| {
            (root.file.clone(), true, index, vec![root.name.clone()])
        };
        let mut pending: Vec<_> = roots.iter().enumerate().map(first).collect();
        while let Some((name, owns_folder, root, path)) = pending.pop() {
            if let Some(known) = files.get_mut(&name) {
                known.is_shared = true;
                continue;
            }
            let version = read(&name).filter(|it| it.items().is_some() && path.len() < DEEPEST);
            let Some(version) = version else { continue };
            let file = File { version, root, path, is_shared: false };
            let folder = name.parent().unwrap_or(&name);
            let below = if owns_folder { folder.into() } else { name.with_extension("") };
            for (path, module) in file.modules() {
                let inline = below.join(PathBuf::from_iter(module.path.iter().map(|it| unraw(it))));
                for (child, given) in &module.files {
                    let path = [&path[..], std::slice::from_ref(child)].concat();
                    let candidates = match given {
                        Some(given) if module.path.is_empty() => vec![(folder.join(given), true)],
                        Some(given) => vec![(inline.join(given), true)],
                        None => vec![
                            (inline.join(format!("{}.rs", unraw(child))), false),
                            (inline.join(unraw(child)).join("mod.rs"), true),
                        ],
                    };
                    let plain = candidates
                        .into_iter()
                        .filter_map(|(name, owns)| Some((without_dots(&name)?, owns)));
                    pending.extend(plain.map(|(name, owns)| (name, owns, root, path.clone())));
                }
            }
            files.insert(name, file);
        }
        Self { hazards: Hazards::of(&files), place_takers: place_takers(&files), roots, files }
    }

    /// Each file as it was read.
    pub fn versions(&self) -> impl Iterator<Item = (&PathBuf, &Arc<Version>)> {
        self.files.iter().map(|(name, file)| (name, &file.version))
    }
}

fn place_takers(files: &BTreeMap<PathBuf, File>) -> Vec<Name> {
    let modules = || files.values().flat_map(|file| &file.items().modules);
    let functions = || files.values().flat_map(|file| &file.items().functions);
    let mut keys = Vec::new();
    if functions().any(|it| it.mentions.has("Location::caller")) {
        let tracked = functions().filter(|it| it.mentions.has("#track_caller"));
        keys.extend(tracked.flat_map(|it| &it.keys));
    }
    if modules().any(|it| it.calls.has_any(KNOWS_ITS_LINE) || it.calls.meets(&keys)) {
        keys.extend(modules().flat_map(|it| &it.macros).map(|own| name(&format!("{own}!"))));
    }
    keys
}

pub(super) fn unraw(name: &str) -> &str {
    name.trim_start_matches("r#")
}

fn without_dots(path: &Path) -> Option<PathBuf> {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            std::path::Component::ParentDir => plain.pop().then_some(())?,
            part => plain.push(part),
        }
    }
    Some(plain)
}
