//! Reads and edits token trees, whoever made them.

use std::ops::Range;

/// What kind of token something is.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// An identifier or a keyword.
    Word(String),
    /// One character of punctuation.
    Punct(char),
    /// A literal, as it is written.
    Literal(String),
    /// A group, by its opening delimiter; a space if it has none.
    Group(char),
}

/// A token tree, from the compiler or from a file.
pub trait Token: Clone {
    /// What it is.
    fn shape(&self) -> &Shape;
    /// The tokens inside a group.
    fn inside(&self) -> &[Self];
    /// A group like this one, around other tokens.
    fn refilled(&self, inside: Vec<Self>) -> Self;
}

/// The tokens between one pair of delimiters.
pub(crate) struct Level<'a, T> {
    pub tokens: &'a [T],
    /// Replacements, in order. They wait until the indexes are no longer needed.
    edits: Vec<(Range<usize>, Vec<T>)>,
}

impl<'a, T: Token> Level<'a, T> {
    pub fn new(tokens: &'a [T]) -> Self {
        Self { tokens, edits: Vec::new() }
    }

    pub fn shape(&self, index: usize) -> Option<&'a Shape> {
        self.tokens.get(index).map(T::shape)
    }

    pub fn word(&self, index: usize) -> Option<&'a str> {
        match self.shape(index) {
            Some(Shape::Word(word)) => Some(word),
            _ => None,
        }
    }

    pub fn is_punct(&self, index: usize, wanted: char) -> bool {
        matches!(self.shape(index), Some(Shape::Punct(found)) if *found == wanted)
    }

    pub fn is_group(&self, index: usize, wanted: char) -> bool {
        matches!(self.shape(index), Some(Shape::Group(found)) if *found == wanted)
    }

    pub fn is_path_separator(&self, index: usize) -> bool {
        self.is_punct(index, ':') && self.is_punct(index + 1, ':')
    }

    /// The last segment of the path that starts here, and the index after it and its generics.
    pub fn path(&self, start: usize, end: usize) -> (usize, usize) {
        let (mut last, mut next) = (start, start + 1);
        while next + 2 < end && self.is_path_separator(next) {
            if self.is_punct(next + 2, '<') {
                let is_call = |at: &usize| self.is_punct(at - 1, '>') && self.is_group(*at, '(');
                return (last, (next..end).find(is_call).unwrap_or(end));
            }
            (last, next) = (next + 2, next + 3);
        }
        (last, next)
    }

    /// The index after the item whose keyword is here.
    pub fn item_end(&self, keyword: usize, end: usize) -> usize {
        let has_value = matches!(self.word(keyword), Some("const" | "static"));
        let is_last = |at: &usize| {
            self.is_punct(*at, ';')
                || (self.is_group(*at, '{') && (!has_value || *at == keyword + 1))
        };
        (keyword..end).find(is_last).map_or(end, |last| last + 1)
    }

    pub fn replace(&mut self, range: Range<usize>, tokens: Vec<T>) {
        self.edits.push((range, tokens));
    }

    /// Works on the inside of a group, and puts it back if that changed it.
    pub fn enter(&mut self, group: usize, work: impl FnOnce(&mut Self, Range<usize>)) {
        let mut inner = Self::new(self.tokens[group].inside());
        let all = 0..inner.tokens.len();
        work(&mut inner, all);
        if let Some(inside) = inner.edited() {
            self.replace(group..group + 1, vec![self.tokens[group].refilled(inside)]);
        }
    }

    /// The tokens with their replacements, if there are any.
    pub fn edited(self) -> Option<Vec<T>> {
        if self.edits.is_empty() {
            return None;
        }
        let mut tokens = Vec::with_capacity(self.tokens.len() + self.edits.len());
        let mut copied = 0;
        for (range, replacement) in self.edits {
            tokens.extend_from_slice(&self.tokens[copied..range.start]);
            tokens.extend(replacement);
            copied = range.end;
        }
        tokens.extend_from_slice(&self.tokens[copied..]);
        Some(tokens)
    }
}
