//! Walks a view's body, and offers each literal that goes straight into one of the library's calls.
//!
//! It stays out of other macros, items, and calls of other functions: those may be initialisers, or
//! views whose argument tokens are part of their identity.

use std::ops::Range;

use crate::constants;
use crate::tokens::{Level, Shape, Token};
use crate::vocabulary::{self, Parameter, Parameters, ViewType};

/// What a literal may be changed to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// Any string.
    Text,
    /// A `format!` string with the same placeholders.
    Format,
    /// An `i32` if it is one, or else an `f64`.
    Number,
    /// A whole number from 0 to this.
    UpTo(i32),
    /// A `bool`.
    Flag,
    /// Any constant of this type of the library's.
    Constant(&'static str),
}

/// A patchable literal.
pub struct Site<'a, T> {
    /// The expression that gives the value: the literal with its sign, or the whole `format!(..)`.
    pub expression: &'a [T],
    /// The token whose place names the site: the literal, its sign, or a constant's name.
    pub start: &'a T,
    /// What it may be changed to.
    pub form: Form,
    /// The start of the call that a modifier follows, if that is not one of the library's.
    pub receiver: Option<&'a T>,
}

/// Whoever wants the sites.
pub trait Finder<T> {
    /// Whether a name of the library's still means the library's item here.
    fn is_ours(&self, name: &str) -> bool;
    /// The version of the rules to go by.
    fn rules(&self) -> u32 {
        crate::RULES
    }
    /// Takes a site, and may give tokens to stand in place of its expression.
    fn found(&mut self, site: Site<'_, T>) -> Option<Vec<T>>;
}

/// Offers each site in a body to the finder. Gives the body with its replacements, if it made any.
pub fn find<T: Token>(body: &[T], finder: &mut dyn Finder<T>) -> Option<Vec<T>> {
    let mut level = Level::new(body);
    Walk(finder).sequence(&mut level, 0..body.len());
    level.edited()
}

/// What a method would be called on.
#[derive(Clone, Copy)]
enum Receiver {
    Unknown,
    /// A view of the library's. A trait of the app's with a method of the same name would make the
    /// call ambiguous, so the compiler has proved that the method is the library's.
    Ours(ViewType),
    /// The result of the call at this index, which is such a view if the callee is a `#[view]`.
    Call(usize),
}

struct Walk<'a, T>(&'a mut dyn Finder<T>);

impl<T: Token> Walk<'_, T> {
    fn sequence(&mut self, level: &mut Level<T>, range: Range<usize>) {
        let mut receiver = Receiver::Unknown;
        let mut index = range.start;
        while index < range.end {
            (index, receiver) = match level.tokens[index].shape() {
                Shape::Punct('.') if level.word(index + 1).is_some() => {
                    self.method(level, index + 1..range.end, receiver)
                }
                // An attribute, or a lifetime.
                Shape::Punct('#' | '\'') => (index + 2, Receiver::Unknown),
                Shape::Word(_) => self.word(level, index..range.end),
                Shape::Group('(' | '[' | '{') => {
                    self.descend(level, index);
                    (index + 1, Receiver::Unknown)
                }
                _ => (index + 1, Receiver::Unknown),
            };
        }
    }

    fn descend(&mut self, level: &mut Level<T>, group: usize) {
        level.enter(group, |inner, all| self.sequence(inner, all));
    }

    fn word(&mut self, level: &mut Level<T>, rest: Range<usize>) -> (usize, Receiver) {
        let start = rest.start;
        match level.word(start).unwrap_or_default() {
            "fn" | "const" | "static" | "struct" | "enum" | "impl" | "trait" | "mod"
            | "macro_rules" => return (level.item_end(start, rest.end), Receiver::Unknown),
            "if" | "else" | "match" | "while" | "in" | "return" | "break" | "let" => {
                return (start + 1, Receiver::Unknown);
            }
            _ => {}
        }
        let (last, next) = level.path(start, rest.end);
        let name = level.word(last).unwrap_or_default();
        let is_ours = || last == start && self.0.is_ours(name);
        if level.is_punct(next, '!') && matches!(level.shape(next + 1), Some(Shape::Group(_))) {
            if !(vocabulary::is_stack(name, self.0.rules()) && is_ours()) {
                return (next + 2, Receiver::Unknown);
            }
            self.descend(level, next + 1);
            return (next + 2, Receiver::Ours(ViewType::Any));
        }
        if !level.is_group(next, '(') {
            return (next, Receiver::Unknown);
        }
        let receiver = if let Some((parameters, gives)) =
            vocabulary::function(name, self.0.rules()).filter(|_| is_ours())
        {
            level.enter(next, |inner, _| self.arguments(inner, parameters, None));
            Receiver::Ours(gives)
        } else if name == "Some" || (vocabulary::holds_views(name) && is_ours()) {
            self.descend(level, next);
            Receiver::Unknown
        } else {
            Receiver::Call(start)
        };
        (next + 1, receiver)
    }

    fn method(
        &mut self,
        level: &mut Level<T>,
        rest: Range<usize>,
        on: Receiver,
    ) -> (usize, Receiver) {
        let (last, next) = level.path(rest.start, rest.end);
        if !level.is_group(next, '(') {
            return (next, Receiver::Unknown);
        }
        let known = level.word(last).and_then(|name| match on {
            Receiver::Unknown => None,
            Receiver::Ours(view_type) => vocabulary::method(view_type, name, self.0.rules()),
            Receiver::Call(_) => vocabulary::method(ViewType::Any, name, self.0.rules()),
        });
        let Some((parameters, gives)) = known else {
            // No view is a method, so `.then(|| text("Hi"))` is as safe as a block.
            self.descend(level, next);
            return (next + 1, Receiver::Unknown);
        };
        let (receiver, result) = match on {
            Receiver::Call(start) => (Some(&level.tokens[start]), on),
            _ => (None, Receiver::Ours(gives)),
        };
        level.enter(next, |inner, _| self.arguments(inner, parameters, receiver));
        (next + 1, result)
    }

    fn arguments(&mut self, level: &mut Level<T>, parameters: Parameters, receiver: Option<&T>) {
        let length = level.tokens.len();
        let mut start = 0;
        for parameter in parameters {
            let end = (start..length).find(|at| level.is_punct(*at, ',')).unwrap_or(length);
            // The next comma may be a closure's or a type's, and so not end the argument.
            if (start..end).any(|at| level.is_punct(at, '|') || level.is_punct(at, '<')) {
                break;
            }
            if !self.value(level, start..end, *parameter, receiver) {
                self.sequence(level, start..end);
            }
            start = length.min(end + 1);
        }
        self.sequence(level, start..length);
    }

    /// Offers the literals that an expression passes on as they are. Says whether it knew its form.
    fn value(
        &mut self,
        level: &mut Level<T>,
        range: Range<usize>,
        parameter: Parameter,
        receiver: Option<&T>,
    ) -> bool {
        let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        let expression = &level.tokens[range.clone()];
        let shapes: Vec<_> = expression.iter().map(T::shape).collect();
        let form = match (parameter, shapes.as_slice()) {
            (Parameter::Other, _) => return false,
            (_, [Shape::Word(first), ..]) if first == "if" => {
                return self.branches(level, range, parameter, receiver);
            }
            (Parameter::Text, [Shape::Literal(text)]) if is_string(text) => Form::Text,
            (Parameter::Text, [Shape::Punct('&'), ..]) => {
                return self.value(level, range.start + 1..range.end, parameter, receiver);
            }
            (Parameter::Text, [Shape::Word(name), Shape::Punct('!'), Shape::Group(_)])
                if name == "format" && self.0.is_ours(name) =>
            {
                Form::Format
            }
            (
                Parameter::Number,
                [Shape::Literal(text)] | [Shape::Punct('-'), Shape::Literal(text)],
            ) if is_number(text) => Form::Number,
            (Parameter::Byte, [Shape::Literal(text)]) if is_number(text) => Form::UpTo(255),
            (Parameter::Count, [Shape::Literal(text)]) if is_number(text) => Form::UpTo(i32::MAX),
            (Parameter::Flag, [Shape::Word(word)]) if word == "true" || word == "false" => {
                Form::Flag
            }
            (Parameter::Options, [Shape::Group('[')]) => {
                self.options(level, range.start);
                return true;
            }
            (Parameter::Style, _) => return self.style(level, range, receiver),
            (Parameter::Constant, [_, _, _, _]) => {
                return self.constant(level, range.start, receiver);
            }
            _ => return false,
        };
        let inside = (form == Form::Format).then(|| level.tokens[range.end - 1].inside());
        let start = match inside {
            None => &level.tokens[range.start],
            Some([first, ..]) if matches!(first.shape(), Shape::Literal(text) if is_string(text)) => {
                first
            }
            Some(_) => return false,
        };
        if let Some(tokens) = self.0.found(Site { expression, start, form, receiver }) {
            level.replace(range, tokens);
        }
        true
    }

    /// Offers the results of `if .. { } else { }`.
    fn branches(
        &mut self,
        level: &mut Level<T>,
        range: Range<usize>,
        parameter: Parameter,
        receiver: Option<&T>,
    ) -> bool {
        // With a block in a condition, or a call after the last one, a block may not be a result.
        let is_plain = (range.start + 1..range.end).all(|at| match level.word(at) {
            Some("if") => level.word(at - 1) == Some("else"),
            _ => {
                !level.is_group(at, '{')
                    || at + 1 == range.end
                    || level.word(at + 1) == Some("else")
            }
        });
        if is_plain {
            for block in range {
                if level.is_group(block, '{') {
                    level.enter(block, |inner, all| {
                        if !self.value(inner, all.clone(), parameter, receiver) {
                            self.sequence(inner, all);
                        }
                    });
                }
            }
        }
        is_plain
    }

    /// Offers the arguments in `Color::rgb(..)`, `Color::RED.opacity(..)` or their like.
    fn style(&mut self, level: &mut Level<T>, range: Range<usize>, receiver: Option<&T>) -> bool {
        let Some(owner) = level.word(range.start).filter(|owner| self.0.is_ours(owner)) else {
            return false;
        };
        let mut calls = Vec::new();
        let mut name = range.start + 3;
        if !level.is_path_separator(range.start + 1) || name >= range.end {
            return false;
        }
        let is_constant =
            level.word(name).and_then(|name| constants::type_of(owner, name)).is_some();
        if is_constant {
            name += 2;
        }
        // A method that is not the library's could do anything with the value.
        while name < range.end {
            let parameters = level.word(name).and_then(|name| vocabulary::constructor(owner, name));
            let is_chained = calls.is_empty() || level.is_punct(name - 1, '.');
            match parameters.filter(|_| is_chained && level.is_group(name + 1, '(')) {
                Some(parameters) => calls.push((name + 1, parameters)),
                None => return false,
            }
            name += 3;
        }
        if is_constant {
            self.constant(level, range.start, receiver);
        }
        for (group, parameters) in calls {
            level.enter(group, |inner, _| self.arguments(inner, parameters, receiver));
        }
        true
    }

    /// Offers the `Font::Title` or its like that begins at an index. Says whether one does.
    fn constant(&mut self, level: &mut Level<T>, at: usize, receiver: Option<&T>) -> bool {
        let path =
            level.word(at).zip(level.word(at + 3)).filter(|_| level.is_path_separator(at + 1));
        let owner = path.and_then(|(owner, name)| constants::type_of(owner, name));
        let Some(owner) = owner.filter(|owner| self.0.is_ours(owner)) else { return false };
        let (expression, form) = (&level.tokens[at..at + 4], Form::Constant(owner));
        if let Some(tokens) =
            self.0.found(Site { expression, start: &expression[3], form, receiver })
        {
            level.replace(at..at + 4, tokens);
        }
        true
    }

    /// Offers the labels in `[(value, "Label"), ..]`.
    fn options(&mut self, level: &mut Level<T>, array: usize) {
        level.enter(array, |pairs, all| {
            let is_list = all.clone().all(|at| pairs.is_group(at, '(') || pairs.is_punct(at, ','));
            for pair in all.step_by(2).filter(|_| is_list) {
                let parameters = &[Parameter::Other, Parameter::Text];
                pairs.enter(pair, |inner, _| self.arguments(inner, parameters, None));
            }
        });
    }
}

fn is_string(literal: &str) -> bool {
    literal.starts_with(['"', 'r'])
}
