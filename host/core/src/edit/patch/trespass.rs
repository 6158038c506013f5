//! Says whether an edit may have named a private item from outside its scope, which the opened copy
//! would let through. It goes by names, so rustc still has the last word.

use std::sync::Arc;

use super::crates::{Crates, File};
use super::items::{Private, Role};
use super::names::{Name, Names, name};

/// The names by which a private item is met, and the module in which that is allowed.
#[derive(PartialEq)]
struct Claim {
    keys: Vec<Name>,
    scope: Vec<String>,
}

/// What a function, or a module outside its functions, mentions.
struct Use<'a> {
    function: Option<u64>,
    module: usize,
    mentions: &'a Names,
}

impl Crates {
    /// Whether an item and a mention from outside its scope meet, of which one is new since `before`.
    pub fn may_trespass(&self, before: &Self) -> bool {
        let (mut new_claims, mut new_uses) = (Vec::new(), Vec::new());
        for (path, file) in &self.files {
            let old = before.files.get(path).filter(|old| old.path == file.path);
            if old.is_some_and(|old| Arc::ptr_eq(&old.version, &file.version)) {
                continue;
            }
            let known = Vec::from_iter(old.into_iter().flat_map(claims));
            new_claims.extend(claims(file).filter(|claim| !known.contains(claim)));
            for now in uses(file) {
                let mut earlier = old.into_iter().flat_map(uses);
                let was = earlier.find(|it| (it.function, it.module) == (now.function, now.module));
                let is_new = |key: &Name| was.as_ref().is_none_or(|it| !it.mentions.contains(*key));
                let added = Vec::from_iter(now.mentions.iter().filter(is_new));
                new_uses.extend((!added.is_empty()).then_some((file, now.module, added)));
            }
        }
        let has_outside_use = |claim: &Claim| {
            self.files.values().any(|file| {
                uses(file).any(|it| {
                    it.mentions.meets(&claim.keys) && !file.is_in(it.module, &claim.scope)
                })
            })
        };
        let has_new_outside_use = |claim: Claim| {
            new_uses.iter().any(|(file, module, added)| {
                claim.keys.iter().any(|key| added.contains(key))
                    && !file.is_in(*module, &claim.scope)
            })
        };
        new_claims.iter().any(has_outside_use)
            || self.files.values().flat_map(claims).any(has_new_outside_use)
    }
}

fn claims(file: &File) -> impl Iterator<Item = Claim> {
    file.items().private.iter().map(|Private { module, scope, role, keys, .. }| {
        // A literal or a pattern of the type needs its fields, and names none of them after a dot.
        let owner = if let Role::Field(of) = role { Some(name(of)) } else { None };
        Claim {
            keys: keys.iter().copied().chain(owner).collect(),
            scope: file.scope(*module, *scope),
        }
    })
}

fn uses(file: &File) -> impl Iterator<Item = Use<'_>> {
    let functions = file.items().functions.iter();
    let modules = file.items().modules.iter().enumerate();
    functions
        .map(|it| Use { function: Some(it.id), module: it.module, mentions: &it.mentions })
        .chain(modules.map(|(module, it)| Use { function: None, module, mentions: &it.mentions }))
}
