//! Reads and makes single tokens. It knows no grammar.

use devhost_literals::{Shape, Token};
use proc_macro::{Delimiter, Ident, Literal, Punct, Spacing, Span, TokenTree};

use crate::tree::{Tokens, Tree, list};

/// A mistake in the user's code.
pub struct Error(pub Span, pub &'static str);

impl Error {
    pub fn into_tokens(self) -> Tokens {
        let Self(span, message) = self;
        vec![
            Tree::of(Ident::new("compile_error", span)),
            at(Punct::new('!', Spacing::Alone), span),
            Tree::group(Delimiter::Brace, vec![at(Literal::string(message), span)], span),
        ]
    }
}

pub fn parse(code: &str) -> Tokens {
    list(code.parse().expect("the macros write balanced code"))
}

pub fn word(token: Option<&Tree>) -> Option<&str> {
    match token?.shape() {
        Shape::Word(word) => Some(word),
        _ => None,
    }
}

pub fn is_word(token: Option<&Tree>, wanted: &str) -> bool {
    word(token) == Some(wanted)
}

pub fn is_punct(token: Option<&Tree>, wanted: char) -> bool {
    matches!(token.map(Tree::shape), Some(Shape::Punct(found)) if *found == wanted)
}

/// Whether a two-character operator starts at this index.
pub fn is_pair(tokens: &[Tree], index: usize, first: char, second: char) -> bool {
    is_punct(tokens.get(index), first)
        && tokens[index].is_joint()
        && is_punct(tokens.get(index + 1), second)
}

pub fn delimited(token: Option<&Tree>, delimiter: Delimiter) -> Option<&Tree> {
    token.filter(|token| token.delimiter() == Some(delimiter))
}

pub fn block(token: Option<&Tree>) -> Option<&Tree> {
    delimited(token, Delimiter::Brace)
}

fn at(token: impl Into<TokenTree>, span: Span) -> Tree {
    let mut token = token.into();
    token.set_span(span);
    Tree::of(token)
}

pub fn ident(name: &str) -> Tree {
    Tree::of(Ident::new(name, Span::call_site()))
}

pub fn punct(character: char) -> Tree {
    Tree::of(Punct::new(character, Spacing::Alone))
}

pub fn number(number: usize) -> Tree {
    Tree::of(Literal::usize_unsuffixed(number))
}

pub fn string(text: &str) -> Tree {
    Tree::of(Literal::string(text))
}

pub fn group(delimiter: Delimiter, inside: Tokens) -> Tree {
    Tree::group(delimiter, inside, Span::call_site())
}

/// The path of an item at the library's root.
pub fn library(name: &'static str) -> Tree {
    Tree::library(name, true, Span::call_site())
}

/// A call of a function at the library's root. Errors and panics in it point at `span`.
pub fn call(name: &'static str, arguments: Tokens, span: Span) -> Tokens {
    vec![Tree::library(name, true, span), Tree::group(Delimiter::Parenthesis, arguments, span)]
}
