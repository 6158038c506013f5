//! Follows a refactor that wrote the new code in one save, and removed the old in a later one.
//!
//! The new declaration has its tag by then, and may stand in a file that this edit left alone.

use std::collections::HashSet;

use super::declarations::judge;
use super::side::{Item, Items};
use crate::edit::fate::{Gone, Link, Removal, Tag, Tags, Trust, Via};
use crate::edit::outline::{Call, Declaration, Function};

/// Every function of today's code.
pub type Everything<'a> = &'a [(&'a Function, &'a Tags)];

/// Links the declarations that went with nothing in their place.
pub fn link(removal: &mut Removal, calls: &Items<'_, Call>, all: Everything<'_>) {
    let removed: HashSet<Tag> = removal.functions.iter().map(|(tag, ..)| *tag).collect();
    let added = calls.new.iter().zip(&calls.pairing.old_of).filter(|(_, old)| old.is_none());
    let added: Vec<&Item<'_, Call>> = added.map(|(call, _)| call).collect();
    let mut found = Vec::new();
    for (at, gone) in removal.declarations.iter().enumerate().filter(|it| it.1.links.is_empty()) {
        let links = match removed.contains(&gone.owner) {
            true => into_copy(gone, all),
            false => into_called(gone, &added, all),
        };
        found.extend(<[Link; 1]>::try_from(links).map(|[link]| (at, link)));
    }
    for (at, link) in &found {
        if found.iter().filter(|(_, other)| other == link).count() == 1 {
            removal.declarations[*at].links.push(link.clone());
        }
    }
}

/// Its view went, and a later one has the same body.
fn into_copy(gone: &Gone<Declaration>, all: Everything<'_>) -> Vec<Link> {
    let copies = all.iter().filter(|(it, tags)| it.body == gone.body && tags.function > gone.owner);
    let tags = copies.filter_map(|(_, tags)| tags.declarations.get(gone.index));
    tags.map(|to| Link { to: *to, via: Via::Anywhere, trust: Trust::Sure }).collect()
}

/// Its view now calls one that declares the like.
fn into_called(
    gone: &Gone<Declaration>,
    added: &[&Item<'_, Call>],
    all: Everything<'_>,
) -> Vec<Link> {
    let item = |item, owner| Item { item, owner, tag: Tag::UNKNOWN, body: 0, index: 0, age: 0 };
    let mut links = Vec::new();
    for call in added.iter().filter(|call| call.owner == gone.owner) {
        for (callee, tags) in all.iter().filter(|(function, _)| function.name == call.item.name) {
            let is_its_result =
                callee.declarations.len() == 1 && call.item.is_named(&gone.item.variable.name);
            for (declaration, to) in callee.declarations.iter().zip(&tags.declarations) {
                let verdict =
                    judge(&item(&gone.item, gone.owner), &item(declaration, tags.function));
                let is_alike =
                    !call.item.has_own_title && matches!(verdict, Some((_, Trust::Sure)));
                if declaration.initialiser == gone.item.initialiser && (is_its_result || is_alike) {
                    links.push(Link {
                        to: *to,
                        via: Via::Down(vec![call.tag]),
                        trust: Trust::Sure,
                    });
                }
            }
        }
    }
    links
}
