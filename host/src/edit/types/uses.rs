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
const TOKENS_TO_A_LABEL: usize = 7;
const MAX_USES_OF_A_NAME: usize = 8;

/// Stands for any member, so that one rename leaves the surroundings of another as they were.
const MEMBER: &str = "\0";

/// What is remembered of a use.
#[derive(Clone, Copy)]
pub enum Trace {
    /// The tokens on both sides.
    Around,
    /// Those that lead up to it. Not kept for a struct literal, which must name every field.
    Lead,
    /// The literal or the function that it goes with, which stays with it when lines are reordered.
    Label,
}

/// For each kind of trace and each name, their hashes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Uses([BTreeMap<String, BTreeSet<u32>>; 3]);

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
        let kept = || (0..tokens.len()).filter(|index| tokens[*index] != ",");
        let masked =
            |index: usize| if is_member(&tokens, index) { MEMBER } else { &*tokens[index] };
        let masked: Vec<&str> = kept().map(masked).collect();
        for (at, index) in kept().enumerate().filter(|(at, _)| masked[*at] == MEMBER) {
            let (before, after) = (&masked[..at], &masked[at + 1..]);
            let lead = before[at.saturating_sub(TOKENS_BEFORE)..].concat();
            let around = lead.clone() + MEMBER + &after[..after.len().min(TOKENS_AFTER)].concat();
            let in_literal = after.first() == Some(&":");
            let traces = [Some(&*around), (!in_literal).then_some(&*lead), label(before, after)];
            for (names, trace) in self.0.iter_mut().zip(traces) {
                let Some(trace) = trace else { continue };
                let uses = names.entry(tokens[index].trim_start_matches("r#").into()).or_default();
                uses.insert(xxh3_64(trace.as_bytes()) as u32);
                if uses.len() > MAX_USES_OF_A_NAME {
                    uses.pop_last();
                }
            }
        }
    }

    pub fn extend(&mut self, other: &Self) {
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            for (name, uses) in other {
                own.entry(name.clone()).or_default().extend(uses);
            }
        }
    }

    pub fn count(&self, trace: Trace, name: &str) -> usize {
        self.0[trace as usize].get(name).map_or(0, BTreeSet::len)
    }

    /// How many of the traces of `name` the `later` code has for `successor`.
    pub fn shared(&self, trace: Trace, name: &str, later: &Self, successor: &str) -> usize {
        let both = self.0[trace as usize].get(name).zip(later.0[trace as usize].get(successor));
        both.map_or(0, |(before, after)| before.intersection(after).count())
    }
}

/// The literal that a member is given; else the literal or the function before it.
fn label<'a>(before: &[&'a str], after: &[&'a str]) -> Option<&'a str> {
    let is_near = |token: &&&str| ![MEMBER, ";", "{", "}", ")"].contains(token);
    let is_literal =
        |token: &&&str| token.starts_with(|first: char| first == '"' || first.is_ascii_digit());
    if matches!(after.first(), Some(&(":" | "="))) {
        return after.iter().take(TOKENS_TO_A_LABEL).take_while(is_near).find(is_literal).copied();
    }
    let near = before.iter().rev().take(TOKENS_TO_A_LABEL).take_while(is_near);
    let function = near.clone().skip_while(|token| **token != "(").nth(1);
    near.clone().find(is_literal).or(function).copied()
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
