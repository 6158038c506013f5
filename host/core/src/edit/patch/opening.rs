//! Makes private items public, except where that could change what a name means.
//!
//! Outside its scope a private item is passed over: a glob does not bring it, and a method or field
//! gives way to a trait's, or to one behind `Deref`. So an item stays closed if code outside its
//! scope mentions its name. A patch must then not mention it from inside, nor an opened one from
//! outside.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use devhost_literals::Place;
use devhost_protocol::{Moves, Shifts};
use serde::{Deserialize, Serialize};

use super::crates::{Crates, File, Located, unraw};
use super::items::{Module, Private, Role};
use super::moves::{moves_of, placed};
use super::names::{Name, Names, name};
use super::version::Version;

#[derive(Default)]
pub struct Hazards {
    all: Vec<Hazard>,
    by_key: HashMap<Name, Vec<usize>>,
    /// The modules that import all of one of the app's, other than those above them.
    globbing: Vec<Vec<String>>,
    closed: HashSet<(PathBuf, Place)>,
}

/// An item whose opening could be noticed.
struct Hazard {
    place: (PathBuf, Place),
    home: Vec<String>,
    scope: Vec<String>,
    /// For an item of a module.
    name: Option<String>,
}

impl Hazards {
    pub(super) fn of(files: &BTreeMap<PathBuf, File>) -> Self {
        let modules: Vec<_> = files.values().flat_map(File::modules).collect();
        let names: HashSet<&String> = modules.iter().filter_map(|(path, _)| path.last()).collect();
        let pointers: HashSet<&String> = modules.iter().flat_map(|(_, it)| &it.pointers).collect();
        let (mut hazards, mut globbed) = (Self::default(), HashSet::new());
        for (path, module) in &modules {
            let own: Vec<_> = globs(path, module).filter(|name| names.contains(name)).collect();
            hazards.globbing.extend((!own.is_empty()).then(|| path.clone()));
            globbed.extend(own);
        }
        for (name, file) in files {
            for Private { module, scope, visibility, role, keys, .. } in &file.items().private {
                let home = &file.items().modules[*module];
                let item = match role {
                    Role::Item(name)
                        if home
                            .path
                            .last()
                            .or(file.path.last())
                            .is_some_and(|it| globbed.contains(it)) =>
                    {
                        Some(name.clone())
                    }
                    Role::Member(of) if !home.private_types.contains(of) => None,
                    Role::Field(of) if pointers.contains(of) => None,
                    _ => continue,
                };
                keys.iter().for_each(|key| {
                    hazards.by_key.entry(*key).or_default().push(hazards.all.len())
                });
                let (place, scope) =
                    ((name.clone(), visibility.start), file.scope(*module, *scope));
                hazards.all.push(Hazard { place, home: file.path_of(*module), scope, name: item });
            }
        }
        let mut closed = HashSet::new();
        for file in files.values().filter(|_| !hazards.all.is_empty()) {
            let of_functions = file.items().functions.iter().map(|it| (it.module, &it.mentions));
            let of_modules = file.items().modules.iter().map(|it| &it.mentions).enumerate();
            for (module, mentions) in of_functions.chain(of_modules) {
                let seen = hazards.met_by(mentions).filter(|it| hazards.leaks(it, file, module));
                closed.extend(seen.map(|hazard| hazard.place.clone()));
            }
        }
        Self { closed, ..hazards }
    }

    pub(super) fn is_closed(&self, module: &[String], item: &str) -> bool {
        let mut named = self.by_key.get(&name(item)).into_iter().flatten().map(|at| &self.all[*at]);
        named.any(|it| {
            it.home == module && it.name.as_deref() == Some(item) && self.closed.contains(&it.place)
        })
    }

    fn met_by<'a>(&'a self, mentions: &'a Names) -> impl Iterator<Item = &'a Hazard> {
        mentions.iter().filter_map(|key| self.by_key.get(&key)).flatten().map(|at| &self.all[*at])
    }

    /// Whether a module outside an item's scope would see it, if it were open.
    fn leaks(&self, hazard: &Hazard, file: &File, module: usize) -> bool {
        let own = &file.items().modules[module];
        let arrives = |name: &String| {
            let imported = own.imports.iter().filter_map(|import| import.name.as_ref());
            let is_hidden = own.defined.iter().chain(imported).any(|it| unraw(it) == name);
            !own.inner_globs.is_empty()
                || (!is_hidden && self.globbing.iter().any(|above| file.is_in(module, above)))
        };
        !file.is_in(module, &hazard.scope) && hazard.name.as_ref().is_none_or(arrives)
    }

    /// Whether a name in a function could mean something else in a patch than in its own crate.
    pub(super) fn could_mislead(&self, Located { file, function, .. }: Located<'_>) -> bool {
        let own = function.keys.iter().filter_map(|key| self.by_key.get(key)).flatten();
        let own = own
            .map(|at| &self.all[*at])
            .filter(|it| it.name.is_none() && self.closed.contains(&it.place));
        self.met_by(&function.mentions).chain(own).any(|hazard| {
            match self.closed.contains(&hazard.place) {
                true => file.is_in(function.module, &hazard.scope),
                false => self.leaks(hazard, file, function.module),
            }
        })
    }
}

/// The names of the modules that a module imports all of, where that may bring it more than it sees.
fn globs<'a>(path: &'a [String], module: &'a Module) -> impl Iterator<Item = &'a String> {
    let globs = module.imports.iter().filter(|import| import.name.is_none());
    let named = globs.filter_map(move |import| match import.path.last()?.as_str() {
        "super" | "crate" if import.is_private => None,
        "super" => path.iter().rev().nth(import.path.len()),
        "crate" => path.first(),
        _ => import.path.last(),
    });
    named.chain(&module.inner_globs)
}

/// How opening has moved columns.
#[derive(Serialize, Deserialize)]
pub struct Opening {
    /// From the places in a file to those in its opened text.
    pub(super) shifts: BTreeMap<PathBuf, Shifts>,
    /// The way back, for the files in which the library may report such a column.
    pub(super) moves: BTreeMap<PathBuf, Moves>,
}

impl Opening {
    /// Those of a build whose files are as they were.
    pub fn moves(&self) -> impl Iterator<Item = Moves> {
        self.moves.values().cloned()
    }
}

/// Spaces around it keep it apart from an attribute before it, and from a keyword after it.
const PUBLIC: &str = " pub ";

impl Crates {
    /// Each file's opened text. No line moves.
    pub fn opened(&self) -> impl Iterator<Item = (&PathBuf, String)> {
        self.files.iter().map(|(name, file)| {
            let (text, mut opened, mut copied) = (&file.version.text, String::new(), 0);
            for Private { visibility, .. } in self.to_open(name) {
                let [start, end] =
                    [visibility.start, visibility.end].map(|at| file.version.offset(at));
                opened += &text[copied..start];
                match &text[start..end] {
                    "" => opened += PUBLIC,
                    written => {
                        let blank = |c| if c == '\n' { c } else { ' ' };
                        opened.extend("pub".chars().chain(written.chars().skip(3).map(blank)));
                    }
                }
                copied = end;
            }
            (name, opened + &text[copied..])
        })
    }

    /// `names` says what `file!()` gives in each file.
    pub fn opening(&self, names: &BTreeMap<PathBuf, String>) -> Opening {
        let shifts: BTreeMap<_, _> =
            self.files.keys().map(|name| (name.clone(), self.shifts(name))).collect();
        let back = |file: &PathBuf| {
            // A copy, so that the file's tokens are not kept.
            let version = &Version::of(&self.files[file].version.text);
            let places =
                placed([version; 2], &shifts[file], &version.difference(version)?).collect();
            Some((file.clone(), moves_of(0, names.get(file)?, places)?))
        };
        Opening { moves: self.shifted().filter_map(back).collect(), shifts }
    }

    /// The files in which opening moves a column that the library may report.
    fn shifted(&self) -> impl Iterator<Item = &PathBuf> {
        let pushes_code = |file: &File, private: &Private| {
            let rest = &file.version.text[file.version.offset(private.visibility.end)..];
            let rest = rest.lines().next().unwrap_or_default();
            let code = rest.split_once(['{', '=']).map_or("", |(_, code)| code);
            private.visibility.is_empty()
                && (code.contains(['(', '!', '[', '+', '-', '*', '/', '%'])
                    || (rest.contains("fn") && (private.has_record || rest.contains('#'))))
        };
        let files = self.files.iter();
        files
            .filter(move |(_, file)| file.items().private.iter().any(|it| pushes_code(file, it)))
            .map(|(name, _)| name)
    }

    fn shifts(&self, name: &Path) -> Shifts {
        let (mut shifts, mut added) = (Shifts::default(), (0, 0));
        for private in self.to_open(name).into_iter().filter(|it| it.visibility.is_empty()) {
            let (line, column) = private.visibility.start;
            if line != added.0 {
                shifts.push((added.0 + 1, 0), (added.0 + 1, 0));
                added = (line, 0);
            }
            added.1 += PUBLIC.len() as u32;
            shifts.push((line, column), (line, column + added.1));
        }
        shifts.push((added.0 + 1, 0), (added.0 + 1, 0));
        shifts
    }

    /// In the order of the text.
    fn to_open(&self, name: &Path) -> Vec<&Private> {
        let all = self.files.get(name).into_iter().flat_map(|file| &file.items().private);
        let is_closed = |it: &Private| {
            !self.hazards.closed.is_empty()
                && self.hazards.closed.contains(&(name.into(), it.visibility.start))
        };
        let mut open: Vec<_> = all.filter(|it| !is_closed(it)).collect();
        open.sort_by_key(|private| private.visibility.start);
        open
    }
}
