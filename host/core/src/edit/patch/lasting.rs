//! Finds the code whose effects outlast a view: what fills a static, starts a thread or sets up.

use std::collections::HashMap;

use super::changes::Disk;
use super::crates::{Located, unraw};
use super::items::{Function, Kind, Static, Swap};
use super::names::{Name, Names, name};

/// What a thread runs goes on with the code that it started with.
const THREADS: &str =
    "thread::spawn thread::scope thread::Builder tokio::spawn task::spawn spawn_blocking";

/// The ways of filling a cell once, whatever holds the cell.
const FILLING: &str = ".get_or_init .get_or_try_init .call_once";

/// The ways of keeping a result for later.
const CACHING: &str =
    ".get_or_insert .get_or_insert_with .or_insert .or_insert_with .is_none .insert None";

/// What may be done only once in a process.
const SETUP: &str = ".init .try_init init try_init set_logger set_hook";

const KEEPS: &str = "may keep its result in a static";

pub struct Lasting<'a> {
    statics: Vec<(Name, Static)>,
    /// The functions that may keep what they are given, each with how.
    keepers: Vec<(Located<'a>, &'static str)>,
    /// The names of all that changes a static, starts a thread or sets something up; sorted.
    acting: Vec<Name>,
}

impl<'a> Lasting<'a> {
    pub fn of(disk: &'a Disk<'_>) -> Self {
        let statics = statics(disk);
        let mut lasting = Self { acting: acting(disk, &statics), statics, keepers: Vec::new() };
        let mut rest: Vec<_> = disk.functions().filter(|it| it.function.takes_input).collect();
        loop {
            let how = |it: &Located<'a>| Some((*it, lasting.how_it_keeps(*it, false)?));
            let found: Vec<_> = rest.iter().filter_map(how).collect();
            if found.is_empty() {
                return lasting;
            }
            rest.retain(|it| found.iter().all(|(known, _)| known.key() != it.key()));
            lasting.keepers.extend(found);
        }
    }

    /// A view that writes to a lock is most likely keeping a log, unless it `calls_edited` code.
    pub fn how_it_keeps(&self, located: Located<'_>, calls_edited: bool) -> Option<&'static str> {
        let Function { mentions, swap, kind, .. } = located.function;
        let uses = |kind| self.statics.iter().any(|it| it.1 == kind && mentions.contains(it.0));
        let has_own = matches!(swap, Swap::Never(_)) && mentions.has("static");
        let may_cache = || mentions.has_any(CACHING) || (calls_edited && *kind == Kind::Plain);
        if has_own
            || uses(Static::Once)
            || mentions.has_any(FILLING)
            || (uses(Static::Shared) && may_cache())
        {
            Some(KEEPS)
        } else if mentions.has_any(THREADS) {
            Some("starts a thread or a tokio task")
        } else {
            self.keepers.iter().find(|(keeper, _)| located.mentions(keeper)).map(|(_, how)| *how)
        }
    }

    /// Whether code with these names may change a static, start a thread or set something up.
    pub fn acts(&self, names: &Names) -> bool {
        names.iter().any(|name| self.acting.binary_search(&name).is_ok())
    }
}

/// Those that can change, also through a type of the app's, and under each of their names.
fn statics(disk: &Disk<'_>) -> Vec<(Name, Static)> {
    let modules = || disk.files().flat_map(|(_, file)| &file.items().modules);
    let mut types: HashMap<Name, Static> = HashMap::new();
    let kind_of = |types: &HashMap<Name, Static>, own: Option<Static>, inside: &Names| {
        let held = types.iter().filter(|(key, _)| inside.contains(**key));
        held.map(|(_, kind)| *kind).chain(own).min()
    };
    let mut known = None;
    while known.replace(types.len()) != Some(types.len()) {
        for (key, own, inside) in modules().flat_map(|module| &module.types) {
            types.extend(kind_of(&types, *own, inside).map(|kind| (*key, kind)));
        }
    }
    let all = modules().flat_map(|module| &module.statics);
    let mut statics: Vec<_> =
        all.filter_map(|(key, own, inside)| Some((*key, kind_of(&types, *own, inside)?))).collect();
    for import in modules().flat_map(|module| &module.imports) {
        let names = import.path.last().zip(import.name.as_ref()).filter(|(real, own)| real != own);
        let Some([real, own]) = names.map(|(real, own)| [real, own].map(|it| name(unraw(it))))
        else {
            continue;
        };
        let kind = statics.iter().find(|it| it.0 == real).map(|it| it.1);
        statics.extend(kind.map(|kind| (own, kind)));
    }
    statics
}

fn acting(disk: &Disk<'_>, statics: &[(Name, Static)]) -> Vec<Name> {
    let words = [THREADS, SETUP, "static"].into_iter().flat_map(|words| words.split(' '));
    let mut keys: Vec<Name> = words.map(name).chain(statics.iter().map(|it| it.0)).collect();
    let mut rest: Vec<_> = disk.functions().filter(|it| it.function.kind == Kind::Plain).collect();
    let mut checked = 0;
    while checked < keys.len() {
        let new = keys[std::mem::replace(&mut checked, keys.len())..].to_vec();
        let acting = rest.extract_if(.., |it| it.function.mentions.meets(&new));
        keys.extend(acting.flat_map(|it| &it.function.keys));
    }
    keys.sort_unstable();
    keys
}
