//! Keeps each type's outlines from one edit to the next. It knows no value.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::evidence::{Evidence, likeness, moved_fields};
use super::file::{FileTypes, placed};
use super::handed::HandedFields;
use super::heirs::Heirs;
use super::outline::{Member, Outline};
use super::pairing::{identify, unique};
use super::recipes::{Recipes, mentions};
use super::uses::Uses;
use crate::edit::delta::Delta;

/// A value that has slept through more edits than these allow is read by its names alone.
const MAX_VERSIONS: usize = 1024;
const MAX_OUTLINES_OF_A_TYPE: usize = 100;
const MAX_GONE_TYPES: usize = 100;

/// Names a version of the types. It hashes all the edits up to it, so that a store does not take
/// another store's stamp for one of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp(u32);

/// The app's types, and how they came to be as they are.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Types {
    /// How many edits have changed a type.
    pub(super) version: u32,
    /// Those of the last versions, the latest first.
    stamps: VecDeque<Stamp>,
    pub(super) histories: BTreeMap<String, Arc<History>>,
    /// The ids of the types that have ever had each name.
    ids: BTreeMap<String, BTreeSet<String>>,
    pub(super) files: BTreeMap<String, Arc<File>>,
    /// The files that have a recipe of each key.
    recipes: BTreeMap<String, BTreeSet<String>>,
    pub(super) heirs: Heirs,
}

/// How [`Types`] differ from earlier ones.
#[derive(Debug, Serialize, Deserialize)]
pub struct TypesChange {
    version: u32,
    stamps: VecDeque<Stamp>,
    histories: Delta<String, Arc<History>>,
    ids: Delta<String, BTreeSet<String>>,
    files: Delta<String, Arc<File>>,
    recipes: Delta<String, BTreeSet<String>>,
    heirs: Heirs,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct History {
    /// Each with the version that brought it, the latest first.
    pub outlines: VecDeque<(u32, Outline)>,
    /// The version that removed it.
    gone: Option<u32>,
    /// The names of the types that its latest outline holds.
    holds: BTreeSet<String>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct File {
    ids: Vec<String>,
    #[serde(rename = "traces")]
    uses: Uses,
    recipes: Recipes,
    pub handed: HandedFields,
}

impl History {
    pub fn latest(&self) -> &Outline {
        &self.outlines[0].1
    }

    /// Its outline in a version, if it existed then.
    pub fn at(&self, version: u32) -> Option<&Outline> {
        let found = self.outlines.iter().find(|(since, _)| *since <= version);
        found.map(|(_, outline)| outline).filter(|_| self.gone.is_none_or(|gone| version < gone))
    }

    pub fn changed_after(&self, version: u32) -> bool {
        self.outlines[0].0.max(self.gone.unwrap_or(0)) > version
    }
}

impl Types {
    pub fn since(&self, old: &Self) -> TypesChange {
        TypesChange {
            version: self.version,
            stamps: self.stamps.clone(),
            histories: Delta::between(&old.histories, &self.histories, Arc::ptr_eq),
            ids: Delta::between(&old.ids, &self.ids, PartialEq::eq),
            files: Delta::between(&old.files, &self.files, Arc::ptr_eq),
            recipes: Delta::between(&old.recipes, &self.recipes, PartialEq::eq),
            heirs: self.heirs.clone(),
        }
    }

    pub fn with(&self, change: TypesChange) -> Self {
        Self {
            version: change.version,
            stamps: change.stamps,
            histories: change.histories.applied_to(&self.histories),
            ids: change.ids.applied_to(&self.ids),
            files: change.files.applied_to(&self.files),
            recipes: change.recipes.applied_to(&self.recipes),
            heirs: change.heirs,
        }
    }

    /// Takes in the files whose types changed. One that is gone has none.
    pub fn read(&mut self, changed: &[(&str, &FileTypes)]) {
        let (mut uses_before, mut uses_after) = (Uses::default(), Uses::default());
        let (mut old, mut new) = (Vec::new(), Vec::new());
        for (path, types) in changed {
            let before = self.files.remove(*path).unwrap_or_default();
            self.index_recipes(path, &before.recipes, &types.recipes);
            uses_before.extend(&before.uses);
            uses_after.extend(&types.uses);
            old.extend(before.ids.iter().cloned());
            new.extend(types.outlines.iter().map(|outline| (*path, placed(outline, path))));
        }
        self.heirs.note(&uses_before, &uses_after);
        let pasts = self.pair(&mut old, &new, [&uses_before, &uses_after]);
        let paired = || {
            pasts
                .iter()
                .zip(&new)
                .map(|(id, (_, new))| (id.as_ref().map(|id| self.histories[id].latest()), new))
        };
        let renamed = paired().filter_map(|(old, new)| Some((old?.name.clone(), new.name.clone())));
        let gone = old.iter().map(|id| (Some(self.histories[id].latest()), None));
        let outlines = paired().flat_map(|(old, new)| old.into_iter().chain([new]));
        let evidence = Evidence {
            version: self.version + 1,
            uses_before,
            uses_after,
            renamed: renamed.filter(|(old, new)| old != new).collect(),
            moved: moved_fields(paired().map(|(old, new)| (old, Some(new))).chain(gone)),
            parameters: outlines.flat_map(|it| it.parameters.iter().cloned()).collect(),
        };

        let mut edit = serde_json::to_vec(&old).expect("names always encode");
        let mut changes = old.len();
        let mut ids_by_file: HashMap<&str, Vec<String>> = HashMap::new();
        for (past, (path, outline)) in pasts.into_iter().zip(new) {
            let id =
                past.unwrap_or_else(|| unique(&outline.name, |id| self.histories.contains_key(id)));
            if self.record(&id, outline, &evidence) {
                edit.extend(
                    serde_json::to_vec(self.histories[&id].latest())
                        .expect("outlines always encode"),
                );
                changes += 1;
            }
            ids_by_file.entry(path).or_default().push(id);
        }
        for (path, types) in changed.iter().filter(|(_, types)| **types != FileTypes::default()) {
            let ids = ids_by_file.remove(path).unwrap_or_default();
            let FileTypes { uses, recipes, handed, .. } = FileTypes::clone(types);
            let file = File { ids, uses, recipes, handed };
            self.files.insert(path.to_string(), Arc::new(file));
        }
        if changes > 0 {
            self.version += 1;
            let last = self.stamp().map_or(0, |Stamp(last)| last.into());
            self.stamps.push_front(Stamp(xxh3_64_with_seed(&edit, last) as u32));
            self.stamps.truncate(MAX_VERSIONS);
            self.retire(&old);
        }
    }

    /// Finds the id of each new outline. Those that no outline takes are left in `old`.
    fn pair(
        &self,
        old: &mut Vec<String>,
        new: &[(&str, Outline)],
        uses: [&Uses; 2],
    ) -> Vec<Option<String>> {
        let mut pasts: Vec<Option<String>> = vec![None; new.len()];
        let mut free: BTreeSet<String> = old.drain(..).collect();
        for needs_module in [true, false] {
            for (past, (_, new)) in pasts.iter_mut().zip(new).filter(|(past, _)| past.is_none()) {
                let same = self.named(&new.name).find(|(id, history)| {
                    let old = history.latest();
                    free.contains(*id)
                        && old.name == new.name
                        && (!needs_module || old.module == new.module)
                });
                *past = same.and_then(|(id, _)| free.take(id));
            }
        }
        let mut returned = HashSet::new();
        for (past, (_, new)) in pasts.iter_mut().zip(new).filter(|(past, _)| past.is_none()) {
            let mut gone = self
                .named(&new.name)
                .filter(|(_, it)| it.gone.is_some() && it.latest().name == new.name);
            *past = gone.find(|(id, _)| returned.insert(*id)).map(|(id, _)| id.to_string());
        }
        let mut renames = Vec::new();
        for index in (0..new.len()).filter(|index| pasts[*index].is_none()) {
            let scored = free
                .iter()
                .map(|id| (likeness(self.histories[id].latest(), &new[index].1, uses), id.clone()));
            renames.extend(
                scored.filter(|(score, _)| *score > 0).map(|(score, id)| (score, index, id)),
            );
        }
        renames.sort_by_key(|(score, ..)| std::cmp::Reverse(*score));
        for (_, index, id) in renames {
            pasts[index] = pasts[index].take().or_else(|| free.take(&id));
        }
        old.extend(free);
        pasts
    }

    /// Says whether the outline differs from the type's last one.
    fn record(&mut self, id: &str, mut outline: Outline, evidence: &Evidence) -> bool {
        let history = self.histories.entry(id.into()).or_default();
        let earlier: Vec<&[Member]> = history.outlines.iter().map(|(_, it)| &*it.members).collect();
        identify(&mut outline.members, &earlier, evidence);
        if history.gone.is_none()
            && history.outlines.front().is_some_and(|(_, last)| *last == outline)
        {
            return false;
        }
        self.ids.entry(outline.name.clone()).or_default().insert(id.into());
        let history = Arc::make_mut(history);
        (history.gone, history.holds) = (None, outline.holds());
        history.outlines.push_front((evidence.version, outline));
        if history.outlines.len() > MAX_OUTLINES_OF_A_TYPE {
            history.outlines.pop_back();
            self.prune_names();
        }
        true
    }

    fn retire(&mut self, ids: &[String]) {
        if ids.is_empty() {
            return;
        }
        for id in ids {
            self.histories
                .entry(id.clone())
                .and_modify(|it| Arc::make_mut(it).gone = Some(self.version));
        }
        let mut gone: Vec<u32> =
            self.histories.values().filter_map(|history| history.gone).collect();
        gone.sort();
        if let Some(oldest_kept) = gone.iter().rev().nth(MAX_GONE_TYPES - 1) {
            self.histories
                .retain(|_, history| history.gone.is_none_or(|gone| gone >= *oldest_kept));
            self.prune_names();
        }
    }

    fn prune_names(&mut self) {
        self.ids.retain(|name, ids| {
            let had_it =
                |history: &Arc<History>| history.outlines.iter().any(|(_, it)| it.name == *name);
            ids.retain(|id| self.histories.get(id).is_some_and(had_it));
            !ids.is_empty()
        });
    }

    fn index_recipes(&mut self, path: &str, before: &Recipes, after: &Recipes) {
        for key in before.keys() {
            if self.recipes.get_mut(key).is_some_and(|files| files.remove(path) && files.is_empty())
            {
                self.recipes.remove(key);
            }
        }
        for key in after.keys() {
            self.recipes.entry(key.clone()).or_default().insert(path.into());
        }
    }

    /// That of today's version.
    pub fn stamp(&self) -> Option<Stamp> {
        self.stamps.front().copied()
    }

    pub(super) fn version_of(&self, stamp: Option<Stamp>) -> Option<u32> {
        let age = self.stamps.iter().position(|own| Some(*own) == stamp)?;
        self.version.checked_sub(age as u32)
    }

    /// The types that have ever had a name.
    pub(super) fn named(&self, name: &str) -> impl Iterator<Item = (&str, &History)> + use<'_> {
        let ids = self.ids.get(name).into_iter().flatten();
        ids.filter_map(|id| Some((id.as_str(), &**self.histories.get(id)?)))
    }

    /// The app's types that a value of this type may hold.
    pub(super) fn within(&self, type_name: &str) -> Vec<&History> {
        let mut names: Vec<&str> =
            type_name.split(|it: char| !it.is_alphanumeric() && it != '_').collect();
        let mut found = BTreeMap::new();
        while let Some(name) = names.pop() {
            for (id, history) in self.named(name) {
                if found.insert(id, history).is_none() {
                    names.extend(history.holds.iter().map(String::as_str));
                }
            }
        }
        found.into_values().collect()
    }

    /// A hash of the app's functions and constants that an initialiser may run; 0 for none.
    pub fn recipe(&self, initialiser: &str, type_name: &str) -> u32 {
        let mut keys = Vec::from_iter(mentions(initialiser));
        let (mut seen, mut hash) = (HashSet::new(), 0u32);
        while let Some(key) = keys.pop() {
            if !seen.insert(key.clone()) {
                continue;
            }
            // A derived `Default` calls that of each field's type.
            if key.ends_with("::default") && seen.insert("::".into()) {
                keys.extend(
                    self.within(type_name)
                        .iter()
                        .map(|it| format!("{}::default", it.latest().name)),
                );
            }
            let files = self
                .recipes
                .get(&key)
                .into_iter()
                .flatten()
                .filter_map(|path| self.files.get(path));
            for (digest, mentions) in files.filter_map(|file| file.recipes.item(&key)) {
                hash = hash.wrapping_add(digest);
                keys.extend(mentions.iter().cloned());
            }
        }
        hash
    }

    /// Whether some field has had both names.
    pub fn was_renamed(&self, a: &str, b: &str) -> bool {
        self.histories.values().any(|history| {
            let mut earlier =
                history.outlines.iter().flat_map(|(_, outline)| outline.all_members());
            let today = history.latest().all_members().find(|member| member.name == b);
            today.is_some_and(|today| earlier.any(|it| it.id == today.id && it.name == a))
        })
    }

    /// Whether a view has variables of both names, so that neither is the other renamed.
    pub fn in_one_scope(&self, a: &str, b: &str) -> bool {
        self.files.values().any(|file| file.recipes.in_one_scope(a, b))
    }
}
