//! Walks a body once, recording its declarations and calls, and making initialisers run only once.
//!
//! The record is lines of tab-separated text, which the library's `definition` module reads. A group
//! that holds no declaration is passed on untouched.

use std::fmt::Write;

use devhost_literals::{Shape, Token};
use proc_macro::{Delimiter, Span};

use crate::syntax::{block_like_end, block_of, call_at, item_end, let_equals};
use crate::tokens::{Error, call, group, ident, is_punct, is_word, number, punct, word};
use crate::tree::{Tokens, Tree};
use crate::{guesses, normalise};

const DECLARERS: [&str; 3] = ["state", "transient", "model"];

/// The commonest calls that are not views, left out to keep the record short.
const UNRECORDED: [&str; 4] = ["text", "button", "for_each", "in"];

const REPEATED: &str = "state cannot be declared in a loop or a closure, where it would have no \
    single place to live; move it into a `#[view]` function and call that here";

/// What surrounds some tokens.
#[derive(Clone, Copy)]
struct Place {
    outermost: bool,
    conditional: bool,
    repeated: bool,
}

/// Tokens to put in place of a range of others.
struct Edit {
    start: usize,
    end: usize,
    tokens: Tokens,
}

#[derive(Default)]
pub struct Walk {
    pub record: String,
    /// The names in scope whose values may differ from one run to the next.
    pub variables: Vec<String>,
    /// The names of the declarations so far.
    states: Vec<String>,
    may_have_returned: bool,
}

impl Walk {
    pub fn body(&mut self, tokens: &[Tree]) -> Result<Tokens, Error> {
        let place = Place { outermost: true, conditional: false, repeated: false };
        let edits = self.sequence(tokens, place)?;
        Ok(apply(tokens, edits))
    }

    fn sequence(&mut self, tokens: &[Tree], around: Place) -> Result<Vec<Edit>, Error> {
        let mut edits = Vec::new();
        // The conditional, loop and closure that the walk is in end before these indexes.
        let (mut conditional_end, mut loop_end, mut closure_end) = (0, 0, 0);
        let mut named = None;
        let mut index = 0;
        while index < tokens.len() {
            let place = Place {
                outermost: around.outermost && index >= conditional_end,
                conditional: around.conditional || index < conditional_end,
                repeated: around.repeated || index < loop_end || index < closure_end,
            };
            let token = &tokens[index];
            match token.shape() {
                Shape::Group(_) => {
                    let outermost = false;
                    let inner = self.sequence(token.inside(), Place { outermost, ..place })?;
                    let edited = (!inner.is_empty()).then(|| apply(token.inside(), inner));
                    let lowered = guesses::holds_members(tokens, index).then(|| {
                        guesses::optional_members(edited.as_deref().unwrap_or(token.inside()))
                    });
                    if let Some(inside) = lowered.flatten().or(edited) {
                        let edited = token.refilled(inside);
                        edits.push(Edit { start: index, end: index + 1, tokens: vec![edited] });
                    }
                }
                Shape::Punct('|') if index >= closure_end => {
                    closure_end = end_of_closure(tokens, index).unwrap_or(closure_end);
                }
                Shape::Word(name) => match name.as_str() {
                    "let" => {
                        if let Some(edit) = self.binding(tokens, index, place, &mut named)? {
                            index = edit.end - 1;
                            edits.push(edit);
                        }
                    }
                    "if" | "match" => {
                        let end = block_like_end(tokens, index).unwrap_or(0);
                        conditional_end = conditional_end.max(end);
                        if name == "if"
                            && let Some((at, tokens)) =
                                guesses::condition(tokens, index, &self.states)
                        {
                            edits.push(Edit { start: at, end: at + 1, tokens });
                        }
                    }
                    "for" | "while" | "loop" => {
                        loop_end = loop_end.max(block_of(tokens, index).map_or(0, |at| at + 1));
                    }
                    "fn" if word(tokens.get(index + 1)).is_some() => {
                        index = item_end(tokens, index) - 1;
                    }
                    "return" => self.may_have_returned |= !place.repeated,
                    _ => {
                        let name = named.take_if(|(start, _)| *start == index);
                        self.call(tokens, index, place, name.map(|(_, name)| name));
                    }
                },
                _ => {}
            }
            index += 1;
        }
        Ok(edits)
    }

    /// Handles a `let`. If it is no declaration, `named` gets its value's index and its name.
    fn binding(
        &mut self,
        tokens: &[Tree],
        keyword: usize,
        place: Place,
        named: &mut Option<(usize, String)>,
    ) -> Result<Option<Edit>, Error> {
        let equals = let_equals(tokens, keyword);
        let pattern = &tokens[keyword + 1..equals.unwrap_or_else(|| item_end(tokens, keyword))];
        let mut names = Vec::new();
        words(pattern, &mut names);
        let name = names.iter().find(|name| *name != "mut").cloned();
        let start = equals.map_or(tokens.len(), |equals| equals + 1);
        let callee = word(tokens.get(start)).and_then(|_| call_at(tokens, start));
        let is_handle = callee.as_ref().is_some_and(|callee| {
            (callee.name == "derived" || DECLARERS.contains(&callee.name))
                && is_punct(tokens.get(callee.arguments + 1), ';')
                && !is_word(pattern.first(), "mut")
        });
        if place.outermost && !is_handle {
            self.variables.append(&mut names);
        }
        let (Some(name), Some(callee)) = (name, callee) else {
            return Ok(None);
        };
        let end = callee.arguments + 1;
        let original = &tokens[start..end];
        let tokens = if DECLARERS.contains(&callee.name) {
            if place.repeated {
                return Err(Error(tokens[start].span(), REPEATED));
            }
            self.declare(&name, tokens[keyword].span(), original)
        } else if callee.name == "derived" && place.outermost && self.is_steady(original) {
            self.call(tokens, start, place, Some(name));
            let mut block = call("__steady", Vec::new(), Span::call_site());
            block.push(punct(';'));
            block.extend_from_slice(original);
            vec![group(Delimiter::Brace, block)]
        } else {
            *named = Some((start, name));
            return Ok(None);
        };
        Ok(Some(Edit { start, end, tokens }))
    }

    /// Gives `if __fresh(n) { state(..) } else { __held(n) }`, which costs rustc less than a closure.
    fn declare(&mut self, name: &str, keyword: Span, original: &[Tree]) -> Tokens {
        let (line, column) = (keyword.line(), keyword.column());
        let initialiser = arguments(original.last());
        let _ = write!(self.record, "\nlet\t{line}\t{column}\t{name}\t{initialiser}");
        let ordinal = vec![number(self.states.len())];
        self.states.push(name.into());

        let span = original[0].span();
        let mut tokens = vec![ident("if")];
        tokens.extend(call("__fresh", ordinal.clone(), span));
        tokens.extend([
            group(Delimiter::Brace, original.to_vec()),
            ident("else"),
            group(Delimiter::Brace, call("__held", ordinal, span)),
        ]);
        tokens
    }

    /// Whether a closure captures nothing but handles, so that one run's is as good as another's.
    fn is_steady(&self, tokens: &[Tree]) -> bool {
        let mut mentioned = Vec::new();
        words(tokens, &mut mentioned);
        !mentioned.iter().any(|name| self.variables.contains(name))
    }

    fn call(&mut self, tokens: &[Tree], start: usize, place: Place, bound: Option<String>) {
        let before = |distance| tokens.get(start.wrapping_sub(distance));
        // The library knows an `on_appear` again by its tokens.
        let is_method = is_punct(before(1), '.') && !is_word(tokens.get(start), "on_appear");
        if is_method || (is_punct(before(1), ':') && is_punct(before(2), ':')) {
            return;
        }
        let Some(callee) = call_at(tokens, start) else {
            return;
        };
        let name = callee.name;
        if name.starts_with(char::is_uppercase) || UNRECORDED.contains(&name) {
            return;
        }
        let span = tokens[start].span();
        let (line, column) = (span.line(), span.column());
        let conditional = place.conditional || self.may_have_returned;
        let tag = if conditional { "maybe" } else { "call" };
        let bound = bound.unwrap_or_default();
        // A derived value is recorded only for its name.
        let arguments = arguments(tokens.get(callee.arguments).filter(|_| name != "derived"));
        let _ = write!(self.record, "\n{tag}\t{line}\t{column}\t{name}\t{arguments}\t{bound}");
    }
}

fn arguments(parentheses: Option<&Tree>) -> String {
    parentheses.map(normalise::inside).unwrap_or_default()
}

/// The index after the closure that this bar opens, unless the bar is an operator.
fn end_of_closure(tokens: &[Tree], bar: usize) -> Option<usize> {
    let before = tokens.get(bar.wrapping_sub(1));
    let opens = before.is_none()
        || is_word(before, "move")
        || [',', '=', ':'].iter().any(|c| is_punct(before, *c));
    if !opens {
        return None;
    }
    let body = (bar + 1..tokens.len()).find(|index| is_punct(tokens.get(*index), '|'))?;
    let ends = |index: &usize| [',', ';'].iter().any(|c| is_punct(tokens.get(*index), *c));
    Some((body..tokens.len()).find(ends).unwrap_or(tokens.len()))
}

/// Collects every identifier, and every word of a literal, since `format!` captures from those.
pub fn words(tokens: &[Tree], found: &mut Vec<String>) {
    for token in tokens {
        match token.shape() {
            Shape::Word(name) => found.push(name.clone()),
            Shape::Group(_) => words(token.inside(), found),
            Shape::Literal(text) => {
                let parts = text.split(|c: char| !c.is_alphanumeric() && c != '_');
                found.extend(parts.filter(|part| !part.is_empty()).map(String::from));
            }
            Shape::Punct(_) => {}
        }
    }
}

fn apply(tokens: &[Tree], edits: Vec<Edit>) -> Tokens {
    let mut tokens = tokens.to_vec();
    for edit in edits.into_iter().rev() {
        tokens.splice(edit.start..edit.end, edit.tokens);
    }
    tokens
}
