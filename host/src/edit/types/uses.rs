//! Remembers the code around each use of a field or a variant.
//!
//! A rename changes a name and leaves its surroundings. That tells it from a member that another
//! has replaced, and tells two names that were swapped from two lines that were.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

const TOKENS_BEFORE: usize = 5;
const TOKENS_AFTER: usize = 3;
const MAX_USES_OF_A_NAME: usize = 8;

/// For each name, hashes of its surroundings.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Uses(BTreeMap<String, BTreeSet<u32>>);

impl Uses {
    pub fn of(file: &syn::File) -> Self {
        let mut uses = Self::default();
        uses.add_items(&file.items);
        uses
    }

    fn add_items(&mut self, items: &[syn::Item]) {
        for item in items {
            match item {
                syn::Item::Mod(syn::ItemMod { content: Some((_, items)), .. }) => {
                    self.add_items(items)
                }
                syn::Item::Fn(function) => self.add_code(function.block.to_token_stream()),
                syn::Item::Impl(_) | syn::Item::Const(_) | syn::Item::Static(_) => {
                    self.add_code(item.to_token_stream());
                }
                _ => {}
            }
        }
    }

    fn add_code(&mut self, code: TokenStream) {
        let mut tokens = Vec::new();
        flatten(code, &mut tokens);
        // Commas come and go with the formatting.
        let kept = (0..tokens.len()).filter(|index| tokens[*index] != ",");
        let kept: Vec<_> = kept.map(|index| (&tokens[index], is_member(&tokens, index))).collect();
        for (index, (name, _)) in kept.iter().enumerate().filter(|(_, (_, member))| *member) {
            let end = kept.len().min(index + 1 + TOKENS_AFTER);
            let around = kept[index.saturating_sub(TOKENS_BEFORE)..end].iter();
            let around: String =
                around.map(|(text, member)| if *member { "_" } else { text }).collect();
            let uses = self.0.entry(name.trim_start_matches("r#").into()).or_default();
            uses.insert(xxh3_64(around.as_bytes()) as u32);
            if uses.len() > MAX_USES_OF_A_NAME {
                uses.pop_last();
            }
        }
    }

    pub fn extend(&mut self, other: &Self) {
        for (name, uses) in &other.0 {
            self.0.entry(name.clone()).or_default().extend(uses);
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// In how many of the places of `name` the `later` code has `successor`.
    pub fn shared(&self, name: &str, later: &Self, successor: &str) -> usize {
        let both = self.0.get(name).zip(later.0.get(successor));
        both.map_or(0, |(before, after)| before.intersection(after).count())
    }
}

fn flatten(code: TokenStream, tokens: &mut Vec<String>) {
    for token in code {
        let TokenTree::Group(group) = token else {
            tokens.push(token.to_string());
            continue;
        };
        let (open, close) =
            if group.delimiter() == Delimiter::Brace { ("{", "}") } else { ("(", ")") };
        tokens.push(open.into());
        flatten(group.stream(), tokens);
        tokens.push(close.into());
    }
}

/// Whether a token is the `x` of `a.x` or `A { x: 1 }`, or the `X` of `A::X`.
fn is_member(tokens: &[String], index: usize) -> bool {
    let at = |offset| {
        index.checked_add_signed(offset).and_then(|at| tokens.get(at)).map_or("", String::as_str)
    };
    let goes_on = (at(1), at(2)) == (":", ":");
    if goes_on || !at(0).starts_with(|first: char| first.is_alphabetic() || first == '_') {
        return false;
    }
    match (at(-2), at(-1)) {
        (":", ":") => at(0).starts_with(char::is_uppercase),
        (before, ".") => before != "." && at(1) != "(",
        (_, "{" | ",") => at(1) == ":",
        _ => false,
    }
}
