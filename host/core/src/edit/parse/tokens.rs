//! A function as a flat row of tokens, so that any part of it can be hashed by where it stands.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use proc_macro2::{Delimiter, LineColumn, Span, TokenStream, TokenTree};
use syn::Expr;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use unicode_width::UnicodeWidthChar;

use crate::edit::outline::{Hash, Place, hash, hash_arguments};

/// A label is evidence, and not a copy of the text.
pub const MAX_LABEL: usize = 60;

pub fn name_of(name: &syn::Ident) -> String {
    name.unraw().to_string()
}

pub struct Lines<'a>(Vec<(&'a str, bool)>);

impl<'a> Lines<'a> {
    pub fn of(text: &'a str) -> Self {
        Self(text.split('\n').map(|line| (line, line.is_ascii() && !line.contains('\t'))).collect())
    }

    /// rustc counts a column as a terminal would show it.
    pub fn place(&self, span: Span) -> Place {
        let LineColumn { line, column } = span.start();
        let width = |c: char| if c == '\t' { 4 } else { c.width().unwrap_or(1) };
        let column = match self.0.get(line.wrapping_sub(1)) {
            Some((text, false)) => text.chars().take(column).map(width).sum(),
            _ => column,
        };
        Place(line as u32, column as u32 + 1)
    }
}

struct Token {
    at: LineColumn,
    text: String,
    /// For a string, what it says apart from its placeholders.
    words: Option<String>,
}

/// Commas, semicolons and braces are left out, since rustfmt adds and removes them.
#[derive(Default)]
pub struct Tokens(Vec<Token>);

pub type Part = Range<usize>;

impl Tokens {
    pub fn add(&mut self, stream: TokenStream) {
        for tree in stream {
            let mut push = |span: Span, text: String, words| {
                self.0.push(Token { at: span.start(), text, words })
            };
            match &tree {
                TokenTree::Punct(punct) if matches!(punct.as_char(), ',' | ';') => {}
                TokenTree::Literal(literal) => {
                    let words = string_value(literal).map(|text| split_format(&text).0);
                    push(literal.span(), literal.to_string(), words)
                }
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Bracket => ("[", "]"),
                        _ => {
                            self.add(group.stream());
                            continue;
                        }
                    };
                    push(group.span_open(), open.into(), None);
                    self.add(group.stream());
                    let at = group.span_close().start();
                    self.0.push(Token { at, text: close.into(), words: None });
                }
                other => push(other.span(), other.to_string(), None),
            }
        }
    }

    /// Lets a name say what its text does: one of these constants, or a variable set to a string.
    pub fn read_names(&mut self, constants: &HashMap<String, String>) {
        let mut variables = HashMap::new();
        for at in 0..self.0.len() {
            if let [keyword, name, equals, Token { words: Some(words), .. }, ..] = &self.0[at..]
                && (keyword.text.as_str(), equals.text.as_str()) == ("let", "=")
            {
                variables.insert(name.text.clone(), words.clone());
            }
            let name = &self.0[at].text;
            if let Some(words) = variables.get(name).or_else(|| constants.get(name))
                && (at == 0 || self.0[at - 1].text != ".")
            {
                self.0[at].words = Some(words.clone());
            }
        }
    }

    /// Whether some tokens name a constant, a variant or a type.
    pub fn has_constant(&self, part: Part) -> bool {
        self.texts(part).any(|text| text.starts_with(char::is_uppercase))
    }

    pub fn all(&self) -> Part {
        0..self.0.len()
    }

    pub fn index(&self, at: LineColumn) -> usize {
        self.0.partition_point(|token| token.at < at)
    }

    pub fn between(&self, first: Span, last: Span) -> Part {
        let start = self.index(first.start());
        start..self.index(last.end()).max(start)
    }

    pub fn of(&self, expression: &Expr) -> Part {
        self.between(first_span(expression), last_span(expression))
    }

    pub fn texts(&self, part: Part) -> impl Iterator<Item = &str> {
        self.0[part].iter().map(|token| token.text.as_str())
    }

    pub fn exact(&self, part: Part) -> Hash {
        hash(self.texts(part).collect::<Vec<_>>())
    }

    pub fn as_arguments(&self, part: Part) -> Hash {
        hash_arguments(&self.texts(part).collect::<String>())
    }

    /// A hash that no rename of a variable changes, nor one of a field in a struct's literal. Without
    /// `texts`, no change of a string does.
    pub fn shape(&self, part: Part, variables: &HashSet<String>, texts: bool) -> Hash {
        let shape = part.map(|index| {
            let is_member = index > 0 && self.0[index - 1].text == ".";
            let is_colon = |at: usize| self.0.get(at).is_some_and(|token| token.text == ":");
            let names_a_field = is_colon(index + 1) && !is_colon(index + 2) && !is_colon(index);
            match &self.0[index] {
                _ if names_a_field => "",
                Token { words: Some(words), .. } if texts => words.as_str(),
                Token { words: Some(_), .. } => "",
                Token { text, .. } if !is_member && variables.contains(text) => "",
                Token { text, .. } => text,
            }
        });
        hash(shape.collect::<Vec<_>>())
    }

    /// The strings that say something to a person.
    pub fn labels(&self, part: Part) -> impl Iterator<Item = String> {
        let filler = |c: char| c.is_whitespace() || c.is_ascii_punctuation();
        let words = self.0[part].iter().filter_map(|token| token.words.as_deref());
        let words = words.map(move |words| words.trim_matches(filler));
        words.filter(|words| !words.is_empty()).map(|words| words.chars().take(MAX_LABEL).collect())
    }
}

pub fn string_value(literal: &proc_macro2::Literal) -> Option<String> {
    match syn::Lit::new(literal.clone()) {
        syn::Lit::Str(text) => Some(text.value()),
        syn::Lit::Char(character) => Some(character.value().into()),
        _ => None,
    }
}

/// A string without its placeholders, and the names in them.
pub fn split_format(text: &str) -> (String, Vec<&str>) {
    let (mut words, mut names, mut rest) = (String::new(), Vec::new(), text);
    while let Some((before, after)) = rest.split_once('{') {
        words.push_str(before);
        match after.split_once('}').filter(|_| !after.starts_with('{')) {
            Some((inside, after)) => {
                names.extend(inside.split(':').next().filter(|name| !name.is_empty()));
                rest = after;
            }
            None => rest = after.strip_prefix('{').unwrap_or(after),
        }
    }
    (words + rest, names)
}

// `Spanned` prints the whole expression, which for each link of a long chain would be quadratic.
pub fn first_span(expression: &Expr) -> Span {
    match expression {
        Expr::Call(call) => first_span(&call.func),
        Expr::MethodCall(call) => first_span(&call.receiver),
        Expr::Binary(binary) => first_span(&binary.left),
        Expr::Field(field) => first_span(&field.base),
        Expr::Macro(call) => call.mac.path.span(),
        Expr::Tuple(tuple) => tuple.paren_token.span.open(),
        Expr::Array(array) => array.bracket_token.span.open(),
        Expr::Block(block) => block.block.brace_token.span.open(),
        Expr::If(branch) => branch.if_token.span,
        Expr::Match(branch) => branch.match_token.span,
        Expr::Closure(closure) => closure.inputs_begin.span,
        other => other.span(),
    }
}

fn last_span(expression: &Expr) -> Span {
    match expression {
        Expr::Call(call) => call.paren_token.span.close(),
        Expr::MethodCall(call) => call.paren_token.span.close(),
        Expr::Binary(binary) => last_span(&binary.right),
        Expr::Macro(call) => call.mac.delimiter.span().close(),
        Expr::Tuple(tuple) => tuple.paren_token.span.close(),
        Expr::Array(array) => array.bracket_token.span.close(),
        Expr::Block(block) => block.block.brace_token.span.close(),
        Expr::If(branch) => match &branch.else_branch {
            Some((_, otherwise)) => last_span(otherwise),
            None => branch.then_branch.brace_token.span.close(),
        },
        Expr::Match(branch) => branch.brace_token.span.close(),
        Expr::Closure(closure) => last_span(&closure.body),
        other => other.span(),
    }
}
