//! Says which views the patches reach, and whether a running app can take them at all.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::changes::Disk;
use super::crates::{Located, unraw};
use super::items::{Function, Kind, Static, Swap};
use super::names::{Name, Names, POINTER, name};
use crate::edit::hash;

/// What a thread runs goes on with the code that it started with.
const THREADS: &str =
    "thread::spawn thread::scope thread::Builder tokio::spawn task::spawn spawn_blocking";

/// The ways of keeping a result for later.
const CACHING: &str =
    ".get_or_insert .get_or_insert_with .or_insert .or_insert_with .is_none .insert None";

/// What may be done only once in a process.
const SETUP: &str = ".init .try_init init try_init set_logger set_hook";

/// A view or a helper, by its file and its name.
pub type View = (String, String);

/// Each number is a hash of the patches that matter to something. Where two builds differ in one,
/// that thing must start again.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Reach {
    views: BTreeMap<String, BTreeMap<String, u64>>,
    /// For the process as a whole, each with the reason.
    process: BTreeSet<(u64, String)>,
    /// The views with an initialiser that must not run twice in a process.
    once: BTreeSet<View>,
}

impl Reach {
    /// `patched` are the functions that a patch holds, each with its number.
    pub(super) fn of(
        disk: &Disk<'_>,
        patched: &[(Located<'_>, u32)],
        show: &dyn Fn(&Path) -> String,
    ) -> Self {
        let mut reach = Self::default();
        let modules = || disk.files().flat_map(|(_, file)| &file.items().modules);
        let statics: Vec<_> = modules().flat_map(|module| &module.statics).copied().collect();
        let is_mentioned = |key: Name| {
            modules().any(|it| it.mentions.contains(key))
                || disk.functions().any(|it| it.function.mentions.contains(key))
        };
        // Equal pointers do not show that the code behind them has changed.
        let may_be_pointer =
            |own: &str| is_mentioned(name(&format!("&{own}"))) && is_mentioned(name(POINTER));
        for &(edited, patch) in patched {
            let version = hash((edited.name, edited.function.id, patch));
            let (mut reached, mut next) = (vec![edited], 0);
            while let Some(&found) = reached.get(next) {
                next += 1;
                let Function { name, owner, kind, .. } = found.function;
                let is_plain = *kind == Kind::Plain;
                let obstacle =
                    if keeps_results(found.function, &statics, edited.function.kind == Kind::Plain)
                    {
                        "may keep its result in a static"
                    } else if found.function.mentions.has_any(THREADS) {
                        "starts a thread or a tokio task"
                    } else if owner.as_ref().is_some_and(|owner| owner.of_trait.is_some()) {
                        "is a trait's, so any code may call it"
                    } else if is_plain && (disk.is_called_outside(found) || disk.has_alias(found)) {
                        "is named outside any function"
                    } else if is_plain && may_be_pointer(unraw(name)) {
                        "may be behind a function pointer"
                    } else {
                        ""
                    };
                if !obstacle.is_empty() {
                    reach.process.insert((version, format!("`{name}` {obstacle}")));
                    break;
                } else if !is_plain {
                    let views = reach.views.entry(show(found.name)).or_default();
                    let known = views.entry(unraw(name).into()).or_default();
                    *known = known.wrapping_add(version);
                    continue;
                }
                for caller in disk.functions().filter(|caller| caller.mentions(&found)) {
                    if reached.iter().all(|known| known.key() != caller.key()) {
                        reached.push(caller);
                    }
                }
            }
        }
        let once =
            with_setup(disk, &statics).map(|it| (show(it.name), unraw(&it.function.name).into()));
        Self { once: once.collect(), ..reach }
    }

    /// Why an app that runs the code of `earlier` cannot change to this.
    pub fn obstacle<'a>(&'a self, earlier: &'a Self) -> Option<&'a str> {
        let mut changed = self.process.symmetric_difference(&earlier.process);
        changed.next().map(|(_, reason)| reason.as_str())
    }

    /// Whether a view would run other code than it did.
    pub fn differs(&self, earlier: &Self, file: &str, name: &str) -> bool {
        let [now, then] = [self, earlier].map(|reach| reach.views.get(file)?.get(name));
        now != then
    }

    pub fn runs_once(&self, file: &str, name: &str) -> bool {
        self.once.iter().any(|view| (&*view.0, &*view.1) == (file, name))
    }
}

/// A view that writes to a lock is most likely keeping a log, unless it `calls_edited` code.
fn keeps_results(function: &Function, statics: &[(Name, Static)], calls_edited: bool) -> bool {
    let uses = |kind| statics.iter().any(|it| it.1 == kind && function.mentions.contains(it.0));
    let has_own = matches!(function.swap, Swap::Never(_)) && function.mentions.has("static");
    let may_cache =
        function.mentions.has_any(CACHING) || (calls_edited && function.kind == Kind::Plain);
    has_own || uses(Static::Once) || (uses(Static::Shared) && may_cache)
}

/// The functions whose initialisers may change a static, start a thread or set something up.
fn with_setup<'a>(
    disk: &'a Disk<'_>,
    statics: &[(Name, Static)],
) -> impl Iterator<Item = Located<'a>> {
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
    let meets = move |names: &Names| names.iter().any(|name| keys.binary_search(&name).is_ok());
    disk.functions().filter(move |it| meets(&it.function.initialisers))
}
