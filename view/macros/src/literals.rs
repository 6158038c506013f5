//! Wraps a body's patchable literals in a lookup: `text("Hi")` becomes `text(__text(7, "Hi"))`.
//!
//! The lookup keeps the literal's type, so it is harmless where `text` is not the library's.

use devhost_literals::{Finder, Form, Shape, Site, Token, find, site_id};
use proc_macro::{Delimiter, Literal, TokenTree};

use crate::tokens::{Tokens, call, group_at, list, punct};

/// A macro is built with the profile of the app, so an optimised app has no lookups.
pub const ENABLED: bool = cfg!(debug_assertions);

pub fn wrap(body: Tokens, file: &str) -> Tokens {
    if !ENABLED {
        return body;
    }
    let mut body = trees(body);
    find(&mut body, &mut Wrapper { file });
    tokens(body)
}

struct Tree(TokenTree);

fn trees(tokens: Tokens) -> Vec<Tree> {
    tokens.into_iter().map(Tree).collect()
}

fn tokens(trees: Vec<Tree>) -> Tokens {
    trees.into_iter().map(|tree| tree.0).collect()
}

impl Token for Tree {
    fn shape(&self) -> Shape {
        match &self.0 {
            TokenTree::Ident(word) => Shape::Word(word.to_string()),
            TokenTree::Punct(punct) => Shape::Punct(punct.as_char()),
            TokenTree::Literal(literal) => Shape::Literal(literal.to_string()),
            TokenTree::Group(group) => Shape::Group(match group.delimiter() {
                Delimiter::Parenthesis => '(',
                Delimiter::Bracket => '[',
                Delimiter::Brace => '{',
                Delimiter::None => ' ',
            }),
        }
    }

    fn inside(&self) -> Vec<Self> {
        match &self.0 {
            TokenTree::Group(group) => trees(list(group.stream())),
            _ => Vec::new(),
        }
    }

    fn refill(&mut self, inside: Vec<Self>) {
        if let TokenTree::Group(group) = &self.0 {
            self.0 = group_at(group.delimiter(), tokens(inside), group.span());
        }
    }
}

struct Wrapper<'a> {
    file: &'a str,
}

impl Finder<Tree> for Wrapper<'_> {
    /// A macro cannot tell. The host can, and overrides no other literal.
    fn is_ours(&self, _: &str) -> bool {
        true
    }

    fn found(&mut self, site: Site<'_, Tree>) -> Option<Vec<Tree>> {
        let span = site.start.0.span();
        let id = site_id(self.file, span.line(), span.column());
        let mut arguments = vec![Literal::u64_unsuffixed(id).into(), punct(',')];
        arguments.extend(site.expression.iter().map(|tree| tree.0.clone()));
        let lookup = if site.form == Form::Text { "__text" } else { "__literal" };
        // Every token is parsed, resolved and hashed on each save, so the path has no leading `::`.
        Some(call(lookup, arguments, span).into_iter().skip(2).map(Tree).collect())
    }
}
