//! The names that some code mentions. With no types to go by, that is how one item reaches another.
//!
//! A name is kept in the form in which it is used: `total`, `.total`, `Cart::total`, `::total` or `total!`. One
//! that is not called is also kept as `&total`.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use syn::ext::IdentExt;
use xxhash_rust::xxh3::xxh3_64;

pub type Name = u64;

pub fn name(text: &str) -> Name {
    xxh3_64(text.as_bytes())
}

#[derive(Clone, Default)]
pub struct Names(Vec<Name>);

impl Names {
    /// `Self` stands for `owner`.
    pub fn of(tokens: TokenStream, owner: &str) -> Self {
        let mut names = Self::default();
        names.scan(tokens, owner, false);
        names.sorted()
    }

    /// Only those in the arguments of calls of these functions.
    pub fn in_calls_of(functions: &[&str], tokens: TokenStream) -> Self {
        let (mut names, mut is_called) = (Self::default(), false);
        for token in tokens {
            match token {
                TokenTree::Ident(word) if functions.iter().any(|it| word == it) => is_called = true,
                TokenTree::Group(group) if std::mem::take(&mut is_called) => {
                    names.scan(group.stream(), "", false)
                }
                TokenTree::Group(group) => {
                    names.0.extend(Self::in_calls_of(functions, group.stream()).0)
                }
                _ => {}
            }
        }
        names.sorted()
    }

    pub fn has(&self, text: &str) -> bool {
        self.contains(name(text))
    }

    /// `words` has spaces between them.
    pub fn has_any(&self, words: &str) -> bool {
        words.split(' ').any(|word| self.has(word))
    }

    pub fn contains(&self, name: Name) -> bool {
        self.0.binary_search(&name).is_ok()
    }

    pub fn meets(&self, names: &[Name]) -> bool {
        names.iter().any(|name| self.contains(*name))
    }

    pub fn iter(&self) -> impl Iterator<Item = Name> {
        self.0.iter().copied()
    }

    pub fn add(&mut self, other: &Self) {
        self.0.extend(&other.0);
        *self = std::mem::take(self).sorted();
    }

    fn sorted(mut self) -> Self {
        self.0.sort_unstable();
        self.0.dedup();
        self.0.shrink_to_fit();
        self
    }

    fn scan(&mut self, tokens: TokenStream, owner: &str, in_attribute: bool) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let punct = |at: usize| match tokens.get(at) {
            Some(TokenTree::Punct(punct)) => punct.as_char(),
            _ => ' ',
        };
        for (at, token) in tokens.iter().enumerate() {
            let before = |distance| punct(at.wrapping_sub(distance));
            let is_member = before(1) == '.' && before(2) != '.';
            match token {
                TokenTree::Ident(_) if before(1) == '\'' => {}
                TokenTree::Ident(word) if is_member => self.push(&format!(".{}", word.unraw())),
                TokenTree::Literal(index) if is_member => self.push(&format!(".{index}")),
                TokenTree::Ident(word) => {
                    let (word, next) = (word.unraw().to_string(), tokens.get(at + 1));
                    if let (':', ':', Some(TokenTree::Ident(head))) =
                        (before(1), before(2), tokens.get(at.wrapping_sub(3)))
                    {
                        let head = if head == "Self" { owner.into() } else { head.to_string() };
                        self.push(&format!("{head}::{word}"));
                        self.push(&format!("::{word}"));
                    }
                    match next {
                        Some(TokenTree::Punct(next))
                            if next.as_char() == '!' && punct(at + 2) != '=' =>
                        {
                            self.push(&format!("{word}!"))
                        }
                        // A field's or a parameter's own name.
                        Some(TokenTree::Punct(next))
                            if (next.as_char(), next.spacing()) == (':', Spacing::Alone) =>
                        {
                            continue;
                        }
                        Some(TokenTree::Group(_)) if word == "fn" => self.push(POINTER),
                        Some(TokenTree::Group(group))
                            if group.delimiter() == Delimiter::Parenthesis => {}
                        _ => self.push(&format!("&{word}")),
                    }
                    self.push(&word);
                    if in_attribute {
                        self.push(&format!("#{word}"));
                    }
                }
                TokenTree::Literal(text) => self.scan_text(&text.to_string(), in_attribute),
                TokenTree::Group(group) => {
                    let opens = before(1) == '#' && group.delimiter() == Delimiter::Bracket;
                    let is_doc = || matches!(group.stream().into_iter().next(), Some(TokenTree::Ident(it)) if it == "doc");
                    if !(opens && is_doc()) {
                        self.scan(group.stream(), owner, in_attribute || opens);
                    }
                }
                TokenTree::Punct(_) => {}
            }
        }
    }

    /// `format!` captures names from a text, and serde's attributes name functions in one.
    fn scan_text(&mut self, text: &str, in_attribute: bool) {
        if in_attribute {
            let path = text.trim_matches('"').parse().unwrap_or_default();
            return if text.starts_with('"') {
                self.scan(path, "", false)
            };
        }
        for placeholder in text.split('{').skip(1).filter_map(|rest| rest.split('}').next()) {
            let words = placeholder.split(|c: char| !c.is_alphanumeric() && c != '_');
            words.filter(|word| !word.is_empty()).for_each(|word| self.push(word));
        }
    }

    fn push(&mut self, text: &str) {
        self.0.push(name(text));
    }
}

/// Stands for the type of a function pointer.
pub const POINTER: &str = "fn()";

pub const KNOWS_ITS_LINE: &str = "line! column! dbg! Location::caller";
