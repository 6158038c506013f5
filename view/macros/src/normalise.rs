//! Writes tokens as one line of text that a person can read and that rustfmt cannot change.
//!
//! Spacing comes from the tokens' kinds alone. Trailing separators go, as do the braces around a
//! closure or a match arm of one expression.

use devhost_literals::{Shape, Token};

use crate::tokens::{is_pair, is_punct};
use crate::tree::Tree;

/// The text between a group's delimiters.
pub fn inside(group: &Tree) -> String {
    let mut text = String::new();
    write(trimmed(group), &mut text);
    text
}

fn trimmed(group: &Tree) -> &[Tree] {
    match group.inside() {
        [rest @ .., last] if matches!(last.shape(), Shape::Punct(',' | ';')) => rest,
        all => all,
    }
}

fn write(tokens: &[Tree], text: &mut String) {
    for (index, token) in tokens.iter().enumerate() {
        let next = tokens.get(index + 1);
        match token.shape() {
            Shape::Punct(punct) => match *punct {
                ',' if is_punct(next, '>') => {}
                ':' if !is_pair(tokens, index, ':', ':') && !text.ends_with(':') => {
                    text.push_str(": ");
                }
                separator @ (',' | ';') => text.extend([separator, ' ']),
                other => text.push(other),
            },
            Shape::Group(opening) => {
                let is_arm = index >= 2 && is_pair(tokens, index - 2, '=', '>');
                write_group(token, is_arm || text.ends_with('|'), text);
                let ends_arm = is_arm && *opening == '{';
                if ends_arm && next.is_some() && !is_punct(next, ',') {
                    text.push_str(", ");
                }
            }
            Shape::Word(word) | Shape::Literal(word) => {
                if text.ends_with(|c: char| c.is_alphanumeric() || matches!(c, '_' | '"' | ')')) {
                    text.push(' ');
                }
                for character in word.chars() {
                    match character {
                        '\n' => text.push_str("\\n"),
                        '\t' => text.push_str("\\t"),
                        other => text.push(other),
                    }
                }
            }
        }
    }
}

fn write_group(group: &Tree, braces_are_optional: bool, text: &mut String) {
    let tokens = trimmed(group);
    let is_expression = || !tokens.is_empty() && !tokens.iter().any(|t| is_punct(Some(t), ';'));
    let (open, close) = match group.shape() {
        Shape::Group('(') => ("(", ")"),
        Shape::Group('[') => ("[", "]"),
        Shape::Group('{') if braces_are_optional && is_expression() => ("", ""),
        Shape::Group('{') => (" { ", " }"),
        _ => ("", ""),
    };
    text.push_str(open);
    write(tokens, text);
    text.push_str(close);
}
