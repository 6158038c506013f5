//! Finds the views of a file in which the library's names provably mean the library's items.
//!
//! Where a module imports the prelude by a glob, a rival from another glob makes the name ambiguous,
//! and the build fails. So in code that compiled, only a definition or an explicit import can shadow
//! one of ours, and those are in the file for all to see.

use std::collections::HashSet;

use super::lexeme::{Lexeme, anywhere};

const DEFINERS: [&str; 9] =
    ["fn", "struct", "enum", "union", "type", "trait", "mod", "const", "static"];

/// Attributes that leave a function as it is.
const INERT: [&str; 8] = ["doc", "allow", "expect", "warn", "deny", "forbid", "inline", "must_use"];

/// Macros that are known to define nothing, even as a statement.
pub(super) const EXPRESSIONS: &str = "app vstack hstack zstack group list format vec print println eprint eprintln \
    write writeln dbg assert assert_eq assert_ne debug_assert debug_assert_eq debug_assert_ne panic \
    todo unreachable unimplemented trace debug info warn error thread_local";

/// A `#[view]` or `#[preview]` function.
pub(super) struct View<'a> {
    pub body: &'a [Lexeme],
    /// The names that may mean something of the app's own in it.
    pub shadowed: HashSet<&'a str>,
}

pub(super) fn views<'a>(module: &'a [Lexeme], found: &mut Vec<View<'a>>) {
    let items = items(module);
    for item in items.iter().filter(|item| item.attributes.iter().all(|a| INERT.contains(a))) {
        if let ("mod", [.., block]) = (item.keyword(), item.tokens) {
            views(&block.inside, found);
        }
    }
    let Some(shadowed) = shadowed_in_module(&items) else {
        return;
    };
    for item in &items {
        let is_ours = |name: &&str| ["view", "preview"].contains(name) && !shadowed.contains(name);
        let is_view = item.attributes.iter().any(is_ours)
            && item.attributes.iter().all(|name| is_ours(name) || INERT.contains(name));
        if let (true, [.., body]) = (is_view && !is_doubtful(item.tokens), item.tokens) {
            let mut shadowed = shadowed.clone();
            bound_in_function(item.tokens, true, &mut shadowed);
            found.push(View { body: &body.inside, shadowed });
        }
    }
}

/// An item, or a piece of one that has several blocks.
struct Item<'a> {
    /// The name of each, or nothing for one with a path.
    attributes: Vec<&'a str>,
    /// What follows its attributes and visibility.
    tokens: &'a [Lexeme],
}

impl Item<'_> {
    fn keyword(&self) -> &str {
        self.tokens.first().and_then(Lexeme::word).unwrap_or_default()
    }
}

fn items(mut rest: &[Lexeme]) -> Vec<Item<'_>> {
    let mut items = Vec::new();
    let mut attributes = Vec::new();
    loop {
        rest = match rest {
            [] => return items,
            [hash, bang, _, rest @ ..] if hash.is_punct('#') && bang.is_punct('!') => rest,
            [hash, attribute, rest @ ..] if hash.is_punct('#') => {
                let is_plain = !attribute.inside.get(1).is_some_and(|next| next.is_punct(':'));
                let name = attribute.inside.first().and_then(Lexeme::word);
                attributes.push(name.filter(|_| is_plain).unwrap_or_default());
                rest
            }
            [word, reach, rest @ ..] if word.word() == Some("pub") && reach.is_group('(') => rest,
            [word, rest @ ..] if word.word() == Some("pub") => rest,
            [first, ..] => {
                let is_import = first.word() == Some("use");
                let ends =
                    |token: &Lexeme| token.is_punct(';') || (token.is_group('{') && !is_import);
                let length = rest.iter().position(ends).map_or(rest.len(), |last| last + 1);
                let (tokens, rest) = rest.split_at(length);
                items.push(Item { attributes: std::mem::take(&mut attributes), tokens });
                rest
            }
        };
    }
}

/// The names that a module defines or imports, unless nothing can be proved of it.
fn shadowed_in_module<'a>(items: &[Item<'a>]) -> Option<HashSet<&'a str>> {
    let mut shadowed = HashSet::new();
    let mut has_prelude = false;
    for item in items {
        let tokens = item.tokens;
        if item.keyword() == "use" {
            let from_library = tokens[1..].iter().find_map(Lexeme::word) == Some("devhost_view");
            has_prelude |= from_library && item.attributes.is_empty() && is_prelude_glob(tokens);
            imported(tokens, from_library, &mut shadowed);
            continue;
        }
        let is_foreign_block = tokens.iter().any(|token| token.word() == Some("extern"))
            && !tokens.iter().any(|token| token.word() == Some("fn"));
        if is_foreign_block || may_define(tokens, 0) {
            return None;
        }
        shadowed.extend((0..tokens.len()).filter_map(|index| defined_at(tokens, index)));
    }
    (has_prelude && !shadowed.contains("devhost_view")).then_some(shadowed)
}

/// Whether an import from the library has `prelude::*` or `devhost_view::*`.
fn is_prelude_glob(import: &[Lexeme]) -> bool {
    anywhere(import, &mut |tokens, index| {
        matches!(tokens[index].word(), Some("prelude" | "devhost_view"))
            && tokens.get(index + 3).is_some_and(|token| token.is_punct('*'))
    })
}

/// The last segments and new names in an import. One of the library's own names shadows nothing.
fn imported<'a>(tokens: &'a [Lexeme], from_library: bool, names: &mut HashSet<&'a str>) {
    for (index, token) in tokens.iter().enumerate() {
        let is_renamed = index > 0 && tokens[index - 1].word() == Some("as");
        let is_last = !tokens.get(index + 1).is_some_and(|next| next.is_punct(':'));
        if is_renamed || (is_last && !from_library) {
            names.extend(token.word());
        }
        imported(&token.inside, from_library, names);
    }
}

/// The name of the item whose keyword is at this index.
fn defined_at(tokens: &[Lexeme], index: usize) -> Option<&str> {
    let keyword = tokens[index].word()?;
    let mut after = tokens[index + 1..].iter().filter_map(Lexeme::word);
    let is_lifetime = index > 0 && tokens[index - 1].is_punct('\'');
    let defines = (DEFINERS.contains(&keyword) && !is_lifetime) || keyword == "macro_rules";
    after.find(|word| *word != "mut").filter(|_| defines)
}

/// Whether a statement at this index is a call of a macro that could define anything.
fn may_define(tokens: &[Lexeme], start: usize) -> bool {
    let is_path = |token: &&Lexeme| token.word().is_some() || token.is_punct(':');
    let length = tokens[start..].iter().take_while(is_path).count();
    let Some([name, bang, rest @ ..]) = tokens.get((start + length).wrapping_sub(1)..) else {
        return false;
    };
    let is_known = |name| {
        ["if", "while", "match", "return", "macro_rules"].contains(&name)
            || EXPRESSIONS.split(' ').any(|known| known == name)
    };
    length > 0
        && bang.is_punct('!')
        && rest.first().is_some_and(|next| !next.is_punct('='))
        && !name.word().is_some_and(is_known)
}

/// Whether a function has imports, conditional code or macros that could define anything.
fn is_doubtful(function: &[Lexeme]) -> bool {
    anywhere(function, &mut |tokens, index| {
        let block = &tokens[index].inside;
        let starts_statement =
            |at: &usize| *at == 0 || block[at - 1].is_punct(';') || block[at - 1].is_group('{');
        let is_attribute = index > 0 && tokens[index - 1].is_punct('#');
        let is_inert = || block.first().and_then(Lexeme::word).is_some_and(|a| INERT.contains(&a));
        tokens[index].word() == Some("use")
            || (is_attribute && !is_inert())
            || (tokens[index].is_group('{')
                && (0..block.len()).filter(starts_statement).any(|at| may_define(block, at)))
    })
}

/// The names that a function may bind: its items, generics, parameters and variables. A variable is
/// taken to be any lower-case word that is not a call, a field or a method.
fn bound_in_function<'a>(tokens: &'a [Lexeme], is_signature: bool, names: &mut HashSet<&'a str>) {
    for (index, token) in tokens.iter().enumerate() {
        bound_in_function(&token.inside, false, names);
        names.extend(defined_at(tokens, index));
        let Some(word) = token.word() else {
            continue;
        };
        let is_member = index > 0 && tokens[index - 1].is_punct('.');
        let is_call = tokens.get(index + 1).is_some_and(|t| t.is_group('(') || t.is_punct('!'));
        if !is_member && !is_call && (is_signature || !word.starts_with(char::is_uppercase)) {
            names.insert(word);
        }
    }
}
