//! Compares the compiled text of a file with its text now. It does no I/O.

mod lexeme;
mod names;
mod value;

use std::collections::{HashMap, HashSet};
use std::fmt;

use devhost_protocol::{Location, Override};

use crate::{Finder, Form, Site, find, site_id, vocabulary};
use lexeme::{Lexeme, anywhere, lex};

/// Why an edit needs the compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NeedsBuild {
    /// The text has a lexical error, or something that rustc refuses even in a comment.
    Unreadable,
    /// On this line of the compiled text, something other than a patchable literal changed.
    Code(usize),
    /// What stood on this line moved, and locations are part of a build.
    Moved(usize),
    /// A literal on this line changed its type or its placeholders, or left its range.
    Value(usize),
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

/// The overrides that make the build of `compiled` behave as a build of `now` would. There are none
/// if only comments or spacing differ.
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
    let changes_direction = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_refused = !now.is_ascii() && now.contains(changes_direction);
    let texts = lex(compiled).zip(lex(now)).filter(|_| !is_refused);
    let (compiled, now) = texts.ok_or(NeedsBuild::Unreadable)?;

    let mut views = Vec::new();
    names::views(&compiled, &mut views);
    let mut sites = HashMap::new();
    for view in &views {
        let mut collector = Collector { shadowed: &view.shadowed, sites: &mut sites };
        find(view.body, &mut collector);
    }
    let mut comparison = Comparison { file, sites, overrides: Vec::new() };
    comparison.level(&compiled, &now, 1)?;
    Ok(comparison.overrides)
}

/// Whether a file may give `format!` or a stack macro another meaning in the files after it.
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
                word(2).is_some_and(|n| n == "format" || vocabulary::is_stack(n))
            }
            Some("extern") => word(1) == Some("crate") && source.contains("macro_use"),
            _ => false,
        }
    };
    source.contains("macro_") && lex(source).is_none_or(|tokens| anywhere(&tokens, redefines))
}

/// A line and a column.
type Place = (usize, usize);

fn place(token: &Lexeme) -> Place {
    (token.line, token.column)
}

/// The form and the receiver of the site at each place.
type Sites = HashMap<Place, (Form, Option<Place>)>;

struct Collector<'a> {
    shadowed: &'a HashSet<&'a str>,
    sites: &'a mut Sites,
}

impl Finder<Lexeme> for Collector<'_> {
    fn is_ours(&self, name: &str) -> bool {
        !self.shadowed.contains(name)
    }

    fn found(&mut self, site: Site<'_, Lexeme>) -> Option<Vec<Lexeme>> {
        self.sites.insert(place(site.start), (site.form, site.receiver.map(place)));
        None
    }
}

struct Comparison<'a> {
    file: &'a str,
    sites: Sites,
    overrides: Vec<Override>,
}

impl Comparison<'_> {
    fn level(
        &mut self,
        mut old: &[Lexeme],
        mut new: &[Lexeme],
        mut line: usize,
    ) -> Result<(), NeedsBuild> {
        while let (Some(before), Some(after)) = (old.first(), new.first()) {
            line = before.line;
            let site = self.sites.get(&place(before)).copied();
            // A sign belongs to its number, and may come or go with an edit.
            let length = |first: &Lexeme| if site.is_some() && first.is_punct('-') { 2 } else { 1 };
            let parts =
                old.split_at_checked(length(before)).zip(new.split_at_checked(length(after)));
            let ((compiled, old_rest), (now, new_rest)) = parts.ok_or(NeedsBuild::Code(line))?;
            if !compiled.iter().map(|token| &token.shape).eq(now.iter().map(|token| &token.shape)) {
                let (form, receiver) = site.ok_or(NeedsBuild::Code(line))?;
                self.overrides.push(Override {
                    site: site_id(self.file, line, before.column),
                    value: value::change(form, compiled, now).ok_or(NeedsBuild::Value(line))?,
                    receiver: receiver.map(|(line, column)| Location {
                        file: self.file.into(),
                        line: line as u32,
                        column: column as u32,
                    }),
                });
            } else if before.joint != after.joint && !before.is_punct(',') {
                return Err(NeedsBuild::Code(line));
            }
            // A longer text pushes the rest of its line along. Only these make their column known.
            let has_column = matches!(before.word(), Some("let" | "fn" | "column"));
            if line != after.line || (has_column && before.column != after.column) {
                return Err(NeedsBuild::Moved(line));
            }
            self.level(&before.inside, &after.inside, line)?;
            (old, new) = (old_rest, new_rest);
        }
        if old.is_empty() && new.is_empty() { Ok(()) } else { Err(NeedsBuild::Code(line)) }
    }
}
