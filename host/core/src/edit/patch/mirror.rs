//! Works out what each module of a patch must import, so that its names mean what they do in the app.
//!
//! A module takes its items from the whole build, and repeats its own imports.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt::Write;

use super::changes::Disk;
use super::crates::{Located, unraw};
use super::items::{Import, Module};
use super::names::{Name, name};
use super::opening::Hazards;

pub const WHOLE: &str = "__app";

pub fn spelled(path: &[String]) -> String {
    path.iter().flat_map(|name| ["::", name]).collect()
}

/// The modules that a patch needs, and the names that it needs from them.
pub struct Mirror<'a> {
    modules: BTreeMap<Vec<String>, &'a Module>,
    hazards: &'a Hazards,
    mirrored: BTreeSet<Vec<String>>,
    names: HashSet<Name>,
    /// With the module of each, and whether it is a copy.
    pub functions: Vec<(Vec<String>, Located<'a>, bool)>,
}

impl<'a> Mirror<'a> {
    pub fn of(disk: &'a Disk<'_>, root: usize, functions: &[(Located<'a>, bool)]) -> Self {
        let files = disk.files().filter(|(_, file)| file.root == root);
        let functions: Vec<_> = functions
            .iter()
            .map(|&(it, is_copy)| (it.file.path_of(it.function.module), it, is_copy))
            .collect();
        let mut mirror = Self {
            modules: files.flat_map(|(_, file)| file.modules()).collect(),
            hazards: &disk.built.hazards,
            mirrored: BTreeSet::new(),
            names: HashSet::new(),
            functions,
        };
        for (path, Located { file, function, .. }, _) in &mirror.functions {
            // Of several files for one module, `#[cfg]` has chosen this one.
            mirror.modules.insert(path.clone(), &file.items().modules[function.module]);
            mirror.mirrored.extend((1..=path.len()).map(|length| path[..length].to_vec()));
            mirror.names.extend(function.mentions.iter());
            let around =
                function.owner.iter().flat_map(|it| it.of_trait.iter().chain([&it.self_type]));
            mirror.names.extend(
                around
                    .flat_map(|it| it.split(|c: char| !c.is_alphanumeric() && c != '_'))
                    .map(name),
            );
        }
        let mut known = None;
        while known.replace((mirror.names.len(), mirror.mirrored.len()))
            != Some((mirror.names.len(), mirror.mirrored.len()))
        {
            let imports = mirror.mirrored.iter().flat_map(|path| mirror.imports(path));
            let steps: Vec<Name> =
                imports.flat_map(|it| &it.path).map(|step| name(unraw(step))).collect();
            mirror.names.extend(steps);
            let is_wanted = |path: &&Vec<String>| {
                path.split_last().is_some_and(|(own, above)| {
                    mirror.needs(own) && mirror.mirrored.contains(above)
                })
            };
            let wanted: Vec<_> = mirror.modules.keys().filter(is_wanted).cloned().collect();
            mirror.mirrored.extend(wanted);
        }
        mirror
    }

    fn needs(&self, own: &str) -> bool {
        self.names.contains(&name(unraw(own)))
    }

    /// A trait is needed without being named, and a private import only at or above a function.
    fn imports(&self, path: &[String]) -> impl Iterator<Item = &'a Import> {
        let is_home = self.functions.iter().any(|(own, ..)| own.starts_with(path));
        let may_be_trait = |own: &str| own.starts_with(|c: char| c.is_uppercase() || c == '_');
        let all = self.modules.get(path).into_iter().flat_map(|module| &module.imports);
        all.filter(move |import| match &import.name {
            Some(own) if self.needs(own) => true,
            own => (is_home || !import.is_private) && own.as_deref().is_none_or(may_be_trait),
        })
    }

    pub fn children(&self, path: &[String]) -> impl Iterator<Item = &[String]> {
        let below =
            self.mirrored.range(path.to_vec()..).take_while(|other| other.starts_with(path));
        below.filter(|other| other.len() == path.len() + 1).map(Vec::as_slice)
    }

    /// A module's `use` items, on one line.
    pub fn imports_of(&self, path: &[String]) -> String {
        let (whole, mut text) = (format!("::{WHOLE}{}", spelled(&path[1..])), String::new());
        let imports: Vec<_> = self.imports(path).collect();
        // The glob brings what macros made. With a copy, it could also bring the old function.
        let has_copies = self.functions.iter().any(|(.., is_copy)| *is_copy);
        if !(has_copies && imports.iter().any(|it| it.name.is_none() && !it.is_private)) {
            let _ = write!(text, "pub use {whole}::*;");
        }
        let is_child = |own: &String| self.children(path).any(|child| child.last() == Some(own));
        let module = self.modules.get(path);
        let defined = module.into_iter().flat_map(|it| {
            it.defined.iter().filter(|own| self.needs(own) || it.traits.contains(own))
        });
        for own in defined.collect::<BTreeSet<_>>() {
            let is_copy = self
                .functions
                .iter()
                .any(|(home, it, is_copy)| *is_copy && home == path && it.function.name == *own);
            if !is_copy && !is_child(own) && !self.hazards.is_closed(path, unraw(own)) {
                let _ = write!(text, "pub use {whole}::{own};");
            }
        }
        for Import { head, path, name, .. } in imports {
            let ending = name.as_ref().map_or("::*".into(), |own| format!(" as {own}"));
            // An included module does not hide what the glob brings, unless the path says where it is.
            let start = if path.first().is_some_and(is_child) { "self::" } else { "" };
            let _ = write!(text, "{head} use {start}{}{ending};", path.join("::"));
        }
        text
    }
}
