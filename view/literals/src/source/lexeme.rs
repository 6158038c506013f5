//! Splits a file into tokens, each at the line and column that rustc gives it.

use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};

use crate::{Shape, Token};

/// Nesting is walked by recursion, so a file must not be able to exhaust the stack.
const DEEPEST: usize = 128;

/// A line, and a column in characters. Both count from 1.
pub type Place = (u32, u32);

#[derive(Clone)]
pub(super) struct Lexeme {
    pub shape: Shape,
    /// Whether punctuation runs on into more of it, as in `->`.
    pub joint: bool,
    pub place: Place,
    /// Of a group's closing.
    pub end: Place,
    pub inside: Vec<Lexeme>,
}

impl Lexeme {
    pub fn word(&self) -> Option<&str> {
        match &self.shape {
            Shape::Word(word) => Some(word.trim_start_matches("r#")),
            _ => None,
        }
    }

    pub fn is_punct(&self, wanted: char) -> bool {
        self.shape == Shape::Punct(wanted)
    }

    pub fn is_group(&self, wanted: char) -> bool {
        self.shape == Shape::Group(wanted)
    }
}

impl Token for Lexeme {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn inside(&self) -> &[Self] {
        &self.inside
    }

    fn refilled(&self, inside: Vec<Self>) -> Self {
        Self { shape: self.shape.clone(), inside, ..*self }
    }
}

/// Without a byte order mark or carriage returns, also inside strings. Two marks stay, since they are
/// an error.
pub fn as_rustc_reads(source: &str) -> String {
    let unmarked = source.strip_prefix('\u{feff}').filter(|rest| !rest.starts_with('\u{feff}'));
    unmarked.unwrap_or(source).replace("\r\n", "\n")
}

/// A file's tokens, unless it has a lexical error.
pub(super) fn lex(source: &str) -> Option<Vec<Lexeme>> {
    let source = as_rustc_reads(source);
    // `proc_macro2` would pass over a second mark, and rustc would not.
    let stream = source.parse().ok().filter(|_| !source.starts_with('\u{feff}'));
    let lexemes = stream.and_then(|stream| convert(stream, 0));
    // It keeps each text that it has parsed until it is told otherwise.
    proc_macro2::extra::invalidate_current_thread_spans();
    lexemes
}

fn convert(stream: TokenStream, depth: usize) -> Option<Vec<Lexeme>> {
    let lexeme = |token: TokenTree| {
        let at = |span: Span| (span.start().line as u32, span.start().column as u32 + 1);
        let place = at(token.span());
        let end = if let TokenTree::Group(group) = &token { at(group.span_close()) } else { place };
        let joint = matches!(&token, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint);
        let (shape, inside) = match token {
            TokenTree::Ident(word) => (Shape::Word(word.to_string()), Vec::new()),
            TokenTree::Punct(punct) => (Shape::Punct(punct.as_char()), Vec::new()),
            TokenTree::Literal(literal) => (Shape::Literal(literal.to_string()), Vec::new()),
            TokenTree::Group(_) if depth == DEEPEST => return None,
            TokenTree::Group(group) => {
                let (delimiter, stream) = (group.delimiter(), group.stream());
                // The stream is copied as it is read, unless nothing else holds it.
                drop(group);
                let opening = match delimiter {
                    Delimiter::Parenthesis => '(',
                    Delimiter::Bracket => '[',
                    Delimiter::Brace => '{',
                    Delimiter::None => ' ',
                };
                (Shape::Group(opening), convert(stream, depth + 1)?)
            }
        };
        Some(Lexeme { shape, joint, place, end, inside })
    };
    stream.into_iter().map(lexeme).collect()
}

/// Whether the test holds for the tokens from any index on, at any depth.
pub(super) fn anywhere(tokens: &[Lexeme], test: &mut impl FnMut(&[Lexeme], usize) -> bool) -> bool {
    (0..tokens.len()).any(|index| test(tokens, index) || anywhere(&tokens[index].inside, test))
}
