//! Compares the compiled text of a file with its text now. It does no I/O.

mod lexeme;
mod names;
mod text;
mod value;

use std::fmt;
use std::ops::Range;

use devhost_protocol::{Literal, Location, Override};

use crate::{RULES, Shape, site_id, vocabulary};
use lexeme::{Lexeme, anywhere, lex};
pub use lexeme::{Place, as_rustc_reads};
use text::Flat;
pub use text::Text;

/// Why an edit needs the compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NeedsBuild {
    /// The text has a lexical error, or something that rustc refuses even in a comment.
    Unreadable,
    /// On this line of the compiled text, something other than a patchable literal changed.
    Code(u32),
    /// What stood on this line moved, which literals alone cannot tell a library.
    Moved(u32),
    /// A literal on this line changed its type or its placeholders, or left its range.
    Value(u32),
}

impl fmt::Display for NeedsBuild {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable => write!(f, "the file is not valid Rust"),
            Self::Code(line) => write!(f, "code changed on line {line}"),
            Self::Moved(line) => write!(f, "the code on line {line} moved"),
            Self::Value(line) => write!(f, "a literal on line {line} changed more than its value"),
        }
    }
}

impl std::error::Error for NeedsBuild {}

/// The overrides that make the build of `compiled` behave as a build of `now` would, if no code moved.
///
/// `file` must be exactly what `file!()` gives in that file, which is also what the library gives
/// in a `Definition`'s location. Under any other name the overrides would silently match nothing.
///
/// ```
/// let compiled = r#"use devhost_view::prelude::*; #[view] fn root() -> impl View { text("Hi") }"#;
/// let compare = |now: String| devhost_literals::compare("src/lib.rs", compiled, &now);
///
/// assert_eq!(compare(compiled.replace("Hi", "Hello")).unwrap().len(), 1);
/// assert!(compare(compiled.replace("root", "home")).is_err());
/// ```
pub fn compare(file: &str, compiled: &str, now: &str) -> Result<Vec<Override>, NeedsBuild> {
    let texts = Text::read(compiled).zip(Text::read(now));
    let (compiled, now) = texts.ok_or(NeedsBuild::Unreadable)?;
    let difference = Difference::of((&compiled, &[compiled.all()]), (&now, &[now.all()]))?;
    match difference.moved_line {
        Some(line) => Err(NeedsBuild::Moved(line)),
        None => Ok(difference.literals.iter().map(|it| it.as_override(0, file, |at| at)).collect()),
    }
}

/// Whether a file may give `format!`, a stack macro or a modifier another meaning in other files.
///
/// Such macros are scoped by the order of the crate's text, so one file cannot show it of itself.
///
/// ```
/// assert!(devhost_literals::redefines_macros("macro_rules! format { () => {} }"));
/// assert!(!devhost_literals::redefines_macros("macro_rules! shout { () => {} }"));
/// ```
pub fn redefines_macros(source: &str) -> bool {
    let redefines = &mut |tokens: &[Lexeme], index: usize| {
        let word = |distance| tokens.get(index + distance).and_then(Lexeme::word);
        match word(0) {
            Some("macro_rules") => {
                word(2).is_some_and(|n| n == "format" || vocabulary::is_stack(n, RULES))
            }
            Some("trait") => {
                tokens[index..].iter().find(|token| token.is_group('{')).is_some_and(has_modifier)
            }
            Some("extern") => word(1) == Some("crate") && source.contains("macro_use"),
            _ => false,
        }
    };
    (source.contains("macro_") || source.contains("trait"))
        && lex(source).is_none_or(|tokens| anywhere(&tokens, redefines))
}

/// Whether a trait has a method that would win over one of the library's modifiers.
fn has_modifier(items: &Lexeme) -> bool {
    items.inside.windows(2).any(|pair| {
        pair[0].word() == Some("fn")
            && pair[1].word().and_then(vocabulary::later_modifier).is_some()
    })
}

/// How two pieces of code that do the same differ.
#[derive(Default)]
pub struct Difference {
    /// The literals that changed.
    pub literals: Vec<Changed>,
    /// The old and the new place of each token, in order.
    pub places: Vec<(Place, Place)>,
    /// The first old line on which something moved that a library reports.
    pub moved_line: Option<u32>,
    /// Whether the files differ in commas, braces or doc comments. Only rustc knows all the places
    /// where those may stand.
    pub reformatted: bool,
}

/// A literal that changed.
pub struct Changed {
    place: Place,
    receiver: Option<Place>,
    rules: u32,
    /// Its new value.
    pub value: Literal,
}

impl Changed {
    /// `compiled` gives the place that rustc saw for one in the old text.
    pub fn as_override(
        &self,
        patch: u32,
        file: &str,
        compiled: impl Fn(Place) -> Place,
    ) -> Override {
        let (line, column) = compiled(self.place);
        let receiver = self.receiver.map(compiled);
        Override {
            site: site_id(patch, file, line as usize, column as usize),
            value: self.value.clone(),
            receiver: receiver.map(|(line, column)| Location { file: file.into(), line, column }),
            rules: self.rules,
        }
    }
}

/// A text, and the ranges of its tokens that count.
type Parts<'a> = (&'a Text, &'a [Range<usize>]);

impl Difference {
    /// Compares some tokens of a compiled text with some of the text now.
    pub fn of((compiled, old): Parts<'_>, (now, new): Parts<'_>) -> Result<Self, NeedsBuild> {
        let mut old = old.iter().flat_map(|part| &compiled.tokens[part.clone()]);
        let mut new = new.iter().flat_map(|part| &now.tokens[part.clone()]);
        let mut difference =
            Self { reformatted: compiled.left_out != now.left_out, ..Self::default() };
        let mut line = 1;
        while let Some(before) = old.next() {
            line = before.place.0;
            let after = new.next().ok_or(NeedsBuild::Code(line))?;
            if let Some(&(form, receiver, rules)) = compiled.sites.get(&before.place) {
                let (was, is) = (signed(before, &mut old), signed(after, &mut new));
                if !was.iter().map(|token| &token.shape).eq(is.iter().map(|token| &token.shape)) {
                    let value = value::change(form, &was, &is).ok_or(NeedsBuild::Value(line))?;
                    difference.literals.push(Changed {
                        place: before.place,
                        receiver,
                        rules,
                        value,
                    });
                }
            } else if (&before.shape, before.joint) != (&after.shape, after.joint) {
                return Err(NeedsBuild::Code(line));
            }
            // A longer text pushes the rest of its line along. Only these make their column known.
            let has_column = matches!(&before.shape, Shape::Word(word) if ["let", "fn", "column"].contains(&&**word));
            if line != after.place.0 || (has_column && before.place != after.place) {
                difference.moved_line.get_or_insert(line);
            }
            difference.places.push((before.place, after.place));
        }
        if new.next().is_none() { Ok(difference) } else { Err(NeedsBuild::Code(line)) }
    }
}

/// A sign belongs to its number, and may come or go with an edit.
fn signed<'a>(first: &'a Flat, rest: &mut impl Iterator<Item = &'a Flat>) -> Vec<&'a Flat> {
    [first].into_iter().chain(rest.take(usize::from(first.shape == Shape::Punct('-')))).collect()
}
