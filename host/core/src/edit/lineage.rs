//! Follows the source from one build to the next, and remembers what edits removed.
//!
//! Its parts are shared, so a copy is cheap, and reading an edit touches only the changed files.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use devhost_protocol::Preview;
use serde::{Deserialize, Serialize};

use super::fate::{Removal, Tag, TaggedFile};
use super::matching::{Edit, Matched, resembles};
use super::outline::{Collection, Hash, Outline};
use super::types::FileTypes;
use super::{Code, Source, Sources, Types};

/// How many edits back a removed call or declaration is known when it returns.
const REMEMBERED: usize = 500;

#[derive(Clone, Default)]
pub struct Lineage {
    pub(super) head: Arc<Head>,
    pub(super) files: BTreeMap<Arc<str>, Arc<TaggedFile>>,
    /// By number, the oldest first.
    pub(super) removals: BTreeMap<u32, Arc<Removal>>,
    pub(super) types: Arc<Types>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Head {
    /// Tells these tags from those of another store, which an imported state has.
    pub id: u32,
    last_tag: u32,
    /// Each call that was duplicated and its copy.
    copies: Vec<(Tag, Tag)>,
    /// The titles that calls had before they were relabelled, the oldest first.
    titles: Vec<(Tag, Hash)>,
    /// Texts that may be ids, each with what it was mended to, the oldest first.
    pub(super) mended: Vec<(String, String)>,
    /// The id under which each preview's state is stored.
    previews: Vec<(Tag, String)>,
}

type NamedFile = (Arc<str>, Arc<TaggedFile>);

/// What the store keeps in one row.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Part {
    Head(Arc<Head>),
    File(Arc<str>, Arc<TaggedFile>),
    Removal(u32, Arc<Removal>),
    Types(Arc<Types>),
}

impl Lineage {
    /// With no parts it is a new one, with this id, which must be random.
    pub fn from_parts(id: u32, parts: Vec<Part>) -> Self {
        let head = Arc::new(Head { id, ..Head::default() });
        let mut lineage =
            Self { head, files: BTreeMap::new(), removals: BTreeMap::new(), types: Arc::default() };
        for part in parts {
            match part {
                Part::Head(head) => lineage.head = head,
                Part::File(name, file) => drop(lineage.files.insert(name, file)),
                Part::Removal(number, removal) => drop(lineage.removals.insert(number, removal)),
                Part::Types(types) => lineage.types = types,
            }
        }
        lineage
    }

    /// The parts that differ from those of an earlier copy, by name. One that is gone has none.
    pub fn parts_since(&self, earlier: &Self) -> Vec<(String, Option<Part>)> {
        fn changed<'a, K: Ord, V>(
            now: &'a BTreeMap<K, Arc<V>>,
            then: &'a BTreeMap<K, Arc<V>>,
        ) -> impl Iterator<Item = (&'a K, Option<Arc<V>>)> {
            let new = now
                .iter()
                .filter(|(key, part)| then.get(key).is_none_or(|old| !Arc::ptr_eq(old, part)));
            let gone = then.keys().filter(|key| !now.contains_key(key));
            new.map(|(key, part)| (key, Some(part.clone()))).chain(gone.map(|key| (key, None)))
        }
        let files = changed(&self.files, &earlier.files).map(|(name, file)| {
            (format!("file {name}"), file.map(|file| Part::File(name.clone(), file)))
        });
        let removals = changed(&self.removals, &earlier.removals).map(|(number, removal)| {
            (format!("removal {number}"), removal.map(|removal| Part::Removal(*number, removal)))
        });
        let mut parts: Vec<_> = files.chain(removals).collect();
        if !Arc::ptr_eq(&self.head, &earlier.head) {
            parts.push(("head".into(), Some(Part::Head(self.head.clone()))));
        }
        if !Arc::ptr_eq(&self.types, &earlier.types) {
            parts.push(("types".into(), Some(Part::Types(self.types.clone()))));
        }
        parts
    }

    /// Takes in the sources of a build. Gives whether every call and declaration is still in its place.
    pub fn read(&mut self, sources: &Sources) -> bool {
        let (old, new) = self.changed(sources);
        if old.is_empty() && new.is_empty() {
            return true;
        }
        self.read_types(&old, &new, sources);

        let mended = old.iter().flat_map(|(name, file)| {
            sources
                .get(name)
                .into_iter()
                .flat_map(|new| mended(&file.outline.texts, &new.outline.texts))
        });
        let mended: Vec<_> = mended.collect();

        let mut last_tag = self.head.last_tag;
        let unchanged = || {
            let is_unchanged = |name| old.binary_search_by_key(&name, |(name, _)| name).is_err();
            self.files
                .iter()
                .filter(|(name, _)| is_unchanged(*name))
                .map(|(_, file)| &**file)
                .collect()
        };
        let edit = Edit {
            old: old.iter().map(|(name, file)| (&**name, &**file)).collect(),
            new: new.iter().map(|name| (&**name, &*sources[name].outline)).collect(),
            removals: self.removals.values().rev().map(Arc::as_ref).collect(),
            copies: &self.head.copies,
            titles: &self.head.titles,
            unchanged: &unchanged,
        };
        let mut matched = edit.read(|| {
            last_tag += 1;
            Tag(last_tag)
        });
        let collections = |outline: &Outline| -> Vec<Collection> {
            let calls = outline.functions.iter().flat_map(|function| &function.calls);
            calls.flat_map(|call| &call.collections).map(|(_, of)| of.clone()).collect()
        };
        let same_rows = (old.iter().map(|(_, file)| collections(&file.outline)))
            .eq(new.iter().map(|name| collections(&sources[name].outline)));
        let in_place = mended.is_empty()
            && same_rows
            && old.iter().map(|(_, file)| &file.tags).eq(&matched.tags);

        old.iter().for_each(|(name, _)| drop(self.files.remove(name)));
        for (name, tags) in new.into_iter().zip(std::mem::take(&mut matched.tags)) {
            let outline = sources[&name].outline.clone();
            self.files.insert(name, Arc::new(TaggedFile { outline, tags }));
        }
        let head = Arc::make_mut(&mut self.head);
        (head.last_tag, head.copies) = (last_tag, std::mem::take(&mut matched.copies));
        keep_latest(&mut head.titles, std::mem::take(&mut matched.titles));
        keep_latest(&mut head.mended, mended);
        self.remember(matched);
        in_place
    }

    /// Whether a file is as it was last read.
    pub fn has_read(&self, file: &str, sources: &Sources) -> bool {
        let versions = self.files.get(file).zip(sources.get(file));
        versions.is_some_and(|(known, now)| known.outline.digest == now.outline.digest)
    }

    /// The sources that it last read.
    pub fn sources(&self) -> Sources {
        let source = |file: &TaggedFile| Source { outline: file.outline.clone(), compiled: None };
        self.files.iter().map(|(name, file)| (name.clone(), source(file))).collect()
    }

    /// Notes under which id a preview is now listed. Gives the one before, if that was another.
    pub fn follow_preview(&mut self, code: &Code, preview: &Preview) -> Option<String> {
        let name = preview.id.rsplit("::").next()?.split('-').next()?;
        self.name_preview(code.preview(name, &preview.location)?.tag, &preview.id)
    }

    pub(super) fn name_preview(&mut self, tag: Tag, id: &str) -> Option<String> {
        if self.head.previews.iter().any(|known| known.0 == tag && known.1 == id) {
            return None;
        }
        let previews = &mut Arc::make_mut(&mut self.head).previews;
        let before =
            previews.iter().position(|known| known.0 == tag).map(|at| previews.remove(at).1);
        // Two parts of the store swap their names, so that one of a removed preview is not lost.
        match &before {
            Some(before) => previews
                .iter_mut()
                .filter(|known| known.1 == id)
                .for_each(|known| known.1 = before.clone()),
            None => previews.retain(|known| known.1 != id),
        }
        previews.push((tag, id.into()));
        before
    }

    /// The files that changed or went, as they were, and the names of those that changed or came.
    fn changed(&self, sources: &Sources) -> (Vec<NamedFile>, Vec<Arc<str>>) {
        let (mut old, mut new) = (Vec::new(), Vec::new());
        let mut known = self.files.iter().peekable();
        let copy = |(name, file): (&Arc<str>, &Arc<TaggedFile>)| (name.clone(), file.clone());
        for (name, source) in sources {
            old.extend(std::iter::from_fn(|| known.next_if(|(known, _)| *known < name)).map(copy));
            let before = known.next_if(|(known, _)| *known == name);
            if before.is_none_or(|(_, file)| file.outline.digest != source.outline.digest) {
                old.extend(before.map(copy));
                new.push(name.clone());
            }
        }
        old.extend(known.map(copy));
        (old, new)
    }

    fn read_types(&mut self, old: &[NamedFile], new: &[Arc<str>], sources: &Sources) {
        let none = FileTypes::default();
        let gone = old.iter().map(|(name, _)| name).filter(|name| !sources.contains_key(*name));
        let changed = new.iter().chain(gone).filter_map(|name| {
            let before = self.files.get(name).map_or(&none, |file| &file.outline.types);
            let after = sources.get(name).map_or(&none, |source| &source.outline.types);
            (before != after).then_some((&**name, after))
        });
        let changed: Vec<_> = changed.collect();
        if !changed.is_empty() {
            Arc::make_mut(&mut self.types).read(&changed);
        }
    }

    fn remember(&mut self, Matched { removal, returned, renames, .. }: Matched) {
        if removal.tags().next().is_some() {
            let number = self.removals.last_key_value().map_or(0, |(last, _)| last + 1);
            self.removals.insert(number, Arc::new(removal));
        }
        for removal in
            self.removals.values_mut().filter(|_| !returned.is_empty() || !renames.is_empty())
        {
            let is_renamed = removal.calls.iter().any(|gone| renames.contains_key(&gone.item.name));
            if is_renamed || removal.tags().any(|tag| returned.contains(&tag)) {
                let Removal { functions, declarations, calls } = Arc::make_mut(removal);
                functions.retain(|(tag, ..)| !returned.contains(tag));
                declarations.retain(|gone| !returned.contains(&gone.tag));
                calls.retain(|gone| !returned.contains(&gone.tag));
                for name in calls.iter_mut().map(|gone| &mut gone.item.name) {
                    renames.get(name).into_iter().for_each(|new| name.clone_from(new));
                }
            }
        }
        self.removals.retain(|_, removal| removal.tags().next().is_some());
        if self.removals.len() > REMEMBERED {
            self.removals.pop_first();
        }
    }
}

fn keep_latest<T: PartialEq>(known: &mut Vec<T>, new: Vec<T>) {
    const LATEST: usize = 100;
    known.retain(|item| !new.contains(item));
    known.extend(new);
    known.drain(..known.len().saturating_sub(LATEST));
}

/// The texts that went, each with the one like it that came in its place.
fn mended(old: &[String], new: &[String]) -> Vec<(String, String)> {
    let (before, after): (HashSet<_>, HashSet<_>) = (old.iter().collect(), new.iter().collect());
    let gone: Vec<_> = old.iter().filter(|text| !after.contains(text)).collect();
    let come: Vec<_> = new.iter().filter(|text| !before.contains(text)).collect();
    // "Item 3" is not a mended "Item 2".
    let digits = |text: &str| String::from_iter(text.chars().filter(char::is_ascii_digit));
    let pairs = gone.iter().zip(&come).filter(|_| gone.len() == come.len());
    let pairs = pairs.filter(|(old, new)| resembles(old, new) && digits(old) == digits(new));
    pairs.map(|(old, new)| (old.to_string(), new.to_string())).collect()
}
