//! Matches the changed files as they were with the same as they are, and tags what is in them.
//!
//! As in GumTree (Falleri et al., 2014), what is identical is paired first, and then what is alike.
//! A function whose body is unchanged is not looked into.

mod calls;
mod copies;
mod declarations;
mod functions;
mod pairing;
mod side;
mod transfers;

use std::collections::{HashMap, HashSet};

use super::fate::{Removal, Tag, TaggedFile, Tags};
use super::outline::{Function, Hash, Outline, hash};
use calls::Calls;
pub use declarations::differ;
pub use pairing::resembles;
use side::{Items, Side};

pub struct Edit<'a> {
    pub old: Vec<(&'a str, &'a TaggedFile)>,
    pub new: Vec<(&'a str, &'a Outline)>,
    /// What earlier edits removed, the latest first.
    pub removals: Vec<&'a Removal>,
    /// Each call that was duplicated and its copy.
    pub copies: &'a [(Tag, Tag)],
    /// The titles that calls had before they were relabelled.
    pub titles: &'a [(Tag, Hash)],
    /// Lists the files that did not change. It takes the whole app, so few edits ask for it.
    pub unchanged: &'a dyn Fn() -> Vec<&'a TaggedFile>,
}

pub struct Matched {
    /// For each new file, the tags of its functions.
    pub tags: Vec<Vec<Tags>>,
    pub removal: Removal,
    /// What earlier edits removed and this one brought back.
    pub returned: HashSet<Tag>,
    /// Old names of functions, each with its new one.
    pub renames: HashMap<String, String>,
    pub copies: Vec<(Tag, Tag)>,
    /// The titles that this edit took from calls.
    pub titles: Vec<(Tag, Hash)>,
}

impl Edit<'_> {
    pub fn read(&self, mut fresh: impl FnMut() -> Tag) -> Matched {
        let (mut before, mut after) = (Side::default(), Side::default());
        for (file, TaggedFile { outline, tags }) in &self.old {
            outline
                .functions
                .iter()
                .zip(tags)
                .for_each(|(function, tags)| before.add(file, function, tags.clone()));
        }
        for (file, outline) in &self.new {
            outline
                .functions
                .iter()
                .for_each(|function| after.add(file, function, Tags::default()));
        }

        let live = before.functions.len();
        let gone = self.removals.iter().flat_map(|removal| &removal.functions);
        let (old_tags, old): (Vec<Tag>, Vec<_>) = (before.functions.iter())
            .map(|entry| (entry.tags.function, (entry.file, entry.function)))
            .chain(gone.map(|(tag, file, function)| (*tag, (file.as_str(), function))))
            .unzip();
        let new: Vec<_> =
            after.functions.iter().map(|entry| (entry.file, entry.function)).collect();
        let functions = functions::pair(&old, live, &new);

        let same_body =
            |from: usize, to: usize| from < live && has_same_body(old[from].1, new[to].1);
        let (mut renames, mut renamed, mut returned) =
            (HashMap::new(), HashSet::new(), HashSet::new());
        for (to, entry) in after.functions.iter_mut().enumerate() {
            let Some(from) = functions.old_of[to] else {
                entry.tags.function = fresh();
                continue;
            };
            if same_body(from, to) {
                entry.tags = before.functions[from].tags.clone();
            }
            entry.tags.function = old_tags[from];
            returned.extend((from >= live).then_some(old_tags[from]));
            if old[from].1.name != entry.function.name {
                renamed.insert(old_tags[from]);
                renames.insert(old[from].1.name.as_str(), entry.function.name.as_str());
            }
        }
        let (old_calls, old_declarations) =
            before.items(|from| !functions.new_of[from].is_some_and(|to| same_body(from, to)));
        let (new_calls, new_declarations) =
            after.items(|to| !functions.old_of[to].is_some_and(|from| same_body(from, to)));

        let mut calls = Items::new(
            old_calls,
            new_calls,
            self.removals.iter().map(|removal| &removal.calls[..]),
        );
        let sides = [&before, &after];
        let copied = Calls {
            items: &mut calls,
            sides,
            renames: &renames,
            copies: self.copies,
            titles: self.titles,
        }
        .pair();
        calls.give_tags(&mut fresh);

        let gone = self.removals.iter().map(|removal| &removal.declarations[..]);
        let mut declarations = Items::new(old_declarations, new_declarations, gone);
        declarations::pair_plain(&mut declarations, &renamed);
        transfers::link(sides, &calls, &mut declarations);
        declarations::pair_rest(&mut declarations);
        declarations.give_tags(&mut fresh);

        let bare = |function: &Function| Function {
            calls: Vec::new(),
            declarations: Vec::new(),
            ..function.clone()
        };
        let gone = (0..live).filter(|from| functions.new_of[*from].is_none());
        let mut removal = Removal {
            functions: gone
                .map(|from| (old_tags[from], old[from].0.into(), bare(old[from].1)))
                .collect(),
            declarations: declarations.gone(),
            calls: calls.gone(),
        };
        returned.extend(calls.returned().chain(declarations.returned()));

        let complete = after.functions.into_iter().map(|mut entry| {
            entry.tags.calls.extend(calls.new[entry.calls].iter().map(|call| call.tag));
            entry.tags.declarations.extend(
                declarations.new[entry.declarations].iter().map(|declaration| declaration.tag),
            );
            (entry.function, entry.tags)
        });
        let complete: Vec<_> = complete.collect();
        if removal.declarations.iter().any(|gone| gone.links.is_empty()) {
            let rest = (self.unchanged)().into_iter();
            let rest = rest.flat_map(|file| file.outline.functions.iter().zip(&file.tags));
            let all: Vec<_> = complete.iter().map(|(it, tags)| (*it, tags)).chain(rest).collect();
            copies::link(&mut removal, &calls, &all);
        }
        let relabelled =
            calls.old[..calls.live].iter().zip(&calls.pairing.new_of).filter(|(old, new)| {
                new.is_some_and(|new| calls.new[new].item.title != old.item.title)
            });
        let mut tags = complete.into_iter().map(|(_, tags)| tags);
        Matched {
            tags: self
                .new
                .iter()
                .map(|(_, outline)| tags.by_ref().take(outline.functions.len()).collect())
                .collect(),
            titles: relabelled.map(|(old, _)| (old.tag, hash(&old.item.title))).collect(),
            removal,
            returned,
            renames: renames.into_iter().map(|(old, new)| (old.into(), new.into())).collect(),
            copies: self.copies_after(&calls, copied),
        }
    }

    /// A copy stops being one when it or its original is edited or removed.
    fn copies_after(
        &self,
        calls: &Items<'_, super::outline::Call>,
        copied: Vec<(usize, usize)>,
    ) -> Vec<(Tag, Tag)> {
        let is_touched = |tag: Tag| {
            calls.old[..calls.live].iter().enumerate().any(|(at, old)| {
                let is_alike = |new: usize| calls.new[new].item.title == old.item.title;
                old.tag == tag && !calls.pairing.new_of[at].is_some_and(is_alike)
            })
        };
        let lasting = self
            .copies
            .iter()
            .copied()
            .filter(|(original, copy)| !is_touched(*original) && !is_touched(*copy));
        lasting
            .chain(
                copied.into_iter().map(|(first, copy)| (calls.new[first].tag, calls.new[copy].tag)),
            )
            .collect()
    }
}

/// An outline that another version of devhost made may list other parts for the same body.
fn has_same_body(old: &Function, new: &Function) -> bool {
    let parts =
        |function: &Function| (function.body, function.calls.len(), function.declarations.len());
    parts(old) == parts(new)
}
