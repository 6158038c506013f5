//! Says which views the patches reach, and whether a running app can take them at all.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::changes::Disk;
use super::crates::{Located, unraw};
use super::items::{Function, Kind};
use super::lasting::Lasting;
use super::names::{Name, POINTER, name};
use crate::edit::hash;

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
        let (mut reach, lasting) = (Self::default(), Lasting::of(disk));
        let own_equality = own_equality(disk);
        for &(edited, patch) in patched {
            let version = hash((edited.name, edited.function.id, patch));
            let mut restart = |view: Located<'_>| {
                let views = reach.views.entry(show(view.name)).or_default();
                let known = views.entry(unraw(&view.function.name).into()).or_default();
                *known = known.wrapping_add(version);
            };
            let (mut reached, mut next) = (vec![edited], 0);
            while let Some(&found) = reached.get(next) {
                next += 1;
                if let Some(obstacle) = obstacle(disk, &lasting, found, edited) {
                    reach
                        .process
                        .insert((version, format!("`{}` {obstacle}", found.function.name)));
                    break;
                }
                // The app's own equality may pass over a closure in an argument.
                let is_misled = |it: &Located<'_>| {
                    it.function.kind == Kind::View
                        && it.function.mentions.meets(&own_equality)
                        && found.mentions(it)
                };
                let is_plain = found.function.kind == Kind::Plain;
                if !own_equality.is_empty() {
                    disk.functions().filter(is_misled).for_each(&mut restart);
                }
                if !is_plain {
                    restart(found);
                    continue;
                }
                for caller in disk.functions().filter(|caller| caller.mentions(&found)) {
                    if reached.iter().all(|known| known.key() != caller.key()) {
                        reached.push(caller);
                    }
                }
            }
        }
        let once = disk.functions().filter(|it| lasting.acts(&it.function.initialisers));
        let once = once.map(|it| (show(it.name), unraw(&it.function.name).into()));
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

/// Why the process must start again for a function that is the `edited` one, or leads to it.
fn obstacle(
    disk: &Disk<'_>,
    lasting: &Lasting<'_>,
    found: Located<'_>,
    edited: Located<'_>,
) -> Option<&'static str> {
    let Function { owner, kind, mentions, .. } = found.function;
    let (is_plain, calls_edited) = (*kind == Kind::Plain, edited.function.kind == Kind::Plain);
    // Equal pointers do not show that the code behind them has changed.
    let may_be_pointer = || {
        let value = name(&format!("&{}", unraw(&found.function.name)));
        let mut modules = disk.files().flat_map(|(_, file)| &file.items().modules);
        disk.functions().any(|it| it.function.mentions.contains(value) && it.mentions(&found))
            && (modules.any(|it| it.mentions.has(POINTER))
                || disk.functions().any(|it| it.function.mentions.has(POINTER)))
    };
    if let Some(how) = lasting.how_it_keeps(found, calls_edited) {
        Some(how)
    } else if [Some(found.function), disk.as_built(found)]
        .iter()
        .flatten()
        .any(|it| it.mentions.has("app_storage"))
    {
        Some("uses `app_storage`, whose keys last as long as the app")
    } else if calls_edited && mentions.has(".on_appear") && lasting.acts(mentions) {
        Some("may have set a static up with the old code")
    } else if owner.as_ref().is_some_and(|owner| owner.of_trait.is_some()) {
        Some("is a trait's, so any code may call it")
    } else if is_plain && (disk.is_called_outside(found) || disk.has_alias(found)) {
        Some("is named outside any function")
    } else {
        (is_plain && may_be_pointer()).then_some("may be behind a function pointer")
    }
}

/// The types with a `PartialEq` that is written out.
fn own_equality(disk: &Disk<'_>) -> Vec<Name> {
    let owners = disk.functions().filter_map(|it| it.function.owner.as_ref());
    let own = owners.filter(|it| it.of_trait.as_ref().is_some_and(|it| it.contains("PartialEq")));
    own.filter_map(|it| it.self_type.split(" <").next()?.rsplit(' ').next()).map(name).collect()
}
