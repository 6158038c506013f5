//! Remembers the code around each use of a field, a variant or a tuple's item.
//!
//! A rename changes a name and leaves its surroundings. That tells it from a member that another
//! has replaced, and tells two names that were swapped from two lines that were.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::TokenStream;
use quote::ToTokens;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::surroundings::{Surroundings, surroundings};

const MAX_TRACES_OF_A_KIND: usize = 8;

/// What is remembered of a use.
#[derive(Clone, Copy)]
pub enum Trace {
    /// The tokens on both sides.
    Around,
    /// Those that lead up to it. Not kept for a struct literal, which must name every field.
    Lead,
    /// The literal or the function that it goes with, which stays with it when lines are reordered.
    Label,
    /// The text that the user reads beside it.
    Caption,
    /// Each word of that text.
    Word,
    /// That a secure field shows it.
    Secure,
}

pub type Hashes = BTreeSet<u32>;

/// For each kind of trace and each name, their hashes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Uses([BTreeMap<String, Hashes>; 6]);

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
        for Surroundings { name, around, lead, label, caption, is_secure } in surroundings(code) {
            self.add(Trace::Around, &name, &around);
            lead.iter().for_each(|lead| self.add(Trace::Lead, &name, lead));
            label.iter().for_each(|label| self.add(Trace::Label, &name, label));
            if is_secure {
                self.add(Trace::Secure, &name, "");
            }
            if let Some(caption) = &caption {
                self.add(Trace::Caption, &name, caption);
                caption.split(' ').for_each(|word| self.add(Trace::Word, &name, word));
            }
        }
    }

    fn add(&mut self, trace: Trace, name: &str, text: &str) {
        let hashes = self.0[trace as usize].entry(name.into()).or_default();
        hashes.insert(xxh3_64(text.as_bytes()) as u32);
        if hashes.len() > MAX_TRACES_OF_A_KIND {
            hashes.pop_last();
        }
    }

    pub fn extend(&mut self, other: &Self) {
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            for (name, uses) in other {
                own.entry(name.clone()).or_default().extend(uses);
            }
        }
    }

    pub fn get(&self, trace: Trace, name: &str) -> &Hashes {
        static NONE: Hashes = Hashes::new();
        self.0[trace as usize].get(name).unwrap_or(&NONE)
    }

    /// For each trace, the names that have it here and not in `other`.
    pub fn missing_from(&self, other: &Self, trace: Trace) -> BTreeMap<u32, Vec<&str>> {
        let mut names = BTreeMap::<_, Vec<_>>::new();
        for (name, hashes) in &self.0[trace as usize] {
            for hash in hashes.difference(other.get(trace, name)) {
                names.entry(*hash).or_default().push(name.as_str());
            }
        }
        names
    }
}
