//! A file as a row of tokens, without what a formatter may add or remove.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use super::lexeme::{Lexeme, Place, anywhere, lex};
use super::names;
use crate::{Finder, Form, OLDEST_RULES, RULES, Shape, Site, find};

/// The derives that are known not to read doc comments.
const DERIVES: &str = "Clone Copy Debug Default PartialEq Eq PartialOrd Ord Hash serde Serialize \
    Deserialize Observable";

/// After these, parentheses are no call.
const KEYWORDS: [&str; 10] =
    ["in", "let", "mut", "match", "return", "break", "for", "if", "while", "as"];

/// The form and the receiver of the site at each place, and the oldest rules that agree on those.
type Sites = HashMap<Place, (Form, Option<Place>, u32)>;

/// A file that has been read for comparing.
pub struct Text {
    pub(super) tokens: Vec<Flat>,
    pub(super) sites: Sites,
    /// A hash of what was left out, and where.
    pub(super) left_out: u64,
}

/// A group is its opening, its tokens, and its closing as punctuation.
pub(super) struct Flat {
    pub shape: Shape,
    pub joint: bool,
    pub place: Place,
}

impl Text {
    /// Gives none for a lexical error, or for what rustc refuses even in a comment.
    pub fn read(source: &str) -> Option<Self> {
        let changes_direction = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let is_refused = !source.is_ascii() && source.contains(changes_direction);
        let lexemes = lex(source).filter(|_| !is_refused)?;

        let (mut views, mut sites) = (Vec::new(), HashMap::new());
        names::views(&lexemes, &mut views);
        for rules in [RULES, OLDEST_RULES] {
            for view in &views {
                find(
                    view.body,
                    &mut Collector { shadowed: &view.shadowed, sites: &mut sites, rules },
                );
            }
        }
        let keeps_docs = anywhere(&lexemes, &mut is_unknown_derive);
        let mut row = Row { tokens: Vec::new(), left_out: DefaultHasher::new(), keeps_docs };
        row.add(&lexemes);
        Some(Self { tokens: row.tokens, sites, left_out: row.left_out.finish() })
    }

    /// The indexes of the tokens from one place up to another.
    pub fn between(&self, places: Range<Place>) -> Range<usize> {
        let index = |place| self.tokens.partition_point(|token| token.place < place);
        index(places.start)..index(places.end)
    }

    /// Where these tokens begin.
    pub fn places(&self, tokens: Range<usize>) -> impl Iterator<Item = Place> {
        self.tokens[tokens].iter().map(|token| token.place)
    }

    /// The indexes of all its tokens.
    pub fn all(&self) -> Range<usize> {
        0..self.tokens.len()
    }
}

fn is_unknown_derive(tokens: &[Lexeme], index: usize) -> bool {
    let is_known = |name| DERIVES.split(' ').any(|known| known == name);
    let list = tokens.get(index + 1).filter(|_| tokens[index].word() == Some("derive"));
    list.is_some_and(|list| !list.inside.iter().filter_map(Lexeme::word).all(is_known))
}

struct Row {
    tokens: Vec<Flat>,
    left_out: DefaultHasher,
    keeps_docs: bool,
}

impl Row {
    fn add(&mut self, level: &[Lexeme]) {
        let mut index = 0;
        while let Some(token) = level.get(index) {
            let (before, after) = (&level[..index], &level[index + 1..]);
            index += 1;
            if let Some(length) = doc_length(token, after).filter(|_| !self.keeps_docs) {
                index += length;
                self.leave_out('#');
            } else if matches!(token.shape, Shape::Group(_)) && is_unknown_macro(before) {
                self.open(token);
                self.add_exactly(&token.inside);
                self.close(token);
            } else if token.is_punct(',') && follows_arm(before) {
                self.leave_out(',');
            } else if token.is_group('{') && is_arrow(before) {
                // With or without braces, an arm ends in one comma.
                self.group(token, !is_one_expression(&token.inside) || goes_on(after));
                if !after.is_empty() && !goes_on(after) {
                    self.push(Shape::Punct(','), token.end);
                }
            } else if token.is_group('{') && ends_closure(before, after) {
                self.group(token, !is_one_expression(&token.inside));
            } else if matches!(token.shape, Shape::Group(_)) {
                let is_tuple = token.is_group('(') && !is_callee(before);
                self.open(token);
                self.add(&token.inside);
                if !(is_tuple && may_have_one_member(&token.inside)) {
                    self.drop_last_comma();
                }
                self.close(token);
            } else {
                // Only an operator can run on into another.
                let runs_on = after.first().is_some_and(|next| !next.is_punct(','));
                let joint = token.joint && runs_on && !token.is_punct(',');
                self.tokens.push(Flat { shape: token.shape.clone(), joint, place: token.place });
            }
        }
    }

    /// A macro may match on a comma, and `stringify!` tells whether two tokens touch.
    fn add_exactly(&mut self, level: &[Lexeme]) {
        for (index, token) in level.iter().enumerate() {
            let ((line, column), length) = match &token.shape {
                Shape::Word(text) | Shape::Literal(text) => (token.place, text.chars().count()),
                Shape::Punct(_) => (token.place, 1),
                Shape::Group(_) => {
                    self.open(token);
                    self.add_exactly(&token.inside);
                    (token.end, 1)
                }
            };
            let shape = match token.shape {
                Shape::Group(_) => Shape::Punct(')'),
                ref other => other.clone(),
            };
            let next = level.get(index + 1).map(|next| next.place);
            let joint = next == Some((line, column + length as u32));
            self.tokens.push(Flat { shape, joint, place: (line, column) });
        }
    }

    fn group(&mut self, block: &Lexeme, needs_braces: bool) {
        if needs_braces {
            self.open(block);
            self.add(&block.inside);
            self.close(block);
        } else {
            self.leave_out('{');
            self.add(&block.inside);
        }
    }

    fn open(&mut self, group: &Lexeme) {
        self.push(group.shape.clone(), group.place);
    }

    fn close(&mut self, group: &Lexeme) {
        self.push(Shape::Punct(')'), group.end);
    }

    fn push(&mut self, shape: Shape, place: Place) {
        self.tokens.push(Flat { shape, joint: false, place });
    }

    fn drop_last_comma(&mut self) {
        let is_comma = |token: &Flat| token.shape == Shape::Punct(',');
        if let [.., before, last] = &self.tokens[..]
            && is_comma(last)
            && !is_comma(before)
            && !matches!(before.shape, Shape::Group(_))
        {
            self.tokens.pop();
            self.leave_out(',');
        }
    }

    fn leave_out(&mut self, what: char) {
        (what, self.tokens.len()).hash(&mut self.left_out);
    }
}

/// How many tokens follow this one, if it begins a doc comment.
fn doc_length(token: &Lexeme, after: &[Lexeme]) -> Option<usize> {
    let length = if after.first()?.is_punct('!') { 2 } else { 1 };
    let [name, _, text] = &after.get(length - 1)?.inside[..] else { return None };
    let is_doc = name.word() == Some("doc") && matches!(text.shape, Shape::Literal(_));
    (token.is_punct('#') && is_doc).then_some(length)
}

/// Whether the next group holds the rules or the arguments of a macro that may see any difference.
fn is_unknown_macro(before: &[Lexeme]) -> bool {
    let is_known = |name| {
        let others = ["field", "matches"];
        names::EXPRESSIONS.split(' ').chain(KEYWORDS).chain(others).any(|known| known == name)
    };
    match before {
        [.., name, bang] if bang.is_punct('!') => name.word().is_some_and(|it| !is_known(it)),
        [.., keyword, _, _] => keyword.word() == Some("macro_rules"),
        _ => false,
    }
}

fn is_arrow(tokens: &[Lexeme]) -> bool {
    matches!(tokens, [.., first, second] if first.is_punct('=') && first.joint && second.is_punct('>'))
}

fn follows_arm(tokens: &[Lexeme]) -> bool {
    tokens.split_last().is_some_and(|(last, rest)| last.is_group('{') && is_arrow(rest))
}

/// Whether a block is only the start of an arm's expression, or a rule of a macro.
fn goes_on(after: &[Lexeme]) -> bool {
    after.first().is_some_and(|next| ['.', '?', ';'].iter().any(|c| next.is_punct(*c)))
}

fn ends_closure(before: &[Lexeme], after: &[Lexeme]) -> bool {
    // In `a || { b && c }` the braces matter.
    let opens = |at: usize| {
        let previous = at.checked_sub(1).map(|at| &before[at]);
        previous.is_none_or(|it| it.word() == Some("move") || it.is_punct(',') || it.is_punct('='))
    };
    let Some((_, head)) = before.split_last().filter(|(last, _)| last.is_punct('|')) else {
        return false;
    };
    head.iter().rposition(|token| token.is_punct('|')).is_some_and(opens)
        && after.first().is_none_or(|next| next.is_punct(',') || next.is_punct(';'))
}

/// A block that ends in the middle may end a statement, so `{ if a {} *b }` is not one.
fn is_one_expression(block: &[Lexeme]) -> bool {
    let ends_statement = |pair: &[Lexeme]| {
        pair[0].is_group('{') && pair[1].word() != Some("else") && !pair[1].is_punct('.')
    };
    !block.is_empty()
        && !block.iter().any(|token| token.is_punct(';') || token.is_punct('#'))
        && !block.windows(2).any(ends_statement)
}

fn is_callee(before: &[Lexeme]) -> bool {
    match before {
        [.., name, bang] if bang.is_punct('!') => {
            name.word().is_some_and(|it| !KEYWORDS.contains(&it))
        }
        [.., last] => last.word().is_some_and(|word| !KEYWORDS.contains(&word)),
        [] => false,
    }
}

/// The comma of `(a,)` makes the tuple. One after a `<` or a `|` may be a type's or a closure's.
fn may_have_one_member(inside: &[Lexeme]) -> bool {
    let members = inside.iter().rev().skip(1).rev();
    let mut plain = members.take_while(|token| !token.is_punct('<') && !token.is_punct('|'));
    !plain.any(|token| token.is_punct(','))
}

struct Collector<'a> {
    shadowed: &'a HashSet<&'a str>,
    sites: &'a mut Sites,
    rules: u32,
}

impl Finder<Lexeme> for Collector<'_> {
    fn is_ours(&self, name: &str) -> bool {
        !self.shadowed.contains(name)
    }

    fn rules(&self) -> u32 {
        self.rules
    }

    fn found(&mut self, site: Site<'_, Lexeme>) -> Option<Vec<Lexeme>> {
        let found = (site.form, site.receiver.map(|call| call.place), self.rules);
        let known = self.sites.entry(site.start.place).or_insert(found);
        if known.1 == found.1 {
            known.2 = self.rules;
        }
        None
    }
}
